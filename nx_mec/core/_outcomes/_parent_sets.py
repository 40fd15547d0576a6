"""The possible parents of a vertex, with the number of AMOs for each set."""

from __future__ import annotations

from collections.abc import Collection
from functools import cached_property

from .._base._arrays import as_list, ranks
from .._base._bits import elements
from .._base._errors import over_budget, renaming
from .._base._graph import PDAG
from .._chordal._clique_forest import CliqueForest
from .._chordal._search import Search
from .._orders._known_arcs import KnownArcs, OrderCounting
from .._pdag._essential import topological_order
from .._pdag._parts import arcs_at, part_with, parts_of
from .._picking._class_size import class_size
from .._picking._counting import Counts
from .._picking._known_counts import KnownCounts, counts_of
from ._edges_left import EdgesLeft
from ._groups import MAX_OUTCOMES, Outcomes
from ._shares import Shares, fits_budget

# A set of parents counts as one more state for every so many members.
_MEMBERS_PER_STATE = 64


class Component:
    """One part of a maximally oriented graph, prepared on first use."""

    def __init__(self, part: PDAG, counting: OrderCounting) -> None:
        self.part = part
        self._graph = part.skeleton()
        self._known = KnownArcs(part.parents, counting)
        self.tree = CliqueForest(Search(self._graph))
        self._recounted: dict[int, list[int]] = {}

    @cached_property
    def counts(self) -> Counts:
        return counts_of(self.tree, self._known)

    @cached_property
    def outcomes(self) -> Outcomes:
        """Only for a part without arcs, as are `shares` and `edges_left`."""
        return Outcomes(self.tree)

    @cached_property
    def shares(self) -> Shares:
        return Shares(self.counts, self.outcomes)

    @cached_property
    def edges_left(self) -> EdgesLeft:
        return EdgesLeft(self.outcomes)

    def parent_sets(self, v: int, max_states: int) -> list[tuple[list[int], int]]:
        """Each set of parents that v can have in the part, with its AMOs."""
        sets = self.possible_parents(v, max_states)
        return list(zip(sets, self.sizes(v, sets), strict=True))

    def sizes(self, v: int, sets: list[list[int]]) -> list[int]:
        """The AMOs for each of the `possible_parents` of v."""
        if self._has_room:
            return self._sizes_by_group(v, sets)
        if v not in self._recounted:
            self._recounted[v] = [self._recount(v, parents) for parents in sets]
        return self._recounted[v]

    @cached_property
    def _has_room(self) -> bool:
        return self.part.parents.size == 0 and fits_budget(self.counts, MAX_OUTCOMES)

    @cached_property
    def _rank(self) -> list[int]:
        return as_list(ranks(topological_order(self.part.parents)), 0, self.part.n)

    def _sizes_by_group(self, v: int, sets: list[list[int]]) -> list[int]:
        size_of: dict[tuple[int, ...], int] = {}
        sizes = []
        for parents in sets:
            family = self.outcomes.family_of(v, parents)
            group = (*family[:3], len(parents))
            if group not in size_of:
                size_of[group] = int(self.shares.of([family])[0] * self.counts.total)
            sizes.append(size_of[group])
        return sizes

    def count_with_parents(self, v: int, parents: Collection[int]) -> int:
        """The AMOs in which v has these parents, and perhaps more."""
        arcs = [(u, v) for u in parents]
        if any(self.part.parents.contains(u, v) for u in parents):
            return 0
        if part_with(self.part, arcs) is None:
            return 0
        return KnownCounts(self.tree, self._known.with_arcs(arcs)).total

    def _recount(self, v: int, parents: list[int]) -> int:
        known = self._known.with_arcs(arcs_at(self.part, v, set(parents)))
        return KnownCounts(self.tree, known).total

    def possible_parents(self, v: int, max_states: int) -> list[list[int]]:
        """The cliques P of neighbours that no implied arc enters from another one.

        Every such P occurs (Fang and He, UAI 2020). Each is found at the highest
        clique that contains P + v.
        """
        tree, implied = self.tree, self.part.parents
        near = {v, *self._graph.row(v)}
        required = implied.row(v)
        found = []
        used = 0
        for k in sorted({tree.home[u] for u in near}):
            members = tree.members.row(k)
            if not {v, *required} <= set(members):
                continue
            new = set(members[tree.overlap[k] :])
            members.remove(v)
            members.sort(key=self._rank.__getitem__)
            bit = {u: 1 << i for i, u in enumerate(members)}
            cost = 1 + len(members) // _MEMBERS_PER_STATE
            masks = [sum(bit[u] for u in required)]
            for u in members:
                needs = near.intersection(implied.row(u))
                if not masks[0] & bit[u] and needs <= bit.keys():
                    needed = sum(bit[w] for w in needs)
                    masks += [m | bit[u] for m in masks if m & needed == needed]
                if len(masks) * cost > max_states:
                    break
            else:
                if v not in new:
                    fresh = sum(bit[u] for u in new)
                    masks = [m for m in masks if m & fresh]
            used += len(masks) * cost
            if used > max_states:
                raise over_budget([v], "Listing the parent sets of {0!r}", max_states)
            found.append((members, masks))
        return [
            [members[i] for i in elements(m)] for members, masks in found for m in masks
        ]


def size_of(closed: PDAG, counting: OrderCounting) -> int:
    """The members of a maximally oriented graph."""
    size: int | None = class_size(closed)
    if size is None:
        size = 1
        for vertices, part in parts_of(closed):
            with renaming(vertices):
                size *= Component(part, counting.on(vertices)).counts.total
    return size
