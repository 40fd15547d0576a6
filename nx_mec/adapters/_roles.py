"""How a graph says that a node is latent, adjusted for or selected."""

from __future__ import annotations

from collections.abc import Callable

from .._support._warnings import warn
from ..core._base._caching import cached_property
from ..core._base._errors import name_list
from ._labelled import LabelledGraph
from ._records import Attrs

# Text formats give words where a graph in memory has truth values.
_YES = ("true", "yes", "1", "1.0")
_NO = ("false", "no")


def _has_role(attrs: Attrs, *names: str) -> bool:
    # dagitty shortens a role to its first letter, which means something else with any
    # other value.
    return any(
        str(attrs.get(name)).lower() in _YES or attrs.get(name[0]) is True
        for name in names
    )


def _is_latent(attrs: Attrs) -> bool:
    # pgmpy's way, which the graphs that we return for its graphs keep.
    roles = attrs.get("roles")
    if isinstance(roles, set | frozenset | list | tuple) and "latents" in roles:
        return True
    # DoWhy's way. A number there may well be a count of observations.
    if str(attrs.get("observed")).lower() in _NO:
        return True
    return _has_role(attrs, "latent", "unobserved")


def _vertices_where(source: LabelledGraph, holds: Callable[[Attrs], bool]) -> set[int]:
    attrs_of = source.attributes().node_attrs
    return {v for v, attrs in attrs_of.items() if holds(attrs)}


def latent_vertices(source: LabelledGraph) -> set[int]:
    return _vertices_where(source, _is_latent)


def measured_vertices(source: LabelledGraph) -> set[int]:
    return set(range(source.graph.n)) - latent_vertices(source)


def adjusted_vertices(source: LabelledGraph) -> set[int]:
    return _vertices_where(source, lambda attrs: _has_role(attrs, "adjusted"))


def selected_vertices(source: LabelledGraph) -> set[int]:
    return _vertices_where(
        source, lambda attrs: _has_role(attrs, "selected", "selection")
    )


class Roles:
    """The vertices that have each role. Each costs a pass, so it is found on use."""

    def __init__(self, source: LabelledGraph) -> None:
        self._source = source

    @cached_property
    def latent(self) -> set[int]:
        return latent_vertices(self._source)

    @cached_property
    def adjusted(self) -> set[int]:
        return adjusted_vertices(self._source)

    @cached_property
    def selected(self) -> set[int]:
        return selected_vertices(self._source)


def warn_of_selection(source: LabelledGraph) -> None:
    if selected := source.labels(sorted(selected_vertices(source))):
        warn(
            f"The graph marks {name_list(selected)} as selected, and nx_mec does not "
            "model selection. The answer holds for the whole population, and can be "
            "wrong for rows that were selected. If your rows were not selected, remove "
            "the mark."
        )
