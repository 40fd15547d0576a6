"""The marks by which a graph says that a node was not measured."""

from __future__ import annotations

from ._labelled import LabelledGraph
from ._records import Attrs

# Text formats give words where a graph in memory has truth values.
_YES = ("true", "yes", "1", "1.0")


def _is_latent(attrs: Attrs) -> bool:
    for name in "latent", "unobserved":
        if name in attrs and str(attrs[name]).lower() in _YES:
            return True
    # dagitty's short forms. With any other value these letters mean something else.
    if attrs.get("l") is True or attrs.get("u") is True:
        return True
    # pgmpy's mark, which the graphs that we return for its graphs keep.
    roles = attrs.get("roles")
    return isinstance(roles, set | frozenset | list | tuple) and "latents" in roles


def latent_vertices(source: LabelledGraph) -> set[int]:
    marked = source.attributes().node_attrs
    return {v for v, attrs in marked.items() if _is_latent(attrs)}


def measured_vertices(source: LabelledGraph) -> set[int]:
    return set(range(source.graph.n)) - latent_vertices(source)
