"""Effects from the caller's own function."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from typing import Any, TypeAlias

import numpy as np

from .._data._frames import DataError, Floats, Indices
from .._data._tables import Table
from ..adapters._labelled import LabelledGraph
from ..core._base._errors import callers_code
from ..core._base._validation import is_number
from ._estimator import Estimator
from ._regression import OnSomeRows, Regression, as_on_some_rows
from ._usable_rows import UsableRows

OwnEstimator: TypeAlias = Callable[
    [Any, Any, Any, frozenset[Any]], float | tuple[float, float]
]


class Own(Estimator):
    """The caller's function, called once for each distinct regression."""

    def __init__(
        self, own: OwnEstimator, data: Any, source: LabelledGraph, usable: UsableRows
    ) -> None:
        self._own = own
        self._data = data
        self._source = source
        self._usable = usable
        self.targets = usable.targets
        self._found: dict[Regression, tuple[float, float | None]] = {None: (0.0, 0.0)}

    def resampled(self, rows: Indices | None, number: int) -> Estimator:
        if rows is None:
            return self
        usable = self._usable.resampled(rows, number)
        return Own(self._own, _as_passed(usable.table, usable), self._source, usable)

    def has_column(self, v: int) -> bool:
        try:
            return self._usable.table.has_column(v)
        except DataError:
            # The caller's estimator may take data that is no table to us.
            return False

    def estimate(
        self, regressions: Sequence[Regression]
    ) -> tuple[Floats, Floats | None]:
        for each in filter(None, regressions):
            if each not in self._found:
                self._found[each] = self._ask(as_on_some_rows(each))
        found = np.array([self._found[each] for each in regressions], float).reshape(
            -1, 2
        )
        has_errors = any(
            self._found[x][1] is not None for x in filter(None, regressions)
        )
        return found[:, 0], found[:, 1] if has_errors else None

    def _ask(self, regression: OnSomeRows) -> tuple[float, float | None]:
        data, usable = self._data, self._usable
        if regression.left_out or usable.never_used or usable.drops:
            table = usable.of(regression)
            data = data if table is usable.table else _as_passed(table, usable)
        cause, *adjusted, effect = self._source.labels(regression.variables)
        with callers_code:
            answer: Any = self._own(data, cause, effect, frozenset(adjusted))
        is_pair = isinstance(answer, tuple | list) and len(answer) == 2
        value, error = answer if is_pair else (answer, None)
        is_valid = is_number(value) and math.isfinite(value)
        if not is_valid or not (error is None or (is_number(error) and not error < 0)):
            raise ValueError(
                f"estimator(data, {cause!r}, {effect!r}, {set(adjusted) or 'set()'}) "
                f"returned {answer!r}{self._usable.where}, but must return a finite "
                "number, or a pair of that and its standard error."
            )
        return float(value), None if error is None else float(error)


def _as_passed(table: Table, usable: UsableRows) -> Any:
    """Some rows of the data, as a table of the caller's type."""
    assert table.rows is not None
    if usable.is_resample:
        return table.frame.take(table.rows, np.arange(table.shape[1]))
    return table.frame.subset(table.rows)
