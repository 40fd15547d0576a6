"""What users stored still opens. Each fixture is from the first release to write it."""

import importlib
import pickle
import pickletools
import pkgutil
import subprocess
import sys
from functools import partial
from pathlib import Path

import brute
import graphs
import networkx as nx
import numpy as np
import pandas as pd
import pytest

import nx_mec

FIXTURES = Path(__file__).parent / "fixtures"


@pytest.fixture(scope="module")
def stored():
    return pickle.loads((FIXTURES / "objects-v1.pickle").read_bytes())


def test_pickles_of_format_version_1():
    mec, known = pickle.loads((FIXTURES / "prepared-v1.pickle").read_bytes())
    assert (type(mec), mec.size, mec.nodes) == (nx_mec.MEC, 10, (1, 2, 3, 4, "alone"))
    assert (type(known), known.size) == (nx_mec.Extensions, 5)
    D = known.sample()
    assert (D.name, D.nodes["alone"], D.edges[2, 3]) == (
        "diamond",
        {"unit": "kg"},
        {"weight": 2},
    )


def test_sets_of_dags(stored):
    diamond = set(brute.extensions(graphs.DIAMOND))
    assert {brute.arcs_of(D) for D in stored["mec"]} == diamond
    assert {graphs.igraph_arcs(g) for g in stored["igraph_mec"]} == diamond
    assert {brute.arcs_of(D) for D in stored["extensions"]} == {
        D for D in diamond if (1, 2) in D
    }
    assert [list(D.edges) for D in stored["finished"]] == [[("a", "b"), ("b", "c")]]
    assert stored["amos"].size == 3


def test_results(stored):
    # x -- y with the covariance [[1, 2], [2, 5]].
    effect = stored["ida"]
    assert (effect.bounds, effect.mean, effect.counts) == ((0, 2), 1, [1, 1])
    assert "2 parent sets" in repr(effect)
    assert (effect.standard_errors, effect.exact) == (None, True)
    assert list(effect.to_frame().weight) == [0.5, 0.5]
    learning = stored["learning"]
    assert (learning.interventions, learning.complete) == (["b"], True)
    assert nx_mec.mec_size(learning.dag) == 1
    assert stored["clique_tree"] == ([{"a", "b"}, {"b", "c"}], [None, 0])
    assert stored["core_tree"] == ([{0, 1}, {1, 2}], [None, 0])
    assert stored["graph_data"] == nx_mec.GraphData(["a", "b"], [(0, 1)])


def test_matrices_ensembles_and_posteriors():
    stored = pickle.loads((FIXTURES / "distributions-v1.pickle").read_bytes())
    assert nx_mec.edge_probabilities(stored["matrix"])["a", "b"] == pytest.approx(1 / 3)
    # a -- b -- c with the weight 3, and a -> b <- c with the weight 1.
    assert nx_mec.edge_probabilities(stored["ensemble"])["a", "b"] == pytest.approx(0.5)
    assert [*stored["ida"].bounds, stored["ida"].mean] == pytest.approx([0, 2, 1])
    # Two resamples of 20 rows, which both gave 0 -- 1.
    data = [[x, 2 * x] for x in range(20)]
    assert nx_mec.ida(stored["bootstrap"], 0, 1, data=data).mean == pytest.approx(1)
    # a -- b -- c, where the one DAG with a -> b counts twice.
    assert nx_mec.edge_probabilities(stored["posterior"])["a", "b"] == pytest.approx(
        0.5
    )
    assert stored["accuracy"].adjacency.f1 == 1
    assert nx_mec.is_cpdag(stored["repair"].graph)


def test_evidence_over_many_graphs():
    stored = pickle.loads((FIXTURES / "evidence-v1.pickle").read_bytes())
    # A belief of 0.1 in c -> b, which one DAG of a -- b -- c has, and a -> b <- c.
    evidence = np.array([(0.1 + 0.9 + 0.9) / 3, 0.1])
    assert stored["posterior"].weights == pytest.approx(evidence / evidence.sum())
    data, targets = pd.DataFrame(stored["columns"]), stored["targets"]
    fresh = nx_mec.likelihood_score(data, targets, perfect=False)
    for node, parents in ("a", ["b"]), ("b", ["a", "c"]), ("c", []):
        assert stored["score"](node, parents) == pytest.approx(fresh(node, parents))
    # Both resamples gave a -> c, which the experiment on a directs.
    assert list(stored["bootstrap"].consensus().graph.edges) == [("a", "c")]


def test_errors(stored):
    assert len(stored["errors"]) == 9
    for name, (error, message, witness) in stored["errors"].items():
        assert type(error) is getattr(nx_mec, name)
        assert (str(error), error.witness) == (message, witness)
    assert stored["errors"]["ParseError"][0].line == 1


def test_text(stored, tmp_path):
    assert len(stored["files"]) == 12
    for name, content, options, nodes, arcs in stored["files"]:
        (tmp_path / name).write_bytes(content)
        G = nx_mec.read_graph(tmp_path / name, **options)
        assert (list(G), set(G.edges)) == (nodes, set(arcs))
        assert G.graph == {}
        assert type(G) is nx.DiGraph


def modules_named_by(value):
    words = (word for _, word, _ in pickletools.genops(pickle.dumps(value)))
    return {word for word in words if str(word).startswith("nx_mec")}


@pytest.mark.parametrize("release", ["1.0", "1.1", "1.2"])
def test_functions_and_classes(release):
    stored = pickle.loads((FIXTURES / f"functions-{release}.pickle").read_bytes())
    assert len(stored) > 50
    for name, value in stored.items():
        assert value is pkgutil.resolve_name(name)


@pytest.mark.parametrize("first", ["pickle", "networkx"])
@pytest.mark.parametrize("name", ["functions-1.1", "scores-v1"])
def test_an_old_pickle_loads_in_a_fresh_process(first, name):
    code = f"import {first}, pickle, sys; print(len(pickle.load(sys.stdin.buffer)))"
    stored = (FIXTURES / f"{name}.pickle").read_bytes()
    printed = subprocess.check_output([sys.executable, "-c", code], input=stored)
    assert int(printed) == len(pickle.loads(stored))


# By package, the modules that pickles of releases up to 1.2 name.
OLD_MODULES = {
    "": "_chordal _counting _equivalence _experiments _files _ida _matrix _orders",
    "._classes": "_equivalence _one_call _questions _undirected",
    "._comparing": "_accuracy _distances _member_scores",
    "._data": "_categories _row_targets",
    "._design": "_experiments _learning _plans",
    "._drawing": "_draw",
    "._effects": "_adjustment _all_pairs _ida",
    "._ensembles": "_bootstrap",
    "._evidence": "_families _likelihood",
    "._io": "_drawing _files _matrices",
    "._knowledge": "_background _pdags _repair _tetrad_file _topological _wildcards",
    "._support": "_warnings",
    ".adapters": "_registry",
}


def test_the_modules_that_old_pickles_name_are_still_there():
    for package, modules in OLD_MODULES.items():
        for module in modules.split():
            importlib.import_module(f"nx_mec{package}.{module}")


def test_a_module_that_never_was_is_not_found():
    with pytest.raises(ModuleNotFoundError):
        importlib.import_module("nx_mec._classes._never")


@pytest.fixture(scope="module")
def scores():
    return pickle.loads((FIXTURES / "scores-v1.pickle").read_bytes())


@pytest.mark.parametrize("kind", ["gaussian", "categorical"])
def test_scores(scores, kind):
    rows = np.array(scores["rows"])
    fresh = nx_mec.likelihood_score(
        rows if kind == "gaussian" else rows > 0, scores["targets"], columns=list("abc")
    )
    for loaded in scores[kind], pickle.loads(pickle.dumps(fresh)):
        assert repr(loaded) == repr(fresh)
        for node, parents in ("a", []), ("a", ["b"]), ("b", ["a", "c"]), ("c", ["b"]):
            assert loaded(node, parents) == pytest.approx(fresh(node, parents))


def test_wildcards_and_errors_of_two_kinds(scores):
    assert scores["knowledge"].among(["a1", "b1"]) == scores["spelt_out"]
    assert scores["spelt_out"].required == [("a1", "b1")]
    kinds = nx_mec.CycleError, nx_mec.NotEssentialError
    for error, kind in zip(scores["errors"], kinds, strict=True):
        assert isinstance(error, kind)
        assert isinstance(error, nx_mec.NotExtendableError)


def test_new_pickles_name_no_private_module(stored, scores):
    modules = nx_mec, nx_mec.core, nx_mec.generators, nx_mec.reference
    public = [getattr(module, name) for module in modules for name in module.__all__]
    public = [x for x in public if Warning not in getattr(x, "__mro__", ())]
    distributions = pickle.loads((FIXTURES / "distributions-v1.pickle").read_bytes())
    everything = [*filter(callable, public)], stored, scores, distributions
    assert modules_named_by(everything) == {module.__name__ for module in modules}
    draw_one = pickle.loads(pickle.dumps(partial(nx_mec.sample_dag, seed=0)))
    assert draw_one.func is nx_mec.sample_dag


def test_knowledge_from_a_file_names_no_private_module(tmp_path):
    text = "/knowledge\naddtemporal\n1 a* 7\n2 b* a2\n\nrequiredirect\n7 b1\n"
    (tmp_path / "known.txt").write_text(text)
    known = nx_mec.read_knowledge(tmp_path / "known.txt")
    assert modules_named_by(known) == {"nx_mec"}
    with pytest.warns(UserWarning, match="several tiers"):
        kept = pickle.loads(pickle.dumps(known)).among(["a1", "a2", "b1", 7])
    assert [set(tier) for tier in kept.tiers] == [{"a1", 7}, {"a2", "b1"}]
