"""Undirected chordal graphs, by their labels."""

from __future__ import annotations

from .._support._dispatch import dispatchable
from ..adapters._convert import read
from ..adapters._labelled import LabelledGraph
from ..adapters._records import Graph, Node
from ..core._api import CliqueTree, named_clique_tree
from ..core._base._errors import USE_REPAIR, InvalidGraphError
from ..core._chordal import _cycles
from ..core._chordal._cycles import require_chordal
from ..core._chordal._search import Search
from ..core._pdag._extension import extension_order
from ..core._picking._class_size import class_size


def _search(source: LabelledGraph, *, chordal: bool) -> Search:
    with source.errors:
        if source.graph.parents.size:
            # A graph that needs repair gets that error, since mec_size would fail too.
            extension_order(source.graph)
            raise InvalidGraphError._about(
                source.graph.parents.pairs()[0][::-1],
                "Expected an undirected graph, but the edge {0!r} -> {1!r} is "
                "directed. To count the DAGs of an essential graph, use mec_size.",
            )
        search = Search(source.graph.undirected)
        if chordal:
            require_chordal(search, USE_REPAIR)
    return search


@dispatchable()
def count_amos(G: Graph, *, backend: str | None = None) -> int:
    """Return the number of acyclic moral orientations of an undirected chordal graph.

    These are the ways to direct all edges with no cycle and no v-structure, so they are
    the DAGs of the class whose CPDAG is G. The count takes polynomial time.

    Parameters
    ----------
    G : NetworkX or other graph, Matrix, MEC or Extensions
        A chordal graph with no directed edge, connected or not. For a CPDAG that has
        directed edges, use `mec_size`.
    backend : str, optional
        The NetworkX backend to run on. ``"mec"`` gives the same result as the default.

    Returns
    -------
    int
        The exact number, however large.

    Raises
    ------
    NotChordalError
        If G has a chordless cycle.
    InvalidGraphError
        If G has a directed edge.

    Examples
    --------
    >>> nx_mec.count_amos(nx.complete_graph(4))
    24
    """
    source = read(G)
    size = None if source.graph.parents.size else class_size(source.graph)
    if size is None:
        # This raises the error that says why.
        _search(source, chordal=True)
    assert size is not None
    return size


@dispatchable()
def chordless_cycle(G: Graph, *, backend: str | None = None) -> list[Node] | None:
    """Return a chordless cycle of four or more nodes, or None if G is chordal.

    Such a cycle shows why the edges cannot be directed without a v-structure or a
    directed cycle. The test takes linear time.

    Parameters
    ----------
    G : NetworkX or other graph, Matrix, MEC or Extensions
        An undirected graph.
    backend : str, optional
        The NetworkX backend to run on. ``"mec"`` gives the same result as the default.

    Returns
    -------
    list or None
        The nodes in their order around the cycle.

    Raises
    ------
    InvalidGraphError
        If G has a directed edge.

    Examples
    --------
    >>> sorted(nx_mec.chordless_cycle(nx.cycle_graph(4)))
    [0, 1, 2, 3]
    """
    source = read(G)
    cycle = _cycles.chordless_cycle(_search(source, chordal=False))
    return None if cycle is None else source.labels(cycle)


@dispatchable()
def clique_tree(G: Graph, *, backend: str | None = None) -> CliqueTree[Node]:
    """Return the maximal cliques of a chordal graph as a tree, in linear time.

    In this tree, also called a junction tree, the cliques that hold any one node are
    connected.

    Parameters
    ----------
    G : NetworkX or other graph, Matrix, MEC or Extensions
        An undirected chordal graph.
    backend : str, optional
        The NetworkX backend to run on. ``"mec"`` gives the same result as the default.

    Returns
    -------
    CliqueTree
        The ``cliques``, and in ``parents`` the position of each one's parent. Each
        connected component has its own root.

    Raises
    ------
    NotChordalError
        If the graph has a chordless cycle of four or more nodes.
    InvalidGraphError
        If G has a directed edge.

    Examples
    --------
    >>> nx_mec.clique_tree(nx.path_graph(3))
    CliqueTree(cliques=[frozenset({0, 1}), frozenset({1, 2})], parents=[None, 0])
    """
    source = read(G)
    return named_clique_tree(_search(source, chordal=True), source.nodes)
