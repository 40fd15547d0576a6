"""The cheapest way to satisfy clauses, by SciPy's solver.

A literal is a variable i, or ~i for its negation.
"""

from __future__ import annotations

import time
from collections.abc import Collection
from functools import partial
from itertools import chain
from typing import Any, NamedTuple

import numpy as np

from .._support._extras import require
from .._support._workers import interruptibly

_INFEASIBLE = 2


class UnsolvedError(Exception):
    """The solver gave up, or would have to."""


class Clauses(NamedTuple):
    """Clauses as the inequalities ``matrix @ values >= least``."""

    matrix: Any
    least: Any

    @classmethod
    def of(cls, clauses: Collection[tuple[int, ...]], variables: int) -> Clauses:
        literals = np.fromiter(chain.from_iterable(clauses), np.int32)
        lengths = np.fromiter(map(len, clauses), np.int32)
        rows = np.repeat(np.arange(len(clauses), dtype=np.int32), lengths)
        negated = literals < 0
        cells = (rows, np.where(negated, ~literals, literals))
        matrix = require("scipy.sparse", "repair").csc_array(
            (np.where(negated, -1.0, 1.0), cells), (len(clauses), variables)
        )
        return cls(matrix, 1 - np.bincount(rows, negated))

    def blocks(self) -> Any:
        """Number the variables alike iff clauses connect them."""
        ties = abs(self.matrix)
        both = require("scipy.sparse", "repair").bmat([[None, ties.T], [ties, None]])
        csgraph = require("scipy.sparse.csgraph", "repair")
        return csgraph.connected_components(both)[1][: ties.shape[1]]

    def around(self, variable: int, most: int) -> Any:
        """The variables that the fewest clauses separate from this one."""
        ties = abs(self.matrix)
        near = np.array([variable])
        while True:
            rows = np.unique(ties[:, near].indices)
            wider = np.union1d(near, ties[rows].nonzero()[1])
            if not len(near) < len(wider) <= most:
                return near
            near = wider

    def on(self, block: Any) -> Clauses:
        columns = self.matrix[:, block]
        rows = np.unique(columns.indices)
        return Clauses(columns[rows], self.least[rows])

    def joined(self, other: Clauses) -> Clauses:
        matrix = require("scipy.sparse", "repair").vstack([self.matrix, other.matrix])
        return Clauses(matrix.tocsc(), np.append(self.least, other.least))

    def cheapest(self, costs: Any, free: Any, deadline: float, *, whole: bool) -> Any:
        """The best values, or None if there are none. Those not `free` stay 0."""
        optimize = require("scipy.optimize", "repair")
        seconds = deadline - time.monotonic()
        if seconds <= 0:
            raise UnsolvedError
        solve = partial(
            optimize.milp,
            costs,
            integrality=np.full(len(costs), whole),
            bounds=optimize.Bounds(0, free),
            constraints=optimize.LinearConstraint(self.matrix, self.least),
            options={"time_limit": seconds, "mip_rel_gap": 0},
        )
        result = interruptibly(solve)
        if not result.success and result.status != _INFEASIBLE:
            raise UnsolvedError
        return result.x
