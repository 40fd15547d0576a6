"""Refit the prices by which nx_mec chooses between exact work and samples.

Each job is timed both ways. Its priced work is linear in each price, so doubling one
shows that price's share. Least squares then scales the prices to the timings, with a
pull towards the present ones. Copy what it prints to
nx_mec/core/_estimation/_exact_or_sampled.py, and check the result with the part
``overheads`` of `asv_benchmarks.peers`. Run it on an idle machine.
"""

import argparse
import time
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any
from unittest.mock import patch

import networkx as nx
import numpy as np
from scipy.optimize import nnls

import nx_mec
from asv_benchmarks.benchmarks import graphs
from nx_mec.core._estimation import _exact_or_sampled as prices
from nx_mec.core._estimation._exact_or_sampled import Allowance

Job = Callable[..., Any]

# Doubling a price counts as much as missing one timing by this share.
PULL = 0.3
# The prices are the public constants before the first private one.
NAMES = [name for name in vars(prices) if name.isupper()]
NAMES = NAMES[: NAMES.index("_FREE_WORK")]


def jobs() -> Iterator[Job]:
    entropies = partial(nx_mec.intervention_scores, strategy="entropy", samples=30)
    # With fewer samples, the fixed cost of a call would drown the rest.
    ida = partial(nx_mec.ida, samples=1000)
    joint_ida = partial(nx_mec.joint_ida, samples=1000)
    for name in "interval-40", "subtree-64", "threshold-30":
        yield partial(entropies, graphs.cpdag(name))
    yield partial(entropies, graphs.cpdag("strip-30"), candidates=[{3, 9}, {5, 20}])
    known = nx.complete_graph(9, nx.DiGraph)
    known.remove_edge(0, 1)
    yield partial(entropies, known)
    clique, cov = graphs.cpdag("clique-11"), np.eye(11) + 1
    for method in "local", "optimal":
        yield partial(ida, clique, 0, 1, cov=cov, method=method)
    small, cov = graphs.cpdag("clique-7"), np.eye(7) + 1
    yield partial(joint_ida, small, [0, 1], 2, cov=cov)
    weighed = nx_mec.Posterior(small, lambda v, parents: 0.1 * v * len(parents))
    yield partial(joint_ida, weighed, [0, 1], 2, cov=cov)


def microseconds(call: Job) -> float:
    times = []
    for _ in range(3):
        start = time.process_time()
        call()
        times.append(time.process_time() - start)
    return min(times) * 1e6


def priced(job: Job) -> np.ndarray:
    """The work that is charged for the exact way, and foreseen for the sampled one."""
    work = np.zeros(2)
    start, note = Allowance.__init__, Allowance.note

    def started(
        self: Allowance, least: float, expected: Job, *a: Any, **k: Any
    ) -> None:
        start(self, np.inf, expected, *a, **k)
        work[1] += expected()

    def noted(self: Allowance, *report: Any) -> None:
        before = self.spent
        note(self, *report)
        work[0] += self.spent - before

    with (
        patch.multiple(
            Allowance, __init__=started, note=noted, may_last=lambda *_: True
        ),
        patch.object(prices, "_LISTING_PREFERENCE", 1),
    ):
        job(seed=1)
    return work


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", default=NAMES, help="the prices to refit")
    names = parser.parse_args().names
    shares, missing = [], []
    for job in jobs():
        exact = partial(job, samples=None)
        sampled = partial(job, seed=1, max_states=0)
        timed = np.array([microseconds(exact), microseconds(sampled)])
        work, own = priced(job), []
        print("priced / timed, exact and sampled:", (work / timed).round(2))
        for name in names:
            with patch.object(prices, name, 2 * getattr(prices, name)):
                own.append((priced(job) - work) / timed)
        shares.append(np.transpose(own))
        missing.append(1 - work / timed + np.sum(own, axis=0))
    factors, _ = nnls(
        np.vstack([*shares, PULL * np.eye(len(names))]),
        np.concatenate([*missing, np.full(len(names), PULL)]),
    )
    for name, factor in zip(names, factors, strict=True):
        print(f"{name} = {factor * getattr(prices, name):.2g}")


if __name__ == "__main__":
    main()
