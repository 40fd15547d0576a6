"""The distribution of an ensemble: a graph by its weight, then one of its members."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterator
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._classes._distribution import Arc, Distribution, WeightedGraph
from .._classes._members import Members
from .._data._frames import Floats, Indices
from .._data._tables import Table
from ..adapters._labelled import LabelledGraph
from ..adapters._records import Graph
from ..core._base._caching import cached_property
from ..core._base._random import Draws, Seed, continued
from ..core._base._validation import natural
from ._batches import Batches
from ._resamples import Resamples


class EdgeWeights(NamedTuple):
    """For each ordered pair that some graph joins, in sorted order.

    `adjacent` is the weight of the graphs that join it, `probability` that of the arc,
    and `compelled` that of the graphs in which all members have the arc.
    """

    tails: Indices
    heads: Indices
    adjacent: Floats
    probability: Floats
    compelled: Floats


class Mixture(Distribution):
    """The `weights` need not add up to 1."""

    has_many_graphs = True

    def __init__(
        self,
        source: LabelledGraph,
        batches: Batches,
        weights: Floats,
        resamples: Resamples | None = None,
    ) -> None:
        self.source = source
        self.batches = batches
        self.weights = weights
        self.resamples = resamples

    def source_of(self, i: int) -> LabelledGraph:
        """Graph i, marked as standing for its extensions."""
        return self.source.with_graph(self.batches.graph(i), None)

    def members(self, i: int) -> Members:
        return Members(self.source_of(i), self.batches.dags(i))

    def count_graphs(self) -> int:
        return int(np.count_nonzero(self.weights))

    def graphs(self) -> Iterator[WeightedGraph]:
        total = sum(map(Fraction, self.weights.tolist()))
        for i, weight in enumerate(self.weights.tolist()):
            if weight:
                rows = None if self.resamples is None else self.resamples.rows(i)
                yield WeightedGraph(Fraction(weight) / total, self.members(i), rows)

    def check_rows(self, read: Callable[[], Table]) -> None:
        if self.resamples is not None:
            self.resamples.warn_of_other_order(read())

    @cached_property
    def _running_weights(self) -> Floats:
        return self.weights.cumsum()

    def _pick(self, k: int, seed: Seed) -> Indices:
        draws = Draws(seed)
        shares = np.array([draws.share() for _ in range(k)])
        running = self._running_weights
        picked: Indices = running.searchsorted(shares * running[-1], side="right")
        return picked

    def sample(self, seed: Seed) -> Graph:
        seed = continued(seed)
        return self.members(int(self._pick(1, seed)[0])).sample(seed)

    def sample_matrices(self, k: int, seed: Seed) -> NDArray[np.bool_]:
        seed = continued(seed)
        positions = defaultdict(list)
        for position, i in enumerate(self._pick(natural(k, "k"), seed).tolist()):
            positions[i].append(position)
        matrices = np.zeros((k, self.batches.n, self.batches.n), dtype=bool)
        for i, at in positions.items():
            matrices[at] = self.members(i).sample_matrices(len(at), seed)
        return matrices

    @cached_property
    def edge_weights(self) -> EdgeWeights:
        n = self.batches.n
        keys, sums = [np.empty(0, np.int64)], [np.empty((3, 0))]
        with self.source.errors:
            for graphs, tails, heads, shares, are_compelled in self.batches.arcs():
                weights = self.weights[graphs]
                nothing = np.zeros(len(weights))
                pairs = tails * np.int64(n) + heads
                terms = [weights, weights * shares, weights * are_compelled]
                if are_compelled:
                    pairs = np.append(pairs, heads * np.int64(n) + tails)
                    terms = [*np.hstack([terms, [weights, nothing, nothing]])]
                distinct, totals = _summed(pairs, terms)
                keys.append(distinct)
                sums.append(totals)
        pairs, totals = _summed(np.concatenate(keys), np.hstack(sums))
        # A graph of weight 0 joins nothing.
        kept = totals[0] > 0
        chances = np.minimum(totals[:, kept] / self.weights.sum(), 1)
        return EdgeWeights(*np.divmod(pairs[kept], max(n, 1)), *chances)

    def edge_probabilities(self, exact: bool) -> dict[Arc, Any]:
        if exact:
            shares: dict[Arc, Any] = defaultdict(Fraction)
            for weight, members, _ in self.graphs():
                for arc, share in members.edge_probabilities(True).items():
                    shares[arc] += weight * share
            return dict(shares)
        edges = self.edge_weights
        kept = edges.probability > 0
        tails, heads = (self.source.labels(x[kept].tolist()) for x in edges[:2])
        arcs = zip(tails, heads, strict=True)
        return dict(zip(arcs, edges.probability[kept].tolist(), strict=True))


def _summed(keys: Any, rows: Any) -> tuple[Any, Floats]:
    """The distinct keys, and for each row of values their sum under each key."""
    distinct, at = np.unique(keys, return_inverse=True)
    return distinct, np.array(
        [np.bincount(at, row, len(distinct)) for row in rows], float
    )
