"""What the picture of a graph, of weighed members and of many graphs shows."""

from __future__ import annotations

import math
from collections.abc import Iterable
from typing import Any, NamedTuple

from .._classes._callbacks import numbers_on_pairs
from .._classes._mixture import Distribution, Mixture
from .._classes._stands_for import mixture_of
from .._support._messages import counted
from ..adapters._convert import read
from ..adapters._labelled import LabelledGraph
from ..adapters._records import Graph, Node
from ..core._base._errors import InvalidGraphError, name_list
from ..core._base._graph import PDAG, parents_from
from ..core._base._validation import probability
from ..core._chordal._search import Search
from ..core._pdag._extension import try_extension
from ._picture import ALONG, Edge, Legend, Pen, Picture, Share

_TINTS = ("#cfe3f7", "#fde2c4", "#d3eccf", "#e7d9f2", "#f9d4d8", "#f3efc0", "#cdeceb")
_ARC = Pen(has_head=True)
_ASSUMED_ARC = Pen(has_head=True, color="#a3a8b0")
_SETTLED_ARC = Pen(has_head=True, color="#0b8457", width=2.4)
_PROBABLE_ARC = Pen(has_head=True, color="#1b3a63", is_on_top=True)
_LEANING_ARC = Pen(has_head=True, color="#5fa8dc")
_OPEN_LINE = Pen(has_head=False, color="#eda13f")
_WIDEST = 3.6
_THINNEST = 0.4

_SETTLED = 0.99
FREQUENT = 0.25
_PROBABLE = 0.9
_LEANING = 0.7
# A sum of floats may fall short of a threshold that the exact sum meets.
_SLACK = 1e-12
# Two shares that were rounded to whole percents can be off by this much together.
_ROUNDING = 0.0100001

Chances = dict[Edge, float]


class Occurrence(NamedTuple):
    """How often a pair is joined, and how often it then points its likelier way."""

    edge: Edge
    frequency: float
    sureness: float


def unequal_dags(G: Graph) -> Mixture | None:
    """The DAGs of G if they have probabilities of their own, which a picture shows."""
    if not isinstance(G, Distribution):
        return None
    try:
        mixture = mixture_of(G)
    except InvalidGraphError:
        # An empty set still has a graph to show.
        return None
    if mixture.is_posterior and len(mixture.weights) == 1:
        # An ensemble of one graph leaves the evidence no graphs to choose from.
        return Mixture.of_one(mixture.graphs[0])
    return None if mixture.uniform else mixture


def picture_of(
    G: Graph,
    probabilities: Any = False,
    undecided: bool = False,
    threshold: float = FREQUENT,
    around: Iterable[Node] | None = None,
) -> tuple[LabelledGraph, Picture]:
    """The labels of all of G, and its picture. The arguments are those of `draw`."""
    threshold = probability(threshold, "threshold")
    mixture = unequal_dags(G)
    source = read(G) if mixture is None else mixture.source
    focus = None if around is None else _focus(source, around)
    is_given = not (probabilities is None or isinstance(probabilities, bool))
    if mixture is not None and mixture.sole is None:
        if is_given:
            raise TypeError(
                f"This {type(G).__name__} has probabilities of its own, so "
                "probabilities must be True or False. To show yours, draw its "
                ".consensus().graph."
            )
        picture = _of_many_graphs(mixture, bool(probabilities), threshold, focus)
        doubtful = [
            e for e, pen in picture.pens.items() if pen.color != _PROBABLE_ARC.color
        ]
    else:
        doubtful = source.graph.undirected.pairs()
        if is_given:
            chances = _checked(source, probabilities)
            picture = _of_graph(source, source.graph, chances, "the given probability")
        elif mixture is not None:
            picture = _of_weighed_members(mixture, bool(probabilities))
        else:
            chances = (
                chances_of(mixture_of(G, dag_is_itself=True)) if probabilities else {}
            )
            picture = _of_graph(source, source.graph, chances, "share of the DAGs")
    if focus is not None:
        picture = _around(picture, focus, doubtful if undecided else None)
    elif undecided:
        picture = picture.induced(sorted({v for edge in doubtful for v in edge}))
    return source, picture


def _focus(source: LabelledGraph, around: Iterable[Node]) -> frozenset[int]:
    focus = frozenset(source.vertices(around, "around"))
    if not focus:
        raise ValueError("around has no node. Leave it out to draw the whole graph.")
    return focus


def _around(
    picture: Picture, focus: frozenset[int], doubtful: Iterable[Edge] | None
) -> Picture:
    """The focus with its neighbours, or those of them on a `doubtful` edge there."""
    shown = picture.near(focus)
    if doubtful is not None:
        shown = set(focus).union(*filter(shown.issuperset, doubtful))
    names = name_list([picture.nodes[v] for v in sorted(focus)])
    notes = [f"Around {names}: {len(shown):,} of {counted(len(picture.nodes), 'node')}"]
    notes += picture.notes
    return picture._replace(focus=focus, notes=notes).induced(sorted(shown))


def chances_of(mixture: Mixture) -> Chances:
    vertex = {node: v for v, node in enumerate(mixture.source.nodes)}
    chances = mixture.edge_probabilities(False)
    return {(vertex[u], vertex[v]): p for (u, v), p in chances.items()}


def occurrences(chances: Chances) -> list[Occurrence]:
    """Each pair that some DAG joins."""
    found = []
    for (u, v), p in chances.items():
        reverse = chances.get((v, u), 0)
        if (p, v) > (reverse, u):
            total = p + reverse
            frequency = 1.0 if total > 1 - _SLACK else total
            found.append(Occurrence((u, v), frequency, p / total))
    return found


def _of_graph(
    source: LabelledGraph, graph: PDAG, chances: Chances, caption: str
) -> Picture:
    tints = {
        v: _TINTS[i % len(_TINTS)]
        for i, component in enumerate(graph.undirected.components())
        for v in component
    }
    # Arcs lead down. So do undirected edges, as one member would have them.
    order = try_extension(graph)
    lines = graph.undirected.earlier(
        Search(graph.undirected).order if order is None else order
    )
    pens = {(u, v): _ARC for v, u in graph.parents.pairs()}
    shares = {}
    for v, u in lines.pairs():
        pens[u, v] = Pen(has_head=False, halo=tints[u])
        if shown := _worth_showing(chances, (u, v)):
            shares[u, v] = shown
    legend = [(_ARC, "directed in the graph"), *_legend_of_lines(caption)]
    return Picture(source.nodes, tints, pens, shares, legend if shares else [], [])


def _legend_of_lines(caption: str) -> Legend:
    return [
        (Pen(has_head=False, halo=_TINTS[0]), "direction open"),
        (ALONG, f"{caption} for that direction"),
        ("50%", f"{caption} for either direction"),
    ]


def _worth_showing(chances: Chances, edge: Edge) -> list[Share]:
    """The probabilities to show on an edge: only the likelier, if they sum to 1."""
    arcs = {1: edge, -1: edge[::-1]}
    given = [Share(chances[arc], way) for way, arc in arcs.items() if arc in chances]
    if len(given) < 2 or not math.isclose(sum(share.value for share in given), 1):
        return given
    return [Share(0.5) if math.isclose(given[0].value, 0.5) else max(given)]


def _of_weighed_members(mixture: Mixture, labels_all: bool) -> Picture:
    source, chances = mixture.source, chances_of(mixture)
    # An arc that all members have owes nothing to the evidence, even if G has a line.
    graph = mixture.graphs[0].dags.closed
    settled = [
        e for e in graph.undirected.pairs() if chances.get(e, 0) >= _SETTLED - _SLACK
    ]
    rest = graph.directed(parents_from(graph.n, settled))
    picture = _of_graph(source, rest, chances, "probability")
    picture.pens.update({(u, v): _ASSUMED_ARC for v, u in graph.parents.pairs()})
    picture.pens.update(dict.fromkeys(settled, _SETTLED_ARC))
    if labels_all:
        picture.shares.update({arc: [Share(chances[arc], 1)] for arc in settled})
    legend = [
        (_ASSUMED_ARC, "assumed: fixed by the graph, whatever the evidence"),
        (_SETTLED_ARC, f"settled: a probability of {_SETTLED:.0%} or more"),
        *_legend_of_lines("probability"),
    ]
    return picture._replace(legend=legend, notes=["If this one graph is right"])


def _of_many_graphs(
    mixture: Mixture,
    labels_directions: bool,
    threshold: float,
    focus: frozenset[int] | None,
) -> Picture:
    pairs = occurrences(chances_of(mixture))
    pens, shares = {}, {}
    for pair in pairs:
        edge, frequency, sureness = pair
        if frequency >= threshold * (1 - _SLACK):
            width = max(_WIDEST * frequency, _THINNEST)
            pens[edge] = _pen_for(pair)._replace(width=width)
            shares[edge] = [Share(frequency)]
            # Alone, the edge's number would be read as that of the arrow.
            if labels_directions or (pens[edge].has_head and sureness < _SETTLED):
                shares[edge].append(Share(sureness, 1))
    least = f"{100 * threshold:g}%"
    if mixture.is_posterior:
        note = f"Edges with a posterior probability of {least} or more"
        left_out = "less probable edge"
        label = "probability of the edge, either way"
        direction = "probability of that direction, given the edge"
    else:
        note = f"Edges that occur in {least} of the graphs or more"
        left_out = "rarer edge"
        label = "how often the edge occurs, either way"
        direction = "share of its occurrences that point that way"
    rare = [pair.edge for pair in pairs if pair.edge not in pens]
    if focus is not None:
        # Those elsewhere in the graph say nothing about this picture.
        rare = [edge for edge in rare if not focus.isdisjoint(edge)]
    if rare:
        where = "" if focus is None else " at bold nodes"
        note += f" ({counted(len(rare), left_out)}{where} left out)"
    captions = {
        _PROBABLE_ARC: f"probable: this arc has {_PROBABLE:.0%} or more",
        _LEANING_ARC: f"in doubt: this way in {_LEANING:.0%} or more, given the edge",
        _OPEN_LINE: f"open: neither way reaches {_LEANING:.0%}, given the edge",
    }
    legend: Legend = [
        ("x%", f"{label}; also shown by its width"),
        *((pen._replace(width=_WIDEST * 0.6), text) for pen, text in captions.items()),
        (ALONG, direction),
    ]
    notes = [note] if threshold else []
    return Picture(mixture.source.nodes, {}, pens, shares, legend, notes)


def _pen_for(pair: Occurrence) -> Pen:
    if pair.frequency * pair.sureness >= _PROBABLE - _SLACK:
        return _PROBABLE_ARC
    return _LEANING_ARC if pair.sureness >= _LEANING - _SLACK else _OPEN_LINE


def _checked(source: LabelledGraph, probabilities: Any) -> Chances:
    """The caller's probabilities on the undirected edges."""
    given = numbers_on_pairs(
        probabilities,
        "probabilities",
        "True, or a dictionary from arcs (u, v) to numbers",
        source,
        number=probability,
        exists=source.graph.skeleton().contains,
        zero_anywhere=True,
    )
    chances = {(u, v): p for u, v, p in given if source.graph.undirected.contains(u, v)}
    for (u, v), p in chances.items():
        both = p + chances.get((v, u), 0)
        if both > 1 + _ROUNDING:
            a, b = source.labels((u, v))
            raise ValueError(
                f"The probability of {a!r} -> {b!r} and that of its reverse add up to "
                f"{both:g}."
            )
    return chances
