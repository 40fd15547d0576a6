"""dagitty's older layout: the variables, a blank line, and then each one's children.

A variable is a line such as ``X E @0,1``, with its role and its place in the drawing.
The children may also be given as a matrix.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from urllib.parse import unquote

from ..._support._messages import counted
from ...adapters._labelled import RawGraph
from ...adapters._records import Attrs
from ._text import (
    Builder,
    error_at,
    excerpt,
    numbered_lines,
    unsupported_symbol,
    without_leading_comments,
)

_ROLES = {
    "E": "exposure",
    "O": "outcome",
    "A": "adjusted",
    "U": "latent",
    "S": "selected",
}
_ROLE = r"[0-9]+|[EOAUS]+"
_VARIABLE = re.compile(rf"(\S+)(?:\s+({_ROLE})(?:\s+@(\S+))?)?")
_WITH_ROLE = re.compile(rf"[^\s;][ \t]+(?:{_ROLE})(?:[ \t]+@\S+)?[ \t]*$", re.M)
_NEWER_SYNTAX = re.compile(r"""[\[{;"]|[-–—][->]|<[-–—]|[→←↔]|\s[-–—]\s""")
_COMMENT = re.compile(r"(?<!\S)(?:#|//).*")
_BLANK_LINE = re.compile(r"\n[ \t]*\n")

Row = tuple[int, list[str]]


def recognizes(text: str) -> bool:
    text = _COMMENT.sub("", without_leading_comments(text))
    if _NEWER_SYNTAX.search(text):
        return False
    return bool(_WITH_ROLE.search(_BLANK_LINE.split(text, maxsplit=1)[0]))


def parse(text: str) -> RawGraph:
    start = len(text) - len(without_leading_comments(text))
    blank = _BLANK_LINE.search(text, start)
    last_variable = text.count("\n", 0, blank.start() if blank else len(text)) + 1
    graph = Builder()
    rows: list[Row] = []
    for number, line in numbered_lines(_COMMENT.sub("", text)):
        if number <= last_variable:
            _read_variable(graph, line, number)
        else:
            rows.append((number, line.split()))
    is_matrix = rows and all(set(words) <= {"0", "1"} for _, words in rows)
    seen = set()
    for a, b, number in (_matrix if is_matrix else _lists)(rows, list(graph.index)):
        # Here two opposite arcs are a bidirected edge.
        if (b, a) in seen:
            raise unsupported_symbol(number, f"{a} <-> {b}")
        seen.add((a, b))
        graph.arc(a, b, number)
    return graph.raw()


def _read_variable(graph: Builder, line: str, number: int) -> None:
    variable = _VARIABLE.fullmatch(line)
    if not variable:
        raise error_at(number, f"expected a variable like 'X E', not {excerpt(line)}.")
    name, roles, place = unquote(variable[1]), variable[2] or "", variable[3]
    if name in graph.index:
        raise error_at(number, f"two nodes are named {name!r}.", (name,))
    attrs: Attrs = {_ROLES[role]: True for role in roles if role in _ROLES}
    graph.node_attrs[graph.node(name)] = attrs | ({"pos": place} if place else {})


def _lists(rows: list[Row], nodes: list[str]) -> Iterator[tuple[str, str, int]]:
    known = set(nodes)
    for number, (parent, *rest) in rows:
        # A place after a child bends the arrow.
        names = [unquote(parent), *(unquote(word) for word in rest if word[0] != "@")]
        for name in names:
            if name not in known:
                raise error_at(number, f"{name!r} is not among the variables.", (name,))
        yield from ((names[0], child, number) for child in names[1:])


def _matrix(rows: list[Row], nodes: list[str]) -> Iterator[tuple[str, str, int]]:
    n = len(nodes)
    if len(rows) != n or any(len(cells) != n for _, cells in rows):
        raise error_at(
            rows[0][0],
            f"expected a matrix of {counted(n, 'row')} and {counted(n, 'column')}.",
        )
    for a, (number, cells) in zip(nodes, rows, strict=True):
        for b, cell in zip(nodes, cells, strict=True):
            if cell == "1":
                yield a, b, number
