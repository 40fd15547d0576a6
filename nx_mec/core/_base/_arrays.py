"""Arrays of integers."""

from __future__ import annotations

import sys
from array import array
from collections.abc import Iterable
from typing import TypeAlias

Ints: TypeAlias = "array[int]"


COMPILED = not __file__.endswith(".py")
_FREE_THREADED = "free-threading" in sys.version


_ZERO = array("i", [0])
_ZERO_WORD = array("q", [0])


# Compiled, a new array costs as much as reading ten nodes, and a slice next to nothing.
# But only the GIL keeps two threads from taking the same slice.
_SHORT = 256 if COMPILED and not _FREE_THREADED else -1
_BLOCK = 2048
_block = _ZERO
_free = 0
_word_block = _ZERO_WORD
_free_words = 0


def ints(size: int, fill: int = 0) -> Ints:
    """A new array of 32-bit integers.

    Short arrays are slices of one shared block, which lives as long as any of them. So
    an index past the end of one would change another, and none can be resized.
    """
    global _block, _free
    if size > _SHORT:
        return (array("i", [fill]) if fill else _ZERO) * size
    if size > _free:
        _block = _ZERO * _BLOCK
        _free = _BLOCK
    _free -= size
    for i in range(_free, _free + size if fill else 0):
        _block[i] = fill
    return _block[_free : _free + size]


def words(size: int) -> Ints:
    """A new array of 64-bit integers, all 0."""
    global _word_block, _free_words
    if size > _SHORT:
        return _ZERO_WORD * size
    if size > _free_words:
        _word_block = _ZERO_WORD * _BLOCK
        _free_words = _BLOCK
    _free_words -= size
    return _word_block[_free_words : _free_words + size]


def as_ints(values: Iterable[int]) -> Ints:
    return array("i", values)


def as_list(values: Ints, begin: int, end: int) -> list[int]:
    return [values[i] for i in range(begin, end)]


def ranks(order: Ints) -> Ints:
    """The position of each vertex in `order`."""
    rank = ints(len(order))
    for i in range(len(order)):
        rank[order[i]] = i
    return rank
