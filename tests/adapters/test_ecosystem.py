"""From data through the real discovery libraries to a count."""

import brute
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from graphs import pdag

import nx_mec

TRUTH = pdag(["ab", "bc", "ce", "de"], nodes="abcde")
MEMBERS = brute.equivalence_class(brute.arcs_of(TRUTH))


@pytest.fixture(scope="module")
def data():
    rng = np.random.default_rng(0)
    frame = pd.DataFrame(rng.normal(size=(4000, 5)), columns=list(TRUTH))
    for u, v in TRUTH.edges:
        frame[v] += frame[u]
    return frame


def check(found):
    assert nx_mec.mec_size(found) == nx_mec.count_extensions_pdag(found) == len(MEMBERS)
    D = nx_mec.sample_dag(found, seed=1)
    assert type(D) is nx.DiGraph
    assert brute.arcs_of(D) in MEMBERS


def test_causal_learn_pc(data):
    pc = pytest.importorskip("causallearn.search.ConstraintBased.PC").pc
    found = pc(data.to_numpy(), 0.01, node_names=list(data), show_progress=False)
    check(found)
    check(nx_mec.parse_graph(str(found.G)))
    found.G.graph[0, 1] = found.G.graph[1, 0] = 1
    with pytest.raises(nx_mec.InvalidGraphError, match=r"'a' and 'b'.*bidirected"):
        nx_mec.mec_size(found)


def test_causal_learn_ges(data):
    ges = pytest.importorskip("causallearn.search.ScoreBased.GES").ges
    check(ges(data.to_numpy(), node_names=list(data))["G"])


@pytest.mark.filterwarnings("ignore::FutureWarning")
def test_pgmpy_pc(data):
    PC = pytest.importorskip("pgmpy.estimators").PC
    check(
        PC(data).estimate(ci_test="pearsonr", return_type="pdag", show_progress=False)
    )


def test_pgmpy_models():
    base, models = (
        pytest.importorskip("pgmpy.base"),
        pytest.importorskip("pgmpy.models"),
    )
    for kind in (
        base.DAG,
        models.DiscreteBayesianNetwork,
        models.LinearGaussianBayesianNetwork,
    ):
        model = kind(list(TRUTH.edges))
        assert nx_mec.mec_size(model, []) == len(MEMBERS)
        check(nx_mec.essential_graph(model))
    with pytest.raises(nx_mec.InvalidGraphError, match="bidirected"):
        nx_mec.mec_size(base.MAG())


def test_a_registered_adapter_reads_and_writes():
    class Table(dict):
        pass

    def read(table):
        nodes = list(table)
        arcs = [(nodes.index(u), nodes.index(v)) for u in table for v in table[u]]
        return nx_mec.GraphData(nodes, arcs)

    def write(data):
        names = data.nodes
        return Table(
            {x: [names[v] for u, v in data.arcs if names[u] == x] for x in names}
        )

    nx_mec.register_adapter(Table, read, write)
    assert nx_mec.essential_graph(Table(a=["b"], b=[])) == Table(a=["b"], b=["a"])


@pytest.mark.parametrize(
    "fault",
    [
        {"arcs": [(0, 2)]},
        {"node_attrs": {2: {"x": 1}}},
        {"node_attrs": {-1: {"x": 1}}},
        {"node_attrs": {"a": {"x": 1}}},
        {"arc_attrs": {("a", "b"): {"x": 1}}},
    ],
)
def test_an_adapter_must_use_positions(fault):
    class Own:
        pass

    fields = {"nodes": ["a", "b"], "arcs": [(0, 1)], **fault}
    nx_mec.register_adapter(Own, lambda _: nx_mec.GraphData(**fields))
    with pytest.raises(nx_mec.InvalidGraphError, match=r"positions|not in the arcs"):
        nx_mec.essential_graph(Own())


def test_the_dag_of_causal_learn_and_its_dot():
    nodes = list(
        map(pytest.importorskip("causallearn.graph.GraphNode").GraphNode, "ab")
    )
    dag = pytest.importorskip("causallearn.graph.Dag").Dag(nodes)
    dag.add_directed_edge(*nodes)
    assert list(nx_mec.consistent_extension(dag).edges) == [("a", "b")]
    utils = pytest.importorskip("causallearn.utils.GraphUtils").GraphUtils
    assert list(nx_mec.parse_graph(utils.to_pydot(dag).to_string()).edges) == [
        ("a", "b")
    ]
