"""A user's program, which CI type-checks and never runs.

Each ``type: ignore`` marks a mistake that must be caught: an unused one is an error.
"""

from typing import Any, assert_type

import igraph
import networkx as nx

import nx_mec

G: "nx.Graph[str]" = nx.Graph()
g = igraph.Graph()

assert_type(nx_mec.essential_graph(G), nx.DiGraph[Any])
assert_type(nx_mec.essential_graph(g), igraph.Graph)
assert_type(nx_mec.parse_graph("a -> b"), nx.DiGraph[Any])
assert_type(nx_mec.sample_dag(G, seed=1, backend="mec"), nx.DiGraph[Any])
assert_type(next(nx_mec.enumerate_dags(g)), igraph.Graph)
assert_type(nx_mec.MEC(G).sample(), nx.DiGraph[Any])
assert_type(nx_mec.Extensions(g).graph, igraph.Graph)
assert_type(nx_mec.sample_dag(nx_mec.MEC(g)), igraph.Graph)
assert_type(nx_mec.sample_dag(nx_mec.MEC(G)), nx.DiGraph[Any])
assert_type(nx_mec.repair(g).graph, igraph.Graph)
assert_type(nx_mec.learn_dag(G, G, "minmax").dag, nx.DiGraph[Any])
assert_type(nx_mec.mec_size(G, backend="mec"), int)
assert_type(nx_mec.ida(G, "a", "b", cov=[[1]]).mean, float)


def size(dags: nx_mec.MEC, effect: nx_mec.IDAResult) -> float:
    return dags.size * effect.mean


nx_mec.best_intervention(G, "entropi")  # type: ignore[arg-type]
nx_mec.to_matrix(G, "column-to-rows")  # type: ignore[arg-type]
nx_mec.read_graph("g.txt", format="xml")  # type: ignore[arg-type]
nx_mec.ida(G, "a", "b", method="global")  # type: ignore[arg-type]

M = nx_mec.Matrix([[0]], "pcalg")
assert_type(nx_mec.essential_graph(M), nx_mec.Matrix)
assert_type(nx_mec.MEC(M).sample(), nx_mec.Matrix)
assert_type(nx_mec.repair(nx_mec.Extensions(M)).graph, nx_mec.Matrix)
assert_type(nx_mec.sample_dag(nx_mec.repair(M)), nx_mec.Matrix)
assert_type(nx_mec.sample_dag(nx_mec.learn_dag(g, g)), igraph.Graph)
assert_type(nx_mec.precision_recall(G, g), nx_mec.PrecisionRecall)
assert_type(nx_mec.precision_recall(G, g).arrowhead, nx_mec.Accuracy)
