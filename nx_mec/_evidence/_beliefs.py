"""An expert's beliefs about directions, as a score."""

from __future__ import annotations

import math
from collections import defaultdict
from typing import Any

from .._support._messages import warn
from ..adapters._labelled import LabelledGraph
from ..core._base._errors import InvalidGraphError
from ..core._base._validation import probability
from ..core._decomposable import LocalScore


def with_beliefs(score: LocalScore, beliefs: Any, source: LabelledGraph) -> LocalScore:
    """The score, plus log p at v if u is a parent, and else log (1 − p)."""
    if beliefs is None:
        return score
    if not hasattr(beliefs, "items"):
        raise TypeError(
            "beliefs must be a dictionary {(u, v): probability of u -> v}, not "
            f"{type(beliefs).__name__}."
        )
    skeleton = source.graph.skeleton()
    logs_at: dict[int, dict[int, tuple[float, float]]] = defaultdict(dict)
    twice = []
    for arc, belief in beliefs.items():
        if not isinstance(arc, tuple) or len(arc) != 2:
            raise ValueError(f"The keys of beliefs are arcs (u, v), not {arc!r}.")
        u, v = map(source.vertex, arc)
        name = f"The belief in {arc[0]!r} -> {arc[1]!r}"
        if not skeleton.contains(u, v):
            raise InvalidGraphError(f"{name} is not on an edge of the graph.", arc)
        p = probability(belief, name)
        logs_at[v][u] = (
            math.log1p(-p) if p < 1 else -math.inf,
            math.log(p) if p else -math.inf,
        )
        twice += [arc] * (v in logs_at[u])
    if twice:
        warn(
            f"beliefs has both ways of the edge {twice[0]!r}, which count as two "
            "independent opinions. For one, give only one way."
        )

    def believed(v: int, parents: list[int]) -> Any:
        value, inside = score(v, parents), set(parents)
        return value + sum([logs[u in inside] for u, logs in logs_at[v].items()])

    return believed
