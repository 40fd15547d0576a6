"""Tetrad's knowledge file."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator

from .._io.formats._decoding import MAX_BYTES, File, normalize, read_text
from .._io.formats._text import (
    MOST_ARCS,
    ParseError,
    error_at,
    excerpt,
    numbered_lines,
    whole_number,
)
from ._knowledge_object import Knowledge
from ._wildcards import (
    MOST_PAIRS,
    Numeral,
    Placing,
    Wildcard,
    between,
    warn_of_overruling,
    warn_of_two_tiers,
)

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
# The tails and the heads of a rule.
_Rule = tuple[list[str], list[str]]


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

    Where the file contradicts itself it is read as Tetrad does, with a warning: a
    required arc beats what forbids it, and a name is in the tier that lists it last.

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
    tier_of, flags = _tier_lines(lines["addtemporal"])
    tiers = _tiers(tier_of)
    forbidden: list[tuple[str, str]] = []
    for tails, heads in [
        *_flagged(tiers, flags),
        *_arcs(lines["forbiddirect"]),
        *_groups(lines["forbiddengroup"]),
    ]:
        forbidden += between(tails, heads, MOST_PAIRS - len(forbidden))
    required = _required(lines["requiredirect"], lines["requiredgroup"])

    overruling = _overruling(required, forbidden, tier_of)
    if overruling:
        warn_of_overruling(overruling)
        exempt = set(overruling)
        forbidden = [arc for arc in forbidden if arc not in exempt]
    known = Knowledge(required, forbidden, tiers.values())
    return known._letting_required_win(overruling)


def _name(quoted: str, bare: str) -> str:
    name = quoted or bare
    if "*" in name:
        return Wildcard(name)
    return name if whole_number(bare) is None else Numeral(name)


def _sections(text: str) -> dict[str, list[_Line]]:
    lines: dict[str, list[_Line]] = {name: [] for name in _SECTIONS}
    section = None
    for number, line in numbered_lines(text):
        names = [_name(quoted, bare) for quoted, bare in _NAME.findall(line)]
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
    """Whether a line starts with //, or starts with # and can be no rule."""
    if not line.startswith("#"):
        return line.startswith("//")
    if section in (None, "addtemporal") or not names[0].strip("#"):
        return True
    return section in ("forbiddirect", "requiredirect") and len(names) != 2


def _tier_lines(lines: list[_Line]) -> tuple[dict[str, int], dict[int, str]]:
    """The tier of each name, in the order of last mention, and the tiers' flags."""
    tier_of: dict[str, int] = {}
    moved: dict[str, None] = {}
    flags: defaultdict[int, str] = defaultdict(str)
    for number, (first, *names) in lines:
        found = _TIER.fullmatch(first)
        if not found:
            raise error_at(
                number, f"expected the number of a tier, not {excerpt(first)}."
            )
        tier = int(found[1])
        flags[tier] += found[2]
        for name in names:
            if tier_of.pop(name, tier) != tier:
                moved[name] = None
            tier_of[name] = tier
    if moved:
        warn_of_two_tiers(moved)
    return tier_of, flags


def _has_wildcards(names: Iterable[str]) -> bool:
    return any(isinstance(name, Wildcard) for name in names)


def _tiers(tier_of: dict[str, int]) -> dict[int, list[str]]:
    """The names in each tier, earliest first."""
    placing = Placing(tier_of) if _has_wildcards(tier_of) else None
    members: defaultdict[int, list[str]] = defaultdict(list)
    for name, tier in tier_of.items():
        members[tier].append(placing.tier_name(name) if placing else name)
    return dict(sorted(members.items()))


def _flagged(tiers: dict[int, list[str]], flags: dict[int, str]) -> Iterator[_Rule]:
    """What a star or a minus after the number of a tier forbids."""
    skipping = 0
    for tier, names in tiers.items():
        if "*" in flags[tier]:
            yield names, names
        if "-" in flags[tier]:
            heads = [x for later in tiers if later > tier + 1 for x in tiers[later]]
            skipping += len(heads)
            if skipping > MOST_ARCS:
                raise ParseError(
                    "The tiers whose number is followed by a minus make over "
                    f"{MOST_ARCS:,} rules. Forbid only the arcs that your graph has."
                )
            yield names, heads


def _arcs(lines: list[_Line]) -> list[_Rule]:
    for number, names in lines:
        if len(names) != 2:
            found = excerpt(" ".join(names))
            raise error_at(number, f"expected two nodes, from and to, not {found}.")
    return [([u], [v]) for _, (u, v) in lines]


def _groups(lines: list[_Line]) -> list[_Rule]:
    """The groups, each of which is a line of tails and a line of heads."""
    if len(lines) % 2:
        raise error_at(lines[-1][0], "a group needs a second line, with its heads.")
    pairs = zip(lines[::2], lines[1::2], strict=True)
    return [(tails, heads) for (_, tails), (_, heads) in pairs]


def _required(arcs: list[_Line], groups: list[_Line]) -> list[tuple[str, str]]:
    """The required arcs. Each is an edge, so they must all fit in memory."""
    single, grouped = _arcs(arcs), _groups(groups)
    count = 0
    for (number, _), (tails, heads) in zip(groups[::2], grouped, strict=True):
        count += len(tails) * len(heads)
        if count > MOST_ARCS:
            raise error_at(number, f"the groups require over {MOST_ARCS:,} arcs.")
    return [arc for rule in single + grouped for arc in between(*rule, MOST_ARCS)]


def _overruling(
    required: list[tuple[str, str]],
    forbidden: list[tuple[str, str]],
    tier_of: dict[str, int],
) -> list[tuple[str, str]]:
    """The required arcs that are forbidden too, as far as the file alone shows."""
    if not required:
        return []
    both = set(required).intersection(forbidden)
    if tier_of and not _has_wildcards(tier_of):
        both.update(
            (u, v)
            for u, v in required
            if v in tier_of and tier_of[v] < tier_of.get(u, -1)
        )
    return sorted(arc for arc in both if not _has_wildcards(arc))
