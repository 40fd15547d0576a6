"""What the writers of all formats share."""

from __future__ import annotations

import numbers
import unicodedata
from collections.abc import Callable

from ..._support._warnings import warn
from ...adapters._labelled import LabelledGraph
from ...adapters._records import MARK, Node
from ...adapters._roles import adjusted_vertices, latent_vertices, selected_vertices
from ...core._base._errors import InvalidGraphError, name_list

ROLES = {
    "latent": latent_vertices,
    "adjusted": adjusted_vertices,
    "selected": selected_vertices,
}


def is_whole_number(label: Node) -> bool:
    """Whether a label is written as digits that read back as an equal ``int``."""
    is_integer = isinstance(label, numbers.Integral) and not isinstance(label, bool)
    return is_integer and 0 <= int(label) < 10**18


def is_plain_text(label: Node) -> bool:
    """Whether a label survives reading, which composes accents and drops controls."""
    if not isinstance(label, str):
        return False
    return label.isprintable() and unicodedata.is_normalized("NFC", label)


def spelled(
    source: LabelledGraph, spell: Callable[[Node], str | None], format: str
) -> list[str]:
    """Each label as the format writes it; an error if `spell` has no way to."""
    names = []
    for node in source.nodes:
        name = spell(node)
        if name is None:
            raise InvalidGraphError(
                f"The label {node!r} cannot be written in the format {format!r}. Arrow "
                "text holds every string, and whole numbers that are not negative. For "
                "other labels, write nx.relabel_nodes(G, str).",
                [node],
            )
        names.append(name)
    return names


def roles_of(source: LabelledGraph) -> list[list[str]]:
    """For each vertex, which of latent, adjusted and selected it is."""
    roles: list[list[str]] = [[] for _ in source.nodes]
    for role, vertices_of in ROLES.items():
        for v in vertices_of(source):
            roles[v].append(role)
    return roles


def warn_of_lost_roles(
    source: LabelledGraph, format: str, lost: list[list[str]]
) -> None:
    """Warn that a format has no place for the roles that `lost` has by vertex."""
    said = [
        f"{name_list(nodes)} as {role}"
        for role in ROLES
        if (nodes := source.labels([v for v, some in enumerate(lost) if role in some]))
    ]
    if said:
        warn(
            f"The format {format!r} cannot mark {', or '.join(said)}, so the file "
            "loses that. To keep it, write arrows, dagitty, dot, graphml or gml."
        )


def role_attributes(roles: list[str]) -> dict[str, str]:
    """The roles in a format whose attributes need values. DoWhy reads ``observed``."""
    attrs = dict.fromkeys(roles, "true")
    return attrs | {"observed": "no"} if "latent" in roles else attrs


def edges_of(source: LabelledGraph) -> list[tuple[int, str, int]]:
    """Each edge once, with the symbol -> or --."""
    edges = [(u, "->", v) for v, u in source.graph.parents.pairs()]
    edges += [(u, "--", v) for u, v in source.graph.undirected.pairs() if u < v]
    return sorted(edges)


def mark_lines(source: LabelledGraph, template: str) -> list[str]:
    """The line, if one is needed, that `stated_mark` will find."""
    mark = source.mark_to_store
    return [template.format(MARK, mark)] if mark else []
