"""In what share of the AMOs does v have the parents P, without a count for each P?

Those AMOs place P, then v, and then the rest. So the share is a product of two sums,
one over what can come before v, and one over what can come after:

    Σ_B mass(B) |P − B|! / g(B)    over the bases B inside P, the empty one too
    Σ_X ± g(X) (|X| − |P| − 1)!    over the cliques and separators X that hold P + v

Here g is as in `_counting`, and masses as in `_masses`. For a with the parents b and c
in the diamond, the first is 1 · 2!/10 + 0.4 · 0!/1 and the second is 1 · 0!, so the
share is 0.6. Many outcomes, of many vertices, have one of the sums in common, and it is
computed once for all of them.

For the entropy, a sum x is *packed* into one integer: x ln x above x, in fixed point.
The product of two such has a · b ln b + a ln a · b in its middle, which is ab ln ab. So
one product gives the term of an outcome, and terms add as integers.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import gmpy2
from gmpy2 import mpz

from .._base._arithmetic import ONE, ZERO, Number, quotient, simplest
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
# In a product of packed sums, room for the places of the second, and for whole nats.
_SPARE_BITS = ENTROPY_PRECISION + 32
_UNIT = _WIDE.exp2(ENTROPY_PRECISION)

# The sets in a sum, as their sizes and their weights.
Addends = list[tuple[int, Number]]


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
    """The sum over what is placed before a vertex: exact, and as a wide float.

    The float is multiplied by g of the group's clique.
    """

    numerator: Number
    denominator: Number
    rounded: Number


class ByParents(dict[int, Any]):
    """A sum for each number of parents, computed on first use."""

    __slots__ = ("_compute",)

    def __init__(self, compute: Callable[[int], Any]) -> None:
        self._compute = compute

    def __missing__(self, parents: int) -> Any:
        found = self[parents] = self._compute(parents)
        return found


class Sums:
    """The terms of the sums before and after a vertex, prepared once for all.

    Attributes
    ----------
    made, room
        How many sums were computed, and how many may be kept.
    """

    def __init__(self, counts: Counts, outcomes: Outcomes) -> None:
        self._counts = counts
        self._outcomes = outcomes
        self._factorial = counts.factorial
        self._sizes = [counts.tree.members.degree(k) for k in range(counts.tree.size)]
        self._total = total = simplest(exact_total(counts))
        self._weights = [
            simplest(g) for g in counts.weights(quotient(total, counts.ratio[0]))
        ]
        self._rounded_weights = [
            gmpy2.mpfr(g, ENTROPY_PRECISION) for g in self._weights
        ]
        # For each clique, the bits of a packed first sum after the point. It is at
        # least g over the total, so it keeps all its digits.
        self._places = [
            ENTROPY_PRECISION + gmpy2.get_exp(_WIDE.div(total, g))
            for g in self._rounded_weights
        ]
        self._mass_over_g = self._masses_over_g(gmpy2.mpq(total))
        longest_key = max(map(outcomes.flowers_with.degree, range(counts.tree.size)))
        self.room = _MOST_CACHED_BITS // (
            3 * _working_bits(counts) + 4096 + longest_key
        )
        self.made = 0
        self._bases_at: dict[int, tuple[Addends, Number]] = {}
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
                self._terms[s] = ByParents(partial(self._term, self._signed(s)))
            found.append(self._terms[s])
        self.made += len(found) // 64
        return found

    def _signed(self, s: int) -> Addends:
        """A separator and the cliques that hang from it, with their signed g."""
        tree, found = self._counts.tree, []
        for k in tree.children.row(s):
            g = self._weights[k]
            found.append((self._sizes[k], g))
            found.append((tree.overlap[k], -simplest(g * self._counts.ratio[k])))
        return found

    def _term(self, signed: Addends, parents: int) -> Number:
        total = ZERO
        for size, g in signed:
            total += g * self._factorial[size - parents - 1]
        return total

    def bases(self, k: int, within: int) -> Addends:
        """The bases inside P, with whole weights."""
        if k not in self._bases_at:
            bases = [self._mass_over_g[f] for f in self._outcomes.at(k).flowers]
            common = gmpy2.lcm(*[weight.denominator for _, weight in bases])
            whole = [(size, simplest(weight * common)) for size, weight in bases]
            self._bases_at[k] = whole, common * self._total
        whole, _ = self._bases_at[k]
        found = [whole[i] for i in elements(within)]
        self.made += len(found) // 64
        return found

    def before(self, k: int, bases: Addends, parents: int) -> Before:
        self.made += 1
        total = ZERO
        for size, weight in bases:
            total += weight * self._factorial[parents - size]
        _, divisor = self._bases_at[k]
        rounded = _WIDE.div(_WIDE.mul(self._rounded_weights[k], total), divisor)
        return Before(total, divisor, rounded)

    def after(
        self, k: int, terms: list[ByParents], parents: int
    ) -> tuple[Number, Number]:
        """The sum over what comes after: exact, and over g as a wide float x ≥ 1."""
        self.made += 1
        total = self._weights[k] * self._factorial[self._sizes[k] - parents - 1]
        for term in terms:
            total += term[parents]
        return total, _WIDE.div(total, self._rounded_weights[k])

    def packed_before(self, k: int, bases: Addends, parents: int) -> Number:
        x, places = self.before(k, bases, parents).rounded, self._places[k]
        return _packed(x, _WIDE.mul_2exp(x, places), places + _SPARE_BITS)

    def packed_after(self, k: int, terms: list[ByParents], parents: int) -> Number:
        _, x = self.after(k, terms, parents)
        return _packed(x, _WIDE.mul(x, _UNIT), self._places[k] + _SPARE_BITS)

    def unpacked(self, k: int, products: Number) -> tuple[Number, Number]:
        """Σ p and −Σ p ln p as wide floats, from a sum of products of packed sums."""
        places = self._places[k]
        width, one = places + _SPARE_BITS, ONE << places + ENTROPY_PRECISION
        above, share = gmpy2.f_divmod_2exp(products, width)
        # Rounding may leave the middle above 0, so it is cut out with 1 taken off.
        middle = gmpy2.c_mod_2exp(above - one, width) + one
        return _WIDE.div(share, one), _WIDE.div(-middle, one)


def _packed(x: Number, scaled: Number, width: int) -> Number:
    return (mpz(_WIDE.mul(scaled, _WIDE.log(x))) << width) + mpz(scaled)
