from itertools import combinations

import networkx as nx
import numpy as np
import pytest
from graphs import to_igraph
from matplotlib import pyplot
from matplotlib.text import Annotation

import nx_mec

G = nx_mec.parse_graph("a -> b -> c; a -> c; c -> d; b -> e; f -- a; f -- g; lone")
# a - b is in all graphs, b - c in 30%, b - d in 10%, c - d in 90% and d - e in 10%.
E = nx_mec.Ensemble(
    [
        nx_mec.parse_graph(f"a; b; c; d; e; {text}")
        for text in ["a -- b; c -- d", "a -- b -- c -- d", "a -- b -- d -- e"]
    ],
    weights=[6, 3, 1],
)


@pytest.fixture(autouse=True)
def close_figures():
    yield
    pyplot.close("all")


def names_of(ax):
    texts = {text.get_text(): text for text in ax.texts}
    return {name: text for name, text in texts.items() if name and "%" not in name}


def arrows_of(ax):
    at = {tuple(text.get_position()): name for name, text in names_of(ax).items()}
    arrows = [text for text in ax.texts if isinstance(text, Annotation)]
    return {(at[tuple(a.xyann)], at[tuple(a.xy)]) for a in arrows}


def notes_of(ax):
    return ax.get_legend().get_title().get_text()


@pytest.mark.parametrize("graph", [G, to_igraph(G)])
@pytest.mark.parametrize("around", [["b"], ["a"], ["d", "g"], ["lone"]])
def test_it_shows_the_nodes_their_neighbours_and_the_arcs_among_them(graph, around):
    near = set(around).union(*(nx.all_neighbors(G, v) for v in around))
    ax = nx_mec.draw(graph, around=around)
    assert set(names_of(ax)) == near
    arcs = {(u, v) for u, v in G.subgraph(near).edges if not G.has_edge(v, u)}
    assert arrows_of(ax) == arcs
    frames = {x: t.get_bbox_patch().get_linewidth() for x, t in names_of(ax).items()}
    assert {name for name in frames if frames[name] > 2} == set(around)
    assert f"{len(near)} of 8 nodes" in notes_of(ax)


@pytest.mark.parametrize("graphs", [E, nx_mec.Posterior(E)])
@pytest.mark.parametrize(
    ("threshold", "shown"), [(0, "abcd"), (0.25, "abc"), (0.5, "ab")]
)
def test_neighbours_are_those_by_edges_past_the_threshold(graphs, threshold, shown):
    ax = nx_mec.draw(graphs, around=["b"], threshold=threshold)
    assert set(names_of(ax)) == set(shown)


def test_the_legend_counts_only_the_rare_edges_of_the_chosen_nodes():
    assert "(1 rarer edge at bold" in notes_of(nx_mec.draw(E, around=["b"]))
    assert "left out" not in notes_of(nx_mec.draw(E, around=["a"]))


@pytest.mark.parametrize(("node", "shown"), [("a", "af"), ("b", "b")])
def test_undecided_keeps_the_chosen_node_and_the_lines_in_its_picture(node, shown):
    assert set(names_of(nx_mec.draw(G, around=[node], undecided=True))) == set(shown)


def test_probabilities_are_those_of_the_whole_graph():
    # Of the four sources of a path, only its end directs the last edge inwards.
    pos = {0: (0, 0), 1: (1, 0)}
    ax = nx_mec.draw(nx.path_graph(4), around=0, probabilities=True, pos=pos)
    assert {text.get_text() for text in ax.texts} == {"0", "1", "←75%"}


def test_unknown_nodes_and_no_nodes_are_refused():
    with pytest.raises(nx_mec.InvalidGraphError, match=r"around.*'z'"):
        nx_mec.draw(G, around=["a", "z"])
    with pytest.raises(ValueError, match="Leave it out"):
        nx_mec.draw(G, around=[])


def test_a_hub_fits_a_page_with_all_its_labels():
    arcs = [("hub", f"gene {i}") for i in range(30)]
    arcs += [(f"gene {i}", f"gene {i + 7}") for i in range(0, 20, 2)]
    dags = nx_mec.Ensemble([nx.DiGraph(arcs)] * 2, dags="themselves")
    ax = nx_mec.draw(dags, around=["hub"])
    ax.figure.canvas.draw()
    assert max(ax.figure.get_size_inches()) < 15
    assert arrows_of(ax) == set(arcs)
    assert sum("%" in text.get_text() for text in ax.texts) == len(arcs)
    names = names_of(ax)
    frames = [text.get_bbox_patch().get_window_extent() for text in names.values()]
    assert not any(a.overlaps(b) for a, b in combinations(frames, 2))
    hub = names.pop("hub").get_position()
    spokes = [np.subtract(text.get_position(), hub) for text in names.values()]
    assert np.ptp(np.linalg.norm(spokes, axis=1)) < 1e-6
