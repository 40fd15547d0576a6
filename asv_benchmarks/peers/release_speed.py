"""Work that no other library does, against release 1.2, in CPU time.

Prints a row for each, and fails if a target is missed.
"""

import gc
import pickle
import time
from collections.abc import Callable
from functools import cache, partial
from pathlib import Path
from typing import Any, NamedTuple

import networkx as nx
import numpy as np
import pandas as pd

import nx_mec
from asv_benchmarks.benchmarks import graphs
from asv_benchmarks.support import report
from asv_benchmarks.support.measure import Call, in_process
from asv_benchmarks.support.simulation import simulate

SEED = 1000
GRAPHS = 100
# By the number of nodes. At 20 and 200, the graphs get about the true number of edges.
PENALTIES = {20: 2, 50: 1, 200: 4}
KEPT = Path(__file__).resolve().parents[1] / ".asv"
TURNS = 2
# Enough for a second run, since the first also pays for imports.
SECONDS_PER_TURN = 3


def _kept(name: str, make: Callable[[], Any]) -> Any:
    """FLOP takes no seed, so what it learnt is kept for both sides and later runs."""
    file = KEPT / f"{name}.pickle"
    if not file.exists():
        KEPT.mkdir(exist_ok=True)
        file.write_bytes(pickle.dumps(make()))
    return pickle.loads(file.read_bytes())


def _by_flop(penalty: float, data: pd.DataFrame) -> nx_mec.Matrix:
    # Every measuring process imports this module, and needs no learner.
    import flopsearch

    found = flopsearch.flop(data.to_numpy(), penalty, restarts=0)
    return nx_mec.Matrix(found, "gadjid", nodes=list(data))


def _learn(n: int) -> list[np.ndarray]:
    study, learn = simulate(SEED, n), partial(_by_flop, PENALTIES[n])
    E = nx_mec.bootstrap(study.data, learn, GRAPHS, shuffle_columns=True, seed=SEED)
    return [nx.to_numpy_array(G.graph, study.nodes, dtype=np.int8) for G in E]


def _matrices(n: int) -> list[nx_mec.Matrix]:
    arrays = _kept(f"bootstrap-{n}", partial(_learn, n))
    nodes = simulate(SEED, n).nodes
    return [nx_mec.Matrix(array, "row-to-column", nodes=nodes) for array in arrays]


@cache
def _pickled_bootstrap(n: int) -> bytes:
    learnt, data = iter(_matrices(n)), simulate(SEED, n).data
    return pickle.dumps(
        nx_mec.bootstrap(data, lambda _: next(learnt), GRAPHS, seed=SEED)
    )


def fresh_bootstrap(n: int) -> nx_mec.Ensemble:
    """It has its resamples, and has answered no question yet."""
    return pickle.loads(_pickled_bootstrap(n))


def ida_table(n: int) -> Call:
    return partial(nx_mec.ida_table, fresh_bootstrap(n), data=simulate(SEED, n).data)


def ancestor_probabilities(n: int) -> Call:
    return partial(nx_mec.ancestor_probabilities, fresh_bootstrap(n))


def sid(n: int) -> Call:
    study = simulate(SEED, n)
    truth = nx.empty_graph(study.nodes, nx.DiGraph)
    truth.add_edges_from(study.arcs)
    return partial(nx_mec.sid, truth, fresh_bootstrap(n))


def parent_sets(n: int) -> Call:
    E = fresh_bootstrap(n)
    return lambda: [E.parent_sets(node) for node in E.nodes]


def entropies(n: int) -> Call:
    G = graphs.cpdag(f"interval-{n}").copy()
    return partial(nx_mec.intervention_scores, G, "entropy")


def posterior(n: int, with_experiments: bool) -> Call:
    """Release 1.2 has no posterior over many graphs, so it makes one for each."""
    matrices, rows = _matrices(n), simulate(SEED, n).with_random_experiments()

    def weigh() -> object:
        score = nx_mec.likelihood_score(rows, row_targets="target")
        if hasattr(nx_mec.Posterior, "consensus"):
            P = nx_mec.Posterior(nx_mec.Ensemble(matrices), score)
            return nx_mec.best_intervention(P)
        each = [nx_mec.Posterior(G, score) for G in matrices]
        return list(map(nx_mec.best_intervention, each)) if with_experiments else each

    return weigh


class Work(NamedTuple):
    """`prepare` gives a call on fresh objects with so many nodes."""

    title: str
    prepare: Callable[[int], Call]
    nodes: tuple[int, ...]
    target: float


WORKS = {
    "ida_table": Work("`ida_table` of a bootstrap", ida_table, (20, 200), 3),
    "ancestors": Work(
        "its `ancestor_probabilities`", ancestor_probabilities, (20, 200), 4
    ),
    "sid": Work("its `sid`", sid, (20, 200), 3),
    "parent_sets": Work("its `parent_sets` of all nodes", parent_sets, (20, 200), 10),
    "posterior": Work(
        "a `Posterior` and its best experiment, against 100 posteriors",
        partial(posterior, with_experiments=False),
        (50,),
        2,
    ),
    "experiments": Work(
        "the same, against 100 with their best experiments",
        partial(posterior, with_experiments=True),
        (50,),
        2,
    ),
    "entropy": Work("exact entropies of an interval graph", entropies, (100, 200), 2),
}


def cpu_seconds(name: str, n: int) -> float:
    """The best of the runs that fit in a turn, each on fresh objects."""
    times: list[float] = []
    while sum(times) < SECONDS_PER_TURN and len(times) < 5:
        call = WORKS[name].prepare(n)
        gc.collect()
        start = time.process_time()
        call()
        times.append(time.process_time() - start)
    return min(times)


def both_sides(name: str, n: int) -> tuple[float, float]:
    # What has to be learnt first is learnt here, by today's code.
    WORKS[name].prepare(n)
    ours, released = [], []
    for _ in range(TURNS):
        ours.append(in_process("compiled", cpu_seconds, name, n))
        released.append(in_process("1.2", cpu_seconds, name, n))
    return min(ours), min(released)


def check_quickly() -> None:
    """Run each work once on its smallest size, without the release."""
    for work in WORKS.values():
        work.prepare(work.nodes[0])()


def run() -> None:
    missed = []
    report.show([["Work", "Nodes", "Ours", "Release 1.2", "Time ratio", "Target"]])
    for name in WORKS:
        title, _, sizes, target = WORKS[name]
        for n in sizes:
            ours, released = both_sides(name, n)
            times = map(report.duration, (ours, released))
            ratios = map(report.ratio, (released / ours, target))
            report.show([[title, str(n), *times, *ratios]])
            if released / ours < target:
                missed.append(f"{name} at {n} nodes")
    if missed:
        raise SystemExit(f"These miss their targets: {', '.join(missed)}.")
