"""The language in braces that Graphviz defined and dagitty extends."""

from __future__ import annotations

import re
from collections import ChainMap
from typing import NamedTuple

from ...adapters._records import Attrs, Node
from ._text import (
    COMMENT,
    GAP,
    LETTER,
    MOST_ARCS,
    Token,
    Tokens,
    error_at,
    without_leading_comments,
)
from ._writing import is_plain_text

_DEEPEST = 50
# dagitty's other words for the roles of a node.
_ROLES = {
    **dict.fromkeys(["l", "u", "unobserved"], "latent"),
    "a": "adjusted",
    "s": "selected",
}
_STRING = r'"(?:[^"\\]|\\(?s:.))*+"'
_HTML = r"<(?:[^<>]|<(?:[^<>]|<[^<>]*+>)*+>)*+>"
# To Graphviz, all beyond ASCII is a letter. We keep out spaces, quotes and arrows.
_DOT_LETTER = r"(?:[\w.]|[^\x00-\x7f\s\ufeff\u200b“”‘’–—→←↔])"


def _token(letter: str, comment: str) -> re.Pattern[str]:
    return re.compile(
        rf"""(?:\s|\ufeff|\u200b)+ | {comment}
        | (?P<html_value> = {GAP} {_HTML} )
        | (?P<quoted> {_STRING} | '[^'\n]*' | “[^”\n]*” | ‘[^’\n]*’
                    | (?!<[-–—]) {_HTML} )
        | (?P<symbol> (?<=[^\s{{;][ ])(?<!->[ ])(?<!--[ ])(?:o-+[>o]?|<?-+o)(?=[ ]+\w)
                  | (?!-\.?[0-9]) [<@]?[-–—]+[>@]? | [→←↔] )
        | (?P<bare> -?{letter}+(?:-{letter}+)* )
        | (?P<other> . )""",
        re.VERBOSE,
    )


_DAGITTY_TOKEN = _token(LETTER, COMMENT)
_DOT_TOKEN = _token(_DOT_LETTER, rf"//[^\n]*|{COMMENT}")
_HEADER = re.compile(
    rf"{GAP}(?P<strict>strict\b{GAP})?(?P<kind>\w++){GAP}"
    rf"(?:(?P<name>-?{_DOT_LETTER}++|{_STRING}|{_HTML}){GAP})?\{{",
    re.IGNORECASE,
)


class Header(NamedTuple):
    """What stands before the first brace, such as ``strict digraph G``."""

    kind: str | None = None
    name: str = ""
    is_strict: bool = False


class EdgeStatement(NamedTuple):
    left: str
    symbol: Token
    right: str
    attrs: Attrs
    defaults: Attrs


class _Scope:
    """A pair of braces. DOT may open one that has a name again."""

    def __init__(self, outer: _Scope | None = None) -> None:
        self.depth: int = outer.depth + 1 if outer else 0
        self.defaults: dict[str, ChainMap[str, object]] = {
            kind: outer.defaults[kind].new_child() if outer else ChainMap()
            for kind in ("graph", "node", "edge")
        }
        self.members: dict[str, None] = {}
        self.inner: dict[str, _Scope] = {}


def header_of(text: str) -> Header:
    found = _HEADER.match(text)
    if not found:
        return Header()
    return Header(found["kind"].lower(), found["name"] or "", bool(found["strict"]))


def _unquote(text: str, line: int) -> str:
    """The text in quotes. A backslash escapes only a quote or a line's end."""
    inner = text[1:-1]
    if not text.startswith('"'):
        return inner
    return re.sub(r"(?s)\\.", lambda m: {'\\"': '"', "\\\n": ""}.get(m[0], m[0]), inner)


class Statements:
    """The nodes and edges of a text, with their attributes.

    Parameters
    ----------
    is_dot
        Whether Graphviz's keywords, ports and defaults apply. dagitty has none of them,
        and may leave out the header.

    Attributes
    ----------
    nodes
        The attributes of each name, in the order of their first mention.
    quoted
        The names that stood in quotes.
    html_labels
        The values of ``label`` that stood in angle brackets.
    """

    def __init__(self, text: str, *, is_dot: bool) -> None:
        pattern = _DOT_TOKEN if is_dot else _DAGITTY_TOKEN
        self._tokens = tokens = Tokens(text, pattern, _unquote)
        self._is_dot = is_dot
        self.nodes: dict[str, Attrs] = {}
        self.quoted: set[str] = set()
        self.html_labels: set[str] = set()
        self.edges: list[EdgeStatement] = []
        end = "end"
        if is_dot or header_of(text).kind:
            tokens.expect("a header such as digraph {", "bare")
            while tokens.accept("bare", "quoted"):
                pass
            tokens.expect("{", "{")
            end = "}"
        scope = _Scope()
        self._block(end, scope)
        self.graph_attrs: Attrs = dict(scope.defaults["graph"])
        tokens.accept(";")
        tokens.expect("nothing after the closing brace", "end")

    def _value(self, wanted: str = "a value") -> str:
        tokens = self._tokens
        minus = tokens.accept("symbol") if tokens.next.text == "-" else None
        text = ("-" if minus else "") + tokens.expect(wanted, "bare", "quoted").text
        while tokens.accept("+"):
            text += tokens.expect(wanted, "bare", "quoted").text
        return text

    def _assigned(self, key: str) -> str | None:
        """The value after an equals sign, if one comes next."""
        if html := self._tokens.accept("html_value"):
            value = without_leading_comments(html.text[1:])[1:-1]
            if key == "label":
                self.html_labels.add(value)
            return value
        return self._value() if self._tokens.accept("=") else None

    def _attributes(self) -> Attrs:
        tokens = self._tokens
        attrs: Attrs = {}
        while tokens.accept("["):
            while not tokens.accept("]"):
                if not tokens.accept(",", ";"):
                    key = tokens.expect("an attribute or ]", "bare", "quoted").text
                    value = self._assigned(key)
                    attrs[key] = True if value is None else value
        return attrs

    def _block(self, end: str, scope: _Scope) -> None:
        while not self._tokens.accept(end):
            if not self._tokens.accept(";", ","):
                self._statement(scope)

    def _statement(self, scope: _Scope) -> None:
        left, is_group = self._operand(scope)
        attrs = self._attributes()
        attrs |= {
            role: True for word, role in _ROLES.items() if attrs.get(word) is True
        }
        # Graphviz passes over the attributes of a group.
        if attrs and not (is_group and self._is_dot):
            for name in left:
                self.nodes[name].update(attrs)
        # Attributes at the end of a chain hold for all its edges.
        attrs, defaults = {}, dict(scope.defaults["edge"])
        while symbol := self._tokens.symbol():
            right, _ = self._operand(scope)
            if not (left and right):
                raise error_at(symbol.line, f"{symbol.text} needs a node on each side.")
            if len(self.edges) + len(left) * len(right) > MOST_ARCS:
                raise error_at(
                    symbol.line, f"the groups make over {MOST_ARCS:,} edges."
                )
            self.edges += [
                EdgeStatement(a, symbol, b, attrs, defaults)
                for a in left
                for b in right
            ]
            left = right
            attrs.update(self._attributes())

    def _operand(self, scope: _Scope) -> tuple[list[str], bool]:
        """The nodes at one end of an edge, and whether they are a group in braces."""
        first = self._tokens.next
        keyword = first.text.lower() if first.kind == "bare" else ""
        if first.kind == "{" or (self._is_dot and keyword == "subgraph"):
            return self._group(scope), True
        return self._names(scope, keyword), False

    def _group(self, scope: _Scope) -> list[str]:
        tokens = self._tokens
        inner = _Scope(scope)
        if tokens.accept("bare") and (name := tokens.accept("bare", "quoted")):
            inner = scope.inner.setdefault(name.text, inner)
        brace = tokens.expect("{", "{")
        if scope.depth > _DEEPEST:
            raise error_at(brace.line, "the braces are nested too deeply.")
        self._block("}", inner)
        scope.members.update(inner.members)
        return list(inner.members)

    def _names(self, scope: _Scope, keyword: str) -> list[str]:
        """One node, a list of them, or none for an option of the drawing."""
        tokens = self._tokens
        first = tokens.next
        name = self._value("a node or }")
        if (value := self._assigned(name)) is not None:
            scope.defaults["graph"][name] = value
            return []
        if tokens.next.kind == "[" and (
            keyword == "graph" or (self._is_dot and keyword in scope.defaults)
        ):
            scope.defaults[keyword].update(self._attributes())
            return []
        names = [name]
        self._note(name, first, scope)
        while self._is_dot and (separator := tokens.accept(":", ",")):
            first = tokens.next
            name = self._value("a node or a port")
            if separator.kind == ",":
                names.append(name)
                self._note(name, first, scope)
        return names

    def _note(self, name: str, token: Token, scope: _Scope) -> None:
        if name not in self.nodes:
            self.nodes[name] = dict(scope.defaults["node"])
        scope.members[name] = None
        if token.kind == "quoted":
            self.quoted.add(name)


def quoted(label: Node) -> str | None:
    """A label as both dialects read it, if there is such a way."""
    # Backslashes stay as they are, so one before a quote would escape it.
    if not is_plain_text(label) or re.search(r'\\("|$)', label):
        return None
    return '"{}"'.format(label.replace('"', '\\"'))
