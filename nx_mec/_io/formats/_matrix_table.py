"""A table that is an adjacency matrix, with labels on two sides, one or none."""

from __future__ import annotations

import numpy as np

from ...adapters._labelled import RawGraph
from ...adapters._matrix_labels import row_order
from ...adapters._matrix_reader import read_matrix
from ...adapters._records import MARK, MEMBER, SOLVED
from ...adapters._registry import CODINGS_EXPLAINED
from ._rows import (
    BLANK,
    Cell,
    Row,
    labels_of,
    require_filled,
    without_margins,
    without_title,
)
from ._text import ParseError, arc_columns, error_at, excerpt

_CORNERS = {f"{MARK}: {mark}": mark for mark in (SOLVED, MEMBER)}


def labels_both_sides(rows: list[Row]) -> bool:
    """Whether the first row, after a corner, and the first column say the same."""
    if len(rows) < 2 or len(rows[0].cells) != len(rows):
        return False
    names = rows[0].texts[1:]
    return names == [row.cells[0].text for row in rows[1:]] and (
        rows[0].cells[0].value is None
        and len(set(names)) == len(names)
        and all(names)
        and all(cell.is_entry or cell.text == "-" for cell in rows[1].cells[1:])
    )


def read_matrix_table(lines: list[Row], coding: str | None) -> RawGraph:
    rows = _grid(lines)
    if not rows:
        raise ParseError("The table is empty.")
    first = rows[0]
    width = max(len(row.cells) for row in rows)
    has_header = _has_header(rows, width)
    body = rows[1:] if has_header else rows
    n = len(body)
    skipped = width - n
    is_square = n and skipped in (0, 1) and len(first.cells) >= n
    if not is_square or not any(row.cells[-1].is_entry for row in body):
        raise no_matrix(first, coding)
    require_filled(first.line, width, body)

    side = [row.cells[0] for row in body] if skipped else []
    numbers = [Cell(str(i)) for i in range(n)]
    top = first.cells[-n:] if has_header else side or numbers
    if not all(cell.text for cell in top):
        raise error_at(first.line, "a column of the matrix has no label.")
    label_of, either = labels_of(top, [top]), labels_of([*top, *side], [top, side])
    at = row_order([either[x] for x in side or top], [either[x] for x in top])
    values = _values([body[i] for i in at], skipped)
    if coding is None:
        raise needs_coding(first)
    raw = read_matrix(values, coding, [label_of[cell] for cell in top])
    if has_header and len(first.cells) > n:
        raw.graph_attrs = {MARK: _CORNERS.get(first.cells[0].text)}
    return raw


def needs_coding(first: Row) -> ParseError:
    return error_at(first.line, f"a matrix needs coding=. {CODINGS_EXPLAINED}")


def no_matrix(first: Row, coding: str | None) -> ParseError:
    if coding is not None and arc_columns(first.texts):
        problem = "coding= is for a square matrix. Leave it out to read a list of arcs."
        return error_at(first.line, problem)
    return error_at(
        first.line,
        "the table is neither a list of arcs, with the headings from and to, nor a "
        "square matrix. A table of data is no graph: run causal discovery on it first.",
    )


def _grid(lines: list[Row]) -> list[Row]:
    """The rows of the matrix and its header, without what surrounds them."""
    names = {text for row in lines for text in row.texts[1:] if text[:1] == "#"}
    comments = [
        row
        for row in lines
        if row.may_be_comment
        and row.cells[0].text not in names
        and not (row.cells[0].text == "#" and len(row.cells) > 1)
    ]
    skipped = {row.line for row in comments}
    rows = without_title([row for row in lines if row.line not in skipped])
    filled = without_margins(rows)
    if not filled or labels_both_sides(filled):
        return filled
    if not _has_blanks_for_zeros(rows):
        rows = filled
    above = [row for row in comments if row.line < rows[0].line]
    if above and not _has_header(rows, width := len(rows[0].cells)):
        header = above[-1].uncommented()
        if len(header.cells) == width == len(rows) and all(header.texts):
            return [header, *rows]
    return rows


def _has_blanks_for_zeros(rows: list[Row]) -> bool:
    """Whether blanks stand for zeros, so that a blank row or column is a node's."""
    width = len(rows[0].cells)
    return len(rows) in (width, width + 1) and all(
        len(row.cells) == width and all(not x.text or x.value for x in row.cells)
        for row in rows[1:]
    )


def _has_header(rows: list[Row], width: int) -> bool:
    corner, *top = rows[0].cells
    if not all(cell.is_entry for cell in top) or labels_both_sides(rows):
        return True
    if len(rows) != width:
        return len(rows) > width or corner.is_entry
    # Labels that are numbers show in a corner that is unlike the rest of the diagonal.
    diagonal = [cell for i, row in enumerate(rows) for cell in row.cells[i : i + 1]]
    return len(rows[0].cells) < width or (
        corner.value is None
        and any(x.value is not None or x.text != corner.text for x in diagonal)
    )


def _values(body: list[Row], skipped: int) -> np.ndarray:
    n = len(body)
    value_of = {x: x.value for x in {x for row in body for x in row.cells[skipped:]}}
    # A blank means no edge, unless zeros do: then it is a missing value.
    if 0 not in value_of.values():
        value_of[BLANK] = value_of[Cell("", True)] = 0
    values = np.zeros((n, n))
    for i, row in enumerate(body):
        cells = row.cells[skipped:]
        if value_of.get(BLANK) is None:
            cells += [BLANK] * (n - len(cells))
        for j, cell in enumerate(cells):
            value = value_of.get(cell)
            if value is None and not (i == j and (cell.is_missing or cell.text == "-")):
                problem = f"expected a number in each cell, not {excerpt(cell.text)}."
                raise error_at(row.line, problem)
            values[i, j] = value or 0
    return values
