"""The information of a plan over a whole graph, which adds over its parts."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterable

from .._support._extras import progress_bar
from ..core._base._errors import BudgetExceededError
from ..core._base._random import Seed
from ..core._dag_set import DagSet
from ..core._information import ExactJudge, Experiment, SampledJudge, information_of
from ..core._outcomes._parent_sets import PartCounts
from ..core._outcomes._scores import VertexScorer
from ..core._outcomes._set_scores import set_loss
from ..core._pdag._essential import target_groups
from ..core._pdag._parts import parts_of
from ._candidates import Target
from ._planner import Planner
from ._scoring import Scoring

# While plans are compared, a part gets so many samples, over its edges, within limits.
_SAMPLED_EDGES = 100_000
_FEWEST_SAMPLES = 24
_MOST_SAMPLES = 400
_FINAL_SAMPLES = 200
# The budgets for exact figures. Past them, samples are quicker.
_STATES_FOR_NODES = 20_000
_STATES_FOR_PLANS = 50_000


class PlanInformation:
    """Judges plans exactly in small parts, and on samples in large ones."""

    def __init__(self, dags: DagSet, seed: Seed, progress: bool = False) -> None:
        self.progress = progress
        self._dags = dags
        self._seed = seed
        self._part_of = {
            v: part for part in parts_of(dags.closed) for v in part.vertices
        }
        self._judges: dict[int, ExactJudge | SampledJudge] = {}
        self.work = 0

    def each_alone(self, targets: list[Target]) -> list[float]:
        """The bits of each single experiment."""
        singles: list[Target] = [target for target in targets if len(target) == 1]
        scoring = Scoring("entropy", _STATES_FOR_NODES, 1, _FINAL_SAMPLES, self._seed)
        scores = Planner(self._dags, singles, scoring, self.progress).scores()
        known = dict(zip(singles, scores, strict=True))
        sets = [target for target in targets if target not in known]
        with progress_bar(self.progress and bool(sets), len(sets), "set") as bar:
            for target in sets:
                known[target] = self.gain([], target)
                bar.update(1)
        return [known[target] for target in targets]

    def _by_part(self, plan: Iterable[Target]) -> dict[int, list[Experiment]]:
        """The experiments in each part, by its lowest vertex."""
        found = defaultdict(list)
        for target in plan:
            inside = defaultdict(list)
            for v in target:
                if v in self._part_of:
                    inside[self._part_of[v].vertices[0]].append(v)
            for lowest, vertices in inside.items():
                found[lowest].append(self._part_of[lowest].positions(vertices))
        return found

    def _judge(self, lowest: int) -> ExactJudge | SampledJudge:
        if lowest not in self._judges:
            part = self._part_of[lowest]
            samples = _SAMPLED_EDGES // (part.graph.undirected.size // 2)
            samples = min(max(samples, _FEWEST_SAMPLES), _MOST_SAMPLES)
            self._judges[lowest] = information_of(
                part, self._dags.counting, samples, self._seed
            )
        return self._judges[lowest]

    def gain(self, plan: list[Target], target: Target) -> float:
        """The bits that one more experiment adds."""
        before = self._by_part(plan)
        gain = 0.0
        for lowest, added in self._by_part([target]).items():
            judge = self._judge(lowest)
            self.work -= judge.work
            gain += judge.bits(before[lowest] + added) - judge.bits(before[lowest])
            self.work += judge.work
        self.work += 10 + 4 * len(plan)
        return gain

    def final(self, plan: list[Target]) -> tuple[float, float, bool]:
        """The bits of a plan, their standard error, and whether it tells all apart."""
        undirected = self._dags.closed.undirected
        group = target_groups(undirected.n, [list(target) for target in plan])
        uncut = undirected.select(undirected.inside(group), 1)
        by_part = self._by_part(plan)
        found = []
        with progress_bar(self.progress, len(by_part), "component") as bar:
            if uncut.size == 0:
                bits = math.log2(self._dags.counts.total)
                bar.update(len(by_part))
                return bits, 0.0, True
            for lowest, experiments in by_part.items():
                found.append(self._final_in(lowest, experiments))
                bar.update(1)
        return (
            math.fsum(b for b, _ in found),
            math.sqrt(sum(v for _, v in found)),
            False,
        )

    def _final_in(
        self, lowest: int, experiments: list[Experiment]
    ) -> tuple[float, float]:
        part = self._part_of[lowest]
        judge = self._judge(lowest)
        if isinstance(judge, ExactJudge):
            return judge.bits(experiments), 0.0
        counting = self._dags.counting.on(part.vertices)
        try:
            if len(experiments) == len(experiments[0]) == 1:
                counted = PartCounts(part, self._dags.counting)
                scorer = VertexScorer(counted, "entropy", _STATES_FOR_NODES)
                return -scorer.loss(*experiments[0]), 0.0
            sets = [list(experiment) for experiment in experiments]
            return -set_loss(
                part.graph, sets, "entropy", counting, _STATES_FOR_PLANS
            ), 0.0
        except BudgetExceededError as error:
            if error._is_final:
                raise
            # New samples, since the plan was chosen to look good on the old ones.
            sampled = SampledJudge(
                part, self._dags.counting, _FINAL_SAMPLES, self._seed
            )
            return sampled.estimate(experiments)
