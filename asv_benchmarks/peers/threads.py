"""Two threads count a list of large graphs, against one. Needs free-threaded Python.

Rewrites its table in docs/performance.md, and fails if they are not 1.6 times as fast,
so give it two idle cores. The CPU time shows what the threads cost each other, and
means something on busy cores too.
"""

import sys
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import networkx as nx

import nx_mec
from asv_benchmarks.support import report
from asv_benchmarks.support.measure import seconds
from nx_mec.generators import random_interval_graph, random_subtree_graph

LEAST_GAIN = 1.6
GRAPHS = 8


def sparse_cpdag(n: int, seed: int) -> nx.DiGraph:
    skeleton = nx.gnm_random_graph(n, 3 * n // 2, seed=seed)
    return nx_mec.essential_graph(nx.DiGraph(map(sorted, skeleton.edges)))


FAMILIES: dict[str, Callable[..., nx.Graph]] = {
    "subtree-4096": partial(random_subtree_graph, 4096, 6),
    "interval-512": partial(random_interval_graph, 512),
    "cpdag-20000": partial(sparse_cpdag, 20_000),
}


def count_all(pool: ThreadPoolExecutor, graphs: list[nx.Graph]) -> list[int]:
    return list(pool.map(nx_mec.mec_size, graphs))


def run() -> None:
    if not nx_mec.COMPILED or getattr(sys, "_is_gil_enabled", lambda: True)():
        sys.exit("This needs a compiled build of nx_mec on free-threaded Python.")
    gains, rows = [], []
    with ThreadPoolExecutor(1) as one, ThreadPoolExecutor(2) as two:
        for name, make in FAMILIES.items():
            # Each comes several times, so that the last count leaves little idle time.
            graphs = [make(seed=seed) for seed in range(GRAPHS)] * 4
            calls = [partial(count_all, pool, graphs) for pool in (one, two)]
            if calls[0]() != calls[1]():
                sys.exit(f"Two threads count {name} differently.")
            wall = seconds(*calls, budget=1)
            cpu = seconds(*calls, budget=0, clock=time.process_time)
            gains.append(wall[0] / wall[1])
            rows.append([name, *map(report.duration, wall), report.ratio(gains[-1])])
            print(f"{name}: two threads take {cpu[1] / cpu[0]:.2f} of the CPU time.")
    report.fill("threads", rows)
    if min(gains) < LEAST_GAIN:
        sys.exit(f"Two threads must be at least {LEAST_GAIN} times as fast as one.")
