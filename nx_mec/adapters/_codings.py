"""What the entries of a matrix mean, in the codings of other causal tools."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import product
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._support._messages import counted
from ..core._base._errors import InvalidGraphError
from ..core._base._graph import PDAG, Adjacency
from ._cells import set_edges
from ._entries import (
    BIDIRECTED,
    HALF_LINE,
    INTO_ROW,
    INVALID,
    LINE,
    OUT_OF_ROW,
    WEIGHT,
    Entries,
    PairTable,
    digits_of,
)

Coding = Literal[
    "row-to-column", "column-to-row", "pcalg", "causal-learn", "gadjid", "tetrad"
]

# The entries (A[a, b], A[b, a]).
Pair = tuple[int, int]


class _Spelling(NamedTuple):
    """How a coding writes a -> b, a -- b, a <-> b, and the circle of a PAG."""

    arc: Pair
    lines: list[Pair]
    bidirected: Pair | None = None
    circle: int | None = None
    takes_weights: bool = False


_SPELLINGS = {
    "row-to-column": _Spelling((1, 0), [(1, 1)], takes_weights=True),
    "column-to-row": _Spelling((0, 1), [(1, 1)], takes_weights=True),
    "pcalg": _Spelling((0, 1), [(1, 1)], (2, 2)),
    "causal-learn": _Spelling((-1, 1), [(-1, -1)], (1, 1), circle=2),
    "gadjid": _Spelling((1, 0), [(2, 2), (2, 0), (0, 2)]),
    "tetrad": _Spelling((2, 3), [(3, 3)], (2, 2), circle=1),
}


def _table_of(spelling: _Spelling) -> PairTable:
    kinds = {spelling.arc: OUT_OF_ROW, spelling.arc[::-1]: INTO_ROW}
    kinds.update({line: LINE if all(line) else HALF_LINE for line in spelling.lines})
    if spelling.bidirected:
        kinds[spelling.bidirected] = BIDIRECTED
    usual = [pair for pair, kind in kinds.items() if kind != HALF_LINE]
    if spelling.takes_weights:
        for x, y in product(range(-1, WEIGHT + 1), repeat=2):
            kinds.setdefault((x, y), kinds.get((x != 0, y != 0), INVALID))
    return PairTable(kinds, usual)


TABLES = {coding: _table_of(spelling) for coding, spelling in _SPELLINGS.items()}


def check_entries(entries: Entries, A: Any, coding: str, names: Sequence[Any]) -> None:
    """Refuse those unusual entries of A that are wrong in this coding."""
    spelling = _SPELLINGS[coding]
    rows, columns = cells_of(entries.rows)
    x, y = digits_of(np.asarray(entries.pairs)[: len(rows)])

    def refuse(slots: Any, problem: str) -> None:
        if slots.any():
            a, b = int(rows[slots.argmax()]), int(columns[slots.argmax()])
            ends = names[a % len(names)], names[b % len(names)]
            if a == b:
                raise InvalidGraphError(f"Node {ends[0]!r} has a self-loop.", ends[:1])
            there, back = float(A[a, b % len(names)]), float(A[b, a % len(names)])
            raise InvalidGraphError(
                f"The entries {there:g} and {back:g} between {ends[0]!r} and "
                f"{ends[1]!r} {problem}",
                ends,
            )

    if spelling.takes_weights:
        # Arcs with two entries would pass as undirected edges with weights. As 2 and 3
        # are common weights, all the other entries must fit Tetrad's too.
        suspects = ["causal-learn"]
        if np.isin([x, y], (1, 2, 3)).all():
            suspects.append("tetrad")
        for other in suspects:
            forward, backward = _SPELLINGS[other].arc
            refuse(
                (x == forward) & (y == backward),
                f"look like the coding {other!r}. If they are weights, pass A != 0.",
            )
    refuse(rows == columns, "")
    are = f"are, in the coding {coding!r},"
    refuse(
        x == spelling.circle, f"{are} a circle mark of a PAG, which is not supported."
    )
    wrong = np.asarray(entries.kinds(TABLES[coding])) == INVALID
    advice = ""
    # No other coding has a negative entry.
    if coding != "causal-learn" and (x[wrong] == -1).any():
        advice = " For causal-learn's matrices, pass the coding 'causal-learn'."
    refuse(wrong, f"{are} no edge that is supported.{advice}")


def unequal_weights(cells: list[Any], coding: str, names: Sequence[Any]) -> str | None:
    """A warning if an undirected edge may be an arc and a trace of its reverse.

    `cells` are the rows, columns and values of the entries, row by row.
    """
    if not _SPELLINGS[coding].takes_weights:
        return None
    rows, columns, values = cells
    n = np.int64(len(names))
    keys, mirrored = rows * n + columns, columns * n + rows
    opposite = keys.searchsorted(mirrored) % len(keys)
    # A symmetric matrix that was computed is symmetric only up to rounding.
    differs = ~np.isclose(values, values[opposite], rtol=1e-4, atol=0)
    slots = np.flatnonzero(differs & (keys[opposite] == mirrored) & (rows < columns))
    if not len(slots):
        return None
    slot = slots[0]
    others = f", as do {counted(len(slots) - 1, 'more pair')}" if len(slots) > 1 else ""
    return (
        f"{names[rows[slot]]!r} and {names[columns[slot]]!r} have unequal weights in "
        f"their two directions, {values[slot]:g} and {values[opposite[slot]]:g}"
        f"{others}. Such a pair is read as an undirected edge. If small weights are "
        "noise, as in NOTEARS, pass abs(A) > threshold. If the edges are undirected, "
        "pass A != 0."
    )


def point_alike(coding: str, other: str) -> bool:
    return _SPELLINGS[coding].arc == _SPELLINGS[other].arc


def cells_of(pairs: Adjacency) -> tuple[Any, Any]:
    """All pairs as two arrays of 32 bits, which are all that gadjid takes."""
    vertices = np.arange(pairs.n, dtype=np.int32)
    rows = np.repeat(vertices, np.diff(np.asarray(pairs.start)))
    return rows, np.asarray(pairs.target)[: pairs.size]


def encode(
    graph: PDAG, coding: str, bidirected: Sequence[tuple[int, int]] = ()
) -> tuple[Any, Any, Any]:
    """The rows, columns and values of the entries that are not zero."""
    spelling = _SPELLINGS[coding]
    heads, tails = cells_of(graph.parents)
    groups = [
        (*cells_of(graph.undirected), spelling.lines[0][0]),
        (tails, heads, spelling.arc[0]),
        (heads, tails, spelling.arc[1]),
    ]
    groups = [group for group in groups if group[2]]
    rows, columns = (np.concatenate([group[i] for group in groups]) for i in (0, 1))
    # gadjid accepts no other type.
    dtype = np.int8 if coding == "gadjid" else np.int64
    entries = np.array([entry for _, _, entry in groups], dtype)
    values = np.repeat(entries, [len(group[0]) for group in groups])
    if bidirected:
        assert spelling.bidirected is not None
        a, b = np.transpose(bidirected) * np.int64(1)
        keys = np.append(a * graph.n + b, b * graph.n + a)
        values[np.isin(rows * np.int64(graph.n) + columns, keys)] = spelling.bidirected[
            0
        ]
    return rows, columns, values


def holds_bidirected(coding: str) -> bool:
    return _SPELLINGS[coding].bidirected is not None


def matrix_of(graph: PDAG, coding: str, dtype: np.dtype[Any]) -> NDArray[Any] | None:
    """What `encode` gives, as a dense array; None if the type might not hold it."""
    spelling = _SPELLINGS[coding]
    if not (spelling.takes_weights or dtype.kind in "if"):
        return None
    A = np.zeros((graph.n, graph.n), dtype)
    set_edges(A, graph, spelling.lines[0][0], *spelling.arc)
    return A
