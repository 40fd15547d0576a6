"""SciPy's solver, on a budget of work. A clock would make the result vary by run."""

from __future__ import annotations

import math
from functools import partial
from typing import Any

import numpy as np

from .._support._extras import require
from .._support._workers import interruptibly

_INFEASIBLE = 2
# Up to so many literals a relaxation is quick, and needs no limit of its own.
_FEW_LITERALS = 10_000


class UnsolvedError(Exception):
    """The solver gave up, or would have to."""


class Work:
    """What a search may still spend, in units that are fitted to take a millisecond."""

    def __init__(self, units: float) -> None:
        self.left = units

    def spend(self, units: float) -> None:
        """Pay for a step that is yet to come. The last one may overdraw."""
        if self.left <= 0:
            raise UnsolvedError
        self.left -= units


def relaxed(costs: Any, free: Any, matrix: Any, least: Any, work: Work) -> Any:
    """The cheapest values from 0 to `free` with ``matrix @ values >= least``."""
    literals = matrix.nnz
    if literals <= _FEW_LITERALS:
        work.spend(2 + 2e-6 * literals**2)
        return _values(_milp(costs, free, matrix, least, 0, {}))
    work.spend(0.003 * literals)
    per_pivot = 0.002 * math.sqrt(literals)
    solve = partial(
        require("scipy.optimize", "repair").linprog,
        costs,
        -matrix,
        -least,
        bounds=np.column_stack([np.zeros(len(costs)), free]),
        method="highs-ds",
        options={"maxiter": max(int(work.left / per_pivot), 1)},
    )
    result = interruptibly(solve)
    work.left -= result.nit * per_pivot
    return _values(result)


def whole(
    costs: Any, free: Any, matrix: Any, least: Any, work: Work, fractions: int
) -> Any:
    """The cheapest whole values from 0 to `free` with ``matrix @ values >= least``.

    The result is None if there are no such values.
    `fractions` is about how many values the relaxation leaves between 0 and 1.
    """
    work.spend(3)
    # The first nodes of the solver's tree cost far more than later ones.
    tightness = min(len(least) / (3 * len(costs)), 1)
    root = 3 + 5e-5 * tightness * min(matrix.nnz, 4000) * fractions**2
    per_node = 0.003 * max(matrix.nnz, 100)
    left = max(work.left, 0)
    most = max(int(min((left / root) ** 2, left / per_node)), 1)
    result = _milp(costs, free, matrix, least, 1, {"node_limit": most})
    nodes = result.mip_node_count or 0
    work.left -= max(root * math.sqrt(nodes), per_node * max(nodes, 1))
    return _values(result)


def _milp(
    costs: Any, free: Any, matrix: Any, least: Any, integrality: int, limits: Any
) -> Any:
    optimize = require("scipy.optimize", "repair")
    solve = partial(
        optimize.milp,
        costs,
        integrality=np.full(len(costs), integrality),
        bounds=optimize.Bounds(0, free),
        constraints=optimize.LinearConstraint(matrix, least),
        options={"mip_rel_gap": 0, **limits},
    )
    return interruptibly(solve)


def _values(result: Any) -> Any:
    if not result.success and result.status != _INFEASIBLE:
        raise UnsolvedError
    return result.x
