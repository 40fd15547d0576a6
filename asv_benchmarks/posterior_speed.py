"""A posterior over 100 graphs with its best experiment, against 100 in release 1.2.

Rewrites its table in docs/performance.md, and fails if it costs over half as much.
"""

import time
from collections.abc import Callable, Iterator
from functools import partial

import networkx as nx
import numpy as np
import pandas as pd
import report
from measure import in_process, seconds
from simulation import simulate

import nx_mec

NODES = 50
LEAST_LEAD = 2

Graphs = list[nx_mec.Matrix]


def together(graphs: Graphs, rows: pd.DataFrame) -> object:
    score = nx_mec.likelihood_score(rows, row_targets="target")
    return nx_mec.best_intervention(nx_mec.Posterior(nx_mec.Ensemble(graphs), score))


def apart(graphs: Graphs, rows: pd.DataFrame) -> list[nx_mec.Posterior]:
    score = nx_mec.likelihood_score(rows, row_targets="target")
    return [nx_mec.Posterior(G, score) for G in graphs]


def apart_with_experiments(graphs: Graphs, rows: pd.DataFrame) -> object:
    return [nx_mec.best_intervention(P) for P in apart(graphs, rows)]


PEERS = {
    "the posteriors alone": apart,
    "each with its best experiment": apart_with_experiments,
}


def cpu_seconds(
    work: Callable[..., object], arrays: list[np.ndarray], rows: pd.DataFrame
) -> float:
    nodes = list(rows.columns.drop("target"))
    graphs = [nx_mec.Matrix(array, "row-to-column", nodes=nodes) for array in arrays]
    return seconds(partial(work, graphs, rows), budget=0, clock=time.process_time)[0]


def bootstrapped_study() -> tuple[list[np.ndarray], pd.DataFrame]:
    """The graphs are learnt once, so that both sides get the same."""
    # Every measuring process imports this module, and needs no learner.
    from calibration_study import FIRST_REPORTED_SEED, RANDOM, Setting, experiment

    study = simulate(FIRST_REPORTED_SEED, NODES)
    E = Setting(NODES, 1).bootstrap(study.data, study.seed)
    arrays = [nx.to_numpy_array(G.graph, study.nodes, dtype=np.int8) for G in E]
    return arrays, experiment(E, study, RANDOM)


def table() -> Iterator[tuple[float, report.Cells]]:
    study = bootstrapped_study()
    ours = in_process("compiled", cpu_seconds, together, *study)
    for name, work in PEERS.items():
        peer = in_process("1.2", cpu_seconds, work, *study)
        lead = peer / ours
        yield lead, [name, *map(report.duration, (ours, peer)), report.ratio(lead)]


def main() -> None:
    leads, rows = zip(*table(), strict=True)
    report.fill("posterior", rows)
    if min(leads) < LEAST_LEAD:
        raise SystemExit(f"The posterior is only {min(leads):.2f} times as fast.")


if __name__ == "__main__":
    main()
