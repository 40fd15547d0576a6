"""GraphML and GML, through NetworkX. An undirected edge is both arcs."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable
from typing import NamedTuple
from xml.etree import ElementTree

import networkx as nx

from ..._support._warnings import warn
from ...adapters import _networkx
from ...adapters._labelled import LabelledGraph, RawGraph
from ...adapters._records import MARK, Graph, Node
from ...core._base._errors import InvalidGraphError, name_list
from ._text import GAP, Options, ParseError, error_at, number_or_text, whole_number
from ._writing import is_plain_text, is_whole_number, role_attributes, roles_of, spelled

# Both formats hold labels as text, so a graph attribute says when they are numbers.
_LABELS = "nx_mec_labels"
# The ids that igraph and yEd make up.
_MADE_UP = re.compile(r"n?\d+")
_GRAPHML_DIRECTED = {
    "edgedefault": {"directed": True, "undirected": False},
    "directed": {"true": True, "1": True, "false": False, "0": False},
}
_GML_DIRECTED = re.compile(r'"[^"]*"|#.*|\bdirected\s+("[^"]*"|[^\s\]]+)')
_GML_NUMBER = re.compile(
    r'"[^"]*"|#.*|\b([A-Za-z]\w*)(\s+)'
    r"(?:([-+]?[0-9]+)([eE][-+]?[0-9]+)|([-+]?(?:Inf|inf)|NaN|nan))(?![^\s\]])"
)
_BY_IGRAPH = re.compile(r'<!-- Created by igraph|^\s*Creator\s+"igraph', re.MULTILINE)
_BY_YED = re.compile(r'\byfiles\.type=|^\s*Creator\s+"yFiles', re.MULTILINE)
_DECLARATION_OF_NETWORKX = "<?xml version='1.0' encoding='utf-8'?>"


class Markup(NamedTuple):
    """GraphML or GML, with the functions that each format's module has."""

    name: str
    start: re.Pattern[str]
    load: Callable[[str], tuple[Graph, list[Node]]]
    generate: Callable[[Graph], Iterable[str]]

    def recognizes(self, text: str) -> bool:
        return bool(self.start.match(text))

    def parse(self, text: str, options: Options) -> RawGraph:
        try:
            G, labels = self.load(text)
            if G.graph.get(_LABELS) == "numbers":
                labels = list(map(int, labels))
            raw = _networkx.read(G)
        except InvalidGraphError:
            raise
        except Exception as error:
            # NetworkX lets through whatever a damaged file happens to cause.
            problem = f"the text is not valid {self.name}: {error}"
            found = re.search(r"line (\d+)|at \((\d+),", str(error))
            if found:
                raise error_at(int(found[1] or found[2]), problem) from None
            raise ParseError(problem[0].upper() + problem[1:]) from None
        mark = {MARK: G.graph.get(MARK)}
        return RawGraph("networkx", labels, raw.arcs, mark, raw.attributes)

    def lines(self, source: LabelledGraph, options: Options) -> list[str]:
        G = nx.DiGraph()
        are_numbers = all(map(is_whole_number, source.nodes))

        def spell(label: Node) -> str | None:
            # NetworkX reads these two as empty containers.
            is_fit = is_plain_text(label) and label not in ("()", "[]")
            return str(label) if are_numbers or is_fit else None

        names = spelled(source, spell, self.name.lower())
        G.add_nodes_from(
            zip(names, map(role_attributes, roles_of(source)), strict=True)
        )
        G.add_edges_from(
            (names[u], names[v]) for u, v in source.graph.successors().pairs()
        )
        if are_numbers:
            G.graph[_LABELS] = "numbers"
        if source.mark_to_store:
            G.graph[MARK] = source.mark_to_store
        return list(self.generate(G))


def _of_all_nodes(G: Graph, key: str) -> list[Node]:
    """The values of an attribute, if every node has it."""
    values = [attrs[key] for attrs in G.nodes.values() if key in attrs]
    return values if len(values) == len(G) else []


def _labels(G: Graph, text: str) -> list[Node]:
    """The names, where a program may have numbered the nodes and put them elsewhere."""
    ids = list(G)
    if not all(_MADE_UP.fullmatch(str(node)) for node in ids):
        return ids
    names, labels = _of_all_nodes(G, "name"), _of_all_nodes(G, "label")
    if _BY_IGRAPH.search(text):
        # To igraph a label is only what a drawing shows, so it may repeat.
        return names or (labels if len(set(labels)) == len(ids) else ids)
    unlabelled = _without(G, "label")
    # yEd gives a node without text an empty label, which cannot tell two apart.
    blanks = [G.nodes[v].get("label") for v in unlabelled]
    if None in blanks or len(set(blanks)) < len(blanks):
        labels = []
    if labels and unlabelled:
        _warn_of_unlabelled(unlabelled, "a node is named by blank text")
    elif not (labels or names):
        nameless = min(unlabelled, _without(G, "name"), key=len)
        # Where no node has a name, the ids are meant, except in a drawing.
        if nameless and (len(nameless) < len(ids) or _BY_YED.search(text)):
            _warn_of_unlabelled(nameless, "all nodes are named by their ids")
    return labels or names or ids


def _warn_of_unlabelled(ids: list[Node], outcome: str) -> None:
    warn(
        f"The file has no label for {name_list(ids)}, so {outcome}. Give every node a "
        "label, or delete those that are not variables."
    )


def _without(G: Graph, key: str) -> list[Node]:
    """The nodes where an attribute is missing or blank."""
    return [v for v, x in G.nodes(data=key) if x is None or not str(x).strip()]


def _is_by_networkx(root: ElementTree.Element, text: str) -> bool:
    """Whether NetworkX wrote the GraphML, by keys numbered as only yEd's are too."""
    keys = root.findall("{*}key")
    if _BY_IGRAPH.search(text) or any("yfiles.type" in key.attrib for key in keys):
        return False
    are_numbered = all(re.fullmatch(r"d\d+", key.get("id", "")) for key in keys)
    return are_numbered or text.lstrip().startswith(_DECLARATION_OF_NETWORKX)


def _ids(G: Graph) -> list[Node]:
    """The ids: text as NetworkX reads them, unless they number named nodes."""
    numbers = [number_or_text(node) for node in G]
    are_named = _of_all_nodes(G, "label") or _of_all_nodes(G, "name")
    return numbers if are_named and all(map(is_whole_number, numbers)) else list(G)


def _load_graphml(text: str) -> tuple[Graph, list[Node]]:
    # A few entities can expand to more than fits in memory.
    if "<!ENTITY" in text:
        raise ParseError("GraphML with entity declarations is not supported.")
    root = ElementTree.fromstring(text.lstrip())
    graphs = root.findall("{*}graph")
    # NetworkX reads yEd's groups, and passes over every other graph but the first.
    groups = root.findall(".//{*}node[@yfiles.foldertype='group']/{*}graph")
    if len(root.findall(".//{*}graph")) - len(groups) > 1:
        raise ParseError("GraphML with several or nested graphs is not supported.")
    for graph in graphs + groups:
        _make_directed(graph)
    G = nx.parse_graphml(ElementTree.tostring(root, "unicode"))
    return G, _ids(G) if _is_by_networkx(root, text) else _labels(G, text)


def _make_directed(graph: ElementTree.Element) -> None:
    """Turn each undirected edge into both arcs, as NetworkX has no mixed graphs."""
    edges = graph.findall("{*}edge")
    ends = {(edge.get("source"), edge.get("target")) for edge in edges}
    for edge in edges:
        a, b = edge.get("source"), edge.get("target")
        if a is None or b is None:
            raise ParseError("An edge lacks its source or its target.")
        key = "directed" if "directed" in edge.attrib else "edgedefault"
        value = edge.attrib.pop("directed", graph.get("edgedefault", ""))
        if value not in (known := _GRAPHML_DIRECTED[key]):
            raise ParseError(f"{key}={value!r} is none of {', '.join(known)}.")
        if not known[value] and (b, a) not in ends:
            attrs = {**edge.attrib, "source": b, "target": a}
            ElementTree.SubElement(graph, edge.tag, attrs).extend(edge)
    graph.set("edgedefault", "directed")


def _respelt(found: re.Match[str]) -> str:
    """The GML with igraph's 1e-05 and Inf as NetworkX reads them: 1.e-05 and INF."""
    key, space, digits, exponent, word = found.groups()
    if key is None:
        return found[0]
    if key in ("id", "source", "target", "label", "name"):
        text = word or digits + exponent
        number = whole_number(text)
        value = f'"{text}"' if number is None else str(number)
    else:
        value = word.upper() if word else f"{digits}.{exponent}"
    return key + space + value


def _load_gml(text: str) -> tuple[Graph, list[Node]]:
    for found in _GML_DIRECTED.finditer(text):
        if found[1] not in (None, "0", "1"):
            line = text.count("\n", 0, found.start()) + 1
            raise error_at(line, f"directed must be 0 or 1, not {found[1]}.")
    G = nx.parse_gml(_GML_NUMBER.sub(_respelt, text), label=None)
    # Gephi says it for each edge.
    for a, b, attrs in list(G.edges(data=True)):
        if attrs.get("directed") == 0 and not G.has_edge(b, a):
            G.add_edges_from([(b, a, attrs)])
        elif attrs.get("directed") and not G.is_directed():
            raise ParseError("An edge is directed, so the graph needs 'directed 1'.")
    return G, _labels(G, text)


GRAPHML = Markup(
    "GraphML",
    re.compile(r"<(?:\?xml|graphml|!--|!DOCTYPE)"),
    _load_graphml,
    nx.generate_graphml,
)
GML = Markup(
    "GML",
    re.compile(
        rf"(?:(?:Creator|Version)\s[^\n]*+{GAP})*+"
        rf"graph{GAP}\[{GAP}(?:\w++\s++[^\s=]|node\[|\])"
    ),
    _load_gml,
    nx.generate_gml,
)
