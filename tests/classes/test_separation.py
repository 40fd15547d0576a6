"""d-separation, against NetworkX on every member and against ciflypy at scale."""

import pickle
import random
from concurrent.futures import ThreadPoolExecutor

import brute
import graphs
import igraph
import networkx as nx
import numpy as np
import pytest

import nx_mec
from nx_mec import InvalidGraphError, is_d_separator, parse_graph
from nx_mec.backend import _interface

NETWORKX = [nx.is_d_separator, nx.is_minimal_d_separator, nx.find_minimal_d_separator]


def disjoint_sets(rng, nodes, count):
    """Each node falls into one of them, or into none."""
    homes = {v: rng.randrange(count + 2) for v in nodes}
    return [{v for v in nodes if homes[v] == i} for i in range(count)]


def as_dag(nodes, arcs):
    D = nx.empty_graph(nodes, nx.DiGraph)
    D.add_edges_from(arcs)
    return D


@pytest.mark.parametrize("seed", range(25))
def test_every_kind_of_graph_agrees_with_every_member(seed):
    rng = random.Random(seed)
    D = nx.relabel_nodes(graphs.random_dag(rng, 6), str if seed % 2 else int)
    G = nx_mec.essential_graph(D)
    members = [
        as_dag(D, arcs) for arcs in brute.equivalence_class(brute.arcs_of(D), [])
    ]
    known = nx_mec.add_background_knowledge(G, list(D.edges)[:1])
    named = igraph.Graph.from_networkx(G, vertex_attr_hashable="name")
    matrix = nx_mec.Matrix(nx.to_numpy_array(G), "row-to-column", list(G))
    prepared = [nx_mec.MEC(G), nx_mec.Extensions(known), nx_mec.repair(G)]
    forms = [
        D,
        G,
        known,
        named,
        matrix,
        *prepared,
        pickle.loads(pickle.dumps(prepared[0])),
    ]
    for _ in range(12):
        x, y, z = disjoint_sets(rng, D, 3)
        (expected,) = {nx.is_d_separator(member, x, y, z) for member in members[:20]}
        assert all(is_d_separator(form, x, y, z) is expected for form in forms)
        assert is_d_separator(G, iter(x), sorted(y), frozenset(z)) is expected
        assert is_d_separator(G, x, y, z, backend="mec") is expected


def test_the_probability_over_many_graphs():
    texts = "a -- b -- c", "a -> b <- c", "a -- b -- c -- a"
    E = nx_mec.Ensemble(map(parse_graph, texts), weights=[5, 3, 2])
    assert is_d_separator(E, "a", "c", iter("b")) == pytest.approx(0.5)
    assert is_d_separator(E, "a", "c", set()) == pytest.approx(0.3)
    # With c -> b ruled out, two of three DAGs are left of the first, and half the last.
    P = nx_mec.Posterior(E, beliefs={("c", "b"): 0}, min_graphs=0)
    assert is_d_separator(P, "a", "c", "b") == pytest.approx(10 / 13)
    sure = is_d_separator(nx_mec.Posterior(E[0]), "a", "c", "b")
    assert (sure, type(sure)) == (1, float)


@pytest.mark.parametrize(
    "prepare", [nx.DiGraph, nx_mec.MEC, lambda G: nx_mec.Ensemble([G])]
)
def test_bad_questions(prepare):
    G = prepare(nx.path_graph(3))
    for x, y, z, message in [
        (0, 7, set(), "7 is not in the graph"),
        (0, 2, {-1}, "-1 is not in the graph"),
        (0, 2, None, "None is not in the graph"),
        (0, 2, True, "truth value"),
        (0, {0, 1}, set(), "two of them hold 0"),
        (0, 2, [1, 2], "two of them hold 2"),
    ]:
        with pytest.raises(InvalidGraphError, match=message):
            is_d_separator(G, x, y, z)
    assert is_d_separator(G, np.int64(0), 2.0, [1, 1])


def test_integers_out_of_order_and_tuples_are_labels():
    assert is_d_separator(nx.DiGraph([(2, 0), (0, 1)]), 2, 1, 0)
    assert is_d_separator(nx.DiGraph([(0, (0, 1)), ((0, 1), 1)]), 0, 1, (0, 1))


@pytest.mark.parametrize("G", [nx.cycle_graph(4), nx.cycle_graph(4, nx.DiGraph)])
def test_a_graph_without_a_dag(G):
    with pytest.raises(nx_mec.NotExtendableError):
        is_d_separator(G, 0, 2, set())


def outcome(function, *args, **options):
    try:
        result = function(*args, **options)
        return type(result), result
    except nx.NetworkXException as error:
        return type(error), str(error)


@pytest.mark.parametrize("seed", range(40))
def test_the_backend_has_networkx_s_answers(seed):
    rng = random.Random(seed)
    D = graphs.random_dag(rng, 9)
    D = [D, nx.relabel_nodes(D, str), nx.MultiDiGraph(D), D.reverse(copy=False)][
        seed % 4
    ]
    for _ in range(25):
        x, y = ({v} for v in rng.sample(list(D), 2))
        more, z, included = disjoint_sets(rng, set(D) - x - y, 3)
        x |= more if rng.random() < 0.3 else set()
        options = {"included": rng.choice([None, included])}
        options["restricted"] = rng.choice([None, frozenset(z | included | x)])
        least = nx.find_minimal_d_separator(D, x, y, **options)
        for function, sets, keywords in [
            (nx.find_minimal_d_separator, [], options),
            *(
                (f, [s], o)
                for s in (z, least or z | included)
                for f, o in zip(NETWORKX, [{}, options], strict=False)
            ),
        ]:
            found = outcome(function, D, x, y, *sets, backend="mec", **keywords)
            assert found == outcome(function, D, x, y, *sets, **keywords)


@pytest.mark.parametrize("function", NETWORKX)
def test_the_backend_has_networkx_s_errors(function):
    path = nx.path_graph(4, nx.DiGraph)
    looped = nx.DiGraph([*path.edges, (3, 3)])
    for G in path, looped, nx.DiGraph(nx.path_graph(4)), nx.path_graph(4), nx.DiGraph():
        for x, y, z in (
            (0, 2, 1),
            (0, 0, 1),
            (0, 9, 1),
            ([0], 2, 1),
            (0, 2, {0}),
            (0, 2, {9}),
        ):
            is_search = function is nx.find_minimal_d_separator
            sets, options = ([], {"included": z}) if is_search else ([z], {})
            found = outcome(function, G, x, y, *sets, backend="mec", **options)
            assert found == outcome(function, G, x, y, *sets, **options)


def test_large_graphs_against_ciflypy_from_several_threads():
    ciflypy = pytest.importorskip("ciflypy")
    rules = "EDGES --> <--\nSETS X, Z\nSTART <-- AT X\nOUTPUT ...\n"
    rules += "--> | <-- | current in Z\n... | ... | current not in Z"
    table = ciflypy.Ruletable(rules, table_as_string=True)
    D, rng = nx_mec.generators.random_dag(2000, 0.002, seed=0), random.Random(0)
    theirs, ours = (
        ciflypy.Graph({"-->": list(D.edges)}, table),
        nx_mec.MEC(D, targets=[]),
    )
    asked = [rng.sample(list(D), rng.randint(2, 60)) for _ in range(300)]
    expected = [
        y not in ciflypy.reach(theirs, {"X": x, "Z": z}, table) for x, y, *z in asked
    ]
    with ThreadPoolExecutor(3) as pool:
        found = pool.map(lambda q: is_d_separator(ours, q[0], q[1], q[2:]), asked)
        assert list(found) == expected
    assert 30 < sum(expected) < 270


@pytest.mark.parametrize("function", NETWORKX)
def test_a_priority_takes_the_smallest_graphs_too(function, monkeypatch):
    monkeypatch.setattr(_interface, function.__name__, lambda *_, **__: "ours")
    sets = [] if function is nx.find_minimal_d_separator else [set()]
    with nx.config.backend_priority(algos=["mec"]):
        assert function(nx.DiGraph([(0, 1)]), 0, 1, *sets) == "ours"
