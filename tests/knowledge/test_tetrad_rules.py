"""Knowledge files that repeat themselves, name numbers, or are very large."""

import io
import pickle
import random
import warnings
from fnmatch import fnmatchcase
from itertools import combinations, permutations

import networkx as nx
import pytest

import nx_mec

NODES = ["a1", "a2", "b1", "b2"]
NAMES = [*NODES, "a*", "*1"]


def read(text):
    return nx_mec.read_knowledge(io.StringIO(text))


def arcs(G, known):
    return set(nx_mec.add_background_knowledge(G, knowledge=known).edges)


@pytest.mark.parametrize(
    "ban", ["forbiddirect\na b", "addtemporal\n1* a b", "addtemporal\n1 b\n2 a"]
)
def test_required_beats_forbidden(ban):
    with pytest.warns(UserWarning, match="required arc wins"):
        known = read(f"{ban}\nrequiredirect\na b")
    assert arcs(nx.path_graph("ab"), known) == {("a", "b")}
    # Only within the file.
    with pytest.raises(nx_mec.NotExtendableError):
        nx_mec.repair(nx.path_graph("ab"), forbidden=[("a", "b")], knowledge=known)


def test_the_later_tier_wins():
    with pytest.warns(UserWarning, match="'a' in several tiers"):
        assert read("addtemporal\n1 a b\n2 a").tiers == [["b"], ["a"]]


def test_a_conflict_with_a_wildcard_shows_with_the_graph():
    G = nx.path_graph("ab")
    known = read("forbiddirect\n* *\nrequiredirect\na b")
    with pytest.warns(UserWarning, match="required arc wins"):
        assert arcs(G, known) == {("a", "b")}
    known = read("addtemporal\n1* *\n2 a")
    with pytest.warns(UserWarning, match="'a' in several tiers"):
        assert arcs(G, known) == {("b", "a")}


def random_file(rng):
    """A text, and the arcs that Tetrad's rules allow on the complete graph."""

    def extent(name):
        return [v for v in NODES if fnmatchcase(v, name)]

    tier_of, lines = {}, ["addtemporal"]
    marks = {tier: rng.choice(["", "", "*", "-"]) for tier in (1, 2, 3)}
    for tier in rng.sample(list(marks), 3):
        name = rng.choice(NAMES)
        lines.append(f"{tier}{marks[tier]} {name}")
        tier_of |= dict.fromkeys(extent(name), tier)
    banned = {
        (u, v)
        for (u, i), (v, j) in permutations(tier_of.items(), 2)
        if j < i or (marks[i] == "*" and i == j) or (marks[i] == "-" and j > i + 1)
    }
    tail, head = rng.choices(NAMES, k=2)
    banned |= {(u, v) for u in extent(tail) for v in extent(head)}
    a, b = rng.sample(NODES, 2)
    lines += ["forbiddirect", f"{tail} {head}", "requiredirect", f"{a} {b}"]
    allowed = set(permutations(NODES, 2)) - banned - {(b, a)} | {(a, b)}
    return "\n".join(lines), allowed


@pytest.mark.parametrize("most_pairs", [0, 100])
def test_against_the_rules_spelt_out(most_pairs, monkeypatch):
    monkeypatch.setattr("nx_mec._knowledge._tetrad_file.MOST_PAIRS", most_pairs)
    G = nx.complete_graph(NODES)
    for seed in range(100):
        text, allowed = random_file(random.Random(seed))
        orders = [set(combinations(order, 2)) for order in permutations(NODES)]
        expected = set().union(*(dag for dag in orders if dag <= allowed))
        with warnings.catch_warnings(action="ignore"):
            known = pickle.loads(pickle.dumps(read(text)))
            for form in known, known.among(G):
                try:
                    found = arcs(G, form)
                except nx_mec.NotExtendableError:
                    found = set()
                assert found == expected, text


@pytest.mark.parametrize("nodes", [[1, 2, 100000], ["1", "2", "100000"]])
@pytest.mark.parametrize(
    "text",
    ["addtemporal\n1 1\n2 2.0\n3 1e+05", "requiredirect\n1 2.0", "forbiddirect\n2 1"],
)
def test_a_whole_number_finds_its_node(text, nodes):
    G = nx.path_graph(nodes, nx.DiGraph)
    for known in read(text), read(text).among(G):
        assert arcs(G.to_undirected(), known) == set(G.edges)


def test_other_numbers_stay_as_written():
    known = read("requiredirect\n1.10 1.1")
    assert arcs(nx_mec.parse_graph("1.1 -- 1.10"), known) == {("1.10", "1.1")}
    with pytest.raises(nx_mec.InvalidGraphError, match="'01' is not in"):
        arcs(nx.path_graph(2), read("requiredirect\n0 01"))


def test_large_tiers_and_groups_are_not_spelt_out():
    G = nx.star_graph(["y", *(f"x{i}" for i in range(3000))])
    names = " ".join(list(G)[1:])
    G.add_edge("x0", "x1")
    for text in f"addtemporal\n1* {names}", f"forbiddengroup\n{names}\n{names}":
        known = read(text)
        assert len(known.forbidden) == len(known.among(G).forbidden) == 1
        with pytest.raises(nx_mec.NotExtendableError, match="'x0' -> 'x1'"):
            arcs(G, known)
        assert known.among(["x0", "x1"]).forbidden == [("x0", "x1"), ("x1", "x0")]
    with pytest.raises(nx_mec.ParseError, match="line 2: the groups require over"):
        read(f"requiredgroup\n{names}\n{names}")
