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
from functools import partial, reduce

from ._base._arrays import Ints, as_ints, as_list, ranks
from ._base._errors import renaming
from ._base._random import Seed
from ._dag_set import DagSet
from ._forecast import PartSampler, dags_of_part
from ._orders._known_arcs import OrderCounting
from ._outcomes._allowance import Allowance
from ._outcomes._parent_sets import size_of
from ._pdag._parts import Part, cut_edges, part_seen

# Positions in a part.
Experiment = tuple[int, ...]

# Members are listed if there are so few of them, times the edges.
_MOST_LISTED = 1_500_000


def information_of(
    part: Part, counting: OrderCounting, samples: int, seed: Seed
) -> ExactJudge | SampledJudge:
    dags = dags_of_part(part, counting)
    with renaming(part.vertices):
        is_small = dags.counts.total * part.graph.undirected.size <= 2 * _MOST_LISTED
    is_small &= part.graph.n <= 64
    return ExactJudge(dags) if is_small else SampledJudge(part, counting, samples, seed)


class ExactJudge:
    """Exact, from all members as bit sets over the edges.

    Attributes
    ----------
    work
        About how many microseconds it has spent.
    """

    def __init__(self, dags: DagSet) -> None:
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
        self.work = 0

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
            self.work += total // 10
        return self._of_cut[cut]


class SampledJudge:
    """An unbiased estimate from uniform members, with an exact count inside.

    All experiments are judged on the same members, so their differences are far less
    noisy than their values.
    """

    def __init__(
        self, part: Part, counting: OrderCounting, samples: int, seed: Seed
    ) -> None:
        self._part = part
        self._counting = counting.on(part.vertices)
        dags = dags_of_part(part, counting)
        with renaming(part.vertices):
            self._log_size = math.log2(dags.counts.total)
            self._ranks = [as_ints(rank) for rank in dags.sample_ranks(samples, seed)]
        self._of_plan: dict[tuple[Experiment, ...], tuple[float, float]] = {}
        self.work = 0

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
            outcome = _outcome(rank, cut)
            if outcome not in of_outcome:
                # The ranks of the ranks are the order.
                left = size_of(
                    part_seen(graph, ranks(rank), experiments), self._counting
                )
                of_outcome[outcome] = self._log_size - math.log2(left)
                self.work += 20 + graph.undirected.size // 4
            values.append(of_outcome[outcome])
        self.work += len(values) * (1 + len(cut) // 8)
        return values


def _outcome(rank: Ints, cut: list[tuple[int, int]]) -> bytes:
    return bytes([rank[u] < rank[v] for u, v in cut])


def scoring_allowance(sampler: PartSampler, experiments: list[Experiment]) -> Allowance:
    """As much work as a `SampledJudge` takes for each experiment alone."""
    graph = sampler.part.graph
    ends = sum(graph.undirected.degree(v) for each in experiments for v in each)
    looking = sampler.samples * (len(experiments) + ends / 16) + 40 * len(experiments)
    least = sampler.drawing_work + looking
    per_outcome = 25 + graph.n / 2 + graph.undirected.size / 150
    if graph.parents.size:
        per_outcome *= 2.5
    return Allowance(
        least + len(experiments) * per_outcome,
        partial(_expected_work, sampler, experiments, least, per_outcome),
        experiments=len(experiments),
    )


def _expected_work(
    sampler: PartSampler,
    experiments: list[Experiment],
    least: float,
    per_outcome: float,
) -> float:
    cuts = (cut_edges(sampler.part.graph, experiment) for experiment in experiments)
    return least + per_outcome * math.fsum(
        sampler.distinct(_outcome(rank, cut) for rank in sampler.trials) for cut in cuts
    )
