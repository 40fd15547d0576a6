"""Sums and products of many rationals, in orders that keep the operands small."""

from __future__ import annotations

from typing import Any, TypeAlias

import gmpy2
from gmpy2 import mpq, mpz

from ._interrupts import checkpoint

# One of gmpy2's mpz, mpq and mpfr, which mix freely. But mpz / mpz is rounded: use
# `quotient`.
Number: TypeAlias = Any

ZERO = mpz(0)
ONE = mpz(1)
# Compiled, the private names are C variables, which need no lookup.
_ONE = ONE
_RATIONAL = mpq

_FEW = 256
_FACTORIALS = [ONE, ONE, *[gmpy2.fac(k) for k in range(2, 64)]]


def times(a: Number, b: Number) -> Number:
    """a · b. On sparse graphs one of them is mostly `ONE` itself, which is free."""
    if a is _ONE:
        return b
    return a if b is _ONE else a * b


def simplest(a: Number) -> Number:
    """A whole mpq as an mpz, whose arithmetic needs no gcd."""
    return a.numerator if type(a) is _RATIONAL and a.denominator == 1 else a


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
        if count > _FEW:
            checkpoint()
    return factors[0] if factors else ONE
