"""The possible parents of a vertex, with the number of AMOs for each set."""

from __future__ import annotations

from .._base._bits import elements
from .._base._errors import over_budget
from .._base._graph import Adjacency, ranks
from .._chordal._clique_forest import CliqueForest
from .._chordal._search import Search
from .._orders._known_arcs import KnownArcs
from .._pdag._essential import topological_order
from .._picking._counting import Counts
from .._picking._known_counts import KnownCounts
from ._groups import MAX_OUTCOMES, Outcomes, fits_budget

# A set of parents counts as one more state for every so many members.
_MEMBERS_PER_STATE = 64


class Component:
    """One undirected component, with its known arcs and all that they imply."""

    def __init__(
        self, graph: Adjacency, knowledge: KnownArcs, implied: Adjacency
    ) -> None:
        self._graph = graph
        self._knowledge = knowledge
        self._implied = implied
        self._rank = ranks(topological_order(implied))
        self._tree = CliqueForest(Search(graph))
        self._recounted: dict[int, list[int]] = {}
        self._outcomes = None
        if knowledge.parents.size == 0:
            counts = Counts(self._tree)
            if fits_budget(counts, MAX_OUTCOMES):
                self._outcomes = Outcomes(counts)

    def parent_sets(self, v: int, max_states: int) -> list[tuple[list[int], int]]:
        sets = self._possible_parents(v, max_states)
        if self._outcomes is not None:
            sizes = self._outcomes.sizes(v, sets)
        elif v in self._recounted:
            sizes = self._recounted[v]
        else:
            sizes = self._recounted[v] = [self._recount(v, parents) for parents in sets]
        return list(zip(sets, sizes, strict=True))

    def _recount(self, v: int, parents: list[int]) -> int:
        arcs = [(u, v) if u in parents else (v, u) for u in self._graph.row(v)]
        return KnownCounts(self._tree, self._knowledge.with_arcs(arcs)).total

    def _possible_parents(self, v: int, max_states: int) -> list[list[int]]:
        """The cliques P of neighbours that no implied arc enters from another one.

        Every such P occurs (Fang and He, UAI 2020). Each is found at the highest
        clique that contains P + v.
        """
        tree, implied = self._tree, self._implied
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
