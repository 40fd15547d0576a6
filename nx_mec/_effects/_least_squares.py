"""Linear effects, from a covariance or from rows of data."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from contextlib import suppress
from typing import Any

import numpy as np

from .._data._frames import DataError, Floats, Indices
from ._covariance import OFFER_DROP, Given, OfData
from ._estimator import Estimator
from ._on_rows import regress_on_rows
from ._regression import OnSomeRows, as_on_some_rows, regress, variables_of
from ._usable_rows import UsableRows


class OfCovariance(Estimator):
    def __init__(self, covariance: Given) -> None:
        self._covariance = covariance

    def has_column(self, v: int) -> bool:
        return self._covariance.table.has_column(v)

    def check_ends(self, vertices: list[int]) -> None:
        self._covariance.load(vertices)

    def estimate(self, regressions: Sequence[Any]) -> tuple[Floats, Floats | None]:
        self._covariance.load(sorted(set().union(*set(regressions) - {None})))
        effects, errors = regress(self._covariance, regressions)
        return effects, errors if self._covariance.rows else None


class OfRows(Estimator):
    """Least squares, in large batches where columns are plain and all rows count."""

    def __init__(self, usable: UsableRows) -> None:
        self._usable = usable
        self._table = usable.table
        self._covariance = OfData(self._table)
        self.targets = usable.targets

    def resampled(self, rows: Indices | None, number: int) -> Estimator:
        if rows is None:
            return self
        return _OfResample(self._usable.resampled(rows, number), self)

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
                f"The column {node!r} has {len(levels):,} categories, so no one number "
                "is an effect of it or on it. Compare two of them, or pass your own "
                "estimator=. If they are amounts, make the column numeric.",
                [node],
            )
        if self.targets is None:
            self._covariance.load([v for v in vertices if self._is_plain(v)])

    def _is_plain(self, v: int) -> bool:
        has_gaps = self._usable.drops and self._usable.gaps(v) is not None
        table = self._table
        is_amount = not table.has_categories(v) or len(table.categories(v).levels) == 2
        return is_amount and not has_gaps and not self._usable.never_used

    def estimate(self, regressions: Sequence[Any]) -> tuple[Floats, Floats]:
        used = set().union(*map(variables_of, set(regressions)))
        self._table.require(sorted(used))
        odd = {v for v in used if not self._is_plain(v)}
        if not odd and self.targets is None:
            self._covariance.load(sorted(used))
            return regress(self._covariance, regressions)
        return self._solve(regressions, odd)

    def _solve(
        self, regressions: Sequence[Any], odd: set[int], effect_must_vary: bool = True
    ) -> tuple[Floats, Floats]:
        """Those with an `odd` vertex, or on some rows, are solved one by one."""
        singly = {
            each: self._on_rows(as_on_some_rows(each), effect_must_vary)
            for each in dict.fromkeys(filter(None, regressions))
            if isinstance(each, OnSomeRows) or not odd.isdisjoint(each)
        }
        rest = [None if each in singly else each for each in regressions]
        effects, errors = regress(self._covariance, rest)
        for i, each in enumerate(regressions):
            if each in singly:
                effects[i], errors[i] = singly[each]
        return effects, errors

    def _on_rows(
        self, regression: OnSomeRows, effect_must_vary: bool
    ) -> tuple[float, float]:
        table = self._usable.of(regression)
        lacking = [v for v in regression.variables if table.gaps(v).any()]
        table.refuse_gaps(np.array(lacking), OFFER_DROP)
        return regress_on_rows(table, regression.variables, effect_must_vary)


class _OfResample(OfRows):
    """By chance, columns can be constant or collinear here that are not in the data.

    That does no harm as long as the cause still varies.
    """

    def __init__(self, usable: UsableRows, whole: OfRows) -> None:
        super().__init__(usable)
        self._whole = whole

    def estimate(self, regressions: Sequence[Any]) -> tuple[Floats, Floats]:
        with suppress(DataError):
            return super().estimate(regressions)
        # A fault of the data itself is raised as such.
        self._whole.estimate(regressions)
        used = set().union(*map(variables_of, set(regressions)))
        odd = {v for v in used if not self._is_plain(v) or self._is_constant(v)}
        with suppress(DataError):
            return self._solve(regressions, odd, effect_must_vary=False)
        try:
            return self._solve(regressions, used, effect_must_vary=False)
        except DataError as error:
            raise DataError(
                f"There is too little data{self._usable.where}. {error} To estimate "
                "from all rows for every graph, pass Ensemble(list(E)) in place of E.",
                error.witness,
            ) from None

    def _is_constant(self, v: int) -> bool:
        values = self._table.amounts(v)[0]
        return bool((values == values[0]).all())
