"""Any kind of matrix as a graph. All that reads a matrix comes through here."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

import numpy as np

from .._support._warnings import warn
from ..core._base._arrays import COMPILED
from ..core._base._errors import InvalidGraphError
from ..core._base._validation import choice
from ._codings import (
    TABLES,
    Coding,
    cells_of,
    check_entries,
    point_alike,
    unequal_weights,
)
from ._entries import (
    SCANNED,
    Entries,
    PairTable,
    are_below,
    dense_entries,
    is_compressed,
    sparse_entries,
)
from ._labelled import LabelledGraph, RawGraph, StandsForGraph
from ._matrix_labels import given_labels, of_kept, unlabelled, with_row_labels
from ._records import Node, no_attributes

# Interpreted, NumPy finds the entries faster than our own loop.
_SCAN_CODES: dict[Any, int] = {
    np.dtype(name): i for i, name in enumerate(SCANNED) if COMPILED
}
# Compiled, these are C variables, which need no lookup.
_ARRAY = np.ndarray
_NO_ATTRIBUTES = no_attributes
_TABLES = TABLES
# Small matrices share their lists of labels, which nothing ever changes.
_POSITIONS = [list(range(n)) for n in range(64)]
_NO_ATTRS: dict[Any, Any] = {}


def read_matrix(A: Any, coding: str, nodes: Iterable[Node] | None) -> RawGraph:
    """The graph of a matrix, whose results are NetworkX graphs."""
    cells: list[Any] = []
    raw = _read(A, coding, nodes, cells)
    if cells:
        _warn_of_weights(raw, cells)
    raw.library = "networkx"
    return raw


def read_quietly(
    A: Any, coding: str, nodes: Iterable[Node] | None
) -> tuple[RawGraph, str | None]:
    """The graph as `Matrix` reads it, and the warning about its weights, if any."""
    cells: list[Any] = []
    raw = _read(A, coding, nodes, cells)
    return raw, _doubt_of_weights(raw, cells)


def _doubt_of_weights(raw: RawGraph, cells: list[Any]) -> str | None:
    graph: Any = raw.arcs
    if cells and graph.undirected.size:
        return unequal_weights(cells, raw.library[1], raw.nodes)
    return None


def _warn_of_weights(raw: RawGraph, cells: list[Any]) -> None:
    if doubt := _doubt_of_weights(raw, cells):
        warn(doubt)


class KeptMatrix(StandsForGraph):
    """The constructor of `Matrix`. In plain Python it would take as long as a count.

    `_cells` holds what the edges do not tell, such as weights: nothing, or the rows,
    columns and values of all entries.
    """

    def __init__(
        self, A: Any, coding: Coding, nodes: Iterable[Node] | None = None
    ) -> None:
        self._cells: list[Any] = []
        raw = _read(A, coding, nodes, self._cells)
        self._source = LabelledGraph(raw)
        if self._cells:
            _warn_of_weights(raw, self._cells)


def _of_matrix(M: Any, coding: str, nodes: Iterable[Node] | None) -> tuple[Any, Any]:
    if not point_alike(coding, M.coding):
        warn(
            f"The cells of a Matrix in the coding {M.coding!r} are read as {coding!r}, "
            "which changes its arcs. To convert it, use to_matrix. To read its cells "
            "anew, pass np.asarray(M) in place of the Matrix M."
        )
    labels = None if nodes is None else given_labels(nodes, len(M.nodes))
    return of_kept(np.asarray(M), list(M.nodes), labels)


def _read(
    A: Any, coding: str, nodes: Iterable[Node] | None, cells: list[Any]
) -> RawGraph:
    table = table_of(coding)
    is_plain = type(A) is _ARRAY
    if not is_plain:
        if isinstance(A, KeptMatrix):
            A, nodes = _of_matrix(A, coding, nodes)
        A = with_row_labels(A) if hasattr(A, "shape") else as_numbers(A)
    shape = A.shape
    if len(shape) != 2 or shape[0] != shape[1]:
        advice = " For a stack of matrices, use Ensemble." if len(shape) == 3 else ""
        raise InvalidGraphError(
            f"The matrix must be square, but has shape {tuple(shape)}.{advice}"
        )
    n = shape[0]
    labels = None if nodes is None else given_labels(nodes, n)
    if not is_plain and hasattr(A, "columns"):
        A, own = unlabelled(A, labels)
        labels = given_labels(own, n)
    dtype = A.dtype if is_plain else None
    code = _SCAN_CODES.get(dtype) if is_plain else None
    if code is not None:
        if labels is not None:
            # Reading those ran the caller's code.
            _require_shape(A, n)
        entries = dense_entries(A, n, n, code)
    elif hasattr(A, "tocsr"):
        A, entries = _of_sparse(A, n)
        dtype = A.dtype
    else:
        A = as_numbers(A)
        _require_shape(A, n)
        dtype, entries = A.dtype, entries_of(A)
    names = _positions(n) if labels is None else labels
    graph = entries.decode(table)
    if entries.is_unusual:
        check_entries(entries, A, coding, names)
        rows, columns = cells_of(entries.rows)
        cells += [rows, columns, np.asarray(A[rows, columns]).ravel()]
    library = "matrix", coding, dtype
    raw = RawGraph(library, names, graph, _NO_ATTRS, _NO_ATTRIBUTES, labels is None)
    raw.bidirected = entries.bidirected
    return raw


def _require_shape(A: Any, n: int) -> None:
    """Refuse cells of a wrong shape, since the compiled loops check no index."""
    if A.shape != (n, n):
        raise InvalidGraphError(
            f"The matrix says that its shape is {(n, n)}, but its cells have the "
            f"shape {tuple(A.shape)}."
        )


def _positions(n: int) -> list[Node]:
    return _POSITIONS[n] if n < len(_POSITIONS) else list(range(n))


def table_of(coding: str) -> PairTable:
    table = _TABLES.get(coding) if type(coding) is str else None
    if table is None:
        choice(coding, "coding", _TABLES)
        table = _TABLES[coding]
    return table


def entries_of(cells: Any) -> Entries:
    """The entries of an array, which may hold several matrices one below another."""
    code = _SCAN_CODES.get(cells.dtype)
    if code is not None:
        return dense_entries(cells, cells.shape[0], cells.shape[1], code)
    rows, columns = np.nonzero(cells)
    ends = np.searchsorted(rows, np.arange(len(cells) + 1))
    entries = _of_rows(ends, columns, cells[rows, columns], cells.shape[1])
    assert entries is not None
    return entries


def _of_rows(ends: Any, columns: Any, values: Any, n: int) -> Entries | None:
    if len(values) >> 30:
        raise InvalidGraphError("The matrix has more than 2**30 entries.")
    return sparse_entries(
        np.ascontiguousarray(ends, np.intc),
        np.ascontiguousarray(columns, np.intc),
        np.ascontiguousarray(values, float),
        n,
    )


def _require_indices(A: Any, n: int) -> None:
    """Refuse bad indices, which SciPy takes on trust and then crashes on."""
    size = len(A.data)
    if A.format == "coo":
        fit = are_below(_wide(A.row), size, n) and are_below(_wide(A.col), size, n)
    else:
        fit = is_compressed(_wide(A.indptr), _wide(A.indices), size, n)
    if not fit:
        raise InvalidGraphError(
            f"The indices of the sparse matrix do not fit its shape {tuple(A.shape)}. "
            "They must count from 0."
        )


def _wide(indices: Any) -> Any:
    return np.ascontiguousarray(indices, np.longlong)


def _of_sparse(A: Any, n: int) -> tuple[Any, Entries]:
    if A.dtype.kind not in "biuf":
        raise InvalidGraphError(f"The matrix must hold real numbers, not {A.dtype}.")
    given = A
    if getattr(A, "format", None) in ("csc", "coo") and hasattr(A, "asformat"):
        _require_indices(A, n)
    A = A.tocsr()
    if A is not given:
        _require_shape(A, n)
    ends = A.indptr
    entries = _of_rows(ends, A.indices, A.data, n) if len(ends) == n + 1 else None
    if entries is None:
        _require_indices(A, n)
        A = A.copy()
        # The copy may believe, wrongly, that it is in order.
        A.has_canonical_format = A.has_sorted_indices = False
        A.sum_duplicates()
        entries = _of_rows(A.indptr, A.indices, A.data, n)
        assert entries is not None
    return A, entries


def as_numbers(A: Any) -> Any:
    """A plain array of real numbers. A cell that is masked or left empty is NaN."""
    try:
        if np.ma.is_masked(A):
            A = A.astype(float).filled(np.nan)
        A = np.asarray(A)
        if A.dtype.kind in "biuf":
            return A
        if A.dtype.kind in "cmM":
            raise TypeError(f"it holds {A.dtype}")
        A = A.astype(object)
        for i in range(min(A.shape) if A.ndim == 2 else 0):
            if str(A[i, i]).strip() in ("", "<NA>", "None"):
                A[i, i] = 0
        return A.astype(float)
    except (TypeError, ValueError) as error:
        raise InvalidGraphError(f"The matrix must hold numbers: {error}.") from None
