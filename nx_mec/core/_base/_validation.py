"""Checks of the arguments that are no graphs."""

from __future__ import annotations

import operator
from collections.abc import Collection
from typing import Any


def natural(value: int, name: str) -> int:
    """The value as an int, refusing all but whole numbers from 0 on."""
    try:
        value = operator.index(value)
    except TypeError:
        raise TypeError(f"{name} must be an integer, not {value!r}.") from None
    if value < 0:
        raise ValueError(f"{name} must not be negative, but is {value}.")
    return value


def positive(value: int | None, name: str) -> int | None:
    """An optional whole number from 1 on."""
    if value is not None and natural(value, name) == 0:
        raise ValueError(f"{name} must be at least 1.")
    return None if value is None else operator.index(value)


def choice(value: str, name: str, choices: Collection[str]) -> None:
    if not isinstance(value, str) or value not in choices:
        raise ValueError(
            f"Unknown {name} {value!r}; choose from {', '.join(map(repr, choices))}."
        )


def is_number(value: Any) -> bool:
    """Whether `value` is one real number, of Python or of any library."""
    is_scalar = not (getattr(value, "ndim", 0) or isinstance(value, str | complex))
    return is_scalar and hasattr(value, "__float__")


def probability(value: Any, name: str) -> float:
    """The value as a float, refusing all but numbers from 0 to 1."""
    if not (is_number(value) and 0 <= float(value) <= 1):
        raise ValueError(f"{name} must be a number from 0 to 1, but is {value!r}.")
    return float(value)
