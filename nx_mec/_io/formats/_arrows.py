"""Arrow text: ``a -> b -- c; d <- c``, with ``#`` comments."""

from __future__ import annotations

import numbers
import re
import unicodedata

from ...adapters._records import MEANING, Node, RawGraph
from ._text import Builder, Token, Tokens, error_at, excerpt, quote

_INTEGER = re.compile(r"0|[1-9][0-9]{0,17}")
_PLAIN = re.compile(r"[^\W\d]\w*")
# A bare o next to an edge could be a circle mark.
_RESERVED = {"o"}


def _label(token: Token) -> Node:
    if token.kind == "bare" and _INTEGER.fullmatch(token.text):
        return int(token.text)
    return token.text


def parse(text: str) -> RawGraph:
    tokens = Tokens(text, keep_newlines=True)
    graph = Builder()
    while not tokens.accept("end"):
        if tokens.accept(";", "\n"):
            continue
        left = tokens.expect("a node", "bare", "quoted")
        graph.node(_label(left))
        if left.kind == "bare" and "-" in left.text and tokens.next.kind != "mark":
            problem = "needs -- if it is an edge, or quotes if it is one node."
            raise error_at(left.line, f"{excerpt(left.text)} {problem}")
        while mark := tokens.mark():
            right = tokens.expect("a node", "bare", "quoted")
            graph.edge(_label(left), mark.text, _label(right), mark.line)
            left = right
        wanted = "->, <-, -- or ; (quote a name that has spaces or punctuation)"
        tokens.expect(wanted, ";", "\n", "end")
    return graph.raw()


def spell(label: Node) -> str | None:
    if isinstance(label, numbers.Integral) and not isinstance(label, bool):
        return str(label) if 0 <= int(label) < 10**18 else None
    if not isinstance(label, str):
        return None
    # Reading composes accents and drops what is invisible; escapes survive that.
    if not (label.isprintable() and unicodedata.is_normalized("NFC", label)):
        return quote(label, ascii_only=True)
    return label if _PLAIN.fullmatch(label) and label not in _RESERVED else quote(label)


def lines(names: list[str], edges: list[tuple[int, str, int]]) -> list[str]:
    if not names:
        return ["# no nodes"]
    # Listing the nodes first keeps their order, and the isolated ones.
    return [*names, *(f"{names[u]} {mark} {names[v]}" for u, mark, v in edges)]


def with_meaning(lines: list[str], meaning: str) -> list[str]:
    return [*lines, f"# {MEANING}: {meaning}"]
