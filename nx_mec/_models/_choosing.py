"""From a sample, or from the plain data of a pickle, to its `LocalModel`."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from .._data._row_targets import describe_setting
from .._support._messages import counted
from .._support._warnings import warn
from ..core._base._validation import is_number
from ._categorical import Categorical
from ._linear import Linear
from ._local_model import LocalModel
from ._sample import Sample

# Past either of these, the widest categories get indicators only when they are used.
_MOST_INDICATORS = 500
_MOST_INDICATOR_CELLS = 20_000_000


def checked_penalty(penalty: Any) -> float:
    if not is_number(penalty) or not 0 < penalty < math.inf:
        raise ValueError(f"penalty must be a number above 0, but is {penalty!r}.")
    return float(penalty)


def perfect_experiments(sample: Sample, perfect: bool, fewest: int = 0) -> list[int]:
    """The settings whose rows say nothing of the parents of their targets.

    Under ``perfect=False``, those have too few rows for a regression on one parent, or
    under `fewest`. Each is decided as a whole, so that equivalent DAGs score equally.
    """
    if not isinstance(perfect, bool | np.bool_):
        raise TypeError(f"perfect must be True or False, not {perfect!r}.")
    settings, of_row = sample.targets
    experiments = [i for i, targets in enumerate(settings) if targets]
    if perfect or sample.kind == "categorical":
        return experiments if perfect else []
    rows, width = (
        np.bincount(of_row),
        dict(zip(sample.nodes, _widths(sample), strict=True)),
    )
    small = [
        i
        for i in experiments
        if rows[i] < max(fewest, 2 + max(width.get(x, 1) for x in settings[i]))
    ]
    if small:
        others = (
            f", and so is each other such experiment ({len(small) - 1:,} more)"
            if small[1:]
            else ""
        )
        warn(
            f"With {counted(rows[small[0]], 'row')}, "
            f"{describe_setting(settings[small[0]])} is too small for a regression of "
            f"its own, so it is treated as perfect{others}. Add rows, or pass "
            "perfect=True."
        )
    return small


def model_of(
    sample: Sample,
    perfect: bool,
    as_perfect: list[int],
    penalty: float = 1,
    keeps_rows: bool = False,
) -> LocalModel:
    """The `LocalModel` that suits a sample.

    `as_perfect` is the result of `perfect_experiments`. Tests need `keeps_rows`.
    """
    plain: dict[str, Any] = {
        "nodes": sample.nodes,
        "kind": sample.kind,
        "settings": sample.targets.settings,
        "perfect": bool(perfect),
    }
    if penalty != 1:
        plain["penalty"] = penalty
    if as_perfect and not perfect:
        plain["as_perfect"] = as_perfect
    if sample.kind == "categorical":
        plain["columns"] = list(sample.values.astype(np.intp))
        plain["setting_of"] = sample.targets.of_row
    else:
        plain.update(_linear(sample))
        if keeps_rows and not sample.rows_behind:
            plain["table"] = (
                sample.values,
                sample.labels,
                sample.rounding,
                sample.targets.of_row,
            )
    model = model_from(plain)
    model.doubts = dict(sample.doubts)
    return model


def model_from(plain: dict[str, Any]) -> LocalModel:
    return Categorical(plain) if plain["kind"] == "categorical" else Linear(plain)


def _widths(sample: Sample) -> list[int]:
    """How many columns each node has in a regression."""
    # A category with one level keeps a column, and is refused as any constant is.
    return [
        max(int(x.max()), 1) if v in sample.labels else 1
        for v, x in enumerate(sample.values)
    ]


def _linear(sample: Sample) -> dict[str, Any]:
    widths = _widths(sample)
    if sample.rows_behind:
        summary = Linear.from_factor(sample.values, sample.rows_behind)
        return {"widths": widths, "rounding": sample.rounding, **summary}
    room = min(_MOST_INDICATORS, _MOST_INDICATOR_CELLS // sample.rows)
    coded = {}
    for v in sorted(sample.labels, key=widths.__getitem__):
        room -= widths[v] - 1
        if room < 0:
            coded[v], widths[v] = widths[v], 1
    blocks = [np.empty((0, sample.rows))]
    for v, column in enumerate(sample.values):
        if v in sample.labels and v not in coded:
            blocks.append(column == np.arange(1, widths[v] + 1)[:, None])
        else:
            blocks.append(column[None])
    starts = np.cumsum(widths) - widths
    coded = {int(starts[v]): width for v, width in coded.items()}
    return {
        "widths": widths,
        "rounding": np.repeat(sample.rounding, widths),
        **Linear.summarise(np.vstack(blocks), sample.targets.of_row, coded),
    }
