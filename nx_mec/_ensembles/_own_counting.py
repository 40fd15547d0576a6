"""Graphs of an ensemble that bring the caller's ``oracle`` or ``max_states``."""

from __future__ import annotations

from typing import NamedTuple

from .._classes._batches import Batches
from .._classes._callbacks import Oracle, order_counting
from .._classes._mec import Extensions
from .._classes._members import Members
from ..adapters._labelled import LabelledGraph
from ..adapters._records import Graph
from ..core._dag_sets._dag_set import DagSet


class Counting(NamedTuple):
    """The arguments of `Extensions` that say how it counts."""

    oracle: Oracle | None = Extensions._oracle
    max_states: int = Extensions._max_states


class CountedBatches(Batches):
    """Batches in which some graphs bring their own way to count.

    `counting` has those ways by the position of the graph.
    """

    def __init__(self, source: LabelledGraph) -> None:
        super().__init__(source)
        self.counting: dict[int, Counting] = {}
        # Their counts are dear, so these stay prepared, as the caller's objects did.
        self._counted: dict[int, Members] = {}

    def __getitem__(self, i: int) -> Members:
        if i not in self.counting or self.class_sizes[i] is not None:
            return super().__getitem__(i)
        if i not in self._counted:
            source = self.source_of(i)
            counting = order_counting(*self.counting[i], source.nodes)
            dags = DagSet.extending(source.graph, counting)
            assert dags is not None
            self._counted.setdefault(i, Members(source, dags, self._listed))
        return self._counted[i]

    def extensions(self, i: int) -> Extensions[Graph]:
        oracle, max_states = self.counting.get(range(len(self))[i], Counting())
        return Extensions(self.source_of(i), oracle=oracle, max_states=max_states)

    def part(self, positions: range) -> CountedBatches:
        plain, part = super().part(positions), CountedBatches(self.source)
        for b, batch in enumerate(plain.batches):
            part.append(batch, plain.class_sizes[b * self.step : (b + 1) * self.step])
        part.counting = {
            positions.index(i): own
            for i, own in self.counting.items()
            if i in positions
        }
        return part


def own_counting(G: Graph) -> Counting | None:
    if not isinstance(G, Extensions):
        return None
    counting = Counting(G._oracle, G._max_states)
    return None if counting == Counting() else counting
