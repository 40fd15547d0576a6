"""Partially directed graphs and background knowledge."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from .._classes._members import extensions_of
from .._classes._oracle import Oracle
from .._support._dispatch import dispatchable
from ..adapters._labelled import LabelledGraph, read
from ..adapters._records import Graph, Node
from ..core._base._errors import InvalidGraphError, NotExtendableError
from ..core._base._graph import PDAG, Ints, from_pairs
from ..core._base._shrinking import shrink
from ..core._dag_set import DagSet
from ..core._orders._known_arcs import MAX_STATES
from ..core._pdag._essential import essential_graph
from ..core._pdag._extension import extension_order, try_extension

Arc = tuple[int, int]

_ARCS_SHOWN = 8


@dispatchable()
def count_extensions_pdag(
    G: Graph, *, oracle: Oracle | None = None, max_states: int = MAX_STATES
) -> int:
    """Return the exact number of consistent extensions of a partially directed graph.

    A consistent extension directs every undirected edge without making a cycle or a
    new v-structure. The answer is 0 if there is none.

    Parameters
    ----------
    G : graph
    oracle : callable, optional
        From an ``nx.DiGraph`` to its number of topological orders. It is called once
        for each distinct connected piece of known arcs inside a clique.
    max_states : int
        The budget of the built-in oracle. The default stays under 2 GB.

    Raises
    ------
    BudgetExceededError
        If a piece needs more than `max_states`.

    Notes
    -----
    The problem is #P-complete. This is Clique-Picking, polynomial but for the oracle.

    Examples
    --------
    >>> nx_mec.count_extensions_pdag(nx_mec.parse_graph("a -> b -- c -- a"))
    3
    >>> nx_mec.count_extensions_pdag(nx.cycle_graph(4))
    0
    """
    members = extensions_of(read(G), oracle, max_states)
    return 0 if members is None else members.size()


@dispatchable(returns_graph=True)
def consistent_extension(G: Graph) -> Graph:
    """Return one DAG that directs the edges of G without a new v-structure.

    Raises
    ------
    NotExtendableError
        If there is none. For a directed cycle it is a `CycleError` too.

    References
    ----------
    Dor and Tarsi, "A Simple Algorithm to Construct a Consistent Extension of a
    Partially Oriented Graph", 1992.

    Examples
    --------
    >>> list(nx_mec.consistent_extension(nx_mec.parse_graph("a -> b -- c")).edges)
    [('a', 'b'), ('b', 'c')]
    """
    source = read(G)
    with source.errors:
        return source.write(source.graph.oriented(extension_order(source.graph)))


@dispatchable(returns_graph=True)
def meek_closure(G: Graph) -> Graph:
    """Return G with every edge directed that all its extensions direct alike.

    This is the fixed point of Meek's four rules, the maximally oriented PDAG.

    Raises
    ------
    NotExtendableError
        If G has no consistent extension.

    Examples
    --------
    >>> list(nx_mec.meek_closure(nx_mec.parse_graph("a -> b -- c -- d")).edges)
    [('a', 'b'), ('b', 'c'), ('c', 'd')]
    """
    source = read(G)
    with source.errors:
        order = extension_order(source.graph)
    return _write_closure(source, source.graph, order)


def _write_closure(source: LabelledGraph, graph: PDAG, order: Ints) -> Graph:
    dags = DagSet.extending(graph, order)
    closed = dags.essential.directed(dags.implied)
    return source.write(closed, source.graph_attrs.get("targets"))


@dispatchable(returns_graph=True)
def add_background_knowledge(
    G: Graph,
    required: Iterable[tuple[Node, Node]] | None = (),
    forbidden: Iterable[tuple[Node, Node]] | None = (),
    tiers: Iterable[Any] | None = (),
) -> Graph:
    """Return the maximally oriented PDAG that obeys both G and the knowledge.

    Knowledge directs edges; it never adds or removes one.

    Parameters
    ----------
    G : graph
    required, forbidden : iterable of pairs
        The arcs (u, v) that every DAG must have, and that none may have.
    tiers : list
        Collections of nodes, earliest first. No arc may lead to an earlier tier.
        Nodes in no tier are free.

    Raises
    ------
    NotExtendableError
        If no extension obeys the knowledge. Its ``witness`` holds the arcs, as the
        knowledge directs them, that conflict with the graph or each other.

    Examples
    --------
    >>> G = nx_mec.parse_graph("a -- b -- c")
    >>> list(nx_mec.add_background_knowledge(G, tiers=[["a"], ["b", "c"]]).edges)
    [('a', 'b'), ('b', 'c')]
    """
    source = read(G)
    graph = source.graph
    with source.errors:
        essential = essential_graph(graph, extension_order(graph), [])
    given = [() if part is None else part for part in (required, forbidden, tiers)]
    reasons = _demanded_arcs(source, *given)

    def obeying(arcs: list[Arc]) -> tuple[PDAG, Ints] | None:
        demanded = set(arcs)
        if any((v, u) in demanded or graph.parents.contains(u, v) for u, v in arcs):
            return None
        parents = sorted((v, u) for u, v in arcs if graph.undirected.contains(u, v))
        known = graph.directed(from_pairs(graph.n, parents))
        order = try_extension(known)
        # A v-structure that the knowledge makes is as new as any other.
        if order is None or essential_graph(known, order, []).difference(essential):
            return None
        return known, order

    result = obeying(list(reasons))
    if result is None:
        conflict = shrink(list(reasons), lambda arcs: obeying(arcs) is None)
        raise _conflict_error(source, {arc: reasons[arc] for arc in conflict})
    return _write_closure(source, *result)


def _read_arcs(
    source: LabelledGraph, pairs: Iterable[tuple[Node, Node]], name: str
) -> list[Arc]:
    arcs = []
    for pair in pairs:
        is_sequence = isinstance(pair, Iterable) and not isinstance(
            pair, str | set | frozenset
        )
        ends = tuple(pair) if is_sequence else ()
        if len(ends) != 2:
            raise ValueError(f"{name} must hold pairs (u, v), but holds {pair!r}.")
        arcs.append((source.vertex(ends[0]), source.vertex(ends[1])))
    return arcs


def _demanded_arcs(
    source: LabelledGraph,
    required: Iterable[tuple[Node, Node]],
    forbidden: Iterable[tuple[Node, Node]],
    tiers: Iterable[Any],
) -> dict[Arc, str]:
    """The direction that the knowledge gives to edges, each with its reason."""
    skeleton = source.graph.skeleton()
    reasons: dict[Arc, str] = {}
    for u, v in _read_arcs(source, required, "required"):
        if not skeleton.contains(u, v):
            a, b = source.labels([u, v])
            message = f"{a!r} -> {b!r} is required, but the graph has no such edge."
            raise NotExtendableError(message, [(a, b)])
        reasons[u, v] = "required"
    for u, v in _read_arcs(source, forbidden, "forbidden"):
        if skeleton.contains(u, v):
            reasons.setdefault((v, u), "its reverse is forbidden")

    if isinstance(tiers, set | frozenset | dict):
        raise ValueError(
            "tiers must be a list of collections of nodes, earliest first."
        )
    tier_of: dict[int, int] = {}
    for number, tier in enumerate(tiers):
        for v in source.vertices(tier):
            if tier_of.setdefault(v, number) != number:
                node = source.nodes[v]
                raise InvalidGraphError(f"Node {node!r} is in two tiers.", [node])
    for u, number in tier_of.items():
        for v in skeleton.row(u):
            if number < tier_of.get(v, -1):
                reasons.setdefault((u, v), "by the tiers")
    return reasons


def _conflict_error(
    source: LabelledGraph, reasons: dict[Arc, str]
) -> NotExtendableError:
    arcs = {tuple(source.labels(arc)): reason for arc, reason in reasons.items()}
    parts = [f"{u!r} -> {v!r} ({reason})" for (u, v), reason in arcs.items()]
    if len(parts) > _ARCS_SHOWN:
        parts[_ARCS_SHOWN:] = [f"{len(parts) - _ARCS_SHOWN} more arcs"]
    conflict = " and ".join(parts)
    return NotExtendableError(
        f"The knowledge contradicts the graph: none of its DAGs has {conflict}.",
        list(arcs),
    )
