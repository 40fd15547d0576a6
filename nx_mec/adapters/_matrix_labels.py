"""Which node each row and column of a matrix stands for."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable
from importlib.util import find_spec
from typing import Any

import numpy as np

from .._support._messages import counted
from .._support._warnings import warn
from ..core._base._errors import InvalidGraphError, name_list
from ._positions import are_row_numbers, are_unnamed, is_reordering
from ._records import Node


def require_ordered(nodes: Iterable[Node] | None) -> None:
    if isinstance(nodes, set | frozenset):
        raise TypeError(
            "nodes must be a list and not a set, since it gives the order of the rows."
        )


def given_labels(nodes: Iterable[Node], n: int) -> list[Node]:
    """The argument ``nodes``, for a matrix of n rows."""
    require_ordered(nodes)
    if hasattr(nodes, "to_pylist"):
        nodes = nodes.to_pylist()
    labels: list[Node] = (
        nodes.tolist() if isinstance(nodes, np.ndarray) else list(nodes)
    )
    if len(labels) != n:
        verb = "is" if len(labels) == 1 else "are"
        raise InvalidGraphError(
            f"There {verb} {counted(len(labels), 'node')} for a {n} × {n} matrix."
        )
    return labels


def row_order(
    rows: list[Node], columns: list[Node], *, may_count: bool = True
) -> list[int]:
    """For each column the position of its row. Mere row numbers keep their order."""
    n = len(columns)
    for name in (lambda label: label), str:
        row_at = {name(label): i for i, label in enumerate(rows)}
        if len(row_at) == n and row_at.keys() == set(map(name, columns)):
            return [row_at[name(label)] for label in columns]
    if may_count and _only_count(rows, columns):
        return list(range(n))
    odd = [x for x in (*rows, *columns) if x not in rows or x not in columns]
    repeated = [x for x, count in Counter(columns).items() if count > 1]
    if not odd:
        raise InvalidGraphError(f"Two nodes are named {repeated[0]!r}.", repeated[:1])
    raise InvalidGraphError(
        f"{odd[0]!r} is not among both the row labels and the column labels. Give each "
        "node a row and a column, as A.reindex(index=nodes, columns=nodes, "
        "fill_value=0) does, or leave out row numbers.",
        odd[:1],
    )


def _is_default(axis: Any) -> bool:
    """Whether pandas numbered the rows or columns for want of labels."""
    return getattr(axis, "start", None) == 0 and axis.step == 1 and axis.name is None


def _only_count(labels: list[Node], names: list[Node]) -> bool:
    """Whether the labels only number the rows, from 0 as in pandas or 1 as in R.

    Beside `names` that are numbers, they are nodes.
    """
    if all(re.fullmatch(r"-?[\d.]+", str(name)) for name in names):
        return False
    return are_row_numbers(labels)


def _is_arrow(table: Any) -> bool:
    """Whether it is a table of pyarrow, whose ``columns`` are values, not names."""
    return hasattr(type(table), "column_names")


def with_row_labels(table: Any) -> Any:
    """The frame with its row labels, which pyarrow keeps as one more column."""
    if _is_arrow(table) and table.schema.pandas_metadata and find_spec("pandas"):
        return table.to_pandas()
    return table


def of_kept(
    values: Any, own: list[Node], nodes: list[Node] | None
) -> tuple[Any, list[Node]]:
    """The cells and labels of a `Matrix`, which `nodes` reorder or else rename."""
    if nodes is None:
        return values, own
    at = {label: i for i, label in enumerate(own)}
    if is_reordering(own, nodes):
        order = [at[node] for node in nodes]
        return values[np.ix_(order, order)], nodes
    moved = [node for i, node in enumerate(nodes) if at.get(node, i) != i]
    if moved and not are_unnamed(own):
        warn(
            f"nodes= renames the rows of the Matrix, and gives the label {moved[0]!r} "
            f"to another row. To order its rows, name each of {name_list(own)}. If you "
            "mean to rename them, pass np.asarray(M) in place of the Matrix M."
        )
    return values, nodes


def unlabelled(frame: Any, nodes: list[Node] | None) -> tuple[Any, list[Node]]:
    """The values of a labelled matrix, with its rows and columns in one order."""
    if _is_arrow(frame):
        columns = frame.column_names
        values = np.array([np.asarray(x) for x in frame.columns]).T.reshape(frame.shape)
    else:
        columns, values = list(frame.columns), np.asarray(frame)
    index = getattr(frame, "index", None)
    rows = columns if index is None else list(index)
    if rows == columns and are_unnamed(columns):
        if nodes is None or not is_reordering(columns, nodes):
            return values, columns if nodes is None else nodes
        if _is_default(index) and _is_default(frame.columns):
            warn(
                f"The frame has the labels {name_list(columns)}, and nodes= only puts "
                "those in another order. If it is meant to name the node of each row, "
                "pass np.asarray of the frame."
            )
    positions = list(range(len(columns)))
    # A cross table names both its axes, and has nodes on both.
    may_count = not all(getattr(x, "name", None) for x in (index, frame.columns))
    if set(map(str, rows)) != set(map(str, columns)):
        if _is_default(frame.columns) or (
            may_count and are_unnamed(columns) and _only_count(columns, rows)
        ):
            columns = rows
        elif _is_default(index):
            rows = columns
    at = row_order(rows, columns, may_count=may_count)
    if nodes is None:
        return (values if at == positions else values[at]), columns
    column_at = {
        rows[i]: j for j, i in enumerate(at) if str(rows[i]) == str(columns[j])
    }
    column_at.update(zip(columns, positions, strict=True))
    for node in nodes:
        if node not in column_at:
            raise InvalidGraphError(
                f"Node {node!r} is not among the matrix's labels.", [node]
            )
    order = [column_at[node] for node in nodes]
    return values[at][np.ix_(order, order)], nodes
