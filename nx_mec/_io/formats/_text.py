"""What the text formats share: options, tokens, errors, and the graph being read."""

from __future__ import annotations

import json
import re
from collections.abc import Callable, Iterator, Sequence
from decimal import Decimal
from typing import Any, NamedTuple

from ...adapters._labelled import RawGraph
from ...adapters._records import MARK, MEMBER, SOLVED, Attributes, Attrs, Node
from ...core._base._errors import InvalidGraphError
from ...core._base._graph import from_pairs
from ...core._base._public_module import PublicModule

# Each spelling of an edge, the typographic ones too, and the symbol that it stands for.
SYMBOLS = {
    **dict.fromkeys(["->", "-->", "→", "–>", "—>"], "->"),
    **dict.fromkeys(["<-", "<--", "←", "<–", "<—"], "<-"),
    **dict.fromkeys(["--", "---", "–", "—"], "--"),
}

_ARC_HEADINGS = [
    ("from", "to"),
    ("source", "target"),
    ("cause", "effect"),
    ("parent", "child"),
    ("tail", "head"),
]

# A few names in groups can stand for more arcs than fit in memory.
MOST_ARCS = 5_000_000

LETTER = r"[\w.\u0300-\u036f]"
# Spaces and comments, where a name cannot go on.
GAP = r"(?:\s|(?:\#|//)[^\n]*+|/\*(?s:.*?)\*/)*+"
# Within a word, as in gene#1, these signs are more likely part of a name.
COMMENT = r"(?:(?<!\w)(?:\#|//)|//(?=\s))[^\n]*|/\*(?s:.*?)\*/"
# The line that keeps the mark of a fully directed graph, in any format's spelling.
_MARK_LINE = re.compile(
    rf'^[ \t]*(?:(?:#|//|c) )?{MARK}(?:: |=")({SOLVED}|{MEMBER})"?;?[ \t]*$',
    re.MULTILINE,
)
_LEADING_COMMENTS = re.compile(GAP)
_QUOTED_OR_COMMENT = re.compile(
    r"""["](?:[^"\\\n]|\\.)*+"|'[^'\n]*'|“[^“”\n]*”|‘[^‘’\n]*’"""
    rf"|{COMMENT}|/\*(?s:.*)"
)
# One string, as R's print and dput show it.
_R_STRING = re.compile(
    rf'(?:\[1\]\s+|structure\()?"((?:[^"\\]|\\.)*+)"(?:,\s*class = "\w+"\))?{GAP}'
)
_INTEGER = re.compile(r"0|[1-9][0-9]{0,17}")
# As Python, R, NumPy and spreadsheets print one. They sign the exponent, while Java and
# Julia do not, but always write a point.
_WHOLE_NUMBER = re.compile(
    r"-?[1-9][0-9]{0,17}(?:\.0)?|0(?:\.0)?"
    r"|-?[1-9](?:\.[0-9]+)?[eE]\+[01][0-9]|0\.0+[eE]\+00"
    r"|-?[1-9]\.[0-9]+[eE](?:[6-9]|1[0-9])"
)
_DASH_IN_WORD = re.compile(r"(?<=\w)[–—]\w")


class ParseError(InvalidGraphError):
    """Text that is not a graph we can read.

    Attributes
    ----------
    line : int or None
        The number of the offending line, from 1.

    Examples
    --------
    >>> try:
    ...     nx_mec.parse_graph("a ->")
    ... except nx_mec.ParseError as error:
    ...     print(error.line)
    1
    """

    __module__ = PublicModule(__name__)

    line: int | None = None


def error_at(line: int, problem: str, witness: tuple[Any, ...] = ()) -> ParseError:
    error = ParseError(f"line {line}: {problem}", witness)
    error.line = line
    return error


def without_leading_comments(text: str) -> str:
    comments = _LEADING_COMMENTS.match(text)
    return text[comments.end() if comments else 0 :]


def without_r_quotes(text: str) -> str:
    """What the string holds, if the text is one that R has printed; else the text."""
    start = without_leading_comments(text)
    string = _R_STRING.fullmatch(start)
    if not string:
        return text
    escapes = {r"\n": "\n", r"\t": "\t", r"\"": '"', r"\\": "\\"}
    content = re.sub(r"\\.", lambda found: escapes.get(found[0], found[0]), string[1])
    return text.removesuffix(start) + content


def stated_mark(text: str) -> str | None:
    found = _MARK_LINE.search(text) if MARK in text else None
    return found[1] if found else None


def excerpt(text: str) -> str:
    return repr(text if len(text) <= 60 else text[:57] + "...")


def unsupported_symbol(line: int, symbol: str) -> ParseError:
    return error_at(
        line,
        f"the edge mark {excerpt(symbol)} is not supported. Edges must be directed or "
        "undirected; bidirected edges and circle marks are not.",
    )


def numbered_lines(text: str) -> Iterator[tuple[int, str]]:
    """The lines that are not blank, stripped."""
    for number, line in enumerate(text.split("\n"), 1):
        if stripped := line.strip():
            yield number, stripped


class Token(NamedTuple):
    kind: str  # "symbol", "bare", "quoted", "end", or else the character itself
    text: str
    line: int


def quote(name: str, *, ascii_only: bool = False) -> str:
    return json.dumps(name, ensure_ascii=ascii_only)


def number_or_text(text: str) -> Node:
    return int(text) if _INTEGER.fullmatch(text) else text


def whole_number(text: str) -> int | None:
    """The number, if the text is a whole one as a program spells it: 2, 2.0, 1e+05.

    Other spellings, as in 007, 250.00 or the gene 2310009E04, are part of a name.
    """
    if not _WHOLE_NUMBER.fullmatch(text):
        return None
    number = Decimal(text)
    return int(number) if number == int(number) and abs(number) < 10**18 else None


class Tokens:
    """A cursor over the tokens of a text, which `pattern` names by its groups."""

    def __init__(
        self, text: str, pattern: re.Pattern[str], unquote: Callable[[str, int], str]
    ) -> None:
        self._rest = self._scan(text, pattern, unquote)
        self.next = next(self._rest)

    @staticmethod
    def _scan(
        text: str, pattern: re.Pattern[str], unquote: Callable[[str, int], str]
    ) -> Iterator[Token]:
        line = 1
        for match in pattern.finditer(text):
            kind, found = match.lastgroup, match[0]
            if kind == "quoted":
                yield Token(kind, unquote(found, line), line)
            elif kind == "symbol" and _DASH_IN_WORD.match(text, match.start()):
                problem = "needs spaces if it is an edge, or quotes if it is in a name."
                raise error_at(line, f"the dash {found!r} {problem}")
            elif kind:
                yield Token(found if kind == "other" else kind, found, line)
            line += found.count("\n")
        while True:
            yield Token("end", "", line)

    def accept(self, *kinds: str) -> Token | None:
        if self.next.kind not in kinds:
            return None
        token, self.next = self.next, next(self._rest)
        return token

    def expect(self, wanted: str, *kinds: str) -> Token:
        token = self.accept(*kinds)
        if token is None:
            at_end = self.next.kind in ("end", "\n")
            found = "nothing more" if at_end else excerpt(self.next.text)
            raise error_at(self.next.line, f"expected {wanted}, but found {found}.")
        return token

    def symbol(self) -> Token | None:
        token = self.accept("symbol")
        if token and token.text not in SYMBOLS:
            raise unsupported_symbol(token.line, token.text)
        return token


class Builder:
    """Collects nodes and edges, and refuses those that contradict each other."""

    def __init__(self) -> None:
        self.index: dict[Node, int] = {}
        self.node_attrs: dict[int, Attrs] = {}
        self.arc_attrs: dict[tuple[int, int], Attrs] = {}
        self.mark: str | None = None
        self._arcs: dict[tuple[int, int], int] = {}

    def node(self, label: Node) -> int:
        return self.index.setdefault(label, len(self.index))

    def _ends(self, a: Node, b: Node, line: int) -> tuple[int, int]:
        if a == b:
            raise error_at(line, f"node {a!r} has a self-loop.", (a,))
        return self.node(a), self.node(b)

    def edge(self, a: Node, symbol: str, b: Node, line: int) -> None:
        u, v = self._ends(a, b, line)
        forward, backward = SYMBOLS[symbol] != "<-", SYMBOLS[symbol] != "->"
        seen = self._arcs.get((u, v)) or self._arcs.get((v, u))
        # Otherwise a -> b and b -> a would silently become a -- b.
        if seen and ((u, v) in self._arcs, (v, u) in self._arcs) != (forward, backward):
            problem = (
                f"{a!r} and {b!r} are already joined in another way, in line {seen}."
            )
            raise error_at(line, problem, (a, b))
        if forward:
            self._arcs.setdefault((u, v), line)
        if backward:
            self._arcs.setdefault((v, u), line)

    def arc(self, a: Node, b: Node, line: int) -> None:
        """An arc, in a format that writes an undirected edge as both arcs."""
        self._arcs.setdefault(self._ends(a, b, line), line)

    def raw(self) -> RawGraph:
        arcs = from_pairs(len(self.index), self._arcs)
        attributes = Attributes(self.node_attrs, self.arc_attrs)
        attrs = {MARK: self.mark} if self.mark in (SOLVED, MEMBER) else {}
        return RawGraph("networkx", list(self.index), arcs, attrs, lambda: attributes)


def arc_columns(headings: Sequence[object]) -> tuple[int, int] | None:
    """The columns of the tails and of the heads of arcs, if the headings say."""
    names = [str(heading).strip().lower() for heading in headings]
    for tail, head in _ARC_HEADINGS:
        if tail in names and head in names:
            return names.index(tail), names.index(head)
    # dagitty's edges() in R has the ends under v and w, and the symbol under e.
    if {"v", "w", "e"} <= set(names):
        return names.index("v"), names.index("w")
    return None


def without_names(text: str) -> str:
    """The text less its quoted names and its comments, to tell formats apart."""
    return _QUOTED_OR_COMMENT.sub("", text)


class Options(NamedTuple):
    directed: bool = False
    coding: str | None = None
    max_nodes: int = 0
