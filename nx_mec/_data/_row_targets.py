"""The argument ``row_targets``: what was set in each row of the data."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping, Set
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._support._words import counted
from ..adapters._records import Node
from ..core._base._errors import name_list
from ._categories import is_missing
from ._frames import DataError, Frame, Indices


class RowTargets(NamedTuple):
    """The distinct sets of nodes that were set together, and which one each row has."""

    settings: list[frozenset[Node]]
    of_row: Indices

    def settings_with(self, nodes: Collection[Node]) -> NDArray[np.bool_]:
        """For each setting, whether it holds any of the nodes."""
        return np.array([not x.isdisjoint(nodes) for x in self.settings], dtype=bool)


def is_column_name(row_targets: Any) -> bool:
    return row_targets is not None and (
        isinstance(row_targets, str) or not isinstance(row_targets, Iterable)
    )


def read_row_targets(
    given: Any, frame: Frame, names: list[Node], nodes: Iterable[Node] = ()
) -> RowTargets:
    """`names` has the name of each column. The `nodes` can be set, measured or not."""
    rows = frame.shape[0]
    if given is None:
        return RowTargets([frozenset()], np.zeros(rows, np.intp))
    if is_column_name(given):
        if given not in names:
            raise DataError(
                f"row_targets={given!r} is no column of the data, which has "
                f"{name_list(names)}.",
                [given],
            )
        values = frame.column(names.index(given)).tolist()
    else:
        values = _as_list(given, frame)
    known = set(names).difference([given] if is_column_name(given) else ()).union(nodes)
    number_of: dict[frozenset[Node], int] = {}
    seen: dict[Any, int] = {}
    of_row = np.empty(rows, np.intp)
    for row, value in enumerate(values):
        is_simple = type(value) in (str, int) or value is None
        if is_simple and value in seen:
            of_row[row] = seen[value]
            continue
        setting = _setting(value, row, known)
        of_row[row] = number = number_of.setdefault(setting, len(number_of))
        if is_simple:
            seen[value] = number
    return RowTargets(list(number_of), of_row)


def _as_list(given: Any, frame: Frame) -> list[Any]:
    if isinstance(given, Mapping | Set):
        raise TypeError(
            "row_targets must be the name of a column, or a list with what was set in "
            f"each row, not a {type(given).__name__}."
        )
    index: Any = getattr(given, "index", None)
    is_labelled = hasattr(index, "equals") and frame.row_names is not None
    differs = is_labelled and not index.equals(frame.row_names)
    if differs and set(index) == set(frame.row_names):
        raise DataError(
            "row_targets has the rows of the data in another order. Pass "
            "row_targets.loc[data.index]."
        )
    values = given.to_pylist() if hasattr(given, "to_pylist") else list(given)
    if len(values) != frame.shape[0]:
        raise DataError(
            "row_targets must say what was set in each of the "
            f"{counted(frame.shape[0], 'row')}, but has {len(values):,} "
            f"{'entry' if len(values) == 1 else 'entries'}."
        )
    return values


def _setting(value: Any, row: int, known: set[Node]) -> frozenset[Node]:
    is_one = isinstance(value, str) or not isinstance(value, Iterable)
    if is_one and (is_missing(value) or (value == "" and "" not in known)):
        return frozenset()
    is_node = is_one or (isinstance(value, tuple) and value in known)
    nodes = [value] if is_node else list(value)
    for node in nodes:
        # True equals 1, so a mask would stand for that column.
        if isinstance(node, bool | np.bool_) or node not in known:
            raise DataError(
                f"The target {node!r} of row {row} is no column of the data. A row in "
                "which nothing was set has None or NaN, and one with several targets "
                "has a set of them.",
                [node],
            )
    return frozenset(nodes)
