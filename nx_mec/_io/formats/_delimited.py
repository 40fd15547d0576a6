"""CSV and TSV: a list of arcs, or an adjacency matrix."""

from __future__ import annotations

import re
from itertools import dropwhile
from typing import NamedTuple

from ...adapters._codings import encode
from ...adapters._labelled import LabelledGraph
from ...adapters._raw import RawGraph
from ...adapters._records import MEANING, Node
from ._arc_table import lacks_only_headings, read_arcs
from ._cells import Cell, quoted
from ._matrix_table import labels_both_sides, read_matrix_table
from ._options import Options
from ._rows import (
    Row,
    common_delimiter,
    find_headings,
    line_of_headings,
    rows_of,
    without_margins,
    without_title,
)
from ._text import stated_meaning, without_names
from ._writing import is_plain_text, is_whole_number, spelled

# An edge of arrow text, or a group of dagitty's.
_OTHER_SYNTAX = re.compile(r"[-–—][->]|<[-–—]|[→←{]|\s[–—]\s")
_FROM_TO = Row(0, [Cell("from"), Cell("to")])


class Delimited(NamedTuple):
    """One of the two formats, with the functions that each format's module has."""

    name: str
    delimiter: str

    def recognizes(self, text: str) -> bool:
        start = text[:20_000]
        if line := line_of_headings(start):
            # What the cells under the headings hold has no say.
            top = "\n".join(start.split("\n")[:line])
            return not _OTHER_SYNTAX.search(without_names(top))
        bare = without_names(start).strip("\n ")
        is_table = "\n" in bare and common_delimiter(bare)
        return bool(is_table and not _OTHER_SYNTAX.search(bare))

    def parse(self, text: str, options: Options) -> RawGraph:
        rows = rows_of(text, self.delimiter, is_matrix=options.coding is not None)
        raw = _graph(rows, options.coding)
        comments = [row.texts[0] for row in rows if row.may_be_comment]
        if meaning := stated_meaning("\n".join(comments)):
            raw.graph_attrs = {MEANING: meaning}
        return raw

    def lines(self, source: LabelledGraph, options: Options) -> list[str]:
        are_numbers = all(map(is_whole_number, source.nodes))

        def spell(label: Node) -> str | None:
            if are_numbers:
                return str(label)
            is_fit = is_plain_text(label) and label and label == label.strip()
            return quoted(label) if is_fit else None

        names = spelled(source, spell, self.name)
        meaning = source.meaning_to_store
        if options.coding is not None and names:
            rows = [[f"{MEANING}: {meaning}" if meaning else "", *names]]
            rows += [[name, *["0"] * len(names)] for name in names]
            for u, v, value in zip(*encode(source.graph, options.coding), strict=True):
                rows[u + 1][v + 1] = str(value)
        else:
            skeleton = source.graph.skeleton()
            rows = [[names[u], names[v]] for u, v in source.graph.successors().pairs()]
            rows += [
                [names[v], ""] for v in range(skeleton.n) if not skeleton.degree(v)
            ]
            rows = (
                [["from", "to", MEANING], *[[*row, meaning] for row in rows]]
                if meaning
                else [["from", "to"], *rows]
            )
        return [self.delimiter.join(row) for row in rows]


CSV = Delimited("csv", ",")
TSV = Delimited("tsv", "\t")


def _graph(rows: list[Row], coding: str | None) -> RawGraph:
    filled = [row for row in rows if not row.is_blank]
    # A graph without nodes is written so in every coding.
    if [row.cells for row in filled] == [_FROM_TO.cells]:
        return read_arcs(_FROM_TO, [])
    if coding is not None:
        return read_matrix_table(rows, coding)
    if found := find_headings(filled):
        header, body = found
        # The headings may be the names of nodes.
        table = without_margins([header, *body])
        is_matrix = len(body) > 1 and labels_both_sides(table)
        return read_matrix_table(rows, None) if is_matrix else read_arcs(header, body)
    table = without_title(list(dropwhile(lambda row: row.may_be_comment, filled)))
    table = without_margins(table)
    arcs = [row for row in table if not row.may_be_comment]
    if arcs and lacks_only_headings(arcs):
        return read_arcs(_FROM_TO, table)
    return read_matrix_table(rows, None)
