"""Stacks of CPDAGs, against a loop over cliquepicking."""

# Release 1.0, a peer, imports this too and lacks some of the annotated types.
from __future__ import annotations

import math

import numpy as np

import nx_mec

from . import graphs
from .contest import SIDES, Contest, Race
from .matrices import cpdag_matrices, peer_size


def _stack(name: str) -> np.ndarray:
    count, n = map(int, name.split("-of-"))
    return cpdag_matrices(n, count)


def ensemble_of(A: np.ndarray) -> nx_mec.Ensemble:
    return nx_mec.Ensemble(A, coding="row-to-column")


class Sizes(Race):
    """`Ensemble(...).sizes`."""

    params = (
        ("1000-of-5", "1000-of-10", "1000-of-20", "1000-of-50", "20-of-1000"),
        SIDES,
    )

    def contest(self, name: str) -> Contest:
        stack = _stack(name)
        return Contest(
            graphs.build("path-2"),
            lambda _: ensemble_of(stack).sizes,
            lambda _: [peer_size(A) for A in stack],
        )


class EdgeProbabilities(Race):
    """Building the ensemble and all its edge probabilities, against the mere counts."""

    params = (("1000-of-20",), SIDES)

    def contest(self, name: str) -> Contest:
        stack = _stack(name)
        edges = np.triu(stack | stack.transpose(0, 2, 1)).sum() / len(stack)
        return Contest(
            graphs.build("path-2"),
            lambda _: ensemble_of(stack).edge_probabilities(),
            lambda _: [peer_size(A) for A in stack],
            lambda chances, _: math.isclose(sum(chances.values()), edges),
        )


def everyday_questions(stack: np.ndarray) -> object:
    E = ensemble_of(stack)
    return E.sizes, E.edge_table(), E.consensus(), E.sample_matrices(1000, seed=1)


class Growth:
    """Up to 100,000 graphs of 20 nodes."""

    params = (10_000, 100_000)
    param_names = ("graphs",)
    timeout = 600

    def setup(self, count: int) -> None:
        self.stack = cpdag_matrices(20, count)

    def time_run(self, count: int) -> None:
        everyday_questions(self.stack)

    def peakmem_run(self, count: int) -> None:
        everyday_questions(self.stack)
