"""How a node depends on its parents in the rows of some settings.

A *setting* is a set of nodes that were set together, and the empty one has the
observations. A score adds up such regressions, and a test compares them. Nodes go by
their columns here.
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from .._data._row_targets import RowTargets
from .._support._warnings import warn
from ..adapters._records import Node
from ..core._base._caching import cached_property
from ._sample import Kind, Sample

# For each setting, whether its rows count.
Settings: TypeAlias = NDArray[np.bool_]


class LocalModel:
    """What the linear and the categorical model share.

    Attributes
    ----------
    plain
        All that it holds, as the plain data that a pickle stores.
    doubts
        The warnings about columns that wait until those are used.
    determined
        The first family that fitted exactly, if any. The child is first.
    """

    def __init__(self, plain: dict[str, Any]) -> None:
        self.plain = plain
        self.kind: Kind = plain["kind"]
        self.nodes: list[Node] = plain["nodes"]
        self.column_of = {node: v for v, node in enumerate(self.nodes)}
        self.targets = RowTargets(plain["settings"], plain["setting_of"])
        self.perfect: bool = plain.get("perfect", True)
        self.penalty: float = plain.get("penalty", 1)
        self._as_perfect: list[int] = plain.get("as_perfect", [])
        self.doubts: dict[int, str] = {}
        self.determined: list[int] = []
        self._groups: dict[int, list[Settings]] = {}

    @cached_property
    def sample(self) -> Sample | None:
        """The rows themselves, for the tests, if it has kept them."""
        if "table" not in self.plain:
            return None
        values, labels, rounding, of_row = self.plain["table"]
        targets = RowTargets(self.targets.settings, of_row)
        return Sample(self.nodes, self.kind, values, labels, rounding, targets, {})

    def warn_of_doubts(self, used: Iterable[int]) -> None:
        for v in used:
            if doubt := self.doubts.pop(v, ""):
                warn(doubt)

    def only(self, *positions: int) -> Settings:
        chosen = np.zeros(len(self.targets.settings), dtype=bool)
        chosen[list(positions)] = True
        return chosen

    def score(self, v: int, parents: list[int]) -> float:
        if v not in self._groups:
            is_set = self.targets.settings_with([self.nodes[v]])
            own = [] if self.perfect else np.flatnonzero(is_set).tolist()
            own = [i for i in own if i not in self._as_perfect]
            self._groups[v] = [~is_set, *map(self.only, own)]
        total = sum([self._score_in(v, parents, group) for group in self._groups[v]])
        return total - self._cost_of_parents(len(parents))

    def _cost_of_parents(self, count: int) -> float:
        """What the penalty adds once for a node, and not for each group of its rows."""
        return 0

    def _score_in(self, v: int, parents: list[int], settings: Settings) -> float:
        raise NotImplementedError
