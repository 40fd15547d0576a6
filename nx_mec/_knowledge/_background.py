"""Direct the edges of a graph by background knowledge."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any, overload

from .._classes._members import Members
from .._classes._stands_for import members_of
from .._support._dispatch import dispatchable
from ..adapters._labelled import LabelledGraph
from ..adapters._records import DiGraph, Graph, Node, OwnGraph, ResultsIn
from ..core._base._errors import NotExtendableError
from ..core._base._graph import parents_from
from ..core._base._shrinking import shrink
from ..core._pdag._extension import try_extension
from ._knowledge_object import Knowledge
from ._rules import Arc, Rules

_REPAIR = "repair, given the same knowledge, changes the graph to fit it."


@overload
def add_background_knowledge(
    G: ResultsIn[OwnGraph],
    required: Iterable[tuple[Node, Node]] | None = (),
    forbidden: Iterable[tuple[Node, Node]] | None = (),
    tiers: Iterable[Any] | None = (),
    *,
    knowledge: Any = None,
    backend: str | None = None,
) -> OwnGraph: ...
@overload
def add_background_knowledge(
    G: Graph,
    required: Iterable[tuple[Node, Node]] | None = (),
    forbidden: Iterable[tuple[Node, Node]] | None = (),
    tiers: Iterable[Any] | None = (),
    *,
    knowledge: Any = None,
    backend: str | None = None,
) -> DiGraph: ...
@dispatchable(returns_graph=True)
def add_background_knowledge(
    G: Graph,
    required: Iterable[tuple[Node, Node]] | None = (),
    forbidden: Iterable[tuple[Node, Node]] | None = (),
    tiers: Iterable[Any] | None = (),
    *,
    knowledge: Any = None,
    backend: str | None = None,
) -> Graph:
    """Direct the edges of G that your knowledge decides, and all that follow.

    Knowledge only directs edges; it never adds or removes one, as `repair` may.

    Parameters
    ----------
    G : NetworkX or other graph, Matrix, MEC or Extensions
        A CPDAG or other partially directed graph, which stands for the DAGs that extend
        it. A DAG stands for itself.
    required, forbidden : iterable of pairs, or table of two columns
        The arcs (u, v) that every DAG must have, and that none may have.
    tiers : list
        Collections of nodes, earliest first. No arc may lead to an earlier tier.
        Nodes in no tier are free.
    knowledge : Knowledge, optional
        More of the same. It may also be causal-learn's ``BackgroundKnowledge`` or
        pgmpy's ``ExpertKnowledge``.
    backend : str, optional
        The NetworkX backend to run on. ``"mec"`` gives the same result as the default.

    Returns
    -------
    directed graph
        The maximally oriented PDAG, whose extensions are the DAGs of G that obey the
        knowledge. It is an ``nx.DiGraph``, or an igraph graph or a `Matrix` if the
        input is one.

    Raises
    ------
    NotExtendableError
        If no extension obeys the knowledge. Its ``witness`` holds a least set of arcs,
        as the knowledge directs them, that conflict with the graph or each other.

    Examples
    --------
    >>> G = nx_mec.parse_graph("a -- b -- c")
    >>> list(nx_mec.add_background_knowledge(G, tiers=[["a"], ["b", "c"]]).edges)
    [('a', 'b'), ('b', 'c')]
    """
    members = members_of(G, dag_is_itself=True)
    rules = Rules(members.source, Knowledge(required, forbidden, tiers), knowledge)
    return obeying(members, rules).write_closure()


def obeying(members: Members, rules: Rules) -> Members:
    """The members that obey the rules; an error that shows why if there are none."""
    source, graph = members.source, members.dags.closed
    skeleton = graph.skeleton()
    for arc in rules.required:
        if not skeleton.contains(*arc):
            a, b = source.labels(arc)
            raise NotExtendableError(
                f"{a!r} -> {b!r} is required, but the graph has no such edge. "
                + _REPAIR,
                [(a, b)],
            )
    reasons = rules.demanded(skeleton)
    opposed = [(u, v) for u, v in reasons if graph.parents.contains(u, v)]
    if opposed:
        # The arcs that the caller can see in the graph come first.
        opposed.sort(key=lambda arc: not source.graph.parents.contains(*arc))
        shown = f"it has the reverse of {rules.spell(opposed, reasons)}"
        raise _conflict(source, shown, opposed[:1])

    def fails(arcs: list[Arc]) -> bool:
        return try_extension(graph, parents_from(graph.n, arcs)) is None

    arcs = [arc for arc in reasons if graph.undirected.contains(*arc)]
    if fails(arcs):
        arcs = [(u, v) for u, v in arcs if (v, u) in reasons] or arcs
        conflict = shrink(arcs, fails)
        shown = f"none of its DAGs has {rules.spell(conflict, reasons)}"
        raise _conflict(source, shown, conflict)
    known = graph.directed(parents_from(graph.n, arcs))
    return members_of(source.with_graph(known, source.targets), dag_is_itself=True)


def _conflict(source: LabelledGraph, shown: str, arcs: list[Arc]) -> NotExtendableError:
    return NotExtendableError(
        f"The knowledge contradicts the graph: {shown}. {_REPAIR}",
        [tuple(source.labels(arc)) for arc in arcs],
    )
