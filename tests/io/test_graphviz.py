"""DOT means to us what Graphviz draws."""

import io
import json
import random
from xml.etree import ElementTree

import networkx as nx
import pytest

import nx_mec

pygraphviz = pytest.importorskip("pygraphviz")

NAMES = ["a", "o", "temp°C", "x²", '"b c"', '"//"', "1", "1.0", "-2", "<h>", '"node"']
GAPS = [" ", " ", "\n", "/* { -> */", "// a -> b [dir=none]\n", "\n# digraph {\n"]
ATTRIBUTES = [
    *[f"dir = {way}" for way in ("none", "back", "forward", '""')],
    *[f"arrowhead = {shape}" for shape in ("none", "vee", "onormal", "nonetee")],
    "dir = both , arrowtail = none",
    "style = invis",
    "label = <-0.5>",
    "label = <<b>-&gt;</b>>",
]


def picture(text):
    drawn = pygraphviz.AGraph(string=text).draw(format="json", prog="dot")
    graph = json.loads(drawn)
    nodes = graph.get("objects", [])[graph["_subgraph_cnt"] :]
    shown = {
        node["_gvid"]: "".join(step.get("text", "") for step in node["_ldraw_"])
        for node in nodes
    }
    edges = [
        (shown[edge["tail"]], shown[edge["head"]], has(edge, "t"), has(edge, "h"))
        for edge in graph.get("edges", [])
        if "_draw_" in edge
    ]
    return list(shown.values()), edges


def has(edge, end):
    return any("points" in step for step in edge.get(f"_{end}draw_", []))


def random_dot(rng):
    kind, mark = rng.choice([("digraph", "->"), ("graph", "--")])
    names = rng.sample(NAMES, 5)

    def attributes():
        return ["[", *rng.choice(ATTRIBUTES).split(), "]"]

    def statement(depth):
        a, b, c = rng.sample(names, 3)
        form = rng.randrange(6 if depth < 2 else 5)
        if form == 5:
            inside = [word for _ in range(2) for word in statement(depth + 1)]
            return ["subgraph", f"s{depth}", "{", *inside, "}"]
        if form == 4:
            return ["edge", *attributes()]
        ends = [[b], [b], [b, mark, c], ["{", b, c, "}"]][form]
        return [a, mark, *ends, *attributes() * rng.randrange(2), rng.choice(["", ";"])]

    words = [rng.choice(["", "strict"]), kind, rng.choice(["", "G", '"a\\"b"']), "{"]
    words += [word for _ in range(5) for word in statement(0)]
    return "".join(word + rng.choice(GAPS) for word in words) + "}"


def test_random_files():
    rng = random.Random(0)
    for _ in range(150):
        text = random_dot(rng)
        nodes, edges = picture(text)
        if any(at_tail and at_head for _, _, at_tail, at_head in edges):
            with pytest.raises(nx_mec.ParseError, match="dir=both"):
                nx_mec.parse_graph(text, format="dot")
            continue
        G = nx.relabel_nodes(nx_mec.parse_graph(text, format="dot"), str)
        arcs = {(a, b) for a, b, at_tail, _ in edges if not at_tail}
        arcs |= {(b, a) for a, b, _, at_head in edges if not at_head}
        assert (list(G), set(G.edges)) == (nodes, arcs), text


def test_labels_are_drawn_as_they_are_and_survive_graphviz():
    labels = ["% fat", "%3", r"\nu", r"a\\b", r"\N", r'%\l "q"', "&lt;", "R&D", "<b>"]
    G = nx.path_graph([*labels, "node", "a|b", "#", 7], nx.DiGraph)
    G.graph["nx_mec"] = "solved"
    file = io.StringIO()
    nx_mec.write_graph(G, file, format="dot")
    text = file.getvalue()
    svg = pygraphviz.AGraph(string=text).draw(format="svg", prog="dot")
    shown = [line.text for line in ElementTree.fromstring(svg).findall(".//{*}text")]
    assert shown == list(map(str, G))
    rewritten = pygraphviz.AGraph(string=text).draw(format="canon", prog="dot").decode()
    for back in map(nx_mec.parse_graph, (text, rewritten)):
        assert (set(back.edges), back.graph) == (set(G.edges), G.graph)
