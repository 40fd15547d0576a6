"""Scores over a whole graph, from those within its parts."""

from __future__ import annotations

import heapq
from collections import defaultdict
from collections.abc import Iterable
from functools import cache, partial

import gmpy2

from .._support._extras import progress_bar
from .._support._workers import run_tasks
from ..core._base._arithmetic import Number
from ..core._dag_set import DagSet
from ..core._information import Experiment, SampledJudge
from ..core._outcomes._scores import combined
from ..core._pdag._parts import Part, parts_of
from ._candidates import Target
from ._scoring import Scoring, Task, exact_losses, tasks_for

Score = int | float

# Real graphs repeat a few small shapes thousands of times.
_LARGEST_SHARED = 8


class Planner:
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
                    sampled = SampledJudge(
                        task.part, counting, scoring.samples, scoring.seed
                    )
                    losses.update({e: -sampled.bits([e]) for e in losses})
        return list(found.values())
