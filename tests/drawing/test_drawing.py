import gzip
import re
import sys
from collections import Counter
from itertools import combinations
from pathlib import Path
from xml.etree import ElementTree

import networkx as nx
import numpy as np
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


def marks_of(ax):
    return [text for text in ax.texts if "%" in text.get_text()]


def legend_of(ax):
    legend = ax.get_legend()
    return "\n".join(t.get_text() for t in [legend.get_title(), *legend.get_texts()])


def arrows_of(ax):
    name_at = {tuple(t.get_position()): t.get_text() for t in ax.texts if t.get_text()}
    arrows = [t for t in ax.texts if isinstance(t, Annotation)]
    return {
        name_at[tuple(a.xyann)] + name_at[tuple(a.xy)]: a.arrow_patch for a in arrows
    }


def passes(path, box):
    pieces = map(type(path), path.to_polygons(closed_only=False))
    return any(piece.intersects_bbox(box, filled=False) for piece in pieces)


@pytest.mark.parametrize("graph", [G, to_igraph(G)])
def test_arrows_lines_and_tints(graph):
    ax = nx_mec.draw(graph)
    ax.figure.canvas.draw()
    labels = {t.get_text(): t for t in ax.texts if not isinstance(t, Annotation)}
    name_at = {tuple(t.get_position()): name for name, t in labels.items()}
    assert set(arrows_of(ax)) == {"cz", "yz"}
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
    marks = {round(t.get_position()[0], 9): t.get_text() for t in marks_of(ax)}
    assert marks == {0.5: "←67%", 1.5: "→67%"}


def test_edge_cases():
    assert len(nx_mec.draw(nx.Graph()).texts) == 0
    assert len(nx_mec.draw(nx.Graph(), pos={}).texts) == 0
    assert len(nx_mec.draw(nx_mec.Extensions(nx.cycle_graph(4))).texts) == 4
    with pytest.raises(ValueError, match="no position for node 1"):
        nx_mec.draw(nx.path_graph(2), pos={0: (0, 0)})


def published(name):
    folder = Path(pytest.importorskip("pgmpy").__file__).parent
    text = gzip.decompress(next(folder.rglob(f"{name}.bif.gz")).read_bytes()).decode()
    families = re.findall(r"probability \( (\w+) \| ([^)]*) \)", text)
    return nx.DiGraph((u, v) for v, parents in families for u in parents.split(", "))


@pytest.mark.parametrize("inches", [None, (5, 4)])
@pytest.mark.parametrize("name", ["sachs", "asia", "insurance", "alarm", "random"])
def test_no_edge_passes_behind_a_node_and_no_labels_overlap(name, inches):
    D = (
        nx_mec.generators.random_dag(30, 0.1, seed=1)
        if name == "random"
        else published(name)
    )
    ax = inches and pyplot.subplots(figsize=inches, dpi=200)[1]
    ax = nx_mec.draw(nx_mec.essential_graph(D), ax=ax, probabilities=True)
    ax.figure.canvas.draw()
    texts = [t for t in ax.texts if not isinstance(t, Annotation)]
    boxes = [(t.get_bbox_patch() or t).get_window_extent() for t in texts]
    assert not any(a.overlaps(b) for a, b in combinations(boxes, 2))

    edges = [
        (line.get_xydata()[[0, -1]], line.get_path().transformed(ax.transData))
        for line in ax.lines[::2]
    ]
    edges += [
        (
            (t.xyann, t.xy),
            t.arrow_patch.get_path().transformed(t.arrow_patch.get_transform()),
        )
        for t in ax.texts
        if isinstance(t, Annotation)
    ]
    assert len(edges) == D.size()
    for ends, path in edges:
        for text, box in zip(texts[: len(D)], boxes, strict=False):
            if tuple(text.get_position()) not in map(tuple, ends):
                assert not passes(path, box)
    assert len(marks_of(ax)) == len(ax.lines) // 2
    for box in boxes[len(D) :]:
        assert sum(passes(path, box) for _, path in edges) == 1


def test_shares_beside_routed_edges_point_the_likelier_way():
    ax = nx_mec.draw(nx.path_graph(3), probabilities=True)
    height = {t.get_text(): t.get_position()[1] for t in ax.texts}
    marks = [t for t in ax.texts if "%" in t.get_text()]
    assert (len(ax.texts), len(marks)) == (5, 2)
    for mark in marks:
        is_below_the_middle = mark.get_position()[1] < height["1"]
        assert mark.get_text() in (
            ["↓67%", "↙67%", "↘67%"]
            if is_below_the_middle
            else ["↑67%", "↖67%", "↗67%"]
        )


def test_without_graphviz_the_edges_are_straight(monkeypatch):
    monkeypatch.setitem(sys.modules, "pygraphviz", None)
    ax = nx_mec.draw(nx.complete_graph(5), probabilities=True)
    assert [len(line.get_xydata()) for line in ax.lines] == [2] * 20


def test_a_crowded_picture_without_graphviz_says_what_to_install(monkeypatch):
    crowded, advice = nx.complete_graph(12), "Install pygraphviz for a clearer layout"
    with monkeypatch.context() as without:
        without.setitem(sys.modules, "pygraphviz", None)
        assert advice in legend_of(nx_mec.draw(crowded, probabilities=True))
    assert advice not in legend_of(nx_mec.draw(crowded, probabilities=True))


def test_only_the_undecided_part_at_the_places_of_an_igraph_layout():
    g = to_igraph(G)
    layout = g.layout_circle()
    ax = nx_mec.draw(g, pos=layout, undecided=True)
    at = {t.get_text(): list(t.get_position()) for t in ax.texts}
    assert at == {name: layout[g.vs["name"].index(name)] for name in "abcxy"}


def test_notebooks_show_escaped_labels():
    label = "<script>&"
    D = pdag([(label, "b"), ("b", "d"), ("c", "d")])
    cpdag = nx_mec.essential_graph(D)
    cov = np.eye(4)
    for result in (
        nx_mec.MEC(cpdag),
        nx_mec.Ensemble([cpdag]),
        nx_mec.Extensions(nx.cycle_graph([label, "b", "c", "d"])),
        nx_mec.ida(cpdag, "b", "d", cov=cov, columns=list(D)),
        nx_mec.joint_ida(cpdag, ["b", "c"], "d", cov=cov, columns=list(D)),
        nx_mec.repair(D, [("b", label)]),
        nx_mec.learn_dag(cpdag, D, "minmax"),
        nx_mec.plan_experiments(cpdag, candidates=[label]),
    ):
        page = ElementTree.fromstring(f"<div>{result._repr_html_()}</div>")
        assert label in "".join(page.itertext())
    assert "<td>0</td>" in nx_mec.sid(D, D)._repr_html_()


def test_a_larger_plot_is_routed_in_a_process_that_can_be_stopped(monkeypatch):
    G = nx.complete_graph(14)
    curved = nx_mec.draw(G)
    assert max(len(line.get_xdata()) for line in curved.lines) > 2
    monkeypatch.setattr("nx_mec._drawing._graphviz._MOST_SECONDS", 0)
    straight = nx_mec.draw(G)
    assert [len(line.get_xdata()) for line in straight.lines] == [2] * len(curved.lines)


def test_a_plot_of_a_long_path_keeps_its_ends_apart():
    ax = nx_mec.draw(nx.path_graph(800))
    at = np.array([text.get_position() for text in ax.texts])
    assert np.linalg.norm(at[0] - at[-1]) > 5 * np.median(
        np.linalg.norm(np.diff(at, axis=0), axis=1)
    )


@pytest.mark.parametrize("pos", [None, {"a": (0, 0), "b": (1, 0)}])
@pytest.mark.parametrize(
    ("given", "shown"),
    [
        ({("a", "b"): 0.3, ("b", "a"): 0.1}, ["10%", "30%"]),
        ({("b", "a"): 0.2}, ["20%"]),
        ({("a", "b"): 0.3, ("b", "a"): 0.7}, ["70%"]),
    ],
)
def test_the_probabilities_shown_are_those_given(pos, given, shown):
    ax = nx_mec.draw(nx.Graph(["ab"]), probabilities=given, pos=pos)
    texts = " ".join(text.get_text() for text in ax.texts)
    assert sorted(re.findall(r"\d+%", texts)) == shown


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({("a", "b"): 58}, "from 0 to 1, but is 58"),
        ({("a", "b"): float("nan")}, "from 0 to 1"),
        ({("a", "b"): "0.5"}, "from 0 to 1"),
        ({("a", "b"): 0.9, ("b", "a"): 0.9}, "add up to 1.8"),
        ({("a", "c"): 0.9}, "no such edge"),
        ({("a", "z"): 0.9}, "'z' is not in the graph"),
        ({"ab": 0.5}, "pairs"),
    ],
)
def test_what_is_no_probability_is_refused(given, message):
    with pytest.raises(ValueError, match=message):
        nx_mec.draw(nx.path_graph("abc"), probabilities=given)


def ensemble():
    """a → b always; b, c in 80%, of those 3/4 as b → c; d – e in 30%; a → e in 20%."""
    texts = ["b -> c; d -- e", "b -> c", "c -> b", "a -> e"]
    graphs = [nx_mec.parse_graph(f"a -> b; c; d; e; {text}") for text in texts]
    return nx_mec.Ensemble(graphs, [3, 3, 2, 2], dags="themselves")


def test_an_ensemble_shows_how_often_and_how_surely():
    ax = nx_mec.draw(ensemble())
    arrows = arrows_of(ax)
    assert set(arrows) == {"ab", "bc"}
    assert arrows["ab"].get_edgecolor() != arrows["bc"].get_edgecolor()
    (line,) = ax.lines
    widths = [x.get_linewidth() for x in (arrows["ab"], arrows["bc"], line)]
    assert np.divide(widths, widths[0]) == pytest.approx([1, 0.8, 0.3])
    marks = {tuple(re.findall(r"\d+", mark.get_text())) for mark in marks_of(ax)}
    assert marks == {("100",), ("80", "75"), ("30",)}
    assert "25% of the graphs or more (1 rarer edge left out)" in legend_of(ax)


def test_an_ensemble_takes_the_arguments_of_a_graph():
    E = ensemble()
    pos = [(i, 0) for i in range(5)]
    ax = nx_mec.draw(E, pos=pos, probabilities=True, undecided=True)
    shown = {text.get_text() for text in ax.texts} - {""}
    assert shown == {*"bcde", "80%\n→75%", "30%\n→50%"}
    with pytest.raises(TypeError, match=r"consensus\(\).graph"):
        nx_mec.draw(E, probabilities={("a", "b"): 1})
    assert nx_mec.draw(E.consensus().graph, probabilities={("a", "b"): 1}).texts


def test_a_share_that_meets_a_threshold_but_for_rounding_counts():
    graphs = map(nx_mec.parse_graph, ["a -> b", "a -> b", "b -> a"])
    E = nx_mec.Ensemble(graphs, [0.1, 0.6, 0.3], dags="themselves")
    assert set(arrows_of(nx_mec.draw(E))) == {"ab"}


@pytest.mark.parametrize("layout", ["ours", None, "constrained"])
@pytest.mark.parametrize("graph", [G, ensemble()])
def test_the_legend_is_whole_and_covers_nothing(graph, layout):
    ax = None if layout == "ours" else pyplot.subplots(layout=layout)[1]
    ax = nx_mec.draw(graph, ax=ax, probabilities=True)
    ax.figure.canvas.draw()
    legend = ax.get_legend().get_window_extent()
    assert all(ax.figure.bbox.contains(*corner) for corner in legend.corners())
    assert not legend.overlaps(ax.bbox)
    assert nx_mec.draw(G).get_legend() is None


def test_labels_keep_off_a_crossing_or_are_said_to_be_missing():
    graph = nx.Graph(["ab", "cd"])
    pos = {"a": (-1, -1), "b": (1, 1), "c": (-1, 1), "d": (1, -1)}
    ax = nx_mec.draw(graph, pos=pos, probabilities=True)
    assert [abs(m.get_position()[0]) > 0.05 for m in marks_of(ax)] == [True, True]
    ax = nx_mec.draw(graph, pos=pos | {"c": (-1, -1), "d": (1, 1)}, probabilities=True)
    assert not marks_of(ax)
    assert "No room for 2 labels" in legend_of(ax)


def test_a_graph_of_two_ranks_is_no_strip():
    arcs = [(u % 9, v) for v in range(9, 45) for u in range(v, v + 5)]
    width, height = nx_mec.draw(nx.DiGraph(arcs)).figure.get_size_inches()
    assert width < 3 * height


def test_a_notebook_gets_the_picture_and_no_open_figure():
    page = ensemble()._repr_html_()
    assert "4 graphs on 5 nodes: 4 edges in all, 2 in most graphs</p><svg" in page
    assert "1 rarer edge left out" in page
    assert not pyplot.get_fignums()


def test_a_notebook_gets_a_table_without_matplotlib_or_of_a_large_graph(monkeypatch):
    large = nx.path_graph(41)
    for shown in nx_mec.MEC(large), nx_mec.Ensemble([large]):
        assert "<td>30 more</td>" in shown._repr_html_()
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    assert "<td>&lt;a&gt;</td>" in nx_mec.MEC(nx.path_graph(["<a>", "b"]))._repr_html_()
    assert "<td>b</td><td>c</td><td>80%</td><td>75%</td>" in ensemble()._repr_html_()


def test_a_posterior_shows_what_is_settled():
    G = nx_mec.parse_graph("a -- b; c -- d; a -> e <- c")
    P = nx_mec.Posterior(G, beliefs={("b", "a"): 0.999, ("c", "d"): 0.8})
    ax = nx_mec.draw(P)
    arrows = [text.arrow_patch for text in ax.texts if hasattr(text, "arrow_patch")]
    colors = Counter(arrow.get_edgecolor() for arrow in arrows)
    assert sorted(colors.values()) == [1, 2]
    assert re.findall(r"\d+%", " ".join(t.get_text() for t in ax.texts)) == ["80%"]
    assert "settled" in legend_of(ax)
    assert "<svg" in P._repr_html_()


def ensemble_of(weights):
    graphs = map(nx_mec.parse_graph, weights)
    return nx_mec.Ensemble(graphs, list(weights.values()), dags="themselves")


def kinds_in_legend(ax):
    return [text.get_text().split(":")[0] for text in ax.get_legend().get_texts()]


def lightness_of(ax):
    return {arc: sum(x.get_edgecolor()[:3]) for arc, x in arrows_of(ax).items()}


def test_only_a_probable_arc_is_dark():
    # a → b has 90%, c → d all of 30%, and e → f 85% within 90%.
    E = ensemble_of(
        {
            "a -> b; c -> d; e -> f": 30,
            "a -> b; c; d; e -> f": 55,
            "a -> b; c; d; f -> e": 5,
            "a; b; c; d; e; f": 10,
        }
    )
    lightness = lightness_of(nx_mec.draw(E))
    assert lightness["ab"] < lightness["cd"] == lightness["ef"]
    assert set(arrows_of(nx_mec.draw(E, undecided=True))) == {"cd", "ef"}


@pytest.mark.parametrize(
    ("threshold", "shown"),
    [(0, [20, 30, 80, 100]), (0.3, [30, 80, 100]), (0.305, [80, 100]), (1, [100])],
)
def test_edges_below_the_threshold_are_left_out(threshold, shown):
    ax = nx_mec.draw(ensemble(), threshold=threshold)
    assert sorted(int(m.get_text().split("%")[0]) for m in marks_of(ax)) == shown
    assert (f"({4 - len(shown)} rarer" in legend_of(ax)) == (threshold > 0)


@pytest.mark.parametrize("graph", [G, ensemble()])
@pytest.mark.parametrize("threshold", [-0.1, 25, float("nan"), "0.5", None])
def test_a_threshold_that_is_no_probability_is_refused(graph, threshold):
    with pytest.raises(ValueError, match="threshold must be a number from 0 to 1"):
        nx_mec.draw(graph, threshold=threshold)
    assert not pyplot.get_fignums()


def test_a_legend_lists_only_what_is_drawn():
    def kinds(graph, **options):
        return kinds_in_legend(nx_mec.draw(graph, **options))

    assert kinds(ensemble())[1:-1] == ["probable", "in doubt", "open"]
    assert kinds(ensemble(), threshold=0.9)[1:] == ["probable"]
    assert kinds(ensemble(), undecided=True)[1:-1] == ["in doubt", "open"]
    assert "directed in the graph" in kinds(G, probabilities=True)
    assert "directed in the graph" not in kinds(G, probabilities=True, undecided=True)
    P = nx_mec.Posterior(nx.Graph(["ab"]), beliefs={("a", "b"): 0.8})
    assert kinds(P) == ["direction open", "probability for that direction"]
    crowded = {"a": (0, 0), "b": (1, 1), "c": (0, 0), "d": (1, 1)}
    two_lines = nx.Graph(["ab", "cd"])
    assert kinds(two_lines, pos=crowded, probabilities=True) == ["direction open"]


def test_a_picture_without_edges_says_that_they_are_left_out():
    ax = nx_mec.draw(ensemble_of({"a -> b": 1, "a; b": 9}))
    ax.figure.canvas.draw()
    assert not kinds_in_legend(ax)
    assert "1 rarer edge left out" in legend_of(ax)


def test_a_posterior_of_many_graphs_shows_the_weights_of_the_evidence(monkeypatch):
    E = ensemble_of({"a -> b; c": 1, "a; b -> c": 1})
    P = nx_mec.Posterior(E, beliefs={("a", "b"): 0.95}, min_graphs=0)
    ax = nx_mec.draw(P)
    assert set(arrows_of(ax)) == {"ab"}
    assert [mark.get_text() for mark in marks_of(ax)] == ["95%"]
    assert kinds_in_legend(ax)[1:] == ["probable"]
    assert "posterior probability of 25% or more (1 less probable" in legend_of(ax)
    assert "2 edges in all, 1 more likely than not</p><svg" in P._repr_html_()
    assert "occur" not in legend_of(nx_mec.draw(P, probabilities=True))
    with pytest.raises(TypeError, match=r"This Posterior .*consensus\(\).graph"):
        nx_mec.draw(P, probabilities={("a", "b"): 1})
    assert nx_mec.draw(P.consensus().graph, probabilities={("a", "b"): 1}).texts
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    assert "<td>a</td><td>b</td><td>95%</td>" in P._repr_html_()


@pytest.mark.parametrize("hold", [nx_mec.Extensions, lambda G: nx_mec.Ensemble([G])])
def test_what_one_graph_fixes_is_not_credited_to_the_evidence(hold):
    # Every member has c → d.
    graph = hold(nx_mec.parse_graph("a -> c <- b; c -- d; x -- y"))
    ax = nx_mec.draw(nx_mec.Posterior(graph, beliefs={("x", "y"): 0.999}))
    lightness = lightness_of(ax)
    assert lightness["ac"] == lightness["cd"] > lightness["xy"]
    assert kinds_in_legend(ax) == ["assumed", "settled"]
    assert "If this one graph is right" in legend_of(ax)


def test_dark_arrows_are_painted_over_light_ones():
    E = ensemble_of({"a -> c; b -> c": 1, "a -> c; b": 1})
    assert list(arrows_of(nx_mec.draw(E))) == ["bc", "ac"]
