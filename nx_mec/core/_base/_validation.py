"""Checks of the arguments that are no graphs."""

from __future__ import annotations

import operator


def natural(value: int, name: str) -> int:
    """`value` as an int, refusing all but whole numbers from 0 on."""
    try:
        value = operator.index(value)
    except TypeError:
        raise TypeError(f"{name} must be an integer, not {value!r}.") from None
    if value < 0:
        raise ValueError(f"{name} must not be negative, but is {value}.")
    return value
