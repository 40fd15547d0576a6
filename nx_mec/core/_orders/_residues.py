"""Exact arithmetic on shares of orders, in machine words.

The share of the orders of k elements that obey some arcs is a whole number over k!.
Its residues modulo enough primes determine it, and they add and multiply without
the allocation that makes long integers slow.
"""

from __future__ import annotations

from array import array

import gmpy2

from .._base._interrupts import checkpoint


def primes_needed(n: int) -> int:
    """How many primes above 2**31 have a product above n!."""
    bits: int = gmpy2.fac(n).bit_length()
    return bits // 31 + 1


def primes_for(n: int) -> list[int]:
    primes = [int(gmpy2.next_prime(2**31))]
    for i in range(primes_needed(n) - 1):
        primes.append(int(gmpy2.next_prime(primes[i])))
    return primes


class Residues:
    """A stack of sums of products, and the list of the sums that are finished."""

    def __init__(self, n: int) -> None:
        self.length = primes_needed(n)
        self._primes = array("Q", primes_for(n))
        self._sums = array("Q", [0]) * ((n + 1) * self.length)
        self._terms = array("I", [0]) * ((n + 1) * self.length)
        self._storage = array("I", [0]) * (16 * self.length)
        self._finished = self._storage
        self.size = 0
        self._inverses = array("I", [1]) * ((n + 1) * self.length)
        self._invert_up_to(n)

    def _invert_up_to(self, n: int) -> None:
        for k in range(2, n + 1):
            if not k & 255:
                checkpoint()
            for i in range(self.length):
                p = self._primes[i]
                smaller = self._inverses[p % k * self.length + i]
                self._inverses[k * self.length + i] = (p - p // k) * smaller % p

    def begin(self, depth: int) -> None:
        for at in range(depth * self.length, (depth + 1) * self.length):
            self._sums[at] = self._terms[at] = 0

    def next_term(self, depth: int, factor: int) -> None:
        """Add the current term to its sum, and start another with a small factor."""
        for at in range(depth * self.length, (depth + 1) * self.length):
            self._sums[at] += self._terms[at]
            self._terms[at] = factor

    def multiply(self, depth: int, index: int) -> None:
        """Multiply the current term by a finished sum."""
        for i in range(self.length):
            term = self._terms[depth * self.length + i]
            term *= self._finished[index * self.length + i]
            self._terms[depth * self.length + i] = term % self._primes[i]

    def finish(self, depth: int, divisor: int) -> int:
        """Keep a sum divided by a small number, and return its index."""
        if self.size * self.length == len(self._finished):
            self._extend()
        for i in range(self.length):
            total = self._sums[depth * self.length + i] % self._primes[i]
            total *= self._inverses[divisor * self.length + i]
            self._finished[self.size * self.length + i] = total % self._primes[i]
        self.size += 1
        return self.size - 1

    def _extend(self) -> None:
        """Grow the storage by a small step, since a huge one would hold up Ctrl-C."""
        more = array("I", [0]) * (min(self.size, 1024) * self.length)
        # Compiled, `_finished` is a view, which would forbid resizing.
        self._finished = more
        try:
            self._storage.extend(more)
        finally:
            self._finished = self._storage

    def residue(self, index: int, i: int) -> int:
        return self._finished[index * self.length + i]

    def orders(self, index: int, elements: int) -> int:
        """A finished share times the factorial, by the Chinese remainder theorem."""
        share, modulus = gmpy2.mpz(0), gmpy2.mpz(1)
        for i in range(self.length):
            p = self._primes[i]
            missing = self._finished[index * self.length + i] - share % p
            share += modulus * (missing * gmpy2.invert(modulus, p) % p)
            modulus *= p
        return int(share * gmpy2.fac(elements) % modulus)
