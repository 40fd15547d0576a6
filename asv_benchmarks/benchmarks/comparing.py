"""Distances from the truth."""

import gadjid
import networkx as nx
import numpy as np
from scipy.sparse import csr_matrix

import nx_mec

from . import graphs
from .contest import SIDES, Contest, Race


class Sid(Race):
    """`sid` of a DAG or a class, against gadjid on one DAG from sparse matrices."""

    params = (("dag-1000", "sparse-500"), SIDES)

    def contest(self, name: str) -> Contest:
        truth = graphs.dag(name)
        if name.startswith("dag"):
            G = one = nx_mec.generators.random_dag(len(truth), 3 / len(truth), seed=2)
        else:
            G = graphs.cpdag(name)
            one = nx_mec.sample_dag(G, seed=2)
        A, B = (csr_matrix(nx.to_numpy_array(D, dtype=np.int8)) for D in (truth, one))
        return Contest(
            G,
            lambda G: nx_mec.sid(truth, G),
            lambda _: gadjid.sid(A, B, edge_direction="from row to column")[1],
            lambda ours, distance: ours.low <= distance <= ours.high,
        )
