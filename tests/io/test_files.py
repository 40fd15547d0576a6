import gzip
import random
import unicodedata

import networkx as nx
import pytest
from graphs import pdag
from hypothesis import given
from hypothesis import strategies as st

import nx_mec

G = pdag([("a", "Größe")], [("Größe", "c d")], ["a", "Größe", "c d", "e"])
SAMPLES = {
    "arrows": '# a comment\na -> Größe; Größe -- "c d"\ne\n',
    "dagitty": 'pdag {\nbb="0,0,1,1"\na [exposure,pos="-1,2"]\n'
    'a -> Größe -- "c d" [pos="1,1"]\ne\n}\n',
    "tetrad": "Graph Nodes:\na;Größe;c d;e\n\nGraph Edges:\n1. a --> Größe dd nl\n"
    "2. Größe --- c d\n\nGraph Attributes:\nBIC: -1.5\n",
    "dot": '/* a comment */ strict digraph "g" {\nnode [shape=box]\na -> Größe:s;\n'
    'subgraph x { edge [dir=none]; Größe -> "c d" }\ne\n}\n',
    "csv": '"","from","to"\n"1","a","Größe"\n"2","Größe","c d"\n'
    '"3","c d","Größe"\n"4","e",\n',
    "tsv": "source\ttarget\ttype\na\tGröße\t-->\nGröße\tc d\t---\ne\n",
    "gml": "\n".join(nx.generate_gml(G)),
    "graphml": "\n".join(nx.generate_graphml(G)),
}
GR = "c a comment\n3 2\n\n1 2\n3 2\n"


def same(first, second):
    return list(first) == list(second) and set(first.edges) == set(second.edges)


@pytest.mark.parametrize("format", SAMPLES)
@pytest.mark.parametrize(
    "save",
    [
        lambda text: text.encode(),
        lambda text: text.encode("utf-8-sig"),
        lambda text: text.encode("utf-16"),
        lambda text: text.encode("utf-16-be"),
        lambda text: text.encode("utf-16-le"),
        lambda text: text.encode("utf-32"),
        lambda text: text.replace("\n", "\r\n").encode(),
        lambda text: text.replace("\n", "\r").encode(),
        lambda text: ("\n" + text.replace("\n", " \t\n\n  ")).encode(),
        lambda text: text.rstrip().encode(),
        lambda text: unicodedata.normalize("NFD", text).encode(),
        lambda text: gzip.compress(text.encode()),
    ],
)
def test_files_as_people_save_them(format, save, tmp_path):
    path = tmp_path / "graph.txt"
    path.write_bytes(save(SAMPLES[format]))
    assert same(nx_mec.read_graph(path), G)


def test_code_pages(tmp_path):
    path = tmp_path / "graph.txt"
    path.write_bytes(SAMPLES["arrows"].encode("cp1252"))
    with pytest.warns(UnicodeWarning, match="Line 2"):
        assert same(nx_mec.read_graph(path), G)
    path.write_bytes("дождь -> лужа".encode("cp1251"))
    assert list(nx_mec.read_graph(path, encoding="cp1251")) == ["дождь", "лужа"]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (
            "foo->bar<-foo2 -- o",
            pdag([("foo", "bar"), ("foo2", "bar")], [("foo2", "o")]),
        ),
        ("o->out; o--on", pdag([("o", "out")], [("o", "on")])),
        (
            "1 --> '2' → IL-6 --- “x y”",
            pdag([(1, "2"), ("2", "IL-6")], [("IL-6", "x y")]),
        ),
        ("dag g { {a b} -> c; c -> {d -> e} }", pdag(["ac", "bc", "cd", "ce", "de"])),
        (
            "Graph Nodes:\n1,foo\nGraph Edges:\n1.foo-->1 [no edge]:0.1",
            pdag([("foo", "1")]),
        ),
        (
            "Java --- 17\n========\n\nGraph Nodes:\na;(b)\nGraph Edges:\n1. a --> b",
            pdag(["ab"]),
        ),
        ("# note\nGraph Nodes:\na\nGraph Edges:", pdag(nodes="a")),
        ("a – b # note", pdag(edges=["ab"])),
        (GR, pdag(edges=[(1, 2), (2, 3)])),
        ("", pdag()),
    ],
)
def test_spellings(text, expected):
    parsed = nx_mec.parse_graph(text)
    assert (set(parsed), set(parsed.edges)) == (set(expected), set(expected.edges))


def test_mistaken_files(tmp_path):
    path = tmp_path / "graph.txt"
    path.write_bytes(b"\xef\xbb\xbf\r\n")
    with pytest.raises(nx_mec.ParseError, match="empty"):
        nx_mec.read_graph(path)
    nx_mec.write_graph(pdag(), path)
    assert len(nx_mec.read_graph(path)) == 0
    with pytest.raises(ValueError, match="read_graph"):
        nx_mec.parse_graph(str(path))
    with pytest.raises(ValueError, match="gexf is not supported"):
        nx_mec.write_graph(G, tmp_path / "graph.gexf")


def test_node_attributes_are_kept():
    tetrad = nx_mec.parse_graph("Graph Nodes:\n(u);x\nGraph Edges:")
    assert dict(tetrad.nodes(data="latent")) == {"u": True, "x": None}
    assert nx_mec.parse_graph(SAMPLES["dagitty"]).nodes["a"] == {
        "exposure": True,
        "pos": "-1,2",
    }


@pytest.mark.parametrize(
    ("text", "line", "message"),
    [
        ("a -> b\n\nb <-> c", 3, "'<->' is not supported"),
        ("a o-> b", 1, "'o->' is not supported"),
        ("a o-o b", 1, "'o-o' is not supported"),
        ("a --o b", 1, "'--o' is not supported"),
        ("a - b", 1, "'-' is not supported"),
        ("a -> b\nb-c", 2, "needs --"),
        ("a -> b\nthis is no edge", 2, "found 'is'"),
        ("a ->\nb", 1, "expected a node"),
        ('a -> "b', 1, "expected a node"),
        ("a -> b\nb -> a", 2, "already joined"),
        ("a -> a", 1, "self-loop"),
        ("pdag {\na <-> b\n}", 2, "'<->' is not supported"),
        ("pdag {\na @-> b\n}", 2, "'@->' is not supported"),
        ("pag { a -> b }", 1, "'pag' is not supported"),
        ("dag {\na -> b", 2, "expected a node or }"),
        ("dag { a }\nb", 2, "nothing after"),
        ("dag " + "{" * 5000, 1, "too deeply"),
        ("Graph Nodes:\na;b\nGraph Edges:\n1. a <-> b", 4, "'<->' is not supported"),
        ("Graph Nodes:\na;b\nGraph Edges:\n1. a o-> b", 4, "'o->' is not supported"),
        ("Graph Nodes:\na;b\nGraph Edges:\n1. a --> c", 4, "'c' is not under"),
        ("Graph Nodes:\na;b\nGraph Edges:\nnonsense", 4, "expected an edge"),
        ("Graph Nodes:\na;b\n1. a --> b", 3, "before the heading"),
        ("Graph Nodes:\na;a", 2, "two nodes"),
        ("digraph {\na -> b [dir=both] }", 2, "'dir=both' is not supported"),
        ("digraph { a -> b [arrowhead=odot] }", 1, "odot"),
        ("digraph { a -> b [dir=up] }", 1, "dir=up is none of"),
        ("pdag { a o-> b }", 1, "'o->' is not supported"),
        ("[a]\n[b|c]", 2, "'c' has no brackets"),
        ("[a][b|a] and more", 1, "expected .node."),
        ("from,to\na,b\nc,d,e", 3, "expected cells"),
        ("from,to,type\na,b,<->", 2, "'<->' is not supported"),
        ("from,to,strength,direction\na,b,0.1,0.2", 1, "strengths"),
        ("x;y\n1,5;2\n0,3;4\n7;1", 1, "data is no graph"),
        ("left,right\na,b\nc,d", 1, "headings from and to"),
        (",a,b\na,0,1\nb,0,0", 1, "coding="),
        (",a,b\na,0,1\nb,NA,0", 3, "not 'NA'"),
        ("<graphml>\n<graph>", 2, "not valid GraphML"),
        ("x -> gene#1", 1, "found '#'"),
        ("pre–treatment -> y", 1, "needs spaces"),
        ("a log\n========\nGraph Nodes:\na\nGraph Edges:\nb", 6, "expected an edge"),
        ("3 2\n1 2", 1, "2 edges, but 1"),
        ("3 1\n1 2\n2 3", 3, "only 1 edge."),
        ("3 1\n0 1", 2, "from 1 to 3"),
        ("3 2\n1 2\n2 1", 3, "directed=True"),
        ("3 1\n1 x", 2, "two node numbers"),
        ("99999999999 0", 1, "max_nodes"),
    ],
)
def test_errors_give_the_line(text, line, message):
    with pytest.raises(nx_mec.ParseError, match=f"^line {line}: .*{message}") as error:
        nx_mec.parse_graph(text)
    assert error.value.line == line


@pytest.mark.parametrize("name", ["g.gr", "G.GR.GZ"])
def test_gr_files(name, tmp_path):
    path = tmp_path / name
    D = pdag([(1, 2), (3, 2)], nodes=[1, 2, 3, 4])
    with pytest.raises(nx_mec.InvalidGraphError, match="directed=True"):
        nx_mec.write_graph(D, path)
    with pytest.raises(nx_mec.InvalidGraphError, match="label 0"):
        nx_mec.write_graph(nx.path_graph(2), path)
    assert not path.exists()
    nx_mec.write_graph(D, path, directed=True)
    assert same(nx_mec.read_graph(path, directed=True), D)
    nx_mec.write_graph(D.to_undirected(), path)
    assert same(nx_mec.read_graph(path), D.to_undirected().to_directed())


def test_archives_are_limited_and_checked(tmp_path):
    path = tmp_path / "g.gr.gz"
    path.write_bytes(gzip.compress(b" " * 2**20) * 5000)
    with pytest.raises(nx_mec.ParseError, match="max_bytes"):
        nx_mec.read_graph(path)
    path.write_bytes(gzip.compress(GR.encode())[:-9])
    with pytest.raises(nx_mec.ParseError, match="damaged"):
        nx_mec.read_graph(path)


TRICKY = [
    "o",
    "dag",
    "dd",
    "7",
    "07",
    "1.",
    "a-b",
    "-->",
    "#",
    "Graph Nodes:",
    "[T]",
    "...",
    "from",
    "to",
    "graph",
    "a\\b",
    "a,b",
    "\ufeff",
    "e\u0301",
]
labels = st.text(max_size=4) | st.sampled_from(
    [*TRICKY, 0, 7, -1, 2.0, (1,), True, "\ud800"]
)


@pytest.mark.parametrize("format", SAMPLES)
@given(nodes=st.lists(labels, min_size=3, max_size=3, unique=True))
def test_a_label_survives_or_is_refused(format, nodes, tmp_path_factory):
    path = tmp_path_factory.getbasetemp() / "labels.txt"
    H = pdag([nodes[:2]], [nodes[1:]])
    try:
        nx_mec.write_graph(H, path, format=format)
    except nx_mec.InvalidGraphError as error:
        refused = error.witness[0]
    else:
        back = nx_mec.read_graph(path)
        assert same(back, H)
        assert list(map(type, back)) == list(map(type, H))
        return
    assert format != "arrows" or not isinstance(refused, str)


@pytest.mark.filterwarnings("ignore::UnicodeWarning")
@pytest.mark.parametrize(
    "text", [*SAMPLES.values(), GR, "[a][b|a][c|a:b]", ",a,b\na,0,1\nb,0,0\n"]
)
def test_fuzzed_files_give_a_graph_or_a_parse_error(text, tmp_path):
    rng = random.Random(0)
    path = tmp_path / ("fuzz.gr" if text == GR else "fuzz.txt")
    coding = "pcalg" if text.startswith(",") else None
    refused = 0
    for _ in range(1000):
        content = bytearray(text.encode())
        for _ in range(rng.randint(1, 3)):
            at = rng.randrange(len(content))
            noise = rng.choice(
                [b"", rng.randbytes(1), *[bytes([c]) for c in b'{}[]"<>-,;|\n\\o= 9']]
            )
            content[at : at + rng.randint(0, 2)] = noise
        path.write_bytes(content)
        try:
            assert isinstance(nx_mec.read_graph(path, coding=coding), nx.DiGraph)
        except nx_mec.ParseError:
            refused += 1
    assert 0 < refused < 1000
