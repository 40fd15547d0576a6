"""Exact work or samples? All such choices are made here.

Sampling has a cost that can be foreseen, and exact work mostly has not. So the exact
way gets an `Allowance` of as much as sampling would take. It reports its sizes to its
`Budget`, mostly before it does the work, and the allowance prices them. When that is
used up, `attempt` gives None and the caller samples. So a call costs at most about
twice the cheaper way.

Prices come from sizes, never from the clock or from what a cache holds, so the same
call always takes the same way.
"""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Iterator
from copy import copy
from functools import partial
from typing import TypeVar

from .._base._arrays import Ints, as_ints, ranks
from .._base._caching import cached_property
from .._base._errors import BudgetExceededError, renaming
from .._base._graph import PDAG
from .._base._random import Draws, Seed
from .._dag_sets._dag_set import DagSet, dags_of_part
from .._orders._known_arcs import OrderCounting
from .._outcomes._budget import Step
from .._outcomes._scores import VertexScorer
from .._pdag._descendants import Downstream
from .._pdag._parts import Experiment, Part, cut_edges, directions
from .._weighing._weights import Weights

Result = TypeVar("Result")

# Prices in microseconds, fitted to timings. asv_benchmarks/refit.py refits them. A name
# is a step, then the unit that is paid for: PASS is paid once for a pass, PASS_VERTEX
# for each vertex in it, and PASS_END for each end of an edge.
LIST_CANDIDATE = 0.25
LIST_CLIQUE, LIST_CLIQUE_VERTEX = 40, 0.025
LIST_SET, LIST_SET_MEMBER = 2, 0.25
LIST_KNOWN_SET, LIST_KNOWN_SET_MEMBER = 9, 1 / 3
PASS, PASS_VERTEX, PASS_END = 250, 12, 0.25
WEIGH_CELL = 2
MERGE, MERGE_STATE, MERGE_STATE_BIT = 2, 0.9, 1 / 8000
SCORE_CLIQUE, SCORE_STATE, SCORE_SUM = 30, 13, 8
REVEAL, REVEAL_VERTEX, REVEAL_END = 120, 4, 1
PREPARE, PREPARE_VERTEX, PREPARE_END = 200, 2, 0.05
DRAW, DRAW_VERTEX, DRAW_KNOWN_VERTEX, DRAW_WEIGHED_VERTEX = 4, 0.2, 1, 3
READ_CAUSE, READ_END, READ_SET = 1, 1 / 12, 3
LOOK, LOOK_SAMPLE, LOOK_END = 40, 1, 1 / 16
COUNT, COUNT_VERTEX, COUNT_END = 25, 0.5, 1 / 150
LOCAL, LOCAL_EFFECT, LOCAL_EFFECT_PARENT = 3, 1.5, 0.4
OPTIMAL, OPTIMAL_EFFECT, OPTIMAL_EFFECT_PARENT = 6, 1, 0.2
OPTIMAL_NEIGHBOR, OPTIMAL_PAIR, OPTIMAL_GATE, OPTIMAL_COMPONENT = 0.4, 0.025, 0.5, 3
JOINT, JOINT_CAUSE = 4, 4

# So many microseconds are always spent exactly, however few samples would do.
_FREE_WORK = 20_000
# A listing that is too dear is mostly stopped before its work is done. Little is lost
# by trying, so it may cost so many times as much as sampling.
_LISTING_PREFERENCE = 1.3
# Known arcs make a count so many times dearer.
_KNOWN_ARCS_FACTOR = 2.5
# Of the work on its groups, an experiment among many does this share for itself.
_OWN_GROUPS = 0.45
# Half the neighbours of a cause are taken to be its parents, but no more than this.
_MOST_PARENTS = 30
# The exact work for all vertices of a part is foreseen from so many.
_PROBES = 8
# A rehearsal of sampling draws one member for so many samples, within limits.
_SAMPLES_PER_TRIAL, _FEWEST_TRIALS, _MOST_TRIALS = 8, 12, 1000

# Where the caller has no say, as in plans, exact work gets fixed budgets.
STATES_FOR_NODES = 20_000
STATES_FOR_PLANS = 50_000
STATES_TO_GROW_A_SET = 10_000
FINAL_SAMPLES = 200
# Plans are compared on all members of a part with so few members times edges.
_MOST_LISTED, _MOST_LISTED_VERTICES = 1_500_000, 64
# Otherwise on so many samples over its edges, within limits.
_SAMPLED_EDGES, _FEWEST_SAMPLES, _MOST_SAMPLES = 100_000, 24, 400
# The search for a better plan than the greedy one gets so many microseconds. Its prices
# are not refitted, since they settle which plan a seed gives.
MOST_SEARCH_WORK = 1_500_000
_GAIN, _GAIN_EXPERIMENT, _OUTCOME = 10, 4, 20
# So many of each take one microsecond.
_MEMBERS, _ENDS, _CUT_EDGES, _OFFERS = 10, 4, 8, 4


class _SamplesAreCheaper(Exception):
    """Leaves exact work from any depth. Only `attempt` catches it."""


def attempt(exact: Callable[..., Result], *args: object) -> Result | None:
    """What `exact` gives, or None if that is past its allowance or its budget."""
    try:
        return exact(*args)
    except _SamplesAreCheaper:
        return None
    except BudgetExceededError as error:
        if error._is_final:
            raise
        return None


class Allowance:
    """The `Meter` that stops exact work once sampling would have been cheaper.

    Parameters
    ----------
    least, expected
        The work of sampling: a lower bound, and a forecast that is only made once the
        exact work is past that bound.
    per_set
        The work that the caller will do for each set of parents.
    experiments
        How many experiments it must cover. They have some of their work in common.
    """

    def __init__(
        self,
        least: float,
        expected: Callable[[], float],
        per_set: float = 0,
        experiments: int = 1,
    ) -> None:
        self._least = max(least, _FREE_WORK)
        self._expected = expected
        self._forecast: list[float] = []
        self._per_set = per_set
        # The shares of groups and of sums that no other experiment has paid for.
        self._new_groups = _OWN_GROUPS + (1 - _OWN_GROUPS) / experiments
        self._new_sums = 1 / math.sqrt(experiments * math.sqrt(experiments))
        self.spent = 0

    def fresh(self) -> Allowance:
        """A copy of this allowance with nothing spent. It shares the forecast."""
        twin = copy(self)
        twin.spent = 0
        return twin

    def covers(self, work: float) -> bool:
        if work <= self._least:
            return True
        if not self._forecast:
            self._forecast.append(self._expected())
        return work <= self._forecast[0]

    @property
    def was_free(self) -> bool:
        return self.spent <= _FREE_WORK

    def note(self, step: Step, sizes: tuple[float, ...]) -> None:
        """Pay for a step. Work that is only `ahead` is not paid yet, but must fit."""
        work = ahead = 0.0
        match step:
            case "merge":
                before, bits, after = sizes
                work = (MERGE + before * MERGE_STATE) * self._new_groups
                # Long counts are too large to be kept for other experiments.
                work += before * bits * MERGE_STATE_BIT
                # At least half of these states will last, and have to be scored.
                ahead = after * self._new_groups * SCORE_STATE / 2
            case "candidates":
                ahead = sizes[0] * LIST_CANDIDATE
            case "groups":
                states, sums = sizes
                work = SCORE_CLIQUE + states * self._new_groups * SCORE_STATE
                work += sums * self._new_sums * SCORE_SUM
            case "clique":
                sets, members, n, known_arcs = sizes
                if known_arcs:
                    each = LIST_KNOWN_SET + members * LIST_KNOWN_SET_MEMBER
                else:
                    each = LIST_SET + members * LIST_SET_MEMBER
                # A clique has sums of its own, whose digits grow with the part.
                work = LIST_CLIQUE + n * LIST_CLIQUE_VERTEX
                work += sets * (each + self._per_set)
            case "rows":
                ahead = sizes[0] * self._per_set
            case "passes":
                passes, n, ends = sizes
                work = passes * (PASS + n * PASS_VERTEX + ends * PASS_END)
            case "weighing":
                cells, rows = sizes
                work = cells * WEIGH_CELL + rows * self._per_set
            case "reveal":
                n, ends = sizes
                work = REVEAL + n * REVEAL_VERTEX + ends * REVEAL_END
        # Whole numbers add up the same in any order, and so for any number of workers.
        self.spent += int(work)
        if not self.covers(max(self.spent, ahead)):
            raise _SamplesAreCheaper

    def may_last(self, scorer: VertexScorer, vertices: list[int]) -> bool:
        """Whether it is likely to cover all these vertices, which come by degree."""
        trial, works = self.fresh(), [0]
        unlike = list({scorer.kind(v): v for v in vertices}.values())
        step = max(len(unlike) // _PROBES, 1)
        for v in unlike[step // 2 :: step]:
            before = trial.spent
            if attempt(scorer.rehearse, v, trial) is None:
                return False
            works.append(trial.spent - before)
            # The hardest may be the only one of its sort, so the next stands for those.
            *_, second, hardest = sorted(works)
            if not self.covers(trial.spent * step - (hardest - second) * (step - 1)):
                return False
        return True


class PartSampler:
    """Draws so many members of a part, by `weights` or else uniformly."""

    def __init__(
        self,
        part: Part,
        counting: OrderCounting,
        samples: int,
        weights: Weights | None = None,
    ) -> None:
        self.part = part
        self.samples = samples
        self._counting = counting
        self._weights = weights

    @cached_property
    def _dags(self) -> DagSet:
        return dags_of_part(self.part, self._counting)

    def ranks(self, seed: Seed) -> Iterator[Ints]:
        """For each member, the position of each vertex in its order."""
        if self._weights is None:
            with renaming(self.part.vertices):
                yield from map(as_ints, self._dags.sample_ranks(self.samples, seed))
        else:
            draws, vertex = Draws(seed), self._weights.choices.vertex
            for _ in range(self.samples):
                yield ranks(as_ints([vertex[t] for t in self._weights.sample(draws)]))

    @property
    def drawing_work(self) -> float:
        graph = self.part.graph
        if self._weights is not None:
            return self.samples * graph.n * DRAW_WEIGHED_VERTEX
        each = DRAW_KNOWN_VERTEX if graph.parents.size else DRAW_VERTEX
        once = PREPARE + graph.n * PREPARE_VERTEX + graph.undirected.size * PREPARE_END
        return once + self.samples * (DRAW + graph.n * each)

    @cached_property
    def trials(self) -> list[Ints]:
        """The ranks of a few uniform members; none if they are past the order budget.

        Their seed is fixed, so the choice of a way cannot bias an estimate.
        """
        count = max(self.samples // _SAMPLES_PER_TRIAL, _FEWEST_TRIALS)
        count = min(count, self.samples, _MOST_TRIALS)
        return attempt(lambda: [*map(as_ints, self._dags.sample_ranks(count, 0))]) or []

    def __getstate__(self) -> dict[str, object]:
        """Leave out the `DagSet`, which holds a lock. A worker counts for itself."""
        kept = "part", "samples", "_counting", "_weights"
        return {key: vars(self)[key] for key in kept}


def distinct_among(samples: int, of_trials: Iterable[Hashable]) -> float:
    """How many outcomes all samples will show, from those of a few trials.

    Those seen once and twice tell how many are unseen (Chao's estimator).
    """
    seen = Counter(of_trials)
    if not seen:
        return math.inf
    times = Counter(seen.values())
    new = times[1] * (samples / seen.total() - 1)
    unseen = times[1] ** 2 / (2 * times[2] + 1)
    # No logarithm or power, since platforms round those differently.
    return len(seen) + (new * unseen / (new + unseen) if times[2] and new else new)


def listing_allowance(
    samples: int,
    drawing: float,
    degrees: list[int],
    per_set: float,
    distinct: Callable[[], float],
) -> Allowance:
    """What it takes to find the `distinct` parents of some causes among samples."""
    ends = sum(degrees) * READ_END
    least = drawing + samples * ((1 + len(degrees)) * READ_CAUSE + ends)
    each = per_set + READ_SET + ends
    return Allowance(
        _LISTING_PREFERENCE * least,
        lambda: _LISTING_PREFERENCE * (least + distinct() * each),
        per_set,
    )


def scoring_allowance(sampler: PartSampler, experiments: list[Experiment]) -> Allowance:
    """What a `SampledInformation` takes for each experiment alone."""
    graph, count = sampler.part.graph, len(experiments)
    ends = sum(graph.undirected.degree(v) for each in experiments for v in each)
    looking = count * LOOK + sampler.samples * (count * LOOK_SAMPLE + ends * LOOK_END)
    least = sampler.drawing_work + looking
    per_outcome = COUNT + graph.n * COUNT_VERTEX + graph.undirected.size * COUNT_END
    if graph.parents.size:
        per_outcome *= _KNOWN_ARCS_FACTOR
    # Workers must be able to pickle it.
    expected = partial(_scoring_work, sampler, experiments, least, per_outcome)
    return Allowance(least + count * per_outcome, expected, experiments=count)


def _scoring_work(
    sampler: PartSampler, experiments: list[Experiment], least: float, each: float
) -> float:
    cuts = (cut_edges(sampler.part.graph, experiment) for experiment in experiments)
    return least + each * math.fsum(
        distinct_among(sampler.samples, (directions(r, cut) for r in sampler.trials))
        for cut in cuts
    )


def regression_work(
    graph: PDAG, x: int, effects: int, downstream: Downstream | None
) -> float:
    """The work for one set of parents of x; more if it has `downstream` to search."""
    near = graph.undirected.degree(x)
    parents = graph.parents.degree(x) + min(near / 2, _MOST_PARENTS)
    if downstream is None:
        return LOCAL + effects * (LOCAL_EFFECT + parents * LOCAL_EFFECT_PARENT)
    return (
        OPTIMAL
        + near * (OPTIMAL_NEIGHBOR + near * OPTIMAL_PAIR)
        + len(downstream.gates) * OPTIMAL_GATE
        + len(downstream.components) * OPTIMAL_COMPONENT
        + effects * (OPTIMAL_EFFECT + parents * OPTIMAL_EFFECT_PARENT)
    )


def joint_effect_work(causes: int) -> float:
    """The work of the joint effects under one combination of the causes' parents."""
    return JOINT + causes * JOINT_CAUSE


def samples_to_compare_plans(dags: DagSet) -> int | None:
    """How many samples one part needs; None if it is better to list its members."""
    edges = dags.closed.undirected.size // 2
    is_small = dags.counts.total * edges <= _MOST_LISTED
    if is_small and dags.closed.n <= _MOST_LISTED_VERTICES:
        return None
    return min(max(_SAMPLED_EDGES // edges, _FEWEST_SAMPLES), _MOST_SAMPLES)


class SearchWork:
    """The microseconds that the search for a plan is taken to have spent."""

    def __init__(self) -> None:
        self.spent = 0

    def grouped(self, members: int) -> None:
        self.spent += members // _MEMBERS

    def sampled(self, samples: int, cut_edges: int, outcomes: int, ends: int) -> None:
        self.spent += samples * (1 + cut_edges // _CUT_EDGES)
        self.spent += outcomes * (_OUTCOME + ends // _ENDS)

    def compared(self, experiments: int) -> None:
        self.spent += _GAIN + experiments * _GAIN_EXPERIMENT

    def branched(self, offers: int) -> None:
        self.spent += offers // _OFFERS
