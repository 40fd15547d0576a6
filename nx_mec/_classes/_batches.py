"""The graphs of an ensemble in a few large arrays, and how often each edge occurs."""

from __future__ import annotations

from array import array
from collections.abc import Hashable, Iterable, Iterator
from itertools import chain
from typing import Any, NamedTuple

import numpy as np

from .._data._frames import Floats, Indices
from ..adapters._codings import cells_of
from ..adapters._labelled import LabelledGraph
from ..core._base._arrays import Ints
from ..core._base._errors import BudgetExceededError
from ..core._base._graph import PDAG, Adjacency, adjacency, edgeless
from ..core._dag_sets._dag_set import DagSet
from ..core._dag_sets._listed_parts import ListedParts
from ..core._dag_sets._stack import class_sizes, one_of, side_by_side
from ..core._orders._known_arcs import OrderCounting
from ..core._weighing._weights import LEAST
from ._members import Members

# Small enough for the processor's cache, and for Ctrl-C to be heard between batches.
_VERTICES_PER_BATCH = 8192
# An ensemble up to this size keeps its graphs prepared, in about 20 MB. Each vertex and
# end of an edge counts as one, and each graph as a few dozen more.
_MOST_KEPT = 200_000
_SIZE_OF_A_GRAPH = 60
# What is prepared for a vertex can grow exponentially with its undirected edges.
_MOST_NEIGHBORS_KEPT = 10
_MOST_BYTES_OF_GRAPHS = 2 * 10**9
# What any graph takes, however small: the numbers for its weight and its size.
BYTES_PER_GRAPH = 32


# Arcs as parallel arrays: the graph, the tail, the head, and the share of the members
# with that arc. The flag is False if they are the two ways of undirected edges.
Arcs = tuple[Indices, Indices, Indices, Floats, bool]


def require_room(count: int, each: int, advice: str, granted: int = 0) -> None:
    """Refuse `count` graphs of `each` bytes if they exceed 2 GB and `granted`."""
    if count * each > max(_MOST_BYTES_OF_GRAPHS, granted):
        raise BudgetExceededError(
            f"An Ensemble of {count:,} graphs would take more than 2 GB. {advice}"
        )


class Batches:
    """Maximally oriented graphs of n vertices. A batch has `step` of them side by side.

    Attributes
    ----------
    source
        Their labels.
    class_sizes
        The members of each graph, or None where known arcs make that hard to count.
    """

    def __init__(self, source: LabelledGraph) -> None:
        self.source = source
        self.n = source.graph.n
        self.step = max(1, _VERTICES_PER_BATCH // max(self.n, 1))
        self.batches: list[PDAG] = []
        self.class_sizes: list[int | None] = []
        self._size = 0
        self._kept: dict[int, Members] = {}
        self._listed = ListedParts()

    def __len__(self) -> int:
        return len(self.class_sizes)

    def append(self, batch: PDAG, sizes: list[int | None]) -> None:
        self.batches.append(batch)
        self.class_sizes += sizes
        self._size += batch.n + batch.undirected.size + batch.parents.size
        self._size += _SIZE_OF_A_GRAPH * len(sizes)

    def graph(self, i: int) -> PDAG:
        return one_of(self.batches[i // self.step], i % self.step, self.n)

    def part(self, positions: range) -> Batches:
        part = Batches(self.source)
        for first in range(0, len(positions), self.step):
            some = positions[first : first + self.step]
            batch = side_by_side([self.graph(i) for i in some], self.n)
            part.append(batch, [self.class_sizes[i] for i in some])
        return part

    def key(self, i: int) -> Hashable:
        """A hashable value for graph i, which equal graphs share."""
        return array("i", chain(*self.graph(i).successors().pairs())).tobytes()

    def source_of(self, i: int) -> LabelledGraph:
        """Graph i, marked as standing for its extensions."""
        return self.source.with_graph(self.graph(range(len(self))[i]), None)

    def __getitem__(self, i: int) -> Members:
        if i in self._kept:
            return self._kept[i]
        source = self.source_of(i)
        dags = DagSet.extending(source.graph, OrderCounting())
        assert dags is not None
        members = Members(source, dags, self._listed)
        is_sparse = source.graph.undirected.longest_row() <= _MOST_NEIGHBORS_KEPT
        if is_sparse and self._size <= _MOST_KEPT:
            return self._kept.setdefault(i, members)
        return members

    def split(self, batch: int, us: Any, vs: Any) -> tuple[Indices, Indices, Indices]:
        """Pairs of vertices in a batch, as their graphs and their own vertices."""
        n = max(self.n, 1)
        return batch * self.step + us // n, us % n, vs % n

    def arcs(self) -> Iterator[Arcs]:
        for b, batch in enumerate(self.batches):
            heads, tails = cells_of(batch.parents)
            yield *self.split(b, tails, heads), np.ones(len(heads)), True
            us, vs = cells_of(batch.undirected)
            graphs, tails, heads = self.split(b, us, vs)
            sizes = self.class_sizes[b * self.step : (b + 1) * self.step]
            is_class = np.array([size is not None for size in sizes])
            in_class = is_class[graphs - b * self.step]
            shares = np.empty(len(us))
            shares[in_class] = _shares_in_classes(us[in_class], vs[in_class])
            for i in (b * self.step + np.flatnonzero(~is_class)).tolist():
                at = slice(*np.searchsorted(graphs, [i, i + 1]))
                shares[at] = self[i].shares_of_edges()
            yield graphs, tails, heads, shares, False

    def to_plain(self) -> dict[str, Any]:
        """The degrees and neighbours of all vertices, for both kinds of edges."""
        plain = {}
        for kind in "undirected", "parents":
            rows = [getattr(batch, kind) for batch in self.batches]
            degrees = np.concatenate([np.diff(np.asarray(x.start)) for x in rows])
            targets = np.concatenate([cells_of(x)[1] for x in rows]) % max(self.n, 1)
            narrow = np.min_scalar_type(self.n)
            plain[kind] = degrees.astype(narrow), targets.astype(narrow)
        return plain

    @classmethod
    def from_plain(
        cls, plain: dict[str, Any], count: int, source: LabelledGraph
    ) -> Batches:
        batches = cls(source)
        undirected, parents = (
            batches._cut(count, *plain[kind]) for kind in ("undirected", "parents")
        )
        for batch in map(PDAG, undirected, parents):
            size = min(batches.step, count - len(batches))
            batches.append(batch, class_sizes(batch, size, batches.n))
        return batches

    def _cut(self, count: int, degrees: Any, targets: Any) -> Iterator[Adjacency]:
        end = 0
        for first in range(0, count, self.step):
            some = degrees[first * self.n : (first + self.step) * self.n].astype(
                np.intp
            )
            offsets = np.repeat(np.arange(len(some)) // max(self.n, 1) * self.n, some)
            end += len(offsets)
            yield _adjacency_of(some, targets[end - len(offsets) : end] + offsets)


class EdgeWeights(NamedTuple):
    """The weights of each ordered pair that some graph joins, in sorted order.

    `adjacent` is the weight of the graphs that join it, `probability` that of the arc,
    and `compelled` that of the graphs in which all members have the arc.
    """

    tails: Indices
    heads: Indices
    adjacent: Floats
    probability: Floats
    compelled: Floats


def arcs_of(i: int, members: Members) -> Iterator[Arcs]:
    """The arcs of graph i with their probabilities, as arrays."""
    graph = members.dags.closed
    heads, tails = cells_of(graph.parents)
    yield np.full(len(heads), i), tails, heads, np.ones(len(heads)), True
    tails, heads = cells_of(graph.undirected)
    shares = np.array(members.shares_of_edges())
    yield np.full(len(heads), i), tails, heads, shares, False


def edge_weights(arcs: Iterable[Arcs], of_graphs: list[float], n: int) -> EdgeWeights:
    weight_of = np.array(of_graphs)
    keys, sums = [np.empty(0, np.int64)], [np.empty((3, 0))]
    for positions, tails, heads, shares, are_compelled in arcs:
        weights = weight_of[positions]
        nothing = np.zeros(len(weights))
        pairs = tails * np.int64(n) + heads
        # Only what is impossible has the probability 0.
        chances = np.maximum(weights * shares, LEAST * ((weights > 0) & (shares > 0)))
        terms = [weights, chances, weights if are_compelled else nothing]
        if are_compelled:
            pairs = np.append(pairs, heads * np.int64(n) + tails)
            terms = [*np.hstack([terms, [weights, nothing, nothing]])]
        distinct, totals = _summed(pairs, terms)
        keys.append(distinct)
        sums.append(totals)
    pairs, totals = _summed(np.concatenate(keys), np.hstack(sums))
    # A graph of weight 0 joins nothing.
    kept = totals[0] > 0
    chances = np.minimum(totals[:, kept] / weight_of.sum(), 1)
    return EdgeWeights(*np.divmod(pairs[kept], max(n, 1)), *chances)


def _summed(keys: Any, rows: Any) -> tuple[Any, Floats]:
    """The distinct keys, and for each row of values their sum under each key."""
    distinct, at = np.unique(keys, return_inverse=True)
    return distinct, np.array(
        [np.bincount(at, row, len(distinct)) for row in rows], float
    )


def _shares_in_classes(us: Any, vs: Any) -> list[float]:
    """The probability of each sorted arc of some chordal graphs, in one pass."""
    vertices, degrees = np.unique(us, return_counts=True)
    edges = _adjacency_of(degrees, np.searchsorted(vertices, vs))
    dags = DagSet.extending(PDAG(edges, edgeless(edges.n)), OrderCounting())
    assert dags is not None
    return dags.edge_probabilities(edges, False)


def _adjacency_of(degrees: Any, targets: Any) -> Adjacency:
    start = np.append(0, np.cumsum(degrees))
    return adjacency(_as_ints(start), _as_ints(targets))


def _as_ints(values: Any) -> Ints:
    return array("i", np.asarray(values, np.intc).tobytes())
