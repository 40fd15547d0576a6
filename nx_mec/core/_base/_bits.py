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
