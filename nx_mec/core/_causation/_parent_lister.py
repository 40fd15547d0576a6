"""The parents of some causes: listed exactly, or sampled where that is cheaper."""

from __future__ import annotations

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator

from .._base._arrays import Ints
from .._base._random import Seed, continued
from .._dag_sets._dag_set import DagSet
from .._estimation._exact_or_sampled import (
    Allowance,
    PartSampler,
    attempt,
    distinct_among,
    listing_allowance,
)
from .._outcomes._budget import Budget
from .._weighing._weighed_dags import WeighedDags
from ._joint_parents import JointParents, joint_parent_sets, weighed_parent_sets

# About 200 MB. An array's header takes as much as so many ranks.
_MOST_KEPT_RANKS = 50_000_000
_RANKS_PER_ARRAY = 24


class ParentLister:
    """Finds the parents that causes have in the members of `dags`.

    The members are equally likely unless they are `weighed`. Without `samples`, the
    answer is always exact.

    If `many` causes will follow, it keeps the samples of a part while there is room.
    """

    def __init__(
        self,
        dags: DagSet,
        weighed: WeighedDags | None,
        max_states: int,
        samples: int | None,
        seed: Seed,
        many: bool,
    ) -> None:
        self._dags = dags
        self._weighed = weighed
        self._max_states = max_states
        self._samples = samples or 0
        self._seed = continued(seed) if samples else None
        self._room = _MOST_KEPT_RANKS if many else 0
        # The key of a part is its lowest vertex.
        self._samplers: dict[int, PartSampler] = {}
        self._kept: dict[int, list[Ints]] = {}
        self._exact_work: dict[int, float] = defaultdict(float)

    def of(self, causes: list[int], per_set: float) -> tuple[list[JointParents], bool]:
        """The sets with their counts or weights, and whether those are exact.

        Exact counts are those in the parts of the causes alone.
        `per_set` is the microseconds that the caller will then spend on each set, such
        as `regression_work` gives.
        """
        if not self._samples:
            return self._listed(causes, None), True
        by_part = self._by_part(causes)
        allowance = self._allowance(causes, by_part, per_set) if by_part else None
        found = attempt(self._listed, causes, allowance)
        if found is None:
            return self._sampled(causes, by_part), False
        if allowance and not allowance.was_free:
            for lowest in by_part:
                if self._size(lowest) <= self._room:
                    self._exact_work[lowest] += allowance.spent
        return found, True

    def _listed(self, causes: list[int], meter: Allowance | None) -> list[JointParents]:
        budget = Budget(self._max_states, meter)
        if self._weighed:
            return weighed_parent_sets(self._weighed, causes, budget)
        return joint_parent_sets(self._dags, causes, budget)

    def _allowance(
        self, causes: list[int], by_part: dict[int, list[int]], per_set: float
    ) -> Allowance:
        def distinct() -> float:
            if self._weighed:
                sets = map(self._weighed.count_parent_sets, causes)
                return min(self._samples, math.prod(sets))
            columns = [
                self._outcomes(k, xs, self._samplers[k].trials)
                for k, xs in by_part.items()
            ]
            return distinct_among(self._samples, zip(*columns, strict=False))

        # Kept samples serve many causes, whose exact work together pays for them.
        drawing = sum(
            max(self._samplers[k].drawing_work - self._exact_work[k], 0)
            for k in by_part
            if k not in self._kept
        )
        degrees = [self._dags.closed.undirected.degree(x) for x in causes]
        return listing_allowance(self._samples, drawing, degrees, per_set, distinct)

    def _sampler(self, x: int) -> PartSampler:
        part = self._dags.part_counts(x).part
        lowest = part.vertices[0]
        if lowest not in self._samplers:
            weights = self._weighed.place_of[x][0].weights if self._weighed else None
            self._samplers[lowest] = PartSampler(
                part, self._dags.counting, self._samples, weights
            )
        return self._samplers[lowest]

    def _by_part(self, causes: list[int]) -> dict[int, list[int]]:
        found = defaultdict(list)
        for x in causes:
            if self._dags.closed.undirected.degree(x):
                found[self._sampler(x).part.vertices[0]].append(x)
        return found

    def _size(self, lowest: int) -> int:
        return self._samples * (self._samplers[lowest].part.graph.n + _RANKS_PER_ARRAY)

    def _members(self, lowest: int) -> Iterable[Ints]:
        if lowest not in self._kept:
            members = self._samplers[lowest].ranks(self._seed)
            if self._size(lowest) > self._room:
                return members
            self._room -= self._size(lowest)
            self._kept[lowest] = list(members)
        return self._kept[lowest]

    def _outcomes(
        self, lowest: int, causes: list[int], members: Iterable[Ints]
    ) -> Iterator[tuple[tuple[int, ...], ...]]:
        """The undirected neighbours that come before each cause, in each member."""
        part = self._samplers[lowest].part
        rows = [(v, part.graph.undirected.row(v)) for v in part.positions(causes)]
        for rank in members:
            yield tuple(
                [tuple([u for u in row if rank[u] < rank[v]]) for v, row in rows]
            )

    def _sampled(
        self, causes: list[int], by_part: dict[int, list[int]]
    ) -> list[JointParents]:
        """Each combination of parents that the samples show, with how many show it."""
        columns = [self._outcomes(k, xs, self._members(k)) for k, xs in by_part.items()]
        seen = Counter(zip(*columns, strict=True)) if columns else {(): self._samples}
        found = []
        for outcome, count in seen.items():
            parents = {x: self._dags.closed.parents.row(x) for x in causes}
            for (lowest, xs), sets in zip(by_part.items(), outcome, strict=True):
                vertices = self._samplers[lowest].part.vertices
                for x, earlier in zip(xs, sets, strict=True):
                    parents[x] += [vertices[u] for u in earlier]
            found.append((tuple(parents.values()), count))
        return found
