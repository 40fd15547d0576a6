"""Tables of counts, for data in which every node is a category."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from .._data._frames import Indices
from ..core._base._caching import cached_property
from ._local_model import LocalModel, Settings
from ._sample import Sample


class Categorical(LocalModel):
    """Tables of counts. The score is BDeu with an equivalent sample size of 1."""

    def __init__(self, plain: dict[str, Any]) -> None:
        super().__init__(plain)
        self._codes: list[Indices] = plain["columns"]
        self._levels = [int(codes.max()) + 1 for codes in self._codes]

    @cached_property
    def sample(self) -> Sample | None:
        n, values = len(self.nodes), np.array(self._codes, float)
        labels = frozenset(range(n))
        return Sample(
            self.nodes, self.kind, values, labels, np.zeros(n), self.targets, {}
        )

    def _rows(self, settings: Settings) -> Any:
        return slice(None) if settings.all() else settings[self.targets.of_row]

    def _cost_of_parents(self, count: int) -> float:
        return count * (self.penalty - 1) / 2 * math.log(len(self.targets.of_row))

    def _score_in(self, v: int, parents: list[int], settings: Settings) -> float:
        rows, levels = self._rows(settings), self._levels[v]
        own = self._codes[v][rows]
        codes = [self._codes[u][rows] for u in parents]
        states = joint_states(codes, [self._levels[u] for u in parents], len(own))
        log_prior = -sum(math.log(self._levels[u]) for u in parents)
        cells = states * levels + own
        in_cells = _log_rising(cells, log_prior - math.log(levels))
        return in_cells - _log_rising(states, log_prior)


def joint_states(columns: list[Indices], levels: list[int], rows: int) -> Indices:
    """A small number for each row, which is the same where all the columns are."""
    states, span = np.zeros(rows, np.int64), 1
    for codes, count in zip(columns, levels, strict=True):
        states, span = states * count + codes, span * count
        if span > rows:
            # Only the states that occur need a number.
            distinct, states = np.unique(states, return_inverse=True)
            span = len(distinct)
    return states


def occurring(keys: Indices) -> tuple[Indices, Indices]:
    """The distinct keys in order, and how often each occurs."""
    if keys.max() >= 8 * len(keys):
        return np.unique(keys, return_counts=True)
    counts = np.bincount(keys)
    distinct = np.flatnonzero(counts)
    return distinct, counts[distinct]


def _log_rising(keys: Indices, log_prior: float) -> float:
    """The sum of log Γ(prior + count) − log Γ(prior) over the counts of the keys."""
    sizes, repeats = np.unique(occurring(keys)[1], return_counts=True)
    prior = math.exp(log_prior)
    # Γ(prior) is Γ(prior + 1) / prior, which holds even where the prior underflows.
    empty = math.lgamma(prior + 1) - log_prior
    return math.fsum(
        times * (math.lgamma(prior + size) - empty)
        for size, times in zip(sizes.tolist(), repeats.tolist(), strict=True)
    )
