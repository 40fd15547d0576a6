"""Seeded random graphs on the nodes ``range(n)``."""

from __future__ import annotations

import math
from itertools import combinations

import networkx as nx

from .core._base._random import Draws, Seed
from .core._base._validation import natural

__all__ = ["random_dag", "random_interval_graph", "random_subtree_graph"]


def random_subtree_graph(
    n: int, k: float | None = None, *, seed: Seed = None
) -> nx.Graph[int]:
    """Return a random chordal graph, of a density that you choose.

    Each node is a random subtree of one random tree, and two are joined if they
    overlap.

    Parameters
    ----------
    n : int
        The number of nodes.
    k : float, optional
        The mean size of a subtree, which sets the density. By default log₂ n.
    seed : int, random.Random, or NumPy Generator or RandomState, optional
        The source of randomness. The same integer gives the same result.

    Returns
    -------
    networkx.Graph
        A chordal graph on ``range(n)``, which need not be connected.

    References
    ----------
    Şeker, Heggernes, Ekim and Taşkın, "Linear-Time Generation of Random Chordal
    Graphs", CIAC 2017.

    Examples
    --------
    >>> nx.is_chordal(nx_mec.generators.random_subtree_graph(20, seed=1))
    True
    """
    n = natural(n, "n")
    k = math.log2(max(n, 2)) if k is None else k
    if not k >= 1:
        raise ValueError(f"k must be at least 1, but is {k!r}.")
    draws = Draws(seed)
    host: list[list[int]] = [[] for _ in range(n)]
    for place in range(1, n):
        parent = draws.below(place)
        host[place].append(parent)
        host[parent].append(place)

    covering: list[list[int]] = [[] for _ in range(n)]
    for v in range(n):
        size = 1 + draws.below(round(min(2 * k - 1, n)))
        for place in _grow_subtree(host, size, draws):
            covering[place].append(v)
    G = nx.empty_graph(n)
    G.add_edges_from(
        sorted({e for clique in covering for e in combinations(clique, 2)})
    )
    return G


def _grow_subtree(host: list[list[int]], size: int, draws: Draws) -> list[int]:
    """A random subtree, grown at random members that still have a free neighbour."""
    subtree = [draws.below(len(host))]
    free = [(subtree[0], list(host[subtree[0]]))]
    while len(subtree) < size:
        i = draws.below(len(free))
        member, neighbors = free[i]
        place = neighbors.pop(draws.below(len(neighbors)))
        if not neighbors:
            del free[i]
        subtree.append(place)
        if beyond := [other for other in host[place] if other != member]:
            free.append((place, beyond))
    return subtree


def random_interval_graph(n: int, *, seed: Seed = None) -> nx.Graph[int]:
    """Return a dense random chordal graph.

    Each node is an interval with random ends, and two are joined if they overlap. That
    holds for about two thirds of all pairs.

    Parameters
    ----------
    n : int
        The number of nodes.
    seed : int, random.Random, or NumPy Generator or RandomState, optional
        The source of randomness. The same integer gives the same result.

    Returns
    -------
    networkx.Graph
        A chordal graph on ``range(n)``.

    References
    ----------
    Scheinerman, "Random Interval Graphs", Combinatorica 8, 1988.

    Examples
    --------
    >>> nx.is_chordal(nx_mec.generators.random_interval_graph(20, seed=1))
    True
    """
    G = nx.empty_graph(natural(n, "n"))
    still_open: list[int] = []
    for v in Draws(seed).shuffled([*G, *G]):
        if v in still_open:
            still_open.remove(v)
        else:
            G.add_edges_from((v, u) for u in still_open)
            still_open.append(v)
    return G


def random_dag(n: int, p: float, *, seed: Seed = None) -> nx.DiGraph[int]:
    """Return a random DAG, whose arcs follow a random order of the nodes.

    Parameters
    ----------
    n : int
        The number of nodes.
    p : float
        The probability that a pair of nodes is joined, independently of the others.
    seed : int, random.Random, or NumPy Generator or RandomState, optional
        The source of randomness. The same integer gives the same result.

    Returns
    -------
    networkx.DiGraph
        A DAG on ``range(n)``.

    Examples
    --------
    >>> nx.is_directed_acyclic_graph(nx_mec.generators.random_dag(20, 0.3, seed=1))
    True
    """
    n = natural(n, "n")
    if not 0 <= p <= 1:
        raise ValueError(f"p must lie between 0 and 1, but is {p!r}.")
    draws = Draws(seed)
    order = draws.shuffled(list(range(n)))
    D = nx.empty_graph(n, create_using=nx.DiGraph)
    # Jump over the pairs that stay apart, so that sparse graphs take linear time.
    log_apart = math.log1p(-p) if p < 1 else -math.inf
    later, earlier = 1, -1
    while p and later < n:
        uniform = (draws.below(1 << 53) + 1) / (1 << 53)
        earlier += 1 + int(min(math.log(uniform) / log_apart, n * n))
        while later <= earlier and later < n:
            earlier -= later
            later += 1
        if later < n:
            D.add_edge(order[earlier], order[later])
    return D
