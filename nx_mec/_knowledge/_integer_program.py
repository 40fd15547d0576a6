"""Repair as an integer program, whose cycles are forbidden as they turn up.

Each edge has a variable that is 1 if it is turned round, and each undirected edge
another that is 1 if it is in a v-structure. Every constraint is a clause, whose
literals are a variable i, or ~i for its negation. SciPy's solver satisfies them.
"""

from __future__ import annotations

import math
from collections.abc import Collection, Mapping
from contextlib import suppress
from itertools import chain, compress, pairwise
from typing import Any, NamedTuple

import numpy as np

from .._support._extras import require
from ..core._base._arrays import Ints
from ..core._base._graph import PDAG, Adjacency
from ..core._pdag._annealing import AnnealedOrder
from ._rules import Arc
from ._solver import UnsolvedError, Work, relaxed, whole

# The cost of overruling each edge (u, v), where u < v. It is 1 if not given.
Costs = Mapping[Arc, float]


class Problem(NamedTuple):
    """A graph to direct along an order, so that what is overruled costs least.

    The order must obey the `demanded` parents, which no arc of `graph` opposes.
    `clashing` holds the bidirected edges, which `graph` has as undirected ones.
    """

    graph: PDAG
    demanded: Adjacency
    clashing: Adjacency
    costs: Costs

    def cost(self, u: int, v: int) -> float:
        """What sparing the edge saves: nothing if every order overrules it."""
        if self.clashing.contains(u, v):
            return 0.0
        return self.costs.get((u, v) if u < v else (v, u), 1.0)

    def overruled(self, order: Ints) -> list[Arc]:
        return AnnealedOrder(self.graph, self.clashing, order).overruled()

    def induced(self, vertices: list[int]) -> Problem:
        """The problem on some vertices, given in ascending order."""
        new = {v: i for i, v in enumerate(vertices)}
        return Problem(
            self.graph.induced(vertices),
            self.demanded.induced(vertices),
            self.clashing.induced(vertices),
            {
                (new[u], new[v]): cost
                for (u, v), cost in self.costs.items()
                if u in new and v in new
            },
        )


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


# Beyond so many clauses, not even the relaxation would be solved in time.
_MOST_CLAUSES = 300_000
# Nor would a block whose relaxation leaves so many variables between 0 and 1.
_MOST_FRACTIONS = 200
_CYCLES_PER_ROUND = 400
_BROKEN = 0.99
# Sums that differ by this share are equal, as 0.1 + 0.2 and 0.3 should be.
_SAME_COST = 1e-9
# The solver's tolerance is absolute, so the dearest edge is scaled to cost this much.
_DEAREST = 1e6
# The solver needs only milliseconds for so many variables.
_NEARBY = 80


def _are_small_integers(weights: Any) -> bool:
    return bool(weights.max() <= _DEAREST and not (weights % 1).any())


def _scaled(weights: Any) -> Any:
    if _are_small_integers(weights):
        return weights
    return weights / weights.max() * _DEAREST


class OrientationProgram:
    """The cheapest directions for the edges under the clauses so far."""

    def __init__(self, problem: Problem) -> None:
        self._graph = graph = problem.graph
        self._skeleton = graph.skeleton()
        demanded = problem.demanded
        arcs = [(u, v) for v, u in graph.parents.pairs()]
        lines = [(u, v) for u, v in graph.undirected.pairs() if u < v]
        self._edges = arcs + [
            (v, u) if demanded.contains(u, v) else (u, v) for u, v in lines
        ]
        # The variable that pays for each arc that would overrule its edge.
        self._price_of = {(v, u): i for i, (u, v) in enumerate(arcs)}
        for i, (u, v) in enumerate(lines, len(self._edges)):
            self._price_of[u, v] = self._price_of[v, u] = i
        self._weights = np.zeros(len(self._edges) + len(lines))
        for arc, i in self._price_of.items():
            self._weights[i] = problem.cost(*arc)
        self._costs = _scaled(self._weights)
        self._free = np.array(
            [not demanded.contains(v, u) for u, v in self._edges] + [True] * len(lines)
        )
        # The literals that say "not this arc".
        self._unless = {arc: i for i, arc in enumerate(self._edges)}
        self._unless.update({(v, u): ~i for i, (u, v) in enumerate(self._edges)})
        self._clauses: set[tuple[int, ...]] = set()
        self._values = np.zeros(len(self._costs))
        self._rng = np.random.default_rng(0)
        self._lower_bound = 0.0
        for collides, line in enumerate(lines, len(self._edges)):
            if len(self._clauses) > _MOST_CLAUSES:
                break
            if problem.clashing.contains(*line):
                self._clauses.add((collides,))
                continue
            for arc in line, line[::-1]:
                for other in self._colliding_with(*arc):
                    self._clauses.add(
                        (collides, self._unless[arc], self._unless[other])
                    )

    def _colliding_with(self, u: int, v: int) -> list[Arc]:
        """The arcs that would make a v-structure with u -> v."""
        apart = self._skeleton.apart_from(u, self._skeleton.row(v))
        return [(w, v) for w in apart if w != u]

    def arcs(self) -> list[Arc]:
        """The edges as the last solution directs them, the surest first."""
        turned = self._values[: len(self._edges)]
        surest = np.argsort(-abs(turned - 0.5), kind="stable").tolist()
        return [self._edges[i][:: -1 if turned[i] > 0.5 else 1] for i in surest]

    def solve(self, work: Work) -> None:
        """Find the best acyclic orientation, or raise `UnsolvedError`."""
        self._forbid_cycles(work)
        weights = self._weights
        self._optimize(work)
        while not _are_small_integers(weights):
            total = sum(weights[self._values > 0.5].tolist())
            if total > weights.max() / 500:
                break
            # An edge that is far too dear to overrule blurs the costs of the others.
            weights = np.minimum(weights, 2 * total) if total else np.sign(weights)
            self._costs = _scaled(weights)
            self._optimize(work)
        self._spare_cheap_edges(work)

    def _optimize(self, work: Work) -> None:
        # The relaxation is solved far faster, and finds most cycles that matter.
        while True:
            self._relax(work)
            if not self._forbid_cycles(work):
                self._make_whole(work)
                if not self._forbid_cycles(work):
                    return

    def _spare_cheap_edges(self, work: Work) -> None:
        """Undo needless changes that cost nothing, or too little to be noticed."""
        costs, free, values = self._costs, self._free, self._values
        is_cheap = np.zeros(len(costs), bool)
        is_cheap[list(self._price_of.values())] = True
        is_cheap &= costs <= _SAME_COST * costs.max()
        is_cheap[[clause[0] for clause in self._clauses if len(clause) == 1]] = False
        if not values[is_cheap].any():
            return
        self._costs = np.maximum(_scaled(self._weights * is_cheap), 1e-3 * is_cheap)
        self._free = free & (is_cheap | (costs == 0) | (values > 0.5))
        with suppress(UnsolvedError):
            self._optimize(work)
            values = self._values
        self._costs, self._free, self._values = costs, free, values

    def is_least(self, overruled: list[Arc]) -> bool:
        """Whether the relaxation proves that no changes cost less than these."""
        cost = self._weights[[self._price_of[arc] for arc in overruled]]
        if not _are_small_integers(self._weights):
            return not cost.any()
        return bool(cost.sum() <= math.ceil(self._lower_bound - 1e-4))

    def _forbid_cycles(self, work: Work) -> bool:
        """Add clauses for cycles that the values break; false if there are none."""
        n = self._graph.n
        sparse = require("scipy.sparse", "repair")
        csgraph = require("scipy.sparse.csgraph", "repair")
        turned = self._values[: len(self._edges)].clip(0, 1)
        # Before SciPy 1.15, its graph searches take only indices of 32 bits.
        tails, heads = np.array(self._edges, np.int32).T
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
            work.spend(0.1 + 2e-5 * n)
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

    def _relax(self, work: Work) -> None:
        if len(self._clauses) > _MOST_CLAUSES:
            raise UnsolvedError
        clauses = Clauses.of(self._clauses, len(self._costs))
        self._values = relaxed(self._costs, self._free, *clauses, work)
        self._lower_bound = self._costs @ self._values

    def _make_whole(self, work: Work) -> None:
        """Solve each independent block whose relaxed values are not whole already."""
        clauses = Clauses.of(self._clauses, len(self._costs))
        block_of = clauses.blocks()
        values = self._values.round()
        broken = np.bincount(block_of, np.abs(self._values - values) > 1e-6)
        if broken.max() > _MOST_FRACTIONS:
            raise UnsolvedError
        for block in np.flatnonzero(broken):
            at = np.flatnonzero(block_of == block)
            best = whole(
                self._costs[at], self._free[at], *clauses.on(at), work, broken[block]
            )
            values[at] = best.round()
        self._values = values

    def has_rival(self, overruled: list[Arc], work: Work) -> bool:
        """Whether other changes cost as little as `overruled`, those of the solution.

        The solution is the best in each block of the clauses, so a rival must be as
        good in each, and differ in one. Small blocks are asked first.
        """
        signs = self._signs_of_difference(overruled)
        best = self._values
        at_once = 1
        while signs:
            clauses = Clauses.of(self._clauses, len(best))
            block_of = clauses.blocks()
            blocks = block_of[[max(sign, ~sign) for sign in signs]]
            distinct = np.unique(blocks)
            by_size = np.argsort(np.bincount(block_of)[distinct], kind="stable")
            asked = distinct[by_size[:at_once]]
            differs = tuple(compress(signs, np.isin(blocks, asked)))
            at = np.flatnonzero(np.isin(block_of, asked))
            both = clauses.joined(Clauses.of([differs], len(best)))
            rival = None
            if len(at) > _NEARBY:
                # Most ties lie next to a change, where they are found far faster.
                near = clauses.around(max(differs[0], ~differs[0]), _NEARBY)
                rival = self._as_cheap(both, near, work)
            if rival is None:
                rival = self._as_cheap(both, at, work)
            if rival is None:
                signs = sorted(set(signs).difference(differs))
                at_once *= 4
                continue
            self._values = rival
            is_acyclic = not self._forbid_cycles(work)
            self._values = best
            if is_acyclic:
                return True
        return False

    def _as_cheap(self, clauses: Clauses, at: Any, work: Work) -> Any:
        """Values that satisfy the clauses, cost no more, and differ only `at`."""
        costs, values = self._costs, self._values.copy()
        values[at] = 0
        rest = Clauses(clauses.matrix, clauses.least - clauses.matrix @ values).on(at)
        # No relaxation has been solved here, so this is a guess.
        fractions = min(len(at) // 4, _MOST_FRACTIONS // 4)
        found = whole(costs[at], self._free[at], *rest, work, fractions)
        if found is None:
            return None
        values[at] = found.round()
        extra = costs @ (values - self._values)
        return values if extra <= _SAME_COST * (costs @ self._values) else None

    def _signs_of_difference(self, overruled: list[Arc]) -> list[int]:
        """Literals of which one holds iff a solution that is as cheap differs.

        It spares an edge or turns it round, or overrules one more that costs nothing.
        """
        signs = [self._unless[arc] for arc in overruled]
        changed = {self._price_of[arc] for arc in overruled}
        signs += [~i for i in sorted(changed) if i >= len(self._edges)]
        count = len(self._costs)
        for arc, i in self._price_of.items():
            if self._weights[i] or i in changed:
                continue
            if i < len(self._edges):
                signs.append(i)
                continue
            # Nothing keeps a free variable at 0, so new ones name each v-structure.
            for other in self._colliding_with(*arc):
                self._clauses.update((~count, ~self._unless[x]) for x in (arc, other))
                signs.append(count)
                count += 1
        more = (0, count - len(self._costs))
        self._costs = np.pad(self._costs, more)
        self._values = np.pad(self._values, more)
        self._free = np.pad(self._free, more, constant_values=True)
        return signs
