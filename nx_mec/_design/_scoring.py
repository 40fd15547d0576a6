"""Exact scores within one part, for as long as they are cheaper than samples."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple, get_args

from .._support._workers import count_workers
from ..core._base._arithmetic import Number
from ..core._base._errors import OFFER_SAMPLES, Advice, BudgetExceededError, renaming
from ..core._base._random import Seed, continued
from ..core._base._validation import choice, natural, positive
from ..core._forecast import PartSampler
from ..core._information import Experiment, scoring_allowance
from ..core._orders._known_arcs import OrderCounting
from ..core._outcomes._allowance import Allowance
from ..core._outcomes._parent_sets import PartCounts
from ..core._outcomes._scores import Strategy, VertexScorer
from ..core._outcomes._set_scores import set_loss
from ..core._pdag._parts import Part

# The work for all vertices of a part is foreseen from so many.
_PROBES = 8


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
        """A budget error points to samples, if they would help."""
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
    if scoring.samples and scoring.saves_time:
        sampler = PartSampler(part, counting, scoring.samples)
        allowance = scoring_allowance(sampler, experiments)
        vertices = [each[0] for each in experiments if len(each) == 1]
        vertices.sort(key=part.graph.undirected.degree)
    shares = min(scoring.workers, len(experiments))
    return [
        Task(part, experiments[i::shares], allowance, vertices) for i in range(shares)
    ]


def _foresee(singles: VertexScorer, vertices: list[int], allowance: Allowance) -> None:
    """Raise now if the allowance is unlikely to last."""
    unlike = list({singles.kind(v): v for v in vertices}.values())
    step = max(len(unlike) // _PROBES, 1)
    hardest = 0
    for v in unlike[step // 2 :: step]:
        before = allowance.spent
        singles.foresee(v, allowance)
        # The hardest counts once, since it may be the only one of its sort.
        hardest = max(hardest, allowance.spent - before)
        allowance.check_alone(hardest + (allowance.spent - hardest) * step)


def exact_losses(
    task: Task, scoring: Scoring, counting: OrderCounting
) -> Iterator[Scored]:
    (vertices, graph), strategy = task.part, scoring.strategy
    counted = PartCounts(task.part, counting)
    counting, max_states = counting.on(vertices), scoring.max_states
    allowance = task.allowance and task.allowance.fresh()
    singles = VertexScorer(counted, strategy, max_states, allowance)

    def exact_loss(experiment: Experiment) -> Number:
        with renaming(vertices):
            if len(experiment) == 1:
                return singles.loss(*experiment)
            sets = [list(experiment)]
            return set_loss(graph, sets, strategy, counting, max_states, allowance)

    def scored(experiment: Experiment) -> Scored:
        before = allowance.spent if allowance else 0
        loss, charge = exact_loss(experiment), None
        if allowance and allowance.spent > before:
            is_set = len(experiment) > 1
            kind = frozenset(experiment) if is_set else singles.kind(*experiment)
            charge = kind, allowance.spent - before
        return vertices[0], experiment, loss, charge

    done = 0
    try:
        if allowance:
            _foresee(singles, task.vertices, allowance.fresh())
        for experiment in task.experiments:
            yield scored(experiment)
            done += 1
    except BudgetExceededError as error:
        if scoring.samples is None or error._is_final:
            raise
    for experiment in task.experiments[done:]:
        yield vertices[0], experiment, None, None
