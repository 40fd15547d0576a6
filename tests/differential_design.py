"""Experiments on sets, and plans, against the list of members."""

import math
from itertools import combinations, combinations_with_replacement

import brute
import graphs
import pytest

import nx_mec


def subsets(nodes, most):
    return [frozenset(s) for k in range(1, most + 1) for s in combinations(nodes, k)]


def check_set_scores(rng, G, members):
    sets = [frozenset(rng.sample(list(G), rng.randint(0, len(G)))) for _ in range(3)]
    groups = {S: brute.set_outcomes(members, [S]) for S in sets}
    expected = {
        "minmax": {S: max(map(len, groups[S])) for S in sets},
        "entropy": {S: brute.information(members, [S]) for S in sets},
        "optsingle": {
            S: max(len(brute.undirected_edges(brute.union(g))) for g in groups[S])
            for S in sets
        },
    }
    for strategy, scores in expected.items():
        found = nx_mec.intervention_scores(
            nx_mec.Extensions(G), strategy, candidates=sets
        )
        assert found == pytest.approx(scores, abs=1e-12)


def check_figures(plan, members):
    assert plan.bits == pytest.approx(
        brute.information(members, plan.targets), abs=1e-9
    )
    assert plan.standard_error == 0
    assert plan.complete == (
        len(brute.set_outcomes(members, plan.targets)) == len(members)
    )


def check_budgeted_plan(rng, G, members):
    dags = nx_mec.Extensions(G)
    budget, size = rng.choice([(1, 1), (2, 1), (3, 1), (1, 2), (2, 2), (1, 3)])
    plan = nx_mec.plan_experiments(dags, budget, max_size=size)
    check_figures(plan, members)
    assert len(plan.targets) <= budget
    assert all(len(target) <= size for target in plan.targets)
    plans = combinations_with_replacement(subsets(G, size), budget)
    assert plan.bits >= max(brute.information(members, p) for p in plans) - 1e-9

    costs = {v: rng.randint(0, 5) for v in G}
    plan = nx_mec.plan_experiments(dags, 4, costs=costs)
    assert sum(costs[v] for (v,) in plan.targets) <= 4
    affordable = [S for S in subsets(G, len(G)) if sum(map(costs.get, S)) <= 4]
    bits = [brute.information(members, [{v} for v in S]) for S in affordable]
    assert plan.bits == pytest.approx(max(bits, default=0), abs=1e-9)


def check_complete_plan(rng, G, members):
    dags = nx_mec.Extensions(G)
    for options in {}, {"max_size": 2}, {"max_size": None}:
        plan = nx_mec.plan_experiments(dags, **options)
        check_figures(plan, members)
        assert plan.complete
    some = [*rng.sample(list(G), len(G) // 2), set(rng.sample(list(G), len(G) // 2))]
    plan = nx_mec.plan_experiments(dags, candidates=some)
    check_figures(plan, members)
    everything = [{v} for v in some[:-1]] + some[-1:]
    assert plan.bits == pytest.approx(brute.information(members, everything), abs=1e-9)


def check_least_plans(rng, D):
    """On a class the complete plans, and the verifying set, are the least."""
    truth = brute.arcs_of(D)
    members = brute.equivalence_class(truth)
    G = graphs.pdag(brute.union(members), nodes=D)
    groups = {
        S: brute.set_outcomes(members, [{v} for v in S])
        for S in [(), *subsets(G, len(G))]
    }
    costs = {v: rng.randint(1, 9) for v in G}
    cheapest = min(
        sum(map(costs.get, S)) for S in groups if len(groups[S]) == len(members)
    )
    plan = nx_mec.plan_experiments(G, costs=costs)
    assert sum(costs[v] for (v,) in plan.targets) == cheapest

    edges = brute.undirected_edges(brute.union(members))
    cliques = [
        S for S in subsets(G, len(G)) if {*map(frozenset, combinations(S, 2))} <= edges
    ]
    shortest = math.ceil(math.log2(max(map(len, cliques))))
    assert len(nx_mec.plan_experiments(G, max_size=None).targets) == shortest
    assert (
        len(nx_mec.learn_dag(G, D, "minmax", max_size=None).interventions) <= shortest
    )

    verifying = [S for S in groups if [truth] in groups[S]]
    assert (nx_mec.verifying_set(D) or ()) in verifying
    assert len(nx_mec.verifying_set(D)) == min(map(len, verifying))


def check_learning(rng, G, members):
    truth = rng.choice(members)
    D = graphs.pdag(truth, nodes=G)
    strategy = rng.choice(["minmax", "entropy", "optsingle"])
    options = {"max_size": rng.choice([1, 2, 3, None])}
    dags = nx_mec.Extensions(G)
    assert brute.arcs_of(nx_mec.learn_dag(dags, D, strategy, **options).dag) == truth
    result = nx_mec.learn_dag(
        dags, D.predecessors, strategy, max_experiments=1, **options
    )
    done = result.dag.graph["targets"]
    assert len(done) == len(result.interventions) == min(1, len(members) - 1)
    assert all(len(target) <= (options["max_size"] or len(G)) for target in done)
    (left,) = [group for group in brute.set_outcomes(members, done) if truth in group]
    assert (brute.arcs_of(result.dag), result.complete) == (
        brute.union(left),
        len(left) == 1,
    )


def check_design(rng, G, members):
    for check in (
        check_set_scores,
        check_budgeted_plan,
        check_complete_plan,
        check_learning,
    ):
        check(rng, G, members)
