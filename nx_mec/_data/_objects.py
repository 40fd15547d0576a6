"""Columns of Python objects, given the type that their values have."""

from __future__ import annotations

from contextlib import suppress
from datetime import UTC, date, datetime, timedelta
from typing import Any

import numpy as np
from numpy.typing import NDArray

_TRUTH = bool | np.bool_
_WHOLE = int | np.integer | np.bool_
_TIME = date | timedelta | np.datetime64 | np.timedelta64


def is_missing(value: Any) -> bool:
    """None, or NaN and its kin, which are not equal to themselves."""
    if value is None or type(value).__name__ == "NAType":
        return True
    is_one = not isinstance(value, list | tuple) and np.ndim(value) == 0
    return is_one and bool(value != value)


def narrowed(values: NDArray[Any]) -> NDArray[Any]:
    """Truth values, whole numbers and times as such, and anything else as it is."""
    kinds = set(map(type, values))
    if any(kind.__name__ in ("NAType", "NaTType") for kind in kinds):
        values = np.where([is_missing(x) for x in values], np.array(None), values)
        kinds = set(map(type, values))
    if any(issubclass(kind, _TIME) for kind in kinds):
        return _as_times(values)
    if kinds and all(issubclass(kind, _WHOLE) for kind in kinds):
        # fillna(0) leaves a 0 among truth values.
        if any(issubclass(kind, _TRUTH) for kind in kinds) and set(values) <= {0, 1}:
            return values.astype(bool)
        with suppress(OverflowError):
            return values.astype(np.int64)
    return values


def _as_times(values: NDArray[Any]) -> NDArray[Any]:
    times = [None if is_missing(x) else _in_utc(x) for x in values]
    kinds = {type(x) for x in times if x is not None}
    if all(issubclass(kind, date | np.datetime64) for kind in kinds):
        return np.array(times, "datetime64")
    if all(issubclass(kind, timedelta | np.timedelta64) for kind in kinds):
        return np.array(times, "timedelta64")
    return values


def _in_utc(value: Any) -> Any:
    """NumPy has no time zones."""
    if isinstance(value, datetime) and value.tzinfo is not None:
        return value.astimezone(UTC).replace(tzinfo=None)
    return value
