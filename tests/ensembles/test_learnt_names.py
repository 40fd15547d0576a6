"""A learner's nodes and its knowledge, matched with the columns of the data."""

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import nx_mec

pytestmark = pytest.mark.filterwarnings("error::nx_mec.MECWarning")

ROWS = np.random.RandomState(0).normal(size=(30, 4))
POSITIONS = [["X1", "X2", "X3"], [0, 1, 2]]


@pytest.mark.parametrize("names", POSITIONS)
def test_an_extra_column_does_not_hide_positions(names):
    data = pd.DataFrame(ROWS, columns=[*names, "id"])

    def by_position(_):
        return nx.path_graph(names)

    def by_name(frame):
        G = nx.empty_graph(frame.columns.drop("id"))
        nx.add_path(G, names)
        return G

    with pytest.warns(nx_mec.InputWarning, match="Name them otherwise") as caught:
        shuffled = nx_mec.bootstrap(data, by_position, 9, shuffle_columns=True, seed=0)
    assert len(caught) == 1
    with pytest.warns(nx_mec.InputWarning, match="Sort the columns"):
        backwards = nx_mec.bootstrap(data.iloc[:, ::-1], by_position, 2)
    for E in (
        shuffled,
        backwards,
        nx_mec.bootstrap(data, by_name, 9, shuffle_columns=True, seed=0),
        nx_mec.bootstrap(data, by_position, 2),
    ):
        assert E.edge_probabilities().keys() == set(nx.DiGraph(by_position(0)).edges)


def forbidding(tail, head, how):
    pytest.importorskip("causallearn")
    from causallearn.graph.GraphNode import GraphNode
    from causallearn.utils.PCUtils.BackgroundKnowledge import BackgroundKnowledge

    known = BackgroundKnowledge()
    if how == "pattern":
        return known.add_forbidden_by_pattern(tail, head)
    if how == "node":
        return known.add_forbidden_by_node(GraphNode(tail), GraphNode(head))
    return known.add_node_to_tier(GraphNode(head), 0).add_node_to_tier(
        GraphNode(tail), 1
    )


def chain(_):
    return nx.path_graph(["X1", "X2", "X3"])


@pytest.mark.parametrize("how", ["pattern", "node", "tier"])
@pytest.mark.parametrize(
    ("columns", "arc"),
    [("abc", ("X2", "X1")), ("abc", ("b", "a")), (None, ("X2", "X1"))],
)
def test_knowledge_may_name_positions_or_columns(how, columns, arc):
    data = pd.DataFrame(ROWS[:, :3], columns=[*columns]) if columns else ROWS[:, :3]
    E = nx_mec.bootstrap(data, chain, 2, knowledge=forbidding(*arc, how))
    a, b, c = columns or range(3)
    assert E.edge_probabilities() == {(a, b): 1, (b, c): 1}
    assert set(E.consensus().graph.edges) == {(a, b), (b, c)}


def test_knowledge_that_could_name_either():
    data = pd.DataFrame(ROWS[:, :3], columns=["X0", "X1", "X2"])
    known = forbidding("X1", "X2", "pattern")
    with pytest.warns(nx_mec.InputWarning, match="node_names="):
        doubted = nx_mec.bootstrap(data, chain, 2, knowledge=known)
    ours = nx_mec.Knowledge(forbidden=[("X1", "X2")])
    for E in (
        doubted,
        nx_mec.bootstrap(data, chain, 2, knowledge=ours),
        nx_mec.bootstrap(data, lambda d: nx.path_graph(list(d)), 2, knowledge=known),
    ):
        assert E.edge_probabilities() == {("X2", "X1"): 1, ("X1", "X0"): 1}


@pytest.mark.parametrize("arc", [("X2", "X1"), ("b", "a"), ("q", "q")])
def test_a_pattern_that_fits_neither(arc):
    data = pd.DataFrame(ROWS[:, :3], columns=[*"abc"])
    known = forbidding(*arc, "pattern").add_required_by_pattern("typo", ".*")
    with pytest.warns(nx_mec.InputWarning, match="fit no node.*'typo'") as caught:
        nx_mec.bootstrap(data, chain, 3, knowledge=known)
    assert len(caught) == 1


def test_knowledge_of_a_stranger():
    with pytest.raises(nx_mec.InvalidGraphError, match="is not in the graph"):
        nx_mec.bootstrap(ROWS[:, :3], chain, knowledge=forbidding("X1", "X9", "node"))
