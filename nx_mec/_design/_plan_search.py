"""The most informative experiments that the caller can afford.

Information adds over the parts of a graph. It is also submodular: an experiment adds
no more to a plan than to any part of it. So an old gain bounds the present one, and
most are never computed again.
"""

from __future__ import annotations

import heapq
import math
from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

from .._support._extras import progress_bar
from ..core._base._random import Seed
from ..core._dag_sets._dag_set import DagSet
from ..core._estimation._exact_or_sampled import (
    FINAL_SAMPLES,
    MOST_SEARCH_WORK,
    STATES_FOR_NODES,
    STATES_FOR_PLANS,
    SearchWork,
    attempt,
)
from ..core._estimation._information import (
    ExactInformation,
    SampledInformation,
    information_of,
)
from ..core._outcomes._budget import Budget
from ..core._outcomes._parent_sets import PartCounts
from ..core._outcomes._scores import VertexScorer
from ..core._outcomes._set_scores import set_loss
from ..core._pdag._essential import target_groups
from ..core._pdag._parts import Experiment, parts_of
from ._candidates import Candidates, Target
from ._scoring import Scoreboard, Scoring

# A gain below this is rounding.
_NOTHING = 1e-10
# A set is grown from the nodes, until so many in a row have added nothing.
_PATIENCE = 12
# A progress bar has so many steps for the greedy plan, and as many for the search.
_STEPS = 50


class PlanInformation:
    """The bits that plans give: exact in small parts, and sampled in large ones."""

    def __init__(self, dags: DagSet, seed: Seed, progress: bool = False) -> None:
        self.progress = progress
        self._dags = dags
        self._seed = seed
        self._part_of = {
            v: part for part in parts_of(dags.closed) for v in part.vertices
        }
        self._information: dict[int, ExactInformation | SampledInformation] = {}
        self.work = SearchWork()

    def each_alone(self, targets: list[Target]) -> list[float]:
        """The bits of each single experiment."""
        singles: list[Target] = [target for target in targets if len(target) == 1]
        scoring = Scoring("entropy", STATES_FOR_NODES, 1, FINAL_SAMPLES, self._seed)
        scores = Scoreboard(self._dags, singles, scoring, self.progress).scores()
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

    def _information_in(self, lowest: int) -> ExactInformation | SampledInformation:
        if lowest not in self._information:
            self._information[lowest] = information_of(
                self._part_of[lowest], self._dags.counting, self._seed, self.work
            )
        return self._information[lowest]

    def gain(self, plan: list[Target], target: Target) -> float:
        """The bits that one more experiment adds."""
        before = self._by_part(plan)
        gain = 0.0
        for lowest, added in self._by_part([target]).items():
            information = self._information_in(lowest)
            gain += information.bits(before[lowest] + added) - information.bits(
                before[lowest]
            )
        self.work.compared(len(plan))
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
        information = self._information_in(lowest)
        if isinstance(information, ExactInformation):
            return information.bits(experiments), 0.0
        counting = self._dags.counting
        if len(experiments) == len(experiments[0]) == 1:
            budget = Budget(STATES_FOR_NODES)
            scorer = VertexScorer(PartCounts(part, counting), "entropy", budget)
            loss = attempt(scorer.loss, *experiments[0])
        else:
            sets = [list(experiment) for experiment in experiments]
            local, budget = counting.on(part.vertices), Budget(STATES_FOR_PLANS)
            loss = attempt(set_loss, part.graph, sets, "entropy", local, budget)
        if loss is not None:
            return -loss, 0.0
        # New samples, since the plan was chosen to look good on the old ones.
        sampled = SampledInformation(part, counting, FINAL_SAMPLES, self._seed)
        return sampled.estimate(experiments)


class _Offer(NamedTuple):
    """An experiment in a heap, with its gain as of a plan of `depth` experiments."""

    minus_rate: float
    target: Target
    gain: float
    cost: float
    depth: int


def _offer(target: Target, gain: float, cost: float, depth: int) -> _Offer:
    return _Offer(
        -round(gain / cost, 10) if cost else -math.inf, target, gain, cost, depth
    )


class _Branch(NamedTuple):
    plan: list[Target]
    bits: float
    left: float
    offers: list[_Offer]

    def bound(self) -> float:
        """An upper bound on the bits of any plan in this branch.

        It supposes that gains do not shrink and that an experiment can be split.
        """
        bits, left = self.bits, self.left
        for offer in sorted(self.offers):
            if offer.cost <= self.left:
                if offer.cost >= left > 0:
                    return bits + offer.gain * left / offer.cost
                if offer.cost <= left:
                    bits, left = bits + offer.gain, left - offer.cost
        return bits


def best_plan(
    information: PlanInformation, costs: dict[Target, float], budget: float, most: float
) -> list[Target]:
    """Branch and bound, whose first dive is greedy. No plan has over `most` bits."""
    targets = [target for target in costs if costs[target] <= budget]
    gains = information.each_alone(targets)
    offers = sorted(
        _offer(t, g, costs[t], 0) for t, g in zip(targets, gains, strict=True)
    )
    # Greed by gain over cost can miss one large experiment.
    first = max(offers, key=lambda offer: offer.gain, default=None)
    best = _Branch([], 0.0, budget, [])
    if first is not None and first.gain > _NOTHING:
        best = _Branch([first.target], first.gain, 0, [])
    stack = [_Branch([], 0.0, budget, offers)]
    limit = math.inf
    shown = 0
    with progress_bar(information.progress, 2 * _STEPS, "step") as bar:
        while stack and information.work.spent < limit:
            branch = stack[-1]
            steps = _steps_done(branch, budget, limit - information.work.spent)
            bar.update(steps - shown)
            shown = steps
            if branch.bits > best.bits + _NOTHING:
                best = branch
            offer = None
            if limit == math.inf or min(branch.bound(), most) > best.bits + _NOTHING:
                offer = _take_best(information, branch)
            information.work.branched(len(branch.offers))
            if offer is None:
                stack.pop()
                limit = min(limit, information.work.spent + MOST_SEARCH_WORK)
            else:
                plan, left = [*branch.plan, offer.target], branch.left - offer.cost
                stack.append(
                    _Branch(plan, branch.bits + offer.gain, left, branch.offers[:])
                )
        bar.update(2 * _STEPS - shown)
    return best.plan


def _steps_done(branch: _Branch, budget: float, work_left: float) -> int:
    """The progress: budget spent by the greedy plan, then work by the search."""
    if work_left == math.inf:
        return int(_STEPS * (1 - branch.left / budget)) if budget else 0
    return int(_STEPS * (2 - work_left / MOST_SEARCH_WORK))


def _take_best(information: PlanInformation, branch: _Branch) -> _Offer | None:
    """Remove the affordable offer with the highest gain over cost, if any gains."""
    depth = len(branch.plan)
    while branch.offers:
        offer = heapq.heappop(branch.offers)
        if offer.cost <= branch.left and offer.gain > _NOTHING:
            if offer.depth == depth:
                return offer
            gain = information.gain(branch.plan, offer.target)
            heapq.heappush(branch.offers, _offer(offer.target, gain, offer.cost, depth))
    return None


def grown_plan(
    information: PlanInformation, candidates: Candidates, budget: int
) -> list[Target]:
    """A plan whose experiments grow node by node, if sets are too many to list."""
    singles: list[Target] = [(v,) for v in candidates.vertices]
    gains = information.each_alone(singles)
    offers = sorted(
        _offer(t, gain, 1, 0) for t, gain in zip(singles, gains, strict=True)
    )
    plan: list[Target] = []
    with progress_bar(information.progress, budget, "experiment") as bar:
        while len(plan) < budget:
            options = [
                _grow(information, plan, offers, candidates.max_size),
                *candidates.sets,
            ]
            gain, target = max(
                (information.gain(plan, target), target) for target in options
            )
            if gain <= _NOTHING:
                break
            plan.append(target)
            bar.update(1)
        bar.update(budget - len(plan))
    return plan


def _grow(
    information: PlanInformation,
    plan: list[Target],
    offers: list[_Offer],
    max_size: int | None,
) -> Target:
    """Try the nodes by their own gains, which `offers` keeps for the next time."""
    target: Target = ()
    bits = 0.0
    tried = []
    failures = 0
    while len(target) != max_size and failures < _PATIENCE:
        offer = _take_best(information, _Branch(plan, 0, 1, offers))
        if offer is None:
            break
        tried.append(offer)
        larger = tuple(sorted(target + offer.target))
        gain = information.gain(plan, larger)
        failures += 1
        # A node that adds a sliver would take the place of a better one.
        if gain - bits > (offer.gain / 4 if max_size else _NOTHING):
            target, bits, failures = larger, gain, 0
    for offer in tried:
        heapq.heappush(offers, offer)
    return target
