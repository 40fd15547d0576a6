"""Global IDA: the possible total effects in a linear model, with their weights."""

from __future__ import annotations

import math
from collections import defaultdict
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np

from .._classes._prepared import members_of
from .._support._dispatch import dispatchable
from ..adapters._records import Graph, Node
from ..core._base._errors import listed
from ..core._outcomes._groups import MAX_OUTCOMES
from ._covariance import DataError, Floats, checked_covariance, covariance_of_data

# Predictors whose correlation matrix has an eigenvalue below this are dependent.
_SINGULAR = 1e-12
# How far rounding can push the explained share of a variance above 1.
_ROUNDING = 1e-3

_CELLS_PER_BATCH = 1 << 20


@dataclass(frozen=True, eq=False, repr=False)
class IDAResult:
    """The possible effects of one variable on another.

    Attributes
    ----------
    parent_sets : list of frozenset
        The possible parents of the cause.
    effects : numpy.ndarray
        The total effect under each. Taken alone, this is local IDA.
    counts : list of int
        The exact number of DAGs with each.
    """

    __module__ = "nx_mec"

    parent_sets: list[frozenset[Node]]
    effects: Floats
    counts: list[int]

    @property
    def weights(self) -> Floats:
        """The share of the DAGs with each parent set, however large the counts."""
        total = sum(self.counts)
        return np.array([count / total for count in self.counts])

    @property
    def mean(self) -> float:
        """The mean effect over all DAGs."""
        return math.fsum(self.weights * self.effects)

    @property
    def bounds(self) -> tuple[float, float]:
        """The smallest and the largest effect."""
        return float(self.effects.min()), float(self.effects.max())

    def quantile(self, q: float) -> float:
        """Return the smallest effect that a share q of the DAGs do not exceed."""
        if np.ndim(q) or not 0 <= q <= 1:
            raise ValueError(f"q must be one number between 0 and 1, but is {q!r}.")
        # Through its digits, 0.1 means one tenth and not the float just above it.
        needed = math.ceil(Fraction(str(q)) * sum(self.counts))
        for i in np.argsort(self.effects):
            needed -= self.counts[i]
            if needed <= 0:
                break
        return float(self.effects[i])

    def __repr__(self) -> str:
        low, high = self.bounds
        return (
            f"<IDAResult of {len(self.counts):,} parent sets: "
            f"mean {self.mean:.4g}, bounds {low:.4g} to {high:.4g}>"
        )


def _coefficients(covariance: Floats, predictors: Any, labels: list[Node]) -> Floats:
    """Regress variable 1 on each row of `predictors`; give the first coefficient."""
    spread = np.sqrt(np.diag(covariance))
    spread[spread == 0] = 1
    correlation = covariance / np.outer(spread, spread)
    blocks = correlation[predictors[:, :, None], predictors[:, None, :]]
    regular = np.linalg.eigvalsh(blocks)[:, 0] > _SINGULAR
    if not regular.all():
        nodes = [labels[i] for i in predictors[regular.argmin()]]
        raise DataError(
            f"The covariance of {listed(nodes)} is singular, so the effect cannot be "
            "estimated: a column is constant or a combination of the others, or there "
            "are too few rows.",
            nodes,
        )
    with_effect = correlation[predictors, 1]
    solved = np.linalg.solve(blocks, with_effect[:, :, None])[:, :, 0]
    explained = (solved * with_effect).sum(axis=1)
    if explained.max() > 1 + _ROUNDING:
        nodes = [labels[i] for i in (*predictors[explained.argmax()], 1)]
        raise DataError(
            f"The covariance of {listed(nodes)} is impossible: it is not positive "
            "semidefinite.",
            nodes,
        )
    coefficients: Floats = solved[:, 0] * spread[1] / spread[0]
    return coefficients


@dispatchable()
def ida(
    G: Graph,
    cause: Node,
    effect: Node,
    *,
    data: Any = None,
    cov: Any = None,
    max_states: int = MAX_OUTCOMES,
) -> IDAResult:
    """Return the total effect of `cause` on `effect` in every DAG of a set.

    In a linear model, that is the coefficient of `cause` when `effect` is regressed
    on it and its parents, or 0 if `effect` is one of those parents.

    Parameters
    ----------
    G : graph, MEC or Extensions
        A prepared set serves many pairs at no recount. A DAG stands for itself.
    cause, effect : node
    data : pandas.DataFrame or array, optional
        One row for each observation. Columns go by name, or in an array by node order.
    cov : pandas.DataFrame or array, optional
        The covariance, instead of `data`.
    max_states : int
        The most parent sets to list.

    Raises
    ------
    DataError
        If a node has no column, or the columns used hold NaN or are singular.
    BudgetExceededError
        If `cause` has more than `max_states` parent sets.

    References
    ----------
    Maathuis, Kalisch and Bühlmann, "Estimating High-Dimensional Intervention Effects
    from Observational Data", Annals of Statistics 37, 2009.

    Examples
    --------
    >>> G = nx_mec.parse_graph("x -- y")
    >>> nx_mec.ida(G, "x", "y", cov=[[1, 2], [2, 5]])
    <IDAResult of 2 parent sets: mean 1, bounds 0 to 2>
    """
    if (data is None) == (cov is None):
        raise ValueError("Pass exactly one of data= and cov=.")
    members = members_of(G, dag_is_itself=True)
    source = members.source
    x, y = source.vertex(cause, "The cause"), source.vertex(effect, "The effect")
    if x == y:
        raise ValueError(f"The cause and the effect are both {cause!r}.")
    found = members.parent_sets(x, max_states)
    parent_sets = [parents for parents, _ in found]

    used = [x, y, *sorted({v for parents in parent_sets for v in parents} - {y})]
    labels = source.labels(used)
    if data is not None:
        covariance = covariance_of_data(data, source.nodes, used)
    else:
        covariance = checked_covariance(cov, source.nodes, used)

    position = {v: i for i, v in enumerate(used)}
    by_size = defaultdict(list)
    for i, parents in enumerate(parent_sets):
        if y not in parents:
            by_size[len(parents) + 1].append(i)
    effects = np.zeros(len(parent_sets))
    for size, indices in by_size.items():
        step = max(1, _CELLS_PER_BATCH // size**2)
        for begin in range(0, len(indices), step):
            batch = indices[begin : begin + step]
            rows = [
                [0, *sorted(map(position.__getitem__, parent_sets[i]))] for i in batch
            ]
            effects[batch] = _coefficients(covariance, np.array(rows), labels)
    named = [frozenset(source.labels(parents)) for parents in parent_sets]
    return IDAResult(named, effects, [count for _, count in found])
