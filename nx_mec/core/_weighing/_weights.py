"""How likely is each set of parents, if a member weighs exp(its sum of scores)?

One pass up through the cells of `_choices` gives the logarithm of each total weight.
One pass back down shares the probability of each choice among its terms.
"""

from __future__ import annotations

import math
from bisect import bisect_right
from collections.abc import Sequence
from itertools import accumulate

from .._base._caching import cached_property
from .._base._random import Draws
from ._choices import Choices

# What is too unlikely for a float gets this, so that only the impossible has 0.
LEAST = math.ulp(0.0)


def log_sum(logs: list[float]) -> float:
    top = max(logs)
    if top == -math.inf:
        return top
    return top + math.log(sum([math.exp(x - top) for x in logs]))


class Weights:
    """The members of one component under a score for each term, finite or −∞.

    Attributes
    ----------
    log_total
        The logarithm of the sum of their weights. If it is −∞, ask nothing else.
    """

    def __init__(self, choices: Choices, scores: list[float]) -> None:
        self.choices = choices
        self.scores = scores
        # Every member has one term of each vertex. Taking off its best score changes no
        # probability, and keeps the digits that large scores would round away.
        offsets = []
        relative: list[float] = []
        for v in range(choices.vertex[-1] + 1):
            terms = choices.terms_of(v)
            own = scores[terms.start : terms.stop]
            offsets.append(best if (best := max(own)) > -math.inf else 0)
            relative += [score - offsets[-1] for score in own]
        self._relative = relative
        self._logs = choices.values(relative, log_sum)
        self.log_total: float = math.fsum([*offsets, self._logs[choices.root]])
        self._running: dict[int, list[float]] = {}

    def _shares(self, choice: int) -> list[float]:
        """The probability of each term of a choice that can come up."""
        logs = [self._logs[term] for term in self.choices.below[choice]]
        top = max(logs)
        weights = [math.exp(x - top) for x in logs]
        total = sum(weights)
        return [weight / total for weight in weights]

    @cached_property
    def probabilities(self) -> list[float]:
        """For each term, the probability that its vertex has those parents."""
        choices, logs = self.choices, self._logs
        reached = [0.0] * len(logs)
        reached[choices.root] = 1.0
        for cell in reversed(choices.order):
            chance, below = reached[cell], choices.below[cell]
            if not chance:
                continue
            if not choices.is_choice[cell] or len(below) == 1:
                for other in below:
                    reached[other] += chance
                continue
            for term, share in zip(below, self._shares(cell), strict=True):
                if logs[term] > -math.inf:
                    reached[term] = chance * share or LEAST
        return [min(chance, 1.0) for chance in reached[: len(self.scores)]]

    def log_probability(self, terms: Sequence[int]) -> float:
        """The logarithm of the probability of the member with these terms."""
        scores = [self._relative[term] for term in terms]
        return min(math.fsum([*scores, -self._logs[self.choices.root]]), 0)

    def sample(self, draws: Draws) -> list[int]:
        """The terms of a random member, sources first."""

        def pick(choice: int) -> int:
            terms = self.choices.below[choice]
            if len(terms) == 1:
                return terms[0]
            if choice not in self._running:
                self._running[choice] = list(accumulate(self._shares(choice)))
            running = self._running[choice]
            return terms[bisect_right(running, draws.share() * running[-1])]

        return self.choices.walk(pick)

    def given(self, term: int) -> Weights:
        """The weights among only the members that have this term."""
        scores = self.scores[:]
        for other in self.choices.terms_of(self.choices.vertex[term]):
            if other != term:
                scores[other] = -math.inf
        return Weights(self.choices, scores)

    @cached_property
    def _bests(self) -> list[float]:
        return self.choices.values(self._relative, max)

    def ranked(self, choice: int) -> list[tuple[float, int]]:
        """The possible terms of a choice, best first, with how much worse each is."""
        bests = self._bests
        terms = [term for term in self.choices.below[choice] if bests[term] > -math.inf]
        return sorted((bests[choice] - bests[term], term) for term in terms)
