"""What a node of a file is called, and the marks that it carries."""

import io
import math

import networkx as nx
import pytest

import nx_mec

AS_WRITTEN = [
    "1.1",
    "1.10",
    "250.00",
    "2310009E04",
    "4E10",
    "1e5",
    "007",
    "7.",
    ".50",
    "0.5",
]
WHOLE = {"2": 2, "3.0": 3, "1e+05": 100_000, "1.2e+07": 12_000_000, "4.000e+00": 4}
WHOLE |= {"1.0E7": 10_000_000, "2.5e6": 2_500_000}
GRAPHML = (
    '<graphml xmlns="http://graphml.graphdrawing.org/xmlns">{}<graph '
    'edgedefault="directed"><node id="n0">{}</node><node id="n1">{}</node>'
    '<edge source="n0" target="n1"/></graph></graphml>'
)


def through(G, format):
    file = io.StringIO()
    nx_mec.write_graph(G, file, format=format)
    return nx_mec.parse_graph(file.getvalue())


def paths(names):
    rows = [f"{a},{b}" for a, b in nx.path_graph(names).edges]
    return " -> ".join(names), "\n".join(["from,to", *rows])


def test_a_label_stays_as_written():
    for text in paths(AS_WRITTEN):
        assert list(nx_mec.parse_graph(text)) == AS_WRITTEN
    matrix = ",1.1,1.10\n1.10,1,0\n1.1,0,0"
    G = nx_mec.parse_graph(matrix, coding="row-to-column")
    assert list(G.edges) == [("1.10", "1.1")]


@pytest.mark.parametrize("names", [["250.0", "250.00"], ["7", "007"], ["1", "1e0"]])
def test_two_spellings_in_a_table_are_two_nodes(names):
    assert list(nx_mec.parse_graph(paths(names)[1])) == names


def test_whole_numbers_as_programs_spell_them():
    for text in paths(list(WHOLE)):
        assert list(map(repr, nx_mec.parse_graph(text))) == list(
            map(repr, WHOLE.values())
        )


@pytest.mark.parametrize(
    "format", ["arrows", "tetrad", "dagitty", "dot", "graphml", "gml", "csv", "bnlearn"]
)
@pytest.mark.parametrize("names", [AS_WRITTEN, list(WHOLE), ["0", "1"]])
def test_text_that_looks_like_numbers_is_written_as_text(names, format):
    G = nx.path_graph(names, nx.DiGraph)
    assert list(through(G, format).edges) == list(G.edges)


@pytest.mark.parametrize("nodes", [[2, 0, 1], ["n0", "n1", "n2"], ["a", "b", "c"]])
@pytest.mark.parametrize("values", ["xxy", "xyz"])
@pytest.mark.parametrize("key", ["label", "name"])
@pytest.mark.parametrize("named_key_ids", [False, True])
def test_networkx_names_nodes_by_id(named_key_ids, key, values, nodes):
    G = nx.path_graph(nodes, nx.DiGraph)
    nx.set_node_attributes(G, dict(zip(nodes, values, strict=True)), key)
    file = io.BytesIO()
    nx.write_graphml_xml(G, file, named_key_ids=named_key_ids)
    back = nx_mec.read_graph(io.BytesIO(file.getvalue()))
    assert nx.utils.graphs_equal(back, G)


@pytest.mark.parametrize(
    ("key", "data"),
    [
        (
            '<key id="label" for="node" attr.name="label" attr.type="string"/>',
            '<data key="label">{}</data>',
        ),
        (
            '<key id="d0" for="node" yfiles.type="nodegraphics"/>',
            '<data key="d0"><ShapeNode xmlns="http://www.yworks.com/xml/graphml">'
            "<NodeLabel>{}</NodeLabel></ShapeNode></data>",
        ),
    ],
    ids=["Gephi", "yEd"],
)
def test_editors_name_nodes_by_label(key, data):
    G = nx_mec.parse_graph(GRAPHML.format(key, data.format("a"), data.format("b")))
    assert list(G.edges) == [("a", "b")]


@pytest.mark.parametrize("format", ["gml", "graphml"])
@pytest.mark.filterwarnings("ignore:Infinite value")
def test_igraph_names_nodes_by_name(format, tmp_path):
    g = pytest.importorskip("igraph").Graph([(0, 1)], directed=True)
    g.vs["name"], g.vs["label"] = ["a", "b"], ["w 1e-05", "w 1e-05"]
    numbers = {"w": 1e-05, "huge": -1e20, "plain": 1.5e-07, "most": math.inf}
    for key, number in numbers.items():
        g.es[key] = [number]
    g.write(str(tmp_path / f"g.{format}"))
    G = nx_mec.read_graph(tmp_path / f"g.{format}")
    assert list(G.edges(data=True)) == [("a", "b", numbers)]
    assert G.nodes["a"]["label"] == "w 1e-05"


@pytest.mark.parametrize(
    "text",
    [
        "dag { u [latent] z [adjusted] w [selected] }",
        "dag { u [l] z [a] w [s] }",
        "dag { u [u] z [a] w [s] }",
        "u U @0,1\nz A @1,1\nw S @2,1\n\nu z",
    ],
)
@pytest.mark.parametrize("format", ["dagitty", "dot", "graphml", "gml"])
def test_roles_are_read_and_written(format, text):
    G = nx_mec.parse_graph(text)
    for H in G, through(G, format):
        for node, role in ("u", "latent"), ("z", "adjusted"), ("w", "selected"):
            assert [v for v, marked in H.nodes(data=role) if marked] == [node]


@pytest.mark.parametrize(
    ("format", "text"),
    [
        ("dot", 'digraph { U [observed="no", latent=true]; U -> x }'),
        ("gml", 'graph[directed 1 node[id "U" label "U" observed "no" latent 1]]'),
    ],
)
def test_the_mark_of_dowhy(format, text):
    G = nx_mec.parse_graph(text)
    assert G.nodes["U"]["observed"] == through(G, format).nodes["U"]["observed"] == "no"


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("dag { u [l] u -> x }", {"u": {"latent": True}, "x": {}}),
        ("dag { w [s] x }", {"w": {"selection": True}, "x": {}}),
    ],
)
def test_roles_in_tetrad(text, expected):
    G = nx_mec.parse_graph(text)
    assert dict(through(G, "tetrad").nodes(data=True)) == expected
    G.add_node("[y]")
    with pytest.raises(nx_mec.InvalidGraphError, match=r"\[y\]"):
        through(G, "tetrad")
