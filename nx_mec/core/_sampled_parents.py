"""The parents of some vertices among samples, and the work of finding them so."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator

from ._base._arrays import Ints
from ._base._random import Seed
from ._dag_set import DagSet
from ._forecast import PartSampler
from ._joint_parents import JointParents
from ._outcomes._allowance import FREE_WORK, Allowance

# Exact work is mostly refused before it is done, so it may cost a little more.
_PREFERENCE = 1.3
# About 200 MB. An array's header takes as much as so many ranks.
_MOST_KEPT_RANKS = 50_000_000
_RANKS_PER_ARRAY = 24


class SampledParents:
    """Parent sets among uniform members of the causes' parts.

    Parameters
    ----------
    keep
        Keep the members of a part for later causes, as far as there is room.
    """

    def __init__(self, dags: DagSet, samples: int, seed: Seed, keep: bool) -> None:
        self._dags = dags
        self._samples = samples
        self._seed = seed
        self._room = _MOST_KEPT_RANKS if keep else 0
        # These go by the lowest vertex of a part.
        self._samplers: dict[int, PartSampler] = {}
        self._kept: dict[int, list[Ints]] = {}
        self._forgone: dict[int, float] = defaultdict(float)

    def _sampler(self, x: int) -> PartSampler:
        part = self._dags.part_counts(x).part
        lowest = part.vertices[0]
        if lowest not in self._samplers:
            self._samplers[lowest] = PartSampler(
                part, self._dags.counting, self._samples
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
        """In each member, the undirected neighbours that come before each cause."""
        part = self._samplers[lowest].part
        rows = [(v, part.graph.undirected.row(v)) for v in part.positions(causes)]
        for rank in members:
            yield tuple(
                [tuple([u for u in row if rank[u] < rank[v]]) for v, row in rows]
            )

    def of(self, causes: list[int]) -> list[JointParents]:
        """As `joint_parent_sets`, but counted among the samples."""
        by_part = self._by_part(causes)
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

    def allowance(self, causes: list[int], per_set: float) -> Allowance | None:
        """As much work as `of` takes, with `per_set` for each set that it finds."""
        by_part = self._by_part(causes)
        if not by_part:
            return None
        ends = sum(map(self._dags.closed.undirected.degree, causes))
        least = self._samples * (1 + len(causes) + ends / 12) + sum(
            max(self._samplers[k].drawing_work - self._forgone[k], 0)
            for k in by_part
            if k not in self._kept
        )

        def expected() -> float:
            columns = [
                self._outcomes(k, xs, self._samplers[k].trials)
                for k, xs in by_part.items()
            ]
            sets = self._samplers[min(by_part)].distinct(zip(*columns, strict=False))
            return _PREFERENCE * (least + sets * (per_set + 3 + ends / 12))

        return Allowance(_PREFERENCE * least, expected, per_set)

    def note_exact(self, causes: list[int], work: int) -> None:
        """Kept members serve many causes, whose exact work together pays for them."""
        for lowest in self._by_part(causes):
            if work > FREE_WORK and self._size(lowest) <= self._room:
                self._forgone[lowest] += work
