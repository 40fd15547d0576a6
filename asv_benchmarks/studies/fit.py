"""What `check_graph` costs, whether a wrong `Posterior` warns, and what shifts do.

Rewrites its tables in docs/performance.md, and fails if a target is missed.
"""

import resource
import time
import warnings
from functools import partial

import networkx as nx
import numpy as np
import pandas as pd
from pgmpy.ci_tests import Pearsonr

import nx_mec
from asv_benchmarks.studies.calibration import (
    FIRST_REPORTED_SEED,
    SURE,
    Setting,
    cells,
    loop,
    measure,
    reweighing,
    share,
)
from asv_benchmarks.studies.coverage import by_pc
from asv_benchmarks.support import report
from asv_benchmarks.support.report import Target
from asv_benchmarks.support.simulation import MEAN_DEGREE, Study, simulate

LEVEL = 0.05
LEAST_LEAD = 50
MOST_BYTES = 2e9
# So many of the claims are also put to pgmpy.
PEER_TESTS = 200


def seeds(count: int) -> range:
    return range(FIRST_REPORTED_SEED, FIRST_REPORTED_SEED + count)


def rate(outcomes: list[bool]) -> tuple[float, float]:
    mean = float(np.mean(outcomes))
    return mean, (mean * (1 - mean) / len(outcomes)) ** 0.5


def warns_of_reversal(study: Study) -> bool | None:
    """None unless the posterior is sure of a reversed arc at a target."""
    G = nx_mec.repair(by_pc(study.data)).graph
    _, rows = loop(study, reweighing(G))
    with warnings.catch_warnings(record=True, action="always") as caught:
        P = nx_mec.Posterior(G, nx_mec.likelihood_score(rows, "target"))
    targets = set(rows.target.dropna())
    sure = (arc for arc, p in P.edge_probabilities().items() if p > SURE)
    if not any((v, u) in study.arcs and {u, v} & targets for u, v in sure):
        return None
    return any("refute" in str(warning.message) for warning in caught)


def reversals(count_at: dict[int, int]) -> Target:
    found = [
        warns_of_reversal(simulate(seed, n))
        for n, count in count_at.items()
        for seed in seeds(count)
    ]
    wrong = [warned for warned in found if warned is not None]
    figure = f"Warned, in the {len(wrong)} of {len(found)} studies with a sure reversal"
    return Target(figure, " and ".join(map(str, count_at)), *rate(wrong), 0.8)


def shifts(count_at: dict[int, int], graphs: int) -> tuple[Target, list[report.Cells]]:
    def run_loop(study: Study) -> tuple[nx_mec.Posterior, pd.DataFrame]:
        E = nx_mec.bootstrap(study.data, resamples=graphs, seed=study.seed)
        return loop(study, reweighing(E, perfect=False))

    rows, measured = [], []
    for n, count in count_at.items():
        setting = Setting("shifts", n, count, partial(simulate, shifts=True), run_loop)
        measured.append(measure(setting, FIRST_REPORTED_SEED))
        rows.append(cells(setting, measured[-1]))
    counts = pd.concat(measured)
    false = share(counts, "false", "sure")
    figure = "Sure arcs that are false after shifts, with `perfect=False`"
    nodes = " and ".join(map(str, count_at))
    return Target(figure, nodes, *false, 0.01, is_ceiling=True), rows


def cost_of_a_claim(n: int) -> tuple[bool, report.Cells]:
    """Run it first, since the memory is the peak of the whole process."""
    rng = np.random.RandomState(0)
    D = nx.empty_graph(n, nx.DiGraph)
    D.add_edges_from(nx.gnm_random_graph(n, MEAN_DEGREE * n // 2, seed=0).edges)
    values = rng.normal(size=(2 * n, n))
    for v in nx.topological_sort(D):
        values[:, v] += 0.5 * values[:, list(D.pred[v])].sum(axis=1)
    data = pd.DataFrame(values).add_prefix("v")
    D = nx.relabel_nodes(D, "v{}".format)

    start = time.process_time()
    table = nx_mec.check_graph(D, data)
    ours = (time.process_time() - start) / len(table)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * 1024
    claims, test = table.sample(PEER_TESTS, random_state=0), Pearsonr(data)
    start = time.process_time()
    for claim in claims.itertuples():
        test(claim.node, claim.other, sorted(claim.given), significance_level=LEVEL)
        # Its degrees of freedom may differ by one or two.
        assert abs(test.p_value_ - claim.p_value) < 0.01
    peer = (time.process_time() - start) / len(claims)
    return peer / ours >= LEAST_LEAD and peak < MOST_BYTES, [
        f"{len(table):,}",
        report.duration(ours),
        report.duration(peer),
        report.ratio(peer / ours),
        report.megabytes(peak),
    ]


def _ignore_warnings() -> None:
    """The loop warns when it advises an experiment again."""
    warnings.simplefilter("ignore", nx_mec.InputWarning)


def check_quickly() -> None:
    """Too few studies for the targets, so this fails only far from them."""
    _ignore_warnings()
    warned = reversals({10: 6})
    report.show([cost_of_a_claim(100)[1], *shifts({10: 2}, 10)[1]])
    report.show([warned.cells()])
    if warned.value < 0.5:
        raise SystemExit("A posterior that is sure of a reversed arc does not warn.")


def run() -> None:
    _ignore_warnings()
    is_cheap, cost = cost_of_a_claim(1000)
    report.fill("check-cost", [cost])
    false_after_shifts, rows = shifts({10: 20, 20: 8}, 100)
    report.show(rows)
    found = [reversals({10: 40, 20: 10}), false_after_shifts]
    report.show(target.cells() for target in found)
    missed = [target.figure for target in found if not target.is_met]
    if not is_cheap:
        missed.append("The cost of a claim")
    if missed:
        raise SystemExit(f"Targets missed: {'; '.join(missed)}.")
