"""The index has each public name, and what the manual says of the code is true."""

import importlib
import inspect
import io
import re
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure

import nx_mec

DOCS = Path(__file__).resolve().parent.parent / "docs"
INDEX, TABLE = (
    (DOCS / "api.md")
    .read_text(encoding="utf-8")
    .split("## Which function takes which graph")
)
NODES = list("abcd")


def rows(text):
    return [
        [cell.strip() for cell in line.strip("|").split("|")]
        for line in text.splitlines()
        if line.startswith("| ") and not line.startswith("| ---")
    ]


def names(cell):
    return re.findall(r"`([\w.]+)`", cell)


HEADINGS, *BODY = rows(TABLE)
CELLS = {
    name: dict(zip(HEADINGS[1:], row[1:], strict=True))
    for row in BODY
    for name in names(row[0])
}

UNDIRECTED = nx.path_graph(NODES)
DAG = nx_mec.parse_graph("a -> b -> c <- d")
ESSENTIAL = nx_mec.parse_graph("a -- b -> c <- d")
PDAG = nx_mec.parse_graph("a -> b -- c -- a; c -- d")

# Each column's graphs, with the cells that promise to take them.
EXAMPLES = {
    "Undirected chordal": [(UNDIRECTED, {"yes"})],
    "DAG": [
        (DAG, {"yes"}),
        (nx_mec.sample_dag(ESSENTIAL, seed=0), {"yes", "if marked"}),
        (nx_mec.intervene(ESSENTIAL, "a", []), {"yes", "if marked", "if solved"}),
    ],
    "Essential graph": [(ESSENTIAL, {"yes"})],
    "Any valid PDAG": [(PDAG, {"yes"})],
    "Invalid graph": [
        (nx.cycle_graph(NODES), {"yes", "if undirected"}),
        (nx.cycle_graph(NODES, nx.DiGraph), {"yes"}),
    ],
    "`Ensemble`": [(nx_mec.Ensemble([ESSENTIAL, PDAG]), {"yes"})],
    "`Posterior`": [(nx_mec.Posterior(ESSENTIAL), {"yes"})],
}


def no_score(node, parents):
    return 0.0


def call(name, G):
    """Call a function on G, with harmless values for its other arguments."""
    function = getattr(nx_mec, name)
    values = {
        **dict.fromkeys(["G", "G1", "G2", "D", "D1", "D2"], G),
        "graphs": [G],
        "truth": DAG,
        "targets": ["a"],
        "node": "a",
        "parents": [],
        "cause": "b",
        "causes": ["a", "b"],
        "effect": "c",
        "nodes": [],
        "x": "a",
        "y": "c",
        "z": "b",
        "score": no_score,
        "strategy": "entropy",
        "experiment": DAG,
        "coding": "tetrad",
        "path": io.StringIO(),
        "data": pd.DataFrame(np.random.RandomState(0).rand(9, 4), columns=NODES),
    }
    parameters = inspect.signature(function).parameters
    required = [values[n] for n, p in parameters.items() if p.default is p.empty]
    optional = {}
    if name == "check_graph":
        optional = {"data": values["data"]}
    elif "cov" in parameters:
        optional = {"cov": np.eye(4) + 1, "columns": NODES}
    elif name == "learn_dag":
        required[1] = lambda node: pytest.fail("No experiment was allowed.")
        optional = {"max_experiments": 0}
    elif name == "draw":
        optional = {"ax": Figure().subplots(), "pos": nx.circular_layout(NODES)}
    return function(*required, **optional)


def takes(name, G):
    try:
        call(name, G)
    except nx_mec.InvalidGraphError:
        return False
    except TypeError as error:
        if ".graph" not in str(error):  # what to pass for an ensemble or a posterior
            raise
        return False
    return True


@pytest.fixture
def public_names(monkeypatch):
    pytest.importorskip("sphinx")
    monkeypatch.syspath_prepend(DOCS)
    return importlib.import_module("public_names")


def all_public_names():
    modules = "core", "generators", "reference"
    public = [name for name in nx_mec.__all__ if name not in modules]
    public += [f"{x}.{name}" for x in modules for name in getattr(nx_mec, x).__all__]
    repeated = {"core.CliqueTree", "core.InvalidGraphError", "core.NotChordalError"}
    return sorted(set(public) - repeated)


def test_the_index_has_each_public_name_once():
    assert sorted(names(INDEX[INDEX.index("\n- ") :])) == all_public_names()


def test_each_public_name_gets_a_page(public_names):
    assert sorted(public_names.listed_names()) == all_public_names()


def test_the_way_from_the_paper_to_the_code_leads_somewhere():
    text = (DOCS / "algorithms.md").read_text(encoding="utf-8")
    files = re.findall(r"`(_\w+/\w+\.py)`", text)
    assert files
    core = Path(nx_mec.core.__file__).parent
    assert [x for x in files if not (core / x).exists()] == []
    _, *body = rows(text)
    for _, as_printed, public, _ in body:
        assert set(names(as_printed)) <= set(nx_mec.reference.__all__)
        assert set(names(public)) <= set(nx_mec.__all__)


def test_the_page_of_a_class_has_its_own_and_its_inherited_methods(public_names):
    assert "among" in public_names.page("Knowledge")
    members = set(public_names.members(nx_mec.Extensions))
    assert {"sample", "all_matrices", "size", "__contains__"} <= members
    assert "count" not in public_names.members(nx_mec.CliqueTree)


def test_the_table_has_each_function_of_a_graph():
    def has_a_graph_argument(thing):
        if not callable(thing) or Warning in getattr(thing, "__mro__", ()):
            return False
        parameters = inspect.signature(thing).parameters
        return bool({"G", "G1", "D", "D1", "graphs"} & set(parameters))

    assert set(CELLS) == {
        name for name in nx_mec.__all__ if has_a_graph_argument(getattr(nx_mec, name))
    }


@pytest.mark.parametrize("name", CELLS)
@pytest.mark.filterwarnings("ignore:repair starts again")
def test_the_table_is_true(name):
    for column, cell in CELLS[name].items():
        for G, promising in EXAMPLES[column]:
            assert takes(name, G) == (cell in promising), column


@pytest.mark.parametrize("name", CELLS)
def test_a_matrix_or_a_prepared_graph_goes_where_its_graph_does(name):
    for G in UNDIRECTED, DAG, ESSENTIAL, PDAG:
        cells = nx_mec.to_matrix(G, "pcalg")
        assert takes(name, nx_mec.Matrix(cells, "pcalg", list(G))) == takes(name, G)
    for G in UNDIRECTED, ESSENTIAL:
        assert takes(name, nx_mec.MEC(G)) == takes(name, G)
    for G in UNDIRECTED, ESSENTIAL, PDAG:
        assert takes(name, nx_mec.Extensions(G)) == takes(name, G)
    assert takes(name, nx_mec.repair(ESSENTIAL)) == takes(name, ESSENTIAL)


@pytest.mark.parametrize(
    "name", [name for name in CELLS if CELLS[name]["DAG"].startswith("if")]
)
def test_a_refused_dag_is_taken_once_it_says_what_it_means(name):
    assert takes(name, nx_mec.Extensions(DAG))
    assert takes(name, nx_mec.essential_graph(DAG))


def test_the_note_on_bidirected_edges_is_true():
    note = re.search(r"\*\*A bidirected edge\*\*(.*?)and\s+by", TABLE, re.S)[1]
    cells = np.zeros((4, 4), dtype=int)
    cells[0, 1] = cells[1, 0] = 1
    G = nx_mec.Matrix(cells, "causal-learn", NODES)
    assert {name for name in CELLS if takes(name, G)} == set(names(note))
    assert nx_mec.Ensemble([G], repair=True).repaired == [0]
