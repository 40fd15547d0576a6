"""Sets of small integers as the bits of one Python integer."""

from __future__ import annotations

from collections.abc import Iterator


def elements(mask: int) -> Iterator[int]:
    """The members of a set, ascending."""
    digits = bin(mask)[:1:-1]
    position = digits.find("1")
    while position >= 0:
        yield position
        position = digits.find("1", position + 1)


def selected(items: list[int], mask: int) -> list[int]:
    """The items whose positions are in a set."""
    return [item for i, item in enumerate(items) if mask >> i & 1]


def connected_parts(mask: int, related: list[int]) -> list[int]:
    """The connected parts of a bit set in a closure, without visiting each arc."""
    parts = []
    while mask:
        part = unvisited = mask & -mask
        while unvisited and part != mask:
            v = unvisited.bit_length() - 1
            found = related[v] & mask & ~part
            part |= found
            unvisited = (unvisited ^ 1 << v) | found
        parts.append(part)
        mask ^= part
    return parts
