"""Counting from matrices. The peer pays for `nonzero` and its list of edges."""

from typing import Any

import cliquepicking
import numpy as np

import nx_mec
from nx_mec import generators

from . import graphs
from .contest import SIDES, Contest, Race


def cpdag_matrices(n: int, count: int) -> np.ndarray:
    """A stack of int8 CPDAGs of mean degree 3."""
    dags = (generators.random_dag(n, 3 / (n - 1), seed=seed) for seed in range(count))
    cpdags = map(nx_mec.essential_graph, dags)
    return np.array(
        [nx_mec.to_matrix(G, "row-to-column", dtype="int8") for G in cpdags]
    )


def peer_size(A: Any) -> int:
    rows, columns = A.nonzero()
    return cliquepicking.mec_size(list(zip(rows.tolist(), columns.tolist())))  # noqa: B905


def our_size(A: Any) -> int:
    return nx_mec.mec_size(nx_mec.Matrix(A, "row-to-column"))


class CountDense(Race):
    """One call for each of many matrices, as in ``"100-of-5"``."""

    params = (("100-of-5", "100-of-10", "100-of-20", "100-of-50", "10-of-1000"), SIDES)

    def contest(self, name: str) -> Contest:
        count, n = map(int, name.split("-of-"))
        matrices = list(cpdag_matrices(n, count))
        return Contest(
            graphs.build(f"path-{n}"),
            lambda _: [our_size(A) for A in matrices],
            lambda _: [peer_size(A) for A in matrices],
        )


class CountSparse(Race):
    """From compressed sparse rows."""

    params = (("subtree-1024", "interval-1024", "sparse-10000"), SIDES)

    def contest(self, name: str) -> Contest:
        G = graphs.cpdag(name)
        A = nx_mec.to_matrix(G, "row-to-column", kind="scipy", nodes=sorted(G))
        return Contest(G, lambda _: our_size(A), lambda _: peer_size(A))
