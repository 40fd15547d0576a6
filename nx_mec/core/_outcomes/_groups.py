"""The outcomes of an experiment on one vertex of a connected chordal graph.

An outcome is a clique P of neighbours that turn out to be the parents of v. Summing
the picks that place v right after P, its number of AMOs is a product of two sums:

    Σ_B mass(B) |P − B|! / g(B)    over the bases B inside P, the empty one too
    Σ_X ± g(X) (|X| − |P| − 1)!    over the cliques and separators X around P + v

So outcomes that agree in |P|, the B and the X form a group with one size.
"""

from __future__ import annotations

from itertools import accumulate
from math import comb
from typing import NamedTuple

import gmpy2

from .._base._arithmetic import ONE, Number
from .._base._bits import elements
from .._base._errors import over_budget
from .._picking._counting import Counts
from .._picking._masses import Masses

# Under 2 GB, whether the states are groups of outcomes or sets of parents.
MAX_OUTCOMES = 500_000

# The exact masses of all flowers may take this many bits for each state allowed.
_BITS_PER_STATE = 4096
# Huge cliques merge groups for hours in little memory, so the steps are limited too.
_STEPS_PER_STATE = 8

# |P|, and as bit sets the separators that contain P + v and the bases inside P.
_Key = tuple[int, int, int]


class Group(NamedTuple):
    """Outcomes of one size, and one of them as a bit set of the clique's members."""

    outcomes: int
    size: int
    members: list[int]
    chosen: int

    def example(self) -> list[int]:
        return [self.members[i] for i in elements(self.chosen)]


class _CliqueTerms:
    """What the outcomes need whose highest clique around P + v is this one.

    Attributes
    ----------
    separators, bases
        The separators below that meet the clique's new vertices, and the size and
        weight of each base inside it.
    around, within
        For each member, the bit sets of those that contain it. Bit 0 of `around` is
        the clique's own separator: an outcome inside that belongs higher up.
    """

    def __init__(self, members: list[int], overlap: int) -> None:
        self.members = members
        self.separators = [-1]
        self.bases: list[tuple[int, Number]] = []
        self.around = {v: int(i < overlap) for i, v in enumerate(members)}
        self.within = dict.fromkeys(members, 0)


class _Budget:
    """The groups kept and the steps taken for one vertex."""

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


def fits_budget(counts: Counts, max_states: int) -> bool:
    """Whether there is room for `Outcomes`: a number like the total for each clique."""
    bits = counts.tree.size * counts.total.bit_length()
    return bits <= max(max_states, MAX_OUTCOMES) * _BITS_PER_STATE


class Outcomes:
    """The terms of both sums, prepared once for all vertices."""

    def __init__(self, counts: Counts) -> None:
        tree = self._tree = counts.tree
        self._counts = counts
        self._weights = counts.weights(ONE)
        self._terms_at = [
            _CliqueTerms(tree.members.row(k), tree.overlap[k]) for k in range(tree.size)
        ]
        self._terms: dict[tuple[int, int], Number] = {}
        self.cliques_with: list[list[int]] = [[] for _ in range(tree.n)]
        for k, terms in enumerate(self._terms_at):
            for v in terms.members:
                self.cliques_with[v].append(k)
        self._collect_separators()
        self._collect_bases()

    def _collect_separators(self) -> None:
        tree = self._tree
        for s in range(tree.separators):
            child = tree.first_child(s)
            separator = tree.head(child, tree.overlap[child])
            for k in {tree.home[v] for v in separator}:
                terms = self._terms_at[k]
                bit = 1 << len(terms.separators)
                terms.separators.append(s)
                for v in terms.around.keys() & separator:
                    terms.around[v] |= bit

    def _collect_bases(self) -> None:
        masses = Masses(self._counts, [gmpy2.mpq(self._counts.total)])
        while masses.advance():
            flower = masses.flower
            base = flower.base()
            g = self._counts.ratio[flower.number] * self._weights[flower.clique[0]]
            term = (len(base), masses.of_flower[flower.number] / g)
            for i in range(flower.size):
                terms = self._terms_at[flower.clique[i]]
                bit = 1 << len(terms.bases)
                terms.bases.append(term)
                for v in base:
                    terms.within[v] |= bit

    def _separator_term(self, s: int, placed: int) -> Number:
        """The second sum over one separator and the cliques that hang from it."""
        if (s, placed) not in self._terms:
            tree, factorial = self._tree, self._counts.factorial
            self._terms[s, placed] = sum(
                self._weights[k]
                * (
                    factorial[tree.members.degree(k) - placed]
                    - factorial[tree.overlap[k] - placed] * self._counts.ratio[k]
                )
                for k in tree.children.row(s)
            )
        return self._terms[s, placed]

    def _size(self, k: int, key: _Key) -> int:
        terms, factorial = self._terms_at[k], self._counts.factorial
        parents, around, within = key
        before = 0
        for i in elements(within):
            base_size, weight = terms.bases[i]
            before += weight * factorial[parents - base_size]
        after = self._weights[k] * factorial[len(terms.members) - parents - 1]
        for i in elements(around):
            after += self._separator_term(terms.separators[i], parents + 1)
        return int(before * after)

    def sizes(self, v: int, parent_sets: list[list[int]]) -> list[int]:
        """The number of AMOs in which v has each set of parents."""
        home = self._tree.home
        known: dict[tuple[int, _Key], int] = {}
        sizes = []
        for parents in parent_sets:
            chosen = set(parents)
            k = max(home[u] for u in (v, *parents))
            terms = self._terms_at[k]
            around, within = terms.around[v], (1 << len(terms.bases)) - 1
            for u in terms.members:
                if u in chosen:
                    around &= terms.around[u]
                else:
                    within &= ~terms.within[u]
            key = (len(parents), around, within)
            if (k, key) not in known:
                known[k, key] = self._size(k, key)
            sizes.append(known[k, key])
        return sizes

    def groups(self, v: int, max_states: int) -> list[Group]:
        """All outcomes at v, grouped."""
        budget = _Budget(v, max_states)
        found = {
            k: self._group_at(self._terms_at[k], v, budget)
            for k in self.cliques_with[v]
        }
        return [
            Group(outcomes, self._size(k, key), self._terms_at[k].members, chosen)
            for k, states in found.items()
            for key, (outcomes, chosen) in states.items()
        ]

    @staticmethod
    def _group_at(
        terms: _CliqueTerms, v: int, budget: _Budget
    ) -> dict[_Key, tuple[int, int]]:
        """Decide how many neighbours of each kind are parents, merging equal keys."""
        around = terms.around[v]
        within = (1 << len(terms.bases)) - 1 & ~terms.within[v]
        kinds: dict[tuple[int, int], list[int]] = {}
        # The clique's new vertices come first, to drop what belongs higher up early.
        for i, u in reversed(list(enumerate(terms.members))):
            if u != v:
                kind = (terms.around[u] & around, terms.within[u] & within)
                kinds.setdefault(kind, []).append(1 << i)

        states: dict[_Key, tuple[int, int]] = {(0, around, within): (1, 0)}
        for (its_around, its_within), alike in kinds.items():
            choices = [comb(len(alike), taken) for taken in range(len(alike) + 1)]
            firsts = list(accumulate(alike, initial=0))
            previous, states = states, {}
            for (size, around, within), (outcomes, chosen) in previous.items():
                if around & its_around & 1:
                    continue
                for taken, ways in enumerate(choices):
                    key = (
                        size + taken,
                        around & its_around if taken else around,
                        within if taken == len(alike) else within & ~its_within,
                    )
                    so_far, example = states.get(key) or (0, chosen | firsts[taken])
                    states[key] = (so_far + outcomes * ways, example)
                budget.spend(len(choices), len(states))
        states = {key: state for key, state in states.items() if not key[1] & 1}
        budget.kept += len(states)
        return states
