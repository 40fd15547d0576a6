"""The two sums whose product is the share of a group of outcomes.

Summing the picks that place v right after P, they are:

    Σ_B mass(B) |P − B|! / g(B)    over the bases B inside P, the empty one too
    Σ_X ± g(X) (|X| − |P| − 1)!    over the cliques and separators X around P + v

Many groups, of many vertices, have one of the sums in common.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import gmpy2

from .._base._arithmetic import Number, quotient, simplest
from .._base._bits import elements
from .._picking._counting import Counts
from .._picking._masses import Masses
from ._budget import MAX_OUTCOMES
from ._groups import Outcomes

# The exact masses of all flowers may take this many bits for each state allowed.
_MASS_BITS_PER_STATE = 4096
_MOST_CACHED_BITS = 1 << 30

# Wide floats make equal entropies round to the same float, so ties are ties.
ENTROPY_PRECISION = 128
_WIDE = gmpy2.context(precision=ENTROPY_PRECISION)


def _working_bits(counts: Counts) -> int:
    """About how long the numbers get: as the total, or as a few of the ratios."""
    longest = max(
        r.numerator.bit_length() + r.denominator.bit_length() for r in counts.ratio
    )
    return int(min(counts.total.bit_length(), 4 * longest))


def exact_total(counts: Counts) -> Number:
    """The mass to give all AMOs, so that the exact masses of picks are cheap.

    True values of g are whole and need no gcds. On large sparse graphs they are far
    longer than their ratios, so there g of the root is the unit.
    """
    is_short = _working_bits(counts) == counts.total.bit_length()
    return gmpy2.mpq(counts.total if is_short else counts.ratio[0])


def fits_budget(counts: Counts, masses: int, max_states: int) -> bool:
    """Whether there is room for so many exact masses."""
    bits = masses * _working_bits(counts)
    return bits <= max(max_states, MAX_OUTCOMES) * _MASS_BITS_PER_STATE


class Before(NamedTuple):
    """The first sum: exact, and as a wide float times g of the group's clique."""

    numerator: Number
    denominator: Number
    rounded: Number
    log: Number


class After(NamedTuple):
    """The second sum: exact, and as a wide float over g of the group's clique.

    That float x is at least 1. `packed` has x ln x and x in fixed point, side by side.
    """

    exact: Number
    rounded: Number
    packed: Number


class _ByParents(dict[int, Any]):
    """One of the sums for each |P|, computed on first use."""

    def __init__(self, compute: Callable[[int], Any]) -> None:
        self._compute = compute

    def __missing__(self, parents: int) -> Any:
        found = self[parents] = self._compute(parents)
        return found


class Sums:
    """The terms of both sums, prepared once for all vertices."""

    def __init__(self, counts: Counts, outcomes: Outcomes) -> None:
        self._counts = counts
        self._outcomes = outcomes
        self._total = total = simplest(exact_total(counts))
        self._weights = [
            simplest(g) for g in counts.weights(quotient(total, counts.ratio[0]))
        ]
        self._rounded_weights = [
            gmpy2.mpfr(g, ENTROPY_PRECISION) for g in self._weights
        ]
        # Even summed over outcomes, x is at most the total over g.
        self.widths = [
            2 * ENTROPY_PRECISION + gmpy2.get_exp(_WIDE.div(total, g))
            for g in self._rounded_weights
        ]
        self._mass_over_g = self._masses_over_g(gmpy2.mpq(total))
        longest_key = max(map(outcomes.flowers_with.degree, range(counts.tree.size)))
        self._room = _MOST_CACHED_BITS // (
            3 * _working_bits(counts) + 4096 + longest_key
        )
        self._cached = 0
        self._bases_at: dict[int, tuple[list[tuple[int, Number]], Number]] = {}
        self._terms: dict[int, _ByParents] = {}
        self._befores: dict[tuple[int, int], _ByParents] = {}
        self._afters: dict[tuple[int, int], _ByParents] = {}

    def _masses_over_g(self, total: Number) -> dict[int, tuple[int, Number]]:
        """For each flower the size of its base, and its weight in the first sum."""
        found = {}
        masses = Masses(self._counts, [total])
        while masses.advance():
            flower = masses.flower
            g = self._counts.ratio[flower.number] * self._weights[flower.clique[0]]
            found[flower.number] = flower.base_size, masses.of_flower[flower.number] / g
        return found

    def of_family(
        self, k: int, around: int, within: int
    ) -> tuple[_ByParents, _ByParents]:
        if self._cached > self._room:
            self._cached = 0
            for cache in self._befores, self._afters, self._terms:
                cache.clear()
        if (k, within) not in self._befores:
            self._befores[k, within] = _ByParents(partial(self._before, k, within))
        if (k, around) not in self._afters:
            separators = self._outcomes.at(k).separators
            terms = [self._terms_of(separators[i]) for i in elements(around)]
            self._cached += len(terms) // 64
            self._afters[k, around] = _ByParents(partial(self._after, k, terms))
        return self._befores[k, within], self._afters[k, around]

    def _before(self, k: int, within: int, parents: int) -> Before:
        self._cached += 1
        if k not in self._bases_at:
            bases = [self._mass_over_g[f] for f in self._outcomes.at(k).flowers]
            common = gmpy2.lcm(*[weight.denominator for _, weight in bases])
            whole = [(size, simplest(weight * common)) for size, weight in bases]
            self._bases_at[k] = whole, common * self._total
        bases, divisor = self._bases_at[k]
        factorial = self._counts.factorial
        total = sum(
            [bases[i][1] * factorial[parents - bases[i][0]] for i in elements(within)]
        )
        rounded = _WIDE.div(_WIDE.mul(self._rounded_weights[k], total), divisor)
        return Before(total, divisor, rounded, _WIDE.log(rounded))

    def _after(self, k: int, terms: list[_ByParents], parents: int) -> After:
        self._cached += 1
        left = self._counts.tree.members.degree(k) - parents - 1
        total = sum(
            [term[parents] for term in terms],
            self._weights[k] * self._counts.factorial[left],
        )
        x = _WIDE.div(total, self._rounded_weights[k])
        fixed = _WIDE.mul_2exp(x, ENTROPY_PRECISION)
        logged = gmpy2.mpz(_WIDE.mul(fixed, _WIDE.log(max(x, 1))))
        return After(total, x, logged << self.widths[k] | gmpy2.mpz(fixed))

    def _terms_of(self, s: int) -> _ByParents:
        if s not in self._terms:
            self._terms[s] = _ByParents(partial(self._separator_term, s))
        return self._terms[s]

    def _separator_term(self, s: int, parents: int) -> Number:
        """The second sum over one separator and the cliques that hang from it."""
        self._cached += 1
        tree, factorial = self._counts.tree, self._counts.factorial
        return sum(
            self._weights[k] * factorial[tree.members.degree(k) - parents - 1]
            - simplest(self._weights[k] * self._counts.ratio[k])
            * factorial[tree.overlap[k] - parents - 1]
            for k in tree.children.row(s)
        )
