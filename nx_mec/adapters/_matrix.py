"""A graph that stays a matrix."""

from __future__ import annotations

import inspect
from typing import Any, Self

import numpy as np
from numpy.typing import DTypeLike, NDArray

from .._support._messages import counted
from .._support._pickles import state_of, stored
from ..core._base._public_module import PublicModule
from ._codings import Coding, encode, matrix_of
from ._labelled import LabelledGraph
from ._matrix_reader import KeptMatrix
from ._records import Node


class Matrix(KeptMatrix):
    """An adjacency matrix that every function takes as a graph.

    This is the fastest way in for a matrix. It is checked and read at once, in memory
    that grows with its edges, and later changes to `A` are not seen. A graph that a
    function returns for it is a `Matrix` in the same coding. ``np.asarray`` gives the
    cells, and `to_matrix` a sparse or labelled form.

    Parameters
    ----------
    A : NumPy array, SciPy sparse array, DataFrame, Arrow table or Matrix
        A square matrix of real numbers. gCastle's Tensor counts as a DataFrame.
    coding : str
        Which way the matrix points. For a → b, ``"row-to-column"`` and ``"gadjid"`` set
        ``A[a, b]``, and ``"column-to-row"`` and ``"pcalg"`` set ``A[b, a]``. Those two
        cells are −1 and 1 in ``"causal-learn"``, and 2 and 3 in ``"tetrad"``. There is
        no default, because a transposed guess would be silently wrong.
    nodes : list, optional
        The label of each row. By default the labels of A, else 0, 1, and so on. If it
        lists the labels of A, be those 0, 1, and so on, it gives their order.

    Raises
    ------
    InvalidGraphError
        If A is not square, its rows and columns have different labels, or an entry is
        a loop or means nothing in the coding. A bidirected edge is kept for `repair`.

    Warns
    -----
    InputWarning
        If a pair has unequal weights in its two directions. It is an undirected edge.

    Examples
    --------
    >>> M = nx_mec.Matrix([[0, 1, 0], [1, 0, 1], [0, 1, 0]], "row-to-column")
    >>> nx_mec.mec_size(M)
    3
    >>> np.asarray(nx_mec.intervene(M, 0, parents=[]))
    array([[0, 1, 0],
           [0, 0, 1],
           [0, 0, 0]])
    """

    __module__ = PublicModule(__name__)
    __slots__ = ()
    # A compiled constructor does not show its parameters to help() and to editors.
    __signature__ = inspect.signature(lambda A, coding, nodes=None: None)

    @classmethod
    def _of(cls, source: LabelledGraph) -> Self:
        matrix = cls.__new__(cls)
        matrix._source, matrix._cells = source, []
        return matrix

    def _gives(self) -> Self:
        """Tells a type checker what the graphs that come back are."""
        return self

    @property
    def nodes(self) -> tuple[Node, ...]:
        """The label of each row and column."""
        return tuple(self._source.nodes)

    @property
    def coding(self) -> Coding:
        """Which way the matrix points."""
        coding: Coding = self._source.library[1]
        return coding

    def __array__(
        self, dtype: DTypeLike | None = None, copy: bool | None = None
    ) -> NDArray[Any]:
        if copy is False:
            raise ValueError(
                "A Matrix keeps only its edges, so it cannot give an array of its "
                "cells without a copy."
            )
        source = self._source
        _, coding, own = source.library
        own = np.dtype(own)
        if dtype is None and not (self._cells or source.bidirected):
            plain = matrix_of(source.graph, coding, own)
            if plain is not None:
                return plain
        rows, columns, values = self._cells or encode(
            source.graph, coding, source.bidirected
        )
        # A type may have held the graph that was passed in, and not hold this one.
        if not np.array_equal(values.astype(own), values):
            own = values.dtype
        A = np.zeros((source.graph.n, source.graph.n), own if dtype is None else dtype)
        A[rows, columns] = values
        return A

    def __repr__(self) -> str:
        graph = self._source.graph
        edges = counted(graph.parents.size + graph.undirected.size // 2, "edge")
        nodes = counted(graph.n, "node")
        return f"<Matrix of {nodes} and {edges}, coding {self.coding!r}>"

    def __getstate__(self) -> dict[str, Any]:
        return stored(graph=self._source.to_plain(), cells=self._cells)

    def __setstate__(self, state: dict[str, Any]) -> None:
        state = state_of(state)
        source = LabelledGraph.from_plain(state["graph"])
        if source.targets is not None:
            # No one can edit a Matrix, so its targets are ours and need no check.
            source = source.with_graph(source.graph, source.targets)
        self._source = source
        self._cells = state["cells"]
