"""The caller's weights of graphs, as floats."""

from __future__ import annotations

import sys
from collections.abc import Iterable, Mapping, Set
from contextlib import suppress
from typing import Any

import numpy as np

from .._data._frames import Floats
from .._support._messages import counted, warn
from ..core._base._validation import is_number


def weights_in(mapping: Mapping[Any, Any]) -> list[Any] | None:
    """The values of a mapping from graphs, unless they are something else."""
    values = list(mapping.values())
    if any(map(is_number, values)):
        return values
    warn(
        "The values of the mapping are no numbers, so all its graphs get the same "
        "weight. If that is meant, pass the list of its keys."
    )
    return None


def scaled_weights(weights: Any, count: int) -> Floats:
    """The weights on a scale where none is above 1."""
    if weights is None:
        return np.ones(count)
    if isinstance(weights, str | Mapping | Set) or not isinstance(weights, Iterable):
        raise TypeError(
            "weights must be a list with a number for each graph, not "
            f"{weights!r}. The other arguments go by keyword."
        )
    given = list(weights)
    if len(given) != count:
        raise ValueError(
            f"weights must have a number for each of the {counted(count, 'graph')}, "
            f"but has {len(given):,}."
        )
    ratios = [_as_ratio(i, weight) for i, weight in enumerate(given)]
    exponents = [p.bit_length() - q.bit_length() + 1 for p, q in ratios if p]
    if not exponents:
        raise ValueError("All weights are 0, but some graph must have more.")
    # A power of two changes no digit.
    up, down = max(-max(exponents), 0), max(max(exponents), 0)
    values = np.array([(p << up) / (q << down) for p, q in ratios])
    # A graph stays possible, however light it is beside the others.
    is_possible = np.array([p > 0 for p, _ in ratios])
    values[is_possible] = np.maximum(values[is_possible], sys.float_info.min)
    # Equal weights become 1, so their sums are exact.
    is_equal = len(set(values[is_possible].tolist())) == 1
    return np.sign(values) if is_equal else values


def _as_ratio(i: int, weight: Any) -> tuple[int, int]:
    """Exactly, since a number of DAGs can be far beyond any float."""
    if is_number(weight):
        # Infinity and NaN have no ratio.
        with suppress(OverflowError, ValueError):
            exact = weight if hasattr(weight, "as_integer_ratio") else float(weight)
            numerator, denominator = exact.as_integer_ratio()
            if numerator >= 0:
                return int(numerator), int(denominator)
    raise ValueError(
        f"The weight of graph {i} must be a finite number from 0 on, but is {weight!r}."
    )
