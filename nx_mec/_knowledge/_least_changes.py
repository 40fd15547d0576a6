"""Repair on the vertices of a graph that has been read."""

from __future__ import annotations

from itertools import pairwise
from typing import NamedTuple

from .._classes._meaning import members_of
from .._classes._members import Members
from ..adapters._labelled import LabelledGraph
from ..core._base._errors import NotExtendableError
from ..core._base._graph import (
    PDAG,
    Adjacency,
    edgeless,
    from_pairs,
    parents_from,
    split,
)
from ..core._base._paths import find_cycle
from ..core._pdag._essential import essential_graph, try_topological_order
from ._background import obeying
from ._overruling import CheapestOrder
from ._problem import Costs, Problem
from ._rules import Rules


class Repaired(NamedTuple):
    """`search` knows whether the changes are optimal, and can look for a tie."""

    members: Members
    changes: list[tuple[int, int, str]]
    search: CheapestOrder


def least_changes(
    source: LabelledGraph, rules: Rules, costs: Costs, keeps_arcs: bool = False
) -> Repaired:
    """The cheapest changes after which the graph has members that obey the rules.

    With `keeps_arcs`, an arc that is not overruled stays directed.
    """
    graph, demanded, changes = _fit_edges(source, rules)
    kept = [(u, v) for u, v in source.bidirected if graph.undirected.contains(u, v)]
    clashing = parents_from(graph.n, kept + [(v, u) for u, v in kept])
    problem = Problem(graph, demanded, clashing, costs)
    search = CheapestOrder(problem)
    for u, v in problem.overruled(search.order):
        changes.append(
            (u, v, "directed" if graph.undirected.contains(u, v) else "reversed")
        )
    dag = PDAG(edgeless(graph.n), graph.skeleton().earlier(search.order))
    essential = essential_graph(dag, search.order, [])
    if keeps_arcs:
        survivors = graph.parents.select(graph.parents.shared_with(dag.parents), 1)
        loose = survivors.shared_with(essential.undirected)
        essential = essential.directed(survivors.select(loose, 1))
    members = obeying(
        members_of(source.with_graph(essential, None), dag_is_itself=True), rules
    )
    return Repaired(members, changes, search)


def _fit_edges(
    source: LabelledGraph, rules: Rules
) -> tuple[PDAG, Adjacency, list[tuple[int, int, str]]]:
    """Make the changes that the knowledge leaves no choice about.

    Returns the new graph, the parents that the knowledge demands, and those changes.
    """
    n = source.graph.n
    arcs = set(source.graph.successors().pairs())
    added = [(u, v) for u, v in rules.required if not {(u, v), (v, u)} & arcs]
    arcs.update(added)
    skeleton = parents_from(n, arcs | {(v, u) for u, v in arcs})
    reasons = rules.demanded(skeleton)
    banned = {(u, v) for u, v in reasons if (v, u) in reasons}
    banned -= {arc for u, v in rules.required for arc in [(u, v), (v, u)]}
    demanded = parents_from(n, reasons.keys() - banned)
    if try_topological_order(demanded) is None:
        cycle = find_cycle(demanded) or []
        conflict = list(pairwise([*cycle, *cycle[:1]]))
        raise NotExtendableError(
            "The knowledge contradicts itself: no DAG has "
            f"{rules.spell(conflict, reasons)}. Drop one of these from the knowledge.",
            [tuple(source.labels(arc)) for arc in conflict],
        )

    removed = [(u, v) for u, v in sorted(banned & arcs) if u < v or (v, u) not in arcs]
    opposed = sorted((u, v) for u, v in reasons.keys() - banned if (u, v) not in arcs)
    arcs = (arcs - banned - {(v, u) for u, v in opposed}).union(opposed)
    kinds = {"removed": removed, "added": added, "reversed": opposed}
    changes = [(u, v, kind) for kind, some in kinds.items() for u, v in some]
    return split(from_pairs(n, arcs)), demanded, changes
