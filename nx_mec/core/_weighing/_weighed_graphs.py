"""How likely is a DAG among several weighed graphs, and which are the likeliest?

Graphs of different classes share no member. Within one class, known arcs can make them
overlap, and a DAG then has the sum of its probabilities in each. So the search for the
likeliest splits a graph by its rivals' arcs, until each region lies wholly inside or
outside each rival. A region's DAGs then come in the order of their scores.

Even with equal scores, this asks for the most graphs that agree, which is NP-hard. So
the search has a budget.
"""

from __future__ import annotations

import heapq
import math
from collections import Counter, defaultdict
from functools import reduce
from itertools import count, islice
from operator import or_
from typing import Any, NamedTuple

from .._base._caching import cached_property
from .._base._errors import BudgetExceededError
from .._base._graph import PDAG, parents_from
from .._dag_sets._dag_set import DagSet
from .._outcomes._budget import MAX_OUTCOMES
from .._pdag._essential import essential_graph
from .._pdag._extension import try_extension
from ._weighed_dags import WeighedDags, Weigher, arcs_of
from ._weights import LEAST, log_sum

# Logarithms that differ by less are a tie, which need not be searched further.
_ROUNDING = 1e-10
# Work is counted in parent sets. The plain search gets this much before the sharp one
# takes over. It comes first since it decides ties, and programs rely on those.
_PLAIN_WORK = MAX_OUTCOMES // 2
_WORK_PER_REGION = 20
_ARCS_PER_WORK = 4
_COMPARISONS_PER_WORK = 200
# A guess tries the likeliest member of so many graphs.
_GRAPHS_TRIED = 20

Arc = tuple[int, int]


class WeighedGraph(NamedTuple):
    log_weight: float
    members: WeighedDags


class _Unweighed(NamedTuple):
    """A region that is costly to weigh. Its logarithms are those of one around it."""

    dags: DagSet
    arcs: frozenset[Arc]
    log_total: float
    log_of_likeliest: float


Region = WeighedDags | _Unweighed


class WeighedGraphs:
    """Distinct graphs whose weights add up to 1. `weigher` has all their scores."""

    def __init__(
        self, graphs: list[WeighedGraph], weigher: Weigher, max_states: int
    ) -> None:
        self._graphs = graphs
        self._max_states = max(max_states, MAX_OUTCOMES)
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
        weigher, classes = self._weigher.for_scratch(), list(self._classes.values())
        found = _Search(weigher, _PLAIN_WORK).run(classes, wanted)
        if found is None:
            found = _SharpSearch(weigher, self._max_states).run(classes, wanted)
        if found is None:
            raise BudgetExceededError(
                "The graphs share DAGs in so many ways that the search for the "
                f"likeliest needs more than max_states={self._max_states:,}. Use "
                ".sample() or .consensus(), which need no search, or pass a larger "
                "max_states to Posterior."
            )
        return [
            (region.dags.essential.oriented(order), _probability(log))
            for log, region, order in found
        ]

    def likely(self) -> PDAG:
        """The best of the DAGs that are the likeliest in one graph, with no search."""
        firsts = [
            (graph, alike, *next(graph.members.likeliest()))
            for alike in self._classes.values()
            for graph in alike
        ]
        firsts.sort(key=lambda first: -first[0].log_weight - first[3])
        found = []
        for (_, members), alike, order, log in firsts[:_GRAPHS_TRIED]:
            dag = members.dags.essential.oriented(order)
            arcs = arcs_of(dag)
            holders = [x for x in alike if x.members.arcs <= arcs]
            found.append((_log_share(members, holders) + log, dag))
        return max(found, key=lambda member: member[0])[1]


class _Search:
    """Splits regions, the most promising first, until `weigher.work` is past a limit.

    A region is a set of members of an `owner`, with the `rivals` that may have some of
    them too. The owner is one of its rivals. A DAG is listed by the first graph that
    has it.
    """

    def __init__(self, weigher: Weigher, most_work: int) -> None:
        self._weigher, self._most_work = weigher, most_work
        self._queue: list[tuple[float, int, Any]] = []
        self._tickets = count()

    def run(
        self, classes: list[list[WeighedGraph]], wanted: int
    ) -> list[tuple[float, WeighedDags, Any]] | None:
        """Each DAG's log-probability, region and order. None if it was cut short."""
        for alike in classes:
            for graph in alike:
                if self._is_spent():
                    return None
                self._add(graph.members, graph, alike)
        found: list[tuple[float, WeighedDags, Any]] = []
        while wanted and self._queue:
            bound, _, (region, owner, rivals) = heapq.heappop(self._queue)
            if len(found) == wanted and -bound <= found[-1][0] + _ROUNDING:
                break
            if len(rivals) > 1 and (arc := self._open_arc(region, rivals)):
                for way in arc, arc[::-1]:
                    if self._is_spent():
                        return None
                    self._add(self._with_arc(region, *way), owner, rivals)
                continue
            if isinstance(region, _Unweighed):
                if self._is_spent():
                    return None
                self._add(WeighedDags(region.dags, self._weigher), owner, rivals)
                continue
            share = _log_share(region, rivals)
            best = islice(region.likeliest(), wanted)
            found += [(share + log, region, order) for order, log in best]
            found = sorted(found, key=lambda member: -member[0])[:wanted]
        return found

    def _is_spent(self) -> bool:
        return self._weigher.work > self._most_work

    def _with_arc(self, region: Region, u: int, v: int) -> Region:
        graph = region.dags.closed
        arcs = graph.parents.size + graph.undirected.size
        self._weigher.work += _WORK_PER_REGION + graph.n + arcs // _ARCS_PER_WORK
        known = graph.directed(parents_from(graph.n, [(u, v)]))
        dags = DagSet.extending(known, region.dags.counting)
        assert dags is not None
        return self._inside(region, dags)

    def _inside(self, region: Region, dags: DagSet) -> Region:
        return WeighedDags(dags, self._weigher)

    def _add(
        self, region: Region, owner: WeighedGraph, rivals: list[WeighedGraph]
    ) -> None:
        if region.log_total == -math.inf:
            return
        if len(rivals) > 1:
            comparisons = len(rivals) * (_WORK_PER_REGION + len(region.arcs))
            self._weigher.work += comparisons // _COMPARISONS_PER_WORK
            opposed = {(v, u) for u, v in region.arcs}
            rivals = [x for x in rivals if opposed.isdisjoint(x.members.arcs)]
            earlier = rivals[: rivals.index(owner)]
            if any(x.members.arcs <= region.arcs for x in earlier):
                return
        bound = self._bound(region, owner, rivals)
        # Among ties the latest comes first, so that the search soon gets to a DAG.
        entry = -round(bound, 11), -next(self._tickets), (region, owner, rivals)
        heapq.heappush(self._queue, entry)

    def _bound(
        self, region: Region, owner: WeighedGraph, rivals: list[WeighedGraph]
    ) -> float:
        """An upper bound on the log-probability of each DAG that the region lists."""
        return _log_share(region, rivals) + region.log_of_likeliest

    def _open_arc(self, region: Region, rivals: list[WeighedGraph]) -> Arc | None:
        """An arc of a rival that only some DAGs of the region have."""
        return min(_open_arcs(region, rivals), default=None)


class _SharpSearch(_Search):
    """Knows that of several rivals with opposed arcs, only one can have a DAG.

    It also puts off the weighing of large cliques, until no rival has an open arc.
    """

    def _inside(self, region: Region, dags: DagSet) -> Region:
        self._weigher.work += _WORK_PER_REGION + dags.closed.n
        if self._weigher.is_cheap(dags):
            return WeighedDags(dags, self._weigher)
        arcs = arcs_of(dags.closed)
        return _Unweighed(dags, arcs, region.log_total, region.log_of_likeliest)

    def _bound(
        self, region: Region, owner: WeighedGraph, rivals: list[WeighedGraph]
    ) -> float:
        # For each rival, the most that it can add to a DAG, and its open arcs.
        offers = [
            (
                min(
                    _log_share(region, [rival]) + region.log_of_likeliest,
                    rival.log_weight + rival.members.log_of_likeliest,
                ),
                rival.members.arcs - region.arcs,
            )
            for rival in rivals[rivals.index(owner) :]
        ]
        offers.sort(key=lambda offer: -offer[0])
        holders: dict[Arc, int] = defaultdict(int)
        for i, (_, arcs) in enumerate(offers):
            self._weigher.work += 1 + len(arcs) // _ARCS_PER_WORK
            for arc in arcs:
                holders[arc] |= 1 << i
        # Bit sets of rivals that all oppose each other. The best of each counts.
        left, logs = (1 << len(offers)) - 1, []
        while left:
            may_join = left
            logs.append(offers[_lowest(left)][0])
            while may_join:
                i = _lowest(may_join)
                left ^= 1 << i
                may_join &= reduce(or_, [holders[v, u] for u, v in offers[i][1]], 0)
        return log_sum(logs)

    def _open_arc(self, region: Region, rivals: list[WeighedGraph]) -> Arc | None:
        """The open arc of the region that the rivals dispute most."""
        times = Counter(_open_arcs(region, rivals))
        return max(
            sorted(times),
            key=lambda arc: (times[arc] * times[arc[::-1]], times[arc]),
            default=None,
        )


def _lowest(bits: int) -> int:
    return (bits & -bits).bit_length() - 1


def _class_of(graph: PDAG) -> frozenset[tuple[int, int]] | None:
    order = try_extension(graph)
    if order is None:
        return None
    return frozenset(essential_graph(graph, order, []).successors().pairs())


def _open_arcs(region: Region, rivals: list[WeighedGraph]) -> list[Arc]:
    return [arc for rival in rivals for arc in rival.members.arcs - region.arcs]


def _log_share(region: Region, rivals: list[WeighedGraph]) -> float:
    """The probability of a region, if each rival has all of it."""
    return log_sum(
        [weight + (region.log_total - members.log_total) for weight, members in rivals]
    )


def _probability(log: float) -> float:
    return 0.0 if log == -math.inf else min(math.exp(log), 1.0) or LEAST
