"""The outcomes of an experiment on one vertex of a connected chordal graph.

An outcome is a clique P of neighbours that turn out to be the parents of v. What it
leaves depends only on |P|, on the bases of flowers inside P, and on the cliques and
separators around P + v. Outcomes that agree in these form a group.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import gmpy2

from .._base._arithmetic import ONE, Number
from .._base._arrays import as_list
from .._base._errors import over_budget
from .._chordal._clique_forest import CliqueForest, Flower

# Under 2 GB, whether the states are groups of outcomes or sets of parents.
MAX_OUTCOMES = 500_000

# Huge cliques merge groups for hours in little memory, so the steps are limited too.
_STEPS_PER_STATE = 8
# The packed counts of a state take as much as one more state for so many bits.
_BITS_PER_STATE = 4096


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

    def __init__(self, members: list[int], overlap: int) -> None:
        self.members = members
        self.separators = [-1]
        self.flowers: list[int] = []
        self.around = {v: int(i < overlap) for i, v in enumerate(members)}
        self.within = dict.fromkeys(members, 0)


class _Budget:
    """The states kept and the steps taken for one vertex."""

    def __init__(self, v: int, max_states: int) -> None:
        self._v = v
        self._max_states = max_states
        self._steps_left = max(max_states, MAX_OUTCOMES) * _STEPS_PER_STATE
        self.kept = 0

    def spend(self, steps: int, states: int) -> None:
        self._steps_left -= steps
        if self._steps_left < 0 or self.kept + states > self._max_states:
            work = "Grouping the outcomes at {0!r}"
            raise over_budget([self._v], work, self._max_states)


class Outcomes:
    """The surroundings of all cliques, prepared once for all vertices."""

    def __init__(self, tree: CliqueForest) -> None:
        self.tree = tree
        self.at = [
            Surroundings(tree.members.row(k), tree.overlap[k]) for k in range(tree.size)
        ]
        self.cliques_with: list[list[int]] = [[] for _ in range(tree.n)]
        for k, near in enumerate(self.at):
            for v in near.members:
                self.cliques_with[v].append(k)
        self._collect_separators()
        self._collect_bases()

    def _collect_separators(self) -> None:
        tree = self.tree
        for s in range(tree.separators):
            child = tree.first_child(s)
            separator = tree.head(child, tree.overlap[child])
            for k in {tree.home[v] for v in separator}:
                near = self.at[k]
                bit = 1 << len(near.separators)
                near.separators.append(s)
                for v in near.around.keys() & separator:
                    near.around[v] |= bit

    def _collect_bases(self) -> None:
        flower = Flower(self.tree)
        for number in range(self.tree.size + self.tree.separators):
            flower.open(number)
            base = flower.base()
            for k in as_list(flower.clique, 0, flower.size):
                near = self.at[k]
                bit = 1 << len(near.flowers)
                near.flowers.append(number)
                for v in base:
                    near.within[v] |= bit

    def family_of(self, v: int, parents: list[int]) -> Family:
        """One outcome as a family."""
        k = max(self.tree.home[u] for u in (v, *parents))
        near = self.at[k]
        around, within = near.around[v], (1 << len(near.flowers)) - 1
        for u in parents:
            around &= near.around[u]
        for u in near.within.keys() - parents:
            within &= ~near.within[u]
        return Family(k, around, within, [(len(parents), 1)])

    def families(self, v: int, max_states: int) -> Iterator[Family]:
        """All outcomes at v, grouped."""
        budget = _Budget(v, max_states)
        found = {k: _group(self.at[k], v, budget) for k in self.cliques_with[v]}
        for k, states in found.items():
            width = len(self.at[k].members)
            for (around, within), packed in states.items():
                counts = enumerate(gmpy2.unpack(packed, width))
                yield Family(k, around, within, [pair for pair in counts if pair[1]])


def _group(
    near: Surroundings, v: int, budget: _Budget
) -> dict[tuple[int, int], Number]:
    """Decide whether none, some or all neighbours of each kind are parents.

    A state maps `around` and `within` to a polynomial, whose coefficients count the
    outcomes by |P|. Packed into one integer, it multiplies in one step.
    """
    around = near.around[v]
    within = (1 << len(near.flowers)) - 1 & ~near.within[v]
    # The clique's new vertices come first, to drop what belongs higher up early.
    others = [u for u in reversed(near.members) if u != v]
    kinds = Counter((near.around[u] & around, near.within[u] & within) for u in others)

    width = len(near.members)
    states = {(around, within): ONE}
    decided = 0
    for (its_around, its_within), alike in kinds.items():
        decided += alike
        cost = 1 + decided * width // _BITS_PER_STATE
        every = ONE << width * alike
        some = ((ONE << width) + 1) ** alike - every - 1
        previous, states = states, defaultdict(int)
        for i, ((around, within), packed) in enumerate(previous.items()):
            if not around & its_around & 1:
                narrowed, broken = around & its_around, within & ~its_within
                states[around, broken] += packed
                states[narrowed, within] += packed << width * alike
                if some:
                    states[narrowed, broken] += packed * some
            if cost > 8 or not i & 1023:
                budget.spend(0, len(states) * cost)
        budget.spend(2 * len(previous) * cost, len(states) * cost)
    states = {key: packed for key, packed in states.items() if not key[0] & 1}
    budget.kept += len(states) * (1 + decided * width // _BITS_PER_STATE)
    return states
