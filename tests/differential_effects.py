"""The effect functions against a computation in each member."""

from collections import Counter
from fractions import Fraction
from itertools import combinations

import brute
import numpy as np
import pytest

import nx_mec


def coefficient(cov, cause, adjusted, effect):
    if adjusted is None or effect in adjusted:
        return 0
    used = [cause, *adjusted]
    return np.linalg.solve(cov[np.ix_(used, used)], cov[used, effect])[0]


def arc_weights(cov, dag):
    B = np.zeros_like(cov)
    for u, v in dag:
        B[u, v] = coefficient(cov, u, brute.parents(dag, v) - {u}, v)
    return B


def model_covariance(rng, dag, n):
    B = np.zeros((n, n))
    for arc in sorted(dag):
        B[arc] = rng.uniform(0.3, 1) * rng.choice([-1, 1])
    paths = np.linalg.inv(np.eye(n) - B)
    return paths.T @ np.diag([rng.uniform(0.5, 2) for _ in range(n)]) @ paths


def check_ancestors(G, members):
    paths = Counter((x, y) for D in members for x in G for y in brute.descendants(D, x))
    shares = {pair: Fraction(count, len(members)) for pair, count in paths.items()}
    assert nx_mec.ancestor_probabilities(G, exact=True) == shares
    assert nx_mec.ancestor_probabilities(G) == {k: float(p) for k, p in shares.items()}
    return shares


def check_table(rng, G, members, shares):
    # This covariance fits no member, so every other adjustment set gives another value.
    noise = np.random.default_rng(rng.randrange(99)).normal(size=(len(G), 30))
    cov = np.cov(noise)
    for method in "optimal", "local":
        table = nx_mec.ida_table(G, cov=cov, method=method)
        assert set(zip(table.cause, table.effect, strict=True)) == set(shares)
        for x, y, *row, identified in table.itertuples(index=False):
            optimal = [brute.optimal_set(D, x, y) for D in members]
            local = [brute.parents(D, x) for D in members]
            sets = optimal if method == "optimal" else local
            effects = [coefficient(cov, x, chosen, y) for chosen in sets]
            expected = shares[x, y], min(effects), np.mean(effects), max(effects)
            assert row == pytest.approx(expected, abs=1e-9)
            assert identified == all(chosen == optimal[0] for chosen in optimal)
    x, y = rng.sample(list(G), 2)
    result = nx_mec.ida(G, x, y, cov=cov, method="optimal")
    estimate = dict(zip(result.parent_sets, result.effects, strict=True))
    for D in members:
        expected = coefficient(cov, x, brute.optimal_set(D, x, y), y)
        assert estimate[brute.parents(D, x)] == pytest.approx(expected, rel=1e-7, abs=0)


def check_adjustment_of(rng, G, members, xs, y):
    others = sorted(set(G) - {*xs, y})
    subsets = [frozenset(s) for k in range(len(G)) for s in combinations(others, k)]
    valid = [
        Z
        for Z in subsets
        if all(brute.is_adjustment_set(D, x, y, Z, xs) for D in members for x in xs)
    ]
    cause = xs if len(xs) > 1 else xs[0]
    assert [Z for Z in subsets if nx_mec.is_adjustment_set(G, cause, y, Z)] == valid
    best = nx_mec.adjustment_set(G, cause, y)
    assert best in valid if valid else best is None
    if valid:
        assert all(brute.joint_optimal_set(D, xs, y) in (best, None) for D in members)
    for among in set(G), {v for v in G if rng.random() < 0.7}:
        minimal = [Z for Z in valid if among >= Z and not any(S < Z for S in valid)]
        listed = nx_mec.adjustment_sets(G, cause, y, among=among)
        assert Counter(listed) == Counter(minimal)
        expected = [best] if valid and best <= among else minimal or [None]
        assert nx_mec.adjustment_set(G, cause, y, among=among) in expected
        held = {v for v in others if rng.random() < 0.3}
        holding = [Z for Z in valid if held <= Z <= among | held]
        minimal = [Z for Z in holding if not any(S < Z for S in holding)]
        options = {"among": among, "including": held}
        listed = nx_mec.adjustment_sets(G, cause, y, **options)
        assert Counter(listed) == Counter(minimal)
        if held:
            assert nx_mec.adjustment_set(G, cause, y, **options) in (minimal or [None])


def check_adjustment(rng, G, members):
    for causes in 1, 1, rng.randint(2, 3):
        y, *xs = rng.sample(list(G), min(causes + 1, len(G)))
        check_adjustment_of(rng, G, members, xs, y)


def check_joint(rng, G, members):
    cov = model_covariance(rng, members[0], len(G))
    y, *xs = rng.sample(list(G), rng.randint(2, min(len(G), 4)))
    result = nx_mec.joint_ida(G, xs, y, cov=cov)
    sets = [tuple(brute.parents(D, x) for x in xs) for D in members]
    assert dict(zip(result.parent_sets, result.counts, strict=True)) == Counter(sets)
    for D, parents in zip(members, sets, strict=True):
        B = arc_weights(cov, D)
        B[:, xs] = 0
        expected = np.linalg.inv(np.eye(len(G)) - B)[xs, y]
        found = result.effects[result.parent_sets.index(parents)]
        assert found == pytest.approx(expected, abs=1e-9)


def check_effects(rng, G, members):
    """G must have the nodes 0 to n − 1 in this order, and at least two."""
    check_table(rng, G, members, check_ancestors(G, members))
    check_adjustment(rng, G, members)
    check_joint(rng, G, members)
