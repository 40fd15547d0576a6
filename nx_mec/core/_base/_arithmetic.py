"""Sums and products of many rationals, in orders that keep the operands small."""

from __future__ import annotations

from typing import Any, TypeAlias

import gmpy2
from gmpy2 import mpq, mpz

from ._arrays import Ints, ints
from ._interrupts import checkpoint

# One of gmpy2's mpz, mpq and mpfr, which mix freely. But mpz / mpz is rounded: use
# `quotient`.
Number: TypeAlias = Any

ZERO = mpz(0)
ONE = mpz(1)
# Compiled, the private names are C variables, which need no lookup.
_ONE = ONE
_RATIONAL = mpq

_SHALLOW = 256
_FACTORIALS = [ONE, ONE, *[gmpy2.fac(k) for k in range(2, 64)]]


def times(a: Number, b: Number) -> Number:
    """a · b. On sparse graphs one of them is mostly `ONE` itself, which is free."""
    if a is _ONE:
        return b
    return a if b is _ONE else a * b


def simplest(a: Number) -> Number:
    """A whole mpq as an mpz, whose arithmetic needs no gcd."""
    return a.numerator if type(a) is _RATIONAL and a.is_integer() else a


def quotient(a: Number, b: Number) -> Number:
    """a / b, exactly."""
    if b is _ONE:
        return a
    return _ONE if a is b else simplest(_RATIONAL(a, b))


def factorials(largest: int) -> list[Number]:
    """0!, 1! and so on, up to `largest` at least. The list may be shared."""
    if largest < len(_FACTORIALS):
        return _FACTORIALS
    table = _FACTORIALS[:]
    for k in range(len(table) - 1, largest):
        table.append(table[k] * (k + 1))
    return table


def product(factors: list[Number]) -> Number:
    """Multiply neighbours in rounds, so that only the last few products are long."""
    factors = [factor for factor in factors if factor is not _ONE]
    while len(factors) > 1:
        count = len(factors)
        paired = [factors[i] * factors[i + 1] for i in range(0, count - 1, 2)]
        if count % 2:
            paired.append(factors[count - 1])
        factors = paired
        if count > _SHALLOW:
            checkpoint()
    return factors[0] if factors else ONE


def tree_sum(values: list[Number], steps: list[Number], parent: Ints) -> Number:
    """Sum each value times the steps on its path up to node 0.

    Nodes are in breadth-first order. All three arguments are used up.
    """
    size = len(values)
    depth = 0
    i = size - 1
    while i:
        i = parent[i]
        depth += 1
    while depth > _SHALLOW:
        size = _halve_depth(values, steps, parent, size)
        depth >>= 1
    for i in range(size - 1, 0, -1):
        values[parent[i]] += times(steps[i], values[i])
        if not i & 255:
            checkpoint()
    return values[0]


def _halve_depth(
    values: list[Number], steps: list[Number], parent: Ints, size: int
) -> int:
    """Fold every odd level into the one above, and return the nodes left.

    Summing a long chain from its end would take quadratic time in the digits.
    """
    odd = ints(size)
    # Where a node went, or for an odd one where its parent did.
    place = ints(size)
    old_steps = steps[:size]
    kept = 1
    for i in range(1, size):
        above = parent[i]
        odd[i] = not odd[above]
        if odd[i]:
            place[i] = place[above]
            values[place[i]] += times(old_steps[i], values[i])
        else:
            place[i] = kept
            values[kept] = values[i]
            steps[kept] = times(old_steps[above], old_steps[i])
            parent[kept] = place[above]
            kept += 1
        if not i & 1023:
            checkpoint()
    return kept
