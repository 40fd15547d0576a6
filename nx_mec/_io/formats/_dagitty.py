"""The ``dag { … }`` and ``pdag { … }`` of dagitty, and its older layout."""

from __future__ import annotations

import re
from collections.abc import Container, Iterator
from urllib.parse import unquote

from ..._support._messages import counted
from ...adapters._labelled import LabelledGraph, RawGraph
from ...adapters._records import MARK, Attrs, Node
from . import _dot
from ._braces import Statements, header_of, quoted
from ._text import (
    Builder,
    Options,
    error_at,
    excerpt,
    numbered_lines,
    unsupported_symbol,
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
        or _is_older_layout(text)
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
    if _is_older_layout(text):
        return _parse_older_layout(text)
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
    """The label of each node: its name, unless that replaces a reserved word."""
    labels = {name: name for name in nodes}
    for word in _RESERVED:
        if word in nodes:
            continue
        for name, attrs in nodes.items():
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


# The older layout has the variables, a blank line, and then each one's children, as
# lists or as a matrix. A variable is a line such as "X E @0,1": name, role and place.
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


def _is_older_layout(text: str) -> bool:
    text = _COMMENT.sub("", without_leading_comments(text))
    if _NEWER_SYNTAX.search(text):
        return False
    return bool(_WITH_ROLE.search(_BLANK_LINE.split(text, maxsplit=1)[0]))


def _parse_older_layout(text: str) -> RawGraph:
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
