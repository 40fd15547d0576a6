# cython: cdivision=True
"""Exact fractions, in machine words while they fit and in GMP's numbers after that.

Most numbers in a count are small, or a small multiple of a factorial. An object of
GMP's for each would cost far more than the arithmetic itself.
"""

from __future__ import annotations

from gmpy2 import gcd, mpq, mpz

from ._arithmetic import ONE, Number, product, quotient, simplest, times
from ._arrays import ints, words

# Each product stays below this, so that the sum of two still fits a signed word.
_ROOM = 2.0**62
# Compiled, the private names are C variables, which need no lookup.
_ONE = ONE
_WHOLE = mpz


def fits(a: int, b: int) -> bool:
    """Whether a · b is small enough. Floats cannot overflow, and are close enough."""
    return -_ROOM < float(a) * float(b) < _ROOM


def _gcd(a: int, b: int) -> int:
    """The greatest common divisor, for b above 0."""
    if a == 1 or b == 1:
        return 1
    a = -a if a < 0 else a
    while b > 1:
        a, b = b, a % b
    return b or a


def _scaled(big: Number, factor: int) -> Number:
    return big if factor == 1 else big * factor


class Rationals:
    """A row of exact numbers x[0], x[1], …, all 1 at first.

    Each is ``big * top / bottom``, where `top` and `bottom` are words without a common
    divisor. `big` is `ONE` until they overflow, and then takes what they cannot hold.
    """

    def __init__(self, size: int) -> None:
        # The position `size` is scratch space.
        self._spare = size
        self._top = words(self._spare + 1)
        self._bottom = words(self._spare + 1)
        # Spares most numbers a look at `_big`, which costs more than their arithmetic.
        self._is_big = ints(self._spare + 1)
        self._big: list[Number] = [_ONE] * (self._spare + 1)
        for i in range(self._spare):
            self._top[i] = self._bottom[i] = 1

    def get(self, i: int) -> Number:
        """x[i] as one of GMP's numbers."""
        number = _scaled(self._big[i], self._top[i])
        return simplest(
            number if self._bottom[i] == 1 else mpq(number, self._bottom[i])
        )

    def is_zero(self, i: int) -> bool:
        return not (self._top[i] and self._big[i])

    def put(self, i: int, big: Number, top: int, bottom: int) -> None:
        self._top[i] = top
        self._bottom[i] = bottom
        self._is_big[i] = big is not _ONE
        self._big[i] = big

    def put_words(self, i: int, top: int, bottom: int) -> None:
        self._top[i] = top
        self._bottom[i] = bottom
        if self._is_big[i]:
            self._is_big[i] = 0
            self._big[i] = _ONE

    def copy(self, i: int, source: int) -> None:
        if self._is_big[source]:
            self.put(i, self._big[source], self._top[source], self._bottom[source])
        else:
            self.put_words(i, self._top[source], self._bottom[source])

    def multiply(self, i: int, j: int, k: int) -> None:
        """x[i] = x[j] · x[k]"""
        if not self._multiply_words(i, j, k):
            self._make_room(k)
            if not self._multiply_words(i, j, k):
                self._make_room(j)
                if not self._multiply_words(i, j, k):
                    self.put(i, self.get(j) * self.get(k), 1, 1)

    def divide(self, i: int, j: int, k: int) -> None:
        """x[i] = x[j] / x[k], which is above 0."""
        self.put_words(self._spare, self._bottom[k], self._top[k])
        if self._is_big[k]:
            big = quotient(self._big[j], self._big[k])
            self.put(i, big, self._top[j], self._bottom[j])
            self.multiply(i, self._spare, i)
            self.shrink(i)
        else:
            self.multiply(i, self._spare, j)

    def add(self, i: int, sign: int, j: int) -> None:
        """x[i] += sign · x[j], where the sign is 1 or −1."""
        if not self._add_words(i, sign, j):
            self._make_room(j)
            if not self._add_words(i, sign, j):
                self._make_room(i)
                if not self._add_words(i, sign, j):
                    self.put(i, self.get(i) + sign * self.get(j), 1, 1)

    def add_product(self, i: int, sign: int, j: int, k: int) -> None:
        """x[i] += sign · x[j] · x[k]"""
        self.multiply(self._spare, j, k)
        self.add(i, sign, self._spare)

    def shrink(self, i: int) -> None:
        """Move as much of x[i] as fits back into words."""
        if not self._is_big[i]:
            return
        if type(self._big[i]) is not _WHOLE:
            number = self.get(i)
            bottom = number.denominator
            if bottom.bit_length() > 62:
                self.put(i, number, 1, 1)
                return
            self.put(i, number.numerator, 1, int(bottom))
        elif self._bottom[i] != 1 or self._top[i] != 1:
            self._make_room(i)
        if self._big[i].bit_length() <= 62:
            self.put_words(i, int(self._big[i]), self._bottom[i])

    def whole_product(self, count: int) -> int:
        """The product of the first numbers, which must be whole."""
        top = 1
        bottom = 1
        factors = []
        for i in range(count):
            if self._is_big[i]:
                factors.append(self._big[i])
            if not (fits(top, self._top[i]) and fits(bottom, self._bottom[i])):
                factors.append(quotient(mpz(top), bottom) if bottom > 1 else mpz(top))
                top = bottom = 1
            top *= self._top[i]
            bottom *= self._bottom[i]
        if not factors:
            return top // bottom
        return int(product(factors) * top // bottom)

    def as_list(self, begin: int, end: int) -> list[Number]:
        return [self.get(i) for i in range(begin, end)]

    def _multiply_words(self, i: int, j: int, k: int) -> bool:
        """Set x[i] = x[j] · x[k] in machine words, or return False on overflow."""
        a, b = self._top[j], self._bottom[j]
        c, d = self._top[k], self._bottom[k]
        common = _gcd(a, d)
        if common > 1:
            a //= common
            d //= common
        common = _gcd(c, b)
        if common > 1:
            c //= common
            b //= common
        if not (fits(a, c) and fits(b, d)):
            return False
        if self._is_big[j] or self._is_big[k]:
            self.put(i, times(self._big[j], self._big[k]), a * c, b * d)
        else:
            self.put_words(i, a * c, b * d)
        return True

    def _add_words(self, i: int, sign: int, j: int) -> bool:
        """Do x[i] += sign · x[j] in machine words, or return False on overflow."""
        b, d = self._bottom[i], self._bottom[j]
        common = _gcd(b, d)
        if common > 1:
            b //= common
            d //= common
        a, c = self._top[i], sign * self._top[j]
        if not (fits(a, d) and fits(c, b) and fits(self._bottom[i], d)):
            return False
        a, c, bottom = a * d, c * b, self._bottom[i] * d
        if (self._is_big[i] or self._is_big[j]) and self._big[i] is not self._big[j]:
            self.put(i, _scaled(self._big[i], a) + _scaled(self._big[j], c), 1, bottom)
        else:
            common = _gcd(a + c, common)
            self._top[i] = a + c if common == 1 else (a + c) // common
            self._bottom[i] = bottom if common == 1 else bottom // common
        return True

    def _make_room(self, i: int) -> None:
        """Keep x[i], but move `top` into `big`, and cancel what `bottom` allows."""
        big = _scaled(self._big[i], self._top[i])
        bottom = self._bottom[i]
        if bottom > 1 and type(big) is not _WHOLE:
            big, bottom = simplest(big / bottom), 1
        elif bottom > 1:
            common = int(gcd(big, bottom))
            if common > 1:
                big //= common
                bottom //= common
        self.put(i, big, 1, bottom)
