import math
import random

import brute
import differential_design
import graphs
import networkx as nx
import pytest
from graphs import pdag

import nx_mec
from nx_mec._design import _plan_search, _plans
from nx_mec.core._estimation import _exact_or_sampled


@pytest.mark.parametrize("seed", range(6))
def test_against_brute_force(seed):
    rng = random.Random(seed)
    for _ in range(12):
        differential_design.check_design(
            rng, *graphs.with_members(rng, rng.randint(2, 7), 150)
        )
        differential_design.check_least_plans(
            rng, graphs.random_dag(rng, rng.randint(1, 6))
        )


@pytest.mark.parametrize("seed", range(20))
def test_edges_left_in_deep_clique_trees(seed):
    G = graphs.random_chordal(random.Random(seed), 30)
    scores = nx_mec.intervention_scores(G, "optsingle")
    for v in G:
        cliques = [[], *nx.enumerate_all_cliques(G.subgraph(G[v]))]
        left = (
            nx_mec.intervene(G, v, parents).size() - G.size() for parents in cliques
        )
        assert scores[v] == max(left)


def test_scores_in_units_of_the_root_agree_with_counts():
    # A count much longer than any ratio.
    G = nx.Graph(
        e
        for v in range(1, 600, 3)
        for e in nx.complete_graph([v // 9, v, v + 1, v + 2]).edges
    )
    G = nx.complete_to_chordal_graph(G, backend="mec")[0]
    scores = nx_mec.intervention_scores(G, "minmax", candidates=[4, 500])
    for v in 4, 500:
        cliques = [[], *nx.enumerate_all_cliques(G.subgraph(G[v]))]
        sizes = (nx_mec.mec_size(nx_mec.intervene(G, v, P)) for P in cliques)
        assert scores[v] == max(sizes)


@pytest.mark.parametrize("max_size", [1, 2])
def test_sampled_figures_fall_within_their_error(max_size, monkeypatch):
    monkeypatch.setattr(_exact_or_sampled, "_MOST_LISTED", 0)
    monkeypatch.setattr(_plan_search, "STATES_FOR_PLANS", 0)
    monkeypatch.setattr(_plans, "_MOST_SETS", 0)
    G = graphs.strip(9)
    members = brute.extensions(G)
    plans = [
        nx_mec.plan_experiments(G, 2, max_size=max_size, seed=s) for s in range(12)
    ]
    assert plans[0] == nx_mec.plan_experiments(G, 2, max_size=max_size, seed=0)
    monkeypatch.undo()
    best = nx_mec.plan_experiments(G, 2, max_size=max_size).bits
    misses = []
    for plan in plans:
        bits = brute.information(members, plan.targets)
        assert bits > 0.9 * best
        misses.append(abs(plan.bits - bits) / plan.standard_error)
    assert 0.3 < sum(misses) / len(misses) < 1.5


def test_no_graph_is_too_dense_for_samples():
    G = nx.complete_graph(8)
    G.add_edges_from((v, v + 8) for v in range(8))
    with pytest.raises(nx_mec.BudgetExceededError, match="samples="):
        nx_mec.best_intervention(G, "entropy", max_states=20)
    estimates = nx_mec.intervention_scores(
        G, "entropy", max_states=20, samples=2000, seed=1
    )
    assert estimates == pytest.approx(
        nx_mec.intervention_scores(G, "entropy"), abs=0.12
    )
    with pytest.raises(nx_mec.BudgetExceededError) as error:
        nx_mec.best_intervention(G, "minmax", max_states=20)
    assert "samples" not in str(error.value)
    with pytest.raises(ValueError, match="'entropy'"):
        nx_mec.best_intervention(G, "minmax", samples=10)


def test_a_plan_goes_straight_into_targets():
    D = nx_mec.sample_dag(nx.complete_graph(9), seed=1)
    plan = nx_mec.plan_experiments(nx_mec.essential_graph(D), max_size=None)
    assert (len(plan.targets), nx_mec.mec_size(D, plan.targets)) == (4, 1)
    assert plan.bits == pytest.approx(math.log2(math.factorial(9)))


def test_sets_as_candidates():
    G = pdag(edges=["ab", "cd"])
    both = frozenset("ac")
    assert nx_mec.best_intervention(G, "minmax", candidates=["a", {"a", "c"}]) == both
    assert nx_mec.best_intervention(G, "minmax", candidates=[("a", "b")]) is None
    result = nx_mec.learn_dag(G, pdag(["ab", "dc"]), "entropy", candidates=[both])
    assert (result.interventions, result.complete) == ([both], True)


def test_an_outcome_on_a_set_that_the_graph_rules_out():
    G = nx.path_graph("abc")
    with pytest.raises(nx_mec.InvalidGraphError, match="outcome at 'a', 'c'"):
        nx_mec.learn_dag(G, lambda node: [], "minmax", candidates=[{"a", "c"}])


def test_predecessors_of_a_named_igraph_graph():
    g = graphs.to_igraph(pdag([(2, 0), (0, 1)]))
    result = nx_mec.learn_dag(nx_mec.essential_graph(g), g.predecessors, "minmax")
    assert graphs.igraph_arcs(result.dag) == {(2, 0), (0, 1)}


def test_bad_arguments():
    G = nx.path_graph("abc")
    with pytest.raises(
        nx_mec.InvalidGraphError, match=r"no entry for 'b', 'c'.*candidates"
    ):
        nx_mec.plan_experiments(G, costs={"a": 1})
    assert not nx_mec.plan_experiments(G, costs={"a": 1}, candidates=["a"]).complete
    with pytest.raises(ValueError, match="cost of 'a'"):
        nx_mec.plan_experiments(G, costs={"a": -1})
    with pytest.raises(TypeError, match="budget must be an integer"):
        nx_mec.plan_experiments(G, 1.5)
    with pytest.raises(ValueError, match="max_size must be at least 1"):
        nx_mec.plan_experiments(G, max_size=0)
    assert nx_mec.plan_experiments(G, 0).targets == []


@pytest.mark.parametrize("seed", range(40))
def test_the_outcomes_of_a_plan_can_be_applied(seed):
    rng = random.Random(seed)
    G, left = graphs.with_members(rng, 6)
    truth = rng.choice(left)
    G = nx_mec.Extensions(G)
    for target in [set(rng.sample(range(6), 3)), *nx_mec.plan_experiments(G).targets]:
        parents = {v: list(brute.parents(truth, v)) for v in target}
        G = nx_mec.intervene(
            G, target, parents if len(target) > 1 else parents[min(target)]
        )
        cut = {(u, v) for u, v in truth if (u in target) != (v in target)}
        left = [D for D in left if cut <= D]
        assert brute.arcs_of(G) == brute.union(left)
        assert G.graph["targets"][-1] == sorted(target)
    assert left == [truth]


def test_the_outcome_on_a_set_needs_the_parents_of_each_node():
    G = nx_mec.parse_graph("a -- b -- c")
    for parents in ["b"], {"a": ["b"]}:
        with pytest.raises(nx_mec.InvalidGraphError, match=r"dictionary.*'a', 'c'"):
            nx_mec.intervene(G, {"a", "c"}, parents)
    with pytest.raises(nx_mec.InvalidGraphError, match="No DAG of the graph"):
        nx_mec.intervene(G, {"a", "c"}, {"a": [], "c": []})
