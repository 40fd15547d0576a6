"""Every question about DAGs that are not equally likely, against the list of them."""

import math
import pickle
from collections import Counter, defaultdict
from fractions import Fraction
from itertools import permutations

import brute
import graphs
import numpy as np
import pandas as pd
import pytest
from scipy.optimize import brentq
from scipy.special import logsumexp
from scipy.stats import entropy

import nx_mec


def random_ensemble(rng, n):
    """An ensemble, and the probability of each of its DAGs."""
    found = [graphs.with_members(rng, n, most=12) for _ in range(rng.randint(1, 4))]
    weights = [1, *(rng.choice([0, 1, 1, 2, 5]) for _ in found[1:])]
    chances = Counter()
    for (_, dags), weight in zip(found, weights, strict=True):
        for dag in dags if weight else ():
            chances[dag] += Fraction(weight, sum(weights) * len(dags))
    E = nx_mec.Ensemble([G for G, _ in found], weights, dags="themselves")
    assert E.sizes == [len(dags) for _, dags in found]
    assert list(E.weights) == pytest.approx(np.divide(weights, sum(weights)))
    expected = defaultdict(lambda: np.zeros(3))
    for (_, dags), weight in zip(found, E.weights, strict=True):
        for u, v in permutations(range(n), 2) if weight else ():
            if {(u, v), (v, u)} & dags[0]:
                share = np.mean([(u, v) in dag for dag in dags])
                expected[u, v] += weight * np.array([1, share, share == 1])
    table = {(u, v): row for u, v, *row in E.edge_table().itertuples(index=False)}
    assert table.keys() == expected.keys()
    assert all(np.allclose(table[pair], expected[pair]) for pair in table)
    return E, chances


def check_ensemble(rng):
    E, chances = random_ensemble(rng, rng.randint(2, 5))
    check_questions(rng, E, chances)
    check_entropies(E, chances)
    assert nx_mec.edge_probabilities(E, exact=True) == summed(chances, lambda dag: dag)
    assert nx_mec.ancestor_probabilities(E, exact=True) == summed(chances, paths)


def summed(chances, items_of):
    totals = Counter()
    for dag, p in chances.items():
        for item in items_of(dag):
            totals[item] += p
    return dict(totals)


def paths(dag):
    return {(u, v) for u, _ in dag for v in brute.descendants(dag, u)}


def slopes(data, y, predictors):
    X = np.column_stack([data[list(predictors)], np.ones(len(data))])
    return np.linalg.lstsq(X, data[y], rcond=None)[0]


def effect_in(dag, data, x, y, method):
    adjusted = brute.parents(dag, x)
    if method == "optimal":
        adjusted = brute.optimal_set(dag, x, y)
    if adjusted is None or y in adjusted:
        return 0
    return slopes(data, y, [x, *adjusted])[0]


def quantile(effects, chances, q):
    total = 0
    for effect, p in sorted(zip(effects, chances, strict=True)):
        total += p
        if total >= q - 1e-11:
            return effect


def check_questions(rng, G, chances):
    """`chances` has each DAG whose probability is not exactly 0."""
    nodes = list(G.nodes)
    ps = [float(p) for p in chances.values()]

    def near(expected):
        return pytest.approx(expected, abs=1e-9)

    found = nx_mec.edge_probabilities(G)
    expected = summed(chances, lambda dag: dag)
    assert {arc: float(expected.get(arc, 0)) for arc in {*found, *expected}} == near(
        found
    )
    assert nx_mec.ancestor_probabilities(G) == near(summed(chances, paths))
    for v in nodes:
        sets = summed(chances, lambda dag, v=v: [brute.parents(dag, v)])
        assert G.parent_sets(v) == near(sets)
    assert brute.arcs_of(nx_mec.sample_dag(G, seed=1)) in chances

    asked = []

    def score(v, parents):
        asked.append((v, parents))
        return math.sin(v + 3 * sum(parents) + len(parents))

    mean = nx_mec.mean_score(G, score)
    assert len(asked) == len(set(asked))
    totals = [sum(score(v, brute.parents(dag, v)) for v in nodes) for dag in chances]
    assert mean == near(np.dot(ps, totals))

    truth = graphs.random_dag(rng, len(nodes))
    sids = [nx_mec.sid(truth, graphs.pdag(dag, nodes=nodes)).low for dag in chances]
    sid = nx_mec.sid(truth, G)
    assert (sid.low, sid.mean, sid.high) == near(
        (min(sids), np.dot(ps, sids), max(sids))
    )
    check_effects(rng, G, chances)


def check_effects(rng, G, chances):
    nodes = list(G.nodes)
    ps = [float(p) for p in chances.values()]
    noise = np.random.default_rng(rng.randrange(99)).normal(size=(45, len(nodes)))
    data = pd.DataFrame(noise[5:] @ (noise[:5][: len(nodes)] + 4 * np.eye(len(nodes))))
    method = rng.choice(["local", "optimal"])
    table = nx_mec.ida_table(G, data=data, method=method).set_index(["cause", "effect"])
    assert dict(table.probability) == pytest.approx(summed(chances, paths), abs=1e-9)
    for x, y in permutations(nodes, 2):
        effects = [effect_in(dag, data, x, y, method) for dag in chances]
        summary = min(effects), np.dot(ps, effects), max(effects)
        result = nx_mec.ida(G, x, y, data=data, method=method)
        assert result.counts is None
        assert (result.bounds[0], result.mean, result.bounds[1]) == pytest.approx(
            summary
        )
        assert result.quantile(0.5) == pytest.approx(quantile(effects, ps, 0.5))
        if (x, y) in table.index:
            row = table.loc[x, y]
            assert (row.low, row["mean"], row.high) == pytest.approx(summary)
            sets = [brute.optimal_set(dag, x, y) for dag in chances]
            assert row.identified == all(each == sets[0] for each in sets)
            if isinstance(G, nx_mec.Ensemble):
                expected = [quantile(effects, ps, q) for q in (0.025, 0.975)]
                assert [row.q025, row.q975] == pytest.approx(expected)
    if len(nodes) > 2:
        *xs, y = rng.sample(nodes, 3)
        alone = [
            nx_mec.joint_ida(graphs.pdag(dag, nodes=nodes), xs, y, data=data).mean
            for dag in chances
        ]
        joint = nx_mec.joint_ida(G, xs, y, data=data)
        assert joint.mean == pytest.approx(np.dot(ps, alone), abs=1e-9)
        assert joint.bounds[1] == pytest.approx(np.max(alone, axis=0), abs=1e-9)


def random_posterior(rng, G, members):
    """One with large scores and −∞, and the probability of each possible DAG."""
    scale, banned = rng.choice([1, 1, 30, 10_000]), rng.choice([0, 0, 0.2])
    spared = rng.choice(members)
    table = {}

    def score(v, parents):
        assert (v, parents) not in table
        is_banned = rng.random() < banned and parents != brute.parents(spared, v)
        table[v, parents] = -math.inf if is_banned else rng.uniform(-scale, scale)
        return table[v, parents]

    arcs = rng.sample(sorted(spared), min(len(spared), rng.choice([0, 0, 2])))
    beliefs = {arc: rng.choice([0.1, 0.7, 1]) for arc in arcs}
    if rng.random() < 0.5:
        P = nx_mec.Posterior(nx_mec.Extensions(G), score, beliefs=beliefs)
        log_evidence = P.log_evidence
    else:
        prior = nx_mec.Posterior(nx_mec.Extensions(G), beliefs=beliefs)
        P = pickle.loads(pickle.dumps(nx_mec.Posterior(prior, score)))
        log_evidence = prior.log_evidence + P.log_evidence
    assert table.keys() == {(v, brute.parents(dag, v)) for dag in members for v in G}
    logs = {}
    for dag in members:
        factors = [p if arc in dag else 1 - p for arc, p in beliefs.items()]
        log = math.fsum(table[v, brute.parents(dag, v)] for v in G)
        if all(factors) and log > -math.inf:
            logs[dag] = log + math.fsum(map(math.log, factors))
    total = logsumexp(list(logs.values()))
    assert log_evidence == pytest.approx(total - math.log(len(members)), abs=1e-9)
    return P, {dag: math.exp(log - total) for dag, log in logs.items()}


def check_posterior(rng):
    G, members = graphs.with_members(rng, rng.randint(2, 5), most=30)
    P, chances = random_posterior(rng, G, members)
    check_questions(rng, P, chances)
    for dag in members:
        found = P.probability(graphs.pdag(dag, nodes=G))
        assert found == pytest.approx(chances.get(dag, 0), rel=1e-9, abs=1e-300)
    ranked = [(brute.arcs_of(D), p) for D, p in P.most_likely(len(members))]
    assert len(ranked) == len(chances)
    assert dict(ranked) == pytest.approx(chances, rel=1e-9, abs=1e-300)
    best = sorted(chances.values(), reverse=True)[:3]
    assert [p for _, p in P.most_likely(3)] == pytest.approx(best, rel=1e-9, abs=1e-300)
    check_entropies(P, chances)


def check_entropies(G, chances):
    entropies = {}
    for v in G.nodes:
        sets = summed(chances, lambda dag, v=v: [frozenset(brute.descendants(dag, v))])
        entropies[v] = entropy([*map(float, sets.values())], base=2), len(sets)
    bits = {v: bits for v, (bits, _) in entropies.items()}
    assert nx_mec.intervention_scores(G) == pytest.approx(bits, abs=1e-9)
    node = nx_mec.best_intervention(G)
    assert (node is None) == all(outcomes == 1 for _, outcomes in entropies.values())
    assert bits.get(node, 0) == pytest.approx(max(bits.values()), abs=1e-9)


def overlapping_graphs(rng, n):
    """Graphs with their members. Known arcs make several of one class, or equal."""
    found = []
    for _ in range(rng.randint(1, 3)):
        G, members = graphs.with_members(rng, n, most=30)
        for _ in range(rng.randint(1, 3)):
            dag = sorted(rng.choice(members))
            known = set(rng.sample(dag, rng.randint(0, min(2, len(dag)))))
            H = G.copy()
            H.remove_edges_from((v, u) for u, v in known)
            found.append((H, [D for D in members if known <= D]))
    return found


def tempered(weights, logs, min_graphs):
    """The weights of the graphs, the power and the effective graphs, by definition."""
    count, logs = np.count_nonzero(weights), np.array(logs)
    is_possible = np.isfinite(logs) & (weights > 0)
    logs = np.where(is_possible, logs - logs[is_possible].max(), 0)

    def terms(power):
        return weights * is_possible * np.exp(power * logs)

    def effective(power):
        return count * terms(power).sum() ** 2 / terms(2 * power).sum()

    if effective(1) >= min_graphs - 1e-12:
        power = 1
    elif effective(0) <= min_graphs + 1e-12:
        power = 0
    else:
        power = brentq(lambda x: effective(x) - min_graphs, 0, 1, xtol=1e-15)
    return terms(power) / terms(power).sum(), power, effective(power)


def check_posterior_of_many(rng):
    n = rng.randint(2, 5)
    found = overlapping_graphs(rng, n)
    weights = [1, *(rng.choice([0, 1, 1, 3]) for _ in found[1:])]
    E = nx_mec.Ensemble([G for G, _ in found], weights, dags="themselves")
    scale, banned = rng.choice([0, 1, 1, 20]), rng.choice([0, 0, 0.2])
    spared = rng.choice(found[0][1])
    table = {}

    def score(v, parents):
        assert (v, parents) not in table
        is_banned = rng.random() < banned and parents != brute.parents(spared, v)
        table[v, parents] = -math.inf if is_banned else rng.uniform(-scale, scale)
        return table[v, parents]

    arcs = rng.sample(sorted(spared), min(len(spared), rng.choice([0, 2])))
    beliefs = {arc: rng.choice([0.1, 0.7, 1]) for arc in arcs}
    min_graphs = rng.choice([None, 0, rng.uniform(1, len(found))])
    if rng.random() < 0.5:
        P = nx_mec.Posterior(E, score, beliefs=beliefs, min_graphs=min_graphs)
        log_evidence = P.log_evidence
    else:
        prior = nx_mec.Posterior(E, beliefs=beliefs, min_graphs=len(found))
        prior = pickle.loads(pickle.dumps(prior))
        P = nx_mec.Posterior(prior, score, min_graphs=min_graphs)
        log_evidence = prior.log_evidence + P.log_evidence
        P = pickle.loads(pickle.dumps(P))

    def log_weight(dag):
        factors = [p if arc in dag else 1 - p for arc, p in beliefs.items()]
        if not all(factors):
            return -math.inf
        scores = [table[v, brute.parents(dag, v)] for v in range(n)]
        return math.fsum([*scores, *map(math.log, factors)])

    within = [
        [log_weight(dag) if weight else -math.inf for dag in dags]
        for (_, dags), weight in zip(found, weights, strict=True)
    ]
    logs = [np.logaddexp.reduce(own) - math.log(len(own)) for own in within]
    if min_graphs is None:
        min_graphs = np.count_nonzero(weights) / 5
    shares, power, effective = tempered(E.weights, logs, min_graphs)
    assert log_evidence == pytest.approx(logsumexp(logs, b=E.weights), abs=1e-9)
    assert (P.tempering, P.effective_graphs) == pytest.approx((power, effective))
    assert P.weights == pytest.approx(shares, rel=1e-7, abs=1e-300)

    chances, rows = Counter(), defaultdict(lambda: np.zeros(2))
    for (_, dags), own, share in zip(found, within, shares, strict=True):
        for dag, log in zip(dags, own, strict=True):
            if log > -math.inf:
                chances[dag] += share * math.exp(log - logsumexp(own))
        for u, v in dags[0] if share else ():
            for arc in (u, v), (v, u):
                rows[arc] += share, share * all(arc in dag for dag in dags)
    check_questions(rng, P, chances)
    check_entropies(P, chances)
    arc_chances = summed(chances, lambda dag: dag)
    table_rows = list(P.edge_table().itertuples(index=False))
    assert {(u, v) for u, v, *_ in table_rows} == rows.keys()
    for u, v, adjacent, chance, compelled in table_rows:
        expected = [*rows[u, v], arc_chances.get((u, v), 0)]
        assert [adjacent, compelled, chance] == pytest.approx(expected, abs=1e-9)
    for dag in {dag for _, dags in found for dag in dags}:
        D = graphs.pdag(dag, nodes=range(n))
        assert P.probability(D) == pytest.approx(chances[dag], rel=1e-7, abs=1e-300)
    best = sorted(chances.values(), reverse=True)
    for k in 1, 3, len(best) + 1:
        ranked = {brute.arcs_of(D): p for D, p in P.most_likely(k)}
        assert list(ranked.values()) == pytest.approx(best[:k], rel=1e-7)
        assert ranked == pytest.approx({D: chances[D] for D in ranked}, rel=1e-7)
