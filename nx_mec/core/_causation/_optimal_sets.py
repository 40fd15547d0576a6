"""The optimal adjustment sets of all causes of a graph in one pass.

Each cause is taken once with each of its sets of parents. What it then reaches within
its own component is worked out once for all graphs that have the component. From there
on only arcs matter. Sets of vertices are bit sets, so this is for graphs of modest
size; in others, `Downstream` takes one cause at a time.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Iterator
from typing import NamedTuple

from .._dag_sets._dag_set import DagSet
from .._dag_sets._listed_parts import ParentChances, edges_at
from .._pdag._descendants import ChainGraph

# Beyond these, the parent sets of a graph are too many to hold at once.
_LARGEST_COMPONENT = 100
_LARGEST_CLIQUE = 6
# The cache holds so many parent sets times vertices of their component: about 20 MB.
_CACHE_SIZE = 200_000


class CauseWithParents(NamedTuple):
    """A cause under one of its sets of parents, which has the probability `share`.

    `inside` has the descendants within the component, with their optimal sets.
    """

    cause: int
    share: float
    inside: dict[int, int]


def has_few_parent_sets(dags: DagSet) -> bool:
    largest = max(map(len, dags.essential.undirected.components()), default=0)
    return largest <= _LARGEST_CLIQUE or (
        largest <= _LARGEST_COMPONENT and dags.largest_clique() <= _LARGEST_CLIQUE
    )


class CausesWithParents:
    """Lists some causes under each of their sets of parents, graph after graph.

    The graphs must weigh equal components alike.
    """

    def __init__(self, causes: Iterable[int]) -> None:
        self._alone = {x: CauseWithParents(x, 1.0, {}) for x in causes}
        self._of_component: dict[Hashable, list[CauseWithParents]] = {}
        self._room = _CACHE_SIZE

    def of(
        self, dags: DagSet, chances: Callable[[int], ParentChances]
    ) -> list[CauseWithParents]:
        edges = dags.essential.undirected
        causes = [cause for x, cause in self._alone.items() if not edges.degree(x)]
        for vertices in edges.components():
            key = edges_at(dags.closed, vertices)
            found = self._of_component.get(key)
            if found is None:
                found = list(self._within(dags.chain, vertices, chances))
                if self._room > 0:
                    self._room -= (1 + len(found)) * len(vertices)
                    self._of_component[key] = found
            causes += found
        return causes

    def _within(
        self,
        chain: ChainGraph,
        vertices: list[int],
        chances: Callable[[int], ParentChances],
    ) -> Iterator[CauseWithParents]:
        for x in filter(self._alone.__contains__, vertices):
            gates = chain.gates(x)
            for parents, share in chances(x):
                sets = chain.optimal_in_component(x, gates, frozenset(parents))
                yield CauseWithParents(
                    x, share, {y: _bits(each) for y, each in sets.items()}
                )


def _bits(vertices: Iterable[int]) -> int:
    return sum([1 << v for v in vertices])


def parents_on_paths(
    chain: ChainGraph, causes: list[CauseWithParents]
) -> list[dict[int, int]]:
    """For each vertex, a bit set under the position of each cause that reaches it.

    Less the cause and its descendants, that set is the optimal one for adjustment.
    Each cause reaches itself.
    """
    found: list[dict[int, int]] = [{} for _ in chain.rank]
    for i, (x, _, inside) in enumerate(causes):
        found[x][i] = 0
        for y, optimal in inside.items():
            found[y][i] = optimal
    for v in sorted(range(len(found)), key=chain.rank.__getitem__):
        parents, here = chain.parents.row(v), found[v]
        own = _bits(parents)
        for u in parents:
            for i, inherited in found[u].items():
                here[i] = here.get(i, own) | inherited
    return found
