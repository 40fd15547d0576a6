"""Small blocks of the correlation matrix, from data or from a covariance.

The whole matrix is never made: on a large graph it would dwarf the data.
"""

from __future__ import annotations

import math
from typing import Any, NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from .._data._frames import DataError, Floats, Indices, rounding_of
from .._data._tables import Table
from ..adapters._records import Node

# Variables whose correlation matrix has an eigenvalue below this are dependent.
SINGULAR = 1e-12
# How many units in the last place a covariance may be off.
_ROUNDINGS = 16
_CELLS_AT_ONCE = 1 << 21
OFFER_DROP = " To leave out the rows that lack a value, pass missing='drop'."


class Blocks(NamedTuple):
    """The correlations and standard deviations of some lists of variables.

    All but the last of a list count as dependent below the eigenvalue `singular`.
    """

    correlation: Floats
    spread: Floats
    singular: Floats


class Covariance(Protocol):
    nodes: list[Node]
    rows: int | None

    def load(self, vertices: list[int]) -> None:
        """Check the columns that will be used."""

    def blocks(self, variables: Indices) -> Blocks:
        """One block for each row of vertices."""


class OfData:
    def __init__(self, table: Table) -> None:
        rows = table.shape[0]
        self.nodes = table.nodes
        self.rows: int | None = rows
        self._table = table
        # Each loaded column, centred and of length 1, at the row that `_at` gives.
        self._scaled = np.empty((0, rows))
        self._at = np.full(len(self.nodes), -1)
        self._loaded = 0
        self._spread = np.zeros(len(self.nodes))
        self._noise = np.zeros(len(self.nodes))

    def load(self, vertices: list[int]) -> None:
        new = [v for v in vertices if self._at[v] < 0]
        self._table.require(new)
        rows = self._table.shape[0]
        if self._loaded + len(new) > len(self._scaled):
            room = min(2 * self._loaded + len(new), len(self.nodes))
            old, self._scaled = self._scaled, np.empty((room, rows))
            self._scaled[: self._loaded] = old[: self._loaded]
        step = max(_CELLS_AT_ONCE // rows, 64)
        for begin in range(0, len(new), step):
            self._standardize(new[begin : begin + step])

    def _standardize(self, new: list[int]) -> None:
        values, rounding = self._table.columns(new)
        gaps = ~np.isfinite(values).all(axis=1)
        advice = OFFER_DROP if np.isnan(values[gaps]).any() else ""
        self._table.refuse_gaps(np.array(new)[gaps], advice)
        largest = np.abs(values).max(axis=1)
        # Subtracting the first value first makes a constant column exactly zero.
        values -= values[:, :1].copy()
        values -= values.mean(axis=1, keepdims=True)
        length = np.linalg.norm(values, axis=1)
        self._table.refuse_constants(np.array(new)[length == 0])
        self._spread[new] = length / math.sqrt(values.shape[1] - 1)
        self._noise[new] = (rounding * largest / self._spread[new]) ** 2
        self._at[new] = range(self._loaded, self._loaded + len(new))
        self._scaled[self._loaded : self._loaded + len(new)] = values / length[:, None]
        self._loaded += len(new)

    def blocks(self, variables: Indices) -> Blocks:
        count, size = variables.shape
        distinct, at = np.unique(variables, return_inverse=True)
        self.load(distinct.tolist())
        # One large product is several times faster for each cell than many small ones.
        if len(distinct) ** 2 <= 8 * count * size**2:
            scaled = self._scaled[self._at[distinct]]
            at = at.reshape(count, size)
            correlation = (scaled @ scaled.T)[at[:, :, None], at[:, None, :]]
        else:
            correlation = np.empty((count, size, size))
            step = max(1, (_CELLS_AT_ONCE >> 4) // (size * self._table.shape[0]))
            for begin in range(0, count, step):
                scaled = self._scaled[self._at[variables[begin : begin + step]]]
                correlation[begin : begin + step] = scaled @ scaled.transpose(0, 2, 1)
        noise = self._noise[variables[:, :-1]].sum(axis=1)
        return Blocks(correlation, self._spread[variables], np.maximum(noise, SINGULAR))


class Given:
    def __init__(self, table: Table, rows: int | None) -> None:
        self.nodes = table.nodes
        self.rows = rows
        self.table = table
        self._row_of = table.row_positions()
        self._columns: dict[int, NDArray[Any]] = {}
        self._whole = table.frame.float_array()
        self._rounding = 0.0
        if self._whole is not None:
            self._rounding = _ROUNDINGS * rounding_of(self._whole)

    def load(self, vertices: list[int]) -> None:
        self.table.require(vertices)
        self.blocks(np.array(vertices, dtype=np.intp).reshape(-1, 1))

    def _column(self, v: int) -> NDArray[Any]:
        if v not in self._columns:
            self._columns[v] = values = self.table.column(v)
            self._rounding = max(self._rounding, _ROUNDINGS * rounding_of(values))
        return self._columns[v]

    def _cells(self, variables: Indices) -> Floats:
        """The covariances within each row of vertices."""
        count, size = variables.shape
        distinct, at = np.unique(variables, return_inverse=True)
        at = at.reshape(count, size)
        rows = self._row_of.of(distinct)[at]
        if self._whole is not None:
            columns = self.table.column_positions.of(distinct)[at]
            return self._whole[rows[:, None, :], columns[:, :, None]].astype(float)
        values = np.empty((count * size, size))
        ends = np.bincount(at.ravel()).cumsum()
        uses = np.split(np.argsort(at, axis=None), ends)[:-1]
        for v, used in zip(distinct.tolist(), uses, strict=True):
            values[used] = self.table.floats(self._column(v)[rows[used // size]], v)
        return values.reshape(count, size, size)

    def blocks(self, variables: Indices) -> Blocks:
        count, size = variables.shape
        values = self._cells(variables)
        self.table.refuse_gaps(variables[~np.isfinite(values).all(axis=1)])
        variances = np.diagonal(values, axis1=1, axis2=2)
        spread = np.sqrt(np.abs(variances))
        bound = spread[:, :, None] * spread[:, None, :]
        slack = max(1e-6, self._rounding) * bound
        faults = np.abs(values - values.transpose(0, 2, 1)) > slack
        faults |= np.abs(values) > bound + slack
        faults[:, range(size), range(size)] |= variances < 0
        if faults.any():
            block, *pair = np.argwhere(faults)[0]
            a, b = (self.nodes[v] for v in variables[block, pair])
            raise DataError(
                f"The covariance of {a!r} and {b!r} is impossible: the matrix must be "
                "symmetric and positive semidefinite.",
                [a, b],
            )
        self.table.refuse_constants(variables[spread == 0])
        correlation = values / (spread[:, :, None] * spread[:, None, :])
        singular = max((size - 1) * self._rounding, SINGULAR)
        return Blocks(correlation, spread, np.full(count, singular))
