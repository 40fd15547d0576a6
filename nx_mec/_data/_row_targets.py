"""The argument ``row_targets``: what was set in each row of the data."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Set
from itertools import chain
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._support._messages import counted
from .._support._warnings import warn
from ..adapters._records import Node
from ..core._base._errors import name_list
from ._frames import DataError, Frame, Indices, is_missing

_LIKE_A_MASK = "row_targets holds only 0 and 1, like a mask."
_NAME_THE_NODES = (
    "In place of a mask, name what was set in each row, as "
    "[node if flag else None for flag in mask] does."
)


class RowTargets(NamedTuple):
    """The distinct sets of nodes that were set together, and which one each row has."""

    settings: list[frozenset[Node]]
    of_row: Indices

    def settings_with(self, nodes: Collection[Node]) -> NDArray[np.bool_]:
        """For each setting, whether it holds any of the nodes."""
        return np.array([not x.isdisjoint(nodes) for x in self.settings], dtype=bool)

    def settings_beyond(self, nodes: Iterable[Node]) -> frozenset[int]:
        """The settings that hold anything but these nodes."""
        known = set(nodes)
        return frozenset(i for i, x in enumerate(self.settings) if not x <= known)

    def of_rows(self, rows: Indices) -> RowTargets:
        """The targets of some rows, with only the settings that those rows have."""
        left, of_row = np.unique(self.of_row[rows], return_inverse=True)
        return RowTargets([self.settings[i] for i in left], of_row)


def describe_setting(setting: Collection[Node]) -> str:
    nodes = name_list(sorted(setting, key=repr))
    return f"the experiment on {nodes}" if setting else "the observations"


def is_column_name(row_targets: Any) -> bool:
    return row_targets is not None and (
        isinstance(row_targets, str) or not isinstance(row_targets, Iterable)
    )


def read_row_targets(
    given: Any, frame: Frame, names: list[Node], nodes: Iterable[Node] = ()
) -> RowTargets:
    """Read the argument ``row_targets``, which says what was set in each row.

    `names` has the name of each column. The `nodes` can be set, measured or not.
    """
    rows = frame.shape[0]
    if given is None:
        return RowTargets([frozenset()], np.zeros(rows, np.intp))
    known = set(names)
    if is_column_name(given):
        if given not in names:
            raise DataError(
                f"row_targets={given!r} is no column of the data, which has "
                f"{name_list(names)}.",
                [given],
            )
        values = frame.column(names.index(given)).tolist()
        known.remove(given)
        are_labels = frame.declared_levels(names.index(given)) is not None
    else:
        values = _as_list(given, frame)
        are_labels = str(getattr(given, "dtype", "")) == "category"
    known.update(nodes)
    if not are_labels and _is_like_a_mask(
        values, known, getattr(given, "ndim", 1) == 2
    ):
        if not known.issuperset([0, 1]):
            raise DataError(f"{_LIKE_A_MASK} {_NAME_THE_NODES}")
        warn(
            f"{_LIKE_A_MASK} They are read as the nodes 0 and 1. If that is meant, "
            f"give each row a set, such as {{0}}. {_NAME_THE_NODES}"
        )
    if any(issubclass(kind, Mapping) for kind in set(map(type, values))):
        values = _keys_that_were_set(values, frame, names)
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
    if hasattr(given, "columns"):
        raise DataError(
            "row_targets must be one column that names what was set in each row, not a "
            "table."
        )
    # Iterating gives scalars of Arrow, and a Series for each list in polars.
    to_list = getattr(given, "to_pylist", None) or getattr(given, "to_list", None)
    values: list[Any] = list(given) if to_list is None else to_list()
    if len(values) != frame.shape[0]:
        raise DataError(
            "row_targets must say what was set in each of the "
            f"{counted(frame.shape[0], 'row')}, but has {len(values):,} "
            f"{'entry' if len(values) == 1 else 'entries'}."
        )
    return values


def _is_like_a_mask(values: list[Any], known: set[Node], is_matrix: bool) -> bool:
    """Whether only 0 and 1 occur, which may be nodes but may mean no and yes."""
    cells: Iterable[Any] = values
    if all(isinstance(x, list | tuple | np.ndarray) for x in values):
        # Lists that name nodes differ in length, or have one each.
        widths = set(map(len, values))
        if len(widths) != 1 or (widths == {1} and not is_matrix):
            return False
        if isinstance(values[0], tuple) and values[0] in known:
            return False
        cells = chain.from_iterable(values)
    seen = set()
    for cell in cells:
        if not isinstance(cell, int | float | np.number) or cell not in (0, 1):
            return False
        seen.add(cell)
    return len(seen) == 2


def _keys_that_were_set(
    values: list[Any], frame: Frame, names: list[Node]
) -> list[Any]:
    """The nodes that a dict says were set, by a flag or by the value they got.

    False and 0 could be either, so the node's column decides.
    """
    blanks: dict[Node, dict[int, Any]] = defaultdict(dict)
    for row, entry in enumerate(values):
        for node, value in entry.items() if isinstance(entry, Mapping) else ():
            if is_missing(value) or (np.ndim(value) == 0 and value == 0):
                blanks[node][row] = value
    kept = [set(x) if isinstance(x, Mapping) else x for x in values]
    doubtful = []
    for node, given in blanks.items():
        held = frame.column(names.index(node))[list(given)] if node in names else [1]
        share = _share_of_zeros(held)
        if share == 1 and not any(map(is_missing, given.values())):
            continue
        # An experiment may fail in a few rows, but never sets a node in all of them.
        may_be_values = share > 0.5 and not all(
            isinstance(x, Mapping) and node in x for x in values
        )
        for row, value in given.items():
            if isinstance(value, bool | np.bool_):
                kept[row].remove(node)
                if may_be_values:
                    reading = (
                        "not set, since that node's column in the data has other "
                        "values too"
                    )
                    doubtful.append((row, node, bool(value), reading))
            else:
                doubtful.append((row, node, value, "set since it is a key"))
    if doubtful:
        row, node, value, reading = doubtful[0]
        warn(
            f"In row {row}, row_targets has a dict with {value!r} for {node!r}, which "
            f"counts as {reading}. To leave no doubt, give each row a set of the nodes "
            "that were set."
        )
    return kept


def _share_of_zeros(values: Iterable[Any]) -> float:
    """The share of the values present that are 0 or False, also as text."""
    are_zero = [
        x.strip().lower() in ("0", "false") if isinstance(x, str) else x == 0
        for x in values
        if not is_missing(x)
    ]
    return sum(map(bool, are_zero)) / max(len(are_zero), 1)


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
