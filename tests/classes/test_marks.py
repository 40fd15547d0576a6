"""One rule for what a graph stands for, in every function."""

import inspect
import random
import re

import brute
import graphs
import networkx as nx
import numpy as np
import pytest
from graphs import pdag

import nx_mec

CHAIN = pdag(["ab", "bc"])


def results(rng, G):
    """What each function returns, with the DAGs that it must stand for."""
    members = brute.extensions(G)
    dags = nx_mec.Extensions(G)
    truth = rng.choice(members)
    D = pdag(truth, nodes=G)
    v = rng.choice(list(G))
    some = rng.sample(sorted(truth), len(truth) // 2)
    yield dags, members
    yield dags.graph, members
    yield nx_mec.meek_closure(G), members
    yield nx_mec.essential_graph(G), brute.equivalence_class(truth)
    yield nx_mec.MEC(D, [[v]]), brute.equivalence_class(truth, [[v]])
    after = nx_mec.interventional_essential_graph(D, [[v]])
    yield after, brute.equivalence_class(truth, [[v]])
    known = nx_mec.add_background_knowledge(G, some)
    yield known, [other for other in members if other.issuperset(some)]
    yield nx_mec.repair(G, truth).graph, [truth]
    outcome = brute.parents(truth, v)
    yield nx_mec.intervene(dags, v, outcome), brute.outcomes(members, v)[outcome]
    yield nx_mec.learn_dag(dags, D, rng.choice(["minmax", "optsingle"])).dag, [truth]
    for one in nx_mec.sample_dag(dags, seed=1), nx_mec.consistent_extension(dags):
        assert brute.arcs_of(one) in members
        yield one, [brute.arcs_of(one)]


def check_stands_for(G, members, nodes):
    x, y = nodes[:2]
    assert set(map(brute.arcs_of, nx_mec.enumerate_dags(G))) == set(members)
    assert nx_mec.count_extensions_pdag(G) == len(members)
    assert brute.arcs_of(nx_mec.sample_dag(G, seed=1)) in members
    assert brute.arcs_of(nx_mec.add_background_knowledge(G)) == brute.union(members)
    assert nx_mec.repair(G).changes == []
    shares = nx_mec.edge_probabilities(G)
    for arc in {*shares, *brute.union(members)}:
        assert shares[arc] == sum(arc in D for D in members) / len(members)
    largest = max(map(len, brute.outcomes(members, x).values()))
    assert nx_mec.intervention_scores(G, "minmax")[x] == largest
    assert (nx_mec.best_intervention(G, "entropy") is None) == (len(members) == 1)
    assert sum(
        nx_mec.ida(G, x, y, cov=np.eye(len(nodes)), columns=nodes).counts
    ) == len(members)
    causing = sum(y in brute.descendants(D, x) for D in members)
    assert nx_mec.ancestor_probabilities(G).get((x, y), 0) == causing / len(members)
    assert nx_mec.is_markov_equivalent(G, pdag(members[0], nodes=nodes))
    assert nx_mec.to_matrix(G, "row-to-column").sum() == len(brute.union(members))


@pytest.mark.parametrize("seed", range(24))
@pytest.mark.filterwarnings("ignore:repair starts again")
def test_every_result_keeps_its_meaning_also_through_a_file(seed, tmp_path):
    rng = random.Random(seed)
    G = nx.relabel_nodes(graphs.random_pdag(rng, rng.randint(2, 6)), "v{}".format)
    G = G if brute.extensions(G) else nx_mec.repair(G).graph
    path = tmp_path / f"g.{['txt', 'dagitty', 'tetrad'][seed % 3]}"
    for result, members in results(rng, G):
        check_stands_for(result, members, list(G))
        nx_mec.write_graph(result, path)
        check_stands_for(nx_mec.read_graph(path), members, list(G))


@pytest.mark.parametrize("name", ["g.txt", "g.dagitty", "g.tetrad", "g.gr"])
def test_a_solved_graph_is_a_class_of_one_and_a_sample_is_none(name, tmp_path):
    G = nx.path_graph([1, 2, 3] if name == "g.gr" else "123")
    solved = nx_mec.add_background_knowledge(G, [list(G)[:2]])
    nx_mec.write_graph(solved, tmp_path / name, directed=True)
    assert nx_mec.mec_size(nx_mec.read_graph(tmp_path / name, directed=True)) == 1
    nx_mec.write_graph(nx_mec.sample_dag(G), tmp_path / name, directed=True)
    with pytest.raises(nx_mec.NotEssentialError):
        nx_mec.mec_size(nx_mec.read_graph(tmp_path / name, directed=True))


@pytest.mark.parametrize(
    ("function", "args"),
    [
        (nx_mec.sample_dag, ()),
        (nx_mec.edge_probabilities, ()),
        (nx_mec.intervention_scores, ("minmax",)),
        (nx_mec.intervene, ("a", [])),
    ],
)
def test_the_advice_for_a_bare_dag_works(function, args):
    with pytest.raises(nx_mec.NotEssentialError) as error:
        function(CHAIN, *args)
    named = set(re.findall(r"(\w+)=", str(error.value)))
    assert named == {"targets"} & set(inspect.signature(function).parameters)
    for name in "essential_graph", "Extensions":
        assert f"{name}(G)" in str(error.value)
        assert function(getattr(nx_mec, name)(CHAIN), *args)


def test_the_advice_for_the_order_budget_works(monkeypatch):
    crown = nx.DiGraph((i, 5 + (i + d) % 5) for i in range(5) for d in (0, 1))
    G = nx_mec.topological_orders_to_pdag(crown)
    counting = nx_mec._classes._stands_for.OrderCounting
    monkeypatch.setattr(
        nx_mec._classes._stands_for, "_BUILT_IN_COUNTING", counting(None, 5)
    )
    with pytest.raises(nx_mec.BudgetExceededError, match=r"Extensions\(G, max_states="):
        nx_mec.sample_dag(G)
    dags = nx_mec.Extensions(G, max_states=10_000)
    assert nx_mec.sample_dag(dags) in dags


def test_a_cycle_is_printed_with_its_own_marks():
    with pytest.raises(nx_mec.CycleError, match="'a' -> 'b' -- 'c' -- 'a'"):
        nx_mec.mec_size(pdag(["ab"], ["bc", "ca"]))
    G = nx.cycle_graph(20).to_directed()
    G.remove_edge(1, 0)
    with pytest.raises(nx_mec.CycleError, match=r"0 -> 1 -- 2 .* more\) -- 19 -- 0"):
        nx_mec.mec_size(G)


def test_sets_are_equal_if_their_members_are():
    same = [
        nx_mec.MEC(CHAIN, ["a"]),
        nx_mec.Extensions(pdag(["ab"], ["bc"], "cba")),
        nx_mec.Extensions(graphs.to_igraph(CHAIN)),
    ]
    assert len(set(same)) == 1
    assert same[0] != nx_mec.MEC(CHAIN, [])
    assert same[0] != nx_mec.Extensions(pdag(["ab", "bc"], nodes="z"))
    assert same[0] != CHAIN
    assert nx_mec.Extensions(nx.cycle_graph(4)) == nx_mec.Extensions(nx.cycle_graph(5))


def test_sampled_matrices():
    G = pdag(["ab", "cz", "yz"], ["bc", "ac"])
    dags = nx_mec.Extensions(G)
    matrices = dags.sample_matrices(60, seed=1)
    assert (matrices.shape, matrices.dtype) == ((60, 5, 5), bool)
    seen = {
        frozenset((dags.nodes[u], dags.nodes[v]) for u, v in np.argwhere(A))
        for A in matrices
    }
    assert seen == set(brute.extensions(G))
    assert nx_mec.MEC(nx.Graph()).sample_matrices(2).shape == (2, 0, 0)


def test_equivalence_of_cpdags():
    path = pdag(edges=["cb", "ba"])
    assert nx_mec.is_markov_equivalent(path, CHAIN)
    assert not nx_mec.is_markov_equivalent(path, pdag(["ab", "cb"]))
    with pytest.raises(nx_mec.InvalidGraphError, match="would direct"):
        nx_mec.is_markov_equivalent(path, CHAIN, ["a"])


def test_outcomes_that_known_arcs_rule_out():
    G = pdag(["ab"], ["bc", "ac"])
    with pytest.raises(nx_mec.InvalidGraphError, match="with the known arcs"):
        nx_mec.intervene(G, "c", ["b"])
    with pytest.raises(nx_mec.InvalidGraphError, match="did not list 'b'"):
        nx_mec.intervene(pdag(["ab"], ["bc"]), "c", [])


@pytest.mark.parametrize("own", [["c"], "y", ("c",), {"c"}, None, 3, [["elsewhere"]]])
def test_targets_of_the_users_own_are_no_mark(own):
    G = nx.DiGraph([("a", "b"), ("b", "c")], targets=own)
    with pytest.raises(nx_mec.NotEssentialError, match="could mean"):
        nx_mec.mec_size(G)
    cpdag = nx_mec.essential_graph(G)
    assert cpdag.graph["targets"] == nx_mec.sample_dag(cpdag).graph["targets"] == own
    with pytest.warns(UserWarning, match="rename your attribute"):
        solved = nx_mec.intervene(cpdag, "a", [])
    assert (solved.graph["targets"], nx_mec.mec_size(solved)) == (own, 1)
    cpdag.graph["outcomes"] = cpdag.graph.pop("targets")
    assert nx_mec.intervene(cpdag, "a", []).graph["targets"] == [["a"]]


def test_a_solved_graph_stays_solved_under_other_labels():
    solved = nx_mec.intervene(nx.path_graph(3), 0, [])
    assert nx_mec.mec_size(nx.relabel_nodes(solved, str)) == 1


LONG_CHAIN = [("a", "b"), ("b", "c"), ("c", "d")]
TRUSTING_THE_MARK = [
    nx_mec.mec_size,
    nx_mec.MEC,
    nx_mec.sample_dag,
    nx_mec.edge_probabilities,
    lambda G: nx_mec.best_intervention(G, "minmax"),
    lambda G: nx_mec.Ensemble([G]),
]


@pytest.mark.parametrize("function", TRUSTING_THE_MARK)
@pytest.mark.parametrize("own", [[["d"]], []])
def test_targets_that_do_not_solve_the_dag_warn(function, own):
    G = nx.DiGraph(LONG_CHAIN, targets=own)
    with pytest.warns(nx_mec.InputWarning, match="'targets'.* 'a' -> 'b'"):
        function(G)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(("own", "size"), [([["d"]], 3), ([], 4)])
def test_the_advice_for_such_targets_works(own, size, tmp_path):
    G = nx.DiGraph(LONG_CHAIN, targets=own)
    assert nx_mec.mec_size(nx_mec.interventional_essential_graph(G, own)) == size
    assert nx_mec.mec_size(G, targets=own) == size
    assert nx_mec.mec_size(nx_mec.Extensions(G)) == 1
    assert nx_mec.mec_size(nx_mec.Extensions(G).graph) == 1
    with pytest.warns(nx_mec.InputWarning, match="'targets'"):
        nx_mec.write_graph(G, tmp_path / "g.txt")


@pytest.mark.parametrize("seed", range(60))
def test_targets_warn_just_if_they_leave_several_dags(seed, recwarn):
    rng = random.Random(seed)
    D = graphs.random_dag(rng, rng.randint(2, 5))
    targets = [rng.sample(list(D), rng.randint(1, 2)) for _ in range(rng.randint(0, 2))]
    D.graph["targets"] = targets
    # Releases 1.0 and 1.1 marked a graph that knowledge had solved in just this way.
    assert nx_mec.mec_size(D) == 1
    members = brute.equivalence_class(brute.arcs_of(D), targets)
    assert len(recwarn) == (len(members) > 1)


def solved_chains():
    path = nx.path_graph("abcd")
    yield nx_mec.intervene(path, "a", [])
    yield nx_mec.add_background_knowledge(path, [("a", "b")])
    yield nx_mec.add_background_knowledge(
        nx_mec.intervene(path, "d", "c"), [("a", "b")]
    )


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("solved", list(solved_chains()))
def test_an_edited_result_warns(solved):
    added, removed = solved.copy(), solved.copy()
    added.add_edge("a", "c")
    removed.remove_edge("a", "b")
    for G in added, removed:
        with pytest.warns(nx_mec.InputWarning, match="taken as one solved DAG"):
            assert nx_mec.mec_size(G) == 1
        assert nx_mec.mec_size(nx_mec.Extensions(G)) == 1
    assert nx_mec.mec_size(nx_mec.essential_graph(added)) == 8


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("solved", list(solved_chains()))
def test_a_result_in_other_labels_or_order_is_not_edited(solved):
    backwards = nx.DiGraph(reversed(list(solved.edges)), **solved.graph)
    for G in solved, backwards, nx.relabel_nodes(solved, str.upper):
        assert nx_mec.mec_size(G) == 1


@pytest.mark.filterwarnings("error")
def test_the_mark_of_release_1_3_holds_beside_any_targets():
    G = nx.DiGraph(LONG_CHAIN, targets=[["d"]], nx_mec="solved")
    assert nx_mec.mec_size(G) == 1
