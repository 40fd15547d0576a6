"""One linear regression on the rows themselves, where a covariance will not do."""

from __future__ import annotations

import math

import numpy as np

from .._data._frames import DataError, Floats, Indices
from .._data._tables import Table
from .._support._messages import counted
from ..core._base._errors import name_list
from ._covariance import SINGULAR
from ._regression import Variables


def regress_on_rows(
    table: Table, variables: Variables, effect_must_vary: bool
) -> tuple[float, float]:
    """The coefficient of the cause and its standard error, on rows without gaps.

    Both cause and effect are first cleared of what the other variables explain
    (Frisch, Waugh and Lovell). So those may be collinear, as nested categories are.
    """
    cause, *adjusted, effect = variables
    rows = table.shape[0]
    if rows < 2:
        raise _too_little(table, variables)
    labels = [v for v in adjusted if table.has_many_levels(v)]
    amounts = [cause, effect, *(v for v in adjusted if v not in labels)]
    values, rounding = table.columns(amounts)
    table.refuse_gaps(np.array(amounts)[~np.isfinite(values).all(axis=1)])
    noise = (rounding[0] * np.abs(values[0]).max()) ** 2 * rows
    values -= values[:, :1].copy()
    if table.rows is None:
        table.refuse_constants(np.array(amounts[:2])[~values[:2].any(axis=1)])
    if not values[0].any():
        raise _too_little(table, variables, cause)
    if effect_must_vary and not values[1].any():
        raise _too_little(table, variables, effect)

    # The category with the most levels needs no indicators: its means are taken off.
    groups = [
        np.unique(table.categories(v).codes, return_inverse=True)[1] for v in labels
    ]
    widest, *others = sorted(groups, key=np.max, reverse=True) or [
        np.zeros(rows, np.intp)
    ]
    indicators = (codes == np.arange(1, codes.max() + 1)[:, None] for codes in others)
    columns = np.vstack([values, *indicators])
    lengths = np.linalg.norm(columns - columns.mean(axis=1, keepdims=True), axis=1)
    columns = _less_group_means(columns, widest)
    pair = columns[:2].T
    predictors = (columns[2:] / np.where(lengths, lengths, 1)[2:, None]).T
    basis, strengths, _ = np.linalg.svd(predictors, full_matrices=False)
    basis = basis[:, strengths > math.sqrt(SINGULAR)]
    x, y = (pair - basis @ (basis.T @ pair)).T

    spread = float(x @ x)
    if spread <= max(SINGULAR * lengths[0] ** 2, 4 * len(amounts) * noise):
        raise _too_little(table, variables)
    slope = float(x @ y) / spread
    freedom = rows - (widest.max() + 1) - basis.shape[1] - 1
    variance = np.square(y - slope * x).sum() / freedom if freedom > 0 else math.nan
    return slope, math.sqrt(variance / spread)


def _less_group_means(columns: Floats, groups: Indices) -> Floats:
    sizes = np.bincount(groups)
    return np.array([x - (np.bincount(groups, x) / sizes)[groups] for x in columns])


def _too_little(
    table: Table, variables: Variables, constant: int | None = None
) -> DataError:
    cause, *adjusted, effect = (table.nodes[v] for v in variables)
    witness = [cause, *adjusted] if constant is None else [table.nodes[constant]]
    reason = f"{witness[0]!r} does not vary"
    if table.shape[0] < 2:
        reason = "the others lack a value, or come from experiments that do not count"
    elif witness[1:]:
        adjustment = f"once {name_list(adjusted)} is adjusted for"
        reason = f"the regression is singular, since {adjustment}, {reason}"
    return DataError(
        f"The effect of {cause!r} on {effect!r} cannot be estimated from the "
        f"{counted(table.shape[0], 'row')} that can be used: {reason}.",
        witness,
    )
