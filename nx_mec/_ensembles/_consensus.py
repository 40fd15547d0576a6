"""One valid graph that sums up many."""

from __future__ import annotations

from .._knowledge._knowledge_object import Knowledge
from .._knowledge._least_changes import least_changes
from .._knowledge._repair import result_of
from .._knowledge._repair_result import RepairResult
from .._knowledge._rules import Rules
from ..adapters._records import Graph
from ..core._base._graph import from_pairs, split
from ._mixture import Mixture

# Sums of weights that differ by a smaller share are equal but for rounding.
_ROUNDING = 1e-12


def consensus_of(
    mixture: Mixture, threshold: float, knowledge: Knowledge | None, keeps_arcs: bool
) -> RepairResult[Graph]:
    tails, heads, adjacent, _, compelled = (x.tolist() for x in mixture.edge_weights)
    pairs = list(zip(tails, heads, strict=True))
    weight_of_arc = dict(zip(pairs, compelled, strict=True))
    arcs = []
    costs = {}
    for (u, v), weight in zip(pairs, adjacent, strict=True):
        if u < v and weight > threshold * (1 + _ROUNDING):
            forward, backward = weight_of_arc[u, v], weight_of_arc[v, u]
            line = max(weight - forward - backward, 0)
            margin = weight * _ROUNDING
            if forward > max(line, backward) + margin:
                marked, costs[u, v] = [(u, v)], forward
            elif backward > max(line, forward) + margin:
                marked, costs[u, v] = [(v, u)], backward
            else:
                marked, costs[u, v] = [(u, v), (v, u)], line
            arcs += marked
    source = mixture.source.with_edges(split(from_pairs(mixture.batches.n, arcs)))
    rules = Rules(source, Knowledge(), knowledge)
    return result_of(source, least_changes(source, rules, costs, keeps_arcs))
