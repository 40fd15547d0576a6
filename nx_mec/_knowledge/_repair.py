"""The nearest graph that has an extension and obeys the knowledge."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from decimal import Decimal
from numbers import Real
from typing import Any, overload

from .._support._dispatch import dispatchable
from .._support._messages import warn
from ..adapters._convert import read_as_drawn
from ..adapters._labelled import LabelledGraph
from ..adapters._records import SOLVED, DiGraph, Giving, Graph, Node, Same
from ..core._base._errors import InvalidGraphError, name_list
from ..core._base._graph import PDAG
from ._knowledge_object import Knowledge
from ._least_changes import Repaired, least_changes
from ._problem import Costs
from ._repair_result import RepairResult, differences
from ._rules import Arc, Rules


@overload
def repair(
    G: Giving[Same],
    required: Iterable[tuple[Node, Node]] | None = (),
    forbidden: Iterable[tuple[Node, Node]] | None = (),
    tiers: Iterable[Any] | None = (),
    *,
    knowledge: Any = None,
    weights: Mapping[tuple[Node, Node], float] | None = None,
    backend: str | None = None,
) -> RepairResult[Same]: ...
@overload
def repair(
    G: Graph,
    required: Iterable[tuple[Node, Node]] | None = (),
    forbidden: Iterable[tuple[Node, Node]] | None = (),
    tiers: Iterable[Any] | None = (),
    *,
    knowledge: Any = None,
    weights: Mapping[tuple[Node, Node], float] | None = None,
    backend: str | None = None,
) -> RepairResult[DiGraph]: ...
@dispatchable(returns_graph=True)
def repair(
    G: Graph,
    required: Iterable[tuple[Node, Node]] | None = (),
    forbidden: Iterable[tuple[Node, Node]] | None = (),
    tiers: Iterable[Any] | None = (),
    *,
    knowledge: Any = None,
    weights: Mapping[tuple[Node, Node], float] | None = None,
    backend: str | None = None,
) -> RepairResult[Graph]:
    """Make the output of causal discovery valid, with the fewest changes.

    Edges that the knowledge forbids both ways are removed, and required arcs are
    added. Among the acyclic orientations that obey the knowledge, it takes one that
    overrules the fewest edges, or those of least total weight: by reversing an arc, by
    making an undirected edge part of a v-structure, or by directing a bidirected edge.
    Nothing is changed exactly when G has an extension that obeys the knowledge.

    The result starts again from a CPDAG, so an arc that came from an experiment or from
    earlier knowledge keeps its direction only if it is `required`.

    A graph that needs a search needs SciPy, the extra ``repair``.

    Parameters
    ----------
    G : NetworkX or other graph, Matrix, MEC or Extensions
        Any partially directed graph, even with cycles. A `Matrix` or a graph of
        causal-learn may also have bidirected edges.
    required, forbidden : iterable of pairs, or table of two columns
        The arcs (u, v) that every DAG must have, and that none may have.
    tiers : list
        Collections of nodes, earliest first. No arc may lead to an earlier tier. Nodes
        in no tier are free.
    knowledge : Knowledge, optional
        More of the same. It may also be causal-learn's ``BackgroundKnowledge`` or
        pgmpy's ``ExpertKnowledge``.
    weights : dict, optional
        ``{(u, v): cost}`` of overruling the edge between u and v, named in either
        order. A cost is a finite number that is not negative, and 1 where not given.
    backend : str, optional
        The NetworkX backend to run on. ``"mec"`` gives the same result as the default.

    Returns
    -------
    RepairResult
        The valid ``graph``, and the ``changes`` that led to it. Print it for a report.

    Raises
    ------
    NotExtendableError
        If the knowledge contradicts itself on the edges of G.

    Notes
    -----
    The problem is NP-hard. It is solved as an integer program, which stops after
    10 seconds, or sooner if it is hopeless. The search for a tie gets 2 seconds more.
    Total costs that differ by less than a billionth count as equal.

    Examples
    --------
    >>> fixed = nx_mec.repair(nx_mec.parse_graph("a -> b -> c"), required=[("c", "b")])
    >>> fixed.changes, list(fixed.graph.edges)
    ([('c', 'b', 'reversed')], [('a', 'b'), ('c', 'b')])
    """
    source = read_as_drawn(G)
    rules = Rules(source, Knowledge(required, forbidden, tiers), knowledge)
    repaired = least_changes(source, rules, _costs(source, weights))
    if source.mark == SOLVED:
        _warn_of_lost_arcs(source, repaired.members.dags.closed)
    return result_of(source, repaired)


def result_of(source: LabelledGraph, repaired: Repaired) -> RepairResult[Graph]:
    members, changes, search = repaired
    return RepairResult(
        members.write_closure(),
        [(source.nodes[u], source.nodes[v], kind) for u, v, kind in changes],
        search.optimal,
        search.is_tied(),
        differences(source, members.dags.closed),
    )


def _costs(source: LabelledGraph, weights: Any) -> Costs:
    if weights is None:
        return {}
    if not hasattr(weights, "items"):
        raise TypeError(
            f"weights must be a dict {{(u, v): cost}}, not {type(weights).__name__}."
        )
    skeleton = source.graph.skeleton()
    costs: dict[Arc, float] = {}
    for pair, weight in weights.items():
        if not isinstance(pair, tuple) or len(pair) != 2:
            raise ValueError(f"The keys of weights must be pairs (u, v), not {pair!r}.")
        u, v = sorted(source.vertex(node) for node in pair)
        if not skeleton.contains(u, v):
            raise InvalidGraphError(
                f"weights names {pair!r}, but the graph has no such edge.", list(pair)
            )
        try:
            cost = float(weight) if isinstance(weight, Real | Decimal) else math.nan
        except OverflowError:
            cost = math.inf
        if not 0 <= cost < math.inf:
            advice = " To keep an arc, pass it as required=." * (cost == math.inf)
            raise ValueError(
                f"The weight of {pair!r} must be a finite number that is not negative, "
                f"not {weight!r}.{advice}"
            )
        if costs.setdefault((u, v), cost) != cost:
            raise ValueError(
                f"weights gives {costs[u, v]!r} to {pair[::-1]!r} and {cost!r} to "
                f"{pair!r}, but they are one edge. Give it one weight."
            )
    return costs


def _warn_of_lost_arcs(source: LabelledGraph, repaired: PDAG) -> None:
    """They came from experiments or knowledge, which a CPDAG does not hold."""
    parents = source.graph.parents
    lost = parents.select(parents.shared_with(repaired.undirected), 1)
    if arcs := [tuple(source.labels((u, v))) for v, u in lost.pairs()]:
        warn(
            f"repair starts again from the v-structures, so {name_list(arcs)} lost "
            "their direction. To keep them, pass them as required=."
        )
