"""The rows of a regression: of a resample, without gaps, and free of experiments."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np

from .._data._frames import DataError, Indices
from .._data._row_targets import RowTargets, read_row_targets
from .._data._tables import Table
from ._regression import OnSomeRows


class UsableRows:
    """Which rows of the data each regression may use."""

    def __init__(self, read: Callable[[], Table], drops: bool) -> None:
        self._read = read
        self.drops = drops
        self.targets: RowTargets | None = None
        # Settings whose rows count for no regression.
        self.never_used: frozenset[int] = frozenset()
        self.is_resample = False
        # For errors, which resample this is.
        self.where = ""
        self._gaps: dict[int, Any] = {}

    @property
    def table(self) -> Table:
        return self._read()

    def read_targets(self, row_targets: Any) -> None:
        table = self.table
        self.targets = read_row_targets(
            row_targets, table.frame, table.names, table.nodes
        )
        # The graph cannot tell whether a column that is no node is a mediator.
        self.never_used = self.targets.settings_beyond(table.nodes)

    def resampled(self, rows: Indices, number: int) -> UsableRows:
        if len(rows) != self.table.shape[0]:
            raise DataError(
                f"The graphs were learnt from resamples of {len(rows):,} rows, but the "
                f"data has {self.table.shape[0]:,}. Pass the data of the bootstrap. To "
                "use other data for all graphs alike, pass Ensemble(list(E)) in place "
                "of E."
            )
        table = self.table.of_rows(rows)
        other = UsableRows(lambda: table, self.drops)
        other.never_used, other.is_resample = self.never_used, True
        other.where = f" in the resample of graph {number}"
        if self.targets is not None:
            other.targets = self.targets._replace(of_row=self.targets.of_row[rows])
        return other

    def gaps(self, v: int) -> Any:
        """Which rows lack a value; None if there are none."""
        if v not in self._gaps:
            gaps = self.table.gaps(v)
            self._gaps[v] = gaps if gaps.any() else None
        return self._gaps[v]

    def of(self, regression: OnSomeRows) -> Table:
        is_kept = np.ones(self.table.shape[0], dtype=bool)
        left_out = regression.left_out | self.never_used
        if left_out and self.targets is not None:
            is_kept &= ~np.isin(self.targets.of_row, list(left_out))
        if self.drops:
            for v in regression.variables:
                if self.gaps(v) is not None:
                    is_kept &= ~self.gaps(v)
        return (
            self.table if is_kept.all() else self.table.of_rows(np.flatnonzero(is_kept))
        )
