"""The parents that several vertices have together among weighed members."""

from __future__ import annotations

import math
from collections import Counter, defaultdict
from itertools import product

from ._base._errors import over_budget
from ._base._random import Draws, Seed
from ._joint_parents import JointParents
from ._weighed_dags import WeighedDags, WeighedPart
from ._weighing._weights import LEAST, Weights

# Work is counted in steps of about a microsecond. So many are free, and exact.
_FREE_STEPS = 20_000
_STEPS_PER_CELL = 2
_STEPS_PER_STATE = 60

# The parts that hold causes, with those causes; and in each a term for each cause.
_Parts = list[tuple[WeighedPart, list[int]]]
_Terms = tuple[tuple[int, ...], ...]
# For some causes in one part: a term for each, and the weight of those together.
_Combinations = list[tuple[tuple[int, ...], float]]


class WeighedLister:
    """As `ParentLister`. Causes in one part take a pass for each set of parents."""

    def __init__(
        self, weighed: WeighedDags, max_states: int, samples: int | None, seed: Seed
    ) -> None:
        self._weighed = weighed
        self._max_states = max_states
        self._samples = samples
        self._draws = Draws(seed)

    def of(self, causes: list[int], per_set: float) -> tuple[list[JointParents], bool]:
        weighed = self._weighed
        sets = {x: weighed.parent_sets(x) for x in causes}
        groups = defaultdict(list)
        # The last cause of a part takes no pass for each of its sets.
        for x in sorted(causes, key=lambda x: len(sets[x])):
            if x not in weighed.fixed:
                groups[weighed.place_of[x][0].vertices[0]].append(x)
        parts = [(weighed.place_of[xs[0]][0], xs) for xs in groups.values()]
        # These are upper bounds, since not all sets go together.
        rows = math.prod(map(len, sets.values()))
        steps = sum(
            math.prod(len(sets[x]) for x in xs[:-1])
            * len(part.weights.choices.below)
            * _STEPS_PER_CELL
            for part, xs in parts
            if len(xs) > 1
        )
        fits = rows <= self._max_states and steps <= self._max_states * _STEPS_PER_STATE
        if self._samples is None and not fits:
            raise over_budget(
                causes, "Listing the parent sets of {nodes}", self._max_states
            )
        is_exact = self._samples is None or (
            fits
            and steps + rows * per_set <= self._sampling_steps(parts, per_set, rows)
        )

        parents_of = {x: found[0][0] for x, found in sets.items()}
        joint = []
        found = self._listed(parts) if is_exact else self._sampled(parts)
        for terms, weight in found:
            for (part, xs), own in zip(parts, terms, strict=True):
                parents_of.update(zip(xs, map(part.parents, own), strict=True))
            joint.append((tuple(parents_of[x] for x in causes), weight))
        return joint, is_exact

    def _sampling_steps(self, parts: _Parts, per_set: float, rows: int) -> float:
        samples = self._samples or 0
        drawing = samples * sum(3 * len(part.vertices) for part, _ in parts)
        return _FREE_STEPS + drawing + min(samples, rows) * per_set

    def _positions(self, xs: list[int]) -> list[int]:
        return [self._weighed.place_of[x][1] for x in xs]

    def _listed(self, parts: _Parts) -> list[tuple[_Terms, float]]:
        each = [_together(part.weights, self._positions(xs)) for part, xs in parts]
        return [
            (tuple(terms for terms, _ in row), math.prod(p for _, p in row) or LEAST)
            for row in product(*each)
        ]

    def _sampled(self, parts: _Parts) -> list[tuple[_Terms, float]]:
        seen: Counter[_Terms] = Counter()
        for _ in range(self._samples or 0):
            row = []
            for part, xs in parts:
                term_of = {part.vertex(t): t for t in part.weights.sample(self._draws)}
                row.append(tuple(term_of[x] for x in xs))
            seen[tuple(row)] += 1
        return list(seen.items())


def _together(weights: Weights, positions: list[int]) -> _Combinations:
    """Fix the parents of each vertex in turn."""
    first, *rest = positions
    chances = weights.probabilities
    return [
        ((term, *others), chances[term] * chance)
        for term in weights.choices.terms_of(first)
        if chances[term]
        for others, chance in (
            _together(weights.given(term), rest) if rest else [((), 1.0)]
        )
    ]
