"""The parents that several vertices have together, exactly or among samples."""

from __future__ import annotations

import math
from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator

from ._base._arrays import Ints
from ._base._errors import renaming
from ._base._graph import PDAG
from ._base._random import Seed
from ._dag_set import DagSet
from ._forecast import PartSampler
from ._outcomes._allowance import FREE_WORK, Allowance
from ._outcomes._budget import Budget, number_bytes, set_bytes
from ._outcomes._parent_sets import listing_budget
from ._pdag._parts import Part, graph_after

# The parents of each cause, and the number of members that give them those.
JointParents = tuple[tuple[list[int], ...], int]

# Exact work is mostly refused before it is done, so it may cost a little more.
_PREFERENCE = 1.3
# About 200 MB. An array's header takes as much as so many ranks.
_MOST_KEPT_RANKS = 50_000_000
_RANKS_PER_ARRAY = 24


def joint_parent_sets(
    dags: DagSet, causes: list[int], max_states: int, allowance: Allowance | None
) -> list[JointParents]:
    """Each combination of parents that the causes have in some member."""
    if len(causes) == 1:
        sets = dags.parent_sets(causes[0], max_states, allowance)
        return [((parents,), count) for parents, count in sets]
    by_block = defaultdict(list)
    # Each set of an earlier cause costs a pass over its block, so hubs come last.
    for x in sorted(causes, key=dags.closed.undirected.degree):
        by_block[dags.chain.block_of[x]].append(x)
    budget = Budget(causes, "Listing the joint parent sets of {nodes}", max_states)
    fewest = math.prod(
        _fewest_sets(dags, xs, max_states, allowance and allowance.fresh())
        for xs in by_block.values()
    )
    budget.check(fewest)
    if allowance:
        allowance.check_alone(fewest * allowance.per_set)
    row_bytes = _row_bytes(dags, causes)

    combined: list[tuple[dict[int, list[int]], int]] = [({}, 1)]
    elsewhere = dags.counts.total
    for block, inside in by_block.items():
        found = []
        for row in _within_block(dags, block, inside, max_states, allowance):
            found.append(row)
            rows = len(combined) * len(found)
            budget.check(rows, rows * row_bytes)
            if allowance:
                allowance.check_alone(rows * allowance.per_set)
        elsewhere //= sum(count for _, count in found)
        combined = [(a | b, m * n) for a, m in combined for b, n in found]
    return [(tuple(of[x] for x in causes), count * elsewhere) for of, count in combined]


def _row_bytes(dags: DagSet, causes: list[int]) -> int:
    """For the parents, the count, and the effects of all causes on each other."""
    graph, widest = dags.closed, dags.counts.tree.widest
    sets = sum(
        set_bytes(graph.parents.degree(x) + min(graph.undirected.degree(x), widest))
        for x in causes
    )
    return sets + 2 * number_bytes(dags.counts.total) + 24 * len(causes) ** 2


def _fewest_sets(
    dags: DagSet, causes: list[int], max_states: int, allowance: Allowance | None
) -> int:
    """At most as many as the joint parent sets of the causes in one part."""
    if not dags.closed.undirected.degree(causes[-1]):
        return 1
    vertices, component = dags.component(causes[-1])
    local = [bisect_left(vertices, x) for x in causes]
    with renaming(vertices):
        fewest = component.count_possible_parents(
            local[-1], listing_budget(local[-1], max_states, allowance)
        )
    # A clique without known arcs can come first in any order.
    for k in range(0 if component.part.parents.size else component.tree.size):
        members = component.tree.members.row(k)
        inside = len(set(members).intersection(local))
        fewest = max(
            fewest, math.factorial(inside) * (inside + 1) ** (len(members) - inside)
        )
    return fewest


def _within_block(
    dags: DagSet,
    block: int,
    causes: list[int],
    max_states: int,
    allowance: Allowance | None,
) -> Iterator[tuple[dict[int, list[int]], int]]:
    """Fix the parents of each cause in turn, as an experiment would."""
    vertices = dags.chain.vertices.row(block)
    outside = dags.essential.parents.row(block)
    local = [bisect_left(vertices, x) for x in causes]
    pending: list[tuple[PDAG, tuple[list[int], ...]]] = [
        (dags.closed.induced(vertices), ())
    ]
    while pending:
        graph, fixed = pending.pop()
        if fixed:
            graph = graph_after(graph, {local[len(fixed) - 1]: fixed[-1]})
        left = DagSet.extending(graph, dags.counting.on(vertices))
        assert left is not None
        with renaming(vertices):
            found = left.parent_sets(local[len(fixed)], max_states, allowance)
        if allowance and len(fixed) + 1 < len(causes):
            # Each set will take a pass over the block.
            allowance.spend(
                len(found) * (400 + 15 * graph.n + graph.undirected.size / 4)
            )
        for parents, count in found:
            sets = (*fixed, parents)
            if len(sets) < len(causes):
                pending.append((graph, sets))
            else:
                named = [outside + [vertices[u] for u in ps] for ps in sets]
                yield dict(zip(causes, named, strict=True)), count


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
        vertices, component = self._dags.component(x)
        if vertices[0] not in self._samplers:
            part = Part(vertices, component.part)
            sampler = PartSampler(part, self._dags.counting, self._samples)
            self._samplers[vertices[0]] = sampler
        return self._samplers[vertices[0]]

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
