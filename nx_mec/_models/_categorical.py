"""Tables of counts, for data in which every node is a category."""

from __future__ import annotations

import math
from collections.abc import Collection
from typing import Any

import numpy as np

from .._data._frames import Indices
from ._local_model import Gain, LocalModel, Regression, Settings

# The usual rule for when G² is near enough to χ².
_ROWS_PER_FREEDOM = 5


class Categorical(LocalModel):
    """Tables of counts. The score is BDeu with an equivalent sample size of 1."""

    def __init__(self, plain: dict[str, Any]) -> None:
        super().__init__(plain)
        self._codes: list[Indices] = plain["columns"]
        self._levels = [int(codes.max()) + 1 for codes in self._codes]

    def _rows(self, settings: Settings) -> Any:
        return slice(None) if settings.all() else settings[self.targets.of_row]

    def _states(self, parents: Collection[int], rows: Any) -> Indices:
        """A small number for each row, which is the same where its parents are."""
        states = np.zeros_like(self.targets.of_row[rows], np.int64)
        span = 1
        for u in parents:
            states = states * self._levels[u] + self._codes[u][rows]
            span *= self._levels[u]
            if span > len(states):
                # Only the states that occur need a number.
                distinct, states = np.unique(states, return_inverse=True)
                span = len(distinct)
        return states

    def _cost_of_parents(self, count: int) -> float:
        return count * (self.penalty - 1) / 2 * math.log(len(self.targets.of_row))

    def _score_in(self, v: int, parents: list[int], settings: Settings) -> float:
        rows, levels = self._rows(settings), self._levels[v]
        states = self._states(parents, rows)
        log_prior = -sum(math.log(self._levels[u]) for u in parents)
        cells = states * levels + self._codes[v][rows]
        in_cells = _log_rising(cells, log_prior - math.log(levels))
        return in_cells - _log_rising(states, log_prior)

    def gain(self, v: int, simple: Regression, rich: list[Regression]) -> Gain:
        """G², whose degrees of freedom count only the states and levels that occur."""
        parents, settings = simple
        rows, levels = self._rows(settings), self._levels[v]
        strata, own = self._states(parents, rows), self._codes[v][rows]
        finer = np.zeros_like(strata)
        for more, some in rich:
            inside = some[self.targets.of_row[rows]]
            finer[inside] = self._states(more, self._rows(some)) + finer.max() + 1
        freedom = int(_more_than_one(finer, strata) @ _more_than_one(own, strata))
        if not 0 < freedom <= len(own) / _ROWS_PER_FREEDOM:
            return Gain()
        before, after = (
            _count_log_count(states * levels + own) - _count_log_count(states)
            for states in (strata, finer)
        )
        return Gain(max(2 * (after - before), 0), len(own), freedom)


def _counts(keys: Indices) -> Indices:
    """How often each key occurs that does."""
    is_dense = keys.max() < 8 * len(keys)
    counts = np.bincount(keys) if is_dense else np.unique(keys, return_counts=True)[1]
    return counts[counts > 0]


def _count_log_count(keys: Indices) -> float:
    counts = _counts(keys)
    return math.fsum(counts * np.log(counts))


def _more_than_one(values: Indices, strata: Indices) -> Indices:
    """For each stratum, how many distinct values it has beyond the first."""
    span = values.max() + 1
    distinct = np.bincount(np.unique(strata * span + values) // span)
    return np.maximum(distinct - 1, 0)


def _log_rising(keys: Indices, log_prior: float) -> float:
    """The sum of log Γ(prior + count) − log Γ(prior) over the counts of the keys."""
    sizes, repeats = np.unique(_counts(keys), return_counts=True)
    prior = math.exp(log_prior)
    # Γ(prior) is Γ(prior + 1) / prior, which holds even where the prior underflows.
    empty = math.lgamma(prior + 1) - log_prior
    return math.fsum(
        times * (math.lgamma(prior + size) - empty)
        for size, times in zip(sizes.tolist(), repeats.tolist(), strict=True)
    )
