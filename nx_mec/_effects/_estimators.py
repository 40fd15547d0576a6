"""From regressions to numbers: by a covariance, by rows of data, or by the caller."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Sequence
from functools import cache
from typing import Any, Literal, TypeAlias, get_args

import numpy as np

from .._data._frames import DataError, Floats, Indices
from .._data._row_targets import RowTargets, read_row_targets
from .._data._tables import Table
from ..adapters._labelled import LabelledGraph
from ..adapters._records import Node
from ..core._base._errors import callers_code
from ..core._base._validation import choice, is_number, positive
from ._covariance import OFFER_DROP, Given, OfData
from ._on_rows import regress_on_rows
from ._regression import OnSomeRows, Regression, as_on_some_rows, regress, variables_of

Missing = Literal["raise", "drop"]
OwnEstimator: TypeAlias = Callable[
    [Any, Any, Any, frozenset[Any]], float | tuple[float, float]
]


class Estimator:
    """What the effect functions ask of their data.

    Attributes
    ----------
    targets
        What was set in each row, if the caller said.
    """

    targets: RowTargets | None = None

    def resampled(self, rows: Indices | None) -> Estimator:
        """The same on the rows which a graph was learnt from, if it says which."""
        return self

    def without_effects(self, vertices: Iterable[int]) -> list[int]:
        """Those that can be neither cause nor effect."""
        return []

    def check_ends(self, vertices: list[int]) -> None:
        """Refuse a bad cause or effect, even where no regression has it."""

    def estimate(
        self, regressions: Sequence[Regression]
    ) -> tuple[Floats, Floats | None]:
        """The effect for each, and its standard error if those are known."""
        raise NotImplementedError


def estimator_of(
    source: LabelledGraph,
    data: Any,
    cov: Any,
    columns: Iterable[Node] | None,
    missing: Missing,
    rows: int | None = None,
    row_targets: Any = None,
    estimator: OwnEstimator | None = None,
) -> Estimator:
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
        return _OfCovariance(Given(table, positive(rows, "rows")))
    if rows is not None:
        raise ValueError("rows= goes with cov=. The rows of data= are counted.")
    if estimator is not None and not callable(estimator):
        raise TypeError(
            "estimator must be a function of (data, cause, effect, adjust_for), not "
            f"{estimator!r}."
        )
    # A caller's estimator may take data that is no table to us.
    usable = _UsableRows(
        cache(lambda: _table_of(data, source.nodes, columns)), missing == "drop"
    )
    if row_targets is not None:
        table = usable.table
        usable.targets = read_row_targets(row_targets, table.frame, table.names)
    return (
        _Linear(usable) if estimator is None else _Own(estimator, data, source, usable)
    )


def _table_of(data: Any, nodes: list[Node], columns: Iterable[Node] | None) -> Table:
    table = Table(data, nodes, columns, "data")
    if table.shape[0] < 2:
        raise DataError(f"The data needs at least two rows, but has {table.shape[0]}.")
    if table.is_like_a_covariance():
        raise DataError(
            "The data is a symmetric matrix, or has the nodes as its rows too. Pass a "
            "covariance as cov=."
        )
    return table


class _OfCovariance(Estimator):
    def __init__(self, covariance: Given) -> None:
        self._covariance = covariance

    def check_ends(self, vertices: list[int]) -> None:
        self._covariance.load(vertices)

    def estimate(self, regressions: Sequence[Any]) -> tuple[Floats, Floats | None]:
        self._covariance.load(sorted(set().union(*set(regressions) - {None})))
        effects, errors = regress(self._covariance, regressions)
        return effects, errors if self._covariance.rows else None


class _UsableRows:
    """Which rows of the data each regression may use."""

    def __init__(self, read: Callable[[], Table], drops: bool) -> None:
        self._read = read
        self.drops = drops
        self.targets: RowTargets | None = None
        self._gaps: dict[int, Any] = {}

    @property
    def table(self) -> Table:
        return self._read()

    def resampled(self, rows: Indices) -> _UsableRows:
        if len(rows) != self.table.shape[0]:
            raise DataError(
                f"The graphs were learnt from resamples of {len(rows):,} rows, but the "
                f"data has {self.table.shape[0]:,}. Pass the data of the bootstrap. To "
                "use other data for all graphs alike, pass Ensemble(list(E)) in place "
                "of E."
            )
        table = self.table.of_rows(rows)
        other = _UsableRows(lambda: table, self.drops)
        if self.targets is not None:
            other.targets = self.targets._replace(of_row=self.targets.of_row[rows])
        return other

    def gaps(self, v: int) -> Any:
        """Which rows lack a value; None if there are none."""
        if v not in self._gaps:
            gaps = np.isnan(self.table.amounts(v)[0])
            self._gaps[v] = gaps if gaps.any() else None
        return self._gaps[v]

    def of(self, regression: OnSomeRows) -> Table:
        is_kept = np.ones(self.table.shape[0], dtype=bool)
        if regression.left_out and self.targets is not None:
            is_kept &= ~np.isin(self.targets.of_row, list(regression.left_out))
        for v in regression.variables if self.drops else ():
            if self.gaps(v) is not None:
                is_kept &= ~self.gaps(v)
        return (
            self.table if is_kept.all() else self.table.of_rows(np.flatnonzero(is_kept))
        )


class _Linear(Estimator):
    """Least squares, in large batches where columns are plain and all rows count."""

    def __init__(self, usable: _UsableRows) -> None:
        self._usable = usable
        self._table = usable.table
        self._covariance = OfData(self._table)
        self.targets = usable.targets

    def resampled(self, rows: Indices | None) -> Estimator:
        return self if rows is None else _Linear(self._usable.resampled(rows))

    def without_effects(self, vertices: Iterable[int]) -> list[int]:
        vertices = list(vertices)
        self._table.require(vertices)
        return list(filter(self._table.has_many_levels, vertices))

    def check_ends(self, vertices: list[int]) -> None:
        for v in self.without_effects(vertices):
            node, levels = self._table.nodes[v], self._table.categories(v).levels
            raise DataError(
                f"The column {node!r} has {len(levels):,} categories, so no one number "
                "is an effect of it or on it. Compare two of them, or pass your own "
                "estimator=. If they are amounts, make the column numeric.",
                [node],
            )
        if self.targets is None:
            self._covariance.load([v for v in vertices if self._is_plain(v)])

    def _is_plain(self, v: int) -> bool:
        has_gaps = self._usable.drops and self._usable.gaps(v) is not None
        return not (has_gaps or self._table.has_many_levels(v))

    def estimate(self, regressions: Sequence[Any]) -> tuple[Floats, Floats]:
        used = set().union(*map(variables_of, set(regressions)))
        self._table.require(sorted(used))
        odd = {v for v in used if not self._is_plain(v)}
        if not odd and self.targets is None:
            self._covariance.load(sorted(used))
            return regress(self._covariance, regressions)
        singly = {
            each: self._on_rows(as_on_some_rows(each))
            for each in dict.fromkeys(filter(None, regressions))
            if isinstance(each, OnSomeRows) or not odd.isdisjoint(each)
        }
        rest = [None if each in singly else each for each in regressions]
        effects, errors = regress(self._covariance, rest)
        for i, each in enumerate(regressions):
            if each in singly:
                effects[i], errors[i] = singly[each]
        return effects, errors

    def _on_rows(self, regression: OnSomeRows) -> tuple[float, float]:
        table = self._usable.of(regression)
        lacking = [
            v for v in regression.variables if np.isnan(table.amounts(v)[0]).any()
        ]
        table.refuse_gaps(np.array(lacking), OFFER_DROP)
        return regress_on_rows(table, regression.variables)


class _Own(Estimator):
    """The caller's function, called once for each distinct regression."""

    def __init__(
        self, own: OwnEstimator, data: Any, source: LabelledGraph, usable: _UsableRows
    ) -> None:
        self._own = own
        self._data = data
        self._source = source
        self._usable = usable
        self.targets = usable.targets
        self._found: dict[Regression, tuple[float, float | None]] = {None: (0.0, 0.0)}

    def resampled(self, rows: Indices | None) -> Estimator:
        if rows is None:
            return self
        usable = self._usable.resampled(rows)
        return _Own(self._own, _as_passed(usable.table), self._source, usable)

    def estimate(
        self, regressions: Sequence[Regression]
    ) -> tuple[Floats, Floats | None]:
        for each in filter(None, regressions):
            if each not in self._found:
                self._found[each] = self._ask(as_on_some_rows(each))
        found = np.array([self._found[each] for each in regressions], float).reshape(
            -1, 2
        )
        has_errors = any(
            self._found[x][1] is not None for x in filter(None, regressions)
        )
        return found[:, 0], found[:, 1] if has_errors else None

    def _ask(self, regression: OnSomeRows) -> tuple[float, float | None]:
        data = self._data
        if regression.left_out or self._usable.drops:
            table = self._usable.of(regression)
            data = data if table is self._usable.table else _as_passed(table)
        cause, *adjusted, effect = self._source.labels(regression.variables)
        with callers_code:
            answer: Any = self._own(data, cause, effect, frozenset(adjusted))
        is_pair = isinstance(answer, tuple | list) and len(answer) == 2
        value, error = answer if is_pair else (answer, None)
        is_valid = is_number(value) and math.isfinite(value)
        if not is_valid or not (error is None or (is_number(error) and not error < 0)):
            raise ValueError(
                f"estimator(data, {cause!r}, {effect!r}, {set(adjusted) or 'set()'}) "
                f"returned {answer!r}, but must return a finite number, or a pair of "
                "that and its standard error."
            )
        return float(value), None if error is None else float(error)


def _as_passed(table: Table) -> Any:
    """Some rows of the data, as a table of the caller's type."""
    assert table.rows is not None
    return table.frame.take(table.rows, np.arange(table.shape[1]))
