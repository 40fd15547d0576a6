"""The most informative experiments within a budget.

Information is submodular: an experiment adds no more to a plan than to any part of it.
So an old gain bounds the present one, and most are never computed again.
"""

from __future__ import annotations

import heapq
import math
from typing import NamedTuple

from .._support._extras import progress_bar
from ._candidates import Candidates, Target
from ._judging import PlanInformation

# After the greedy plan, the search goes on for about so many microseconds. They are
# estimated from the work done, so that a seed gives the same plan everywhere.
_MOST_WORK = 1_500_000
# A gain below this is rounding.
_NOTHING = 1e-10
# A set is grown from the nodes, until so many in a row have added nothing.
_PATIENCE = 12
# A progress bar has so many steps for the greedy plan, and as many for the search.
_STEPS = 50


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
        """The most bits, if gains did not shrink and an experiment could be split."""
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
        while stack and information.work < limit:
            branch = stack[-1]
            steps = _steps_done(branch, budget, limit - information.work)
            bar.update(steps - shown)
            shown = steps
            if branch.bits > best.bits + _NOTHING:
                best = branch
            offer = None
            if limit == math.inf or min(branch.bound(), most) > best.bits + _NOTHING:
                offer = _take_best(information, branch)
            information.work += len(branch.offers) // 4
            if offer is None:
                stack.pop()
                limit = min(limit, information.work + _MOST_WORK)
            else:
                plan, left = [*branch.plan, offer.target], branch.left - offer.cost
                stack.append(
                    _Branch(plan, branch.bits + offer.gain, left, branch.offers[:])
                )
        bar.update(2 * _STEPS - shown)
    return best.plan


def _steps_done(branch: _Branch, budget: float, work_left: float) -> int:
    """The greedy plan advances by spending the budget, and the search by its work."""
    if work_left == math.inf:
        return int(_STEPS * (1 - branch.left / budget)) if budget else 0
    return int(_STEPS * (2 - work_left / _MOST_WORK))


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
    """Where the sets are too many to list, grow each experiment node by node."""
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
