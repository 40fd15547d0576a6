"""NetworkX's own chordal functions on the core, with its results and exceptions."""

from __future__ import annotations

import functools
from collections.abc import Callable, Iterator
from copy import deepcopy
from itertools import combinations
from typing import Any

import networkx as nx

from ..adapters._networkx import read_rows
from ..adapters._records import Graph, Node
from ..core._api import named_clique_tree
from ..core._base._graph import split
from ..core._chordal._clique_forest import CliqueForest
from ..core._chordal._search import Search
from ..core._chordal._triangulation import minimal_triangulation

_Algorithm = Callable[[Graph], Any]


def _simple_graphs_only(
    stock: Any, *, directed: bool = False
) -> Callable[[_Algorithm], _Algorithm]:
    """Leave loops, multigraphs and the wrong direction to NetworkX's code.

    What it does with them differs by function and version, and callers may rely on it.
    """

    def decorate(algorithm: _Algorithm) -> _Algorithm:
        @functools.wraps(algorithm)
        def call(G: Graph) -> Any:
            unusual = G.is_multigraph() or (G.is_directed() and not directed)
            if unusual or not G or any(v in row for v, row in G._adj.items()):
                return stock.orig_func(G)
            return algorithm(G)

        return call

    return decorate


def _search(G: Graph) -> Search:
    return Search(split(read_rows(list(G), G._adj)).undirected)


def _search_chordal(G: Graph) -> Search:
    search = _search(G)
    if search.first_fault() >= 0:
        raise nx.NetworkXError("Input graph is not chordal.")
    return search


@_simple_graphs_only(nx.is_chordal)
def is_chordal(G: Graph) -> bool:
    return _search(G).first_fault() < 0


@_simple_graphs_only(nx.chordal_graph_cliques)
def chordal_graph_cliques(G: Graph) -> Iterator[frozenset[Node]]:
    yield from named_clique_tree(_search_chordal(G), list(G)).cliques


@_simple_graphs_only(nx.chordal_graph_treewidth)
def chordal_graph_treewidth(G: Graph) -> int:
    return CliqueForest(_search_chordal(G)).widest - 1


def _triangulate(G: Graph) -> tuple[list[tuple[Node, Node]], dict[Node, int]]:
    nodes = list(G)
    alpha = dict.fromkeys(nodes, 0)
    search = _search(G)
    if search.first_fault() < 0:
        return [], alpha
    order, chords = minimal_triangulation(search.graph)
    for step, v in enumerate(order):
        alpha[nodes[v]] = len(nodes) - step
    return [(nodes[u], nodes[v]) for u, v in chords], alpha


@_simple_graphs_only(nx.complete_to_chordal_graph)
def complete_to_chordal_graph(G: Graph) -> tuple[Graph, dict[Node, int]]:
    chords, alpha = _triangulate(G)
    H = G.copy()
    H.add_edges_from(chords)
    return H, alpha


@_simple_graphs_only(nx.junction_tree, directed=True)
def junction_tree(G: Graph) -> Graph:
    chordal = nx.Graph()
    chordal.add_nodes_from(G)
    chordal.add_edges_from(G.edges)
    if G.is_directed():
        for parents in G._pred.values():
            chordal.add_edges_from(combinations(parents, 2))
    chordal.add_edges_from(_triangulate(chordal)[0])

    cliques, parents = named_clique_tree(_search(chordal), list(chordal))
    names = [tuple(sorted(clique)) for clique in cliques]
    tree = nx.Graph()
    tree.add_nodes_from(names, type="clique")
    for k, parent in enumerate(parents):
        if parent is not None:
            separator = tuple(sorted(cliques[k] & cliques[parent]))
            tree.add_node(separator, type="sepset")
            tree.add_edges_from([(names[parent], separator), (names[k], separator)])
    return tree


def _deep(attrs: dict[Any, Any]) -> dict[Any, Any]:
    return deepcopy(attrs) if attrs else {}


def moral_graph(G: Graph) -> Graph:
    if type(G) is not nx.DiGraph:
        # Subclasses choose their own undirected counterpart.
        return nx.moral_graph.orig_func(G)
    H = nx.Graph()
    H.graph.update(_deep(G.graph))
    H._node.update((v, _deep(attrs)) for v, attrs in G._node.items())
    rows: dict[Node, dict[Node, Any]] = {v: {} for v in G}
    for u, row in G._adj.items():
        for v, attrs in row.items():
            if v in rows[u]:
                rows[u][v].update(_deep(attrs))
            else:
                rows[u][v] = rows[v][u] = _deep(attrs)
    for parents in G._pred.values():
        for u, v in combinations(parents, 2):
            if v not in rows[u]:
                rows[u][v] = rows[v][u] = {}
    H._adj.update(rows)
    return H


def v_structures(G: Graph) -> Iterator[tuple[Node, Node, Node]]:
    nodes = list(G)
    # In NetworkX's order, which decides which parent of a triple comes first.
    parents = read_rows(nodes, G._pred)
    children = parents.transpose()
    for v, node in enumerate(nodes):
        if parents.degree(v) > 1:
            row = parents.row(v)
            for i, a in enumerate(row[:-1], 1):
                for b in children.apart_from(a, row[i:]):
                    yield nodes[a], node, nodes[b]
