"""GraphML and GML, through NetworkX. An undirected edge is both arcs."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable
from functools import partial
from typing import NamedTuple

import networkx as nx

from ...adapters import _networkx
from ...adapters._labelled import LabelledGraph
from ...adapters._records import MEANING, Graph, Node, RawGraph
from ...core._base._errors import InvalidGraphError
from ._options import Options
from ._text import ParseError, error_at
from ._writing import is_plain_text, is_whole_number, spelled

# Both formats hold labels as text, so a graph attribute says when they are numbers.
_LABELS = "nx_mec_labels"
# The ids that igraph and yEd make up.
_MADE_UP = re.compile(r"n?\d+")


class Markup(NamedTuple):
    """One of the two formats, with the functions that each format's module has."""

    name: str
    start: re.Pattern[str]
    load: Callable[[str], Graph]
    generate: Callable[[Graph], Iterable[str]]

    def recognizes(self, text: str) -> bool:
        return bool(self.start.match(text))

    def parse(self, text: str, options: Options) -> RawGraph:
        try:
            G = self.load(text)
            label_of, raw = _labels(G), _networkx.read(G)
        except InvalidGraphError:
            raise
        except Exception as error:
            # NetworkX lets through whatever a damaged file happens to cause.
            problem = f"the text is not valid {self.name}: {error}"
            found = re.search(r"line (\d+)|at \((\d+),", str(error))
            if found:
                raise error_at(int(found[1] or found[2]), problem) from None
            raise ParseError(problem[0].upper() + problem[1:]) from None
        meaning = {MEANING: G.graph.get(MEANING)}
        return RawGraph("networkx", label_of, raw.arcs, meaning, raw.attributes)

    def lines(self, source: LabelledGraph, options: Options) -> list[str]:
        G = nx.DiGraph()
        are_numbers = all(map(is_whole_number, source.nodes))

        def spell(label: Node) -> str | None:
            # NetworkX reads these two as empty containers.
            is_fit = is_plain_text(label) and label not in ("()", "[]")
            return str(label) if are_numbers or is_fit else None

        names = spelled(source, spell, self.name.lower())
        G.add_nodes_from(names)
        G.add_edges_from(
            (names[u], names[v]) for u, v in source.graph.successors().pairs()
        )
        if are_numbers:
            G.graph[_LABELS] = "numbers"
        if source.meaning_to_store:
            G.graph[MEANING] = source.meaning_to_store
        return list(self.generate(G))


def _labels(G: Graph) -> list[Node]:
    labels = list(G)
    if all(_MADE_UP.fullmatch(str(node)) for node in G):
        for key in "name", "label":
            if all(key in attrs for attrs in G.nodes.values()):
                labels = [attrs[key] for attrs in G.nodes.values()]
    return list(map(int, labels)) if G.graph.get(_LABELS) == "numbers" else labels


def _load_graphml(text: str) -> Graph:
    # A few entities can expand to more than fits in memory.
    if "<!ENTITY" in text:
        raise ParseError("GraphML with entity declarations is not supported.")
    return nx.parse_graphml(text.lstrip())


GRAPHML = Markup(
    "GraphML", re.compile(r"<(?:\?xml|graphml|!--)"), _load_graphml, nx.generate_graphml
)
GML = Markup(
    "GML",
    re.compile(
        r"(?:(?:Creator|Version)\s[^\n]*+\s++)*+graph\s*+\[\s*+(?:\w++\s++[^\s=]|node\[|\])"
    ),
    partial(nx.parse_gml, label=None),
    nx.generate_gml,
)
