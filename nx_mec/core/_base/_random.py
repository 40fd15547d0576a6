"""Exactly uniform integers from any source of random bytes."""

from __future__ import annotations

import operator
import random
import sys
from array import array
from collections.abc import Callable
from typing import Any, TypeAlias

# None, an int, a random.Random, a NumPy Generator or RandomState, or NetworkX's
# wrapper of one.
Seed: TypeAlias = Any

_LARGEST_BLOCK = 4096


def _byte_source(seed: Seed) -> Callable[[int], bytes]:
    if seed is None or seed is random:
        return random.randbytes
    if isinstance(seed, random.Random):
        return seed.randbytes
    if hasattr(seed, "__index__"):
        return random.Random(operator.index(seed)).randbytes
    # NumPy's Generator, RandomState and numpy.random itself, without the import.
    # NetworkX's PythonRandomInterface keeps one of those as `_rng`.
    generator = seed if hasattr(seed, "bytes") else getattr(seed, "_rng", None)
    source: Callable[[int], bytes] | None = getattr(generator, "bytes", None)
    if callable(source):
        return source
    raise ValueError(
        "seed must be None, an int, a random.Random, or a NumPy Generator or "
        f"RandomState, not {seed!r}."
    )


def continued(seed: Seed) -> Seed:
    """A seed that moves on from one use to the next, as an integer would not."""
    _byte_source(seed)
    return random.Random(operator.index(seed)) if hasattr(seed, "__index__") else seed


class Draws:
    """Random integers, fetched from the caller's generator in growing blocks."""

    def __init__(self, seed: Seed) -> None:
        self._source = _byte_source(seed)
        self._block = array("I", [0])
        self._used = 1

    def _refill(self) -> None:
        size = min(4 * len(self._block) + 12, _LARGEST_BLOCK)
        block = array("I", self._source(4 * size))
        if len(block) != size:
            raise ValueError("The seed's generator returned too few bytes.")
        if sys.byteorder == "big":
            block.byteswap()
        self._block = block
        self._used = 0

    def _word(self) -> int:
        if self._used == len(self._block):
            self._refill()
        self._used += 1
        return self._block[self._used - 1]

    def below(self, bound: int) -> int:
        """Uniform on 0 … bound − 1, for a bound under 2**62."""
        if bound >> 31:
            return self._below_wide(bound)
        # Lemire's method: the high half of a product, redrawn where it is uneven.
        span = 1
        span <<= 32
        while True:
            scaled = self._word() * bound
            low = scaled & (span - 1)
            if low >= bound or low >= span % bound:
                return scaled >> 32

    def _below_wide(self, bound: int) -> int:
        span = 1
        span <<= 62
        while True:
            value = (self._word() >> 2) << 32
            value |= self._word()
            if value < span - span % bound:
                return value % bound

    def share(self) -> float:
        """Uniform from 0 to just below 1, so that its product with x is below x."""
        return self.below(2**52) * 2.0**-52

    def below_big(self, bound: int) -> int:
        """Uniform on 0 … bound − 1, for any bound."""
        bits = bound.bit_length()
        while True:
            value = int.from_bytes(self._source((bits + 7) // 8), "little")
            value >>= -bits % 8
            if value < bound:
                return value

    def shuffled(self, items: list[int]) -> list[int]:
        items = list(items)
        for i in range(len(items) - 1, 0, -1):
            j = self.below(i + 1)
            items[i], items[j] = items[j], items[i]
        return items
