"""Graphviz's DOT, read by what its picture shows."""

from __future__ import annotations

import html
import re

from ...adapters._labelled import LabelledGraph, RawGraph
from ...adapters._records import MARK, Attrs, Node
from ._braces import EdgeStatement, Header, Statements, header_of, quoted
from ._text import (
    SYMBOLS,
    Builder,
    Options,
    ParseError,
    error_at,
    number_or_text,
    unsupported_symbol,
)
from ._writing import (
    edges_of,
    is_whole_number,
    mark_lines,
    role_attributes,
    roles_of,
    spelled,
)

KINDS = ("graph", "digraph")
# For each direction, whether an edge has a head at its start and at its end.
_HEADS = {
    "forward": (False, True),
    "back": (True, False),
    "both": (True, True),
    "none": (False, False),
}
_DIRECTIONS = {"->": "forward", "<-": "back", "--": "none"}
# A head is up to four shapes in a row. The last four here are older names.
_ARROW = re.compile(
    r"(?:[oe]?[lr]?(?:box|crow|i?curve|diamond|dot|inv|none|normal|tee|vee"
    r"|open|halfopen|empty|invempty)){1,4}"
)
_ZERO = re.compile(r"0+\.?0*|\.0+")
# Graphviz replaces a name that starts with % by such a number.
_RENAMED = re.compile(r"%[0-9]+")
_ENTITY = re.compile(r"&#?\w+;")


def recognizes(text: str) -> bool:
    return header_of(text).kind in KINDS


def parse(text: str, options: Options, *, numbers: bool = True) -> RawGraph:
    statements = Statements(text, is_dot=True)
    label_of = _labels(statements, numbers)
    graph = Builder()
    graph.mark = statements.graph_attrs.get(MARK)
    for name, attrs in statements.nodes.items():
        if label_of[name] in graph.index:
            raise ParseError(
                f"Two nodes are labelled {label_of[name]!r}.", [label_of[name]]
            )
        graph.node_attrs[graph.node(label_of[name])] = attrs
    for edge, attrs in _edges(statements, header_of(text)):
        # An invisible edge only steers the layout.
        if "invis" not in str(attrs.get("style")):
            a, b = label_of[edge.left], label_of[edge.right]
            at_start, at_end = _heads(edge, attrs)
            if not at_start:
                graph.arc(a, b, edge.symbol.line)
            if not at_end:
                graph.arc(b, a, edge.symbol.line)
    return graph.raw()


def _edges(statements: Statements, header: Header) -> list[tuple[EdgeStatement, Attrs]]:
    """The edges with their attributes.

    In a strict graph, or under the same key, a second statement alters the edge.
    """
    edges: dict[object, tuple[EdgeStatement, Attrs]] = {}
    for number, edge in enumerate(statements.edges):
        ends = (edge.left, edge.right)
        pair = frozenset(ends) if edge.symbol.text == "--" else ends
        key = None if header.is_strict else edge.attrs.get("key", number)
        first = edges.setdefault(
            (pair, edge.symbol.text, key), (edge, {**edge.defaults})
        )
        first[1].update(edge.attrs)
    return list(edges.values())


def _shown(statements: Statements, name: str) -> str | None:
    """The text of a node's label, if it has one that does not repeat its name."""
    label = statements.nodes[name].get("label")
    if not isinstance(label, str):
        return None
    if label in statements.html_labels:
        label = " ".join(
            re.sub(r"<[^<>]*>", "", re.sub(r"(?i)<br\b", " <", label)).split()
        )
    elif r"\N" in re.findall(r"\\.", label):
        return None
    else:
        label = label.replace("\\\\", "\\")
    text = _ENTITY.sub(lambda entity: html.unescape(entity[0]), label)
    return text if text.strip() else None


def _labels(statements: Statements, numbers: bool) -> dict[str, Node]:
    """The label of each node: its name, unless names only number labelled nodes."""
    nodes = statements.nodes
    if all(name.isdigit() and _shown(statements, name) for name in nodes):
        return {name: _shown(statements, name) for name in nodes}
    bare = nodes.keys() - statements.quoted if numbers else set()
    labels = {name: number_or_text(name) if name in bare else name for name in nodes}
    for name in filter(_RENAMED.fullmatch, nodes):
        labels[name] = _shown(statements, name) or name
    return labels


def _heads(edge: EdgeStatement, attrs: Attrs) -> tuple[bool, bool]:
    line = edge.symbol.line
    direction = attrs.get("dir") or _DIRECTIONS[SYMBOLS[edge.symbol.text]]
    if direction not in _HEADS:
        raise error_at(line, f"dir={direction} is none of {', '.join(_HEADS)}.")
    if _ZERO.fullmatch(str(attrs.get("arrowsize"))):
        return False, False
    start, end = (
        is_drawn and _is_head(key, str(attrs.get(key) or "normal"), line)
        for key, is_drawn in zip(
            ("arrowtail", "arrowhead"), _HEADS[direction], strict=True
        )
    )
    if start and end:
        raise unsupported_symbol(line, "dir=both")
    return start, end


def _is_head(key: str, shape: str, line: int) -> bool:
    if not _ARROW.fullmatch(shape):
        raise error_at(
            line, f"{key}={shape} is not an arrow shape, such as normal or none."
        )
    if "dot" in shape:
        raise unsupported_symbol(line, f"{key}={shape}")
    return bool(re.sub("[olr]*none", "", shape))


def _spell(label: Node) -> str | None:
    return str(label) if is_whole_number(label) else quoted(label)


def _attribute_list(node: Node, roles: list[str]) -> str:
    attrs = role_attributes(roles)
    text = str(node)
    # Graphviz would not draw such a name as it is.
    if text.startswith("%") or "\\" in text or _ENTITY.search(text):
        attrs["label"] = (
            text.replace("\\", "\\\\").replace('"', '\\"').replace("&", "&amp;")
        )
    listed = ", ".join(f'{key}="{value}"' for key, value in attrs.items())
    return f" [{listed}]" if attrs else ""


def lines(source: LabelledGraph, options: Options) -> list[str]:
    # To Graphviz, 7 and "7" are one node.
    digits = {str(node) for node in source.nodes if is_whole_number(node)}
    names = spelled(
        source, lambda node: None if node in digits else _spell(node), "dot"
    )
    ends = {"->": "", "--": " [dir=none]"}
    body = [
        f"{names[u]} -> {names[v]}{ends[symbol]}" for u, symbol, v in edges_of(source)
    ]
    nodes = [
        name + _attribute_list(node, roles)
        for name, node, roles in zip(names, source.nodes, roles_of(source), strict=True)
    ]
    statements = [*mark_lines(source, '{}="{}"'), *nodes, *body]
    return ["digraph {", *(f"  {statement};" for statement in statements), "}"]
