"""Tetrad's knowledge file."""

from __future__ import annotations

import re
from collections import defaultdict
from itertools import product

from .._io.formats._decoding import MAX_BYTES, File, normalize, read_text
from .._io.formats._text import error_at, excerpt, numbered_lines
from ._knowledge_object import Knowledge
from ._wildcards import Wildcard

_SECTIONS = (
    "addtemporal",
    "forbiddirect",
    "requiredirect",
    "forbiddengroup",
    "requiredgroup",
)
_TIER = re.compile(r"([0-9]{1,9})([*-]*)")
_NAME = re.compile(r'"([^"]*)"|([^\s,;]+)')

# The number of a line, and the names on it.
_Line = tuple[int, list[str]]


def read_knowledge(
    path: File,
    *,
    encoding: str | None = None,
    max_bytes: int = MAX_BYTES,
) -> Knowledge:
    """Return the background knowledge in a knowledge file of Tetrad.

    A starred tier, such as ``1*``, forbids all edges inside it, and ``1-`` all arcs
    that skip the next tier. Empty tiers are dropped. In a name, ``*`` stands for any
    text, and a required rule with such a wildcard directs only edges that exist.

    Parameters
    ----------
    path : str, path or file object
        The file, gzipped or not.
    encoding : str, optional
        By default UTF-8 or UTF-16 as found, and else, with a warning, Windows-1252.
    max_bytes : int
        The most bytes to read, after unpacking.

    Returns
    -------
    Knowledge
        The tiers and the required and forbidden arcs, to pass as ``knowledge``.

    Raises
    ------
    ParseError
        With the number of a line that cannot be read.

    Examples
    --------
    >>> with open("prior.txt", "w") as file:
    ...     print("/knowledge", "addtemporal", "1* a b", "2 c", sep="\\n", file=file)
    >>> known = nx_mec.read_knowledge("prior.txt")
    >>> known.tiers, known.forbidden
    ([['a', 'b'], ['c']], [('a', 'b'), ('b', 'a')])
    """
    lines = _sections(normalize(read_text(path, encoding, max_bytes)))
    tiers, forbidden = _tiers(lines["addtemporal"])
    forbidden += _arcs(lines["forbiddirect"]) + _groups(lines["forbiddengroup"])
    required = _arcs(lines["requiredirect"]) + _groups(lines["requiredgroup"])
    return Knowledge(required, forbidden, tiers)


def _sections(text: str) -> dict[str, list[_Line]]:
    lines: dict[str, list[_Line]] = {name: [] for name in _SECTIONS}
    section = None
    for number, line in numbered_lines(text):
        names = [quoted or bare for quoted, bare in _NAME.findall(line)]
        names = [Wildcard(name) if "*" in name else name for name in names]
        heading = " ".join(names).lower()
        if not names or _is_comment(line, names, section) or heading == "/knowledge":
            continue
        if heading in lines:
            section = heading
        elif section is None or names[0].lower() == "tierstructure":
            raise error_at(
                number,
                f"expected a heading such as addtemporal, not {excerpt(line)}.",
            )
        else:
            lines[section].append((number, names))
    return lines


def _is_comment(line: str, names: list[str], section: str | None) -> bool:
    """Tetrad's comments start with //. One with # is a line that can be no rule."""
    if not line.startswith("#"):
        return line.startswith("//")
    if section in (None, "addtemporal") or not names[0].strip("#"):
        return True
    return section in ("forbiddirect", "requiredirect") and len(names) != 2


def _tiers(lines: list[_Line]) -> tuple[list[list[str]], list[tuple[str, str]]]:
    """The tiers, and the arcs that their marks forbid."""
    tier_of: dict[str, int] = {}
    marks: defaultdict[int, str] = defaultdict(str)
    for number, (first, *names) in lines:
        found = _TIER.fullmatch(first)
        if not found:
            raise error_at(
                number, f"expected the number of a tier, not {excerpt(first)}."
            )
        tier = int(found[1])
        marks[tier] += found[2]
        for name in names:
            if tier_of.setdefault(name, tier) != tier:
                raise error_at(number, f"{name!r} is in two tiers.", (name,))
    members = defaultdict(list)
    for name, tier in tier_of.items():
        members[tier].append(name)
    forbidden: list[tuple[str, str]] = []
    for tier, names in members.items():
        if "*" in marks[tier]:
            forbidden += _all_arcs(names, names)
        if "-" in marks[tier]:
            forbidden += product(names, [x for x in tier_of if tier_of[x] > tier + 1])
    return [members[tier] for tier in sorted(members)], forbidden


def _arcs(lines: list[_Line]) -> list[tuple[str, str]]:
    for number, names in lines:
        if len(names) != 2:
            found = excerpt(" ".join(names))
            raise error_at(number, f"expected two nodes, from and to, not {found}.")
    return [arc for _, (u, v) in lines for arc in _all_arcs([u], [v])]


def _groups(lines: list[_Line]) -> list[tuple[str, str]]:
    """A group is a line of tails and a line of heads."""
    if len(lines) % 2:
        raise error_at(lines[-1][0], "a group needs a second line, with its heads.")
    pairs = zip(lines[::2], lines[1::2], strict=True)
    return [arc for (_, tails), (_, heads) in pairs for arc in _all_arcs(tails, heads)]


def _all_arcs(tails: list[str], heads: list[str]) -> list[tuple[str, str]]:
    """Like Tetrad, pass over a loop. A wildcard may stand for two different nodes."""
    return [
        (u, v) for u, v in product(tails, heads) if u != v or isinstance(u, Wildcard)
    ]
