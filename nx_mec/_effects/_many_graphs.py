"""All pairs over many graphs, with all causes of a graph taken at once."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Hashable, Iterator
from itertools import chain

import numpy as np
from numpy.typing import NDArray

from .._classes._members import Members
from .._classes._mixture import Mixture
from .._data._frames import Floats, Indices
from ..core._causation._optimal_sets import CauseWithParents, parents_on_paths
from ..core._dag_sets._listed_parts import edges_at
from ..core._pdag._descendants import ChainGraph, DescendantSets
from ._methods import Adjustments

# This bounds the arrays that have a row of all vertices for each set.
_CELLS_AT_ONCE = 1 << 21
# With a smaller share of the vertices as causes, a search from each is quicker.
_FEWEST_CAUSES = 0.1
# Some arrays have a cell for each pair of vertices.
_MOST_VERTICES = 1024
# In larger components, which few graphs share, critical sets beat sets of parents.
_LARGEST_LISTED = 7
_MOST_KNOWN = 2000


def suits_arrays(mixture: Mixture, xs: list[int]) -> bool:
    """Whether to take these causes all at once, and not to search from each."""
    n = mixture.source.graph.n
    has_many = mixture.sole is None and len(xs) > _FEWEST_CAUSES * n
    return has_many and n <= _MOST_VERTICES


def _as_flags(sets: Collection[int], n: int) -> NDArray[np.bool_]:
    """A row for each bit set."""
    width = (n + 7) // 8
    packed = b"".join([bits.to_bytes(width, "little") for bits in sets])
    rows = np.frombuffer(packed, np.uint8).reshape(len(sets), width)
    return np.unpackbits(rows, axis=1, count=n, bitorder="little").view(bool)


def path_probabilities(mixture: Mixture, xs: list[int]) -> dict[int, dict[int, float]]:
    """For each cause, the probability of a directed path to each vertex it reaches."""
    n = mixture.source.graph.n
    sums, reached_sets = _PathSums(n), _ReachedSets(xs)
    for weight, members in mixture.distinct():
        for x, reached, share in reached_sets.of(members):
            sums.pending[x, reached] += weight * share
        if len(sums.pending) * n > _CELLS_AT_ONCE:
            sums.add_pending()
    sums.add_pending()
    # The weights need not add up to exactly 1, but each cause reaches itself in all.
    chances = {}
    for x in xs:
        ys = np.flatnonzero(sums.is_reached[x])
        row = np.minimum(sums.weights[x, ys] / sums.weights[x, x], 1)
        chances[x] = dict(zip(ys.tolist(), row.tolist(), strict=True))
        del chances[x][x]
    return chances


class _ReachedSets:
    """What some causes reach, in graphs that weigh equal components alike."""

    def __init__(self, xs: list[int]) -> None:
        self._xs = set(xs)
        self._known: dict[Hashable, list[tuple[int, list[int], float]]] = {}

    def of(self, members: Members) -> Iterator[tuple[int, int, float]]:
        """Causes with bit sets and shares, which add up to the chance of each path."""
        edges = members.dags.essential.undirected
        descendants = DescendantSets(members.dags.chain)
        through_arcs, shares = descendants.through_arcs, members.path_shares(False)
        for x in self._xs:
            if not edges.degree(x):
                yield x, through_arcs[x], 1.0
        for vertices in edges.components():
            if found := self._reached_inside(members, vertices):
                for x, inside, share in found:
                    reached = through_arcs[x]
                    for y in inside:
                        reached |= through_arcs[y]
                    yield x, reached, share
                continue
            for x in self._xs.intersection(vertices):
                for critical, reached in descendants.by_critical_set(x).items():
                    if (share := shares.through(x, critical)) is not None:
                        yield x, reached, share

    def _reached_inside(
        self, members: Members, vertices: list[int]
    ) -> list[tuple[int, list[int], float]] | None:
        """What each cause reaches in a small component, under each set of parents."""
        if len(vertices) > _LARGEST_LISTED:
            return None
        key = edges_at(members.dags.closed, vertices)
        if key in self._known:
            return self._known[key]
        found = []
        for x in self._xs.intersection(vertices):
            sets = members.ready_parent_chances(x)
            if sets is None:
                return None
            gates = members.dags.chain.gates(x).items()
            for parents, share in sets:
                inside = [y for y, gate in gates if not gate.issubset(parents)]
                found.append((x, inside, share))
        if len(self._known) < _MOST_KNOWN:
            self._known[key] = found
        return found


class _PathSums:
    """The weight of the paths between all pairs, from that of sets of descendants."""

    def __init__(self, n: int) -> None:
        self.pending: dict[tuple[int, int], float] = defaultdict(float)
        self.weights = np.zeros((n, n))
        self.is_reached = np.zeros((n, n), dtype=bool)

    def add_pending(self) -> None:
        causes = np.array([x for x, _ in self.pending], np.intp)
        weights = np.array(list(self.pending.values()))
        n = len(self.weights)
        flags = _as_flags([descendants for _, descendants in self.pending], n)
        at, ys = np.divmod(np.flatnonzero(flags), n)
        pairs = causes[at] * n + ys
        np.add.at(self.weights.reshape(-1), pairs, weights[at])
        self.is_reached.reshape(-1)[pairs] = True
        self.pending.clear()


class OptimalSets:
    """The regressions for the rows of a table, in the DAGs with a causal path."""

    def __init__(self, pairs: list[tuple[int, int]], n: int) -> None:
        self._n = n
        self._causes, effects = np.array(pairs, np.intp).reshape(-1, 2).T
        self._row_of = np.full((n, n), -1)
        self._row_of[self._causes, effects] = np.arange(len(pairs))
        # The number and weight of parent sets: all by cause, those with a path by row.
        self._of_cause = np.zeros((2, n))
        self._of_row = np.zeros((2, len(pairs)))
        self._some_set = np.zeros((len(pairs), (n + 7) // 8), np.uint8)
        self._has_one_set = np.ones(len(pairs), dtype=bool)

    def regressions(
        self, weight: float, graph: ChainGraph, listed: list[CauseWithParents]
    ) -> Iterator[tuple[Indices, Floats, Adjustments]]:
        """The regressions of one graph in batches, each with its row and weight."""
        n = self._n
        step = _CELLS_AT_ONCE // n
        for first in range(0, len(listed), step):
            some = listed[first : first + step]
            causes = np.array([each.cause for each in some], np.intp)
            weights = weight * np.array([each.share for each in some])
            _tally(self._of_cause, causes, weights)
            found = parents_on_paths(graph, some)
            sets = list(chain.from_iterable(map(dict.values, found)))
            at = np.fromiter(chain.from_iterable(found), np.intp, len(sets))
            ys = np.repeat(np.arange(n), list(map(len, found)))
            is_beside = np.ones((len(some), n), dtype=bool)
            is_beside[at, ys] = False
            for begin in range(0, len(sets), step):
                batch = slice(begin, begin + step)
                rows = self._row_of[causes[at[batch]], ys[batch]]
                kept = np.flatnonzero(rows >= 0)
                if not len(kept):
                    continue
                rows, which, effects = rows[kept], at[batch][kept], ys[batch][kept]
                adjusted = _as_flags(sets[batch], n)[kept] & is_beside[which]
                self._note(rows, weights[which], adjusted)
                yield (
                    rows,
                    weights[which],
                    Adjustments(causes[which], adjusted, effects),
                )

    def _note(
        self, rows: Indices, weights: Floats, adjusted: NDArray[np.bool_]
    ) -> None:
        packed = np.packbits(adjusted, axis=1)
        is_new = self._of_row[0, rows] == 0
        self._some_set[rows[is_new]] = packed[is_new]
        self._has_one_set[rows[(self._some_set[rows] != packed).any(axis=1)]] = False
        _tally(self._of_row, rows, weights)

    def without_path(self) -> tuple[Indices, Floats]:
        """The rows that lack a path under some parent set, and those sets' weight."""
        count, weight = self._of_cause[:, self._causes] - self._of_row
        rows = np.flatnonzero(count)
        return rows, np.maximum(weight[rows], 0)

    def identified(self) -> NDArray[np.bool_]:
        """For each row, whether the DAGs agree, by having one optimal set."""
        is_identified = self._has_one_set.copy()
        is_identified[self.without_path()[0]] = False
        return is_identified


def _tally(totals: Floats, at: Indices, weights: Floats) -> None:
    np.add.at(totals[0], at, 1.0)
    np.add.at(totals[1], at, weights)
