"""The language in braces that Graphviz defined and dagitty extends."""

from __future__ import annotations

import re
from typing import NamedTuple

from ...adapters._records import Attrs, Node
from ._text import LETTER, MOST_ARCS, Token, Tokens, error_at, without_leading_comments
from ._writing import is_plain_text

_DEEPEST = 50
_TOKEN = re.compile(
    rf"""(?:\s|\ufeff|\u200b)+ | (?<!\w)(?:\#|//)[^\n]* | /\*(?s:.*?)(?:\*/|\Z)
    | (?P<quoted> "(?:[^"\\]|\\(?s:.))*+" | '[^'\n]*' | “[^”\n]*” | ‘[^’\n]*’
                | <(?![-–—])(?:[^<>]|<[^<>]*+>)*+> )
    | (?P<mark> (?<=\S[ ])(?:o-+[>o]?|<?-+o)(?=[ ]+\w) | [<@]?[-–—]+[>@]? | [→←↔] )
    | (?P<bare> {LETTER}+(?:-{LETTER}+)* )
    | (?P<symbol> . )""",
    re.VERBOSE,
)
_HEADER = re.compile(r'(?:strict\s++)?(\w++)\s*+(?:[\w.]++\s*+|"[^"]*+"\s*+)?\{', re.I)


class EdgeStatement(NamedTuple):
    left: str
    mark: Token
    right: str
    attrs: Attrs


def kind_of(text: str) -> str | None:
    """The word before the first brace, such as dag or digraph."""
    header = _HEADER.match(text)
    return header[1].lower() if header else None


def _unquote(text: str, line: int) -> str:
    """A backslash escapes only a quote or the end of a line."""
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
    """

    def __init__(self, text: str, *, is_dot: bool) -> None:
        self._tokens = tokens = Tokens(text, _TOKEN, _unquote)
        self._is_dot = is_dot
        self.nodes: dict[str, Attrs] = {}
        self.quoted: set[str] = set()
        self.edges: list[EdgeStatement] = []
        end = "end"
        if is_dot or kind_of(without_leading_comments(text)):
            tokens.expect("a header such as dag {", "bare")
            while tokens.accept("bare", "quoted"):
                pass
            tokens.expect("{", "{")
            end = "}"
        self._block(end, {"node": {}, "edge": {}}, 0)
        tokens.expect("nothing after the closing brace", "end")

    def _value(self, wanted: str = "a value") -> str:
        tokens = self._tokens
        minus = tokens.accept("mark") if tokens.next.text == "-" else None
        text = ("-" if minus else "") + tokens.expect(wanted, "bare", "quoted").text
        while tokens.accept("+"):
            text += tokens.expect(wanted, "bare", "quoted").text
        return text

    def _attributes(self) -> Attrs:
        tokens = self._tokens
        attrs: Attrs = {}
        while tokens.accept("["):
            while not tokens.accept("]"):
                if not tokens.accept(",", ";"):
                    key = tokens.expect("an attribute or ]", "bare", "quoted").text
                    attrs[key] = self._value() if tokens.accept("=") else True
        return attrs

    def _block(self, end: str, defaults: dict[str, Attrs], depth: int) -> list[str]:
        """The statements up to `end`. Returns the nodes that they name."""
        named: list[str] = []
        while not self._tokens.accept(end):
            if not self._tokens.accept(";", ","):
                named += self._statement(defaults, depth)
        return list(dict.fromkeys(named))

    def _statement(self, defaults: dict[str, Attrs], depth: int) -> list[str]:
        left = named = self._operand(defaults, depth)
        for name in left if (attrs := self._attributes()) else ():
            self.nodes[name].update(attrs)
        # Attributes at the end of a chain hold for all its edges.
        attrs = dict(defaults["edge"])
        while mark := self._tokens.mark():
            right = self._operand(defaults, depth)
            if not (left and right):
                raise error_at(mark.line, f"{mark.text} needs a node on each side.")
            if len(self.edges) + len(left) * len(right) > MOST_ARCS:
                raise error_at(mark.line, f"the groups make over {MOST_ARCS:,} edges.")
            self.edges += [
                EdgeStatement(a, mark, b, attrs) for a in left for b in right
            ]
            left, named = right, named + right
            attrs.update(self._attributes())
        return named

    def _operand(self, defaults: dict[str, Attrs], depth: int) -> list[str]:
        """One node, all those of a group, or none for an option of the drawing."""
        tokens = self._tokens
        first = tokens.next
        keyword = first.text.lower() if first.kind == "bare" else None
        if self._is_dot and keyword == "subgraph":
            tokens.accept("bare")
            tokens.accept("bare", "quoted")
        if brace := tokens.accept("{"):
            if depth > _DEEPEST:
                raise error_at(brace.line, "the braces are nested too deeply.")
            return self._block(
                "}", {k: dict(v) for k, v in defaults.items()}, depth + 1
            )
        name = self._value("a node or }")
        if tokens.accept("="):
            self._value()
            return []
        if tokens.next.kind == "[" and (
            keyword == "graph" or (self._is_dot and keyword in defaults)
        ):
            defaults.get(keyword or "", {}).update(self._attributes())
            return []
        names = [name]
        self._note(name, first, defaults)
        while self._is_dot and (symbol := tokens.accept(":", ",")):
            first = tokens.next
            name = self._value("a node or a port")
            if symbol.kind == ",":
                names.append(name)
                self._note(name, first, defaults)
        return names

    def _note(self, name: str, token: Token, defaults: dict[str, Attrs]) -> None:
        if name not in self.nodes:
            self.nodes[name] = dict(defaults["node"])
        if token.kind == "quoted":
            self.quoted.add(name)


def quoted(label: Node) -> str | None:
    """A label as both dialects read it, if there is such a way."""
    # Backslashes stay as they are, so one before a quote would escape it.
    if not is_plain_text(label) or re.search(r'\\("|$)', label):
        return None
    return '"{}"'.format(label.replace('"', '\\"'))
