"""What other tools write, and what they make of what we write."""

import io

import graphs
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from graphs import pdag

import nx_mec

G = pdag(["ab"], ["bc"], "abcd")
TETRAD = "Graph Nodes:\n{}\n\nGraph Edges:\n{}\n"


def same(first, second):
    return (set(first), set(first.edges)) == (set(second), set(second.edges))


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("digraph { a -> b -> c [dir=back]; d }", pdag(["ba", "cb"], nodes="d")),
        (
            "digraph { a -> b; b -> a; a -> c [style=invis] }",
            pdag(edges=["ab"], nodes="c"),
        ),
        (
            "graph { 1 -- 2; 2 -- {x, y} [dir=forward] }",
            pdag([(2, "x"), (2, "y")], [(1, 2)]),
        ),
        ('digraph { a [label=<<b>x</b>>]; "b" + "c" -> a }', pdag([("bc", "a")])),
        (
            "digraph { dpi=200; 0 [label=p]; 1 [label=q]; 2 [label=r]\n"
            "0 -> 1 [dir=both, arrowtail=none, arrowhead=none]\n"
            "1 -> 2 [dir=both, arrowtail=normal, arrowhead=none] }",
            pdag(["rq"], ["pq"]),
        ),
        ('[1] "[u][v|u][w|u:v]"', pdag(["uv", "uw", "vw"])),
        ('dag { graph [bb="0,0,1,1"] graph -> o x<-o }', pdag([("graph", "o"), "ox"])),
        (r'dag { "\nu" -> "\"" }', pdag([(r"\nu", '"')])),
        ("x [outcome]\n{u v} -> x", pdag(["ux", "vx"])),
        ("a; b; c", pdag(nodes="abc")),
        ('"to";"from"\n"a";"b"', pdag(["ba"])),
        ('"from" "to"\n"1" "a" "b"\n"2" "b" "c"', pdag(["ab", "bc"])),
        ("sep=;\nArcs;\n\nfrom;to\n1;2\n", pdag([(1, 2)])),
        ("a,b\nb,c", pdag(["ab", "bc"])),
        (TETRAD.format("A;B;[S]", "1. A --> S"), pdag(["AS"], nodes="B")),
        (TETRAD.format("A;(L);[S]", "1. L --> A"), pdag(["LA"], nodes="S")),
        (
            TETRAD.format("A;B", "1. A ... B [no edge]:0.9;[A --> B]:0.1"),
            pdag(nodes="AB"),
        ),
        (TETRAD.format("A,B", "1. A --> B nil:0.2 ta:0.8 at:0.0"), pdag(["AB"])),
        (TETRAD.format("A;A:1", "1. A:1 --> A\n\n[A]"), pdag([("A:1", "A")])),
        (
            TETRAD.format(
                "A;B",
                "1. A --- B\n\nAmbiguous triples (those with no\nanswer):\n<A, B, A>",
            ),
            pdag(edges=["AB"]),
        ),
    ],
)
def test_what_other_tools_write(text, expected):
    assert same(nx_mec.parse_graph(text), expected)


@pytest.mark.parametrize(
    "text",
    [
        ",a,b,c\na,0,1,0\nb,0,0,1\nc,0,1,0",
        ";a;b;c\nc;0;-0,5;\na;;1,5;0\nb;0;;2",
        '"","a","b","c"\n"1",FALSE,TRUE,FALSE\n"2",FALSE,NA,TRUE\n"3",FALSE,TRUE,FALSE',
        "a\tb\tc\n0\t1\t0\n0\t0\t1\n0\t1\t0",
        '"a" "b" "c"\n"a" 0 1 0\n"b" 0 0 1\n"c" 0 1 0',
        "My graph,,,\n,a,b,c\na,,1,\nb,,,1\nc,,1,",
    ],
)
@pytest.mark.filterwarnings("ignore:.*unequal weights")
def test_matrices_as_they_are_saved(text):
    assert same(nx_mec.parse_graph(text, coding="row-to-column"), G.subgraph("abc"))
    assert same(
        nx_mec.parse_graph(text, coding="column-to-row"), G.subgraph("abc").reverse()
    )


@pytest.mark.parametrize(
    "options", [{}, {"index": False}, {"sep": ";", "decimal": ","}]
)
@pytest.mark.parametrize("labels", [[0, 1, 2], [3, 1, 2], ["x", "y", "z"]])
def test_matrices_that_pandas_saves(labels, options):
    frame = pd.DataFrame(np.triu(np.full((3, 3), 0.5), 1), labels, labels)
    found = nx_mec.parse_graph(frame.to_csv(**options), coding="row-to-column")
    assert same(found, nx.from_pandas_adjacency(frame, nx.DiGraph))


def test_a_matrix_without_labels():
    saved = io.StringIO()
    np.savetxt(saved, [[0, 1], [0, 0]])
    assert list(nx_mec.parse_graph(saved.getvalue(), coding="pcalg").edges) == [(1, 0)]


@pytest.mark.parametrize("labels", ["abc", [2, 0, 1], ["1", "2", "3"]])
@pytest.mark.parametrize(
    ("name", "coding"),
    [
        *[
            (f"g.{suffix}", None)
            for suffix in ("dot", "gv", "graphml", "gml", "csv", "tsv.gz")
        ],
        ("g.csv", "causal-learn"),
        ("g.tsv", "column-to-row"),
    ],
)
def test_a_solved_graph_survives_every_format(name, coding, labels, tmp_path):
    solved = nx_mec.add_background_knowledge(nx.path_graph(labels), [list(labels[:2])])
    nx_mec.write_graph(solved, tmp_path / name, coding=coding)
    back = nx_mec.read_graph(tmp_path / name, coding=coding)
    assert same(back, solved)
    assert nx_mec.mec_size(back) == 1


def test_model_strings_hold_only_dags():
    text = io.StringIO()
    nx_mec.write_graph(pdag(["ac", "bc"], nodes="abc"), text, format="bnlearn")
    assert text.getvalue() == "[a][b][c|a:b]\n"
    with pytest.raises(nx_mec.InvalidGraphError, match="undirected"):
        nx_mec.write_graph(G, text, format="bnlearn")


def test_graphviz_reads_our_dot_and_we_read_its_own():
    pygraphviz = pytest.importorskip("pygraphviz")
    H = pdag([("node", 'a "b"')], [('a "b"', "x\\y")], ["alone"])
    text = io.StringIO()
    nx_mec.write_graph(H, text, format="dot")
    A = pygraphviz.AGraph(string=text.getvalue())
    assert (set(A), len(A.edges())) == (set(H), 2)
    A.layout("dot")
    assert same(nx_mec.parse_graph(A.string()), H)


@pytest.mark.parametrize("format", ["gml", "graphml"])
def test_markup_that_igraph_writes(format, tmp_path):
    graphs.to_igraph(G).write(str(tmp_path / f"g.{format}"))
    assert same(nx_mec.read_graph(tmp_path / f"g.{format}"), G)


def test_what_would_swell_is_refused():
    with pytest.raises(nx_mec.ParseError, match="entity"):
        nx_mec.parse_graph(
            '<?xml version="1.0"?><!DOCTYPE x [<!ENTITY a "b">]><graphml/>'
        )
    left, right = (" ".join(f"{side}{i}" for i in range(3000)) for side in "uv")
    with pytest.raises(nx_mec.ParseError, match="groups make over"):
        nx_mec.parse_graph(f"digraph {{ {{{left}}} -> {{{right}}} }}")


@pytest.mark.parametrize("new", [io.StringIO, io.BytesIO])
def test_file_objects(new):
    file = new()
    nx_mec.write_graph(G, file, format="tetrad")
    file.seek(0)
    assert same(nx_mec.read_graph(file), G)
    file.seek(0)
    with pytest.raises(nx_mec.ParseError, match="max_bytes"):
        nx_mec.read_graph(file, max_bytes=5)
    assert nx_mec.read_knowledge(io.StringIO("addtemporal\n1 a")).tiers == [["a"]]


def test_an_open_file_goes_by_its_name(tmp_path):
    with (tmp_path / "g.csv").open("w") as file:
        nx_mec.write_graph(G, file)
    assert list(pd.read_csv(tmp_path / "g.csv")) == ["from", "to"]


def test_a_picture_is_not_written_as_text_unwarned(tmp_path):
    with pytest.warns(UserWarning, match="draw"):
        nx_mec.write_graph(G, tmp_path / "g.png")


def test_a_table_keeps_its_meaning_in_a_markdown_fence_and_across_lines():
    G = nx_mec.parse_graph('```csv\nfrom,to\n"heart\nrate",b\n```\n')
    assert (list(G), list(G.edges)) == (["heart\nrate", "b"], [("heart\nrate", "b")])


def test_a_row_of_totals_is_no_node():
    with pytest.raises(nx_mec.ParseError, match=r"line 3: .*'Total' has no head"):
        nx_mec.parse_graph("from,to,weight\na,b,0.5\nTotal,,0.5")


def test_labels_that_no_format_holds_are_written_as_text(tmp_path):
    G = nx.path_graph([(0, 0), (0, 1)])
    with pytest.raises(nx_mec.InvalidGraphError, match=r"relabel_nodes\(G, str\)"):
        nx_mec.write_graph(G, tmp_path / "g.txt")
    nx_mec.write_graph(nx.relabel_nodes(G, str), tmp_path / "g.txt")
    assert list(nx_mec.read_graph(tmp_path / "g.txt")) == ["(0, 0)", "(0, 1)"]
