"""Threads get the answers of one thread, with the GIL or without it.

CI also runs this file alone on free-threaded Python, which has only pytest and the
required dependencies.
"""

import os
import pickle
import subprocess
import sys
import sysconfig
import threading
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from itertools import islice

import networkx as nx
import numpy as np
import pytest

import nx_mec

THREADS = 4
NODES = 10
ROWS = np.random.RandomState(0).normal(size=(60, NODES)).cumsum(axis=1)


@pytest.fixture(autouse=True)
def _frequent_switches():
    interval = sys.getswitchinterval()
    sys.setswitchinterval(1e-5)
    yield
    sys.setswitchinterval(interval)


def together(work, items):
    """For each thread its `work` on all items. They start on each at the same time."""
    barrier = threading.Barrier(THREADS)

    def run(thread):
        answers = []
        try:
            for item in items:
                barrier.wait()
                answers.append(work(item, thread))
        except threading.BrokenBarrierError:
            pass
        except BaseException:
            barrier.abort()
            raise
        return answers

    with ThreadPoolExecutor(THREADS) as pool:
        return list(pool.map(run, range(THREADS)))


def alone(work, items):
    return [[work(item, thread) for item in items] for thread in range(THREADS)]


def chordal(seed, n=NODES):
    G = nx_mec.generators.random_subtree_graph(n, 2, seed=seed).to_directed()
    nx.set_node_attributes(G, seed, "seed")
    return G


def with_known_arcs(seed):
    G = chordal(seed)
    known = list(nx_mec.sample_dag(G, seed=seed).edges)[::5]
    G.remove_edges_from([(v, u) for u, v in known])
    return G


def matrix(seed):
    return nx_mec.Matrix(nx.to_numpy_array(chordal(seed), dtype=int), "row-to-column")


def ensemble(seed):
    return nx_mec.Ensemble([chordal(seed), with_known_arcs(seed + 1), chordal(seed)])


def posterior(G):
    return nx_mec.Posterior(G, nx_mec.likelihood_score(ROWS), check=False)


def content(G):
    if isinstance(G, nx_mec.Matrix):
        return np.asarray(G).tolist()
    return list(G.nodes(data=True)), list(G.edges)


def of_any(G, i):
    return [
        lambda: content(nx_mec.sample_dag(G, seed=i)),
        lambda: nx_mec.edge_probabilities(G),
        lambda: nx_mec.ida(G, i, NODES - 1, data=ROWS).mean,
        lambda: nx_mec.ancestor_probabilities(G),
        lambda: nx_mec.intervention_scores(G),
    ]


def of_one_graph(G, i):
    return [
        *of_any(G, i),
        lambda: nx_mec.count_extensions_pdag(G),
        lambda: [content(D) for D in islice(nx_mec.enumerate_dags(G), 3)],
        lambda: content(nx_mec.best_dag(G, lambda v, parents: v * len(parents))),
    ]


def of_distribution(G, i):
    return [
        *of_any(G, i),
        lambda: G.parent_sets(i),
        lambda: G.sample_matrices(5, seed=i).tolist(),
        lambda: pickle.loads(pickle.dumps(G)).edge_probabilities(),
    ]


def of_posterior(P, i):
    return [
        *of_distribution(P, i),
        lambda: [(content(D), p) for D, p in P.most_likely(3)],
        lambda: nx_mec.Posterior(P, lambda v, parents: i * len(parents)).log_evidence,
    ]


def of_score(score, i):
    return [partial(score, v, frozenset(range(v))) for v in range(NODES)]


def reloaded(thing):
    """Nothing is prepared in it, so the threads race for each cache."""
    return pickle.loads(pickle.dumps(thing))


SHARED = {
    "DiGraph": (with_known_arcs, of_one_graph),
    "Matrix": (matrix, of_one_graph),
    "MEC": (lambda seed: nx_mec.MEC(chordal(seed)), of_distribution),
    "loaded MEC": (lambda seed: reloaded(nx_mec.MEC(chordal(seed))), of_distribution),
    "Extensions": (lambda s: nx_mec.Extensions(with_known_arcs(s)), of_distribution),
    "Ensemble": (ensemble, of_distribution),
    "Posterior": (lambda seed: posterior(chordal(seed)), of_posterior),
    "Posterior of many": (lambda seed: posterior(ensemble(seed)), of_posterior),
    "score": (lambda seed: nx_mec.likelihood_score(ROWS + seed), of_score),
}


@pytest.mark.parametrize(("make", "questions"), SHARED.values(), ids=SHARED)
def test_a_shared_object_answers_as_to_one_thread(make, questions):
    def ask(item, thread):
        seed, shared = item
        calls = questions(shared, thread)
        # Pairs of threads start at the same question, and each round at another.
        first = (2 * seed + thread // 2) % len(calls)
        return [call() for call in calls[first:] + calls[:first]]

    def fresh():
        return [(seed, make(seed)) for seed in range(4)]

    assert together(ask, fresh()) == alone(ask, fresh())


def test_separate_small_graphs_keep_their_own_arrays():
    graphs = [
        [chordal(THREADS * i + t, 4 + i) for i in range(25)] for t in range(THREADS)
    ]

    def count_and_sample(seed, thread):
        return [
            (nx_mec.mec_size(G), list(nx_mec.sample_dag(G, seed=seed).edges))
            for G in graphs[thread]
        ]

    assert together(count_and_sample, range(8)) == alone(count_and_sample, range(8))


def test_long_numbers_keep_their_precision():
    def solve(n, thread):
        G = nx_mec.generators.random_interval_graph(n, seed=thread)
        return nx_mec.mec_size(G), nx_mec.edge_probabilities(G, exact=thread % 2 == 0)

    assert together(solve, [30, 70]) == alone(solve, [30, 70])


def test_labels_and_attributes_are_looked_up_by_all_at_once():
    stored = pickle.dumps(nx_mec.MEC(chordal(0, 40)))

    def look_up(mec, thread):
        return content(mec.graph), mec.parent_sets(0, max_states=10**6).keys()

    def fresh():
        return [pickle.loads(stored) for _ in range(20)]

    assert together(look_up, fresh()) == alone(look_up, fresh())


def output_of(script):
    # PYTHON_GIL=0 would hide a module that turns the GIL on.
    env = {name: value for name, value in os.environ.items() if name != "PYTHON_GIL"}
    command = [sys.executable, "-c", script]
    return subprocess.check_output(command, env=env, text=True, timeout=120).strip()


FIRST_CALLS = """
import sys, threading
from concurrent.futures import ThreadPoolExecutor
import networkx as nx
import nx_mec

G = nx.path_graph(5)
calls = [
    lambda: nx_mec.mec_size(G),
    lambda: nx_mec.core.count_amos(5, G.edges),
    lambda: nx_mec.count_extensions_pdag(G),
    lambda: len(nx_mec.intervention_scores(G)),
    lambda: len(nx_mec.generators.random_dag(5, 0.5)),
    lambda: len(nx.moral_graph(G.to_directed(), backend="mec")),
]
barrier = threading.Barrier(len(calls))

def run(call):
    barrier.wait()
    return call()

sys.setswitchinterval(1e-5)
with ThreadPoolExecutor(len(calls)) as pool:
    print(*pool.map(run, calls))
"""


def test_the_first_calls_may_come_from_several_threads():
    assert output_of(FIRST_CALLS) == "5 5 5 5 5 5"


ALL_COMPILED_MODULES = """
import importlib, pathlib, sys
import nx_mec

root = pathlib.Path(nx_mec.__file__).parent
for path in root.rglob("*.pxd"):
    parts = path.relative_to(root.parent).with_suffix("").parts
    importlib.import_module(".".join(parts))
print(nx_mec.mec_size(nx_mec.parse_graph("a -- b")), sys._is_gil_enabled())
"""


@pytest.mark.skipif(
    not sysconfig.get_config_var("Py_GIL_DISABLED"), reason="this Python has a GIL"
)
def test_the_gil_stays_off():
    assert output_of(ALL_COMPILED_MODULES) == "2 False"
