import random

import brute
import differential
import graphs
import networkx as nx
import numpy as np
import pytest
from graphs import pdag
from hypothesis import given
from hypothesis import strategies as st

import nx_mec

CHAIN = pdag(["ab", "bc"])


@given(graphs.seeded(graphs.random_dag, range(1, 8)), st.integers(0, 1000))
def test_classes_against_brute_force(D, seed):
    differential.check_dag(D, differential.random_targets(random.Random(seed), D))


@pytest.mark.parametrize("targets", [[], [[0]], [[0, 1]], [[0], [2, 3]]])
def test_equivalence_and_membership_of_all_dags_on_one_skeleton(targets):
    skeleton = [(0, 1), (0, 2), (1, 2), (2, 3), (1, 3)]
    dags = {
        frozenset(
            e if order.index(e[0]) < order.index(e[1]) else e[::-1] for e in skeleton
        )
        for order in nx.all_topological_sorts(nx.empty_graph(4, nx.DiGraph))
    }
    for first in dags:
        members = brute.equivalence_class(first, targets)
        mec = nx_mec.MEC(pdag(first), targets)
        for second in dags:
            same = nx_mec.is_markov_equivalent(pdag(first), pdag(second), targets)
            assert same == (pdag(second) in mec) == (second in members)


def test_what_is_not_a_member():
    mec = nx_mec.MEC(CHAIN, [])
    for other in (
        pdag(["ab"], nodes="abc"),
        pdag(["ab", "bc"], nodes="abcd"),
        pdag(["ab", "bc", "ac"]),
        pdag(["ab", "bc", "ca"]),
        pdag(["ab", "bc", "cc"]),
        pdag(["ab"], ["bc"]),
    ):
        assert other not in mec
    assert not nx_mec.is_markov_equivalent(CHAIN, pdag(["ab", "bd"]))


def test_a_dag_without_targets_is_ambiguous():
    with pytest.raises(
        nx_mec.NotEssentialError, match=r"targets=\[\].*count_ext"
    ) as error:
        nx_mec.mec_size(CHAIN)
    assert error.value.witness == ("a", "b")
    assert nx_mec.mec_size(CHAIN, []) == 3
    assert nx_mec.mec_size(pdag(["ab", "cb"])) == 1


def test_the_targets_attribute_marks_a_finished_graph():
    G = nx_mec.interventional_essential_graph(CHAIN, ["a"])
    assert G.graph["targets"] == [["a"]]
    assert nx_mec.mec_size(G) == nx_mec.mec_size(G, G.graph["targets"]) == 1
    assert nx_mec.intervene(G, "c", []).graph["targets"] == [["a"], ["c"]]
    for other in (
        nx_mec.sample_dag(G),
        next(nx_mec.enumerate_dags(G)),
        nx_mec.essential_graph(G),
    ):
        assert "targets" not in other.graph


def test_an_essential_graph_must_fit_its_targets():
    with pytest.raises(nx_mec.NotEssentialError, match="for these targets"):
        nx_mec.mec_size(pdag(edges=["ab", "bc"]), ["a"])


def test_spellings_of_targets():
    D = pdag(["ab", "ac", "bc"])
    for targets in (
        [{"a", "b"}],
        [["a", "b"]],
        (("a", "b"),),
        {frozenset("ab")},
        "c",
        {"c"},
    ):
        assert nx_mec.mec_size(D, targets) == 2
    assert nx_mec.mec_size(D, iter("ab")) == 1
    with pytest.raises(ValueError, match=r"\[\{'a', 'b'\}\].*\['a', 'b'\]"):
        nx_mec.mec_size(D, {"a", "b"})


def test_a_tuple_that_is_a_node_is_one_target():
    D = nx.DiGraph([(0, 1), (0, (0, 1)), (1, (0, 1))])
    assert nx_mec.interventional_essential_graph(D, [(0, 1)]).graph["targets"] == [
        [(0, 1)]
    ]
    with pytest.raises(ValueError, match="is itself a node"):
        nx_mec.mec_size(D, (0, 1))


def test_masks_and_seeds_are_not_targets():
    D = nx.path_graph(4, nx.DiGraph)
    for mask in [False, False, False, True], np.arange(4) == 3:
        with pytest.raises(nx_mec.InvalidGraphError, match="not a mask"):
            nx_mec.mec_size(D, [mask])
    assert nx_mec.mec_size(nx.DiGraph([(False, True)]), [True]) == 1
    with pytest.raises(TypeError, match="seed="):
        nx_mec.sample_dag(D, 1)
