"""Columns of categories: which those are, and their values as small numbers."""

from __future__ import annotations

import math
from collections import Counter
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..adapters._records import Node
from ..core._base._errors import name_list
from ._frames import DataError, Indices, as_floats, is_missing

# How programs and people write that a value is missing, in lower case.
_GAP_WORDS = {"", "?", "*", ".", "-", "--", "na", "n/a", "n.a.", "#n/a", "<na>", "nan"}
_GAP_WORDS |= {"null", "\\n", "none", "missing", "unknown"}
# At most this many distinct numbers are codes beside a word, like 1 to 22 beside "X".
_MOST_CODES = 30
SAY_CATEGORIES = "If all its values are labels, give it a categorical dtype."
# In a handful of rows, any category may be alone.
_FEW_ROWS = 10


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


def _counts(items: list[Any], node: Node) -> dict[Any, int]:
    """How many rows have each value that is not missing."""
    try:
        return {x: rows for x, rows in Counter(items).items() if not is_missing(x)}
    except TypeError as error:
        message = f"The column {node!r} must hold one number or category in each row"
        raise DataError(f"{message}: {error}.", [node]) from None


def _number_in(value: Any) -> float | None:
    with suppress(TypeError, ValueError, OverflowError):
        if not math.isnan(number := float(value)):
            return number
    return None


def _means_missing(value: Any) -> bool:
    text = value.decode("latin-1") if isinstance(value, bytes) else str(value)
    # "None" is how Python writes a gap, but "none" is a level, as in none, 1, 2.
    return text.strip().lower() in _GAP_WORDS and text.strip() != "none"


def _read_as_missing(words: list[Any]) -> str:
    shown = f"[{name_list(words)}]"
    return (
        f"If those stand for missing values, read the file with na_values={shown} in "
        f"pandas, or null_values={shown} and infer_schema_length=None in polars."
    )


def stray_words(values: NDArray[Any], node: Node) -> str:
    """A message if a column of text is mostly numbers, as with one "NA" in a file.

    A few numbers beside a word that names a level, such as "3+" or "placebo", are codes
    if they are whole or each is in many rows.
    """
    counts = _counts(values.tolist(), node)
    words = [x for x in counts if _number_in(x) is None]
    numbers = counts.keys() - words
    if not words or not numbers:
        return ""
    if not all(map(_means_missing, words)):
        are_whole = all(float(x).is_integer() for x in numbers)
        are_common = all(counts[x] >= _FEW_ROWS for x in numbers)
        if (are_whole or are_common) and len(numbers) <= _MOST_CODES:
            return ""
        is_most_rows = 2 * sum(counts[x] for x in numbers) > sum(counts.values())
        if not is_most_rows and len(numbers) <= max(len(words), _MOST_CODES):
            return ""
    return (
        f"The column {node!r} holds numbers, but also the text {name_list(words)}. "
        f"{_read_as_missing(words)}"
    )


def lone_rows(categories: Categories, node: Node) -> str:
    """A message if most rows have a level to themselves, and so show nothing."""
    codes, levels = categories
    sizes = np.bincount(codes[codes >= 0])
    alone = np.flatnonzero(sizes == 1)
    if len(alone) <= max(sizes.sum() / 2, _FEW_ROWS):
        return ""
    return (
        f"The column {node!r} is read as categories, but {len(alone):,} of its "
        f"{sizes.sum():,} values occur only once, such as "
        f"{name_list([levels[i] for i in alone[:3]])}. If they are identifiers, drop "
        "the column, and if they are amounts, make it numeric."
    )


def categories_of(values: NDArray[Any], order: list[Any], node: Node) -> Categories:
    """The values as categories, with the levels in `order`, or else sorted."""
    items = values.tolist()
    seen = set(_counts(items, node))
    levels = [x for x in order if x in seen]
    levels += _in_order(seen.difference(levels))
    code_of = {level: i for i, level in enumerate(levels)}
    return Categories(np.array([code_of.get(x, -1) for x in items], np.intp), levels)


def _in_order(levels: set[Any]) -> list[Any]:
    """The levels sorted, with codes such as "9" and "10" going by their value."""
    if all(isinstance(x, str | bytes) for x in levels):
        with suppress(TypeError, ValueError, OverflowError):
            return sorted(levels, key=lambda x: (int(float(x)), x))
    try:
        return sorted(levels)
    except TypeError:
        return sorted(levels, key=repr)
