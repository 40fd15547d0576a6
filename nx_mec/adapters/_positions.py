"""Which labels are mere positions. No other module decides that.

Labels are a *numbering* if they count from 0 or 1, perhaps after a prefix. They are
*positions* if a program makes them up for want of names: 0, 1, … as in NumPy and
pandas, or X1, X2, … as in causal-learn. Positions give way to the caller's names,
unless those are the same labels in another order: a label means itself first.
"""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import NamedTuple

from ..core._base._errors import InvalidGraphError, name_list
from ._records import Node


class Numbering(NamedTuple):
    """Text with a prefix, which may be empty, or else integers."""

    prefix: str | None
    start: int

    def labels(self, n: int) -> list[Node]:
        numbers = range(self.start, self.start + n)
        return [i if self.prefix is None else f"{self.prefix}{i}" for i in numbers]


_FROM_ZERO, _FROM_ONE = Numbering(None, 0), Numbering(None, 1)
_CAUSAL_LEARN = Numbering("X", 1)


def numbering_of(labels: Sequence[Node]) -> Numbering | None:
    """The numbering that has just these labels, in whatever order."""
    if not labels:
        return _FROM_ZERO
    first = labels[0]
    prefix = re.sub(r"[^A-Za-z_].*", "", first) if isinstance(first, str) else None
    for start in 0, 1:
        numbering = Numbering(prefix, start)
        if set(numbering.labels(len(labels))) == set(labels):
            return numbering
    return None


def positions_of(labels: Sequence[Node]) -> list[int] | None:
    """The position that each label names, if they are positions in any order."""
    numbering = numbering_of(labels)
    if numbering is None or numbering not in (_FROM_ZERO, _CAUSAL_LEARN):
        return None
    position = {label: i for i, label in enumerate(numbering.labels(len(labels)))}
    return [position[label] for label in labels]


def count_in_order(labels: Sequence[Node]) -> bool:
    """Whether each label tells its own place: as a position, or from 1 as R counts."""
    numberings = _FROM_ZERO, _FROM_ONE, _CAUSAL_LEARN
    return any(list(labels) == each.labels(len(labels)) for each in numberings)


def are_row_numbers(labels: Sequence[Node]) -> bool:
    """Whether they count in order and have no prefix, as integers or as text."""
    texts = list(map(str, labels))
    return any(texts == Numbering("", start).labels(len(texts)) for start in (0, 1))


def are_unnamed(labels: Sequence[Node]) -> bool:
    """Whether these are the labels of a table or matrix that was given none."""
    return list(labels) == _FROM_ZERO.labels(len(labels))


def is_reordering(labels: Sequence[Node], names: Sequence[Node]) -> bool:
    """Whether the names are just the labels in another order."""
    return list(labels) != list(names) and set(labels) == set(names)


def require_same_labels(
    first: list[Node], second: list[Node], names: tuple[str, str]
) -> None:
    """Refuse two graphs with other labels. `names` are what the caller calls them."""
    shared = set(first).intersection(second)
    extra = [[v for v in nodes if v not in shared] for nodes in (first, second)]
    parts = [
        f"only {name} has {name_list(nodes)}"
        for name, nodes in zip(names, extra, strict=True)
        if nodes
    ]
    if not parts:
        return
    message = f"The graphs must have the same nodes, but {' and '.join(parts)}."
    if len(first) == len(second):
        new, old, renamed = _numbering(first), _numbering(second), names[1]
        if new and not old:
            new, old, renamed = old, new, names[0]
        if not shared or (new and old):
            message += f" {_how_to_rename(renamed, old, new)}"
    raise InvalidGraphError(message, extra[0] + extra[1])


def _numbering(nodes: list[Node]) -> str | None:
    """Code that lists the nodes in order, if they are like 0, 1, … or X1, X2, …."""
    numbering = numbering_of(nodes)
    if numbering is None:
        return None
    numbers = range(numbering.start, numbering.start + len(nodes))
    if numbering.prefix is None:
        return repr(numbers)
    return f"[f'{numbering.prefix}{{i}}' for i in {numbers!r}]"


def _how_to_rename(name: str, old: str | None, new: str | None) -> str:
    if old and new:
        lists = f"old = {old} and new = {new}"
    elif old:
        lists = f"old = {old} and new the names of those columns of the data, in order"
    else:
        lists = "old a list of its nodes and new their other names, in the same order"
    G = name if name.isidentifier() else "G"
    return (
        f"If they differ only in naming, rename the nodes of {name}. With {lists}, "
        f"pass nx.relabel_nodes({G}, dict(zip(old, new))) for a NetworkX graph, or "
        f"Matrix(to_matrix({G}, 'tetrad', nodes=old), 'tetrad', nodes=new) for any "
        "other."
    )
