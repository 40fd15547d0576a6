"""d-separation in the caller's labels. Compiled, since a query takes a microsecond."""

from __future__ import annotations

from typing import Any

from ..adapters._convert import read
from ..adapters._labelled import LabelledGraph
from ..adapters._records import Graph
from ..core._base._errors import InvalidGraphError, name_list
from ..core._pdag._essential import try_topological_order
from ..core._pdag._extension import extension_order
from ..core._pdag._reachability import Reachability
from ._mixture import Distribution

_DISTRIBUTION = Distribution


def separation(G: Graph, x: Any, y: Any, z: Any) -> bool | float:
    """Whether z d-separates x from y, or how likely that is over many graphs."""
    if not isinstance(G, _DISTRIBUTION):
        source = read(G)
        return _separates(_of_one_member(source), source, x, y, z)
    mixture = G._mixture
    source, members = mixture.source, mixture.uniform
    if members is not None:
        return _separates(members.dags.reachability, source, x, y, z)
    # An iterator would be used up by the first graph.
    x, y, z = [set(source.labels(source.vertices(nodes))) for nodes in (x, y, z)]
    totals = [0.0, 0.0]
    for share, members in mixture.distinct():
        totals[_separates(members.dags.reachability, source, x, y, z)] += share
    return totals[True] / sum(totals)


def _of_one_member(source: LabelledGraph) -> Reachability:
    graph = source.graph
    if graph.undirected.size or try_topological_order(graph.parents) is None:
        with source.errors:
            graph = graph.oriented(extension_order(graph))
    return Reachability(graph.parents)


def _separates(
    dag: Reachability, source: LabelledGraph, x: Any, y: Any, z: Any
) -> bool:
    xs, ys, zs = source.vertices(x), source.vertices(y), source.vertices(z)
    answer = dag.separates(xs, ys, zs)
    if answer is None:
        shared = source.labels(sorted({*xs} & {*ys} or {*xs, *ys} & {*zs}))
        raise InvalidGraphError(
            f"x, y and z must be disjoint, but two of them hold {name_list(shared)}.",
            shared,
        )
    return answer
