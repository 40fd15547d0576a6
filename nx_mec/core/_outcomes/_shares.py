"""The share of the AMOs that each group of outcomes has.

Summing the picks that place v right after P, the share is a product of two sums:

    Σ_B mass(B) |P − B|! / g(B)    over the bases B inside P, the empty one too
    Σ_X ± g(X) (|X| − |P| − 1)!    over the cliques and separators X around P + v

Many groups, of many vertices, have one of the sums in common.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import gmpy2

from .._base._arithmetic import ONE, ZERO, Number, quotient, simplest
from .._base._bits import elements
from .._picking._counting import Counts
from .._picking._masses import Masses
from ._groups import MAX_OUTCOMES, Family, Outcomes

# The exact masses of all flowers may take this many bits for each state allowed.
_BITS_PER_STATE = 4096
_MOST_CACHED_BITS = 1 << 32

# Wide floats make equal entropies round to the same float, so ties are ties.
ENTROPY_PRECISION = 128


def _working_bits(counts: Counts) -> int:
    """About how long the numbers get: as the total, or as a few of the ratios."""
    longest = max(
        r.numerator.bit_length() + r.denominator.bit_length() for r in counts.ratio
    )
    return int(min(counts.total.bit_length(), 4 * longest))


def fits_budget(counts: Counts, max_states: int) -> bool:
    """Whether there is room for `Shares`: a long number for each clique."""
    bits = counts.tree.size * _working_bits(counts)
    return bits <= max(max_states, MAX_OUTCOMES) * _BITS_PER_STATE


class _Sum(NamedTuple):
    """One of the two sums: as a fraction, as a wide float, and its logarithm."""

    numerator: Number
    denominator: Number
    rounded: Number
    log: Number


class Shares:
    """The terms of both sums, prepared once for all vertices."""

    def __init__(self, counts: Counts, outcomes: Outcomes) -> None:
        self._counts = counts
        self._outcomes = outcomes
        bits = _working_bits(counts)
        # True values of g are whole and need no gcds. On large sparse graphs they are
        # far longer than their ratios, so there g of the root is the unit.
        total = counts.total if bits == counts.total.bit_length() else counts.ratio[0]
        self._weights = [
            simplest(g) for g in counts.weights(quotient(total, counts.ratio[0]))
        ]
        self._mass_over_g = self._masses_over_g(gmpy2.mpq(total))
        self._total = total
        self._room = _MOST_CACHED_BITS // (bits + 4096)
        self._bases_at: dict[int, tuple[list[tuple[int, Number]], Number]] = {}
        self._terms: dict[tuple[int, int], Number] = {}
        self._befores: dict[tuple[int, int, int], _Sum] = {}
        self._afters: dict[tuple[int, int, int], _Sum] = {}

    def _masses_over_g(self, total: Number) -> dict[int, tuple[int, Number]]:
        """For each flower the size of its base, and its weight in the first sum."""
        found = {}
        masses = Masses(self._counts, [total])
        while masses.advance():
            flower = masses.flower
            g = self._counts.ratio[flower.number] * self._weights[flower.clique[0]]
            found[flower.number] = (
                flower.base_size,
                masses.of_flower[flower.number] / g,
            )
        return found

    def _before(self, k: int, within: int, parents: int) -> _Sum:
        if k not in self._bases_at:
            bases = [self._mass_over_g[f] for f in self._outcomes.at[k].flowers]
            common = gmpy2.lcm(*[weight.denominator for _, weight in bases])
            whole = [(size, simplest(weight * common)) for size, weight in bases]
            self._bases_at[k] = whole, common * self._total
        bases, divisor = self._bases_at[k]
        factorial = self._counts.factorial
        total = sum(
            [bases[i][1] * factorial[parents - bases[i][0]] for i in elements(within)]
        )
        return _rounded(total, divisor)

    def _after(self, k: int, around: int, parents: int) -> _Sum:
        near = self._outcomes.at[k]
        total = (
            self._weights[k] * self._counts.factorial[len(near.members) - parents - 1]
        )
        for i in elements(around):
            total += self._separator_term(near.separators[i], parents + 1)
        return _rounded(total, ONE)

    def _separator_term(self, s: int, placed: int) -> Number:
        """The second sum over one separator and the cliques that hang from it."""
        if (s, placed) not in self._terms:
            tree, factorial = self._counts.tree, self._counts.factorial
            self._terms[s, placed] = sum(
                self._weights[k] * factorial[tree.members.degree(k) - placed]
                - simplest(self._weights[k] * self._counts.ratio[k])
                * factorial[tree.overlap[k] - placed]
                for k in tree.children.row(s)
            )
        return self._terms[s, placed]

    def _groups(self, families: Iterable[Family]) -> Iterator[tuple[int, _Sum, _Sum]]:
        """The number of outcomes of each group, and its two sums."""
        befores, afters = self._befores, self._afters
        for k, around, within, counts in families:
            if len(befores) + len(afters) + len(self._terms) > self._room:
                for cache in befores, afters, self._terms:
                    cache.clear()
            for parents, count in counts:
                before = befores.get((k, within, parents))
                if before is None:
                    before = befores[k, within, parents] = self._before(
                        k, within, parents
                    )
                after = afters.get((k, around, parents))
                if after is None:
                    after = afters[k, around, parents] = self._after(k, around, parents)
                yield count, before, after

    def of(self, families: Iterable[Family]) -> list[Number]:
        """The exact share of one outcome of each group."""
        with gmpy2.context(precision=ENTROPY_PRECISION):
            return [
                _share(before, after) for _, before, after in self._groups(families)
            ]

    def largest(self, families: Iterable[Family]) -> Number:
        with gmpy2.context(precision=ENTROPY_PRECISION):
            best, floor = ZERO, 0
            for _, before, after in self._groups(families):
                if before.rounded * after.rounded >= floor:
                    best = max(best, _share(before, after))
                    floor = best * gmpy2.mpfr(1 - 1e-15)
            return best

    def entropy(self, families: Iterable[Family]) -> float:
        """In bits."""
        with gmpy2.context(precision=ENTROPY_PRECISION):
            nats = gmpy2.mpfr(0)
            for count, before, after in self._groups(families):
                share = before.rounded * after.rounded
                if share < 0.5:
                    nats -= count * share * (before.log + after.log)
                else:
                    nats += count * surprise(_share(before, after))
            return float(nats / gmpy2.const_log2())


def _rounded(numerator: Number, denominator: Number) -> _Sum:
    rounded = gmpy2.mpfr(numerator) / denominator
    return _Sum(numerator, denominator, rounded, gmpy2.log(rounded))


def _share(before: _Sum, after: _Sum) -> Number:
    return gmpy2.mpq(before.numerator * after.numerator, before.denominator)


def surprise(share: Number) -> Number:
    """−p ln p as a wide float, with all its digits even where p is nearly 1."""
    return -share * (gmpy2.log(share) if share < 0.5 else gmpy2.log1p(share - 1))
