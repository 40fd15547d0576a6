"""The nearest graph that has an extension and obeys the knowledge."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, Generic, overload

from .._classes._meaning import meaning_of
from .._classes._types import FromIgraph, IgraphGraph, Out
from .._support._dispatch import dispatchable
from .._support._html import html_table
from .._support._warnings import warn
from ..adapters._labelled import LabelledGraph, read_bidirected
from ..adapters._records import SOLVED, DiGraph, Graph, Node
from ..core._base._errors import NotExtendableError, listed
from ..core._base._graph import (
    PDAG,
    Adjacency,
    edgeless,
    from_pairs,
    parents_from,
    split,
)
from ..core._base._paths import find_cycle
from ..core._pdag._annealing import Line
from ..core._pdag._essential import essential_graph, try_topological_order
from ._background import obeying
from ._overruling import least_overruling_order
from ._rules import Rules
from ._statement import Knowledge


@dataclass(frozen=True)
class RepairResult(Generic[Out]):
    """What `repair` did.

    Attributes
    ----------
    graph : graph
        The CPDAG of the repaired DAG, with the knowledge applied.
    changes : list of tuple
        ``(u, v, kind)`` for each edge that was overruled, as it now points. The kinds
        are ``"removed"``, ``"added"``, ``"reversed"`` and ``"directed"``.
    optimal : bool
        Whether no repair has fewer changes. If the search gave up, this is
        false, and the graph is valid even so.
    """

    __module__ = "nx_mec"

    graph: Out
    changes: list[tuple[Node, Node, str]]
    optimal: bool

    def _repr_html_(self) -> str:
        proof = "the fewest possible" if self.optimal else "perhaps not the fewest"
        caption = f"Changes: {len(self.changes):,}, {proof}"
        return html_table(
            caption, ["from", "to", "change"], self.changes, len(self.changes)
        )


@overload
def repair(
    G: FromIgraph,
    required: Iterable[tuple[Node, Node]] | None = (),
    forbidden: Iterable[tuple[Node, Node]] | None = (),
    tiers: Iterable[Any] | None = (),
    *,
    knowledge: Any = None,
    backend: str | None = None,
) -> RepairResult[IgraphGraph]: ...
@overload
def repair(
    G: Graph,
    required: Iterable[tuple[Node, Node]] | None = (),
    forbidden: Iterable[tuple[Node, Node]] | None = (),
    tiers: Iterable[Any] | None = (),
    *,
    knowledge: Any = None,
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
    backend: str | None = None,
) -> RepairResult[Graph]:
    """Make the output of causal discovery valid, with the fewest changes.

    Edges that the knowledge forbids both ways are removed, and required arcs are
    added. Among the acyclic orientations that obey the knowledge, it takes one that
    overrules the fewest edges: by reversing an arc, by making an undirected edge part
    of a v-structure, or by directing a bidirected edge. Nothing is changed exactly
    when G has an extension that obeys the knowledge.

    The result starts again from a CPDAG, so an arc that came from an experiment or from
    earlier knowledge keeps its direction only if it is `required`.

    The arguments are as for `add_background_knowledge`. A graph that needs a search
    needs SciPy, the extra ``repair``.

    Raises
    ------
    NotExtendableError
        If the knowledge contradicts itself on the edges of G.

    Notes
    -----
    The problem is NP-hard. It is solved as an integer program, which stops after
    10 seconds, or sooner if it is hopeless. Where several repairs are equally small,
    the data may favour another.

    Examples
    --------
    >>> fixed = nx_mec.repair(nx_mec.parse_graph("a -> b -> c"), required=[("c", "b")])
    >>> fixed.changes, list(fixed.graph.edges)
    ([('c', 'b', 'reversed')], [('a', 'b'), ('c', 'b')])
    """
    source, bidirected = read_bidirected(G)
    rules = Rules(source, Knowledge(required, forbidden, tiers), knowledge)
    graph, demanded, changes = _fit_edges(source, rules)
    kept = [(u, v) for u, v in bidirected if graph.undirected.contains(u, v)]
    clashing = parents_from(graph.n, kept + [(v, u) for u, v in kept])
    order, optimal = least_overruling_order(graph, demanded, clashing)
    dag = PDAG(edgeless(graph.n), graph.skeleton().earlier(order))
    for u, v in Line(graph, clashing, order).overruled():
        changes.append(
            (u, v, "directed" if graph.undirected.contains(u, v) else "reversed")
        )
    cpdag = source.with_graph(essential_graph(dag, order, []), None)
    members = obeying(meaning_of(cpdag, dag_is_itself=True), rules)
    if source.meaning == SOLVED:
        _warn_of_lost_arcs(source, members.dags.closed)
    named = [(source.nodes[u], source.nodes[v], kind) for u, v, kind in changes]
    return RepairResult(members.write_closure(), named, optimal)


def _warn_of_lost_arcs(source: LabelledGraph, repaired: PDAG) -> None:
    """They came from experiments or knowledge, which a CPDAG does not hold."""
    parents = source.graph.parents
    lost = parents.select(parents.shared_with(repaired.undirected), 1)
    if arcs := [tuple(source.labels((u, v))) for v, u in lost.pairs()]:
        warn(
            f"repair starts again from the v-structures, so {listed(arcs)} lost their "
            "direction. To keep them, pass them as required=."
        )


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
