"""How far evidence may move the weights of many graphs.

A hundred graphs are a thin sample of all graphs. By Bayes' rule, one of them soon has
nearly all the weight, with all its mistakes. So each graph's likelihood is raised to a
power below 1, just small enough that several graphs stay in play.
"""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from .._data._frames import Floats
from .._support._messages import counted
from ..core._base._validation import is_number

# By default a fifth of the graphs stay in play, and at most so many.
_SHARE_KEPT = 1 / 5
_MOST_KEPT = 20
_ROUNDING = 1e-12
_HALVINGS = 80


def checked_min_graphs(min_graphs: Any, weights: list[float]) -> float:
    if min_graphs is None:
        return min(np.count_nonzero(weights) * _SHARE_KEPT, _MOST_KEPT)
    if not is_number(min_graphs) or isinstance(min_graphs, bool):
        raise TypeError(f"min_graphs must be a number, not {min_graphs!r}.")
    if not 0 <= min_graphs <= len(weights):
        raise ValueError(
            f"min_graphs must be from 0 to the {counted(len(weights), 'graph')} that "
            f"there {'is' if len(weights) == 1 else 'are'}, but is {min_graphs!r}."
        )
    return float(min_graphs)


class GraphEvidence:
    """The prior `weights` of graphs, and the logarithm of each one's likelihood."""

    def __init__(self, weights: list[float], logs: list[float]) -> None:
        prior = np.array(weights)
        self._count = np.count_nonzero(prior)
        self._is_possible = (prior > 0) & np.isfinite(logs)
        self._log_prior = np.log(prior[self._is_possible]) - math.log(prior.sum())
        possible = np.array(logs)[self._is_possible]
        self._top = float(possible.max())
        self._logs = possible - self._top

    def _log_sum(self, power: float) -> float:
        return float(np.logaddexp.reduce(self._log_prior + power * self._logs))

    def log_evidence(self) -> float:
        return self._top + self._log_sum(1)

    def effective_graphs(self, power: float) -> float:
        share = math.exp(2 * self._log_sum(power) - self._log_sum(2 * power))
        return float(self._count * min(share, 1))

    def power_for(self, min_graphs: float) -> float:
        """The largest power up to 1 that leaves so many effective graphs, or else 0."""
        if self.effective_graphs(1) >= min_graphs * (1 - _ROUNDING):
            return 1.0
        if self.effective_graphs(0) <= min_graphs * (1 + _ROUNDING):
            return 0.0
        low, high = 0.0, 1.0
        for _ in range(_HALVINGS):
            middle = (low + high) / 2
            if self.effective_graphs(middle) >= min_graphs:
                low = middle
            else:
                high = middle
        return low

    def log_weights(self, power: float) -> Floats:
        logs = np.full(len(self._is_possible), -np.inf)
        tempered = self._log_prior + power * self._logs
        logs[self._is_possible] = tempered - self._log_sum(power)
        return logs
