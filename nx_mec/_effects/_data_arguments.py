"""The arguments that give the data of an effect, read into an `Estimator`."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cache
from typing import Any, Literal, get_args

from .._classes._mixture import Mixture
from .._data._frames import DataError
from .._data._tables import Table
from ..adapters._records import Node
from ..core._base._validation import choice, positive
from ._covariance import Given
from ._estimator import Estimator
from ._least_squares import OfCovariance, OfRows
from ._own_estimator import Own, OwnEstimator
from ._usable_rows import UsableRows

Missing = Literal["raise", "drop"]


def estimator_of(
    mixture: Mixture,
    data: Any,
    cov: Any,
    columns: Iterable[Node] | None,
    missing: Missing,
    rows: int | None = None,
    row_targets: Any = None,
    estimator: OwnEstimator | None = None,
) -> Estimator:
    source = mixture.source
    choice(missing, "missing", get_args(Missing))
    if (data is None) == (cov is None):
        raise ValueError("Pass exactly one of data= and cov=.")
    if data is None:
        if missing == "drop" or row_targets is not None or estimator is not None:
            raise ValueError(
                "missing=, row_targets= and estimator= need the rows themselves. Pass "
                "them as data=, in place of cov=."
            )
        table = Table(cov, source.nodes, columns, "covariance")
        return OfCovariance(Given(table, positive(rows, "rows")))
    if rows is not None:
        raise ValueError("rows= goes with cov=. The rows of data= are counted.")
    if estimator is not None and not callable(estimator):
        raise TypeError(
            "estimator must be a function of (data, cause, effect, adjust_for), not "
            f"{estimator!r}."
        )
    # A caller's estimator may take data that is no table to us.
    usable = UsableRows(
        cache(lambda: _table_of(data, source.nodes, columns)), missing == "drop"
    )
    if row_targets is not None:
        usable.read_targets(row_targets)
    if mixture.resamples is not None:
        mixture.resamples.warn_of_other_order(usable.table)
    return OfRows(usable) if estimator is None else Own(estimator, data, source, usable)


def _table_of(data: Any, nodes: list[Node], columns: Iterable[Node] | None) -> Table:
    table = Table(data, nodes, columns, "data")
    if table.shape[0] < 2:
        raise DataError(f"The data needs at least two rows, but has {table.shape[0]}.")
    if table.is_like_a_covariance():
        raise DataError(
            "The data is a symmetric matrix, or has the nodes as its rows too. Pass a "
            "covariance as cov=."
        )
    return table
