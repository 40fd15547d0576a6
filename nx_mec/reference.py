"""The paper's algorithms as printed: slow, short, and the cross-check for the core.

Wienöbst, Bannach and Liśkiewicz, "Polynomial-Time Algorithms for Counting and
Sampling Markov Equivalent DAGs with Applications", JMLR 24, 2023. Graphs are
undirected ``nx.Graph`` objects. Nothing here shares an algorithm with the core.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable
from itertools import accumulate, combinations, pairwise
from math import factorial, prod
from typing import Any, NamedTuple

import networkx as nx

from .adapters._records import Graph, Node
from .core._base._errors import InvalidGraphError, NotChordalError
from .core._base._random import Draws, Seed

__all__ = [
    "LEX_BFS",
    "MCS",
    "Labelling",
    "clique_picking",
    "forbidden_prefixes",
    "phi",
    "phi_prime",
    "rooted_clique_tree",
    "sample_order",
    "subproblems",
]

_Set = frozenset[Node]
_Memo = dict[_Set, dict[_Set, int]]


class Labelling(NamedTuple):
    """How Maximum Label Search ranks the vertices that it has not visited yet.

    The search always visits a vertex with the largest label next. `MCS` and `LEX_BFS`
    are the two usual choices.

    Parameters
    ----------
    initial : object
        The label that every vertex starts with. Labels must be totally ordered.
    increase : callable
        From a vertex's label and a number i to its new label, when a neighbour is
        visited. i counts down from the number of vertices.

    Examples
    --------
    >>> by_count = nx_mec.reference.Labelling(0, lambda label, i: label + 1)
    >>> nx_mec.reference.clique_picking(nx.path_graph(3), by_count)
    3
    """

    initial: Any
    increase: Callable[[Any, int], Any]

    def __repr__(self) -> str:
        name = getattr(self.increase, "__name__", type(self.increase).__name__)
        return f"Labelling(initial={self.initial!r}, increase={name})"


def _add_one(label: int, i: int) -> int:
    return label + 1


def _append(label: tuple[int, ...], i: int) -> tuple[int, ...]:
    return (*label, i)


#: Maximum cardinality search.
MCS = Labelling(0, _add_one)
#: Lexicographic breadth-first search.
LEX_BFS = Labelling((), _append)


def _avoiding(
    S: Iterable[Node], R: Iterable[Iterable[Node]], after: Callable[[_Set, _Set], int]
) -> int:
    """The recursion of φ, where ``after(X, Y)`` counts the orders of Y − X after X."""
    chain = [*sorted(set(map(frozenset, R)), key=len), frozenset(S)]
    if not all(X <= Y for X, Y in pairwise(chain)):
        raise ValueError("The forbidden prefixes must be nested subsets of S.")
    counts: list[int] = []
    for Y in chain:
        forbidden = sum(after(X, Y) * c for X, c in zip(chain, counts, strict=False))
        counts.append(after(frozenset(), Y) - forbidden)
    return counts[-1]


def phi(S: Iterable[Node], R: Iterable[Iterable[Node]]) -> int:
    """Return the paper's φ: the permutations of S that start with no set in R.

    Parameters
    ----------
    S : iterable of node
        The nodes to order.
    R : iterable of sets of node
        The forbidden prefixes: subsets of S, each inside the next larger one.

    Returns
    -------
    int
        The number of such permutations.

    Raises
    ------
    ValueError
        If the sets in R are not nested subsets of S.

    Examples
    --------
    >>> nx_mec.reference.phi({2, 3, 4, 5}, [{2, 3}, {2, 3, 5}])
    16
    """
    return _avoiding(S, R, lambda X, Y: factorial(len(Y - X)))


def phi_prime(
    S: Iterable[Node],
    R: Iterable[Iterable[Node]],
    order: Iterable[tuple[Node, Node]] | Graph,
    oracle: Callable[[Graph], int] | None = None,
) -> int:
    """Return φ′: the permutations of S that obey `order` and start with no set in R.

    Parameters
    ----------
    S : iterable of node
        The nodes to order.
    R : iterable of sets of node
        The forbidden prefixes: subsets of S, each inside the next larger one.
    order : networkx.DiGraph or iterable of pairs
        A DAG or its arcs. Each node must come before its descendants.
    oracle : callable, optional
        From a DAG to its number of topological orders. By default they are listed.

    Returns
    -------
    int
        The number of such permutations.

    Raises
    ------
    ValueError
        If the sets in R are not nested subsets of S.

    Examples
    --------
    >>> nx_mec.reference.phi_prime({1, 2, 3}, [{1}], [(2, 3)])
    2
    """
    S = frozenset(S)
    known = nx.DiGraph(order)
    known.add_nodes_from(S)
    known = nx.transitive_closure_dag(known)
    count = oracle or (lambda D: sum(1 for _ in nx.all_topological_sorts(D)))

    def after(X: _Set, Y: _Set) -> int:
        if any(known.has_edge(y, x) for x in X for y in Y - X):
            return 0
        return count(known.subgraph(Y - X).copy()) if Y - X else 1

    return _avoiding(S, R, after)


def _components(G: Graph, nodes: Collection[Node]) -> list[Graph]:
    """The components of G[nodes], all in the node order of G."""
    parts = []
    for part in nx.connected_components(G.subgraph(nodes)):
        H = nx.Graph()
        H.add_nodes_from(v for v in G if v in part)
        H.add_edges_from(e for e in combinations(H, 2) if G.has_edge(*e))
        parts.append(H)
    position = {v: i for i, v in enumerate(G)}
    return sorted(parts, key=lambda H: position[next(iter(H))])


def _require_chordal(G: Graph) -> None:
    if G.is_directed() or G.is_multigraph() or nx.number_of_selfloops(G):
        raise InvalidGraphError(
            "The reference algorithms take simple undirected graphs."
        )
    if not nx.is_chordal(G, backend="networkx"):
        cycle = next(c for c in nx.chordless_cycles(G) if len(c) > 3)
        raise NotChordalError(f"The cycle {cycle} has no chord.", cycle)


def subproblems(
    G: Graph, K: Collection[Node], labelling: Labelling = MCS
) -> list[Graph]:
    """Return C_G(K): the undirected components left when the clique K comes first.

    Parameters
    ----------
    G : networkx.Graph
        An undirected chordal graph.
    K : collection of node
        A clique of G.
    labelling : Labelling
        The search that finds the subproblems, `MCS` or `LEX_BFS`.

    Returns
    -------
    list of networkx.Graph
        The components outside K, in the order in which the search finds them.

    Raises
    ------
    InvalidGraphError
        If G is not chordal, or K is no clique of it.

    Examples
    --------
    >>> [list(H) for H in nx_mec.reference.subproblems(nx.path_graph(4), {0, 1})]
    [[2], [3]]
    """
    _require_chordal(G)
    if not all(v in G for v in K) or not all(
        G.has_edge(*e) for e in combinations(K, 2)
    ):
        raise InvalidGraphError("K is not a clique of the graph.", list(K))
    label = dict.fromkeys(G, labelling.initial)  # of the unvisited vertices
    output: list[Graph] = []
    already_output: set[Node] = set()
    for i in range(len(G)):
        if i < len(K):
            x = next(v for v in label if v in K)
        else:
            largest = max(label.values())
            X = [v for v in label if label[v] == largest]
            output += _components(G, set(X) - already_output)
            already_output.update(X)
            x = X[0]
        del label[x]
        for y in label.keys() & G[x]:
            label[y] = labelling.increase(label[y], len(G) - i)
    return output


def rooted_clique_tree(G: Graph) -> Graph:
    """Return a clique tree of a connected chordal graph, directed from its root.

    Parameters
    ----------
    G : networkx.Graph
        A connected, undirected chordal graph.

    Returns
    -------
    networkx.DiGraph
        The tree, whose nodes are the maximal cliques, each a `frozenset`.

    Raises
    ------
    NotChordalError
        If the graph has a chordless cycle of four or more nodes.

    Examples
    --------
    >>> list(nx_mec.reference.rooted_clique_tree(nx.path_graph(3)).edges)
    [(frozenset({0, 1}), frozenset({1, 2}))]
    """
    _require_chordal(G)
    cliques = sorted(
        map(frozenset, nx.find_cliques(G)), key=lambda K: [v not in K for v in G]
    )
    overlaps = nx.Graph()
    overlaps.add_nodes_from(cliques)
    overlaps.add_weighted_edges_from(
        (K, L, len(K & L)) for K, L in combinations(cliques, 2)
    )
    return nx.bfs_tree(nx.maximum_spanning_tree(overlaps), cliques[0])


def forbidden_prefixes(T: Graph, K: _Set) -> list[_Set]:
    """Return FP(K, T): the separators between the root and K that lie inside K.

    An order of K that starts with one of them is counted at a clique nearer the root.

    Parameters
    ----------
    T : networkx.DiGraph
        A clique tree, from `rooted_clique_tree`.
    K : frozenset
        One of its cliques.

    Returns
    -------
    list of frozenset
        The separators, smallest first.

    Examples
    --------
    >>> T = nx_mec.reference.rooted_clique_tree(nx.path_graph(3))
    >>> nx_mec.reference.forbidden_prefixes(T, frozenset({1, 2}))
    [frozenset({1})]
    """
    path = [K]
    while parents := list(T.predecessors(path[-1])):
        path += parents
    return sorted({A & B for A, B in pairwise(path) if A & B <= K}, key=len)


def _weights(G: Graph, labelling: Labelling, memo: _Memo) -> dict[_Set, int]:
    """The AMOs of a connected graph that are counted at each maximal clique."""
    if frozenset(G) not in memo:
        T = rooted_clique_tree(G)
        memo[frozenset(G)] = {
            K: phi(K, forbidden_prefixes(T, K))
            * _count(subproblems(G, K, labelling), labelling, memo)
            for K in T
        }
    return memo[frozenset(G)]


def _count(parts: list[Graph], labelling: Labelling, memo: _Memo) -> int:
    return prod(sum(_weights(H, labelling, memo).values()) for H in parts)


def clique_picking(G: Graph, labelling: Labelling = MCS) -> int:
    """Return the number of acyclic moral orientations, by the paper's Clique-Picking.

    Parameters
    ----------
    G : networkx.Graph
        An undirected chordal graph.
    labelling : Labelling
        The search that finds the subproblems, `MCS` or `LEX_BFS`.

    Returns
    -------
    int
        The number of ways to direct all edges with no cycle and no v-structure.

    Raises
    ------
    NotChordalError
        If the graph has a chordless cycle of four or more nodes.

    Examples
    --------
    >>> nx_mec.reference.clique_picking(nx.diamond_graph())
    10
    """
    _require_chordal(G)
    return _count(_components(G, G), labelling, {})


def sample_order(
    G: Graph, labelling: Labelling = MCS, *, seed: Seed = None
) -> list[Node]:
    """Return a uniform acyclic moral orientation, by the paper's sampler.

    Parameters
    ----------
    G : networkx.Graph
        An undirected chordal graph.
    labelling : Labelling
        The search that finds the subproblems, `MCS` or `LEX_BFS`.
    seed : int, random.Random, or NumPy Generator or RandomState, optional
        The source of randomness. The same integer gives the same result.

    Returns
    -------
    list
        An order of the nodes. Each edge points from its earlier end to its later one.

    Raises
    ------
    NotChordalError
        If the graph has a chordless cycle of four or more nodes.

    Examples
    --------
    >>> sorted(nx_mec.reference.sample_order(nx.path_graph(3), seed=1))
    [0, 1, 2]
    """
    _require_chordal(G)
    draws = Draws(seed)
    memo: _Memo = {}

    def sample(H: Graph) -> list[Node]:
        weights = _weights(H, labelling, memo)
        ticket = draws.below_big(sum(weights.values()))
        totals = zip(weights, accumulate(weights.values()), strict=True)
        K = next(K for K, total in totals if ticket < total)
        forbidden = forbidden_prefixes(rooted_clique_tree(H), K)
        members = [v for v in H if v in K]
        while True:
            order = [members[i] for i in draws.shuffled(list(range(len(K))))]
            if not any(set(order[: len(X)]) == X for X in forbidden):
                break
        return order + [
            v for part in subproblems(H, K, labelling) for v in sample(part)
        ]

    return [v for H in _components(G, G) for v in sample(H)]
