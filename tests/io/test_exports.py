"""Text that is no table, as other programs export it and take it."""

import io
import re

import networkx as nx
import pytest
from graphs import pdag

import nx_mec

TETRAD = "Graph Nodes:\n{}\n\nGraph Edges:\n{}\n"
GRAPHML = (
    '<graphml xmlns="http://graphml.graphdrawing.org/xmlns"><graph edgedefault="{}">'
    '<node id="a"/><node id="b"/><node id="c"/><edge source="a" target="b"/>{}'
    "</graph></graphml>"
)
GML = (
    'graph [ # note\ndirected {} node [ id 0 label "a" ] node [ id 1 label "b" ]\n'
    "edge [ source 0 target 1 {} ] ]"
)
SUMMARY = "\n  Random/Generated Bayesian network\n\n  model:\n   {}\n  nodes:   3\n"
CHAIN = pdag(["ab", "bc"])
EXPORTS = [
    ("digraph /* x */ G // y\n{ a -> b [dir=none] }", pdag(edges=["ab"])),
    ("digraph { a -> b// c\nb -> c [label = <-1>] }", CHAIN),
    ("digraph { °C -> -1 }", pdag([("°C", "-1")])),
    ('digraph { node [label=""]; 1 -> 2 }', pdag([(1, 2)])),
    ('digraph { node [label="x\\N"]; 1 -> 2 }', pdag([(1, 2)])),
    ("digraph { 1 [label=<<b>a</b>>] 2 [label=b] 1 -> 2 }", pdag(["ab"])),
    ("strict digraph { a -> b; a -> b [dir=back] }", pdag(["ba"])),
    ("digraph { a -> b [key=k]; a -> b [key=k, dir=back] }", pdag(["ba"])),
    ("digraph { subgraph s {a} subgraph s {b} -> c }", pdag(["ac", "bc"])),
    ("digraph { a -> b [arrowsize=0] }", pdag(edges=["ab"])),
    ("dag // note\n{ a -> b -> c }", CHAIN),
    ('structure("dag {\\n\\"a\\" -> b\\nb -> c\\n}\\n", class = "dagitty")', CHAIN),
    ("a E\nb 1\nc O\n\na b\nb c", CHAIN),
    ("a E\nb 1\nc O\n\n0 1 0\n0 0 1\n0 0 0", CHAIN),
    ('"[a][b|a][c|b]"', CHAIN),
    ('[1] "[a][\\"b\\"|a]"', pdag([("a", '"b"')])),
    ("[a] # first\n[b|a][c|b]", CHAIN),
    (SUMMARY.format("[a][b|a]\n   [c|b] "), CHAIN),
    ("a -> b /* {x} */ -> c// [y]", CHAIN),
    ("1 -> 2.0; 2 -> 0.5; .50 -> '2.0'", pdag([(1, 2), (2, "0.5"), (".50", "2.0")])),
    ("a 1 @0.4,0.7\nb E @-1.1,1.6\nc O @1.0,1.6\n\na b\nb c", CHAIN),
    (TETRAD.format("a b\nc d", "1. a --> b\n2. b --> c"), pdag(CHAIN.edges, nodes="d")),
    (TETRAD.format("a b\nc", "1. a b --> c"), pdag([("a b", "c")])),
    (TETRAD.format("# x\na;b;c # y", "# c --> a\n1. a --> b # z\n2. b --> c"), CHAIN),
    ("3 1 # sizes\n% note\n1 2 // edge", pdag(edges=[(1, 2)], nodes=[3])),
    (
        GRAPHML.format("directed", '<edge source="b" target="c" directed="0"/>'),
        pdag(["ab"], ["bc"]),
    ),
    (
        GRAPHML.format("undirected", '<edge source="c" target="b" directed="true"/>'),
        pdag(["cb"], ["ab"]),
    ),
    (GML.format(1, "directed 0"), pdag(edges=["ab"])),
]


def written(G, format):
    file = io.StringIO()
    nx_mec.write_graph(G, file, format=format)
    return file.getvalue()


@pytest.mark.parametrize(("text", "expected"), EXPORTS)
def test_exports(text, expected):
    for encoding, end in ("utf-8", "\n"), ("utf-16", "\r\n"), ("utf-8-sig", "\r"):
        G = nx_mec.read_graph(io.BytesIO(text.replace("\n", end).encode(encoding)))
        assert (set(G), set(G.edges)) == (set(expected), set(expected.edges))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("digraph { a -> b [arrowhead=None] }", "arrowhead=None is not an arrow"),
        ("digraph { a -> b [dir=back, arrowtail=no] }", "arrowtail=no is not an arrow"),
        ("digraph { a o-> b }", "'o->' is not supported"),
        ("a [exposure] /* b -> c", "found '/'"),
        ("a E\nb O\n\na b\nb a", "line 5: .*'b <-> a' is not supported"),
        ("a E\nb O\n\na c", "line 4: 'c' is not among"),
        ("a E\nb O\n\n0 1", "2 rows"),
        ("a E\nb c d\n\na b", "line 2: expected a variable"),
        ("a E\na O", "two nodes"),
        (SUMMARY.format("[partially directed graph]"), "line 5: .*no model"),
        (TETRAD.format("a;b", "1. a --> b [a --> b]:80"), "'80' is not a frequency"),
        (TETRAD.format("a;b", "1. a --> b [a --> c]:1"), "not an edge between"),
        (GRAPHML.format("Directed", ""), "edgedefault='Directed'"),
        (GRAPHML.format("directed", '<edge source="b"/>'), "lacks"),
        (GRAPHML.format("directed", "</graph><graph>"), "several"),
        (GML.format('"no"', ""), "line 2: directed must be 0 or 1"),
        (GML.format(0, "directed 1"), "needs 'directed 1'"),
    ],
)
def test_what_is_not_understood_is_named(text, message):
    with pytest.raises(nx_mec.ParseError, match=message):
        nx_mec.parse_graph(text)


def test_the_older_dagitty_layout_keeps_roles_and_places():
    text = "a%20b E @0,-1.5\nc U @1,0\n\na%20b c @0.5,1\n"
    G = nx_mec.parse_graph(text, format="dagitty")
    assert list(G.edges) == [("a b", "c")]
    assert G.nodes["a b"] == {"exposure": True, "pos": "0,-1.5"}


@pytest.mark.parametrize("label", ["[a][b|a]", "dag { a }"])
def test_a_lone_label_is_not_taken_for_a_graph(label):
    assert list(nx_mec.parse_graph(written(pdag(nodes=[label]), "arrows"))) == [label]


@pytest.mark.parametrize(
    ("edge", "expected"),
    [
        (
            "a --- b [a --- b]:0.5;[a <-- b pd pl]:0.2;[a o-> b]:0.1;[edge]:0.8",
            {"ab": (0.5, 0, 0.2, 0.5, 0.8), "ba": (0.5, 0.2, 0, 0.5, 0.8)},
        ),
        (
            "b --> a dd nl [a <-- b dd nl]:0,4;[a <-- b pd pl]:0,2;[a --> b]:0,3;",
            {"ba": (0.6, 0.6, 0.3, 0, 0.9)},
        ),
        ("a <-- b [no edge]:0.3;[b --> a]:0.7", {"ba": (0.7, 0.7, 0, 0, 0.7)}),
        (
            "a --- b nil:0.1 ta:0.1 at:0.0 ca:0.0 tt:0.8 ",
            {"ab": (0.8, 0.1, 0, 0.8, 0.9), "ba": (0.8, 0, 0.1, 0.8, 0.9)},
        ),
        ("a --> b nil:0.1 ta:0.7 at:0.2", {"ab": (0.7, 0.7, 0.2, 0, 0.9)}),
        ("b --> a nil:0.1 ta:0.2 at:0.7", {"ba": (0.7, 0.7, 0.2, 0, 0.9)}),
        ("a --> b dd nl", {"ab": ()}),
    ],
)
def test_bootstrap_frequencies(edge, expected):
    G = nx_mec.parse_graph(TETRAD.format("a;b", f"1. {edge}"))
    kinds = ["", "_forward", "_backward", "_undirected", "_adjacent"]
    keys = [f"frequency{kind}" for kind in kinds]
    assert {u + v: attrs for u, v, attrs in G.edges(data=True)} == {
        arc: dict(zip(keys, shares, strict=False)) for arc, shares in expected.items()
    }
    assert all(type(x) is float for attrs in G.edges.values() for x in attrs.values())


def test_dagitty_gets_no_name_that_it_reserves():
    G = nx.path_graph(["node", "node_", "graph", "edge"], nx.DiGraph)
    text = written(G, "dagitty")
    assert not re.search(r"\b(node|graph)\b", re.sub(r"\[label=.*\]", "", text))
    assert list(nx_mec.parse_graph(text).edges) == list(G.edges)


@pytest.fixture
def solved():
    return nx_mec.add_background_knowledge(nx.path_graph("abc"), [("a", "b")])


def test_the_mark_in_dagitty_text(solved):
    older = 'dag {\nnx_mec="solved"\na -> b\nb -> c\n}\n'
    for text in written(solved, "dagitty"), older:
        assert nx_mec.parse_graph(text).graph == {"nx_mec": "solved"}
    assert nx_mec.parse_graph("dag solved { a -> b }").graph == {}


@pytest.mark.filterwarnings("ignore:.*deprecated")
def test_pgmpy_passes_over_the_mark(solved):
    DAG = pytest.importorskip("pgmpy.base").DAG
    D = DAG.from_dagitty(written(solved, "dagitty"))
    assert (set(D), set(D.edges)) == (set(solved), set(solved.edges))


def test_a_model_string_without_the_mark(solved):
    assert written(solved, "bnlearn").splitlines()[0] == "[a][b|a][c|b]"
    solved.graph.clear()
    assert written(solved, "bnlearn") == "[a][b|a][c|b]\n"
