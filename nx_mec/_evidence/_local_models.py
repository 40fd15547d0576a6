"""The two likelihoods of a node given its parents, which go by their columns."""

from __future__ import annotations

import math
from typing import Any, Self

import numpy as np

from .._data._frames import DataError, Floats, Indices, rounding_of
from .._data._row_targets import RowTargets
from .._data._tables import Table
from ..adapters._records import Node
from ..core._base._caching import cached_property
from ..core._base._errors import name_list


class Gaussian:
    """Regressions with an intercept, after one pass over the rows.

    The rows of each setting are replaced by the triangular factor of their QR
    decomposition. That has no more rows than columns, and gives the same regressions.
    """

    def __init__(self, table: Table, targets: RowTargets) -> None:
        self._nodes = table.nodes
        vertices = list(range(len(table.nodes)))
        columns = [table.column(v) for v in vertices]
        values = np.array([*map(table.floats, columns, vertices)])
        self._rounding = np.array([*map(rounding_of, columns)])
        table.refuse_gaps(np.flatnonzero(~np.isfinite(values).all(axis=1)))
        # The median is near the usual values, however far an experiment went.
        self._centre = np.median(values, axis=1)
        values -= self._centre[:, None]
        self._rows_in = np.bincount(targets.of_row)
        groups = np.split(np.argsort(targets.of_row), self._rows_in.cumsum()[:-1])
        factors = [
            _fewest_rows(np.vstack([values[:, rows], np.ones(len(rows))]).T)
            for rows in groups
        ]
        self._columns = np.vstack(factors).T.copy()
        self._setting_of = np.repeat(np.arange(len(groups)), [*map(len, factors)])
        self.targets = RowTargets(targets.settings, self._setting_of)

    def to_plain(self) -> dict[str, Any]:
        return {
            "kind": "gaussian",
            "settings": self.targets.settings,
            "setting_of": self._setting_of,
            "columns": self._columns,
            "rows_in": self._rows_in,
            "centre": self._centre,
            "rounding": self._rounding,
        }

    @classmethod
    def from_plain(cls, plain: dict[str, Any]) -> Self:
        family = cls.__new__(cls)
        family._nodes, family._columns = plain["nodes"], plain["columns"]
        family._setting_of, family._rows_in = plain["setting_of"], plain["rows_in"]
        family.targets = RowTargets(plain["settings"], plain["setting_of"])
        family._centre, family._rounding = plain["centre"], plain["rounding"]
        return family

    def score(self, v: int, parents: list[int]) -> float:
        rows, kept = self._where_not_set.get(self._nodes[v], self._everywhere)
        if rows < len(parents) + 2:
            raise self._error(
                v, parents, f"has too few rows in which it was not set ({rows})"
            )
        block = self._columns.take([-1, *parents, v], axis=0)[:, kept]
        lengths = np.sqrt((block**2).sum(axis=1)).tolist()
        # Parents that are collinear within their rounding explain no more than one.
        noise = max([1e-13, *(4 * self._rounding.item(u) for u in parents)])
        variance = _residual_length(block, lengths, noise) ** 2 / rows
        size = abs(self._centre[v]) + lengths[-1] / math.sqrt(rows)
        if math.sqrt(variance) <= max(noise, 4 * self._rounding[v]) * size:
            raise self._error(v, parents, "is constant, or exactly determined,")
        likelihood = -rows / 2 * (math.log(2 * math.pi * variance) + 1)
        penalty = (len(parents) + 2) / 2 * math.log(self._everywhere[0])
        return float(likelihood - penalty)

    @cached_property
    def _everywhere(self) -> tuple[int, Any]:
        return int(self._rows_in.sum()), slice(None)

    @cached_property
    def _where_not_set(self) -> dict[Node, tuple[int, Any]]:
        """For each target, how many rows count, and which entries stand for them."""
        found = {}
        for node in frozenset().union(*self.targets.settings):
            is_kept = ~self.targets.settings_with([node])
            found[node] = int(self._rows_in[is_kept].sum()), is_kept[self._setting_of]
        return found

    def _error(self, v: int, parents: list[int], problem: str) -> DataError:
        names = [self._nodes[u] for u in parents]
        return DataError(
            f"{self._nodes[v]!r} {problem} for a regression on "
            f"{name_list(names) or 'no parents'}, so its likelihood has no maximum.",
            [self._nodes[v], *names],
        )


def _residual_length(block: Floats, lengths: list[float], noise: float) -> float:
    """What is left of the last row of `block`, after a regression on the others."""
    *heights, left = np.linalg.qr(block.T, mode="raw")[0].diagonal().tolist()
    if len(heights) == len(block) - 1 and all(lengths):
        # The volume of unit vectors is less than twice their least singular value.
        volume = math.prod(h / n for h, n in zip(heights, lengths, strict=False))
        if abs(volume) > 2 * len(block) * noise:
            return float(abs(left))
    X = (block[:-1] / np.where(lengths, lengths, 1)[:-1, None]).T
    y = block[-1]
    return float(np.linalg.norm(y - X @ np.linalg.lstsq(X, y, rcond=noise)[0]))


def _fewest_rows(values: Floats) -> Floats:
    rows, columns = values.shape
    return values if rows <= columns else np.asarray(np.linalg.qr(values, mode="r"))


class Categorical:
    """BDeu with an equivalent sample size of 1."""

    def __init__(self, table: Table, targets: RowTargets) -> None:
        self._nodes = table.nodes
        self.targets = targets
        columns = [table.categories(v) for v in range(len(table.nodes))]
        self._codes = [column.codes for column in columns]
        self._levels = [len(column.levels) for column in columns]
        table.refuse_gaps(np.flatnonzero([codes.min() < 0 for codes in self._codes]))
        for v, (_, levels) in enumerate(columns):
            is_measured = any(isinstance(x, float) and x % 1 for x in levels)
            if is_measured and not table.is_declared_categorical(v):
                raise DataError(
                    f"The column {self._nodes[v]!r} holds fractions, not categories. "
                    "Cut it into levels, or give it a type of categories.",
                    [self._nodes[v]],
                )

    def to_plain(self) -> dict[str, Any]:
        return {
            "kind": "categorical",
            "settings": self.targets.settings,
            "setting_of": self.targets.of_row,
            "columns": self._codes,
        }

    @classmethod
    def from_plain(cls, plain: dict[str, Any]) -> Self:
        family = cls.__new__(cls)
        family._nodes, family._codes = plain["nodes"], plain["columns"]
        family.targets = RowTargets(plain["settings"], plain["setting_of"])
        family._levels = [int(codes.max()) + 1 for codes in family._codes]
        return family

    def score(self, v: int, parents: list[int]) -> float:
        is_set = self.targets.settings_with([self._nodes[v]])
        rows = ~is_set[self.targets.of_row] if is_set.any() else slice(None)
        own, levels = self._codes[v][rows], self._levels[v]
        states = np.zeros(len(own), np.int64)
        span, log_states = 1, 0.0
        for u in parents:
            codes, width = self._codes[u][rows], self._levels[u]
            states, span = states * width + codes, span * width
            log_states += math.log(width)
            if span > len(own):
                # Only the states that occur need a number.
                distinct, states = np.unique(states, return_inverse=True)
                span = len(distinct)
        cells = _log_rising(states * levels + own, -log_states - math.log(levels))
        return cells - _log_rising(states, -log_states)


def _log_rising(keys: Indices, log_prior: float) -> float:
    """The sum of log Γ(prior + count) − log Γ(prior) over the counts of the keys."""
    is_dense = keys.max() < 8 * len(keys)
    counts = np.bincount(keys) if is_dense else np.unique(keys, return_counts=True)[1]
    sizes, repeats = np.unique(counts[counts > 0], return_counts=True)
    prior = math.exp(log_prior)
    # Γ(prior) is Γ(prior + 1) / prior, which holds even where the prior underflows.
    empty = math.lgamma(prior + 1) - log_prior
    return math.fsum(
        times * (math.lgamma(prior + size) - empty)
        for size, times in zip(sizes.tolist(), repeats.tolist(), strict=True)
    )
