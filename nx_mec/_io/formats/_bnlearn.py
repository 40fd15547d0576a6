"""bnlearn's model string: ``[a][b|a][c|a:b]``."""

from __future__ import annotations

import re

from ..._classes._equivalence import dag_order
from ...adapters._labelled import LabelledGraph, RawGraph
from ...adapters._records import Node
from ._text import (
    GAP,
    Builder,
    Options,
    error_at,
    excerpt,
    without_leading_comments,
    without_r_quotes,
)
from ._writing import is_plain_text, mark_lines, spelled

_FAMILY = re.compile(rf"{GAP}\[([^\[\]|\n]+)(?:\|([^\[\]|\n]+))?\]")
# What R shows for a network: a title, the model, and then figures about it.
_SUMMARY = re.compile(
    r"(\s*+(?=[\w/ ]*Bayesian network)[^\n]*+\s++model:)(.*?)\n *nodes:", re.DOTALL
)
_NO_MODEL = re.compile(r"\s*\[((?:partially directed|undirected) graph)\]")


def recognizes(text: str) -> bool:
    # A lone "[a]" in quotes is more likely a node of arrow text.
    model = without_r_quotes(text)
    is_lone = text.startswith('"') and "][" not in model
    return bool(_SUMMARY.match(text)) or (model.startswith("[") and not is_lone)


def _without_summary(text: str) -> str:
    summary = _SUMMARY.match(text)
    if not summary:
        return text
    skipped = summary[1].count("\n")
    if kind := _NO_MODEL.match(summary[2]):
        problem = f"bnlearn shows no model for this {kind[1]}. Save its arcs() as CSV."
        raise error_at(skipped + 2, problem)
    return "\n" * skipped + summary[2]


def parse(text: str, options: Options) -> RawGraph:
    text = _without_summary(without_r_quotes(text))
    at, line = 0, 1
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
    if rest := without_leading_comments(text[at:]):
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
    return ["".join(families) or "# no nodes", *mark_lines(source, "# {}: {}")]
