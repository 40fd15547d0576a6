"""A caller's score of a node and its parents, in the core's terms."""

from __future__ import annotations

import math
import numbers
from collections.abc import Callable
from typing import Any

from ..adapters._labelled import LabelledGraph
from ..core._base._errors import callers_code
from ..core._decomposable import LocalScore

NodeScore = Callable[[Any, frozenset[Any]], float]


def on_vertices(score: NodeScore, source: LabelledGraph) -> LocalScore:
    """The score as an ``int`` or a ``float``, which is finite or −∞."""
    if not callable(score):
        if len(getattr(score, "shape", ())) == 2:
            raise TypeError(
                "score must be a function of a node and its parents, not a table. To "
                "make one from data, pass likelihood_score(data), with row_targets= if "
                "some rows come from experiments."
            )
        raise TypeError(
            f"score must be a function of a node and its parents, not {score!r}."
        )

    if hasattr(score, "_warn_of_targets_beyond"):
        score._warn_of_targets_beyond(source)

    def checked(v: int, parents: list[int]) -> Any:
        node, named = source.nodes[v], source.label_set(parents)
        with callers_code:
            value: Any = score(node, named)
        if type(value) is int or (type(value) is float and value < math.inf):
            return value
        if isinstance(value, numbers.Integral):
            return int(value)
        # causal-learn's scores are arrays of one number.
        if getattr(value, "size", None) == 1:
            value = value.item()
        if not isinstance(value, numbers.Real) or not float(value) < math.inf:
            raise ValueError(
                f"score({node!r}, {set(named) or 'set()'}) is {value!r}, but must be a "
                "finite number, or minus infinity to rule those parents out."
            )
        return float(value)

    return checked
