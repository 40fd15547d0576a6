"""Graphs to and from adjacency matrices."""

from __future__ import annotations

import numbers
from collections.abc import Iterable
from typing import Any, Literal, get_args

import numpy as np
from numpy.typing import DTypeLike

from .._classes._batches import Batches
from .._classes._mixture import Distribution
from .._support._dispatch import dispatchable
from .._support._extras import require
from .._support._warnings import warn
from ..adapters._codings import TABLES, Coding, encode, holds_bidirected
from ..adapters._convert import read, read_as_drawn, write_like
from ..adapters._labelled import LabelledGraph, RawGraph
from ..adapters._matrix_reader import read_matrix
from ..adapters._records import DiGraph, Graph, Node
from ..core._base._errors import NotExtendableError, name_list
from ..core._base._validation import choice

MatrixKind = Literal["numpy", "scipy", "pandas"]


def from_matrix(A: Any, coding: Coding, nodes: Iterable[Node] | None = None) -> DiGraph:
    """Return the ``nx.DiGraph`` that an adjacency matrix encodes.

    To ask about the graph without NetworkX, `Matrix` is much faster.

    Parameters
    ----------
    A : NumPy array, SciPy sparse matrix, DataFrame, Arrow table or Matrix
        A square matrix of real numbers. gCastle's Tensor counts as a DataFrame.
    coding : str
        Which way the matrix points. For a → b, ``"row-to-column"`` and ``"gadjid"`` set
        ``A[a, b]``, and ``"column-to-row"`` and ``"pcalg"`` set ``A[b, a]``. Those two
        cells are −1 and 1 in ``"causal-learn"``, and 2 and 3 in ``"tetrad"``. There is
        no default, because a transposed guess would be silently wrong.
    nodes : list, optional
        The label of each row. By default the labels of A, else 0, 1, and so on. If it
        lists the labels of A, be those 0, 1, and so on, it gives their order.

    Returns
    -------
    networkx.DiGraph
        The graph, with two opposite arcs for each undirected edge.

    Raises
    ------
    InvalidGraphError
        If A is not square, its rows and columns have different labels, or an entry is
        a loop, a bidirected edge or no valid mark.

    Warns
    -----
    InputWarning
        If a pair has unequal weights in its two directions. It is an undirected edge.

    Examples
    --------
    >>> list(nx_mec.from_matrix([[0, 0], [1, 0]], "pcalg", ["a", "b"]).edges)
    [('a', 'b')]
    """
    return graph_of(read_matrix(A, coding, nodes))


def graph_of(raw: RawGraph, mark: str | None = None) -> DiGraph:
    """The ``nx.DiGraph`` for what a matrix or a file holds."""
    source = LabelledGraph(raw)
    if raw.bidirected:
        a, b = source.labels(raw.bidirected[0])
        raise NotExtendableError(
            f"The entries between {a!r} and {b!r} are a bidirected edge, which a "
            "NetworkX graph cannot hold. Pass Matrix(A, coding) to repair.",
            (a, b),
        )
    return write_like(source, source.graph, mark or source.mark)


@dispatchable()
def to_matrix(
    G: Graph,
    coding: Coding,
    *,
    kind: MatrixKind = "numpy",
    nodes: Iterable[Node] | None = None,
    dtype: DTypeLike | None = None,
    backend: str | None = None,
) -> Any:
    """Return the adjacency matrix of G, to pass it to another tool.

    Parameters
    ----------
    G : NetworkX or other graph, Matrix, MEC, Extensions or Ensemble
        Any partially directed graph, or many of them.
    coding : str
        Which way the matrix points. For a → b, ``"row-to-column"`` and ``"gadjid"`` set
        ``A[a, b]``, and ``"column-to-row"`` and ``"pcalg"`` set ``A[b, a]``. Those two
        cells are −1 and 1 in ``"causal-learn"``, and 2 and 3 in ``"tetrad"``. There is
        no default, because a transposed guess would be silently wrong.
    kind : {"numpy", "scipy", "pandas"}
        An array, a sparse array, or a DataFrame with the labels.
    nodes : list, optional
        The node of each row and column. By default the graph's order, with a warning
        if the labels are integers out of order and the result cannot show them.
    dtype : NumPy type, optional
        Such as ``"int8"`` or `bool`, which take an eighth of the memory. By default
        ``"int64"``, except that gadjid needs ``"int8"``.
    backend : str, optional
        The NetworkX backend to run on. ``"mec"`` gives the same result as the default.

    Returns
    -------
    numpy.ndarray, scipy.sparse.csr_array or pandas.DataFrame
        The n × n matrix. An `Ensemble` gives a k × n × n array of its graphs.

    Raises
    ------
    ValueError
        If `dtype` cannot hold an entry, or G is an `Ensemble` and `kind` is not
        ``"numpy"``.

    Examples
    --------
    >>> nx_mec.to_matrix(nx_mec.parse_graph("a -> b"), "causal-learn")
    array([[ 0, -1],
           [ 1,  0]])
    """
    choice(kind, "kind", get_args(MatrixKind))
    choice(coding, "coding", TABLES)
    if isinstance(G, Distribution) and G._batches is not None:
        return _stack_of(G._batches, coding, kind, nodes, dtype)
    source = read_as_drawn(G) if holds_bidirected(coding) else read(G)
    order = _order(source, nodes, kind)
    rows, columns, values = encode(source.graph, coding, source.bidirected)
    if dtype is not None:
        values = _converted(values, dtype, coding)
    # gadjid takes only indices of 32 bits.
    position = np.argsort(order).astype(np.int32)
    cells = position[rows], position[columns]
    shape = (source.graph.n, source.graph.n)
    if kind == "scipy":
        return require("scipy.sparse", "all").csr_array((values, cells), shape)
    A = np.zeros(shape, dtype=values.dtype)
    A[cells] = values
    if kind == "numpy":
        return A
    pandas = require("pandas", "tables")
    index = pandas.Index(source.labels(order), tupleize_cols=False)
    return pandas.DataFrame(A, index=index, columns=index, copy=False)


def _order(source: LabelledGraph, nodes: Iterable[Node] | None, kind: str) -> list[int]:
    if nodes is not None:
        return source.order_of(nodes)
    labels = source.nodes
    is_numbered = all(isinstance(node, numbers.Integral) for node in labels)
    if kind != "pandas" and is_numbered and labels != sorted(labels):
        warn(
            "The matrix goes by the graph's node order, so its rows and columns are "
            f"{name_list(labels)}. Choose the order with nodes=."
        )
    return list(range(len(labels)))


def _stack_of(
    many: Batches,
    coding: str,
    kind: str,
    nodes: Iterable[Node] | None,
    dtype: DTypeLike | None,
) -> Any:
    if kind != "numpy":
        raise ValueError(
            f"An Ensemble gives a k × n × n array, which kind={kind!r} cannot hold. "
            "Leave kind out, or pass one graph, such as E[0]."
        )
    position = np.argsort(_order(many.source, nodes, kind))
    n = max(len(position), 1)
    A = None
    for i, batch in enumerate(many.batches):
        first = i * many.step
        rows, columns, values = encode(batch, coding)
        values = values if dtype is None else _converted(values, dtype, coding)
        if A is None:
            A = np.zeros((len(many), len(position), len(position)), values.dtype)
        A[first + rows // n, position[rows % n], position[columns % n]] = values
    return A


def _converted(values: Any, dtype: DTypeLike, coding: str) -> Any:
    converted = values.astype(dtype)
    lost = values if converted.dtype.kind not in "biuf" else values[converted != values]
    if len(lost):
        raise ValueError(
            f"The coding {coding!r} needs the entry {lost[0]}, which {converted.dtype} "
            "cannot hold. Pass dtype='int8'."
        )
    return converted
