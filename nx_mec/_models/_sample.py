"""The caller's rows or covariance, read once and checked, as an array of floats."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator
from typing import Any, Literal, NamedTuple, get_args

import numpy as np
from numpy.typing import NDArray

from .._data._categories import lone_rows
from .._data._frames import (
    DataError,
    Floats,
    Frame,
    Indices,
    frame_of,
    is_missing,
    rounding_of,
)
from .._data._row_targets import (
    RowTargets,
    describe_setting,
    is_column_name,
    read_row_targets,
)
from .._data._tables import OFFER_DROP, Missing, Table
from .._effects._least_squares import CovarianceMatrix
from .._support._warnings import warn
from ..adapters._records import Node
from ..core._base._errors import name_list
from ..core._base._validation import choice, natural

Kind = Literal["gaussian", "categorical", "mixed"]

# Whole numbers with so few values may well be codes.
_FEW_LEVELS = 10
# How far below 0 rounding can push an eigenvalue of a correlation matrix.
_LEAST_EIGENVALUE = -1e-6


class Sample(NamedTuple):
    """The columns of the nodes.

    Attributes
    ----------
    values
        A row of this array for each node. A category has 0, 1, … for its levels.
    labels
        The nodes that are categories.
    rounding
        The relative rounding error of each node's numbers.
    doubts
        The warnings about nodes that can wait until those are used.
    kept
        The rows of the caller's table that it has, if not all.
    rows_behind
        If it comes from a covariance, the number of observations. The `values` are
        then no observations, but have the same centred sums of products.
    """

    nodes: list[Node]
    kind: Kind
    values: Floats
    labels: frozenset[int]
    rounding: Floats
    targets: RowTargets
    doubts: dict[int, str]
    kept: Indices | None = None
    rows_behind: int | None = None

    @property
    def rows(self) -> int:
        return self.rows_behind or self.values.shape[1]

    def resampled(self, rows: Indices) -> Sample:
        """Some rows of the caller's table, which may repeat."""
        if self.kept is not None:
            rows = np.searchsorted(self.kept, rows[np.isin(rows, self.kept)])
        values = self.values.take(rows, axis=1)
        for v in self.labels:
            values[v] = np.unique(values[v], return_inverse=True)[1]
        targets = self.targets.of_rows(rows)
        return self._replace(values=values, targets=targets, doubts={}, kept=None)

    def of_numbers(self, columns: list[int]) -> Sample:
        """The sample of only these columns, none of which is a category."""
        nodes, values = [self.nodes[v] for v in columns], self.values[columns]
        rounding = self.rounding[columns]
        return Sample(
            nodes, "gaussian", values, frozenset(), rounding, self.targets, {}
        )

    def constants(self) -> list[int]:
        is_constant = self.values.min(axis=1) == self.values.max(axis=1)
        return [] if self.rows_behind else np.flatnonzero(is_constant).tolist()


def read_sample(
    data: Any,
    row_targets: Any,
    *,
    kind: Kind | None = None,
    columns: Iterable[Node] | None = None,
    missing: Missing = "raise",
    cov: Any = None,
    rows: int | None = None,
) -> Sample:
    """The sample in which every column is a node, except that of the targets."""
    check_data_or_cov(data, row_targets, kind, missing, cov, rows)
    name = "data" if cov is None else "covariance"
    frame = frame_of_rows(data if cov is None else cov, name)
    if isinstance(columns, Iterator):
        columns = list(columns)
    names = list(frame.names or range(frame.shape[1]) if columns is None else columns)
    nodes = [x for x in names if not (is_column_name(row_targets) and x == row_targets)]
    table = Table(frame, nodes, columns if frame.names else names, name)
    if rows is not None:
        return sample_of_covariance(table, rows)
    targets = read_row_targets(row_targets, frame, names)
    advice = ""
    if row_targets is None:
        values = map(table.column, range(len(nodes)))
        advice = forgotten_targets(zip(nodes, values, strict=True), nodes)
    try:
        sample = sample_of(table, targets, kind, missing)
    except DataError as error:
        if advice:
            error.args = (f"{advice} Otherwise: {error}",)
        raise
    if advice:
        warn(
            f"All rows are scored as observations. {advice} If that column is an "
            "ordinary variable, pass row_targets=[None] * len(data)."
        )
    return sample


def check_data_or_cov(
    data: Any,
    row_targets: Any,
    kind: Kind | None,
    missing: Missing,
    cov: Any,
    rows: Any,
) -> None:
    choice(missing, "missing", get_args(Missing))
    if kind is not None:
        choice(kind, "kind", get_args(Kind))
    if (data is None) == (cov is None):
        raise ValueError("Pass exactly one of data= and cov=.")
    if cov is None and rows is not None:
        raise ValueError(
            "rows= goes with cov=. With data=, leave it out, since the table shows how "
            "many rows it has."
        )
    if cov is None:
        return
    if rows is None or natural(rows, "rows") < 2:
        raise ValueError(
            "cov= needs rows=, the number of observations, which must be at least 2."
        )
    if row_targets is not None or missing == "drop" or kind == "categorical":
        raise ValueError(
            "row_targets=, missing= and categories need the rows themselves. Pass them "
            "as data=, in place of cov=."
        )


def sample_of_covariance(table: Table, rows: int) -> Sample:
    n = len(table.nodes)
    table.require(range(n))
    (correlation,), (spread,), _ = CovarianceMatrix(table, rows).blocks(
        np.arange(n)[None]
    )
    strengths, axes = np.linalg.eigh(correlation)
    if strengths[0] < _LEAST_EIGENVALUE * n:
        nodes = [table.nodes[v] for v in np.argsort(-abs(axes[:, 0]))[:3].tolist()]
        raise DataError(
            "The covariance is impossible: it is not positive semidefinite, most of "
            f"all for {name_list(nodes)}. Compute all its cells from the same rows, "
            "and do not round them.",
            nodes,
        )
    strengths[strengths < 1e-14 * n] = 0
    values = axes * np.sqrt(strengths) * (spread[:, None] * math.sqrt(rows - 1))
    observations = RowTargets([frozenset()], np.zeros(n, np.intp))
    rounding = np.full(n, 1e-8)
    return Sample(
        table.nodes,
        "gaussian",
        values,
        frozenset(),
        rounding,
        observations,
        {},
        None,
        int(rows),
    )


def frame_of_rows(data: Any, name: str = "data") -> Frame:
    frame = frame_of(data, name)
    if len(frame.shape) != 2 or not frame.shape[0]:
        raise DataError(f"The {name} must be a table, but has shape {frame.shape}.")
    return frame


def forgotten_targets(
    columns: Iterable[tuple[Node, NDArray[Any]]], names: list[Node]
) -> str:
    """Advice if a column holds nothing but the `names` of other columns, and blanks."""
    words = {name for name in names if isinstance(name, str)}
    for name, values in columns:
        if values.dtype.kind not in "OU":
            continue
        given = (x for x in values if not is_missing(x))
        are_names = (isinstance(x, str) and x != name and x in words for x in given)
        if next(are_names, False) and all(are_names):
            return (
                f"The column {name!r} holds names of other columns. If it says what "
                f"was set in each row, pass row_targets={name!r}."
            )
    return ""


def sample_of(
    table: Table, targets: RowTargets, kind: Kind | None, missing: Missing
) -> Sample:
    if kind in ("gaussian", "categorical"):
        table.stated = "numbers" if kind == "gaussian" else "categories"
    table.warn_of_covariance()
    if missing == "drop":
        table, targets = _complete_rows(table, targets)
    if always := list(frozenset.intersection(*targets.settings)):
        raise DataError(
            f"{always[0]!r} was set in every row, so no row says anything of its "
            "parents. Add rows in which it was not set, such as observations.",
            always,
        )
    vertices = range(len(table.nodes))
    labels = set(vertices) if kind == "categorical" else set()
    if kind in (None, "mixed"):
        labels = {v for v in vertices if _holds_labels(table, v)}
    if kind is None and not labels:
        _warn_of_codes(table)
    # A column of identifiers does no harm as long as it is no node.
    doubts = {v: doubt for v in labels if (doubt := table.doubt_about_levels(v))}
    values, rounding = (
        np.empty((len(vertices), table.shape[0])),
        np.zeros(len(vertices)),
    )
    for v in vertices:
        if v in labels:
            values[v] = _codes(table, v)
        else:
            column = table.column(v)
            values[v], rounding[v] = table.floats(column, v), rounding_of(column)
    bad = np.flatnonzero(~np.isfinite(values).all(axis=1))
    table.refuse_gaps(bad, OFFER_DROP if np.isnan(values[bad]).any() else "")
    if not labels:
        kind = "gaussian"
    elif kind is None:
        kind = "categorical" if len(labels) == len(vertices) else "mixed"
    return Sample(
        table.nodes,
        kind,
        values,
        frozenset(labels),
        rounding,
        targets,
        doubts,
        table.rows,
    )


def _complete_rows(table: Table, targets: RowTargets) -> tuple[Table, RowTargets]:
    is_complete = np.ones(table.shape[0], dtype=bool)
    for v, node in enumerate(table.nodes):
        is_complete &= ~table.gaps(v)
        if not is_complete.any():
            raise DataError(
                "No row has a value of every node: each row that is complete in the "
                f"earlier columns lacks {node!r}. Leave out the columns with the most "
                "missing values.",
                [node],
            )
    complete = np.flatnonzero(is_complete)
    left = targets.of_rows(complete)
    lost = set(targets.settings).difference(left.settings)
    for setting in targets.settings:
        if setting in lost:
            rows = f"row of {describe_setting(setting)}" if setting else "observation"
            warn(f"Every {rows} lacks a value of some node, and is left out.")
    return table.of_rows(complete), left


def _holds_labels(table: Table, v: int) -> bool:
    if table.is_declared_categorical(v) or table.has_categories(v):
        return True
    values = table.column(v)
    if values.dtype.kind == "O":
        # Truth values beside missing ones.
        return all(isinstance(x, bool | np.bool_) for x in values if not is_missing(x))
    return values.dtype.kind == "b"


def _warn_of_codes(table: Table) -> None:
    if table.nodes and all(
        values.dtype.kind in "iu" and len(np.unique(values)) <= _FEW_LEVELS
        for values in map(table.column, range(len(table.nodes)))
    ):
        warn(
            "The columns hold a few whole numbers each, and are scored as Gaussian. If "
            "they are codes for categories, pass kind='categorical'. If they are "
            "amounts, pass kind='gaussian'."
        )


def _codes(table: Table, v: int) -> Floats:
    """0, 1, … for the levels that these rows have, and NaN for a missing value."""
    codes, levels = categories = table.categories(v)
    has_fractions = any(isinstance(x, float) and x % 1 for x in levels)
    is_measured = has_fractions and lone_rows(categories, table.nodes[v])
    if is_measured and not (
        table.has_categories(v) or table.is_declared_categorical(v)
    ):
        raise DataError(
            f"The column {table.nodes[v]!r} holds fractions, most of which occur only "
            "once, so they are not categories. Cut it into levels.",
            [table.nodes[v]],
        )
    occurs = np.bincount(codes[codes >= 0], minlength=len(levels)) > 0
    return np.append(occurs.cumsum() - 1.0, np.nan)[codes]
