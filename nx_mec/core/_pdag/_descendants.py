"""What lies downstream of one vertex, in the members of an essential graph.

The parents of a vertex decide its descendants, and its optimal adjustment sets too. So
nothing here needs a member, and all of it holds under background knowledge.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from functools import reduce
from operator import or_

from .._base._arrays import Ints, as_list, ranks
from .._base._graph import PDAG, Adjacency, from_pairs, group_by

Vertices = frozenset[int]

_NONE: Vertices = frozenset()


class ChainGraph:
    """An essential graph as a DAG of its chain components, the undirected ones.

    A component goes by its lowest vertex. All its vertices have the same parents.
    """

    def __init__(self, essential: PDAG, order: Ints) -> None:
        n = essential.n
        self._undirected = essential.undirected
        self._neighbors: dict[int, Vertices] = {}
        leaders = essential.undirected.leaders()
        self.component_of = as_list(leaders, 0, n)
        self.rank = as_list(ranks(order), 0, n)
        self.vertices = group_by(leaders, n)
        self.parents = essential.parents
        arcs = [
            (u, v)
            for v in range(n)
            if self.component_of[v] == v
            for u in self.parents.row(v)
        ]
        self.child_components = from_pairs(n, arcs)

    def neighbors(self, v: int) -> Vertices:
        if v not in self._neighbors:
            self._neighbors[v] = frozenset(self._undirected.row(v))
        return self._neighbors[v]

    def is_clique(self, vertices: Vertices) -> bool:
        return all(len(vertices - self.neighbors(v)) == 1 for v in vertices)

    def gates(self, x: int) -> dict[int, Vertices]:
        """For each other vertex of x's component, the neighbours of x that lead to it.

        They do so without passing another neighbour, and are a clique.
        """
        near = self.neighbors(x)
        gates = {a: frozenset([a]) for a in sorted(near)}
        for first in self.vertices.row(self.component_of[x]):
            if first != x and first not in gates:
                region = [first]
                seen = {first}
                for v in region:
                    found = self.neighbors(v) - seen
                    seen |= found
                    region += found - near
                gates.update(dict.fromkeys(region, near & seen))
        return gates

    def optimal_in_component(
        self, x: int, gates: dict[int, Vertices], parents: Vertices
    ) -> dict[int, Vertices]:
        """The descendants of x among `gates`, with their optimal adjustment sets.

        Connected children share a source, which all their parents point at.
        """
        near = self.neighbors(x)
        outside = self.parents.row(x)
        of_child: dict[int, Vertices] = {}
        optimal = {}
        for v, gate in gates.items():
            child = next(iter(gate - parents), None)
            if child is None:
                continue
            if child not in of_child:
                group = [child]
                seen = {child}
                for a in group:
                    found = (self.neighbors(a) & near) - seen
                    seen |= found
                    group += found - parents
                of_child.update(dict.fromkeys(group, (parents & seen).union(outside)))
            optimal[v] = of_child[child]
        return optimal


class DescendantSets:
    """The descendants of each vertex, as bit sets that hold the vertex itself."""

    def __init__(self, chain: ChainGraph) -> None:
        self._chain = chain
        # For each vertex, itself and all that its arcs lead to in any member.
        self.through_arcs = [0] * len(chain.component_of)
        from_component: dict[int, int] = {}
        for leader in sorted(set(chain.component_of), key=chain.rank.__getitem__)[::-1]:
            reached = 0
            for v in chain.vertices.row(leader):
                own = 1 << v
                for child in chain.child_components.row(v):
                    own |= from_component[child]
                self.through_arcs[v] = own
                reached = reached | own if reached else own
            from_component[leader] = reached

    def _behind_gates(self, x: int) -> dict[Vertices, int]:
        behind: dict[Vertices, int] = defaultdict(int)
        for v, gate in self._chain.gates(x).items():
            behind[gate] |= self.through_arcs[v]
        return behind

    def by_critical_set(self, x: int) -> dict[Vertices | None, int]:
        """The vertices that have each of `Downstream.critical_sets`. None has x too."""
        certain = self.through_arcs[x]
        groups: dict[Vertices, int] = defaultdict(int)
        seen = 0
        for gate, reached in self._behind_gates(x).items():
            reached &= ~certain
            if reached & seen:
                for critical, group in list(groups.items()):
                    if both := group & reached:
                        groups[critical] ^= both
                        if self._chain.is_clique(critical | gate):
                            groups[critical | gate] |= both
                        else:
                            certain |= both
            groups[gate] |= reached & ~seen
            seen |= reached
        return {key: vs for key, vs in [(None, certain), *groups.items()] if vs}

    def under(self, x: int, parent_sets: Iterable[list[int]]) -> Iterator[int]:
        behind = self._behind_gates(x)
        for parents in parent_sets:
            opened = [vs for gate, vs in behind.items() if not gate.issubset(parents)]
            yield reduce(or_, opened, self.through_arcs[x])


class Downstream:
    """The vertices that x reaches along arcs and undirected edges.

    Parameters
    ----------
    effects
        If given, only the components on the way to these vertices are kept.

    Attributes
    ----------
    gates
        As `ChainGraph.gates` gives them.
    components
        The later components, in a topological order.
    """

    def __init__(
        self, chain: ChainGraph, x: int, effects: Iterable[int] | None = None
    ) -> None:
        self._chain = chain
        self._x = x
        self.gates = chain.gates(x)
        self.components = self._find_components()
        if effects is not None:
            self._keep_ancestors_of(effects)

    def _find_components(self) -> list[int]:
        chain = self._chain
        reached = [chain.component_of[self._x]]
        seen = set()
        for component in reached:
            for v in chain.vertices.row(component):
                for child in chain.child_components.row(v):
                    if child not in seen:
                        seen.add(child)
                        reached.append(child)
        return sorted(seen, key=chain.rank.__getitem__)

    def _keep_ancestors_of(self, effects: Iterable[int]) -> None:
        chain = self._chain
        needed = set(effects)
        components = {chain.component_of[v] for v in needed}
        if components.issuperset(self.components) and needed.issuperset(self.gates):
            return
        for component in reversed(self.components):
            if component in components:
                needed.update(chain.parents.row(component))
                components.update(
                    chain.component_of[u] for u in chain.parents.row(component)
                )
        self.components = [
            component for component in self.components if component in components
        ]
        self.gates = {v: gate for v, gate in self.gates.items() if v in needed}

    def critical_sets(self) -> dict[int, Vertices | None]:
        """For each vertex the neighbours of which one must be a child of x to reach it.

        None stands where x reaches it in every member (Fang et al., 2022).
        """
        chain = self._chain
        critical: dict[int, Vertices | None] = dict(self.gates)
        for component in self.components:
            parents = chain.parents.row(component)
            sets = [critical[u] for u in parents if u in critical]
            union = None
            if self._x not in parents and None not in sets:
                union = _NONE.union(*filter(None, sets))
                # Two neighbours that are not adjacent cannot both be parents.
                if not chain.is_clique(union):
                    union = None
            critical.update(dict.fromkeys(chain.vertices.row(component), union))
        return critical

    def optimal_sets(self, parents: Collection[int]) -> dict[int, Vertices]:
        """The descendants of x under its parents, with their optimal adjustment sets.

        That is the parents of the vertices on causal paths, less those vertices and x
        (Henckel, Perković and Maathuis, 2022).
        """
        chain = self._chain
        optimal = chain.optimal_in_component(self._x, self.gates, frozenset(parents))
        for component in self.components:
            above = chain.parents.row(component)
            inherited = [optimal[u] for u in above if u in optimal]
            if inherited or self._x in above:
                others = [u for u in above if u not in optimal and u != self._x]
                chosen = _NONE.union(others, *inherited)
                optimal.update(dict.fromkeys(chain.vertices.row(component), chosen))
        return optimal


def unidentified_effects(closed: PDAG, successors: Adjacency, x: int) -> set[int]:
    """The vertices on which the members of a closure disagree about x's effect.

    Some member reaches those vertices by a path that starts with an undirected edge
    (Perković, UAI 2020). `successors` are those of the graph.
    """
    reached = closed.undirected.row(x)
    seen = {x, *reached, *closed.parents.row(x)}
    for v in reached:
        found = [w for w in successors.row(v) if w not in seen]
        seen.update(found)
        reached += found
    return set(reached)
