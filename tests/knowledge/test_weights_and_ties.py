"""What a repair costs, whether another is as cheap, and how the result says so."""

import math
import pickle
import random
from fractions import Fraction
from itertools import combinations, permutations

import brute
import networkx as nx
import pytest
from graphs import pdag

import nx_mec
from nx_mec._knowledge import _integer_program, _overruling

CYCLE = pdag(["ab", "bc", "ca"])
WEIGHTS = {
    "none": [1],
    "whole": [0, 1, 1, 2, 3],
    "decimal": [0, *(Fraction(k, 10) for k in (1, 2, 3, 7))],
    "tiny": [Fraction(k, 10**30) for k in (1, 2, 3)],
    "wide": [Fraction(1, 10), Fraction(3, 10), 1, 1, 2, 10**300],
}
CAUSAL_LEARN_ENDS = {"->": (-1, 1), "<-": (1, -1), "--": (-1, -1), "<->": (1, 1)}


def as_causal_learn(n, marks):
    found = pytest.importorskip("causallearn.graph.GraphClass").CausalGraph(
        n, list("abcdefg"[:n])
    )
    found.G.graph[:] = 0
    for (u, v), mark in marks.items():
        i, j = map("abcdefg".index, (u, v))
        found.G.graph[i, j], found.G.graph[j, i] = CAUSAL_LEARN_ENDS[mark]
    return found


def as_networkx(nodes, marks):
    G = nx.empty_graph(nodes, nx.DiGraph)
    G.add_edges_from((u, v) for (u, v), mark in marks.items() if mark != "<-")
    G.add_edges_from((v, u) for (u, v), mark in marks.items() if mark != "->")
    return G


def all_repairs(nodes, marks, required, forbidden):
    """The sets of overruled arcs, over all orders that obey the knowledge."""
    arcs = set(as_networkx(nodes, marks).edges)
    edges = {e for e in map(frozenset, arcs) if not set(permutations(e)) <= forbidden}
    edges |= set(map(frozenset, required))
    for order in permutations(nodes):
        dag = {e for e in combinations(order, 2) if frozenset(e) in edges}
        if required <= dag and dag.isdisjoint(forbidden):
            colliding = {(u, v) for ends, v in brute.v_structures(dag) for u in ends}
            yield frozenset(
                (u, v)
                for u, v in dag
                if (v, u) in arcs
                and (
                    (u, v) not in arcs
                    or (u, v) in colliding
                    or marks[min(u, v), max(u, v)] == "<->"
                )
            )


def check(rng, values, bidirected):
    nodes = "abcdef"[: rng.randint(3, 6)]
    kinds = [None, "->", "<-", "--", "<->"]
    marks = {
        pair: mark
        for pair in combinations(nodes, 2)
        if (mark := rng.choices(kinds, [3, 2, 2, 3, bidirected])[0])
    }
    G = as_causal_learn(len(nodes), marks) if bidirected else as_networkx(nodes, marks)
    pairs = list(permutations(nodes, 2))
    required = set(rng.sample(pairs, rng.choice([0, 0, 1])))
    forbidden = set(rng.sample(pairs, rng.choice([0, 1, 3]))) - required
    weight = {edge: rng.choice(values) for edge in marks}
    costs = {
        changes: sum(weight[min(arc), max(arc)] for arc in changes)
        for changes in all_repairs(nodes, marks, required, forbidden)
    }
    if not costs:
        return
    given = {edge[:: rng.choice([1, -1])]: float(x) for edge, x in weight.items()}
    result = nx_mec.repair(G, sorted(required), sorted(forbidden), weights=given)
    chosen = frozenset(
        (u, v) for u, v, kind in result.changes if kind in ("reversed", "directed")
    )
    least = min(costs.values())
    assert result.optimal
    if least < 10**300:
        assert costs[chosen] == least
        assert result.tied is (list(costs.values()).count(least) > 1)
        assert not any(changes < chosen for changes in costs)
    assert costs[chosen] - least <= Fraction(least, 10**9)
    after = dict(marks)
    for u, v, before, now in result.differences:
        assert marks.get((u, v)) == before != now
        after[u, v] = now
    after = {edge: mark for edge, mark in after.items() if mark}
    assert set(as_networkx(nodes, after).edges) == set(result.graph.edges)
    assert "<->" not in after.values()


@pytest.mark.parametrize("bidirected", [0, 1])
@pytest.mark.parametrize("values", WEIGHTS)
def test_against_brute_force(values, bidirected):
    rng = random.Random(f"{values} {bidirected}")
    for _ in range(20):
        check(rng, WEIGHTS[values], bidirected)


def test_weights_settle_a_tie():
    assert nx_mec.repair(CYCLE).tied is True
    result = nx_mec.repair(CYCLE, weights={("c", "b"): 0.5})
    assert (result.changes, result.tied) == ([("c", "b", "reversed")], False)


def test_rounding_hides_no_tie():
    G = pdag(["ab", "bc", "ca", "bd", "da"])
    weights = {("a", "b"): 0.3, ("b", "c"): 0.1, ("b", "d"): 0.2}
    assert nx_mec.repair(G, weights=weights).tied is True


def test_a_valid_graph_is_not_changed_for_free():
    result = nx_mec.repair(pdag(["ab"]), weights={("a", "b"): 0})
    assert (result.changes, result.tied) == ([], True)


@pytest.mark.parametrize("settled", [29, 30])
def test_one_tie_among_many_faults(settled):
    G = nx.disjoint_union_all([nx.cycle_graph(3, nx.DiGraph)] * 30)
    weights = {(3 * i, 3 * i + 1): 0.5 for i in range(settled)}
    assert nx_mec.repair(G, weights=weights).tied is (settled < 30)


@pytest.mark.filterwarnings("ignore::nx_mec.InexactWarning")
def test_heuristics_heed_the_weights(monkeypatch):
    monkeypatch.setattr(_overruling, "_SEARCH_WORK", 0)
    monkeypatch.setattr(_overruling, "_STEPS_PER_VERTEX", 2000)
    for u, v in CYCLE.edges:
        result = nx_mec.repair(CYCLE, weights={(u, v): 0.01})
        assert (result.changes, result.tied) == ([(v, u, "reversed")], None)


def test_a_tie_can_be_left_open(monkeypatch):
    monkeypatch.setattr(_overruling, "_TIE_WORK", 0)
    result = nx_mec.repair(CYCLE)
    assert (result.optimal, result.tied) == (True, None)
    assert "not known" in str(result)


@pytest.mark.parametrize(
    ("weights", "error", "message"),
    [
        *(
            ({("a", "b"): bad}, ValueError, r"\('a', 'b'\) must be a finite number")
            for bad in (-1, math.nan, math.inf, 10**400, "1", None)
        ),
        ({("a", "c"): 1}, nx_mec.InvalidGraphError, "no such edge"),
        ({("a", "z"): 1}, nx_mec.InvalidGraphError, "'z' is not in"),
        ({("a", "b"): 1, ("b", "a"): 2}, ValueError, "one edge"),
        ({"ab": 1}, ValueError, "pairs"),
        ("weight", TypeError, "dict"),
    ],
)
def test_bad_weights(weights, error, message):
    with pytest.raises(error, match=message):
        nx_mec.repair(pdag(["ab", "bc"]), weights=weights)


def test_ties_and_differences_are_shown():
    result = nx_mec.repair(CYCLE)
    for text in str(result), result._repr_html_():
        assert "1 change," in text
        assert "Tied" in text
        assert "3 differences" in text
    assert "a <- c became a -- c" in str(result)
    assert "tied=True, differences=[('a', 'b', '->', '--')," in repr(result)


def test_a_result_pickled_without_ties_claims_nothing():
    result = nx_mec.repair(CYCLE)
    del vars(result)["tied"], vars(result)["differences"]
    old = pickle.loads(pickle.dumps(result))
    assert "tied=None, differences=None" in repr(old)
    assert "not recorded" in str(old)
    assert "not recorded" in old._repr_html_()


def test_looking_nearby_first_changes_no_answer(monkeypatch):
    monkeypatch.setattr(_integer_program, "_NEARBY", 5)
    rng = random.Random(0)
    for _ in range(30):
        check(rng, WEIGHTS["whole"], 0)
