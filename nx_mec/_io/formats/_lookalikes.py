"""Labels that a reader would take for one, but that name different nodes."""

from __future__ import annotations

import unicodedata
from collections import defaultdict
from collections.abc import Container, Iterable

from ..._support._warnings import warn
from ...adapters._records import Node

_GROUPS_SHOWN = 3
# What word processors put in place of a hyphen or a quotation mark.
_TYPEWRITTEN = str.maketrans("‐‒–—−‘’“”", "-----''\"\"")


def _plain(character: str) -> str:
    if unicodedata.category(character) == "Cf":
        return ""
    # x² is not x2.
    if unicodedata.decomposition(character).startswith(("<super>", "<sub>")):
        return character
    return unicodedata.normalize("NFKC", character).translate(_TYPEWRITTEN)


def _look(label: str) -> str:
    plain = label if label.isascii() else "".join(map(_plain, label))
    return " ".join(plain.casefold().split())


def warn_of_lookalikes(
    labels: Iterable[Node], remedy: str, stated: Container[Node] = ()
) -> None:
    """Warn of labels that look alike, unless they are `stated` to be distinct.

    `remedy` says what to do if they are meant to differ.
    """
    by_look = defaultdict(list)
    for label in labels:
        if isinstance(label, str):
            by_look[_look(label)].append(label)
    groups = [
        " and ".join(map(ascii, group))
        for group in by_look.values()
        if len(group) > 1 and not all(label in stated for label in group)
    ]
    if len(groups) > _GROUPS_SHOWN:
        groups[_GROUPS_SHOWN:] = [f"{len(groups) - _GROUPS_SHOWN:,} more"]
    if groups:
        warn(
            "These labels differ only in case, spacing or typography, and are read as "
            f"different nodes: {'; '.join(groups)}. If they are one node, spell them "
            f"alike. If not, {remedy}."
        )
