"""dagitty's ``dag { … }`` and ``pdag { … }``."""

from __future__ import annotations

import re
import unicodedata

from ...adapters._records import MEANING, Attrs, Node, RawGraph
from ._text import Builder, Tokens, error_at, quote

# Not "digraph": that is Graphviz, whose attributes can turn an edge round.
_KINDS = ("dag", "pdag", "cpdag")
_DEEPEST = 50


def recognizes(text: str) -> bool:
    return bool(re.match(r'\w++\s*+(?:[\w.]++\s*+|"[^"]*+"\s*+)?\{', text))


def _attributes(tokens: Tokens) -> Attrs:
    attrs: Attrs = {}
    if tokens.accept("["):
        while not tokens.accept("]"):
            if not tokens.accept(",", ";"):
                key = tokens.expect("an attribute or ]", "bare", "quoted").text
                attrs[key] = _value(tokens) if tokens.accept("=") else True
    return attrs


def _value(tokens: Tokens) -> str:
    minus = tokens.accept("mark") if tokens.next.text == "-" else None
    return ("-" if minus else "") + tokens.expect("a value", "bare", "quoted").text


def _operand(tokens: Tokens, graph: Builder, depth: int) -> list[str]:
    """One node, or all those of a group in braces."""
    if brace := tokens.accept("{"):
        if depth > _DEEPEST:
            raise error_at(brace.line, "the braces are nested too deeply.")
        return _block(tokens, graph, depth + 1)
    name = tokens.expect("a node or }", "bare", "quoted").text
    if tokens.accept("="):
        # An option of the drawing, such as bb="0,0,1,1".
        _value(tokens)
        return []
    graph.node(name)
    return [name]


def _block(tokens: Tokens, graph: Builder, depth: int) -> list[str]:
    """The statements up to a closing brace. Returns the nodes that they name."""
    named: list[str] = []
    while not tokens.accept("}"):
        if tokens.accept(";", ","):
            continue
        left = _operand(tokens, graph, depth)
        named += left
        attrs = _attributes(tokens)
        for name in left if attrs else ():
            graph.node_attrs.setdefault(graph.node(name), {}).update(attrs)
        while mark := tokens.mark():
            right = _operand(tokens, graph, depth)
            if not (left and right):
                raise error_at(mark.line, f"{mark.text} needs a node on each side.")
            for a in left:
                for b in right:
                    graph.edge(a, mark.text, b, mark.line)
            named += right
            left = right
            # Those of an edge are for drawing and simulation.
            _attributes(tokens)
    return list(dict.fromkeys(named))


def parse(text: str) -> RawGraph:
    tokens = Tokens(text, keep_newlines=False)
    kind = tokens.expect("dag or pdag", "bare")
    if kind.text.lower() not in _KINDS:
        raise error_at(
            kind.line, f"{kind.text!r} is not supported; only dag and pdag are."
        )
    tokens.accept("bare", "quoted")
    tokens.expect("{", "{")
    graph = Builder()
    _block(tokens, graph, 0)
    tokens.expect("nothing after the closing brace", "end")
    return graph.raw()


def spell(label: Node) -> str | None:
    if not isinstance(label, str) or not label.isprintable() or "\\" in label:
        return None
    if not unicodedata.is_normalized("NFC", label):
        return None
    plain = re.fullmatch(r"[A-Za-z_]\w*", label, re.ASCII) and label != "o"
    return label if plain else quote(label)


def lines(names: list[str], edges: list[tuple[int, str, int]]) -> list[str]:
    kind = "pdag" if any(mark == "--" for _, mark, _ in edges) else "dag"
    body = [f"{names[u]} {mark} {names[v]}" for u, mark, v in edges]
    return [f"{kind} {{", *names, *body, "}"]


def with_meaning(lines: list[str], meaning: str) -> list[str]:
    return [lines[0], f'{MEANING}="{meaning}"', *lines[1:]]
