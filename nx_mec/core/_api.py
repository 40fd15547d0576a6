"""The core's public face: chordal graphs given as a vertex count and an edge list."""

from __future__ import annotations

import operator
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING, Generic, NamedTuple, TypeVar

from ._base._arrays import as_list
from ._base._errors import InvalidGraphError
from ._base._graph import PDAG, from_pairs, split
from ._base._iterators import described
from ._base._public_module import PublicModule
from ._base._random import Seed
from ._base._validation import natural
from ._chordal import _cycles
from ._chordal._clique_forest import CliqueForest
from ._chordal._cycles import require_chordal
from ._chordal._search import Search
from ._dag_sets._dag_set import DagSet

Edges = Iterable[tuple[int, int]]
Node = TypeVar("Node")


def _read(n: int, edges: Edges) -> PDAG:
    n = natural(n, "n")
    if n >= 1 << 30:
        raise ValueError("n must be below 2**30.")
    arcs = []
    for edge in edges:
        try:
            u, v = map(operator.index, edge)
        except (TypeError, ValueError):
            raise InvalidGraphError(f"{edge!r} is not a pair of integers.") from None
        if not (0 <= u < n and 0 <= v < n):
            message = f"The edge {edge!r} has an end outside range({n})."
            raise InvalidGraphError(message, (u, v))
        arcs += [(u, v), (v, u)]
    try:
        return split(from_pairs(n, arcs))
    except InvalidGraphError as error:
        if len(error.witness) == 2:
            error.args = (f"{error} List each undirected edge only once.",)
        raise


def search_chordal(graph: PDAG) -> Search:
    """Search the undirected edges, which must be chordal."""
    search = Search(graph.undirected)
    require_chordal(search)
    return search


class CliqueTree(NamedTuple, Generic[Node]):
    """The maximal cliques of a chordal graph, with one rooted tree per component.

    The cliques that contain any one node form a subtree, and a clique meets its
    parent in a minimal separator.

    Attributes
    ----------
    cliques : list of frozenset
        The maximal cliques. A parent comes before its children.
    parents : list of int or None
        The position of each clique's parent, or None at a root.

    Examples
    --------
    >>> tree = nx_mec.core.clique_tree(3, [(0, 1), (1, 2)])
    >>> tree.cliques[1] & tree.cliques[tree.parents[1]]
    frozenset({1})
    """

    if not TYPE_CHECKING:  # type: ignore[misc]
        __module__ = PublicModule(__name__, "nx_mec.core")

    cliques: list[frozenset[Node]]
    parents: list[int | None]

    def elimination_order(self) -> list[Node]:
        """Return a perfect elimination order of the nodes.

        In such an order, the later neighbors of each node are adjacent to each other.

        Examples
        --------
        >>> nx_mec.core.clique_tree(3, [(0, 1), (1, 2)]).elimination_order()
        [2, 1, 0]
        """
        # A node's earlier neighbors all lie in the first clique that holds it.
        from_the_roots = dict.fromkeys(v for clique in self.cliques for v in clique)
        return list(reversed(from_the_roots))


def named_clique_tree(search: Search, names: list[Node]) -> CliqueTree[Node]:
    """The public form of the clique forest, with ``names[v]`` for each vertex v."""
    tree = CliqueForest(search)
    return CliqueTree(
        [frozenset([names[v] for v in tree.members.row(k)]) for k in range(tree.size)],
        [k if k >= 0 else None for k in as_list(tree.parent, 0, tree.size)],
    )


def chordless_cycle(n: int, edges: Edges) -> list[int] | None:
    """Return a chordless cycle of four or more vertices, or None if there is none.

    Parameters
    ----------
    n : int
        The number of vertices, which are ``range(n)``.
    edges : iterable of pairs of int
        Each undirected edge once.

    Returns
    -------
    list of int or None
        The vertices in their order around the cycle, or None if the graph is chordal.

    Raises
    ------
    InvalidGraphError
        If an edge is no pair of vertices, is a loop, or is repeated.

    Examples
    --------
    >>> sorted(nx_mec.core.chordless_cycle(4, [(0, 1), (1, 2), (2, 3), (3, 0)]))
    [0, 1, 2, 3]
    """
    return _cycles.chordless_cycle(Search(_read(n, edges).undirected))


def is_chordal(n: int, edges: Edges) -> bool:
    """Return whether every cycle of four or more vertices has a chord, in linear time.

    Parameters
    ----------
    n : int
        The number of vertices, which are ``range(n)``.
    edges : iterable of pairs of int
        Each undirected edge once.

    Returns
    -------
    bool
        True if the graph is chordal.

    Raises
    ------
    InvalidGraphError
        If an edge is no pair of vertices, is a loop, or is repeated.

    Examples
    --------
    >>> nx_mec.core.is_chordal(3, [(0, 1), (1, 2)])
    True
    """
    return Search(_read(n, edges).undirected).first_fault() < 0


def clique_tree(n: int, edges: Edges) -> CliqueTree[int]:
    """Return the maximal cliques of a chordal graph as a tree, in linear time.

    Parameters
    ----------
    n : int
        The number of vertices, which are ``range(n)``.
    edges : iterable of pairs of int
        Each undirected edge once.

    Returns
    -------
    CliqueTree
        The ``cliques``, and in ``parents`` the position of each one's parent.

    Raises
    ------
    NotChordalError
        If the graph has a chordless cycle of four or more nodes.
    InvalidGraphError
        If an edge is no pair of vertices, is a loop, or is repeated.

    Examples
    --------
    >>> nx_mec.core.clique_tree(3, [(0, 1), (1, 2)])
    CliqueTree(cliques=[frozenset({0, 1}), frozenset({1, 2})], parents=[None, 0])
    """
    graph = _read(n, edges)
    return named_clique_tree(search_chordal(graph), list(range(graph.n)))


def count_amos(n: int, edges: Edges) -> int:
    """Return the number of acyclic moral orientations of a chordal graph.

    These are the ways to direct all edges with no cycle and no v-structure.

    Parameters
    ----------
    n : int
        The number of vertices, which are ``range(n)``.
    edges : iterable of pairs of int
        Each undirected edge once.

    Returns
    -------
    int
        The exact number, however large.

    Raises
    ------
    NotChordalError
        If the graph has a chordless cycle of four or more nodes.
    InvalidGraphError
        If an edge is no pair of vertices, is a loop, or is repeated.

    Examples
    --------
    >>> nx_mec.core.count_amos(3, [(0, 1), (1, 2)])
    3
    """
    return AMOs(n, edges).size


class AMOs:
    """The acyclic moral orientations of a chordal graph, to count, sample and list.

    These are the ways to direct all edges with no cycle and no v-structure. Each is
    given as an order of the vertices, in which every edge points from its earlier end
    to its later one. Iteration gives one order for each orientation.

    Parameters
    ----------
    n : int
        The number of vertices, which are ``range(n)``.
    edges : iterable of pairs of int
        Each undirected edge once.

    Raises
    ------
    NotChordalError
        If the graph has a chordless cycle of four or more nodes.
    InvalidGraphError
        If an edge is no pair of vertices, is a loop, or is repeated.

    Examples
    --------
    >>> path = nx_mec.core.AMOs(3, [(0, 1), (1, 2)])
    >>> path.size, len(list(path))
    (3, 3)
    >>> sorted(path.sample_order(seed=1))
    [0, 1, 2]
    """

    # Pickles name a class by this, so they survive moves of the code.
    __module__ = PublicModule(__name__, "nx_mec.core")

    def __init__(self, n: int, edges: Edges) -> None:
        graph = _read(n, edges)
        self._dags = DagSet(graph, search_chordal(graph))

    @property
    def size(self) -> int:
        """The number of orientations."""
        return self._dags.counts.total

    def sample_order(self, seed: Seed = None) -> list[int]:
        """Return the order of an exactly uniform orientation.

        Parameters
        ----------
        seed : int, random.Random, or NumPy Generator or RandomState, optional
            The source of randomness. The same integer gives the same result.
        """
        order = self._dags.sample_order(seed)
        return as_list(order, 0, len(order))

    def __iter__(self) -> Iterator[list[int]]:
        orders = (as_list(order, 0, len(order)) for order in self._dags.orders())
        return described(orders, "orders of the vertices")

    def __repr__(self) -> str:
        return f"<AMOs of a chordal graph on range({self._dags.essential.n})>"

    def __reduce__(self) -> tuple[type[AMOs], tuple[int, Edges]]:
        graph = self._dags.essential.undirected
        return AMOs, (graph.n, [(u, v) for u, v in graph.pairs() if u < v])
