"""Which outcomes of an experiment on one vertex are alike?

Outcomes that are alike are scored once, which often saves exponential work. In the
diamond, the outcomes {b} and {c} at a form one *group*. In a clique of 30, the 2²⁹
outcomes form 30 groups, one for each number of parents.

In general, what is left when v has the parents P depends only on |P|, on the bases of
flowers inside P, and on the cliques and separators that contain P + v. Outcomes that
agree in these form a group. The graph is connected, and has no known arcs.

Members of a clique that lie in the same separators and bases have the same groups
there, which are found once.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from copy import copy
from itertools import compress
from operator import itemgetter
from typing import NamedTuple

import gmpy2

from .._base._arithmetic import Number
from .._base._arrays import as_list
from .._base._caching import cached_property
from .._base._graph import from_pairs
from .._chordal._clique_forest import CliqueForest, flowers_with
from ._budget import Budget
from ._merging import Kind, Merger, States

# With keys of more bits, running out of budget would take long.
_LONG_KEY = 1024


class Family(NamedTuple):
    """The groups that differ only in |P|.

    Attributes
    ----------
    clique
        The highest clique that contains P + v.
    around, within
        As bit sets over that clique's `Surroundings`, the separators that contain
        P + v and the bases inside P.
    packed, width
        The number of outcomes for each |P|, in so many bits each.
    """

    clique: int
    around: int
    within: int
    packed: Number
    width: int

    def counts(self) -> list[tuple[int, Number]]:
        """Pairs of |P| and the number of outcomes."""
        fewest = self.packed.bit_scan1() // self.width
        counts = gmpy2.unpack(self.packed >> fewest * self.width, self.width)
        return list(compress(enumerate(counts, fewest), counts))


class Families:
    """The families of outcomes at one vertex, by clique and then by `within`."""

    def __init__(self, tree: CliqueForest, found: dict[int, States]) -> None:
        self._tree = tree
        self._found = found

    def __iter__(self) -> Iterator[Family]:
        for k, states in self._found.items():
            width = self._tree.members.degree(k)
            for key in sorted(states, key=itemgetter(1)):
                yield Family(k, *key, states[key], width)


class Surroundings:
    """What the outcomes need whose highest clique around P + v is this one.

    Attributes
    ----------
    separators, flowers
        The separators below that meet the clique's new vertices, and the flowers that
        hold the clique.
    around, within
        For each member, the bit sets of those separators and of those flowers' bases
        that contain it. Bit 0 of `around` is the clique's own separator: an outcome
        inside that belongs higher up.
    """

    def __init__(
        self, tree: CliqueForest, k: int, separators: list[int], flowers: list[int]
    ) -> None:
        self.members = tree.members.row(k)
        self.separators = [-1, *separators]
        self.flowers = flowers
        self.around = {v: int(i < tree.overlap[k]) for i, v in enumerate(self.members)}
        self.within = dict.fromkeys(self.members, 0)
        for i, s in enumerate(separators, 1):
            bit = 1 << i
            for v in self.around.keys() & tree.base(tree.size + s):
                self.around[v] |= bit
        for i, number in enumerate(flowers):
            bit = 1 << i
            for v in tree.base(number):
                self.within[v] |= bit

    @cached_property
    def _kinds(self) -> Counter[tuple[int, int]]:
        return Counter([(self.around[u], self.within[u]) for u in self.members])

    def others(self, v: int) -> tuple[Kind, ...]:
        """The other members, as far as the outcomes at v tell them apart."""
        seen, unbroken = self.around[v], ~self.within[v]
        # v itself is among those that narrow and break nothing.
        merged = {(seen, 0): -1}
        for (around, within), alike in self._kinds.items():
            key = around & seen, within & unbroken
            merged[key] = merged.get(key, 0) + alike
        kinds = [(*key, alike) for key, alike in merged.items() if alike]
        return tuple(sorted(kinds, key=_turn))


def _turn(kind: Kind) -> tuple[int, int]:
    """The clique's new vertices come first, to drop what belongs higher up early.

    Large kinds take long products, so they come while the states are few.
    """
    around, _, alike = kind
    return around & 1, -alike


class Outcomes:
    """The surroundings of the cliques, each prepared once for all its vertices."""

    def __init__(self, tree: CliqueForest) -> None:
        self.tree = tree
        self.cliques_with = from_pairs(
            tree.n, [(v, k) for k, v in tree.members.pairs()]
        )
        self.flowers_with = flowers_with(tree)
        self._home = as_list(tree.home, 0, tree.n)
        self._at: dict[int, Surroundings] = {}
        self._merger = Merger()
        self._separators: list[list[int]] = [[] for _ in range(tree.size)]
        for s in range(tree.separators):
            for k in {self._home[v] for v in tree.base(tree.size + s)}:
                self._separators[k].append(s)

    def at(self, k: int) -> Surroundings:
        if k not in self._at:
            self._at[k] = Surroundings(
                self.tree, k, self._separators[k], self.flowers_with.row(k)
            )
        return self._at[k]

    def family_of(self, v: int, parents: list[int]) -> tuple[int, int, int]:
        """The `clique`, `around` and `within` of the `Family` of one outcome."""
        k = max([self._home[u] for u in (v, *parents)])
        near = self.at(k)
        around, within = near.around[v], (1 << len(near.flowers)) - 1
        for u in parents:
            around &= near.around[u]
        for u in near.within.keys() - parents:
            within &= ~near.within[u]
        return k, around, within

    def families(self, v: int, budget: Budget) -> Families:
        """All outcomes at v, grouped."""
        budget = budget.anew([v], "Grouping the outcomes at {0!r}")
        cliques = self.cliques_with.row(v)
        return Families(self.tree, {k: self._group(k, v, budget) for k in cliques})

    def _group(self, k: int, v: int, budget: Budget) -> States:
        near = self.at(k)
        around = near.around[v]
        within = (1 << len(near.flowers)) - 1 & ~near.within[v]
        kinds = near.others(v)
        if len(near.flowers) > _LONG_KEY:
            # The smallest bases alone tell fewer outcomes apart, at far less cost.
            cut = len(near.flowers) - _LONG_KEY // 8
            rehearsal = tuple([(a & 1, w >> cut, alike) for a, w, alike in kinds])
            self._merger.states(around & 1, within >> cut, rehearsal, copy(budget))
        states = self._merger.states(around, within, kinds, budget)
        if budget.meter:
            budget.report(
                "groups", len(states), _sums_needed(states, len(near.members))
            )
        return states


def _sums_needed(states: States, width: int) -> float:
    """About how many sums scoring takes: one for each half of a key and each |P|."""
    if not states:
        return 0
    spans = sum(
        [packed.bit_length() - packed.bit_scan1() for packed in states.values()]
    )
    sizes = 1 + spans / (width * len(states))
    keys = len({key[0] for key in states}) + len({key[1] for key in states})
    return keys * sizes
