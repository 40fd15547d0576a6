"""CSV and TSV: a list of arcs, or an adjacency matrix."""

from __future__ import annotations

import re
from typing import NamedTuple

import numpy as np

from ...adapters._codings import decode, encode, row_order
from ...adapters._labelled import LabelledGraph
from ...adapters._records import MEANING, Node, RawGraph
from ...adapters._registry import CODINGS_EXPLAINED
from ...core._base._errors import listed
from ._cells import Row, delimiter_of, rows_of
from ._options import Options
from ._text import (
    MARKS,
    Builder,
    ParseError,
    arc_columns,
    error_at,
    excerpt,
    number_or_text,
    stated_meaning,
    unsupported_mark,
    without_names,
)
from ._writing import is_plain_text, is_whole_number, spelled

_TRUTH_VALUES = {"true": 1, "false": 0, "wahr": 1, "falsch": 0, "vrai": 1, "faux": 0}
# The headings of a column that says what kind each edge is, and the words in it.
_KIND_HEADINGS = {"type", "edge", "edge_type", "mark", "interaction", "directed"}
_KINDS = {**MARKS, "directed": "->", "undirected": "--", "true": "->", "false": "--"}
_EDGE_MARK = re.compile(r"[-–—][->]|<[-–—]|[→←]|\s[–—]\s")


class Delimited(NamedTuple):
    """One of the two formats, with the functions that each format's module has."""

    name: str
    delimiter: str

    def recognizes(self, text: str) -> bool:
        start = text[:20_000]
        first = re.split(r"[\t;, ]+", start.partition("\n")[0].replace('"', ""))
        bare = without_names(start).strip("\n ")
        is_arrows = _EDGE_MARK.search(
            bare.partition("\n")[0] if arc_columns(first) else bare
        )
        is_table = arc_columns(first) or ("\n" in bare and delimiter_of(bare))
        return bool(is_table and not is_arrows and "{" not in bare)

    def parse(self, text: str, options: Options) -> RawGraph:
        rows = rows_of(text)
        if not rows:
            raise ParseError("The table is empty.")
        if arc_columns(rows[0].cells) and not _is_matrix(rows):
            return _arc_list(rows, text)
        if options.coding is None and _is_bare_arc_list(rows):
            return _arc_list([Row(0, ["from", "to"]), *rows], text)
        return _matrix(rows, text, options.coding)

    def lines(self, source: LabelledGraph, options: Options) -> list[str]:
        are_numbers = all(map(is_whole_number, source.nodes))

        def spell(label: Node) -> str | None:
            if are_numbers:
                return str(label)
            is_fit = is_plain_text(label) and label and label == label.strip()
            return '"{}"'.format(label.replace('"', '""')) if is_fit else None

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


def _labels(names: list[str], text: str) -> list[Node]:
    """Whole numbers if all are, unless the text quotes them, as R does with names."""
    numbers = [number_or_text(name) for name in names]
    is_quoted = names and all(f'"{name}"' in text for name in names[:20])
    return names if is_quoted or any(isinstance(x, str) for x in numbers) else numbers


def _number(cell: str) -> float | None:
    try:
        return float(
            _TRUTH_VALUES.get(cell.lower(), cell.replace(",", ".").replace("−", "-"))
        )
    except ValueError:
        return None


def _is_bare_arc_list(rows: list[Row]) -> bool:
    """Two columns of names whose first row is no header, since a name of it recurs."""
    if any(len(row.cells) != 2 or not all(row.cells) for row in rows):
        return False
    later = {cell for row in rows[1:] for cell in row.cells}
    return not later.isdisjoint(rows[0].cells) and any(
        _number(x) is None for x in rows[0].cells
    )


def _arc_list(rows: list[Row], text: str) -> RawGraph:
    (first, headings), *body = rows
    # R's write.table gives the row numbers no heading.
    if body and all(len(row.cells) == len(headings) + 1 for row in body):
        headings = ["", *headings]
    tail, head = arc_columns(headings) or (0, 1)
    lowered = [heading.lower() for heading in headings]
    if "strength" in lowered:
        raise error_at(
            first,
            "a table of strengths lists arcs that the graph lacks. "
            "Save only those to keep, without this column.",
        )
    kind_at = next((i for i, x in enumerate(lowered) if x in _KIND_HEADINGS), None)
    for line, cells in body:
        if len(cells) > len(headings) or not any(cells[tail : tail + 1]):
            raise error_at(
                line, f"expected cells for {listed(headings)}, not {listed(cells)}."
            )
        cells += [""] * (len(headings) - len(cells))
        # A node alone has no weight: this is a row of totals, or a slip.
        if not cells[head] and any(_number(x) for x in cells[max(tail, head) + 1 :]):
            raise error_at(line, f"the arc from {excerpt(cells[tail])} has no head.")
    names = list(
        dict.fromkeys(x for _, cells in body for x in (cells[tail], cells[head]) if x)
    )
    label_of = dict(zip(names, _labels(names, text), strict=True))
    graph = Builder()
    for line, cells in body:
        a, b = label_of[cells[tail]], label_of.get(cells[head])
        graph.node(a)
        if b is not None:
            mark = "->" if kind_at is None else _kind(cells[kind_at], line)
            for u, v in {"->": [(a, b)], "<-": [(b, a)], "--": [(a, b), (b, a)]}[mark]:
                graph.arc(u, v, line)
    raw = graph.raw()
    if MEANING in headings and body:
        raw.graph_attrs = {MEANING: body[0].cells[headings.index(MEANING)]}
    return raw


def _kind(cell: str, line: int) -> str:
    """Words that say nothing of the direction, such as "inhibits", leave an arc."""
    if cell.lower() not in _KINDS and re.search(
        r"^[-<>o@↔]+$|bidirected", cell.lower()
    ):
        raise unsupported_mark(line, cell)
    return _KINDS.get(cell.lower(), "->")


def _is_matrix(rows: list[Row]) -> bool:
    """Whether headings such as "from" and "to" are just the names of nodes."""
    return len(rows) > 1 and rows[0].cells[1:] == [row.cells[0] for row in rows[1:]]


def _matrix(rows: list[Row], text: str, coding: str | None) -> RawGraph:
    width = max(len(row.cells) for row in rows)
    has_header = (
        len(rows) != width
        or any(_number(x) is None for x in rows[0].cells[1:])
        or (_is_matrix(rows) and _number(rows[0].cells[0]) is None)
    )
    body = rows[1:] if has_header else rows
    n = len(body)
    skipped = width - n
    is_square = n and skipped in (0, 1) and len(rows[0].cells) >= n
    if not is_square or all(
        row.cells[-1] and _number(row.cells[-1]) is None for row in body
    ):
        raise error_at(
            rows[0].line,
            "the table is neither a list of arcs, with the headings from and to, nor a "
            "square matrix. A table of data is no graph: run causal discovery on it "
            "first.",
        )
    columns = rows[0].cells[-n:] if has_header else [str(i) for i in range(n)]
    row_labels = [row.cells[0] for row in body] if skipped else columns
    at = row_order(row_labels, columns)
    values = np.array([_values(body[row], skipped, i, n) for i, row in enumerate(at)])
    if coding is None:
        raise error_at(rows[0].line, f"a matrix needs coding=. {CODINGS_EXPLAINED}")
    raw = decode(values, coding, _labels(columns, text))
    raw.graph_attrs = {MEANING: stated_meaning(rows[0].cells[0])}
    return raw


def _values(row: Row, skipped: int, diagonal: int, n: int) -> list[float]:
    cells = row.cells[skipped:] + [""] * (n + skipped - len(row.cells))
    values = list(map(_number, cells))
    # A blank means no edge, unless zeros do: then it is a missing value.
    has_zeros = 0 in values
    found = []
    for i, (cell, value) in enumerate(zip(cells, values, strict=True)):
        if value is None and i == diagonal and cell in ("", "NA", "-"):
            value = 0
        elif value is None and (cell or has_zeros):
            raise error_at(
                row.line, f"expected a number in each cell, not {excerpt(cell)}."
            )
        found.append(value or 0)
    return found
