"""Scores and distances against each member, and against gadjid."""

import math
import statistics
from collections import defaultdict

import brute
import gadjid
import graphs
import numpy as np
import pytest

import nx_mec


def matrix(arcs, n):
    A = np.zeros((n, n), dtype=np.int8)
    for u, v in arcs:
        A[u, v] = 2 if (v, u) in arcs else 1
    return A


def check_scores(rng, G, members):
    draw = rng.choice(
        [
            rng.random,
            lambda: rng.randint(-2, 2),
            lambda: rng.choice([-math.inf, *range(9)]),
        ]
    )
    table = defaultdict(draw)
    sums = [sum(table[v, brute.parents(D, v)] for v in G) for D in members]
    for function in nx_mec.mean_score, nx_mec.best_dag:
        asked = []
        result = function(G, lambda *key, asked=asked: asked.append(key) or table[key])
        assert len(asked) == len(set(asked))
        assert set(asked) == {(v, brute.parents(D, v)) for D in members for v in G}
        if function is nx_mec.mean_score:
            assert result == pytest.approx(statistics.fmean(sums))
    assert sums[members.index(brute.arcs_of(result))] == pytest.approx(max(sums))


def check_distances(rng, G, members):
    """G must have the nodes 0 to n − 1, and at least two."""
    n = len(G)
    arcs = brute.arcs_of(graphs.random_dag(rng, n))
    truth = graphs.pdag(arcs, nodes=rng.sample(range(n), n))
    A = matrix(arcs, n)
    distances = [gadjid.sid(A, matrix(D, n), "from row to column")[1] for D in members]
    result = nx_mec.sid(truth, G)
    assert (result.low, result.high) == (min(distances), max(distances))
    assert result.mean == pytest.approx(statistics.fmean(distances))
    for D, distance in zip(members[:5], distances, strict=False):
        assert nx_mec.sid(truth, graphs.pdag(D, nodes=G)) == nx_mec.SIDResult(
            *[distance] * 3
        )
    assert nx_mec.shd(truth, G) == gadjid.shd(A, matrix(brute.arcs_of(G), n))[1]


def check_comparing(rng, G, members):
    check_scores(rng, G, members)
    check_distances(rng, G, members)
