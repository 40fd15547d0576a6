import random
from itertools import combinations, count

import brute
import differential
import graphs
import networkx as nx
import pytest
from graphs import pdag

import nx_mec
from nx_mec._knowledge import _overruling, _solver
from nx_mec.core._base._graph import edgeless


@pytest.mark.parametrize("seed", range(4))
def test_against_brute_force(seed):
    rng = random.Random(seed)
    for _ in range(30):
        n = rng.randint(4, 6)
        marks = rng.choices(["", "->", "<-", "--"], [3, 2, 2, 3], k=n * (n - 1) // 2)
        G = graphs.marked(n, marks)
        differential.check_repair(G)
        differential.check_repair(G, *differential.random_knowledge(rng, G))


def test_each_kind_of_change():
    G = pdag(["ab", "cd"], ["ef", "fg"], "xy")
    result = nx_mec.repair(
        G, [("x", "y")], [("c", "d"), ("d", "c")], [["b", "e", "g"], ["a", "f"]]
    )
    assert set(result.changes) == {
        ("c", "d", "removed"),
        ("x", "y", "added"),
        ("b", "a", "reversed"),
        ("e", "f", "directed"),
        ("g", "f", "directed"),
    }
    assert nx_mec.mec_size(result.graph) == 1


def test_knowledge_that_contradicts_itself():
    G = pdag(edges=["ab"])
    with pytest.raises(nx_mec.NotExtendableError, match=r"required.*tiers|tiers.*req"):
        nx_mec.repair(G, [("a", "b")], tiers=["b", "a"])
    assert nx_mec.repair(G, tiers=["b", "a"]).changes == []


def test_separate_faults_are_solved_apart():
    # Each chordless cycle needs one v-structure, which takes two edges.
    result = nx_mec.repair(nx.disjoint_union_all([nx.cycle_graph(5)] * 25))
    assert (len(result.changes), result.optimal) == (50, True)


def test_a_hopeless_graph_still_becomes_valid(monkeypatch):
    monkeypatch.setattr(_overruling, "_SEARCH_WORK", 300)
    monkeypatch.setattr(_overruling, "_ANNEALING_LOOKS", 1_000_000)
    G = nx.tournament.random_tournament(50, seed=1)
    with pytest.warns(nx_mec.InexactWarning, match="cut short"):
        result = nx_mec.repair(G, tiers=[range(10), range(10, 20)])
    assert not result.optimal
    for u, v, _ in result.changes:
        G.remove_edge(v, u)
        G.add_edge(u, v)
    assert nx.is_directed_acyclic_graph(G)
    assert all(G.has_edge(u, v) for u in range(10) for v in range(10, 20))
    assert G in nx_mec.Extensions(result.graph)


def test_bidirected_edges_of_causal_learn():
    graph = pytest.importorskip("causallearn.graph.GraphClass")
    found = graph.CausalGraph(4, list("abcd"))
    found.G.graph[:] = nx_mec.to_matrix(
        pdag(["ab", "dc"], nodes="abcd"), "causal-learn"
    )
    found.G.graph[1, 2] = found.G.graph[2, 1] = 1
    assert not nx_mec.is_cpdag(found)
    with pytest.raises(nx_mec.NotExtendableError, match=r"bidirected.*repair"):
        nx_mec.sample_dag(found)
    result = nx_mec.repair(found, [("c", "b")])
    assert result.changes == [("c", "b", "directed")]
    G = pdag(["ab", "dc"], ["bc"])
    assert len(nx_mec.repair(found).changes) == brute.fewest_changes(
        G, bidirected=[set("bc")]
    )


@pytest.mark.parametrize(
    "G",
    [
        pdag(["ab", "bc", "ca"]),
        pdag(edges=["ab", "bc", "cd", "da"]),
        pdag(["ab", "dc"], ["bc"]),
        pdag(["ab", "cd"], ["bc", "da"]),
    ],
)
@pytest.mark.parametrize(
    "function",
    [
        nx_mec.mec_size,
        nx_mec.sample_dag,
        nx_mec.essential_graph,
        nx_mec.meek_closure,
        nx_mec.add_background_knowledge,
        lambda G: nx_mec.Extensions(G).graph,
        lambda G: nx_mec.intervention_scores(G, "entropy"),
    ],
)
def test_every_dead_end_points_to_repair(G, function):
    with pytest.raises(nx_mec.NotExtendableError, match="repair") as error:
        function(G)
    assert isinstance(error.value, nx_mec.MECError)
    assert function(nx_mec.repair(G).graph)


def test_a_conflict_shows_the_contradicted_arcs_first():
    # Every arc is compelled, and the tiers follow them but for one node.
    n = 20_000
    G = nx.DiGraph((v - d, v) for v in range(3, n) for d in (1, 3))
    tiers = [[v] for v in G if v != 9000]
    tiers = [[9000], *sorted(tiers)]
    message = r"reverse of 9000 -> 8997 \(by the tiers\) and 9000 -> 8999 .*repair"
    with pytest.raises(nx_mec.NotExtendableError, match=message):
        nx_mec.add_background_knowledge(G, tiers=tiers)
    assert len(nx_mec.repair(G, tiers=tiers).changes) == 2


def test_a_conflict_in_a_large_class_is_cut_down():
    order = [v for v in range(5000) if v != 3000] + [3000]
    with pytest.raises(nx_mec.NotExtendableError) as error:
        nx_mec.add_background_knowledge(nx.path_graph(5000), tiers=order)
    (a, b), (c, d) = sorted(error.value.witness)
    assert a < b <= 3000 <= d < c


def test_a_valid_graph_is_left_alone():
    G = pdag(edges=combinations("abc", 2))
    result = nx_mec.repair(G, [("a", "b")])
    assert (result.changes, result.optimal) == ([], True)
    assert nx_mec.Extensions(result.graph).size == 3


def test_losing_the_arcs_of_an_experiment_gets_a_warning():
    G = nx_mec.intervene(nx_mec.parse_graph("a -- b -- c"), "c", ["b"])
    with pytest.warns(UserWarning, match=r"\('b', 'c'\) lost .* required="):
        assert nx_mec.mec_size(nx_mec.repair(G).graph) == 3
    assert set(nx_mec.repair(G, required=[("b", "c")]).graph.edges) == set(G.edges)


@pytest.mark.filterwarnings("ignore::nx_mec.InexactWarning")
@pytest.mark.parametrize("G", [nx.cycle_graph(5), nx.grid_2d_graph(5, 5)])
def test_the_clock_has_no_say(G, monkeypatch):
    monkeypatch.setattr(_overruling, "_SEARCH_WORK", 50)
    monkeypatch.setattr(_overruling, "_ANNEALING_LOOKS", 1_000_000)
    usual = nx_mec.repair(G)
    hours = count(0, 3600)
    monkeypatch.setattr("time.monotonic", lambda: next(hours))
    slow = nx_mec.repair(G)
    assert (slow.changes, slow.tied) == (usual.changes, usual.tied)
    assert slow.optimal == usual.optimal == (len(G) == 5)


def test_large_relaxations_against_brute_force(monkeypatch):
    monkeypatch.setattr(_solver, "_FEW_LITERALS", 0)
    test_against_brute_force(0)


def test_the_greedy_start_keeps_each_arc_that_closes_no_cycle():
    for seed in range(20):
        arcs = list(nx.gnm_random_graph(12, 30, seed, directed=True).edges)
        random.Random(seed).shuffle(arcs)
        kept = nx.empty_graph(12, nx.DiGraph)
        for u, v in arcs:
            if not nx.has_path(kept, v, u):
                kept.add_edge(u, v)
        order = list(_overruling._greedy_order(edgeless(12), arcs))[:12]
        assert all(order.index(u) < order.index(v) for u, v in kept.edges)
