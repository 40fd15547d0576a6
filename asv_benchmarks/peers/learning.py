"""The speed and the errors of `discover`, beside flopsearch and gies.

Rewrites its tables in docs/performance.md, and fails if a target is missed. All times
are CPU times. flopsearch takes no seed, so its figures move from run to run.
"""

import time
from collections.abc import Iterator
from functools import partial
from typing import Any, NamedTuple

import flopsearch
import gies
import networkx as nx
import numpy as np
import pandas as pd

import nx_mec
from asv_benchmarks.support import report
from asv_benchmarks.support.measure import Call, in_process, peak_bytes
from asv_benchmarks.support.simulation import Study, simulate

FIRST_SEED = 1000
ROWS = 1000
RESTARTS = 2
RESAMPLES = 100
SCREEN_ROWS_EACH = 5
NO_WORSE = "no worse a score than gies in any study"


class Row(NamedTuple):
    """Each of `checks` is a target in words, and whether it was met."""

    cells: report.Cells
    checks: dict[str, bool]


def studies(n: int, count: int, **options: Any) -> Iterator[Study]:
    return (simulate(FIRST_SEED + i, n, **options) for i in range(count))


def timed(call: Call) -> tuple[float, Any]:
    start = time.process_time()
    result = call()
    return time.process_time() - start, result


def by_flop(data: pd.DataFrame) -> nx_mec.Matrix:
    found = flopsearch.flop(data.to_numpy(), 2, restarts=RESTARTS)
    return nx_mec.Matrix(found, "gadjid", nodes=list(data))


def by_gies(data: pd.DataFrame) -> nx.DiGraph:
    nodes = list(data.columns.drop("target"))
    groups = dict(list(data.groupby(data.target.fillna(""))))
    values = [rows[nodes].to_numpy() for rows in groups.values()]
    found, _ = gies.fit_bic(values, [[nodes.index(x)] if x else [] for x in groups])
    return nx.from_numpy_array(found, create_using=nx.DiGraph, nodelist=nodes)


def errors(G: Any, study: Study, targets: Any = ()) -> int:
    """The SHD to the true class, given an experiment on each of the targets."""
    truth = nx.empty_graph(study.nodes, nx.DiGraph)
    truth.add_edges_from(study.arcs)
    experiments = [{target} for target in targets]
    return nx_mec.shd(G, nx_mec.interventional_essential_graph(truth, experiments))


def times(ours: float, peer: float) -> report.Cells:
    return [report.duration(ours), report.duration(peer), report.ratio(peer / ours)]


def observations(n: int, count: int) -> Row:
    found = []
    for study in studies(n, count, rows=ROWS):
        learn = partial(nx_mec.discover, restarts=RESTARTS, seed=0)
        ours, G = timed(partial(learn, study.data))
        peer, H = timed(partial(by_flop, study.data))
        found.append((ours, peer, errors(G, study), errors(H, study)))
    ours, peer, our_shd, peer_shd = np.mean(found, axis=0)
    cells = ["`discover`", str(n), str(count), "flopsearch", *times(ours, peer)]
    return Row(
        [*cells, f"{our_shd:.1f}", f"{peer_shd:.1f}"],
        {
            f"1.5 times flopsearch's speed at {n} nodes": peer >= 1.5 * ours,
            f"1.1 times flopsearch's SHD at {n} nodes": our_shd <= 1.1 * peer_shd,
        },
    )


def total_score(G: Any, data: pd.DataFrame) -> float:
    score = nx_mec.likelihood_score(data, "target")
    D = nx_mec.consistent_extension(G)
    return sum(score(v, D.pred[v]) for v in D)


def experiments(n: int, count: int) -> Row:
    # gies has the penalty of the ordinary BIC.
    learn = partial(nx_mec.discover, row_targets="target", penalty=1, seed=0)
    found, gains = [], []
    for study in studies(n, count, rows=ROWS):
        data, targets = study.with_random_experiments(), study.random_targets()
        ours, G = timed(partial(learn, data))
        peer, H = timed(partial(by_gies, data))
        found.append((ours, peer, *(errors(x, study, targets) for x in (G, H))))
        gains.append(total_score(G, data) - total_score(H, data))
        # gies centres each experiment, and on such rows our score is its own.
        groups = data.groupby("target", dropna=False)
        data[study.nodes] -= groups[study.nodes].transform("mean")
        gains.append(total_score(learn(data), data) - total_score(H, data))
    print("Our score less that of gies:", np.round(gains, 1))
    ours, peer, our_shd, peer_shd = np.mean(found, axis=0)
    cells = ["with experiments", str(n), str(count), "gies", *times(ours, peer)]
    return Row(
        [*cells, f"{our_shd:.1f}", f"{peer_shd:.1f}"],
        {
            "100 times the speed of gies": peer >= 100 * ours,
            NO_WORSE: min(gains) > -1e-6,
        },
    )


def bootstrap(n: int, count: int) -> Row:
    found = []
    for study in studies(n, count, rows=ROWS):
        ours, _ = timed(partial(nx_mec.bootstrap, study.data, seed=0))
        peer = sum(timed(partial(by_flop, study.data))[0] for _ in range(RESAMPLES))
        found.append((ours, peer))
    ours, peer = np.mean(found, axis=0)
    cells = ["`bootstrap`", str(n), str(count), f"{RESAMPLES} calls of flopsearch"]
    return Row(
        [*cells, *times(ours, peer), "–", "–"],
        {f"a bootstrap as fast as {RESAMPLES} calls of flopsearch": ours <= peer},
    )


def screen(n: int) -> Row:
    """It needs a process of its own, since the memory is the peak of all of it."""
    study = simulate(FIRST_SEED, n, rows=ROWS)
    data = study.screen(SCREEN_ROWS_EACH)
    seconds, G = timed(partial(nx_mec.discover, data, "target", seed=0))
    peak = peak_bytes()
    counts = n, len(data), len(study.arcs), errors(G, study, study.nodes)
    return Row(
        [*map("{:,}".format, counts), report.duration(seconds), report.megabytes(peak)],
        {"a screen in under 1 GB": peak < 1e9},
    )


def check_quickly() -> None:
    """Too few studies for the targets, so this judges only the score and the memory."""
    against_gies, large = experiments(6, 1), screen(30)
    rows = observations(20, 2), against_gies, bootstrap(10, 1), large
    report.show(row.cells for row in rows)
    if not against_gies.checks[NO_WORSE] or not all(large.checks.values()):
        raise SystemExit(
            "The score is worse than that of gies, or the memory too high."
        )


def run() -> None:
    # First calls pay for imports.
    observations(10, 1)
    rows = [observations(*size) for size in ((20, 200), (100, 40), (300, 6))]
    rows += [experiments(20, 3), bootstrap(40, 3)]
    report.fill("learning", (row.cells for row in rows))
    rows.append(in_process("compiled", screen, 1000))
    report.fill("learning-screen", [rows[-1].cells])
    if missed := [x for row in rows for x, is_met in row.checks.items() if not is_met]:
        raise SystemExit(f"Targets missed: {'; '.join(missed)}.")
