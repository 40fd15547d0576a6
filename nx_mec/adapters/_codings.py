"""Adjacency matrices in the codings of other causal tools."""

from __future__ import annotations

import math
import re
from collections import Counter
from collections.abc import Iterable
from typing import Any, Literal

import numpy as np

from ..core._base._errors import InvalidGraphError
from ..core._base._graph import PDAG, from_pairs
from ..core._base._validation import choice
from ._records import Node, RawGraph, no_attributes

Coding = Literal[
    "row-to-column", "column-to-row", "pcalg", "causal-learn", "gadjid", "tetrad"
]

# For each coding, (A[a, b], A[b, a]) for a -> b, and the ways to write a -- b.
_CODINGS: dict[str, tuple[tuple[int, int], list[tuple[int, int]]]] = {
    "row-to-column": ((1, 0), [(1, 1)]),
    "column-to-row": ((0, 1), [(1, 1)]),
    "pcalg": ((0, 1), [(1, 1)]),
    "causal-learn": ((-1, 1), [(-1, -1)]),
    "gadjid": ((1, 0), [(2, 2), (2, 0), (0, 2)]),
    "tetrad": ((2, 3), [(3, 3)]),
}
_BIDIRECTED = {"pcalg": (2, 2), "causal-learn": (1, 1), "tetrad": (2, 2)}
_CIRCLE = {"causal-learn": 2, "tetrad": 1}


def row_order(
    rows: list[Node], columns: list[Node], *, may_count: bool = True
) -> list[int]:
    """For each column the position of its row. Mere row numbers keep their order."""
    n = len(columns)
    for name in (lambda label: label), str:
        row_at = {name(label): i for i, label in enumerate(rows)}
        if len(row_at) == n and row_at.keys() == set(map(name, columns)):
            return [row_at[name(label)] for label in columns]
    if may_count and _only_count(rows, columns):
        return list(range(n))
    odd = [x for x in (*rows, *columns) if x not in rows or x not in columns]
    repeated = [x for x, count in Counter(columns).items() if count > 1]
    if not odd:
        raise InvalidGraphError(f"Two nodes are named {repeated[0]!r}.", repeated[:1])
    raise InvalidGraphError(
        f"{odd[0]!r} is not among the row and column labels alike. Give each node a "
        "row and a column, as A.reindex(index=nodes, columns=nodes, fill_value=0) "
        "does, or leave out row numbers.",
        odd[:1],
    )


def _is_default(axis: Any) -> bool:
    """Whether pandas numbered the rows or columns for want of labels."""
    return getattr(axis, "start", None) == 0 and axis.step == 1 and axis.name is None


def _only_count(labels: list[Node], names: list[Node]) -> bool:
    """As pandas numbers rows from 0, and R from 1. Beside numbers, they are nodes."""
    if all(re.fullmatch(r"-?[\d.]+", str(name)) for name in names):
        return False
    texts = list(map(str, labels))
    return any(texts == [str(first + i) for i in range(len(texts))] for first in (0, 1))


def _unlabel(frame: Any, nodes: list[Node] | None) -> tuple[Any, list[Node]]:
    """The values of a labelled matrix, with its rows and columns in one order."""
    values = np.asarray(frame)
    columns = list(frame.columns)
    rows = list(getattr(frame, "index", columns))
    positions = list(range(len(columns)))
    if rows == columns == positions:
        return values, columns if nodes is None else nodes
    index = getattr(frame, "index", None)
    # A cross table names both its axes, and has nodes on both.
    may_count = not all(getattr(x, "name", None) for x in (index, frame.columns))
    if set(map(str, rows)) != set(map(str, columns)):
        if _is_default(frame.columns) or (
            may_count and columns == positions and _only_count(columns, rows)
        ):
            columns = rows
        elif _is_default(index):
            rows = columns
    at = row_order(rows, columns, may_count=may_count)
    if nodes is None:
        return values[at], columns
    column_at = {
        rows[i]: j for j, i in enumerate(at) if str(rows[i]) == str(columns[j])
    }
    column_at.update(zip(columns, positions, strict=True))
    for node in nodes:
        if node not in column_at:
            raise InvalidGraphError(
                f"Node {node!r} is not among the matrix's labels.", [node]
            )
    order = [column_at[node] for node in nodes]
    return values[at][np.ix_(order, order)], nodes


def _entries(A: Any) -> dict[tuple[int, int], float]:
    if hasattr(A, "tocoo"):
        sparse = A.tocoo(copy=True)
        sparse.sum_duplicates()
        rows, columns, values = sparse.row, sparse.col, sparse.data
    else:
        rows, columns = np.nonzero(A)
        values = A[rows, columns]
    cells = zip(rows.tolist(), columns.tolist(), strict=True)
    entries = zip(cells, values.tolist(), strict=True)
    # NaN on the diagonal is a cell that was left empty.
    return {(a, b): x for (a, b), x in entries if x and not (a == b and math.isnan(x))}


def _refuse_marks(entries: dict[tuple[int, int], float], names: list[Node]) -> None:
    """Arcs with a mark at each end would pass as undirected edges with weights."""
    suspects = {_CODINGS["causal-learn"][0]: "causal-learn"}
    # 2 and 3 are common weights, so all the other entries must fit too.
    if all(x in (1, 2, 3) and (b, a) in entries for (a, b), x in entries.items()):
        suspects[_CODINGS["tetrad"][0]] = "tetrad"
    for (a, b), x in entries.items():
        marks: Any = (x, entries.get((b, a)))
        if marks in suspects:
            raise InvalidGraphError(
                f"The entries {x:g} and {marks[1]:g} between {names[a]!r} and "
                f"{names[b]!r} look like the coding {suspects[marks]!r}. If they are "
                "weights, pass A != 0.",
                (names[a], names[b]),
            )


def require_ordered(nodes: Iterable[Node] | None) -> None:
    if isinstance(nodes, set | frozenset):
        raise TypeError("nodes must be in the order of the rows, so not a set.")


def decode(A: Any, coding: str, nodes: Iterable[Node] | None) -> RawGraph:
    """The graph of a matrix, which may have bidirected edges."""
    choice(coding, "coding", _CODINGS)
    labels = None
    require_ordered(nodes)
    if nodes is not None:
        labels = nodes.tolist() if isinstance(nodes, np.ndarray) else list(nodes)
    if not hasattr(A, "shape"):
        A = _numeric(A)
    if len(A.shape) != 2 or A.shape[0] != A.shape[1]:
        raise InvalidGraphError(f"The matrix must be square, but has shape {A.shape}.")
    n = A.shape[0]
    if labels is not None and len(labels) != n:
        raise InvalidGraphError(
            f"There are {len(labels)} nodes for a {n} × {n} matrix."
        )
    if hasattr(A, "columns"):
        A, labels = _unlabel(A, labels)
    names = list(range(n)) if labels is None else labels
    entries = _entries(A if hasattr(A, "tocoo") else _numeric(A))
    if coding in ("row-to-column", "column-to-row"):
        _refuse_marks(entries, names)
        entries = {cell: 1 if np.isfinite(x) else x for cell, x in entries.items()}

    arrow, lines = _CODINGS[coding]
    arcs = []
    bidirected = []
    for a, b in sorted({*entries, *[(b, a) for a, b in entries]}):
        marks = (entries.get((a, b), 0), entries.get((b, a), 0))
        if a == b or marks == arrow or marks in lines:
            arcs.append((a, b))
        elif marks == _BIDIRECTED.get(coding):
            arcs.append((a, b))
            bidirected += [(a, b)] if a < b else []
        elif marks[::-1] != arrow:
            meaning = "no edge that is supported"
            if _CIRCLE.get(coding) in marks:
                meaning = "a circle mark of a PAG, which is not supported"
            raise InvalidGraphError(
                f"The entries {marks[0]:g} and {marks[1]:g} between {names[a]!r} and "
                f"{names[b]!r} are, in the coding {coding!r}, {meaning}.",
                (names[a], names[b]),
            )
    return RawGraph(
        "networkx", names, from_pairs(n, arcs), {}, no_attributes, bidirected=bidirected
    )


def _numeric(A: Any) -> Any:
    try:
        A = np.asarray(A)
        if A.dtype.kind in "biuf":
            return A
        A = A.astype(object)
        for i in range(min(A.shape) if A.ndim == 2 else 0):
            if str(A[i, i]).strip() in ("", "<NA>", "None"):
                A[i, i] = 0
        return A.astype(float)
    except (TypeError, ValueError) as error:
        raise InvalidGraphError(f"The matrix must hold numbers: {error}.") from None


def encode(graph: PDAG, coding: str) -> tuple[list[int], list[int], Any]:
    """The rows, columns and values of the entries that are not zero."""
    choice(coding, "coding", _CODINGS)
    (forward, backward), lines = _CODINGS[coding]
    entries = [(a, b, lines[0][0]) for a, b in graph.undirected.pairs()]
    for b, a in graph.parents.pairs():
        entries += [entry for entry in ((a, b, forward), (b, a, backward)) if entry[2]]
    # gadjid accepts no other type.
    dtype = np.int8 if coding == "gadjid" else np.int64
    values = np.array([x for _, _, x in entries], dtype=dtype)
    return [a for a, _, _ in entries], [b for _, b, _ in entries], values
