"""dagitty's ``dag { … }`` and ``pdag { … }``."""

from __future__ import annotations

import re
from collections.abc import Container

from ...adapters._labelled import LabelledGraph, RawGraph
from ...adapters._records import MARK, Attrs, Node
from . import _dagitty_lists, _dot
from ._braces import Statements, header_of, quoted
from ._options import Options
from ._text import (
    Builder,
    error_at,
    without_leading_comments,
    without_names,
    without_r_quotes,
)
from ._writing import edges_of, roles_of, spelled

_KINDS = (None, "dag", "pdag", "cpdag")
# dagitty refuses these names even in quotes, and asks for the attribute label instead.
_RESERVED = ("graph", "node")
# The graph's name holds our mark: pgmpy rejects an attribute, and dagitty a comment.
_MARK_PREFIX = f"{MARK}_"


def recognizes(text: str) -> bool:
    # Without a header, only attributes or groups tell it from arrow text.
    return bool(
        header_of(without_r_quotes(text)).kind
        or re.search(r"[\[{]", without_names(text))
        or _dagitty_lists.recognizes(text)
    )


def parse(text: str, options: Options) -> RawGraph:
    if header_of(content := without_r_quotes(text)).kind:
        text = content
    kind, name, _ = header_of(text)
    if kind in _dot.KINDS:
        return _dot.parse(text, options, numbers=False)
    if kind not in _KINDS:
        line = text.removesuffix(without_leading_comments(text)).count("\n") + 1
        raise error_at(line, f"{kind!r} is not supported; only dag and pdag are.")
    if _dagitty_lists.recognizes(text):
        return _dagitty_lists.parse(text)
    statements = Statements(text, is_dot=False)
    label_of = _labels(statements.nodes)
    graph = Builder()
    graph.mark = (
        name.removeprefix(_MARK_PREFIX) if name.startswith(_MARK_PREFIX) else None
    )
    for name, attrs in statements.nodes.items():
        graph.node_attrs[graph.node(label_of[name])] = attrs
    # The attributes of an edge are for drawing and simulation.
    for left, symbol, right, *_ in statements.edges:
        graph.edge(label_of[left], symbol.text, label_of[right], symbol.line)
    return graph.raw()


def _stand_in(word: str, taken: Container[Node]) -> str:
    name = f"{word}_"
    while name in taken:
        name += "_"
    return name


def _labels(nodes: dict[str, Attrs]) -> dict[str, str]:
    """Names are labels, except those that stand in for a reserved word."""
    labels = {name: name for name in nodes}
    for word in _RESERVED:
        for name, attrs in nodes.items() if word not in nodes else ():
            if attrs.get("label") == word == name.rstrip("_"):
                labels[name] = word
                break
    return labels


def _spell(label: Node) -> str | None:
    is_bare = isinstance(label, str) and re.fullmatch(r"[A-Za-z_]\w*", label, re.ASCII)
    return label if is_bare and label != "o" else quoted(label)


def lines(source: LabelledGraph, options: Options) -> list[str]:
    names = spelled(source, _spell, "dagitty")
    nodes = []
    for v, (name, attrs) in enumerate(zip(names, roles_of(source), strict=True)):
        if name in _RESERVED:
            names[v] = _stand_in(name, source)
            attrs.append(f'label="{name}"')
        nodes.append(f"{names[v]} [{','.join(attrs)}]" if attrs else name)
    header = "pdag" if source.graph.undirected.size else "dag"
    if source.mark_to_store:
        header += f" {_MARK_PREFIX}{source.mark_to_store}"
    body = [f"{names[u]} {symbol} {names[v]}" for u, symbol, v in edges_of(source)]
    return [f"{header} {{", *nodes, *body, "}"]
