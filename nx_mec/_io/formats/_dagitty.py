"""dagitty's ``dag { … }`` and ``pdag { … }``."""

from __future__ import annotations

import re

from ...adapters._labelled import LabelledGraph
from ...adapters._records import Node, RawGraph
from . import _dot
from ._braces import Statements, kind_of, quoted
from ._options import Options
from ._text import Builder, error_at, without_leading_comments, without_names
from ._writing import edges_of, meaning_lines, spelled

_KINDS = (None, "dag", "pdag", "cpdag")


def recognizes(text: str) -> bool:
    # Without a header, only attributes or groups tell it from arrow text.
    return bool(kind_of(text) or re.search(r"[\[{]", without_names(text)))


def parse(text: str, options: Options) -> RawGraph:
    start = without_leading_comments(text)
    kind = kind_of(start)
    if kind in _dot.KINDS:
        return _dot.parse(text, options, numbers=False)
    if kind not in _KINDS:
        line = text.count("\n", 0, len(text) - len(start)) + 1
        raise error_at(line, f"{kind!r} is not supported; only dag and pdag are.")
    statements = Statements(text, is_dot=False)
    graph = Builder()
    for name, attrs in statements.nodes.items():
        graph.node_attrs[graph.node(name)] = attrs
    # The attributes of an edge are for drawing and simulation.
    for left, mark, right, _ in statements.edges:
        graph.edge(left, mark.text, right, mark.line)
    return graph.raw()


def _spell(label: Node) -> str | None:
    is_bare = isinstance(label, str) and re.fullmatch(r"[A-Za-z_]\w*", label, re.ASCII)
    return label if is_bare and label != "o" else quoted(label)


def lines(source: LabelledGraph, options: Options) -> list[str]:
    names = spelled(source, _spell, "dagitty")
    kind = "pdag" if source.graph.undirected.size else "dag"
    body = [f"{names[u]} {mark} {names[v]}" for u, mark, v in edges_of(source)]
    return [f"{kind} {{", *meaning_lines(source, '{}="{}"'), *names, *body, "}"]
