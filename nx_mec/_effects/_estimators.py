"""From the data arguments to numbers: the estimate of each regression."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from functools import cache
from typing import Any, TypeAlias, get_args

import numpy as np

from .._classes._mixture import Mixture
from .._data._frames import DataError, Floats, Indices
from .._data._row_targets import RowTargets, read_row_targets
from .._data._tables import OFFER_DROP, Missing, Table
from ..adapters._labelled import LabelledGraph
from ..adapters._records import Node
from ..core._base._errors import callers_code
from ..core._base._validation import choice, is_number, positive
from ._least_squares import (
    CovarianceMatrix,
    RegularCovariance,
    SampleCovariance,
    regress,
    regress_on_rows,
)
from ._methods import NO_EFFECT, Adjustments, Regression

EstimatorFunction: TypeAlias = Callable[
    [Any, Any, Any, frozenset[Any]], float | tuple[float, float]
]


class Estimator:
    """What the effect functions ask of their data.

    Attributes
    ----------
    targets
        What was set in each row, if the caller said.
    has_rows
        Whether there are rows to resample.
    """

    targets: RowTargets | None = None
    has_rows = True

    def resampled(self, rows: Indices, number: int) -> Estimator:
        """An estimator on the rows that graph `number` was learnt from, if known."""
        return self

    def has_column(self, v: int) -> bool:
        raise NotImplementedError

    def without_effects(self, vertices: Iterable[int]) -> list[int]:
        """The given vertices that can be neither cause nor effect."""
        return []

    def check_ends(self, vertices: list[int]) -> None:
        """Refuse a bad cause or effect, even where no regression has it."""

    def estimate(
        self, regressions: Sequence[Regression]
    ) -> tuple[Floats, Floats | None]:
        """The effect of each regression, and its standard error if that is known."""
        position = {NO_EFFECT: 0}
        at = [position.setdefault(each, len(position)) for each in regressions]
        distinct = list(position)[1:]
        found = np.zeros((2, len(position)))
        found[:, 1:] = self._solve(distinct)
        effects, errors = found[:, at]
        return effects, errors if self._knows_errors(distinct) else None

    def estimate_together(self, regressions: Adjustments) -> Floats | None:
        """A row of effects and one of errors or NaN, if one covariance serves all.

        That is much quicker than `estimate`, which is needed otherwise.
        """
        return None

    def _solve(self, regressions: list[Regression]) -> Floats:
        """A row of effects and one of errors. No regression repeats or is empty."""
        raise NotImplementedError

    def _knows_errors(self, regressions: list[Regression]) -> bool:
        return True


def unknown_errors(regressions: Sequence[Regression]) -> Floats:
    """The standard errors if the estimator gives none.

    An effect that is 0 because the graph has no causal path has an error of 0.
    """
    return np.array([0 if each == NO_EFFECT else np.nan for each in regressions])


def estimator_of(
    mixture: Mixture,
    *,
    data: Any,
    cov: Any,
    columns: Iterable[Node] | None,
    missing: Missing,
    rows: int | None = None,
    row_targets: Any = None,
    estimator: EstimatorFunction | None = None,
) -> Estimator:
    source = mixture.source
    source.warn_of_indices()
    choice(missing, "missing", get_args(Missing))
    if (data is None) == (cov is None):
        raise ValueError("Pass exactly one of data= and cov=.")
    if data is None:
        if missing == "drop" or row_targets is not None or estimator is not None:
            raise ValueError(
                "missing=, row_targets= and estimator= need the rows themselves. Pass "
                "them as data=, in place of cov=."
            )
        table = Table(cov, source.nodes, columns, "covariance")
        return CovarianceEstimator(CovarianceMatrix(table, positive(rows, "rows")))
    if rows is not None:
        raise ValueError(
            "rows= goes with cov=. With data=, leave it out, since the table shows how "
            "many rows it has."
        )
    if estimator is not None and not callable(estimator):
        raise TypeError(
            "estimator must be a function of (data, cause, effect, adjust_for), not "
            f"{estimator!r}."
        )
    # Read on demand, since the caller's estimator may take data that is not a table.
    usable = UsableRows(
        cache(lambda: _table_of(data, source.nodes, columns)), missing == "drop"
    )
    if row_targets is not None:
        usable.read_targets(row_targets)
    if mixture.resamples is not None:
        mixture.resamples.warn_of_other_order(usable.table)
    if estimator is None:
        return DataEstimator(usable)
    return CallersEstimator(estimator, data, source, usable)


def _table_of(data: Any, nodes: list[Node], columns: Iterable[Node] | None) -> Table:
    table = Table(data, nodes, columns, "data")
    if table.shape[0] < 2:
        raise DataError(f"The data needs at least two rows, but has {table.shape[0]}.")
    if table.is_like_a_covariance():
        raise DataError(
            "The data is a symmetric matrix, and not rows of observations. Pass a "
            "covariance as cov=."
        )
    return table


class UsableRows:
    """Which rows of the data each regression may use."""

    def __init__(self, read: Callable[[], Table], drops: bool) -> None:
        self._read = read
        self.drops = drops
        self.targets: RowTargets | None = None
        # Settings whose rows count for no regression.
        self.never_used: frozenset[int] = frozenset()
        self.is_resample = False
        # For errors, which resample this is.
        self.where = ""
        self._gaps: dict[int, Any] = {}

    @property
    def table(self) -> Table:
        return self._read()

    def read_targets(self, row_targets: Any) -> None:
        table = self.table
        self.targets = read_row_targets(
            row_targets, table.frame, table.names, table.nodes
        )
        # The graph cannot tell whether a column that is no node is a mediator.
        self.never_used = self.targets.settings_beyond(table.nodes)

    def resampled(self, rows: Indices, number: int) -> UsableRows:
        if len(rows) != self.table.shape[0]:
            raise DataError(
                f"The graphs were learnt from resamples of {len(rows):,} rows, but the "
                f"data has {self.table.shape[0]:,}. Pass the data of the bootstrap. To "
                "use other data for all graphs alike, pass Ensemble(list(E)) in place "
                "of E."
            )
        table = self.table.of_rows(rows)
        other = UsableRows(lambda: table, self.drops)
        other.never_used, other.is_resample = self.never_used, True
        other.where = f" in the resample of graph {number}"
        if self.targets is not None:
            other.targets = self.targets._replace(of_row=self.targets.of_row[rows])
        return other

    def gaps(self, v: int) -> Any:
        """Which rows lack a value; None if there are none."""
        if v not in self._gaps:
            gaps = self.table.gaps(v)
            self._gaps[v] = gaps if gaps.any() else None
        return self._gaps[v]

    def of(self, regression: Regression) -> Table:
        variables, settings = regression
        is_kept = np.ones(self.table.shape[0], dtype=bool)
        left_out = self.never_used.union(settings)
        if left_out and self.targets is not None:
            is_kept &= ~np.isin(self.targets.of_row, list(left_out))
        if self.drops:
            for v in variables:
                if self.gaps(v) is not None:
                    is_kept &= ~self.gaps(v)
        return (
            self.table if is_kept.all() else self.table.of_rows(np.flatnonzero(is_kept))
        )


def _vertices_in(regressions: list[Regression]) -> set[int]:
    return set().union(*[variables for variables, _ in regressions])


class CovarianceEstimator(Estimator):
    """Least squares from ``cov``."""

    has_rows = False

    def __init__(self, covariance: CovarianceMatrix) -> None:
        self._covariance = covariance
        self._regular = RegularCovariance(covariance)

    def has_column(self, v: int) -> bool:
        return self._covariance.table.has_column(v)

    def check_ends(self, vertices: list[int]) -> None:
        self._covariance.load(vertices)

    def estimate_together(self, regressions: Adjustments) -> Floats | None:
        is_served = self._regular.admits(regressions.vertices())
        return self._regular.regress(regressions) if is_served else None

    def _solve(self, regressions: list[Regression]) -> Floats:
        self._covariance.load(sorted(_vertices_in(regressions)))
        return regress(self._covariance, [variables for variables, _ in regressions])

    def _knows_errors(self, regressions: list[Regression]) -> bool:
        return self._covariance.rows is not None


class DataEstimator(Estimator):
    """Least squares from ``data``, in batches as far as one covariance serves."""

    def __init__(self, usable: UsableRows) -> None:
        self.usable = usable
        self._table = usable.table
        self._covariance = SampleCovariance(self._table)
        self._regular = RegularCovariance(self._covariance)
        self.targets = usable.targets

    def resampled(self, rows: Indices, number: int) -> Estimator:
        return _ResampleEstimator(self.usable.resampled(rows, number), self)

    def has_column(self, v: int) -> bool:
        return self._table.has_column(v)

    def without_effects(self, vertices: Iterable[int]) -> list[int]:
        vertices = list(vertices)
        self._table.require(vertices)
        return list(filter(self._table.has_many_levels, vertices))

    def check_ends(self, vertices: list[int]) -> None:
        for v in self.without_effects(vertices):
            node, levels = self._table.nodes[v], self._table.categories(v).levels
            raise DataError(
                f"The column {node!r} has {len(levels):,} categories, so an effect of "
                "it or on it is not a single number. Compare two of them, or pass your "
                "own estimator=. If they are amounts, make the column numeric.",
                [node],
            )
        if self.targets is None:
            self._covariance.load([v for v in vertices if self._is_plain(v)])

    def estimate_together(self, regressions: Adjustments) -> Floats | None:
        used = regressions.vertices()
        self._table.require(used.tolist())
        are_plain = self.targets is None and all(map(self._is_plain, used.tolist()))
        is_served = are_plain and self._regular.admits(used)
        return self._regular.regress(regressions) if is_served else None

    def _is_plain(self, v: int) -> bool:
        """Whether the column is numbers, and all its rows count."""
        has_gaps = self.usable.drops and self.usable.gaps(v) is not None
        table = self._table
        is_amount = not table.has_categories(v) or len(table.categories(v).levels) == 2
        return is_amount and not has_gaps and not self.usable.never_used

    def _solve(self, regressions: list[Regression]) -> Floats:
        used = _vertices_in(regressions)
        self._table.require(sorted(used))
        not_plain = {v for v in used if not self._is_plain(v)}
        if not_plain or self.targets is not None:
            return self._solve_apart(regressions, not_plain, effect_must_vary=True)
        self._covariance.load(sorted(used))
        return regress(self._covariance, [variables for variables, _ in regressions])

    def _solve_apart(
        self, regressions: list[Regression], apart: set[int], effect_must_vary: bool
    ) -> Floats:
        """Solve singly those that leave out rows, or have a vertex of `apart`."""
        found = np.empty((2, len(regressions)))
        batch = {}
        for i, each in enumerate(regressions):
            variables, left_out = each
            if left_out or not apart.isdisjoint(variables):
                found[:, i] = self._on_rows(each, effect_must_vary)
            else:
                batch[i] = variables
        found[:, list(batch)] = regress(self._covariance, list(batch.values()))
        return found

    def _on_rows(
        self, regression: Regression, effect_must_vary: bool
    ) -> tuple[float, float]:
        variables, _ = regression
        table = self.usable.of(regression)
        lacking = [v for v in variables if table.gaps(v).any()]
        table.refuse_gaps(np.array(lacking), OFFER_DROP)
        return regress_on_rows(table, variables, effect_must_vary)


class _ResampleEstimator(DataEstimator):
    """Least squares on one resample of a bootstrap.

    By chance, columns can be constant or collinear here that are not in the data.
    That does no harm as long as the cause still varies, but a batch refuses it. So
    each attempt solves more of the regressions singly.
    """

    def __init__(self, usable: UsableRows, whole: DataEstimator) -> None:
        super().__init__(usable)
        self._whole = whole

    def _solve(self, regressions: list[Regression]) -> Floats:
        with suppress(DataError):
            return super()._solve(regressions)
        # If the whole data fails too, its error is the one to raise.
        self._whole.estimate(regressions)
        used = _vertices_in(regressions)
        apart = {v for v in used if not self._is_plain(v) or self._is_constant(v)}
        with suppress(DataError):
            return self._solve_apart(regressions, apart, effect_must_vary=False)
        try:
            return self._solve_apart(regressions, used, effect_must_vary=False)
        except DataError as error:
            raise DataError(
                f"There is too little data{self.usable.where}. {error} To estimate "
                "from all rows for every graph, pass Ensemble(list(E)) in place of E.",
                error.witness,
            ) from None

    def _is_constant(self, v: int) -> bool:
        values = self._table.amounts(v)[0]
        return bool((values == values[0]).all())


class CallersEstimator(Estimator):
    """The caller's function, called once for each distinct regression."""

    def __init__(
        self,
        function: EstimatorFunction,
        data: Any,
        source: LabelledGraph,
        usable: UsableRows,
    ) -> None:
        self._function = function
        self._data = data
        self._source = source
        self._usable = usable
        self.targets = usable.targets
        self._found: dict[Regression, tuple[float, float | None]] = {}

    def resampled(self, rows: Indices, number: int) -> Estimator:
        usable = self._usable.resampled(rows, number)
        return CallersEstimator(
            self._function, _as_passed(usable.table, usable), self._source, usable
        )

    def has_column(self, v: int) -> bool:
        try:
            return self._usable.table.has_column(v)
        except DataError:
            # The caller's estimator may take data that is no table to us.
            return False

    def _solve(self, regressions: list[Regression]) -> Floats:
        for each in regressions:
            if each not in self._found:
                self._found[each] = self._ask(each)
        found = [self._found[each] for each in regressions]
        return np.array(found, float).reshape(-1, 2).T

    def _knows_errors(self, regressions: list[Regression]) -> bool:
        return any(self._found[each][1] is not None for each in regressions)

    def _ask(self, regression: Regression) -> tuple[float, float | None]:
        data, usable = self._data, self._usable
        variables, left_out = regression
        if left_out or usable.never_used or usable.drops:
            table = usable.of(regression)
            data = data if table is usable.table else _as_passed(table, usable)
        cause, *adjusted, effect = self._source.labels(variables)
        with callers_code:
            answer: Any = self._function(data, cause, effect, frozenset(adjusted))
        is_pair = isinstance(answer, tuple | list) and len(answer) == 2
        value, error = answer if is_pair else (answer, None)
        is_valid = is_number(value) and math.isfinite(value)
        if not is_valid or not (error is None or (is_number(error) and not error < 0)):
            raise ValueError(
                f"estimator(data, {cause!r}, {effect!r}, {set(adjusted) or 'set()'}) "
                f"returned {answer!r}{self._usable.where}, but must return a finite "
                "number, or a pair of that and its standard error."
            )
        return float(value), None if error is None else float(error)


def _as_passed(table: Table, usable: UsableRows) -> Any:
    """Some rows of the data, as a table of the caller's type."""
    assert table.rows is not None
    if usable.is_resample:
        return table.frame.take(table.rows, np.arange(table.shape[1]))
    return table.frame.subset(table.rows)
