"""Which outcomes of an experiment on one vertex are alike?

Outcomes that are alike are scored once, which often saves exponential work. In the
diamond, the outcomes {b} and {c} at a form one *group*. In a clique of 30, the 2²⁹
outcomes form 30 groups, one for each number of parents.

In general, what is left when v has the parents P depends only on |P|, on the bases of
flowers inside P, and on the cliques and separators that contain P + v. Outcomes that
agree in these form a group. The graph is connected, and has no known arcs.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator
from copy import copy
from itertools import compress
from operator import itemgetter
from typing import NamedTuple

import gmpy2

from .._base._arithmetic import ONE, Number
from .._base._arrays import as_list
from .._base._graph import from_pairs
from .._chordal._clique_forest import CliqueForest, flowers_with
from ._budget import Budget, number_bytes

# From `around` and `within` to a polynomial, whose coefficients count the outcomes by
# |P|. Packed into one integer, it multiplies in one step.
States = dict[tuple[int, int], Number]

# The packed counts of a state take as much as one more state for so many bits.
_BITS_PER_STATE = 4096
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
    counts
        Pairs of |P| and the number of outcomes.
    """

    clique: int
    around: int
    within: int
    counts: list[tuple[int, int]]


class Families:
    """Those of one vertex, kept packed. They come by clique, and then by `within`."""

    def __init__(self, tree: CliqueForest, found: dict[int, States]) -> None:
        self._tree = tree
        self._found = found

    def __iter__(self) -> Iterator[Family]:
        for k, states in self._found.items():
            width = self._tree.members.degree(k)
            for key in sorted(states, key=itemgetter(1)):
                counts = gmpy2.unpack(states[key], width)
                yield Family(k, *key, list(compress(enumerate(counts), counts)))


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

    def family_of(self, v: int, parents: list[int]) -> Family:
        """One outcome as a family."""
        k = max([self._home[u] for u in (v, *parents)])
        near = self.at(k)
        around, within = near.around[v], (1 << len(near.flowers)) - 1
        for u in parents:
            around &= near.around[u]
        for u in near.within.keys() - parents:
            within &= ~near.within[u]
        return Family(k, around, within, [(len(parents), 1)])

    def families(self, v: int, budget: Budget) -> Families:
        """All outcomes at v, grouped."""
        budget = budget.anew([v], "Grouping the outcomes at {0!r}")
        found = {k: _group(self.at(k), v, budget) for k in self.cliques_with.row(v)}
        return Families(self.tree, found)


def _group(near: Surroundings, v: int, budget: Budget) -> States:
    around = near.around[v]
    within = (1 << len(near.flowers)) - 1 & ~near.within[v]
    # The clique's new vertices come first, to drop what belongs higher up early.
    others = [u for u in reversed(near.members) if u != v]
    kinds = Counter(
        [(near.around[u] & around, near.within[u] & within) for u in others]
    )
    steps = [(*kind, alike) for kind, alike in kinds.items()]
    width = len(near.members)
    if len(near.flowers) > _LONG_KEY:
        # The smallest bases alone tell fewer outcomes apart, at a fraction of the cost.
        cut = len(near.flowers) - _LONG_KEY // 8
        rehearsal = [(a & 1, w >> cut, alike) for a, w, alike in steps]
        _decide(around & 1, within >> cut, rehearsal, width, copy(budget))
    states = _decide(around, within, steps, width, budget)
    if budget.meter:
        budget.report("groups", len(states), _sums_needed(states, width))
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


def _decide(
    around: int,
    within: int,
    kinds: list[tuple[int, int, int]],
    width: int,
    budget: Budget,
) -> States:
    """Decide whether none, some or all neighbours of each kind are parents."""
    key_bytes = number_bytes(around) + number_bytes(within)
    states: States = {(around, within): ONE}
    bits = 0
    cost = size = 1
    for its_around, its_within, alike in kinds:
        bits += alike * width
        cost, size = 1 + bits // _BITS_PER_STATE, key_bytes + 200 + bits // 8
        shift = width * alike
        some = ((ONE << width) + 1) ** alike - (ONE << shift) - 1
        others = ~its_within
        previous, states = states, defaultdict(int)
        for i, ((around, within), packed) in enumerate(previous.items()):
            if not around & its_around & 1:
                narrowed, broken = around & its_around, within & others
                states[around, broken] += packed
                states[narrowed, within] += packed << shift
                if some:
                    states[narrowed, broken] += packed * some
            if cost > 8 or not i & 255:
                budget.check(len(states) * cost, (len(previous) + len(states)) * size)
        budget.spend(2 * len(previous) * cost)
        if budget.meter:
            budget.report("merge", len(previous), bits, len(states))
        budget.check(len(states) * cost)
    states = {key: packed for key, packed in states.items() if not key[0] & 1}
    budget.keep(len(states) * cost, len(states) * size)
    return states
