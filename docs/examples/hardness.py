"""Plot the time to count a CPDAG beside the time to count with knowledge.

Both inputs have n nodes and a dense skeleton. The argument names the image file.
"""

import sys
import timeit
from collections.abc import Callable
from statistics import median

import matplotlib.pyplot as plt
import networkx as nx

import nx_mec
from nx_mec.generators import random_dag, random_interval_graph


def without_knowledge(n: int, seed: int) -> nx.Graph:
    return random_interval_graph(n, seed=seed)


def with_knowledge(n: int, seed: int) -> nx.DiGraph:
    return nx_mec.topological_orders_to_pdag(random_dag(n, 4 / n, seed=seed))


def seconds(make: Callable[[int, int], nx.Graph], n: int) -> float:
    """The median over five graphs."""
    return median(
        timeit.timeit(lambda G=G: nx_mec.count_extensions_pdag(G), number=1)
        for G in [make(n, seed) for seed in range(5)]
    )


figure, ax = plt.subplots(figsize=(6, 3.6), layout="constrained")
for make, sizes, label in [
    (without_knowledge, [8, 16, 32, 64, 128, 256, 512], "CPDAG: interval graph"),
    (with_knowledge, range(8, 56, 8), "2n known arcs in a clique"),
]:
    # The interpreted build would take minutes over the last few.
    sizes = sizes if nx_mec.COMPILED else sizes[:4]
    ax.loglog(sizes, [seconds(make, n) for n in sizes], "o-", label=label)
ax.set(xlabel="nodes", ylabel="seconds")
ax.set_xticks([8, 32, 128, 512], ["8", "32", "128", "512"])
ax.legend(loc="upper right")
figure.savefig(sys.argv[1], dpi=110)
