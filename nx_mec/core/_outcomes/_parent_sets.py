"""Which sets of parents can a vertex have, and in how many AMOs each?

In the diamond, a has no parents in 2 AMOs, only b in 1, only c in 1, and both in 6.
With the known arc a → b, just the first and the third of these remain.
"""

from __future__ import annotations

from collections.abc import Iterator

import gmpy2

from .._base._arithmetic import Number
from .._base._arrays import as_list, ranks
from .._base._bits import selected
from .._base._caching import cached_property
from .._base._errors import renaming
from .._base._graph import PDAG
from .._chordal._clique_forest import CliqueForest, flowers_with
from .._chordal._search import Search
from .._orders._known_arcs import KnownArcs, OrderCounting
from .._pdag._essential import topological_order
from .._pdag._parts import Part, arcs_at, parts_of
from .._picking._class_size import class_size
from .._picking._counting import Counts
from .._picking._known_counts import KnownCounts, counts_of
from .._picking._picks import Picks
from ._budget import MAX_OUTCOMES, Budget, number_bytes, set_bytes
from ._edges_left import EdgesLeft
from ._groups import Outcomes
from ._shares import Shares
from ._sums import exact_total, fits_budget

# A set of parents counts as one more state for every so many members.
_MEMBERS_PER_STATE = 64


class PartCounts:
    """The members of one `Part`, counted in all and by the parents of a vertex.

    Vertices go by their positions in the part. Everything is prepared on first use.
    """

    def __init__(self, part: Part, counting: OrderCounting) -> None:
        self.part = part
        self._graph = part.graph
        self._skeleton = part.graph.skeleton()
        self._known = KnownArcs(part.graph.parents, counting.on(part.vertices))
        self.tree = CliqueForest(Search(self._skeleton))

    @cached_property
    def counts(self) -> Counts:
        return counts_of(self.tree, self._known)

    @cached_property
    def outcomes(self) -> Outcomes:
        """The outcomes of experiments, if the part has no arcs.

        `shares` and `edges_left` need such a part too.
        """
        return Outcomes(self.tree)

    @cached_property
    def shares(self) -> Shares:
        return Shares(self.counts, self.outcomes)

    @cached_property
    def edges_left(self) -> EdgesLeft:
        return EdgesLeft(self.outcomes)

    @cached_property
    def exact_picks(self) -> Picks:
        return Picks(self.counts, self._known, exact_total(self.counts))

    @cached_property
    def rounded_picks(self) -> Picks:
        return Picks(self.counts, self._known, gmpy2.mpfr(1))

    def sizes(
        self, v: int, sets: list[list[int]], budget: Budget, total: int | None = None
    ) -> list[int]:
        """How many of the `total` members have each of the `possible_parents`."""
        whole = gmpy2.mpz(self.counts.total if total is None else total)
        shares: Iterator[Number]
        if not self._has_room:
            shares = (self._recount(v, parents) for parents in sets)
        elif self._graph.parents.size:
            shares = (self.exact_picks.share_with_parents(v, ps) for ps in sets)
        else:
            shares = self.shares.of_each(v, sets, budget)
        # Equal sizes share one integer, which may be very long.
        size_of: dict[Number, int] = {}
        sizes = []
        for share in shares:
            if share not in size_of:
                budget.keep(0, number_bytes(whole) + number_bytes(share))
                size_of[share] = int(whole // share.denominator * share.numerator)
            sizes.append(size_of[share])
        return sizes

    @cached_property
    def _has_room(self) -> bool:
        masses = (
            flowers_with(self.tree).size if self._graph.parents.size else self.tree.size
        )
        return fits_budget(self.counts, masses, MAX_OUTCOMES)

    def _recount(self, v: int, parents: list[int]) -> Number:
        known = self._known.with_arcs(arcs_at(self._graph, v, set(parents)))
        return gmpy2.mpq(KnownCounts(self.tree, known).total, self.counts.total)

    @cached_property
    def _rank(self) -> list[int]:
        return as_list(ranks(topological_order(self._graph.parents)), 0, self._graph.n)

    def possible_parents(
        self, v: int, budget: Budget, outside: int = 0
    ) -> list[list[int]]:
        """The sets of parents in the part, each charged with so many `outside` it."""
        return [
            selected(members, mask)
            for _, members, masks in self.parent_masks(v, budget, outside)
            for mask in masks
        ]

    def count_possible_parents(self, v: int, budget: Budget) -> int:
        return sum(len(masks) for *_, masks in self.parent_masks(v, budget))

    def parent_masks(
        self, v: int, budget: Budget, outside: int = 0
    ) -> list[tuple[int, list[int], list[int]]]:
        """The cliques P of neighbours that no implied arc enters from another one.

        Every such P occurs (Fang and He, UAI 2020). Each is found at the highest
        clique that contains P + v, as a bit set over its other members. So this lists
        such cliques, each with those members and its sets.
        """
        tree, implied = self.tree, self._graph.parents
        near = {v, *self._skeleton.row(v)}
        required = implied.row(v)
        found = []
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
                    budget.check_alone(len(masks) * cost)
            if v not in new:
                fresh = sum(bit[u] for u in new)
                masks = [m for m in masks if m & fresh]
            budget.keep(
                len(masks) * cost, len(masks) * set_bytes(outside + len(members))
            )
            if budget.meter:
                widest = min(tree.widest, len(near) - 1)
                budget.report("clique", len(masks), widest, tree.n, implied.size)
            found.append((k, members, masks))
        return found


def size_of(closed: PDAG, counting: OrderCounting) -> int:
    """The members of a maximally oriented graph."""
    size: int | None = class_size(closed)
    if size is None:
        size = 1
        for part in parts_of(closed):
            with renaming(part.vertices):
                size *= PartCounts(part, counting).counts.total
    return size
