"""The maximally oriented graphs of an ensemble, kept in a few large arrays."""

from __future__ import annotations

from array import array
from collections.abc import Iterator
from typing import Any

import numpy as np

from .._data._frames import Floats, Indices
from ..adapters._codings import cells_of
from ..core._base._arrays import Ints
from ..core._base._errors import BudgetExceededError
from ..core._base._graph import PDAG, Adjacency, adjacency, edgeless
from ..core._dag_set import DagSet
from ..core._orders._known_arcs import OrderCounting
from ..core._stack import class_sizes, one_of

# Small enough for the processor's cache, and for Ctrl-C to be heard between batches.
_VERTICES_PER_BATCH = 8192
_MOST_BYTES = 2 * 10**9
# For its weight and its size, whatever its nodes and edges.
BYTES_PER_GRAPH = 32


def require_room(count: int, each: int, advice: str, granted: int = 0) -> None:
    """Refuse `count` graphs of `each` bytes if they exceed 2 GB and `granted`."""
    if count * each > max(_MOST_BYTES, granted):
        raise BudgetExceededError(
            f"An Ensemble of {count:,} graphs would take more than 2 GB. {advice}"
        )


class Batches:
    """Graphs of n vertices. Each batch holds `step` of them side by side.

    Attributes
    ----------
    class_sizes
        The members of each graph, or None where known arcs make that hard to count.
    """

    def __init__(self, n: int) -> None:
        self.n = n
        self.step = max(1, _VERTICES_PER_BATCH // max(n, 1))
        self.batches: list[PDAG] = []
        self.class_sizes: list[int | None] = []

    def __len__(self) -> int:
        return len(self.class_sizes)

    def append(self, batch: PDAG, sizes: list[int | None]) -> None:
        self.batches.append(batch)
        self.class_sizes += sizes

    def graph(self, i: int) -> PDAG:
        return one_of(self.batches[i // self.step], i % self.step, self.n)

    def dags(self, i: int) -> DagSet:
        dags = DagSet.extending(self.graph(i), OrderCounting())
        assert dags is not None
        return dags

    def split(self, batch: int, us: Any, vs: Any) -> tuple[Indices, Indices, Indices]:
        """Pairs of vertices in a batch, as their graphs and their own vertices."""
        n = max(self.n, 1)
        return batch * self.step + us // n, us % n, vs % n

    def arcs(self) -> Iterator[tuple[Indices, Indices, Indices, Floats, bool]]:
        """Groups of arcs, with both ways of each undirected edge.

        A group has their graphs, tails, heads and shares of the members, and says
        whether all members have them.
        """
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
                dags = self.dags(i)
                at = slice(*np.searchsorted(graphs, [i, i + 1]))
                shares[at] = dags.edge_probabilities(self.graph(i).undirected, False)
            yield graphs, tails, heads, shares, False

    def to_plain(self) -> dict[str, Any]:
        """For both kinds of edges, the degree of each vertex and its neighbours."""
        plain = {}
        for kind in "undirected", "parents":
            rows = [getattr(batch, kind) for batch in self.batches]
            degrees = np.concatenate([np.diff(np.asarray(x.start)) for x in rows])
            targets = np.concatenate([cells_of(x)[1] for x in rows]) % max(self.n, 1)
            narrow = np.min_scalar_type(self.n)
            plain[kind] = degrees.astype(narrow), targets.astype(narrow)
        return plain

    @classmethod
    def from_plain(cls, plain: dict[str, Any], count: int, n: int) -> Batches:
        batches = cls(n)
        undirected, parents = (
            batches._cut(count, *plain[kind]) for kind in ("undirected", "parents")
        )
        for batch in map(PDAG, undirected, parents):
            size = min(batches.step, count - len(batches))
            batches.append(batch, class_sizes(batch, size, n))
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


def _shares_in_classes(us: Any, vs: Any) -> list[float]:
    """For the sorted arcs of chordal graphs, all in one pass."""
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
