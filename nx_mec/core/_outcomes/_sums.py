"""In what share of the AMOs does v have the parents P, without a count for each P?

Those AMOs place P, then v, and then the rest. So the share is a product of two sums,
one over what can come before v, and one over what can come after:

    Σ_B mass(B) |P − B|! / g(B)    over the bases B inside P, the empty one too
    Σ_X ± g(X) (|X| − |P| − 1)!    over the cliques and separators X that hold P + v

Here g is as in `_counting`, and masses as in `_masses`. For a with the parents b and c
in the diamond, the first is 1 · 2!/10 + 0.4 · 0!/1 and the second is 1 · 0!, so the
share is 0.6. Many outcomes, of many vertices, have one of the sums in common, and it is
computed once for all of them.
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
_MOST_CACHED_BITS = 1 << 31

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


class ByParents(dict[int, Any]):
    """One of the sums for each |P|, computed on first use."""

    __slots__ = ("_compute",)

    def __init__(self, compute: Callable[[int], Any]) -> None:
        self._compute = compute

    def __missing__(self, parents: int) -> Any:
        found = self[parents] = self._compute(parents)
        return found


class Sums:
    """The terms of both sums, prepared once for all vertices.

    Attributes
    ----------
    made, room
        How many sums were computed, and how many may be kept.
    widths
        For each clique, the bits of the lower half of `packed_after`.
    """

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
        self.room = _MOST_CACHED_BITS // (
            3 * _working_bits(counts) + 4096 + longest_key
        )
        self.made = 0
        self._bases_at: dict[int, tuple[list[tuple[int, Number]], Number]] = {}
        self._terms: dict[int, ByParents] = {}

    def _masses_over_g(self, total: Number) -> dict[int, tuple[int, Number]]:
        """For each flower the size of its base, and its weight in the first sum."""
        found = {}
        masses = Masses(self._counts, [total])
        while masses.advance():
            flower = masses.flower
            g = self._counts.ratio[flower.number] * self._weights[flower.clique[0]]
            found[flower.number] = flower.base_size, masses.of_flower[flower.number] / g
        return found

    def forget(self) -> None:
        self.made = 0
        self._terms.clear()

    def terms(self, k: int, around: int) -> list[ByParents]:
        """What each separator around P + v adds to the second sum."""
        separators = self._outcomes.at(k).separators
        found = []
        for i in elements(around):
            s = separators[i]
            if s not in self._terms:
                self._terms[s] = ByParents(
                    partial(_separator_term, self._counts, self._weights, s)
                )
            found.append(self._terms[s])
        self.made += len(found) // 64
        return found

    def before(self, k: int, within: int, parents: int) -> Before:
        self.made += 1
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

    def after(
        self, k: int, terms: list[ByParents], parents: int
    ) -> tuple[Number, Number]:
        """The second sum: exact, and as a wide float x ≥ 1 over g of the clique."""
        self.made += 1
        total = (
            self._weights[k]
            * self._counts.factorial[self._counts.tree.members.degree(k) - parents - 1]
        )
        for term in terms:
            total += term[parents]
        return total, _WIDE.div(total, self._rounded_weights[k])

    def packed_after(self, k: int, terms: list[ByParents], parents: int) -> Number:
        """x ln x and x in fixed point, side by side in one integer."""
        x = self.after(k, terms, parents)[1]
        fixed = _WIDE.mul_2exp(x, ENTROPY_PRECISION)
        logged = gmpy2.mpz(_WIDE.mul(fixed, _WIDE.log(x))) if x > 1 else 0
        return logged << self.widths[k] | gmpy2.mpz(fixed)


def _separator_term(
    counts: Counts, weights: list[Number], s: int, parents: int
) -> Number:
    """The second sum over one separator and the cliques that hang from it."""
    tree, factorial = counts.tree, counts.factorial
    return sum(
        weights[k] * factorial[tree.members.degree(k) - parents - 1]
        - simplest(weights[k] * counts.ratio[k])
        * factorial[tree.overlap[k] - parents - 1]
        for k in tree.children.row(s)
    )
