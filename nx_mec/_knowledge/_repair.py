"""The nearest graph that has an extension and obeys the knowledge, and its report."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from decimal import Decimal
from itertools import pairwise
from numbers import Real
from typing import Any, NamedTuple, overload

from .._classes._callbacks import numbers_on_pairs
from .._classes._members import Members
from .._classes._stands_for import members_of
from .._support._dispatch import dispatchable
from .._support._messages import counted, html_table, repr_of_fields
from .._support._warnings import InexactWarning, warn
from ..adapters._convert import read_as_drawn
from ..adapters._labelled import LabelledGraph
from ..adapters._records import (
    SOLVED,
    DiGraph,
    Graph,
    HoldsGraph,
    Node,
    Out,
    OwnGraph,
    ResultsIn,
)
from ..core._base._errors import NotExtendableError, name_list
from ..core._base._graph import (
    PDAG,
    Adjacency,
    edgeless,
    from_pairs,
    parents_from,
    split,
)
from ..core._base._paths import find_cycle
from ..core._base._public_module import PublicModule
from ..core._pdag._essential import essential_graph, try_topological_order
from ._background import obeying
from ._integer_program import Costs, Problem
from ._knowledge_object import Knowledge
from ._overruling import CheapestOrder
from ._rules import Arc, Rules

Difference = tuple[Node, Node, str | None, str | None]

_LINES_SHOWN = 10
_TIES = {
    True: "Tied: another set of changes costs as little.",
    False: "No other set of changes costs as little.",
    None: "Whether another set of changes costs as little is not known.",
}


@dataclass(frozen=True)
class RepairResult(HoldsGraph[Out]):
    """What `repair` did. Our functions take it wherever they take a graph.

    Attributes
    ----------
    graph : directed graph
        The CPDAG of the repaired DAG, with the knowledge applied.
    changes : list of tuple
        ``(u, v, kind)`` for each edge that was overruled, as it now points. The kinds
        are ``"removed"``, ``"added"``, ``"reversed"`` and ``"directed"``.
    optimal : bool
        Whether no repair costs less. If the search gave up, this is
        false, and the graph is valid even so.
    tied : bool or None
        Whether another set of changes costs as little, so that the order of the nodes
        may have decided. None if the search left that open.
    differences : list of tuple
        ``(u, v, before, after)`` for each pair whose edge differs between G and
        `graph`, also where it only lost or gained a direction. An edge is ``"->"``,
        ``"<-"``, ``"--"`` or ``"<->"``, and None is no edge. A result that was pickled
        without them has None here.

    Examples
    --------
    >>> fixed = nx_mec.repair(nx_mec.parse_graph("a -> b -> c"), required=[("c", "b")])
    >>> fixed.changes, fixed.optimal
    ([('c', 'b', 'reversed')], True)
    >>> nx_mec.count_extensions_pdag(fixed)
    1
    """

    __module__ = PublicModule(__name__)

    graph: Out
    changes: list[tuple[Node, Node, str]]
    optimal: bool
    # The defaults also serve pickles that lack these two.
    tied: bool | None = None
    differences: list[Difference] | None = None

    def _verdict(self) -> str:
        proof = "the least" if self.optimal else "perhaps not the least"
        changes = counted(len(self.changes), "change")
        return f"{changes}, at {proof} cost. {_TIES[self.tied]}"

    def _difference_caption(self) -> str:
        if self.differences is None:
            return "The differences from the given graph were not recorded."
        return f"{counted(len(self.differences), 'difference')} from the given graph."

    def __repr__(self) -> str:
        return repr_of_fields(self)

    def __str__(self) -> str:
        changes = [
            _edge(u, v, "--" if kind == "removed" else "->") + f" ({kind})"
            for u, v, kind in self.changes
        ]
        differences = [
            f"{_edge(u, v, before)} became {_edge(u, v, after)}"
            for u, v, before, after in self.differences or ()
        ]
        return "\n".join(
            [
                self._verdict(),
                *_indented(changes),
                self._difference_caption(),
                *_indented(differences),
            ]
        )

    def _repr_html_(self) -> str:
        rows = [
            (u, v, before or "no edge", after or "no edge")
            for u, v, before, after in self.differences or ()
        ]
        return html_table(
            self._verdict(), ["from", "to", "change"], self.changes, len(self.changes)
        ) + html_table(
            self._difference_caption(), ["u", "v", "before", "after"], rows, len(rows)
        )


def _edge(u: Node, v: Node, symbol: str | None) -> str:
    return f"{u} {symbol} {v}" if symbol else "no edge"


def _indented(lines: list[str]) -> list[str]:
    if len(lines) > _LINES_SHOWN:
        lines = [*lines[:_LINES_SHOWN], f"and {len(lines) - _LINES_SHOWN:,} more"]
    return [f"  {line}" for line in lines]


def differences(source: LabelledGraph, repaired: PDAG) -> list[Difference]:
    """The pairs whose edge differs, in the order of the nodes."""
    before, after = _symbols(source.graph), _symbols(repaired)
    before.update({(min(edge), max(edge)): "<->" for edge in source.bidirected})
    nodes = source.nodes
    return [
        (nodes[u], nodes[v], before.get((u, v)), after.get((u, v)))
        for u, v in sorted({edge for edge, _ in before.items() ^ after.items()})
    ]


def _symbols(graph: PDAG) -> dict[Arc, str]:
    symbols = {(u, v): "--" for u, v in graph.undirected.pairs() if u < v}
    for v, u in graph.parents.pairs():
        symbols[(u, v) if u < v else (v, u)] = "->" if u < v else "<-"
    return symbols


@overload
def repair(
    G: ResultsIn[OwnGraph],
    required: Iterable[tuple[Node, Node]] | None = (),
    forbidden: Iterable[tuple[Node, Node]] | None = (),
    tiers: Iterable[Any] | None = (),
    *,
    knowledge: Any = None,
    weights: Mapping[tuple[Node, Node], float] | None = None,
    backend: str | None = None,
) -> RepairResult[OwnGraph]: ...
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
    The problem is NP-hard. It is solved as an integer program, which stops after a
    fixed amount of work, about 10 seconds' worth, and then gives an `InexactWarning`.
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
    if not repaired.search.optimal:
        warn_of_cut_search()
    return result_of(source, repaired)


def warn_of_cut_search(which: str = "") -> None:
    warn(
        f"The search for the least changes was cut short{which}. The result is valid, "
        "but may have more changes than it needs.",
        InexactWarning,
    )


def result_of(source: LabelledGraph, repaired: Repaired) -> RepairResult[Graph]:
    members, changes, search = repaired
    return RepairResult(
        members.write_closure(),
        [(source.nodes[u], source.nodes[v], kind) for u, v, kind in changes],
        search.optimal,
        search.is_tied(),
        differences(source, members.dags.closed),
    )


def _cost(weight: Any, name: str) -> float:
    try:
        cost = float(weight) if isinstance(weight, Real | Decimal) else math.nan
    except OverflowError:
        cost = math.inf
    if not 0 <= cost < math.inf:
        advice = " To keep an arc, pass it as required=." if cost == math.inf else ""
        raise ValueError(
            f"{name} must be a finite number that is not negative, not {weight!r}."
            f"{advice}"
        )
    return cost


def _costs(source: LabelledGraph, weights: Any) -> Costs:
    if weights is None:
        return {}
    form = "a dict {(u, v): cost}"
    is_edge = source.graph.skeleton().contains
    costs: dict[Arc, float] = {}
    for u, v, cost in numbers_on_pairs(
        weights, "weights", form, source, number=_cost, exists=is_edge
    ):
        earlier = costs.setdefault((min(u, v), max(u, v)), cost)
        if earlier != cost:
            pair = tuple(source.labels((u, v)))
            raise ValueError(
                f"weights gives {earlier!r} to {pair[::-1]!r} and {cost!r} to "
                f"{pair!r}, but they are one edge. Give it one weight."
            )
    return costs


def _warn_of_lost_arcs(source: LabelledGraph, repaired: PDAG) -> None:
    """Warn of arcs that repair left undirected.

    They came from experiments or knowledge, which a CPDAG does not hold.
    """
    parents = source.graph.parents
    lost = parents.select(parents.shared_with(repaired.undirected), 1)
    if arcs := [tuple(source.labels((u, v))) for v, u in lost.pairs()]:
        warn(
            f"repair starts again from the v-structures, so {name_list(arcs)} lost "
            "their direction. To keep them, pass them as required=."
        )


class Repaired(NamedTuple):
    """The members of a repaired graph, and the changes that led to it.

    `search` knows whether the changes are optimal, and can look for a tie.
    """

    members: Members
    changes: list[tuple[int, int, str]]
    search: CheapestOrder


def least_changes(
    source: LabelledGraph, rules: Rules, costs: Costs, keep: Adjacency | None = None
) -> Repaired:
    """The cheapest changes after which the graph has members that obey the rules.

    `keep` has the parents in those arcs that stay directed unless they are overruled.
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
    if keep is not None:
        survivors = keep.select(keep.shared_with(dag.parents), 1)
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
