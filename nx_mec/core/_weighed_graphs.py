"""How likely is a DAG among several weighed graphs, and which are the likeliest?

Graphs of different classes share no member. Within one class, known arcs can make them
overlap, and a DAG then has the sum of its probabilities in each. So the search for the
likeliest splits a graph by its rivals' arcs, until each region lies wholly inside or
outside each rival. A region's DAGs then come in the order of their scores.
"""

from __future__ import annotations

import heapq
import math
from collections import defaultdict
from itertools import count, islice
from typing import Any, NamedTuple

from ._base._caching import cached_property
from ._base._graph import PDAG, parents_from
from ._dag_set import DagSet
from ._pdag._essential import essential_graph
from ._pdag._extension import try_extension
from ._weighed_dags import WeighedDags, Weigher
from ._weighing._weights import LEAST, log_sum

# Logarithms that differ by less are a tie, which need not be searched further.
_ROUNDING = 1e-10


class WeighedGraph(NamedTuple):
    log_weight: float
    members: WeighedDags


class WeighedGraphs:
    """Distinct graphs whose weights add up to 1. `weigher` has all their scores."""

    def __init__(self, graphs: list[WeighedGraph], weigher: Weigher) -> None:
        self._graphs = graphs
        self._weigher = weigher

    @cached_property
    def _classes(self) -> dict[Any, list[WeighedGraph]]:
        classes = defaultdict(list)
        for graph in self._graphs:
            classes[_class_of(graph.members.dags.closed)].append(graph)
        return classes

    def probability(self, dag: PDAG) -> float:
        logs = [
            log_weight + members.log_probability(dag)
            for log_weight, members in self._classes.get(_class_of(dag), ())
        ]
        return _probability(log_sum(logs)) if logs else 0.0

    def most_likely(self, wanted: int) -> list[tuple[PDAG, float]]:
        regions = _Regions()
        for alike in self._classes.values():
            for graph in alike:
                regions.add(graph.members, graph, alike)
        found: list[tuple[float, WeighedDags, Any]] = []
        while wanted and regions.bound() > -math.inf:
            if len(found) == wanted and regions.bound() <= found[-1][0] + _ROUNDING:
                break
            region, owner, rivals = regions.take_best()
            if arc := _open_arc(region, rivals):
                for way in arc, arc[::-1]:
                    regions.add(self._with_arc(region, *way), owner, rivals)
                continue
            share = _log_share(region, rivals)
            best = islice(region.likeliest(), wanted)
            found += [(share + log, region, order) for order, log in best]
            found = sorted(found, key=lambda member: -member[0])[:wanted]
        return [
            (region.dags.essential.oriented(order), _probability(log))
            for log, region, order in found
        ]

    def _with_arc(self, region: WeighedDags, u: int, v: int) -> WeighedDags:
        graph = region.dags.closed
        known = graph.directed(parents_from(graph.n, [(u, v)]))
        dags = DagSet.extending(known, region.dags.counting)
        assert dags is not None
        return WeighedDags(dags, self._weigher)


class _Regions:
    """Sets of members of an `owner`, with the `rivals` that may have some of them too.

    The owner is one of its rivals. A DAG is listed by the first graph that has it.
    """

    def __init__(self) -> None:
        self._queue: list[tuple[float, int, Any]] = []
        self._tickets = count()

    def add(
        self, region: WeighedDags, owner: WeighedGraph, rivals: list[WeighedGraph]
    ) -> None:
        if region.log_total == -math.inf:
            return
        if len(rivals) > 1:
            opposed = {(v, u) for u, v in region.arcs}
            rivals = [x for x in rivals if opposed.isdisjoint(x.members.arcs)]
            earlier = rivals[: rivals.index(owner)]
            if any(x.members.arcs <= region.arcs for x in earlier):
                return
        bound = _log_share(region, rivals) + next(region.likeliest())[1]
        # Among ties the latest comes first, so that the search soon gets to a DAG.
        entry = -round(bound, 11), -next(self._tickets), (region, owner, rivals)
        heapq.heappush(self._queue, entry)

    def bound(self) -> float:
        """No DAG in a region has a higher log-probability."""
        return -self._queue[0][0] if self._queue else -math.inf

    def take_best(self) -> tuple[WeighedDags, WeighedGraph, list[WeighedGraph]]:
        region, owner, rivals = heapq.heappop(self._queue)[2]
        return region, owner, rivals


def _class_of(graph: PDAG) -> frozenset[tuple[int, int]] | None:
    order = try_extension(graph)
    if order is None:
        return None
    return frozenset(essential_graph(graph, order, []).successors().pairs())


def _open_arc(
    region: WeighedDags, rivals: list[WeighedGraph]
) -> tuple[int, int] | None:
    """An arc of a rival that only some DAGs of the region have."""
    if len(rivals) == 1:
        return None
    arcs = (arc for rival in rivals for arc in rival.members.arcs - region.arcs)
    return min(arcs, default=None)


def _log_share(region: WeighedDags, rivals: list[WeighedGraph]) -> float:
    """The probability of a region, if each rival has all of it."""
    return log_sum(
        [weight + (region.log_total - members.log_total) for weight, members in rivals]
    )


def _probability(log: float) -> float:
    return 0.0 if log == -math.inf else min(math.exp(log), 1.0) or LEAST
