"""Graphs to and from adjacency matrices."""

from __future__ import annotations

from collections.abc import Iterable
from importlib import import_module
from typing import Any

import numpy as np

from .._support._dispatch import dispatchable
from ..adapters._codings import decode, encode
from ..adapters._labelled import LabelledGraph, read
from ..adapters._records import Graph, Node
from ..core._base._errors import InvalidGraphError


def from_matrix(A: Any, coding: str, nodes: Iterable[Node] | None = None) -> Graph:
    """Return the ``nx.DiGraph`` that an adjacency matrix encodes.

    Parameters
    ----------
    A : NumPy array, SciPy sparse matrix or pandas.DataFrame
    coding : {"row-to-column", "pcalg", "causal-learn", "gadjid"}
        There is no default, because a transposed guess would be silently wrong.
    nodes : list, optional
        The label of each row. By default a DataFrame's labels, else 0, 1, and so on.
        For a labelled DataFrame, it gives the order of those labels.

    Raises
    ------
    InvalidGraphError
        If A is not square, or an entry is a loop, a bidirected edge or no valid mark.

    Examples
    --------
    >>> list(nx_mec.from_matrix([[0, 0], [1, 0]], "pcalg", ["a", "b"]).edges)
    [('a', 'b')]
    """
    raw = decode(A, coding, nodes)
    source = LabelledGraph(raw)
    if raw.bidirected:
        a, b = source.labels(raw.bidirected[0])
        raise InvalidGraphError(
            f"The entries between {a!r} and {b!r} are, in the coding {coding!r}, a "
            "bidirected edge, which the result cannot hold. If the matrix is from "
            "causal-learn's PC, pass its result itself to repair.",
            (a, b),
        )
    return source.write(source.graph, None)


@dispatchable()
def to_matrix(G: Graph, coding: str, *, kind: str = "numpy") -> Any:
    """Return the adjacency matrix of G, in node order.

    Parameters
    ----------
    G : graph, MEC or Extensions
    coding : {"row-to-column", "pcalg", "causal-learn", "gadjid"}
    kind : {"numpy", "scipy", "pandas"}
        An array, a sparse array, or a DataFrame with the labels.

    Examples
    --------
    >>> nx_mec.to_matrix(nx_mec.parse_graph("a -> b"), "causal-learn")
    array([[ 0, -1],
           [ 1,  0]])
    """
    if kind not in ("numpy", "scipy", "pandas"):
        raise ValueError(
            f"Unknown kind {kind!r}; choose from 'numpy', 'scipy', 'pandas'."
        )
    source = read(G)
    rows, columns, values = encode(source.graph, coding)
    shape = (source.graph.n, source.graph.n)
    if kind == "scipy":
        return import_module("scipy.sparse").csr_array((values, (rows, columns)), shape)
    A = np.zeros(shape, dtype=values.dtype)
    A[rows, columns] = values
    if kind == "numpy":
        return A
    pandas = import_module("pandas")
    labels = pandas.Index(source.nodes, tupleize_cols=False)
    return pandas.DataFrame(A, index=labels, columns=labels)
