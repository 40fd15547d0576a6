"""Matrices in and out. The peer pays for `nonzero` and its list of edges."""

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


def _arcs(A: Any) -> list[tuple[int, int]]:
    rows, columns = A.nonzero()
    return list(zip(rows.tolist(), columns.tolist()))  # noqa: B905


def peer_size(A: Any) -> int:
    return cliquepicking.mec_size(_arcs(A))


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


def _dense(G: Any) -> np.ndarray:
    return nx_mec.to_matrix(G, "row-to-column", dtype="int8")


def _our_sample(A: np.ndarray) -> np.ndarray:
    return np.asarray(nx_mec.sample_dag(nx_mec.Matrix(A, "row-to-column")))


def _peer_sample(A: np.ndarray) -> np.ndarray:
    dag = np.zeros(A.shape, A.dtype)
    for arc in cliquepicking.MecSampler(_arcs(A)).sample_dag():
        dag[arc] = 1
    return dag


class SampleDense(Race):
    """One sample, from an array to an array."""

    params = (graphs.EVERYDAY, SIDES)

    def contest(self, name: str) -> Contest:
        G = graphs.cpdag(name)
        A, mec = _dense(G), nx_mec.MEC(G)
        return Contest(
            G,
            lambda _: _our_sample(A),
            lambda _: _peer_sample(A),
            lambda *both: all(nx_mec.Matrix(D, "row-to-column") in mec for D in both),
        )


def _our_members(A: np.ndarray) -> np.ndarray:
    return nx_mec.MEC(nx_mec.Matrix(A, "row-to-column")).all_matrices()


def _peer_members(A: np.ndarray) -> np.ndarray:
    dags = cliquepicking.mec_list_dags(_arcs(A))
    members = np.zeros((len(dags), *A.shape), bool)
    for member, arcs in zip(members, dags, strict=True):
        for arc in arcs:
            member[arc] = True
    return members


class ListDense(Race):
    """All members, from an array to a stack of them."""

    params = (("dag-10", "dag-20"), SIDES)

    def contest(self, name: str) -> Contest:
        G = graphs.cpdag(name)
        A = _dense(G)
        return Contest(
            G,
            lambda _: _our_members(A),
            lambda _: _peer_members(A),
            lambda ours, theirs: sorted(ours.tolist()) == sorted(theirs.tolist()),
        )
