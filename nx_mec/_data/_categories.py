"""Columns of categories: which those are, and their values as small numbers."""

from __future__ import annotations

from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ._frames import Indices, as_floats


class Categories(NamedTuple):
    """The position of each value among the `levels` that occur; −1 if it is missing."""

    codes: Indices
    levels: list[Any]


def is_text(values: NDArray[Any]) -> bool:
    """Whether a column holds words, or codes such as "1". "1.5" is a number."""
    if values.dtype.kind not in "OUST":
        return False
    if values.dtype.kind == "O" and not any(isinstance(x, str | bytes) for x in values):
        return False
    try:
        numbers = as_floats(values)
    except (TypeError, ValueError):
        return True
    return not (numbers[np.isfinite(numbers)] % 1).any()


def is_numeric(values: NDArray[Any]) -> bool:
    try:
        as_floats(values)
    except (TypeError, ValueError):
        return False
    return True


def is_missing(value: Any) -> bool:
    """None, or NaN and its kin, which are not equal to themselves."""
    if value is None or type(value).__name__ == "NAType":
        return True
    return np.ndim(value) == 0 and bool(value != value)


def categories_of(values: NDArray[Any], order: list[Any]) -> Categories:
    """The levels come in the given `order`, and else sorted."""
    items = values.tolist()
    seen = {x for x in set(items) if not is_missing(x)}
    levels = [x for x in order if x in seen]
    levels += _in_order(seen.difference(levels))
    code_of = {level: i for i, level in enumerate(levels)}
    return Categories(np.array([code_of.get(x, -1) for x in items], np.intp), levels)


def _in_order(levels: set[Any]) -> list[Any]:
    """Sorted, with codes such as "9" and "10" going by their value."""
    if all(isinstance(x, str | bytes) for x in levels):
        with suppress(TypeError, ValueError, OverflowError):
            return sorted(levels, key=lambda x: (int(float(x)), x))
    try:
        return sorted(levels)
    except TypeError:
        return sorted(levels, key=repr)
