"""What experiments are expected to tell about one part, in bits.

That is the entropy of their outcome: log N less the mean log of what a member's
outcome leaves.
"""

from __future__ import annotations

import math
import operator
import statistics
from collections import Counter
from collections.abc import Sequence
from functools import reduce

from .._base._arrays import as_ints, as_list, ranks
from .._base._errors import renaming
from .._base._random import Seed
from .._dag_sets._dag_set import DagSet, dags_of_part
from .._orders._known_arcs import OrderCounting
from .._outcomes._parent_sets import size_of
from .._pdag._parts import Experiment, Part, cut_edges, directions, part_seen
from ._exact_or_sampled import SearchWork, samples_to_compare_plans


def information_of(
    part: Part, counting: OrderCounting, seed: Seed, work: SearchWork
) -> ExactInformation | SampledInformation:
    dags = dags_of_part(part, counting)
    with renaming(part.vertices):
        samples = samples_to_compare_plans(dags)
    if samples is None:
        return ExactInformation(dags, work)
    return SampledInformation(part, counting, samples, seed, work)


class ExactInformation:
    """The exact bits of experiments, from all members as bit sets over the edges."""

    def __init__(self, dags: DagSet, work: SearchWork) -> None:
        n = dags.closed.n
        edges = [(u, v) for u, v in dags.closed.undirected.pairs() if u < v]
        self._edges_at = [0] * n
        for i, (u, v) in enumerate(edges):
            self._edges_at[u] |= 1 << i
            self._edges_at[v] |= 1 << i
        self._members = []
        for order in dags.orders():
            rank = as_list(ranks(order), 0, n)
            self._members.append(
                sum([(rank[u] < rank[v]) << i for i, (u, v) in enumerate(edges)])
            )
        self._of_cut: dict[int, float] = {}
        self._work = work

    def bits(self, experiments: Sequence[Experiment]) -> float:
        cut = 0
        for experiment in experiments:
            cut |= reduce(operator.xor, [self._edges_at[v] for v in experiment], 0)
        if cut not in self._of_cut:
            total = len(self._members)
            sizes = Counter(Counter(map(cut.__and__, self._members)).values())
            terms = (
                many * size * math.log2(total / size) for size, many in sizes.items()
            )
            self._of_cut[cut] = math.fsum(terms) / total
            self._work.grouped(total)
        return self._of_cut[cut]


class SampledInformation:
    """The bits of experiments, estimated without bias from uniform members.

    What each sample leaves open is counted exactly.
    All experiments are judged on the same members, so their differences are far less
    noisy than their values.
    """

    def __init__(
        self,
        part: Part,
        counting: OrderCounting,
        samples: int,
        seed: Seed,
        work: SearchWork | None = None,
    ) -> None:
        self._part = part
        self._counting = counting.on(part.vertices)
        dags = dags_of_part(part, counting)
        with renaming(part.vertices):
            self._log_size = math.log2(dags.counts.total)
            self._ranks = [as_ints(rank) for rank in dags.sample_ranks(samples, seed)]
        self._of_plan: dict[tuple[Experiment, ...], tuple[float, float]] = {}
        self._work = work or SearchWork()

    def bits(self, experiments: Sequence[Experiment]) -> float:
        return self.estimate(experiments)[0]

    def estimate(self, experiments: Sequence[Experiment]) -> tuple[float, float]:
        """The bits, and the variance of that estimate."""
        plan = tuple(sorted(experiments))
        if plan not in self._of_plan:
            with renaming(self._part.vertices):
                values = self._surprises([list(experiment) for experiment in plan])
            spread = statistics.variance(values) if len(values) > 1 else math.inf
            self._of_plan[plan] = statistics.fmean(values), spread / len(values)
        return self._of_plan[plan]

    def _surprises(self, experiments: list[list[int]]) -> list[float]:
        graph = self._part.graph
        cut = [
            edge for experiment in experiments for edge in cut_edges(graph, experiment)
        ]
        of_outcome: dict[bytes, float] = {}
        values = []
        for rank in self._ranks:
            outcome = directions(rank, cut)
            if outcome not in of_outcome:
                order = ranks(rank)  # `ranks` inverts a permutation.
                left = size_of(part_seen(graph, order, experiments), self._counting)
                of_outcome[outcome] = self._log_size - math.log2(left)
            values.append(of_outcome[outcome])
        self._work.sampled(
            len(values), len(cut), len(of_outcome), graph.undirected.size
        )
        return values
