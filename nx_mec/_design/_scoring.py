"""The scores of experiments: within each part, and then over the whole graph."""

from __future__ import annotations

import heapq
import math
from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import cache, partial
from typing import NamedTuple, get_args

import gmpy2

from .._classes._members import Members
from .._classes._mixture import Mixture
from .._support._extras import progress_bar
from .._support._workers import count_workers, run_tasks
from ..core._base._arithmetic import Number
from ..core._base._errors import OFFER_SAMPLES, Advice, BudgetExceededError, renaming
from ..core._base._random import Seed, continued
from ..core._base._validation import choice, natural, positive
from ..core._dag_sets._dag_set import DagSet
from ..core._estimation._exact_or_sampled import (
    Allowance,
    PartSampler,
    attempt,
    scoring_allowance,
)
from ..core._estimation._information import SampledInformation
from ..core._orders._known_arcs import OrderCounting
from ..core._outcomes._budget import Budget
from ..core._outcomes._parent_sets import PartCounts
from ..core._outcomes._scores import Strategy, VertexScorer, combined
from ..core._outcomes._set_scores import set_loss
from ..core._pdag._descendants import DescendantSets
from ..core._pdag._parts import Experiment, Part, parts_of
from ._candidates import Candidates, Target

Score = int | float

# Real graphs repeat a few small shapes thousands of times.
_LARGEST_SHARED = 8

# Entropies that differ by a smaller share are equal but for rounding.
_ROUNDING = 1e-10
_MOST_BYTES_OF_DESCENDANTS = 18 * 10**8


class Scoring(NamedTuple):
    """The arguments that say how to score, checked."""

    strategy: Strategy
    max_states: int
    workers: int = 1
    samples: int | None = None
    seed: Seed = None
    # Whether samples also stand in within the budget, where they are cheaper.
    saves_time: bool = False

    @classmethod
    def checked(
        cls,
        strategy: Strategy,
        max_states: int,
        n_jobs: int | None,
        samples: int | None,
        seed: Seed,
    ) -> Scoring:
        choice(strategy, "strategy", get_args(Strategy))
        if samples is not None and strategy != "entropy":
            raise ValueError(
                f"Samples cannot estimate a worst case such as {strategy!r}. Use the "
                "strategy 'entropy', or leave out samples."
            )
        max_states = natural(max_states, "max_states")
        return cls(
            strategy,
            max_states,
            count_workers(n_jobs),
            positive(samples, "samples"),
            continued(seed),
            saves_time=samples is not None,
        )

    @property
    def advice(self) -> Advice:
        """The advice for a budget's error, which points to samples if they help."""
        return OFFER_SAMPLES if self.strategy == "entropy" else {}


class Task(NamedTuple):
    """One worker's experiments in a part.

    Attributes
    ----------
    allowance
        That of the whole part, for all workers together.
    vertices
        With an allowance, the single vertices of all workers, by degree.
    """

    part: Part
    experiments: list[Experiment]
    allowance: Allowance | None
    vertices: list[int]


# The part's lowest vertex, an experiment, its loss or None if samples must do, and its
# kind with the work that it was charged. A worker pays for each kind only once.
Scored = tuple[int, Experiment, Number | None, tuple[object, int] | None]


def tasks_for(
    part: Part, experiments: list[Experiment], scoring: Scoring, counting: OrderCounting
) -> list[Task]:
    allowance, vertices = None, []
    if experiments and scoring.samples and scoring.saves_time:
        sampler = PartSampler(part, counting, scoring.samples)
        allowance = scoring_allowance(sampler, experiments)
        vertices = [each[0] for each in experiments if len(each) == 1]
        vertices.sort(key=part.graph.undirected.degree)
    shares = min(scoring.workers, len(experiments))
    return [
        Task(part, experiments[i::shares], allowance, vertices) for i in range(shares)
    ]


def exact_losses(
    task: Task, scoring: Scoring, counting: OrderCounting
) -> Iterator[Scored]:
    (vertices, graph), strategy = task.part, scoring.strategy
    counted = PartCounts(task.part, counting)
    counting = counting.on(vertices)
    allowance = task.allowance and task.allowance.fresh()
    budget = Budget(scoring.max_states, allowance)
    singles = VertexScorer(counted, strategy, budget)

    def exact_loss(experiment: Experiment) -> Number:
        with renaming(vertices):
            if len(experiment) == 1:
                return singles.loss(*experiment)
            sets = [list(experiment)]
            return set_loss(graph, sets, strategy, counting, budget)

    def scored(experiment: Experiment) -> Scored:
        before = allowance.spent if allowance else 0
        loss, charge = exact_loss(experiment), None
        if allowance and allowance.spent > before:
            is_set = len(experiment) > 1
            kind = frozenset(experiment) if is_set else singles.kind(*experiment)
            charge = kind, allowance.spent - before
        return vertices[0], experiment, loss, charge

    is_exact = allowance is None or allowance.may_last(singles, task.vertices)
    for experiment in task.experiments:
        if scoring.samples is None:
            yield scored(experiment)
        elif is_exact and (found := attempt(scored, experiment)):
            yield found
        else:
            is_exact = False
            yield vertices[0], experiment, None, None


class Scoreboard:
    """Scores the candidates while the parts of a graph fall apart.

    An experiment changes only the parts that it cuts, so the others keep their scores.

    Attributes
    ----------
    part_of
        The part of each vertex that has an undirected edge.
    """

    def __init__(
        self,
        dags: DagSet,
        targets: list[Target],
        scoring: Scoring,
        progress: bool = False,
    ) -> None:
        self._dags = dags
        self._targets = targets
        self._scoring = scoring
        self.part_of: dict[int, Part] = {}
        self._targets_with = defaultdict(list)
        for i, target in enumerate(targets):
            for v in target:
                self._targets_with[v].append(i)
        # For each target, its loss in each part that it cuts, by their lowest vertices.
        self._losses: list[dict[int, Number]] = [{} for _ in targets]
        self._queue: list[tuple[Number, int]] = []
        self._of_shape: dict[object, dict[Experiment, Number]] = {}
        self.replace([], parts_of(dags.closed), progress)

    def loss(self, i: int) -> Number:
        return combined(self._scoring.strategy, self._losses[i].values())

    def scores(self) -> list[Score]:
        """The score of each target, before any `replace`."""
        losses = map(self.loss, range(len(self._targets)))
        if self._scoring.strategy == "entropy":
            return [0.0 - loss for loss in losses]
        if self._scoring.strategy == "optsingle":
            return [self._dags.closed.undirected.size // 2 + loss for loss in losses]
        total = gmpy2.mpz(self._dags.counts.total)
        # Equal scores share one integer, which may be very long.
        size = cache(lambda share: int(total // share.denominator * share.numerator))
        return [size(loss) for loss in losses]

    def best(self) -> int | None:
        """The first target with the least loss, if any can direct an edge."""
        while self._queue:
            loss, i = self._queue[0]
            if self._losses[i] and loss == self.loss(i):
                return i
            heapq.heappop(self._queue)
        return None

    def ranking(self, count: int) -> list[int]:
        """Up to `count` targets that can direct an edge, the best first."""
        found: dict[int, None] = {}
        while len(found) < count and (i := self.best()) is not None:
            found[i] = None
            heapq.heappop(self._queue)
        for i in found:
            heapq.heappush(self._queue, (self.loss(i), i))
        return list(found)

    def parts_cut_by(self, target: Iterable[int]) -> list[Part]:
        parts = (self.part_of[v] for v in target if v in self.part_of)
        return list({part.vertices[0]: part for part in parts}.values())

    def replace(self, old: list[Part], new: list[Part], progress: bool = False) -> None:
        changed = set()
        for part in old:
            for v in part.vertices:
                del self.part_of[v]
                for i in self._targets_with.get(v, ()):
                    self._losses[i].pop(part.vertices[0], None)
                    changed.add(i)
        self.part_of.update((v, part) for part in new for v in part.vertices)
        cuts = [self._cuts_in(part) for part in new]
        wanted = [
            (part, list(dict.fromkeys(cut.values())))
            for part, cut in zip(new, cuts, strict=True)
        ]
        for part, cut, losses in zip(
            new, cuts, self._score(wanted, progress), strict=True
        ):
            for i, experiment in cut.items():
                self._losses[i][part.vertices[0]] = losses[experiment]
            changed.update(cut)
        for i in changed:
            heapq.heappush(self._queue, (self.loss(i), i))

    def _cuts_in(self, part: Part) -> dict[int, Experiment]:
        """The targets that cut the part, with their positions in it."""
        inside = defaultdict(list)
        for position, v in enumerate(part.vertices):
            for i in self._targets_with.get(v, ()):
                inside[i].append(position)
        return {
            i: tuple(some) for i, some in inside.items() if len(some) < part.graph.n
        }

    def _score(
        self, wanted: list[tuple[Part, list[Experiment]]], progress: bool
    ) -> list[dict[Experiment, Number]]:
        scoring, counting = self._scoring, self._dags.counting
        found: dict[int, dict[Experiment, Number]] = {}
        tasks: list[Task] = []
        for part, experiments in wanted:
            losses = found[part.vertices[0]] = {}
            if part.graph.n <= _LARGEST_SHARED:
                shape = (*part.graph.successors().pairs(), None, *experiments)
                found[part.vertices[0]] = self._of_shape.setdefault(shape, losses)
            if found[part.vertices[0]] is losses:
                tasks += tasks_for(part, experiments, scoring, counting)

        score = partial(
            exact_losses, scoring=scoring._replace(seed=None), counting=counting
        )
        workers = scoring.workers if len(tasks) > 1 else 1
        # In each part, the work for each kind of experiment.
        spent: dict[int, dict[object, int]] = defaultdict(dict)
        with progress_bar(
            progress, sum(len(task.experiments) for task in tasks), "node"
        ) as bar:
            for lowest, experiment, loss, charge in run_tasks(score, tasks, workers):
                found[lowest][experiment] = loss
                if charge:
                    spent[lowest].update([charge])
                bar.update(1)
        if scoring.samples:
            for lowest, task in {task.part.vertices[0]: task for task in tasks}.items():
                losses = found[lowest]
                # All of the part, so that its scores compare fairly. Workers together
                # get no more than one alone would.
                total = sum(spent[lowest].values())
                is_dearer = task.allowance and not task.allowance.covers(total)
                if is_dearer or None in losses.values():
                    sampled = SampledInformation(
                        task.part, counting, scoring.samples, scoring.seed
                    )
                    losses.update({e: -sampled.bits([e]) for e in losses})
        return list(found.values())


class DescendantEntropies:
    """The `Scoreboard` of DAGs that are not equally likely.

    An experiment shows which nodes move, so its outcome is the descendants of its
    target. Within one graph, each set of parents gives other descendants.
    """

    def __init__(
        self, mixture: Mixture, allowed: Candidates, scoring: Scoring, progress: bool
    ) -> None:
        if scoring.strategy != "entropy" or allowed.sets:
            graph = ".graph" if mixture.sole else ".consensus().graph"
            raise ValueError(
                "With an Ensemble or a Posterior, experiments are scored by 'entropy' "
                "and on single nodes. For other strategies and for sets, pass its "
                f"{graph}."
            )
        self._vertices, self._scoring = allowed.vertices, scoring
        self._has_many = len(mixture.shares) > 1
        self._chances: list[dict[int, float]] = [{} for _ in allowed.vertices]
        steps = len(mixture.shares) * len(allowed.vertices)
        with progress_bar(progress, steps, "node") as bar:
            for i, share in mixture.shares.items():
                with mixture.errors_in(i, scoring.advice):
                    for _ in self._add(float(share), mixture.graphs[i]):
                        bar.update(1)
        self._entropies = [_entropy(list(x.values())) for x in self._chances]

    def _add(self, weight: float, members: Members) -> Iterator[None]:
        """Add the outcomes in one graph, and yield after each candidate."""
        scoring, edges = self._scoring, members.dags.closed.undirected
        lister = members.parent_lister(
            scoring.max_states, scoring.samples, scoring.seed, many=True
        )
        descendants = None
        if self._has_many:
            self._require_room(edges.n)
            descendants = DescendantSets(members.dags.chain)
        for v, chances in zip(self._vertices, self._chances, strict=True):
            found: list[tuple[int, float]]
            if edges.degree(v):
                sets = lister.of([v], 0)[0]
                total = sum(size for _, size in sets)
                outcomes: Iterable[int] = range(len(sets))
                if descendants:
                    outcomes = descendants.under(v, (x for (x,), _ in sets))
                shares = (size / total for _, size in sets)
                found = list(zip(outcomes, shares, strict=True))
            else:
                found = [(descendants.through_arcs[v] if descendants else 0, 1)]
            for outcome, share in found:
                chances[outcome] = chances.get(outcome, 0) + weight * share
            yield

    def _require_room(self, n: int) -> None:
        sets = n + sum(map(len, self._chances))
        if sets * (100 + n // 8) > _MOST_BYTES_OF_DESCENDANTS:
            raise BudgetExceededError(
                "The sets of descendants in all the graphs would take more than 2 GB. "
                "Name fewer candidates, or pass the .consensus().graph."
            )

    def scores(self) -> list[float]:
        return self._entropies

    def best(self) -> int | None:
        top = max(self._entropies, default=0)
        good = (i for i, x in enumerate(self._entropies) if x >= top * (1 - _ROUNDING))
        return next(good) if top else None


def _entropy(chances: list[float]) -> float:
    if len(chances) == 1:
        return 0.0
    return math.fsum(-p * math.log2(p) for p in chances if 0 < p < 1)
