"""Questions that share work between graphs give what each DAG gives by itself."""

import math
import random
from collections import Counter, defaultdict
from concurrent.futures import ThreadPoolExecutor
from itertools import combinations, permutations

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import nx_mec
from nx_mec._classes import _batches
from nx_mec._effects import _many_graphs
from nx_mec.core._causation import _optimal_sets
from nx_mec.core._dag_sets import _listed_parts

N = 7
NODES = list(range(N))
DATA = pd.DataFrame(np.random.RandomState(0).normal(size=(60, N)) @ np.tri(N))


def random_dag(rng):
    D = nx.empty_graph(N, nx.DiGraph)
    pairs = combinations(rng.sample(NODES, N), 2)
    D.add_edges_from(pair for pair in pairs if rng.random() < 0.35)
    return D


def similar_graphs(seed):
    """Classes that differ by an arc, one of them twice, and some with a known arc."""
    rng = random.Random(seed)
    base, graphs = random_dag(rng), []
    for i in range(5):
        D = base.copy()
        D.remove_edge(*rng.choice(list(D.edges)))
        G = nx.DiGraph(nx_mec.essential_graph(D).edges)
        G.add_nodes_from(NODES)
        if i % 2:
            G.remove_edges_from([rng.choice(list(D.edges))[::-1]])
        graphs.append(G)
    return [*graphs, graphs[0]]


def score(node, parents):
    return -math.inf if node == 3 and parents == {0} else math.sin(node + sum(parents))


def distribution(seed, weighed):
    """An ensemble or a posterior, and its DAGs with their probabilities."""
    graphs, weights = similar_graphs(seed), [3, 1, 2, 0, 1, 1]
    E = nx_mec.Ensemble(graphs, weights, nodes=NODES, dags="themselves")
    dags = []
    for weight, G in zip(weights, E, strict=True):
        members = list(G)
        for D in members:
            log = sum(score(v, set(D.pred[v])) for v in D) if weighed else 0
            dags.append((D, weight * math.exp(log) / len(members)))
    total = sum(p for _, p in dags)
    G = nx_mec.Posterior(E, score, min_graphs=0) if weighed else E
    return G, [(D, p / total) for D, p in dags if p]


def optimal_set(D, x, y):
    below = nx.descendants(D, x)
    if y not in below:
        return None
    on_paths = below & {y, *nx.ancestors(D, y)}
    return frozenset(u for v in on_paths for u in D.pred[v]) - on_paths - {x}


def coefficient(data, x, y, adjusted):
    if adjusted is None:
        return 0
    values = data.to_numpy()
    columns = np.column_stack([values[:, [x, *adjusted]], np.ones(len(values))])
    return np.linalg.lstsq(columns, values[:, y], rcond=None)[0][0]


def check_table(table, dags, data):
    expected = {}
    for x, y in permutations(NODES, 2):
        sets = Counter()
        for D, p in dags:
            sets[optimal_set(D, x, y)] += p
        if sets.keys() != {None}:
            effects = [coefficient(data, x, y, each) for each in sets]
            mean = np.dot(effects, list(sets.values()))
            summary = min(effects), mean, max(effects), float(len(sets) == 1)
            expected[x, y] = pytest.approx([1 - sets[None], *summary])
    columns = ["probability", "low", "mean", "high", "identified"]
    rows = table.set_index(["cause", "effect"])[columns].astype(float)
    assert dict(zip(rows.index, rows.to_numpy().tolist(), strict=True)) == expected


@pytest.fixture(params=["roomy", "cramped"])
def room(request, monkeypatch):
    if request.param == "cramped":
        monkeypatch.setattr(_batches, "_MOST_KEPT", 0)
        monkeypatch.setattr(_optimal_sets, "_CACHE_SIZE", 5)
        monkeypatch.setattr(_listed_parts, "_ROOM", 5)
        monkeypatch.setattr(_listed_parts, "_MOST_MEMBERS", 2)
        monkeypatch.setattr(_many_graphs, "_LARGEST_LISTED", 0)
        monkeypatch.setattr(_many_graphs, "_CELLS_AT_ONCE", 3 * N)


@pytest.mark.usefixtures("room")
@pytest.mark.parametrize("weighed", [False, True])
@pytest.mark.parametrize("seed", range(5))
def test_answers_are_those_of_the_dags(seed, weighed):
    G, dags = distribution(seed, weighed)
    paths, parents = Counter(), defaultdict(Counter)
    for D, p in dags:
        for v in D:
            paths.update({(v, y): p for y in nx.descendants(D, v)})
            parents[v][frozenset(D.pred[v])] += p
    assert nx_mec.ancestor_probabilities(G) == pytest.approx(dict(paths))
    for v in NODES:
        assert G.parent_sets(v) == pytest.approx(dict(parents[v]))

    truth = random_dag(random.Random(seed + 100))
    distances = [nx_mec.sid(truth, D).low for D, _ in dags]
    found = nx_mec.sid(truth, G)
    assert (found.low, found.high) == (min(distances), max(distances))
    assert found.mean == pytest.approx(np.dot(distances, [p for _, p in dags]))
    check_table(nx_mec.ida_table(G, data=DATA), dags, DATA)


@pytest.mark.parametrize("given", [{"data": DATA}, {"cov": DATA.cov(), "rows": 60}])
def test_ranges_are_those_of_single_pairs(given):
    E, _ = distribution(1, weighed=False)
    table = nx_mec.ida_table(E, interval=0.9, quantiles=0.3, **given)
    assert not table.empty
    for row in table.itertuples():
        one = nx_mec.ida(E, row.cause, row.effect, method="optimal", **given)
        assert (row.lower, row.upper) == pytest.approx(one.interval(0.9))
        assert row.q300 == pytest.approx(one.quantile(0.3))


def test_columns_may_be_dependent_if_no_regression_has_them_together():
    D = nx.DiGraph([(0, 1), (2, 3), (4, 5), (5, 6)])
    data = DATA.copy()
    data[2] = data[0]
    E = nx_mec.Ensemble([D, D.reverse()], nodes=NODES, dags="themselves")
    check_table(nx_mec.ida_table(E, data=data), [(D, 0.5), (D.reverse(), 0.5)], data)


def test_a_path_in_every_dag_has_exactly_the_probability_one():
    texts = ["a -- b -- c; a -> y; b -> y; c -> y", "a -> y <- c; b -> y"]
    E = nx_mec.Ensemble(map(nx_mec.parse_graph, texts), [0.1, 0.7])
    chances = nx_mec.ancestor_probabilities(E)
    assert [chances[x, "y"] for x in "abc"] == [1, 1, 1]


def test_a_kept_part_still_obeys_the_budget():
    E = nx_mec.Ensemble([nx.complete_graph(3), nx.path_graph(3)])
    assert len(E.parent_sets(0)) == 4
    with pytest.raises(nx_mec.BudgetExceededError):
        E.parent_sets(0, max_states=3)


def test_threads_that_share_an_ensemble_get_the_answers_of_one():
    def ask(E):
        return nx_mec.ancestor_probabilities(E), [E.parent_sets(v) for v in NODES]

    alone, shared = (distribution(2, weighed=False)[0] for _ in range(2))
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(ask, [shared] * 8)) == [ask(alone)] * 8


@pytest.mark.parametrize("seed", range(10))
def test_paths_out_of_a_large_component_are_the_exact_ones(seed):
    rng = random.Random(seed)
    G = nx.DiGraph(nx_mec.generators.random_interval_graph(9, seed=seed))
    G.add_edges_from((v, y) for y in "abcd" for v in [*rng.sample(range(9), 2), "z"])
    E = nx_mec.Ensemble([G])
    exact = nx_mec.ancestor_probabilities(E, exact=True)
    assert nx_mec.ancestor_probabilities(E) == pytest.approx(exact)
