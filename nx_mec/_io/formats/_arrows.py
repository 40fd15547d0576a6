"""Arrow text: ``a -> b -- c; d <- c``, with ``#`` comments."""

from __future__ import annotations

import json
import re

from ...adapters._labelled import LabelledGraph, RawGraph
from ...adapters._records import Attrs, Node
from ._lookalikes import warn_of_lookalikes
from ._text import (
    COMMENT,
    LETTER,
    Builder,
    Options,
    Token,
    Tokens,
    error_at,
    excerpt,
    quote,
    whole_number,
)
from ._writing import (
    ROLES,
    edges_of,
    is_plain_text,
    is_whole_number,
    mark_lines,
    roles_of,
    spelled,
)

# Roles are a comment after the node, so that every release reads the rest.
_ROLES_ARE = "# nx_mec_roles:"
_TOKEN = re.compile(
    rf"""(?P<roles> (?:;[ ]*+)? {re.escape(_ROLES_ARE)} [^\n\#]* )
    | (?:[^\S\n]|\ufeff|\u200b)+ | {COMMENT}
    | (?P<symbol> (?:<|o(?=-+[>o](?!\w))|o(?=--+\s)|@)?[-–—]+(?:>|o(?!{LETTER})|@)?
              | [→←↔] )
    | (?P<bare> [0-9](?:\.[0-9]+)?[eE]\+[0-9]+(?!{LETTER}) | {LETTER}+(?:-{LETTER}+)* )
    | (?P<quoted> "(?:[^"\\\n]|\\.)*" | '[^'\n]*' | “[^”\n]*” | ‘[^’\n]*’ )
    | (?P<other> . | \n )""",
    re.VERBOSE,
)
_PLAIN = re.compile(r"[^\W\d]\w*")
# A bare o next to an edge could be the circle of a PAG.
_RESERVED = {"o"}


def _unquote(text: str, line: int) -> str:
    if not text.startswith('"'):
        return text[1:-1]
    try:
        name: str = json.loads(text, strict=False)
    except ValueError:
        problem = f"{excerpt(text)} has an unknown escape; write \\\\ for a backslash."
        raise error_at(line, problem) from None
    return name


def _label(token: Token) -> Node:
    number = whole_number(token.text) if token.kind == "bare" else None
    return token.text if number is None else number


def _roles(comment: Token) -> Attrs:
    roles = comment.text.partition(":")[2].replace(",", " ").split()
    for role in roles:
        if role not in ROLES:
            problem = f"{excerpt(role)} is none of the roles {', '.join(ROLES)}."
            raise error_at(comment.line, problem)
    return dict.fromkeys(roles, True)


def parse(text: str, options: Options) -> RawGraph:
    tokens = Tokens(text, _TOKEN, _unquote)
    graph = Builder()
    listed: set[Node] = set()
    while not tokens.accept("end"):
        if tokens.accept(";", "\n"):
            continue
        left = tokens.expect("a node", "bare", "quoted")
        v = graph.node(_label(left))
        if left.kind == "bare" and "-" in left.text and tokens.next.kind != "symbol":
            problem = "needs -- if it is an edge, or quotes if it is one node."
            raise error_at(left.line, f"{excerpt(left.text)} {problem}")
        if tokens.next.kind != "symbol":
            listed.add(_label(left))
        if comment := tokens.accept("roles"):
            graph.node_attrs.setdefault(v, {}).update(_roles(comment))
        while symbol := tokens.symbol():
            right = tokens.expect("a node", "bare", "quoted")
            graph.edge(_label(left), symbol.text, _label(right), symbol.line)
            left = right
        if comment := tokens.accept("roles"):
            raise error_at(
                comment.line,
                "roles can follow only a node that stands alone, not one in an edge.",
            )
        wanted = "->, <-, -- or ; (quote a name that has spaces or punctuation)"
        tokens.expect(wanted, ";", "\n", "end")
    warn_of_lookalikes(graph.index, "list each on a line of its own", stated=listed)
    return graph.raw()


def _spell(label: Node) -> str | None:
    if is_whole_number(label):
        return str(label)
    if not isinstance(label, str):
        return None
    # Reading composes accents and drops what is invisible; escapes survive that.
    if not is_plain_text(label):
        return quote(label, ascii_only=True)
    return label if _PLAIN.fullmatch(label) and label not in _RESERVED else quote(label)


def lines(source: LabelledGraph, options: Options) -> list[str]:
    names = spelled(source, _spell, "arrows")
    body = [f"{names[u]} {symbol} {names[v]}" for u, symbol, v in edges_of(source)]
    # Alone, a string with brackets could be a graph that R has printed.
    if len(names) == 1 and re.search(r"[\[{]", names[0]):
        names[0] += ";"
    nodes = [
        f"{name}  {_ROLES_ARE} {' '.join(roles)}" if roles else name
        for name, roles in zip(names, roles_of(source), strict=True)
    ]
    # Listing the nodes first keeps their order, and the isolated ones.
    return [*nodes, *body, *mark_lines(source, "# {}: {}")] or ["# no nodes"]
