"""Defaults, shared names and progress bars of the functions that choose experiments."""

import pickle
import re

import networkx as nx
import pytest

import nx_mec


def test_the_default_strategy_is_entropy():
    G = nx.path_graph(2)
    assert nx_mec.intervention_scores(G) == {0: 1.0, 1: 1.0}
    assert nx_mec.best_intervention(nx_mec.Posterior(nx.path_graph(3))) == 1


@pytest.mark.parametrize("max_size", [1, 2, None])
@pytest.mark.parametrize("label", [str, lambda v: frozenset([v, -1])])
def test_learning_answers_to_graph_and_targets(max_size, label):
    truth = nx.relabel_nodes(nx.DiGraph(nx.complete_graph(5).edges), label)
    result = nx_mec.learn_dag(
        nx_mec.essential_graph(truth), truth, "entropy", max_size=max_size
    )
    result = pickle.loads(pickle.dumps(result))
    # Nothing more is stored, so the pickles of earlier releases answer too.
    assert {"graph", "targets"}.isdisjoint(vars(result))
    assert result.graph is result.dag
    assert result.targets == [set(t) for t in result.dag.graph["targets"]]
    assert nx_mec.mec_size(truth, result.targets) == 1


@pytest.mark.parametrize(
    ("options", "units"),
    [
        ({}, {"component"}),
        ({"budget": 0}, {"step"}),
        ({"budget": 2}, {"node", "step", "component"}),
        ({"budget": 1, "max_size": 2}, {"node", "set", "step", "component"}),
        ({"budget": 1, "max_size": 5}, {"node", "experiment", "component"}),
    ],
)
def test_a_plan_shows_its_progress(options, units, capsys):
    G = nx.path_graph(14)
    quiet = nx_mec.plan_experiments(G, seed=1, **options)
    assert not capsys.readouterr().err
    assert nx_mec.plan_experiments(G, seed=1, progress=True, **options) == quiet
    bars = [line.rpartition("\r")[2] for line in capsys.readouterr().err.split("\n")]
    full = " ".join(bar for bar in bars if bar.startswith("100%"))
    assert all(re.search(rf"{unit}/s|s/{unit}", full) for unit in units)


def test_max_size_changes_nothing_under_costs_and_a_budget():
    G = nx.complete_graph(5)
    costs = dict.fromkeys(G, 1)
    plans = [
        nx_mec.plan_experiments(G, 2, costs=costs, max_size=k) for k in (1, 2, None)
    ]
    assert plans[0] == plans[1] == plans[2]
    # Setting two nodes apart leaves fewer DAGs than setting them together.
    D = nx.DiGraph(G.edges)
    assert nx_mec.mec_size(D, [0, 1]) < nx_mec.mec_size(D, [{0, 1}])


def test_learn_dag_goes_by_entropy_unless_told_otherwise():
    differs = False
    for seed in range(20):
        G = nx_mec.generators.random_interval_graph(8, seed=seed)
        truth = nx_mec.sample_dag(G, seed=0)
        default, entropy, other = (
            nx_mec.learn_dag(G, truth, *strategy).interventions
            for strategy in ([], ["entropy"], ["optsingle"])
        )
        assert default == entropy
        differs |= default != other
    assert differs
