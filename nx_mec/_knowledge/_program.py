"""Repair as an integer program, whose cycles are forbidden as they turn up.

Each edge has a variable that is 1 if it is turned round, and each undirected edge
another that is 1 if it is in a v-structure. Every constraint is a clause.
"""

from __future__ import annotations

import math
import time
from collections.abc import Collection
from functools import partial
from itertools import chain, pairwise
from typing import Any, NamedTuple

import numpy as np

from .._support._extras import require
from .._support._workers import interruptibly
from ..core._base._graph import PDAG, Adjacency
from ._rules import Arc

# Beyond so many clauses, not even the relaxation would be solved in time.
_MOST_CLAUSES = 300_000
# Nor would a block whose relaxation leaves so many variables between 0 and 1.
_MOST_FRACTIONS = 200
_CYCLES_PER_ROUND = 400
_BROKEN = 0.99


class OrientationProgram:
    """The cheapest directions for the edges under the clauses so far.

    Attributes
    ----------
    lower_bound
        No acyclic orientation overrules fewer edges.
    """

    def __init__(self, graph: PDAG, demanded: Adjacency, clashing: Adjacency) -> None:
        self._graph = graph
        self._edges = [(u, v) for v, u in graph.parents.pairs()]
        costs = [1] * len(self._edges)
        lines = [(u, v) for u, v in graph.undirected.pairs() if u < v]
        self._edges += [(v, u) if demanded.contains(u, v) else (u, v) for u, v in lines]
        self._costs = np.array(costs + [0] * len(lines) + [1] * len(lines))
        self._free = np.array(
            [not demanded.contains(v, u) for u, v in self._edges] + [True] * len(lines)
        )
        # A literal is a variable i, or ~i for its negation. These say "not this arc".
        self._unless = {arc: i for i, arc in enumerate(self._edges)}
        self._unless.update({(v, u): ~i for i, (u, v) in enumerate(self._edges)})
        self._clauses: set[tuple[int, ...]] = set()
        self._values = np.zeros(len(self._costs))
        self._rng = np.random.default_rng(0)
        self.lower_bound = 0
        self._forbid_colliders(lines, clashing)

    def _forbid_colliders(self, lines: list[Arc], clashing: Adjacency) -> None:
        skeleton = self._graph.skeleton()
        for collides, line in enumerate(lines, len(self._edges)):
            if len(self._clauses) > _MOST_CLAUSES:
                return
            if clashing.contains(*line):
                self._clauses.add((collides,))
                continue
            for u, v in line, line[::-1]:
                for w in skeleton.apart_from(u, skeleton.row(v)):
                    if w != u:
                        self._clauses.add(
                            (collides, self._unless[u, v], self._unless[w, v])
                        )

    def arcs(self) -> list[Arc]:
        """The edges as the last solution directs them, the surest first."""
        turned = self._values[: len(self._edges)]
        surest = np.argsort(-abs(turned - 0.5), kind="stable").tolist()
        return [self._edges[i][:: -1 if turned[i] > 0.5 else 1] for i in surest]

    def solve(self, deadline: float) -> bool:
        """Whether the best acyclic orientation was found within the budget."""
        self._forbid_cycles()
        # The relaxation is solved far faster, and finds most cycles that matter.
        while self._relax(deadline):
            if not self._forbid_cycles():
                if not self._make_whole(deadline):
                    return False
                if not self._forbid_cycles():
                    return True
        return False

    def _forbid_cycles(self) -> bool:
        """Add clauses for cycles that the values break; false if there are none."""
        n = self._graph.n
        sparse = require("scipy.sparse", "repair")
        csgraph = require("scipy.sparse.csgraph", "repair")
        turned = self._values[: len(self._edges)].clip(0, 1)
        tails, heads = np.array(self._edges).T
        tails, heads = np.append(tails, heads), np.append(heads, tails)
        # A cycle is broken if the lengths of its arcs add up to less than 1. The small
        # term prefers cycles of few arcs, whose clauses are strong.
        lengths = np.append(turned, 1 - turned) + 1e-5
        usable = lengths < _BROKEN
        tails, heads, lengths = tails[usable], heads[usable], lengths[usable]
        arcs = sparse.csr_array((lengths, (tails, heads)), (n, n))
        _, strong = csgraph.connected_components(arcs, connection="strong")
        on_cycles = np.flatnonzero(np.bincount(strong)[strong] > 2)
        incoming = sparse.csc_array(arcs)
        before = len(self._clauses)
        for v in self._rng.permutation(on_cycles).tolist():
            if len(self._clauses) - before >= _CYCLES_PER_ROUND:
                break
            far, previous = csgraph.dijkstra(
                arcs, indices=v, return_predecessors=True, limit=1
            )
            row = slice(*incoming.indptr[v : v + 2])
            ends = incoming.indices[row]
            for u in ends[far[ends] + incoming.data[row] < _BROKEN].tolist():
                cycle = [v, u]
                while cycle[-1] != v:
                    cycle.append(int(previous[cycle[-1]]))
                self._clauses.add(
                    tuple(sorted(self._unless[b, a] for a, b in pairwise(cycle)))
                )
        return len(self._clauses) > before

    def _relax(self, deadline: float) -> bool:
        if len(self._clauses) > _MOST_CLAUSES:
            return False
        clauses = _Clauses.of(self._clauses, len(self._costs))
        values = clauses.cheapest(self._costs, self._free, deadline, whole=False)
        if values is None:
            return False
        self._values = values
        self.lower_bound = math.ceil(self._costs @ values - 1e-4)
        return True

    def _make_whole(self, deadline: float) -> bool:
        """Solve each independent block whose relaxed values are not whole already."""
        clauses = _Clauses.of(self._clauses, len(self._costs))
        block_of = clauses.blocks()
        values = self._values.round()
        broken = np.bincount(block_of, np.abs(self._values - values) > 1e-6)
        if broken.max() > _MOST_FRACTIONS:
            return False
        for block in np.flatnonzero(broken):
            at = np.flatnonzero(block_of == block)
            best = clauses.on(at).cheapest(
                self._costs[at], self._free[at], deadline, whole=True
            )
            if best is None:
                return False
            values[at] = best.round()
        self._values = values
        return True


class _Clauses(NamedTuple):
    """Clauses as the inequalities ``matrix @ values >= least``."""

    matrix: Any
    least: Any

    @classmethod
    def of(cls, clauses: Collection[tuple[int, ...]], variables: int) -> _Clauses:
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

    def on(self, block: Any) -> _Clauses:
        columns = self.matrix[:, block]
        rows = np.unique(columns.indices)
        return _Clauses(columns[rows], self.least[rows])

    def cheapest(self, costs: Any, free: Any, deadline: float, *, whole: bool) -> Any:
        """The best values, or None at the deadline. Those not `free` stay 0."""
        optimize = require("scipy.optimize", "repair")
        seconds = deadline - time.monotonic()
        if seconds <= 0:
            return None
        solve = partial(
            optimize.milp,
            costs,
            integrality=np.full(len(costs), whole),
            bounds=optimize.Bounds(0, free),
            constraints=optimize.LinearConstraint(self.matrix, self.least),
            options={"time_limit": seconds, "mip_rel_gap": 0},
        )
        result = interruptibly(solve)
        return result.x if result.success else None
