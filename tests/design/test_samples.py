"""With ``samples=``, a part is scored in the cheaper way.

The surprise of an outcome is −log₂ of its chance. An exact score is its mean over all
DAGs, and an estimate is its mean over the samples.
"""

import math
from collections import Counter
from functools import cache
from itertools import combinations, combinations_with_replacement, groupby

import brute
import cliquepicking
import networkx as nx
import pytest

import nx_mec
from nx_mec.core._outcomes._scores import VertexScorer
from nx_mec.generators import random_interval_graph

DENSE = random_interval_graph(60, seed=1)
# The nodes of a tail have so few outcomes that they can be listed. It starts at a hub,
# or nearly all DAGs would direct it alike, and its scores would be 0.
nx.add_path(DENSE, [max(DENSE, key=DENSE.degree), *range(60, 70)])
LISTED = [60, 63, 66]
CLIQUE = nx.complete_graph(12)
WITH_AN_ARC = nx.DiGraph(CLIQUE)
WITH_AN_ARC.remove_edge(0, 1)


def scores(G, **options):
    return nx_mec.intervention_scores(G, "entropy", **options)


def count_with_parents(G, v, parents):
    """cliquepicking counts what is left after Meek's first two rules."""
    free, before = {u: set(G[u]) for u in G}, {u: set() for u in G}
    pending = [(u, v) if u in parents else (v, u) for u in G[v]]
    while pending:
        a, b = pending.pop()
        if b in free[a]:
            free[a].remove(b)
            free[b].remove(a)
            before[b].add(a)
            pending += [(b, c) for c in free[b] if not G.has_edge(a, c)]
            pending += [(c, b) for c in free[b] & before[a]]
            pending += [(a, c) for c in free[a] if b in before[c]]
    edges = [(a, b) for a in free for b in free[a]]
    return cliquepicking.mec_size(edges) if edges else 1


@cache
def outcome_sizes(G, v):
    """The number of DAGs in each outcome of an experiment on v, for a chordal G."""
    cliques = [[], *nx.enumerate_all_cliques(G.subgraph(G[v]))]
    sizes = [count_with_parents(G, v, parents) for parents in cliques]
    assert sum(sizes) == cliquepicking.mec_size(list(G.to_directed().edges))
    return sizes


def sizes_with_an_arc(v):
    """An order has the parents before v, the rest after it, and 1 before 0."""
    others = [u for u in CLIQUE if u != v]
    for k in range(len(CLIQUE)):
        orders = math.factorial(k) * math.factorial(len(others) - k)
        for parents in combinations(others, k):
            one, zero = (0 if u == v else -1 if u in parents else 1 for u in (1, 0))
            if one <= zero:
                yield orders if one < zero else orders // 2


def sizes_for_a_set(target):
    """An outcome splits the order into blocks, in and out of the target by turns."""
    k, n, sizes = len(target), len(CLIQUE), Counter()
    for places in combinations(range(n), k):
        blocks = groupby(range(n), places.__contains__)
        size = math.prod(math.factorial(len(list(block))) for _, block in blocks)
        sizes[size] += math.factorial(k) * math.factorial(n - k) // size
    return sizes


def chances(sizes):
    """The chance of each surprise, from the outcomes' sizes or a tally of them."""
    sizes = Counter(sizes)
    total = sum(size * many for size, many in sizes.items())
    return {math.log2(total / x): x * many / total for x, many in sizes.items()}


def entropy(chance_of):
    return sum(surprise * chance for surprise, chance in chance_of.items())


def exact(G, nodes):
    return pytest.approx({v: entropy(chances(outcome_sizes(G, v))) for v in nodes})


def only(found, nodes):
    return {v: found[v] for v in nodes}


def is_mean_of_samples(score, chance_of, samples):
    draws = combinations_with_replacement(chance_of, samples)
    return any(math.isclose(score * samples, sum(draw)) for draw in draws)


def path_members(nodes):
    """Each DAG of a path points away from one node."""
    path = nx.path_graph(nodes)
    return [frozenset(nx.bfs_edges(path, source)) for source in path]


SETS = [frozenset({0, 1, 2}), frozenset({3, 4}), frozenset({5})]
MUCH_WORK = {
    "nodes": (DENSE, None, LISTED, lambda v: chances(outcome_sizes(DENSE, v))),
    "known arc": (
        WITH_AN_ARC,
        None,
        [0, 1, 2],
        lambda v: chances(sizes_with_an_arc(v)),
    ),
    "sets": (CLIQUE, SETS, SETS, lambda S: chances(sizes_for_a_set(S))),
}


@pytest.mark.parametrize("case", MUCH_WORK)
def test_a_few_samples_replace_much_exact_work(case):
    G, candidates, judged, chances_of = MUCH_WORK[case]
    found = scores(G, candidates=candidates, samples=3, seed=1)
    for target in judged:
        assert found[target] != pytest.approx(entropy(chances_of(target)))
        assert is_mean_of_samples(found[target], chances_of(target), 3)


@pytest.mark.parametrize("case", MUCH_WORK)
@pytest.mark.slow
def test_estimates_fall_within_their_error(case):
    G, _, judged, chances_of = MUCH_WORK[case]
    samples = 1000
    # No states leave only the samples.
    found = scores(G, candidates=judged, samples=samples, seed=1, max_states=0)
    for target in judged:
        chance_of = chances_of(target)
        mean = entropy(chance_of)
        variance = sum((x - mean) ** 2 * chance for x, chance in chance_of.items())
        assert abs(found[target] - mean) < 4 * math.sqrt(variance / samples)


def test_cheap_exact_work_is_done():
    G = random_interval_graph(12, seed=1)
    members = brute.extensions(G)
    expected = {v: brute.information(members, [{v}]) for v in G}
    assert scores(G, samples=1) == pytest.approx(expected)


def test_exact_work_replaces_many_samples():
    assert only(scores(DENSE, samples=500), LISTED) == exact(DENSE, LISTED)


def test_twins_are_paid_for_once():
    G = nx.lexicographic_product(
        random_interval_graph(24, seed=1), nx.complete_graph(6)
    )
    found = scores(G, samples=2)
    # By symmetry twins have the same entropy, which two samples would not show.
    assert found == pytest.approx({(v, i): found[v, 0] for v, i in G})
    # An experiment tells something, and at most one bit for each neighbour.
    assert all(0 < found[v] <= G.degree(v) for v in G)


def test_each_part_takes_its_own_way():
    path = range(70, 75)
    found = scores(nx.disjoint_union(DENSE, nx.path_graph(5)), samples=3, seed=1)
    expected = {v: brute.information(path_members(path), [{v}]) for v in path}
    assert only(found, path) == pytest.approx(expected)
    for v in LISTED:
        assert is_mean_of_samples(found[v], chances(outcome_sizes(DENSE, v)), 3)


def test_exact_work_that_would_not_last_is_not_begun(monkeypatch):
    monkeypatch.delattr(VertexScorer, "loss")
    found = scores(DENSE, samples=3, seed=1)
    for v in LISTED:
        assert is_mean_of_samples(found[v], chances(outcome_sizes(DENSE, v)), 3)


def test_workers_share_one_allowance():
    joblib = pytest.importorskip("joblib")
    G, sets = nx.path_graph(200), [frozenset({u, u + 9}) for u in range(40, 160, 10)]
    members, options = path_members(200), {"samples": 2, "seed": 1}
    # Each worker's own set is cheap enough.
    alone = scores(G, candidates=sets[:1], **options)
    assert alone == pytest.approx({sets[0]: brute.information(members, sets[:1])})
    with joblib.parallel_config("threading"):
        found = scores(G, candidates=sets, n_jobs=len(sets), **options)
    for target in sets:
        sizes = map(len, brute.set_outcomes(members, [target]))
        assert is_mean_of_samples(found[target], chances(sizes), 2)
    assert found == scores(G, candidates=sets, **options)


@pytest.mark.parametrize("samples", [10, 30, 60, 100])
@pytest.mark.slow
def test_processes_take_the_same_way(samples):
    """That `n_jobs` changes no result is the promise, so both sides are ours."""
    pytest.importorskip("joblib")
    options = {"samples": samples, "seed": 1}
    assert scores(DENSE, n_jobs=2, **options) == scores(DENSE, **options)


@pytest.mark.parametrize(
    ("candidates", "expected"),
    [
        # Of a triangle's six DAGs, two outcomes have two each, and two have one.
        ([0], {0: math.log2(6) - 2 / 3}),
        ([{0, 1}], {frozenset({0, 1}): math.log2(6) - 2 / 3}),
        ([], {}),
    ],
)
def test_a_component_may_have_no_candidate(candidates, expected):
    G = nx.disjoint_union(nx.complete_graph(3), nx.path_graph(3))
    found = scores(G, candidates=candidates, samples=5, seed=1)
    assert found == pytest.approx(expected)
