"""How often resampling gave each kind of edge, as Tetrad notes it after the edge."""

from __future__ import annotations

import re
from collections import defaultdict

from ...adapters._records import Attrs
from ._text import error_at, excerpt

# Java may write a decimal comma.
_SHARE = re.compile(r"[0-9]+(?:[.,][0-9]+)?(?:[eE]-?[0-9]+)?")
# Such as [a --> b dd nl]:0.25, and in the older layout ta:0.25.
_ENTRY = re.compile(r"\[([^;]*?)\]:\s*([^\s;]*)|(?<!\S)(nil|[tac]{2}):([^\s;]*)")
_EDGE = re.compile(r"(.+?) ([-<o]-[->o]) (.+?)(?: (?:dd|nl|pd|pl))*")
_COMMENT = re.compile(r"\s(?:#|//)\s.*")
# The older layout names the ends: a tail, an arrowhead or a circle.
_KINDS = {"nil": "no edge", "ta": "->", "at": "<-", "tt": "--"}
_SYMBOLS = {"-->": "->", "<--": "<-", "---": "--"}
_REVERSED = {"->": "<-", "<-": "->", "--": "--"}


def of_arcs(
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
    entries = _ENTRY.findall(_COMMENT.sub("", notes))
    for edge, share, ends, older_share in entries:
        kind = _KINDS.get(ends, "other") if ends else _kind(a, b, edge, line)
        shares[kind] += _number(share or older_share, line)
    # Tetrad turns an arrow to point right, but not the ends in the older layout. The
    # arrow that it keeps is the more frequent one.
    if symbol != "--" and any(ends for _, _, ends, _ in entries):
        other = _REVERSED[symbol]
        shares[other], shares[symbol] = sorted((shares[symbol], shares[other]))
    return shares


def _kind(a: str, b: str, text: str, line: int) -> str:
    if text in ("edge", "no edge"):
        return text
    edge = _EDGE.fullmatch(text.strip())
    if not edge or {edge[1].strip('"'), edge[3].strip('"')} != {a, b}:
        raise error_at(line, f"{excerpt(text)} is no edge between {a!r} and {b!r}.")
    if edge[2] not in _SYMBOLS:
        return "other"
    symbol = _SYMBOLS[edge[2]]
    return symbol if edge[1].strip('"') == a else _REVERSED[symbol]


def _number(text: str, line: int) -> float:
    if _SHARE.fullmatch(text) and (share := float(text.replace(",", "."))) <= 1:
        return share
    raise error_at(line, f"{excerpt(text)} is no frequency between 0 and 1.")
