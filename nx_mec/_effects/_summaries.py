"""The lowest, mean and highest estimate in each row of a table of effects."""

from __future__ import annotations

import numpy as np

from .._data._frames import Floats, Indices
from ._estimator import Estimator
from ._regression import Regression
from ._result import rounded_down

# Regressions are cheap in large batches, and these take little memory.
_VARIABLES_PER_BATCH = 500_000


class Summaries:
    """Solves a batch at a time. For quantiles, it must keep all estimates."""

    _estimator: Estimator

    def __init__(self, row_count: int, keeps_all: bool) -> None:
        self._values = np.repeat([[np.inf], [0], [-np.inf]], row_count, axis=1)
        self._keeps_all = keeps_all
        self._kept: list[tuple[Indices, Floats, Floats]] = []
        self._clear_batch()

    def _clear_batch(self) -> None:
        self._rows: list[int] = []
        self._weights: list[float] = []
        self._regressions: list[Regression] = []
        self._variables = 0

    def use(self, estimator: Estimator) -> None:
        """For the regressions that are added from now on."""
        if self._rows and estimator is not self._estimator:
            self._solve_batch()
        self._estimator = estimator

    def add(self, rows: range, weight: float, regressions: list[Regression]) -> None:
        self._rows += rows
        self._weights += [weight] * len(rows)
        self._regressions += regressions
        self._variables += len(rows) + sum(map(len, filter(None, regressions)))
        if self._variables > _VARIABLES_PER_BATCH:
            self._solve_batch()

    def _solve_batch(self) -> None:
        estimates = self._estimator.estimate(self._regressions)[0]
        rows, weights = np.array(self._rows, dtype=np.intp), np.array(self._weights)
        low, mean, high = self._values
        np.minimum.at(low, rows, estimates)
        np.add.at(mean, rows, estimates * weights)
        np.maximum.at(high, rows, estimates)
        if self._keeps_all:
            self._kept.append((rows, estimates, weights))
        self._clear_batch()

    def finish(self) -> dict[str, Floats]:
        self._solve_batch()
        low, mean, high = self._values
        # The weights need not add up to exactly 1.
        return {"low": low, "mean": mean.clip(low, high), "high": high}

    def quantiles(self, *qs: float) -> Floats:
        """After `finish`, a row for each q, as `IDAResult.quantile` defines it."""
        rows, estimates, weights = map(np.concatenate, zip(*self._kept, strict=True))
        rising = np.lexsort((estimates, rows))
        found = np.empty((len(qs), self._values.shape[1]))
        ends = np.bincount(rows).cumsum()
        for row, at in enumerate(np.split(rising, ends)[:-1]):
            totals = weights[at].cumsum()
            needed = rounded_down(np.multiply(qs, totals[-1]))
            found[:, row] = estimates[at[totals.searchsorted(needed)]]
        return found
