"""The linear algebra: many regressions from a covariance, or one from its rows.

Only small blocks of the covariance are made: on a large graph, the whole matrix would
dwarf the data.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Sequence
from itertools import chain
from typing import Any, NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from .._data._frames import DataError, Floats, Indices, rounding_of, units_for
from .._data._tables import OFFER_DROP, Table
from .._support._messages import counted
from ..adapters._records import Node
from ..core._base._errors import name_list
from ._methods import Adjustments, Variables

# Variables whose correlation matrix has an eigenvalue below this are dependent.
SINGULAR = 1e-12
# With all eigenvalues above this, they are clearly independent.
_REGULAR = 1e-7
# How many units in the last place a covariance may be off.
_ROUNDINGS = 16
# How far rounding can push the explained share of a variance above 1.
_EXCESS_EXPLAINED = 1e-3
# These bound the temporary arrays: of data, and of blocks.
_CELLS_AT_ONCE = 1 << 21
_CELLS_PER_BATCH = 1 << 20
_SIZES_PER_BATCH = 3


class Blocks(NamedTuple):
    """The correlations and standard deviations of some lists of variables.

    The predictors, which are all but the last of a list, count as linearly dependent
    if their correlations have an eigenvalue below `singular`.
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


class SampleCovariance:
    """Computed from rows of data, as columns are asked for."""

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
        units = units_for(largest)
        values /= units[:, None]
        # Subtracting the first value first makes a constant column exactly zero.
        values -= values[:, :1].copy()
        values -= values.mean(axis=1, keepdims=True)
        length = np.linalg.norm(values, axis=1)
        self._table.refuse_constants(np.array(new)[length == 0])
        self._spread[new] = length / math.sqrt(values.shape[1] - 1) * units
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


class CovarianceMatrix:
    """Read from the caller's ``cov``, and checked as far as it is used."""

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


def regress(covariance: Covariance, regressions: Sequence[Variables]) -> Floats:
    """Two rows: the coefficient of each cause, and its standard error or NaN."""
    by_size = defaultdict(list)
    for i, variables in enumerate(regressions):
        by_size[len(variables)].append(i)
    results = np.empty((2, len(regressions)))
    for size, alike in by_size.items():
        step = max(1, _CELLS_PER_BATCH // size**2)
        for begin in range(0, len(alike), step):
            batch = alike[begin : begin + step]
            vertices = chain.from_iterable([regressions[i] for i in batch])
            stacked = np.fromiter(vertices, np.intp).reshape(-1, size)
            results[:, batch] = _solve(covariance, stacked)
    return results


def _solve(covariance: Covariance, variables: Indices) -> Floats:
    """Regress the last variable of each row on the others."""
    correlation, spread, singular = covariance.blocks(variables)
    predictors = correlation[:, :-1, :-1]
    with_effect = correlation[:, :-1, -1]
    shifted = predictors - singular[:, None, None] * np.eye(predictors.shape[1])
    try:
        # The quickest test that all eigenvalues are above `singular`.
        np.linalg.cholesky(shifted)
    except np.linalg.LinAlgError:
        worst = np.linalg.eigvalsh(shifted)[:, 0].argmin()
        nodes = [covariance.nodes[v] for v in variables[worst, :-1]]
        raise DataError(
            f"The covariance of {name_list(nodes)} is singular, so the effect cannot "
            "be estimated: a column is constant or a combination of the others, or "
            "there are too few rows.",
            nodes,
        ) from None
    # A unit vector as second right-hand side gives the cause's diagonal entry of the
    # inverse, which its standard error needs.
    sides = np.zeros((*with_effect.shape, 2))
    sides[:, :, 0], sides[:, 0, 1] = with_effect, 1
    solved = np.linalg.solve(predictors, sides)
    explained = (solved[:, :, 0] * with_effect).sum(axis=1)
    if explained.max() > 1 + _EXCESS_EXPLAINED:
        nodes = [covariance.nodes[v] for v in variables[explained.argmax()]]
        raise DataError(
            f"The covariance of {name_list(nodes)} is impossible: it is not positive "
            "semidefinite.",
            nodes,
        )
    freedom = (covariance.rows or 0) - variables.shape[1]
    unexplained = np.maximum(correlation[:, -1, -1] - explained, 0)
    variance = unexplained * solved[:, 0, 1] / (freedom if freedom > 0 else np.nan)
    results: Floats = np.array([solved[:, 0, 0], np.sqrt(variance)])
    return results * (spread[:, -1] / spread[:, 0])


class RegularCovariance:
    """All correlations of the columns so far, while those are clearly independent.

    Then so are the columns of each regression, which needs no check of its own.
    """

    def __init__(self, covariance: Covariance) -> None:
        self._covariance = covariance
        self._vertices: list[int] = []
        self._position = np.full(len(covariance.nodes), -1)
        self._is_regular = True

    def admits(self, vertices: Indices) -> bool:
        if self._is_regular and (new := vertices[self._position[vertices] < 0]).size:
            try:
                self._load(self._vertices + new.tolist())
            except (DataError, np.linalg.LinAlgError):
                # The fault may lie between columns that no regression has together.
                self._is_regular = False
        return self._is_regular

    def _load(self, vertices: list[int]) -> None:
        count = len(vertices)
        # The last variable of a block is no predictor, so one is repeated there.
        found = self._covariance.blocks(np.array([[*vertices, vertices[0]]]))
        correlation = found.correlation[0, :-1, :-1]
        least = max(found.singular[0], _REGULAR)
        np.linalg.cholesky(correlation - least * np.eye(count))
        self._vertices, self._spread = vertices, found.spread[0]
        self._position[vertices] = np.arange(count)
        # After the columns come independent dummies, to pad any list of them.
        self._correlation = np.eye(2 * count + _SIZES_PER_BATCH)
        self._correlation[:count, :count] = correlation

    def regress(self, regressions: Adjustments) -> Floats:
        """Two rows: the coefficient of each cause, and its standard error or NaN.

        `admits` must have accepted all vertices of the regressions.
        """
        sizes = np.count_nonzero(regressions.adjusted, axis=1) + 2
        widths = sizes + -sizes % _SIZES_PER_BATCH
        variables = self._padded(regressions, sizes, widths.max())
        # With the cause and the effect last, a Cholesky factor ends in all we need.
        corners = np.empty((len(sizes), 2, 2))
        for width in np.flatnonzero(np.bincount(widths)).tolist():
            alike = np.flatnonzero(widths == width)
            step = max(1, (_CELLS_PER_BATCH >> 4) // width**2)
            for begin in range(0, len(alike), step):
                batch = alike[begin : begin + step]
                some = variables[batch, -width:]
                cells = (some * len(self._correlation))[:, :, None] + some[:, None, :]
                factors = np.linalg.cholesky(self._correlation.take(cells))
                corners[batch] = factors[:, -2:, -2:]
        results: Floats = corners[:, 1].T / corners[:, 0, 0]
        freedom = (self._covariance.rows or 0) - sizes
        results[1] /= np.sqrt(np.where(freedom > 0, freedom, np.nan))
        results *= self._spread[variables[:, -1]] / self._spread[variables[:, -2]]
        return results

    def _padded(self, regressions: Adjustments, sizes: Indices, width: int) -> Indices:
        """A row of positions per regression: dummies, adjusted, cause and effect."""
        causes, adjusted, effects = regressions
        variables = np.tile(len(self._vertices) + np.arange(width), (len(sizes), 1))
        at, vertices = np.divmod(np.flatnonzero(adjusted), adjusted.shape[1])
        from_end = np.arange(len(at)) - np.cumsum(sizes - 2)[at]
        variables[at, from_end - 2] = self._position[vertices]
        variables[:, -2] = self._position[causes]
        variables[:, -1] = self._position[effects]
        return variables


def regress_on_rows(
    table: Table, variables: Variables, effect_must_vary: bool
) -> tuple[float, float]:
    """The coefficient of the cause and its standard error, on rows without gaps."""
    x, y, unit, freedom = adjusted_pair(table, variables, effect_must_vary)
    spread = float(x @ x)
    slope = float(x @ y) / spread
    variance = np.square(y - slope * x).sum() / freedom if freedom > 0 else math.nan
    return slope * unit, math.sqrt(variance / spread) * unit


def adjusted_pair(
    table: Table, variables: Variables, effect_must_vary: bool
) -> tuple[Floats, Floats, float, int]:
    """The cause and the effect, cleared of what the other variables explain.

    The slope between them is that of the whole regression (Frisch, Waugh and Lovell),
    so the others may be collinear, as nested categories are. It also returns the unit
    of that slope, and the degrees of freedom that the regression leaves.
    """
    cause, *adjusted, effect = variables
    rows = table.shape[0]
    if rows < 2:
        raise _too_little(table, variables)
    labels = [v for v in adjusted if table.has_many_levels(v)]
    amounts = [cause, effect, *(v for v in adjusted if v not in labels)]
    values, rounding = table.columns(amounts)
    table.refuse_gaps(np.array(amounts)[~np.isfinite(values).all(axis=1)])
    units = units_for(np.abs(values).max(axis=1))
    values /= units[:, None]
    noise = (rounding[0] * np.abs(values[0]).max()) ** 2 * rows
    values -= values[:, :1].copy()
    if table.rows is None:
        table.refuse_constants(np.array(amounts[:2])[~values[:2].any(axis=1)])
    if not values[0].any():
        raise _too_little(table, variables, cause)
    if effect_must_vary and not values[1].any():
        raise _too_little(table, variables, effect)

    # The category with the most levels needs no indicators: its means are taken off.
    groups = [
        np.unique(table.categories(v).codes, return_inverse=True)[1] for v in labels
    ]
    if not groups:
        groups = [np.zeros(rows, np.intp)]
    widest, *others = sorted(groups, key=np.max, reverse=True)
    indicators = (codes == np.arange(1, codes.max() + 1)[:, None] for codes in others)
    columns = np.vstack([values, *indicators])
    lengths = np.linalg.norm(columns - columns.mean(axis=1, keepdims=True), axis=1)
    columns = _less_group_means(columns, widest)
    pair = columns[:2].T
    predictors = (columns[2:] / np.where(lengths, lengths, 1)[2:, None]).T
    basis, strengths, _ = np.linalg.svd(predictors, full_matrices=False)
    basis = basis[:, strengths > math.sqrt(SINGULAR)]
    x, y = (pair - basis @ (basis.T @ pair)).T

    if x @ x <= max(SINGULAR * lengths[0] ** 2, 4 * len(amounts) * noise):
        raise _too_little(table, variables)
    freedom = rows - (widest.max() + 1) - basis.shape[1] - 1
    return x, y, float(units[1] / units[0]), freedom


def _less_group_means(columns: Floats, groups: Indices) -> Floats:
    sizes = np.bincount(groups)
    return np.array([x - (np.bincount(groups, x) / sizes)[groups] for x in columns])


def _too_little(
    table: Table, variables: Variables, constant: int | None = None
) -> DataError:
    cause, *adjusted, effect = (table.nodes[v] for v in variables)
    witness = [cause, *adjusted] if constant is None else [table.nodes[constant]]
    reason = f"{witness[0]!r} does not vary"
    if table.shape[0] < 2:
        reason = "the others lack a value, or come from experiments that do not count"
    elif witness[1:]:
        adjustment = f"once {name_list(adjusted)} is adjusted for"
        reason = f"the regression is singular, since {adjustment}, {reason}"
    return DataError(
        f"The effect of {cause!r} on {effect!r} cannot be estimated from the "
        f"{counted(table.shape[0], 'row')} that can be used: {reason}.",
        witness,
    )
