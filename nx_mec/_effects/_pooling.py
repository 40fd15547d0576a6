"""Whether the observations and experiments that an estimate pools agree on it."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterable
from contextlib import suppress
from statistics import NormalDist

import numpy as np

from .._data._frames import DataError, Floats, Indices
from .._data._row_targets import describe_setting
from .._support._warnings import MisfitWarning, warn
from ._estimators import DataEstimator, Estimator
from ._least_squares import adjusted_pair
from ._methods import NO_EFFECT, Regression

_WARNING_LEVEL = 0.001
_FEWEST_ROWS = 20
# An effect that is less probable than this hardly shows in the answer.
_LEAST_PROBABILITY = 0.1


class PooledSlopes:
    """Collects the regressions of a call, and tests the likeliest for each effect."""

    def __init__(self, estimator: Estimator) -> None:
        self._weights: Counter[Regression] = Counter()
        self._usable = None
        if isinstance(estimator, DataEstimator) and estimator.targets is not None:
            self._usable = estimator.usable

    def add(self, regressions: Iterable[Regression], weights: Iterable[float]) -> None:
        if self._usable is not None:
            for regression, weight in zip(regressions, weights, strict=True):
                self._weights[regression] += weight  # type: ignore[assignment]

    def _likeliest(self) -> list[Regression]:
        first: dict[tuple[int, int], Regression] = {}
        totals: dict[tuple[int, int], float] = {}
        for regression, weight in self._weights.most_common():
            if regression != NO_EFFECT:
                pair = regression[0][0], regression[0][-1]
                first.setdefault(pair, regression)
                totals[pair] = totals.get(pair, 0) + weight
        return [first[pair] for pair in first if totals[pair] >= _LEAST_PROBABILITY]

    def warn(self) -> None:
        usable = self._usable
        if usable is None or usable.targets is None:
            return
        settings, setting_of = usable.targets
        tests = []
        for regression in self._likeliest():
            variables, left_out = regression
            if len(settings) - len(usable.never_used.union(left_out)) < 2:
                continue
            table = usable.of(regression)
            groups = setting_of if table.rows is None else setting_of[table.rows]
            # A resample may have allowed an estimate that all rows do not.
            with suppress(DataError):
                x, y, unit, _ = adjusted_pair(table, variables, effect_must_vary=True)
                pooled = float(x @ y / (x @ x))
                z, excess = _departures(x, y - pooled * x, groups, len(settings))
                tests += [
                    (z[i], variables, i, pooled * unit, (pooled + excess[i]) * unit)
                    for i in np.flatnonzero(np.isfinite(z)).tolist()
                ]
        if not tests:
            return
        z_score, variables, i, pooled, own = max(tests)
        if z_score > -NormalDist().inv_cdf(_WARNING_LEVEL / 2 / len(tests)):
            cause, effect = (usable.table.nodes[variables[end]] for end in (0, -1))
            warn(
                f"The slope of {effect!r} on {cause!r} is {own:.4g} in "
                f"{describe_setting(settings[i])}, but {pooled:.4g} in all the rows "
                "that are pooled, which is more than chance explains. The dependence "
                "may not be linear, or the graph may be wrong, so an interval can be "
                "too narrow. To estimate from one kind of rows, pass only those.",
                MisfitWarning,
            )


def _departures(
    x: Floats, residuals: Floats, groups: Indices, count: int
) -> tuple[Floats, Floats]:
    """For each group, by how many standard errors and how far its own slope is off."""

    def sums(values: Floats) -> Floats:
        return np.bincount(groups, values, count).astype(float)

    with np.errstate(all="ignore"):
        rows = sums(np.ones(len(x)))
        within = x - (sums(x) / rows)[groups]
        errors = residuals - (sums(residuals) / rows)[groups]
        score, spread = sums(within * errors), sums(within**2)
        # The larger of two variances, since the noise may differ between rows.
        noise = max(np.mean(residuals**2), 1e-20 * np.mean(x**2))
        variance = np.maximum(spread * noise, sums((within * errors) ** 2))
        variance[(spread < 1e-12 * sums(x**2)) | (rows < _FEWEST_ROWS)] = math.nan
        return np.abs(score) / np.sqrt(variance), score / spread
