import networkx as nx
import pytest
from graphs import pdag, to_igraph
from matplotlib import pyplot
from matplotlib.text import Annotation

import nx_mec

G = pdag(["cz", "yz"], ["ab", "bc", "xy"], ["$odd"])


@pytest.fixture(autouse=True)
def close_figures():
    yield
    pyplot.close("all")


@pytest.mark.parametrize("graph", [G, to_igraph(G)])
def test_arrows_lines_and_tints(graph):
    ax = nx_mec.draw(graph)
    ax.figure.canvas.draw()
    labels = {t.get_text(): t for t in ax.texts if not isinstance(t, Annotation)}
    name_at = {tuple(t.get_position()): name for name, t in labels.items()}
    arrows = [t for t in ax.texts if isinstance(t, Annotation)]
    assert {name_at[tuple(a.xyann)] + name_at[tuple(a.xy)] for a in arrows} == {
        "cz",
        "yz",
    }
    lines = {
        "".join(sorted(name_at[tuple(p)] for p in line.get_xydata()))
        for line in ax.lines
    }
    assert lines == {"ab", "bc", "xy"}
    tint = {name: t.get_bbox_patch().get_facecolor() for name, t in labels.items()}
    assert tint["a"] == tint["c"] != tint["x"] != tint["z"] == tint["$odd"]


def test_probabilities_point_the_likelier_way():
    _, ax = pyplot.subplots()
    pos = {0: (0, 0), 1: (1, 0), 2: (2, 0)}
    assert nx_mec.draw(nx.path_graph(3), pos=pos, ax=ax, probabilities=True) is ax
    marks = {t.get_position()[0]: t.get_text() for t in ax.texts if "%" in t.get_text()}
    assert marks == {0.5: "← 67%", 1.5: "67% →"}


def test_edge_cases():
    assert len(nx_mec.draw(nx.Graph()).texts) == 0
    with pytest.raises(ValueError, match="no position for node 1"):
        nx_mec.draw(nx.path_graph(2), pos={0: (0, 0)})
