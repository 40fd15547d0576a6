"""The caller's table of data or covariances, and which of its columns is which node."""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import suppress
from copy import copy
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from .._support._messages import counted
from .._support._warnings import warn
from ..adapters._positions import are_unnamed, count_in_order, is_reordering
from ..adapters._records import Node
from ..core._base._errors import name_list
from ._categories import (
    SAY_CATEGORIES,
    Categories,
    categories_of,
    is_numeric,
    is_text,
    lone_rows,
    stray_words,
)
from ._frames import (
    DataError,
    Floats,
    Indices,
    as_floats,
    frame_of,
    is_missing,
    rounding_of,
)

Missing = Literal["raise", "drop"]
OFFER_DROP = " To leave out the rows that lack a value, pass missing='drop'."


class Table:
    """An array or a frame, read by vertex.

    Attributes
    ----------
    shape
        The number of its rows and columns.
    names
        The name of each column, which need not be a node.
    rows
        The rows of the `frame` that it has, if not all.
    stated
        What the caller said that all columns are, which ends any doubt about that.
    """

    def __init__(
        self, table: Any, nodes: list[Node], columns: Iterable[Node] | None, name: str
    ) -> None:
        self.nodes = nodes
        self._name = name
        self.frame = frame_of(table, name)
        self.shape = self.frame.shape
        # Shared with the tables of some rows, which are read from the same columns.
        self._whole_columns: dict[int, NDArray[Any]] = {}
        self._has_categories: dict[int, bool] = {}
        self._categories: dict[int, Categories] = {}
        self._doubted: set[int] = set()
        self.stated: Literal["numbers", "categories"] | None = None
        self.rows: Indices | None = None
        names = self.frame.names
        if isinstance(columns, set | frozenset | str):
            raise TypeError(
                "columns must be a list of nodes, in the order of the table."
            )
        if columns is not None:
            columns = list(columns)
            _check_renaming(names or [], columns, name)
        self._is_named = columns is None and names is not None
        if columns is not None or names is None:
            names = nodes if columns is None else columns
            if len(self.shape) != 2 or self.shape[1] != len(names):
                raise DataError(
                    f"The {name} needs one column for each of the "
                    f"{counted(len(names), 'node')}, but has shape {self.shape}."
                )
            if columns is None:
                _warn_of_order(nodes)
        self.names: list[Node] = names
        self.column_positions = _Positions(names, nodes, f"The {name} has no column")

    def row_positions(self) -> _Positions:
        """Which row of a covariance is which node."""
        if self._is_named and self.frame.row_names is not None:
            return _Positions(
                self.frame.row_names, self.nodes, "The covariance has no row"
            )
        if self.shape[0] != self.shape[1]:
            raise DataError(
                f"The covariance must be square, but has shape {self.shape}."
            )
        return self.column_positions

    def _whole_column(self, v: int) -> NDArray[Any]:
        if v not in self._whole_columns:
            self._whole_columns[v] = self.frame.column(self.column_positions[v])
        return self._whole_columns[v]

    def column(self, v: int) -> NDArray[Any]:
        values = self._whole_column(v)
        return values if self.rows is None else values[self.rows]

    def of_rows(self, rows: Indices) -> Table:
        """The table of these rows, which may repeat."""
        other = copy(self)
        other.rows = rows if self.rows is None else self.rows[rows]
        other.shape = (len(rows), self.shape[1])
        return other

    def of_nodes(self, nodes: list[Node]) -> Table:
        """A table with these columns and names, but read by other nodes."""
        other = Table(self.frame, nodes, self.names, self._name)
        other._is_named = self._is_named
        return other

    def has_column(self, v: int) -> bool:
        return v in self.column_positions

    def require(self, vertices: Iterable[int]) -> None:
        self.column_positions.require(vertices)

    def has_categories(self, v: int) -> bool:
        """Whether the column holds labels, and not amounts.

        Ranked categories that are numbers are amounts.
        """
        if v not in self._has_categories:
            declared = self.frame.declared_levels(self.column_positions[v])
            values = self._whole_column(v)
            is_label = declared is not None and not (declared[1] and is_numeric(values))
            is_label = is_label or is_text(values)
            self._has_categories[v] = is_label
            is_guess = is_label and self._is_guessed(v)
            if is_guess and (message := stray_words(values, self.nodes[v])):
                self._doubted.add(v)
                warn(f"{message} For now it is read as categories. {SAY_CATEGORIES}")
        return self._has_categories[v]

    def is_declared_categorical(self, v: int) -> bool:
        return self.frame.declared_levels(self.column_positions[v]) is not None

    def _is_guessed(self, v: int) -> bool:
        return self.stated is None and not self.is_declared_categorical(v)

    def doubt_about_levels(self, v: int) -> str:
        """A warning for a column of text that may be identifiers, given only once."""
        if not self.has_categories(v) or v in self._doubted or not self._is_guessed(v):
            return ""
        self._doubted.add(v)
        message = lone_rows(self._whole_categories(v), self.nodes[v])
        return message and f"{message} {SAY_CATEGORIES}"

    def categories(self, v: int) -> Categories:
        """The column as categories, with the levels of the whole table."""
        if doubt := self.doubt_about_levels(v):
            warn(doubt)
        codes, levels = self._whole_categories(v)
        return Categories(codes if self.rows is None else codes[self.rows], levels)

    def _whole_categories(self, v: int) -> Categories:
        if v not in self._categories:
            j = self.column_positions[v]
            order, _ = self.frame.declared_levels(j) or ([], False)
            values = self._whole_column(v)
            self._categories[v] = categories_of(values, order, self.nodes[v])
        return self._categories[v]

    def columns(self, vertices: list[int]) -> tuple[Floats, Floats]:
        """The `amounts` of some columns as the rows of an array, and their rounding."""
        floats = np.empty((len(vertices), self.shape[0]))
        rounding = np.empty(len(vertices))
        for i, v in enumerate(vertices):
            floats[i], rounding[i] = self.amounts(v)
        return floats, rounding

    def amounts(self, v: int) -> tuple[Floats, float]:
        """A column as numbers, and their rounding. Two categories are 0 and 1."""
        if self.has_categories(v):
            codes = self.categories(v).codes
            return np.where(codes < 0, np.nan, codes), 0.0
        values = self.column(v)
        return self.floats(values, v), rounding_of(values)

    def gaps(self, v: int) -> NDArray[np.bool_]:
        """Which rows lack a value, whatever the column holds."""
        if self.has_categories(v):
            codes = self._whole_categories(v).codes
            return (codes if self.rows is None else codes[self.rows]) < 0
        with suppress(DataError):
            return np.isnan(self.amounts(v)[0])
        return np.array([is_missing(x) for x in self.column(v)], dtype=bool)

    def has_many_levels(self, v: int) -> bool:
        """Whether the column has more categories than `amounts` can stand for."""
        return self.has_categories(v) and len(self._whole_categories(v).levels) > 2

    def floats(self, values: NDArray[Any], v: int) -> Floats:
        """Values from the column of v."""
        node = self.nodes[v]
        if values.dtype.kind == "M" and self.stated is None and v not in self._doubted:
            self._doubted.add(v)
            warn(
                f"The column {node!r} holds dates, which are read as amounts in the "
                f"unit of {values.dtype}. If that is meant, convert them to numbers. "
                "Otherwise give the column a categorical dtype, or leave it out."
            )
        try:
            return as_floats(values)
        except (TypeError, ValueError) as error:
            message = f"The {self._name} of {node!r} must be real numbers: {error}."
            raise DataError(stray_words(values, node) or message, [node]) from None

    def is_like_a_covariance(self) -> bool:
        """Whether the numbers are symmetric, as they stand or by the rows' labels."""
        frame, (rows, width) = self.frame, self.shape
        is_labelled = frame.row_names is not None and frame.row_names.dtype.kind == "O"
        nodes = set(self.nodes) if is_labelled else set()
        row_of = {x: i for i, x in enumerate(frame.row_names)} if is_labelled else {}
        named = {j: row_of.get(x) for j, x in enumerate(self.names) if x in nodes}
        if len(named) > 1 and None not in named.values():
            at = np.array(list(named.values()))
            if _is_symmetric((frame.column(j)[at] for j in named), len(named)):
                return True
        # One more column may hold the labels.
        is_square = rows > 1 and width - rows in (0, 1)
        return is_square and _is_symmetric(map(frame.column, range(width)), rows)

    def warn_of_covariance(self) -> None:
        if self.is_like_a_covariance():
            warn(
                "The data is a symmetric matrix, like a covariance or a correlation "
                "matrix, but is taken as rows of observations. Pass the rows that it "
                "was computed from. If the function takes cov= and rows=, you can pass "
                "those instead."
            )

    def refuse_gaps(self, vertices: Any, advice: str = "") -> None:
        """Raise an error if there are any `vertices` whose values are not finite."""
        if bad := [self.nodes[v] for v in dict.fromkeys(vertices.tolist())]:
            raise DataError(
                f"The {self._name} has NaN or infinity for {name_list(bad)}.{advice}",
                bad,
            )

    def refuse_constants(self, vertices: Any) -> None:
        """Raise an error if there are any `vertices`, whose values never vary."""
        if bad := [self.nodes[v] for v in dict.fromkeys(vertices.tolist())]:
            raise DataError(
                f"The {self._name} is singular: a constant column shows no effect on "
                f"it or of it. Leave {name_list(bad)} out of the graph.",
                bad,
            )


class _Positions:
    """The position of each vertex in a list of names, looked up on first use."""

    def __init__(self, names: Iterable[Node], nodes: list[Node], what: str) -> None:
        self._nodes = nodes
        self._what = what
        self._at: dict[Node, int] = {}
        for i, name in enumerate(names):
            self._at[name] = -1 if name in self._at else i

    def require(self, vertices: Iterable[int]) -> None:
        nodes = (self._nodes[v] for v in vertices)
        if missing := [node for node in nodes if node not in self._at]:
            raise DataError(
                f"{self._what} for {name_list(missing)}. If its columns have other "
                "names, pass the node of each as columns=.",
                missing,
            )

    def of(self, vertices: Indices) -> Indices:
        return np.array([self[v] for v in vertices.tolist()], dtype=np.intp)

    def __contains__(self, v: int) -> bool:
        return self._nodes[v] in self._at

    def __getitem__(self, v: int) -> int:
        node = self._nodes[v]
        if node not in self._at:
            self.require([v])
        if self._at[node] < 0:
            raise DataError(f"More than one column is named {node!r}.", [node])
        return self._at[node]


def _is_symmetric(columns: Iterable[NDArray[Any]], size: int) -> bool:
    """Whether those of the columns that hold numbers make a symmetric matrix."""
    numbers: list[Floats] = []
    for values in columns:
        with suppress(TypeError, ValueError):
            i, x = len(numbers), as_floats(values)
            across = [y[i] for y in numbers] if i < size else None
            if across is None or not np.allclose(x[:i], across, atol=0, equal_nan=True):
                return False
            numbers.append(x)
    return len(numbers) == size


def _check_renaming(own: list[Node], columns: list[Node], name: str) -> None:
    """Refuse ``columns`` if it only reorders the names that the table has.

    It renames by position, where pandas would select by name.
    """
    # A frame that was made from an array has labels that say nothing.
    if is_reordering(own, columns) and not are_unnamed(own):
        raise DataError(
            f"The {name} has the columns {name_list(own)}, and columns= would rename "
            f"them to {name_list(columns)}. To keep their own names, leave out "
            "columns=."
        )


def _warn_of_order(nodes: list[Node]) -> None:
    """Warn that an array follows the node order, unless the labels number it."""
    if not count_in_order(nodes):
        warn(
            "An array goes by the graph's node order, so its columns are taken to be "
            f"{name_list(nodes)}. Name the node of each column with columns=, or pass "
            "a DataFrame."
        )
