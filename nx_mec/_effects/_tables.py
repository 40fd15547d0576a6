"""The caller's table of data or covariances, and which of its columns is which node."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._support._warnings import warn
from ..adapters._records import Node
from ..core._base._errors import MECError, listed

Floats = NDArray[np.float64]


class DataError(MECError, ValueError):
    """The data or covariance cannot give the effect.

    Attributes
    ----------
    witness : tuple
        The nodes whose columns are missing, not finite, or linearly dependent.
    """

    __module__ = "nx_mec"


class Table:
    """An array, or a frame of pandas, polars or gCastle, read by vertex.

    Attributes
    ----------
    shape
        Its rows and columns.
    """

    def __init__(
        self, table: Any, nodes: list[Node], columns: Iterable[Node] | None, name: str
    ) -> None:
        self.nodes = nodes
        self._name = name
        names = getattr(table, "columns", None)
        if isinstance(table, np.ndarray) or names is None:
            table = table if np.ma.isMaskedArray(table) else np.asarray(table)
            # gCastle's Tensor numbers its columns unless it is told their names.
            if names is not None and list(names) == list(range(len(names))):
                names = None
        self._table = table
        self.shape: tuple[int, ...] = table.shape
        if isinstance(columns, set | frozenset | str):
            raise TypeError(
                "columns must be a list of nodes, in the order of the table."
            )
        if columns is not None:
            columns = list(columns)
            _refuse_clash([] if names is None else list(names), columns, name)
        self._is_named = columns is None and names is not None
        if columns is not None or names is None:
            names = nodes if columns is None else columns
            if len(self.shape) != 2 or self.shape[1] != len(names):
                raise DataError(
                    f"The {name} needs one column for each of the {len(names)} nodes, "
                    f"but has shape {self.shape}."
                )
            if columns is None:
                _warn_of_order(nodes)
        self._columns = _Positions(names, nodes, f"The {name} has no column")

    def positions(self, vertices: Iterable[int]) -> list[int]:
        return [self._columns[v] for v in vertices]

    def whole(self) -> Any:
        is_frame = hasattr(self._table, "to_numpy")
        return self._table.to_numpy() if is_frame else self._table

    def coarsest_precision(self) -> float:
        return float(_precision(self._table).max(initial=0))

    def row_positions(self) -> _Positions:
        """Which row of a covariance is which node."""
        if self._is_named and hasattr(self._table, "iloc"):
            return _Positions(
                self._table.index, self.nodes, "The covariance has no row"
            )
        if self.shape[0] != self.shape[1]:
            raise DataError(
                f"The covariance must be square, but has shape {self.shape}."
            )
        return self._columns

    def columns(self, vertices: list[int]) -> tuple[Floats, Floats]:
        """The values of some columns, and the relative rounding error of each."""
        table, at = self._table, self.positions(vertices)
        part = table.iloc[:, at] if hasattr(table, "iloc") else table[:, at]
        return self.floats(part, vertices), _precision(part)

    def floats(self, part: Any, vertices: Iterable[int]) -> Floats:
        try:
            if hasattr(part, "iloc"):
                part = part.to_numpy(dtype=float, na_value=np.nan)
            elif hasattr(part, "to_numpy"):
                part = part.to_numpy()
            if np.iscomplexobj(part):
                raise TypeError("they are complex")
            return np.asarray(np.ma.filled(np.ma.asarray(part, dtype=float), np.nan))
        except (TypeError, ValueError) as error:
            labels = [self.nodes[v] for v in vertices]
            message = (
                f"The {self._name} of {listed(labels)} must be real numbers: {error}."
            )
            raise DataError(message, labels) from None

    def refuse_gaps(self, vertices: Any) -> None:
        """Raise an error if there are any `vertices` whose values are not finite."""
        if bad := [self.nodes[v] for v in dict.fromkeys(vertices.tolist())]:
            raise DataError(
                f"The {self._name} has NaN or infinity for {listed(bad)}.", bad
            )


def _precision(table: Any) -> Floats:
    """The relative rounding error of each column, by the name of its type."""
    kinds = (
        table.dtypes if hasattr(table, "dtypes") else [table.dtype] * table.shape[-1]
    )
    bits = {"float16": 10, "float32": 23}
    names = {kind: str(kind).lower() for kind in set(kinds)}
    return np.array([2.0 ** -bits.get(names[kind], 52) for kind in kinds])


class _Positions:
    """Where a list of names has each vertex. It must have every node."""

    def __init__(self, names: Iterable[Node], nodes: list[Node], what: str) -> None:
        self._nodes = nodes
        self._at: dict[Node, int] = {}
        for i, name in enumerate(names):
            self._at[name] = -1 if name in self._at else i
        if missing := [node for node in nodes if node not in self._at]:
            raise DataError(
                f"{what} for {listed(missing)}. If its columns have other names, pass "
                "the node of each as columns=.",
                missing,
            )

    def __getitem__(self, v: int) -> int:
        node = self._nodes[v]
        if self._at[node] < 0:
            raise DataError(f"More than one column is named {node!r}.", [node])
        return self._at[node]


def _refuse_clash(own: list[Node], columns: list[Node], name: str) -> None:
    """``columns`` renames by position, where pandas would select by name."""
    if own != columns and set(own) == set(columns) and own != list(range(len(own))):
        raise DataError(
            f"The {name} has the columns {listed(own)}, and columns= would rename them "
            f"to {listed(columns)}. To go by their own names, leave it out."
        )


def _warn_of_order(nodes: list[Node]) -> None:
    """Only labels that number the nodes in their order leave no doubt."""
    n = len(nodes)
    numberings = [range(n), range(1, n + 1), (f"X{i + 1}" for i in range(n))]
    if all(nodes != list(numbering) for numbering in numberings):
        warn(
            f"An array goes by the graph's node order, which is {listed(nodes)}. Name "
            "the node of each column with columns=, or pass a DataFrame."
        )
