"""Plot the experiments that each strategy needs, over the fewest that could do.

The argument names the image file.
"""

import random
import sys
from statistics import mean

import matplotlib.pyplot as plt
import networkx as nx

import nx_mec

SIZES = [20, 40, 60, 80, 100]
GRAPHS = 20


def sparse_dag(n: int, rng: random.Random) -> nx.DiGraph:
    """A random tree with a few more edges, made chordal and then directed."""
    G = nx.random_labeled_tree(n, seed=rng)
    G.add_edges_from(rng.sample(range(n), 2) for _ in range(n // 20))
    chordal, _ = nx.complete_to_chordal_graph(G, backend="mec")
    return nx_mec.sample_dag(chordal, seed=rng)


def experiments_needed(truth: nx.DiGraph, strategy: str, rng: random.Random) -> int:
    G = nx_mec.essential_graph(truth)
    if strategy != "random":
        return len(nx_mec.learn_dag(G, truth, strategy).interventions)
    done = 0
    while unsettled := sorted({u for u, v in G.edges if G.has_edge(v, u)}):
        node = rng.choice(unsettled)
        G = nx_mec.intervene(G, node, truth.predecessors(node))
        done += 1
    return done


def multiple(truth: nx.DiGraph, strategy: str, rng: random.Random) -> float:
    return experiments_needed(truth, strategy, rng) / len(nx_mec.verifying_set(truth))


rng = random.Random(1)
truths = [[sparse_dag(n, rng) for _ in range(GRAPHS)] for n in SIZES]
figure, ax = plt.subplots(figsize=(6, 3.6), layout="constrained")
styles = {"random": "x:", "optsingle": "s-", "minmax": "o-", "entropy": "^--"}
for strategy, style in styles.items():
    needed = [mean(multiple(D, strategy, rng) for D in row) for row in truths]
    ax.plot(SIZES, needed, style, label=strategy)
ax.set(
    xlabel="nodes",
    ylabel=f"experiments ÷ verifying set, mean of {GRAPHS}",
    xticks=SIZES,
)
ax.set_ylim(bottom=1)
ax.legend()
figure.savefig(sys.argv[1], dpi=110)
