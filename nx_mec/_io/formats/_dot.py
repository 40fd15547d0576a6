"""Graphviz's DOT, read by what its picture shows."""

from __future__ import annotations

from ...adapters._labelled import LabelledGraph
from ...adapters._records import Node, RawGraph
from ._braces import EdgeStatement, Statements, kind_of, quoted
from ._options import Options
from ._text import (
    MARKS,
    Builder,
    ParseError,
    error_at,
    number_or_text,
    unsupported_mark,
)
from ._writing import edges_of, is_whole_number, meaning_lines, spelled

KINDS = ("graph", "digraph")
# For each direction, whether an edge has a head at its start and at its end.
_HEADS = {
    "forward": (False, True),
    "back": (True, False),
    "both": (True, True),
    "none": (False, False),
}
_DIRECTIONS = {"->": "forward", "<-": "back", "--": "none"}


def recognizes(text: str) -> bool:
    return kind_of(text) in KINDS


def parse(text: str, options: Options, *, numbers: bool = True) -> RawGraph:
    statements = Statements(text, is_dot=True)
    label_of = _labels(statements, numbers)
    graph = Builder()
    for name, attrs in statements.nodes.items():
        if label_of[name] in graph.index:
            raise ParseError(
                f"Two nodes are labelled {label_of[name]!r}.", [label_of[name]]
            )
        graph.node_attrs[graph.node(label_of[name])] = attrs
    for edge in statements.edges:
        # An invisible edge only steers the layout.
        if "invis" not in str(edge.attrs.get("style")):
            a, b = label_of[edge.left], label_of[edge.right]
            at_start, at_end = _heads(edge)
            if not at_start:
                graph.arc(a, b, edge.mark.line)
            if not at_end:
                graph.arc(b, a, edge.mark.line)
    return graph.raw()


def _labels(statements: Statements, numbers: bool) -> dict[str, Node]:
    """Names are labels, unless they only number nodes that all have a label."""
    nodes = statements.nodes
    shown = {name: attrs.get("label") for name, attrs in nodes.items()}
    if all(
        name.isdigit() and isinstance(x, str) and x != r"\N"
        for name, x in shown.items()
    ):
        return shown
    bare = nodes.keys() - statements.quoted if numbers else set()
    return {name: number_or_text(name) if name in bare else name for name in nodes}


def _heads(edge: EdgeStatement) -> tuple[bool, bool]:
    line = edge.mark.line
    direction = edge.attrs.get("dir") or _DIRECTIONS[MARKS[edge.mark.text]]
    if direction not in _HEADS:
        raise error_at(line, f"dir={direction} is none of {', '.join(_HEADS)}.")
    start, end = (
        str(edge.attrs.get(key) or "normal") if is_drawn else "none"
        for key, is_drawn in zip(
            ("arrowtail", "arrowhead"), _HEADS[direction], strict=True
        )
    )
    if "dot" in start or "dot" in end:
        raise unsupported_mark(line, f"arrowtail={start}, arrowhead={end}")
    if "none" not in (start, end):
        raise unsupported_mark(line, "dir=both")
    return start != "none", end != "none"


def _spell(label: Node) -> str | None:
    return str(label) if is_whole_number(label) else quoted(label)


def lines(source: LabelledGraph, options: Options) -> list[str]:
    # To Graphviz, 7 and "7" are one node.
    digits = {str(node) for node in source.nodes if is_whole_number(node)}
    names = spelled(
        source, lambda node: None if node in digits else _spell(node), "dot"
    )
    ends = {"->": "", "--": " [dir=none]"}
    body = [f"{names[u]} -> {names[v]}{ends[mark]}" for u, mark, v in edges_of(source)]
    statements = [*meaning_lines(source, '{}="{}"'), *names, *body]
    return ["digraph {", *(f"  {statement};" for statement in statements), "}"]
