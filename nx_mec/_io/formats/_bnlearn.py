"""bnlearn's model string: ``[a][b|a][c|a:b]``."""

from __future__ import annotations

import re

from ..._classes._equivalence import dag_order
from ...adapters._labelled import LabelledGraph
from ...adapters._records import Node, RawGraph
from ._options import Options
from ._text import Builder, error_at, excerpt, without_leading_comments
from ._writing import is_plain_text, meaning_lines, spelled

# R prints a string with a number and quotes.
_START = re.compile(r'\s*(?:\[1\]\s+")?(?=\[)')
_FAMILY = re.compile(r"\s*\[([^\[\]|\n]+)(?:\|([^\[\]|\n]+))?\]")
_END = re.compile(r'"?\s*(?:#[^\n]*\s*)*')


def recognizes(text: str) -> bool:
    return bool(_START.match(text))


def parse(text: str, options: Options) -> RawGraph:
    at = len(text) - len(without_leading_comments(text))
    start = _START.match(text, at)
    at = start.end() if start else at
    line = text.count("\n", 0, at) + 1
    graph = Builder()
    arcs = []
    while family := _FAMILY.match(text, at):
        line += family[0].count("\n")
        node = family[1].strip()
        if node in graph.index:
            raise error_at(line, f"two nodes are named {node!r}.", (node,))
        graph.node(node)
        arcs += [
            (u.strip(), node, line) for u in (family[2] or "").split(":") if family[2]
        ]
        at = family.end()
    if not _END.fullmatch(text, at):
        rest = text[at:].lstrip()
        line = text.count("\n", 0, len(text) - len(rest)) + 1
        raise error_at(line, f"expected [node] or [node|parents], not {excerpt(rest)}.")
    for parent, node, line in arcs:
        if parent not in graph.index:
            raise error_at(
                line, f"the parent {parent!r} has no brackets of its own.", (parent,)
            )
        graph.edge(parent, "->", node, line)
    return graph.raw()


def _spell(label: Node) -> str | None:
    is_fit = is_plain_text(label) and re.fullmatch(r"[^\[\]|:]+", label)
    return label if is_fit and label == label.strip() else None


def lines(source: LabelledGraph, options: Options) -> list[str]:
    names = spelled(source, _spell, "bnlearn")
    dag_order(source)
    families = []
    for v, name in enumerate(names):
        parents = ":".join(names[u] for u in source.graph.parents.row(v))
        families.append(f"[{name}|{parents}]" if parents else f"[{name}]")
    return ["".join(families) or "# no nodes", *meaning_lines(source, "# {}: {}")]
