"""What to say about two graphs whose nodes are not the same."""

from __future__ import annotations

from ..core._base._errors import InvalidGraphError, name_list
from ._positions import numbering_of
from ._records import Node


def require_same_labels(
    first: list[Node], second: list[Node], names: tuple[str, str]
) -> None:
    """`names` are what the caller calls the two graphs."""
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
