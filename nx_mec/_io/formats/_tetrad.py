"""Tetrad's text format, which causal-learn prints too."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator

from ...adapters._labelled import LabelledGraph, RawGraph
from ...adapters._records import MARK, Attrs, Node
from ._text import (
    SYMBOLS,
    Builder,
    Options,
    error_at,
    excerpt,
    numbered_lines,
    unsupported_symbol,
)
from ._writing import (
    edges_of,
    is_plain_text,
    mark_lines,
    roles_of,
    spelled,
    warn_of_lost_roles,
)

_HEADING = re.compile(
    r"(?:graph\s+(nodes|edges|attributes|node\s+attributes)"
    r"|(?:ambiguous|underline|dotted\s+underline)\s+triples[^:]*)\s*(?::|$)(.*)",
    re.IGNORECASE,
)
_START = re.compile(r"graph\s+nodes\s*:", re.IGNORECASE)
# causal-cmd writes its settings first, and ends them with a rule.
_END_OF_LOG = re.compile(rf"^={{8,}}+\s*+(?={_START.pattern})", re.I | re.M)
_NUMBER = re.compile(r"\d+\s*\.\s*")
_SYMBOL = re.compile(r"(?<=\s)[-<o][-=]+[->o](?=\s)|<-+>|-->|<--|---")
# After an edge: Tetrad's notes on it, and its frequencies under resampling.
_NOTES = re.compile(r"\s(?:(?:dd|nl|pd|pl)\b|\[|(?:nil|[tac]{2}):[0-9]|#|//).*")
# Without the space, this is the start of a name.
_COMMENT = re.compile(r"(?<!\S)(?:#|//)\s.*")
# A pair that resampling mostly left apart, and the names that end a time-lag graph.
_NO_EDGE = re.compile(r"(?:\d+\s*\.\s*)?(.*?)\s\.\.\.\s")
_FOOTER = re.compile(r"\[.*\]")
# Exactly what `lines` writes.
_OUR_LAYOUT = re.compile(
    r"Graph Nodes:\n[^\s()]*\n\nGraph Edges:\n(?:\d+\. \S+ --[->] \S+\n)*+"
    rf"(?:\nGraph Attributes:\n{MARK}: \w+\n)?"
)
_LIST_ITEM = re.compile(r'\s*(?:"[^"]*"|[^;,]+)')
_SPACED_ITEM = re.compile(r'"[^"]*"|\S+')

Lines = list[tuple[int, str]]


def recognizes(text: str) -> bool:
    return bool(_START.match(text) or _END_OF_LOG.search(text))


def _name(text: str) -> str:
    text = text.strip()
    return text[1:-1] if len(text) > 1 and text[0] + text[-1] in ('""', "()") else text


def _brackets_are_labels(text: str) -> bool:
    """Whether brackets are part of the names.

    Tetrad lists a selection variable as [T], and calls it T in its edges.
    We write a label as it is, so in our layout they count unless an edge drops them.
    """
    if "[" not in text or not _OUR_LAYOUT.fullmatch(text):
        return False
    _, nodes, _, _, *rest = text.split("\n")
    named = {
        name for line in rest if _SYMBOL.search(line) for name in line.split()[1::2]
    }
    return named <= set(nodes.split(";"))


def _items(nodes: Lines, edges: Lines) -> Iterator[tuple[int, str]]:
    """The names in the list of nodes, which older releases part by spaces."""
    lines = [(number, _COMMENT.sub("", line).strip()) for number, line in nodes]
    all_edges = "\n".join(line for _, line in edges)
    is_spaced = not any(
        ";" in line or "," in line or (" " in line and line in all_edges)
        for _, line in lines
    )
    for number, line in lines:
        if _SYMBOL.search(line):
            raise error_at(number, "an edge comes before the heading 'Graph Edges:'.")
        for item in (_SPACED_ITEM if is_spaced else _LIST_ITEM).findall(line):
            yield number, item


def _read_nodes(
    graph: Builder, items: Iterable[tuple[int, str]], keep_brackets: bool
) -> None:
    for number, item in items:
        name = _name(item)
        is_selection = not keep_brackets and _FOOTER.fullmatch(item.strip())
        name = name[1:-1] if is_selection else name
        if name in graph.index:
            raise error_at(number, f"two nodes are named {name!r}.", (name,))
        if name:
            v = graph.node(name)
            if item.strip() == f"({name})":
                graph.node_attrs[v] = {"latent": True}
            elif is_selection:
                graph.node_attrs[v] = {"selection": True}


def _read_edge(graph: Builder, line: str, number: int) -> None:
    if line.startswith(("#", "//")) and line.split()[0] not in graph.index:
        return
    symbol = _SYMBOL.search(line)
    apart = _NO_EDGE.match(line)
    if (apart and _name(apart[1]) in graph.index) or (
        not symbol and _FOOTER.fullmatch(line)
    ):
        return
    if not symbol:
        raise error_at(
            number, f"expected an edge like '1. a --> b', not {excerpt(line)}."
        )
    if symbol[0] not in SYMBOLS:
        raise unsupported_symbol(number, symbol[0])
    left, right = line[: symbol.start()], line[symbol.end() :].lstrip()
    if count := _NUMBER.match(left):
        left = left[count.end() :] if _name(left) not in graph.index else left
    notes = None if _name(right) in graph.index else _NOTES.search(right)
    right = right[: notes.start()] if notes else right
    for name in map(_name, (left, right)):
        if name not in graph.index:
            raise error_at(
                number, f"{excerpt(name)} is not under 'Graph Nodes:'.", (name,)
            )
    a, b = _name(left), _name(right)
    graph.edge(a, symbol[0], b, number)
    if notes:
        arcs = _frequencies_of_arcs(a, SYMBOLS[symbol[0]], b, notes[0], number)
        for (tail, head), attrs in arcs.items():
            graph.arc_attrs[graph.node(tail), graph.node(head)] = attrs


def _log_lines(text: str) -> int:
    log = _END_OF_LOG.search(text)
    if log is None or _START.search(text, 0, log.start()):
        return 0
    return text.count("\n", 0, log.end())


def _sections(text: str) -> tuple[Lines, Lines | None]:
    """The lines that list nodes, and those that list edges, if they have a heading."""
    sections: dict[str, Lines] = {}
    section = None
    log_lines = _log_lines(text)
    for number, line in numbered_lines(text):
        is_comment = line.startswith(("#", "//")) and section not in ("nodes", "edges")
        if number <= log_lines or is_comment:
            continue
        if heading := _HEADING.match(line):
            section, line = (heading[1] or "triples").lower(), heading[2].strip()
        if section in ("nodes", "edges"):
            sections.setdefault(section, [])
            if line:
                sections[section].append((number, line))
        elif section is None or _SYMBOL.search(line):
            raise error_at(
                number, f"{excerpt(line)} is not under the heading it needs."
            )
    return sections.get("nodes", []), sections.get("edges")


def parse(text: str, options: Options) -> RawGraph:
    nodes, edges = _sections(text)
    graph = Builder()
    _read_nodes(graph, _items(nodes, edges or []), _brackets_are_labels(text))
    if edges is None:
        last = text.rstrip().count("\n") + 1
        raise error_at(last, "the text ends without the heading 'Graph Edges:'.")
    for number, line in edges:
        _read_edge(graph, line, number)
    return graph.raw()


def _spell(label: Node) -> str | None:
    # Tetrad has no quoting.
    if not isinstance(label, str) or not re.fullmatch(r'[^\s;,"()]+', label):
        return None
    return label if is_plain_text(label) and not _SYMBOL.search(f" {label} ") else None


def _spell_beside_roles(label: Node) -> str | None:
    """The label as written, or None if its brackets could be taken for a role."""
    return None if _FOOTER.fullmatch(str(label)) else _spell(label)


def _listed(name: str, roles: list[str]) -> str:
    if "latent" in roles:
        return f"({name})"
    return f"[{name}]" if "selected" in roles else name


def _not_listed(roles: list[str]) -> list[str]:
    shown = "latent" if "latent" in roles else "selected"
    return [role for role in roles if role != shown]


def lines(source: LabelledGraph, options: Options) -> list[str]:
    names = spelled(source, _spell, "tetrad")
    roles = roles_of(source)
    listed = list(map(_listed, names, roles))
    symbols = {"->": "-->", "--": "---"}
    body = [
        f"{i}. {names[u]} {symbols[symbol]} {names[v]}"
        for i, (u, symbol, v) in enumerate(edges_of(source), 1)
    ]
    footer = mark_lines(source, "\nGraph Attributes:\n{}: {}")
    if listed != names:
        spelled(source, _spell_beside_roles, "tetrad")
        # With this blank line the text is not in `_OUR_LAYOUT`.
        footer.append("")
    warn_of_lost_roles(source, "tetrad", list(map(_not_listed, roles)))
    return ["Graph Nodes:", ";".join(listed), "", "Graph Edges:", *body, *footer]


# Java may write a decimal comma.
# How often resampling gave each kind of edge, as Tetrad notes it after the edge.
_SHARE = re.compile(r"[0-9]+(?:[.,][0-9]+)?(?:[eE]-?[0-9]+)?")
# Such as [a --> b dd nl]:0.25, and in the older layout ta:0.25.
_ENTRY = re.compile(r"\[([^;]*?)\]:\s*([^\s;]*)|(?<!\S)(nil|[tac]{2}):([^\s;]*)")
_NOTED_EDGE = re.compile(r"(.+?) ([-<o]-[->o]) (.+?)(?: (?:dd|nl|pd|pl))*")
_TRAILING_COMMENT = re.compile(r"\s(?:#|//)\s.*")
# The older layout names the ends: a tail, an arrowhead or a circle.
_KINDS = {"nil": "no edge", "ta": "->", "at": "<-", "tt": "--"}
_NOTED_SYMBOLS = {"-->": "->", "<--": "<-", "---": "--"}
_REVERSED = {"->": "<-", "<-": "->", "--": "--"}


def _frequencies_of_arcs(
    a: str, symbol: str, b: str, notes: str, line: int
) -> dict[tuple[str, str], Attrs]:
    """The attributes for each arc of an edge, if its notes hold frequencies."""
    shares = _shares(a, symbol, b, notes, line)
    if not shares:
        return {}
    if "edge" in shares:
        adjacent = shares["edge"]
    else:
        adjacent = (
            1 - shares["no edge"] if "no edge" in shares else sum(shares.values())
        )
    arcs: dict[tuple[str, str], Attrs] = {}
    for arc, way in ((a, b), "->"), ((b, a), "<-"):
        if symbol in (way, "--"):
            found = {
                "frequency": shares[symbol],
                "frequency_forward": shares[way],
                "frequency_backward": shares[_REVERSED[way]],
                "frequency_undirected": shares["--"],
                "frequency_adjacent": adjacent,
            }
            # Sums of rounded figures can pass 1.
            arcs[arc] = {key: min(round(x, 12), 1.0) for key, x in found.items()}
    return arcs


def _shares(a: str, symbol: str, b: str, notes: str, line: int) -> dict[str, float]:
    """The share of each kind of edge, seen from a to b."""
    shares: dict[str, float] = defaultdict(float)
    entries = _ENTRY.findall(_TRAILING_COMMENT.sub("", notes))
    for edge, share, ends, older_share in entries:
        kind = _KINDS.get(ends, "other") if ends else _noted_kind(a, b, edge, line)
        shares[kind] += _share(share or older_share, line)
    # Tetrad turns an arrow to point right, but not the ends in the older layout. The
    # arrow that it keeps is the more frequent one.
    if symbol != "--" and any(ends for _, _, ends, _ in entries):
        other = _REVERSED[symbol]
        shares[other], shares[symbol] = sorted((shares[symbol], shares[other]))
    return shares


def _noted_kind(a: str, b: str, text: str, line: int) -> str:
    if text in ("edge", "no edge"):
        return text
    edge = _NOTED_EDGE.fullmatch(text.strip())
    if not edge or {edge[1].strip('"'), edge[3].strip('"')} != {a, b}:
        raise error_at(line, f"{excerpt(text)} is not an edge between {a!r} and {b!r}.")
    if edge[2] not in _NOTED_SYMBOLS:
        return "other"
    symbol = _NOTED_SYMBOLS[edge[2]]
    return symbol if edge[1].strip('"') == a else _REVERSED[symbol]


def _share(text: str, line: int) -> float:
    if _SHARE.fullmatch(text) and (share := float(text.replace(",", "."))) <= 1:
        return share
    raise error_at(line, f"{excerpt(text)} is not a frequency between 0 and 1.")
