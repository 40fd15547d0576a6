"""Many small regressions at once."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import count
from typing import NamedTuple

import numpy as np

from .._data._frames import DataError, Floats, Indices
from ..core._base._errors import name_list
from ._covariance import Covariance

# A cause, the vertices to adjust for, and an effect.
Variables = tuple[int, ...]


class OnSomeRows(NamedTuple):
    """A regression that leaves out the rows of some settings of `RowTargets`."""

    variables: Variables
    left_out: frozenset[int]


# None stands where the effect is 0 by the graph.
Regression = Variables | OnSomeRows | None

# How far rounding can push the explained share of a variance above 1.
_ROUNDING = 1e-3
_CELLS_PER_BATCH = 1 << 20


def regression(cause: int, adjusted: Iterable[int], effect: int) -> Variables:
    return (cause, *sorted(adjusted), effect)


def as_on_some_rows(regression: Variables | OnSomeRows) -> OnSomeRows:
    if isinstance(regression, OnSomeRows):
        return regression
    return OnSomeRows(regression, frozenset())


def variables_of(regression: Regression) -> Variables:
    if isinstance(regression, OnSomeRows):
        return regression.variables
    return regression or ()


def regress(
    covariance: Covariance, regressions: Sequence[Variables | None]
) -> tuple[Floats, Floats]:
    """The coefficient of each cause, and its standard error if the rows are known."""
    by_size = defaultdict(list)
    for variables in dict.fromkeys(regressions):
        if variables is not None:
            by_size[len(variables)].append(variables)
    position: dict[Variables | None, int] = {None: 0}
    results = [np.zeros((2, 1))]
    for size, alike in by_size.items():
        position.update(zip(alike, count(len(position))))
        step = max(1, _CELLS_PER_BATCH // size**2)
        for begin in range(0, len(alike), step):
            results.append(_solve(covariance, np.array(alike[begin : begin + step])))
    coefficients, errors = np.hstack(results)[:, [position[r] for r in regressions]]
    return coefficients, errors


def _solve(covariance: Covariance, variables: Indices) -> Floats:
    """Regress the last variable of each row on the others."""
    correlation, spread, singular = covariance.blocks(variables)
    predictors = correlation[:, :-1, :-1]
    with_effect = correlation[:, :-1, -1]
    shifted = predictors - singular[:, None, None] * np.eye(predictors.shape[1])
    try:
        # The quickest test that all eigenvalues are above `singular`.
        np.linalg.cholesky(shifted)
    except np.linalg.LinAlgError:
        worst = np.linalg.eigvalsh(shifted)[:, 0].argmin()
        nodes = [covariance.nodes[v] for v in variables[worst, :-1]]
        raise DataError(
            f"The covariance of {name_list(nodes)} is singular, so the effect cannot "
            "be estimated: a column is constant or a combination of the others, or "
            "there are too few rows.",
            nodes,
        ) from None
    # The second right-hand side gives the corner of the inverse.
    sides = np.zeros((*with_effect.shape, 2))
    sides[:, :, 0], sides[:, 0, 1] = with_effect, 1
    solved = np.linalg.solve(predictors, sides)
    explained = (solved[:, :, 0] * with_effect).sum(axis=1)
    if explained.max() > 1 + _ROUNDING:
        nodes = [covariance.nodes[v] for v in variables[explained.argmax()]]
        raise DataError(
            f"The covariance of {name_list(nodes)} is impossible: it is not positive "
            "semidefinite.",
            nodes,
        )
    freedom = (covariance.rows or 0) - variables.shape[1]
    unexplained = np.maximum(correlation[:, -1, -1] - explained, 0)
    variance = unexplained * solved[:, 0, 1] / (freedom if freedom > 0 else np.nan)
    results: Floats = np.array([solved[:, 0, 0], np.sqrt(variance)])
    return results * (spread[:, -1] / spread[:, 0])
