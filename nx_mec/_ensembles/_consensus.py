"""Weighted graphs summed up: as a table of edges, and as one valid graph."""

from __future__ import annotations

from dataclasses import replace
from typing import Any, cast

import numpy as np

from .._classes._batches import EdgeWeights
from .._classes._mixture import Distribution, Mixture
from .._data._frames import Floats
from .._knowledge._knowledge_object import Knowledge
from .._knowledge._repair import (
    RepairResult,
    least_changes,
    result_of,
    warn_of_cut_search,
)
from .._knowledge._rules import Arc, Rules
from .._support._extras import require
from ..adapters._labelled import LabelledGraph
from ..adapters._records import Graph, Out
from ..core._base._graph import PDAG, from_pairs, split
from ..core._base._validation import probability
from ._gathering import warn_of_lost_directions


class ManyGraphs(Distribution[Out]):
    """The base of `Ensemble` and `Posterior`: weights, edge table and consensus."""

    # What the consensus must obey, and whether its arcs stay directed. With None
    # they do not, but the caller has not said so, and is warned of a loss.
    _knowledge: Knowledge | None = None
    _keeps_arcs: bool | None = True

    @property
    def weights(self) -> Floats:
        """The weight of each graph. They add up to 1."""
        weights = np.array(self._mixture.weights)
        return cast(Floats, weights / weights.sum())

    def edge_table(self) -> Any:
        """Return how often each edge occurs, and which way. This needs pandas.

        Returns
        -------
        pandas.DataFrame
            A row for each ordered pair ``tail``, ``head`` that some graph joins.
            ``adjacent`` is the weight of the graphs that join them, ``probability``
            that of tail → head, and ``compelled`` the weight of the graphs in which all
            members have that arc, whatever evidence says about those members.
        """
        columns: dict[str, Any] = self._mixture.edge_weights._asdict()
        tails, heads = (
            self._source.labels(columns.pop(name).tolist())
            for name in ("tails", "heads")
        )
        pandas = require("pandas", "tables")
        return pandas.DataFrame({"tail": tails, "head": heads, **columns})

    def consensus(self, threshold: float = 0.5) -> RepairResult[Out]:
        """Return one valid graph that sums up the graphs.

        Each pair that is joined often enough gets its most frequent kind of edge (→, ←
        or undirected), and an undirected one in a tie. That graph is then repaired
        under the ensemble's knowledge, where overruling an edge costs the weight of the
        graphs that have it so. An edge that would become an arc that no DAG has is
        removed instead. With ``dags="themselves"`` or a bootstrap's ``row_targets``,
        the arcs that survive stay directed. With neither ``dags`` nor those, it warns
        if an arc that most graphs have beyond their v-structures ends undirected.
        Evidence counts through the weights of the graphs, and not within one.

        Parameters
        ----------
        threshold : float
            A pair is kept if the weight of the graphs that join it exceeds this.

        Returns
        -------
        RepairResult
            Its ``graph`` is the summary.
        """
        threshold = probability(threshold, "threshold")
        return consensus_of(self._mixture, threshold, self._knowledge, self._keeps_arcs)


# Sums of weights that differ by a smaller share are equal but for rounding.
_ROUNDING = 1e-12


def consensus_of(
    mixture: Mixture,
    threshold: float,
    knowledge: Knowledge | None,
    keeps_arcs: bool | None,
) -> RepairResult[Graph]:
    edges = mixture.edge_weights
    arcs_of, costs = _most_frequent(edges, threshold)
    occurs = edges.probability > 0
    tails, heads = edges.tails[occurs].tolist(), edges.heads[occurs].tolist()
    possible = set(zip(tails, heads, strict=True))
    drawn = source = _graph_of(mixture, arcs_of)
    removed: list[tuple[int, int, str]] = []
    searches = []
    while True:
        rules = Rules(source, Knowledge(), knowledge)
        keep = source.graph.parents if keeps_arcs else None
        repaired = least_changes(source, rules, costs, keep)
        searches.append(repaired.search)
        arcs = ((u, v) for v, u in repaired.members.dags.closed.parents.pairs())
        invented = {(min(arc), max(arc)) for arc in arcs if arc not in possible}
        if not (dropped := sorted(invented & arcs_of.keys())):
            break
        # A dropped edge may have shielded a collider, so the rest is repaired anew.
        for edge in dropped:
            removed.append((*arcs_of.pop(edge)[0], "removed"))
            del costs[edge]
        source = _graph_of(mixture, arcs_of)

    if keeps_arcs is None and (
        lost := _lost_arcs(mixture, knowledge, repaired.members.dags.closed)
    ):
        nodes = mixture.source.nodes
        warn_of_lost_directions(
            [(nodes[u], nodes[v]) for u, v in lost], "The consensus"
        )
    result = result_of(drawn, repaired._replace(changes=removed + repaired.changes))
    ties = {result.tied, *(search.is_tied() for search in searches[:-1])}
    optimal = all(search.optimal for search in searches)
    if not optimal:
        warn_of_cut_search(" for the consensus")
    return replace(
        result,
        optimal=optimal,
        tied=next(tie for tie in (True, None, False) if tie in ties),
    )


def _lost_arcs(
    mixture: Mixture, knowledge: Knowledge | None, summary: PDAG
) -> list[Arc]:
    """The undirected edges of a consensus that most graphs direct.

    An arc counts only in the graphs in which repair would not keep it anyway.
    """
    edges, half = mixture.edge_weights, 0.5 * (1 + _ROUNDING)
    is_common = edges.compelled > half
    tails, heads = edges.tails[is_common].tolist(), edges.heads[is_common].tolist()
    common = zip(tails, heads, strict=True)
    # For each suspect, the weight of the graphs that do not speak against it.
    suspects = {arc: 1.0 for arc in common if summary.undirected.contains(*arc)}
    if not suspects:
        return []
    for i, share in mixture.shares.items():
        members = mixture.graphs[i]
        rules = Rules(members.source, Knowledge(), knowledge)
        implied = least_changes(members.source, rules, {}).members.dags.closed
        for u, v in suspects:
            has_arc = members.dags.closed.parents.contains(v, u)
            if not (has_arc and implied.undirected.contains(u, v)):
                suspects[u, v] -= float(share)
        suspects = {arc: weight for arc, weight in suspects.items() if weight > half}
        if not suspects:
            break
    return list(suspects)


def _graph_of(mixture: Mixture, arcs_of: dict[Arc, list[Arc]]) -> LabelledGraph:
    arcs = [arc for both in arcs_of.values() for arc in both]
    return mixture.source.with_edges(split(from_pairs(mixture.source.graph.n, arcs)))


def _most_frequent(
    edges: EdgeWeights, threshold: float
) -> tuple[dict[Arc, list[Arc]], dict[Arc, float]]:
    """For each pair that is kept, its one or two arcs and the weight behind them."""
    tails, heads, adjacent, _, compelled = (x.tolist() for x in edges)
    pairs = list(zip(tails, heads, strict=True))
    weight_of_arc = dict(zip(pairs, compelled, strict=True))
    arcs_of = {}
    costs = {}
    for (u, v), weight in zip(pairs, adjacent, strict=True):
        if u < v and weight > threshold * (1 + _ROUNDING):
            forward, backward = weight_of_arc[u, v], weight_of_arc[v, u]
            line = max(weight - forward - backward, 0)
            margin = weight * _ROUNDING
            if forward > max(line, backward) + margin:
                arcs_of[u, v], costs[u, v] = [(u, v)], forward
            elif backward > max(line, forward) + margin:
                arcs_of[u, v], costs[u, v] = [(v, u)], backward
            else:
                arcs_of[u, v], costs[u, v] = [(u, v), (v, u)], line
    return arcs_of, costs
