"""How often `check_graph` refutes right graphs and wrong ones, on each kind of table.

Rewrites its tables in docs/performance.md, and fails if a target is missed.
"""

import random
import time
import warnings
from collections.abc import Iterator
from functools import partial
from typing import Literal

import networkx as nx
import numpy as np
import pandas as pd

import nx_mec
from asv_benchmarks.studies.calibration import FIRST_REPORTED_SEED
from asv_benchmarks.studies.untidy_tables import KINDS, Model
from asv_benchmarks.support import report
from asv_benchmarks.support.measure import in_process

LEVEL = 0.05
MOST_REFUTED, MOST_WARNED, MOST_COST = 0.08, 0.02, 2
LEAST_POWER, LEAST_GAUSSIAN_POWER = 0.8, 0.9
GAUSSIAN = "Gaussian noise"
SIZES = 200, 2000


def p_and_claims(D: nx.DiGraph, rows: pd.DataFrame) -> tuple[float, int]:
    with warnings.catch_warnings(action="ignore"):
        table = nx_mec.check_graph(D, rows, "target")
    return table.adjusted.min(), table.adjusted.count()


def is_refuted(D: nx.DiGraph, rows: pd.DataFrame) -> bool:
    return p_and_claims(D, rows)[0] < LEVEL


def warns(D: nx.DiGraph, rows: pd.DataFrame) -> bool:
    score = nx_mec.likelihood_score(rows, "target")
    with warnings.catch_warnings(record=True, action="always") as caught:
        try:
            nx_mec.Posterior(nx_mec.Extensions(D), score)
        except nx_mec.DataError:
            # A mixed score refuses a rare level that a parent happens to determine.
            return True
    return bool(caught)


def with_experiments(model: Model, seed: int, size: int) -> pd.DataFrame:
    """Two experiments, each half as large as the observations."""
    targets = random.Random(seed).sample(list(model.dag), 2)
    return model.rows({None: size} | dict.fromkeys(targets, size // 2))


def false_alarms(kind: str, size: int, seeds: range) -> np.ndarray:
    """The shares refuted without and with experiments, and that with a warning."""
    found = []
    for seed in seeds:
        model = Model(kind, seed)
        D, rows = model.dag, with_experiments(model, seed, size)
        found.append([is_refuted(D, rows[:size]), is_refuted(D, rows), warns(D, rows)])
    return np.mean(found, axis=0)


def in_screens(kind: str, n: int, seeds: range) -> np.ndarray:
    """The shares refuted and warned of on 200 observations and a row for each node."""
    found = []
    for seed in seeds:
        model = Model(kind, seed, n)
        rows = model.rows({None: 200} | dict.fromkeys(model.dag, 1))
        found.append([is_refuted(model.dag, rows), warns(model.dag, rows)])
    return np.mean(found, axis=0)


def power(kind: str, size: int, seeds: range) -> np.ndarray:
    """For a missing edge and a reversed arc at a target: our share, and the ideal's.

    The ideal test is held to the level that Holm's method gives our first claim.
    """
    found = []
    for seed in seeds:
        model, rng = Model(kind, seed), random.Random(seed)
        # Reversing one of these makes no cycle.
        u, v = rng.choice(sorted(nx.transitive_reduction(model.dag).edges))
        rows, wrong = model.rows({None: size, u: size // 2}), model.dag.copy()
        wrong.remove_edge(u, v)
        outcomes = []
        for given, telling in (rows[:size], rows[:size]), (rows, rows[size:]):
            p_value, claims = p_and_claims(wrong, given)
            outcomes.append(
                [p_value < LEVEL, model.test_arc(telling, u, v) * claims < LEVEL]
            )
            wrong.add_edge(v, u)
        found.append(outcomes)
    return np.mean(found, axis=0)


def cost_in_posterior(kind: str, size: int) -> float:
    """The CPU time that the check adds to up to twenty posteriors."""
    total = 0.0
    for seed in range(20):
        model = Model(kind, seed)
        rows, G = with_experiments(model, seed, size), nx_mec.Extensions(model.dag)
        # Release 1.3 cannot score a group that lacks a level.
        labels = rows.select_dtypes("category")
        if (labels[:size].nunique() < labels.nunique()).any():
            continue
        best = {True: np.inf, False: np.inf}
        for check in [True, False] * 3:
            with warnings.catch_warnings(action="ignore"):
                score, start = (
                    nx_mec.likelihood_score(rows, "target"),
                    time.process_time(),
                )
                nx_mec.Posterior(G, score, check=check)
            best[check] = min(best[check], time.process_time() - start)
        total += best[True] - best[False]
    return total


class Targets:
    """Makes the rows of the tables, and notes each target that they miss."""

    def __init__(self, studies: int) -> None:
        self.seeds = range(FIRST_REPORTED_SEED, FIRST_REPORTED_SEED + studies)
        self.missed: list[str] = []

    def _note(self, is_met: bool, *what: object) -> None:
        if not is_met:
            self.missed.append(", ".join(map(str, what)))

    def _alarms(self, shares: np.ndarray, *what: object) -> str:
        self._note(max(shares[:-1]) <= MOST_REFUTED, "refuted", *what)
        self._note(shares[-1] <= MOST_WARNED, "warned", *what)
        return " / ".join(f"{100 * share:.1f}" for share in shares)

    def levels(self) -> Iterator[report.Cells]:
        for kind in KINDS:
            found = {size: false_alarms(kind, size, self.seeds) for size in SIZES}
            found["screen"] = in_screens(kind, 8, self.seeds)
            yield [kind, *(self._alarms(x, kind, size) for size, x in found.items())]
        shares = in_screens(GAUSSIAN, 100, self.seeds)
        yield [f"{GAUSSIAN}, 100 nodes", "–", "–", self._alarms(shares, "100 nodes")]

    def powers(self) -> Iterator[report.Cells]:
        for kind in (x for x in KINDS if "independent" not in x):
            cells = [kind]
            for size in SIZES:
                found, least = power(kind, size, self.seeds), LEAST_POWER
                if kind == GAUSSIAN:
                    released = in_process("1.3", power, kind, size, self.seeds)
                    found[:, 1], least = released[:, 0], LEAST_GAUSSIAN_POWER
                for ours, peer in found:
                    self._note(ours >= least * peer, "power", kind, size)
                    cells.append(f"{100 * ours:.0f} / {100 * peer:.0f}")
            yield cells

    def costs(self) -> Iterator[report.Cells]:
        for kind in KINDS:
            for size in SIZES:
                ours, old = (
                    in_process(x, cost_in_posterior, kind, size)
                    for x in ("compiled", "1.3")
                )
                self._note(ours <= MOST_COST * old, "cost", kind, size)
                yield [
                    kind,
                    str(size),
                    report.ratio(ours / old),
                ]


def check_quickly() -> None:
    """Too few studies for the targets, so this fails only far from them."""
    alarms = [false_alarms(kind, 200, range(5)) for kind in KINDS]
    found = [power(kind, 200, range(3)) for kind in KINDS if "independent" not in kind]
    ours, ideal = np.mean(found, axis=(0, 1))
    if np.mean(alarms) > 0.15 or ours < ideal / 2:
        raise SystemExit("The check refutes true DAGs, or lets wrong ones pass.")


def run(table: Literal["levels", "powers", "costs"]) -> None:
    targets = Targets(200)
    show = report.show if table == "costs" else partial(report.fill, f"check-{table}")
    show(getattr(targets, table)())
    if targets.missed:
        raise SystemExit(f"Targets missed: {'; '.join(targets.missed)}.")
