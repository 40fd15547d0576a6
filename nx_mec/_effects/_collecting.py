"""The effects in each graph of a distribution, collected into one result."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from itertools import zip_longest
from typing import Any

import numpy as np

from .._classes._mixture import Mixture
from .._data._frames import Floats
from ..adapters._records import Node
from ..core._joint_parents import JointParents
from ._regression import Regression, variables_of
from ._result import IDAResult, weights_of


class Estimates:
    """For one cause, or for the several `causes` of `joint_ida`."""

    def __init__(self, mixture: Mixture, causes: tuple[Node, ...] = ()) -> None:
        self._mixture = mixture
        self._causes = causes
        self._exact = True
        self._has_errors = False
        self._parents: list[Any] = []
        self._adjusted: list[frozenset[Node] | None] = []
        self._sizes: list[Any] = []
        self._effects: list[Floats] = []
        self._errors: list[Floats] = []

    def add(
        self,
        weight: Fraction,
        found: list[JointParents],
        exact: bool,
        effects: Floats,
        errors: Floats | None = None,
        regressions: Sequence[Regression] = (),
    ) -> None:
        label_set = self._mixture.source.label_set
        parents = [
            tuple(map(label_set, sets)) if self._causes else label_set(sets[0])
            for sets, _ in found
        ]
        self._parents += parents
        for each, own in zip(regressions, parents, strict=False):
            adjusted = label_set(variables_of(each)[1:-1]) if each else None
            # One object serves for both, as there can be very many.
            self._adjusted.append(own if adjusted == own else adjusted)
        sizes: Any = [size for _, size in found]
        if self._mixture.uniform is None:
            sizes = (float(weight) * weights_of(sizes)).tolist()
        self._sizes += sizes
        self._exact &= exact
        self._effects.append(effects)
        self._has_errors |= errors is not None
        if errors is None:
            errors = np.array([np.nan if each else 0 for each in regressions])
        self._errors.append(errors)

    def result(self) -> IDAResult[Any]:
        effects = np.concatenate(self._effects)
        errors = np.concatenate(self._errors) if self._has_errors else None
        parents, adjusted, probabilities = self._parents, self._adjusted, None
        if self._mixture.uniform is None:
            # Graphs that come to the same estimate in the same way share a row.
            ways = zip_longest(
                parents, adjusted, map(np.ndarray.tobytes, effects[:, None])
            )
            first_of: dict[Any, int] = {}
            first = [first_of.setdefault(way, i) for i, way in enumerate(ways)]
            kept = list(first_of.values())
            probabilities = np.bincount(first, self._sizes)[kept]
            parents = [parents[i] for i in kept]
            adjusted = adjusted and [adjusted[i] for i in kept]
            effects, errors = effects[kept], None if errors is None else errors[kept]
        result: IDAResult[Any] = IDAResult(
            parents,
            effects,
            self._sizes if self._mixture.uniform else None,
            errors,
            self._exact,
            self._causes,
            adjusted or None,
        )
        vars(result)["_probabilities"] = probabilities
        return result
