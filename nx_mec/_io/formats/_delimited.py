"""CSV and TSV: a list of arcs, or an adjacency matrix."""

from __future__ import annotations

import re
from itertools import dropwhile, islice
from typing import NamedTuple

from ...adapters._codings import encode
from ...adapters._labelled import LabelledGraph, RawGraph
from ...adapters._records import MARK, Node
from ._arc_table import lacks_only_headings, read_arcs
from ._matrix_table import labels_both_sides, needs_coding, no_matrix, read_matrix_table
from ._rows import (
    Cell,
    Row,
    common_delimiter,
    find_headings,
    first_rows,
    line_of_headings,
    may_be_square,
    quoted,
    rows_of,
    with_delimiter,
    without_margins,
    without_title,
)
from ._text import Options, stated_mark, without_names
from ._writing import is_plain_text, is_whole_number, spelled

# An edge of arrow text, or a group or a place in the drawing of dagitty's.
_OTHER_SYNTAX = re.compile(
    r"[-–—][->]|<[-–—]|[→←{]|\s[–—]\s| @-?[0-9.][-+.0-9e]*,-?[0-9.]"
)
_FROM_TO = Row(0, [Cell("from"), Cell("to")])
# From this many characters on, it pays to look at a table before splitting all of it.
_LARGE = 200_000


class Delimited(NamedTuple):
    """CSV or TSV, with the functions that each format's module has."""

    name: str
    delimiter: str

    def recognizes(self, text: str) -> bool:
        start = text[:20_000]
        if line := line_of_headings(start):
            # Cells may hold any text, so look for other syntax only up to the headings.
            top = "\n".join(start.split("\n")[:line])
            return not _OTHER_SYNTAX.search(without_names(top))
        bare = without_names(start).strip("\n ")
        is_table = "\n" in bare and common_delimiter(bare)
        return bool(is_table and not _OTHER_SYNTAX.search(bare))

    def parse(self, text: str, options: Options) -> RawGraph:
        is_matrix = options.coding is not None
        text, delimiter = with_delimiter(text, self.delimiter, is_matrix=is_matrix)
        if len(text) > _LARGE:
            _refuse_early(text, delimiter, options.coding)
        rows = rows_of(text, delimiter)
        raw = _graph(rows, options.coding)
        comments = [row.texts[0] for row in rows if row.may_be_comment]
        if mark := stated_mark("\n".join(comments)):
            raw.graph_attrs = {MARK: mark}
        return raw

    def lines(self, source: LabelledGraph, options: Options) -> list[str]:
        are_numbers = all(map(is_whole_number, source.nodes))

        def spell(label: Node) -> str | None:
            if are_numbers:
                return str(label)
            is_fit = is_plain_text(label) and label and label == label.strip()
            return quoted(label) if is_fit else None

        names = spelled(source, spell, self.name)
        mark = source.mark_to_store
        if options.coding is not None and names:
            rows = [[f"{MARK}: {mark}" if mark else "", *names]]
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
                [["from", "to", MARK], *[[*row, mark] for row in rows]]
                if mark
                else [["from", "to"], *rows]
            )
        return [self.delimiter.join(row) for row in rows]


CSV = Delimited("csv", ",")
TSV = Delimited("tsv", "\t")


def _refuse_early(text: str, delimiter: str, coding: str | None) -> None:
    """Raise what `_graph` would, where the shape and the first rows show it."""
    is_square = may_be_square(text, delimiter)
    top = first_rows(text, delimiter)
    table = without_margins(without_title([x for x in top if not x.may_be_comment]))
    if len(table) < 2:
        return
    first = table[0]
    if coding is not None:
        if not is_square:
            raise no_matrix(first, coding)
    elif not (find_headings(top) or _may_be_an_arc(first, text, delimiter)):
        raise needs_coding(first) if is_square else no_matrix(first, coding)


def _may_be_an_arc(first: Row, text: str, delimiter: str) -> bool:
    """Whether the first row has two names, and one of them is in another cell too."""
    if len(first.cells) != 2 or all(cell.value is not None for cell in first.cells):
        return False
    for name in first.texts:
        # A name with a quote is spelt in several ways.
        if '"' in name:
            return True
        end = rf"""{re.escape(name)}(?=[\s"{re.escape(delimiter)}]|$)"""
        cells = (
            x
            for x in re.finditer(end, text)
            if not text[x.start() - 1 : x.start()].isalnum()
        )
        if len(list(islice(cells, 2))) == 2:
            return True
    return False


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
