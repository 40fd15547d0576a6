"""What an experiment on one node would tell of members that are not equally likely.

Its outcome is the parents of the node, so that is the entropy of their distribution.
"""

from __future__ import annotations

import math

from .._classes._members import Members
from .._support._extras import progress_bar
from ._candidates import Candidates
from ._scoring import Scoring

# Entropies that differ by a smaller share are equal but for rounding.
_ROUNDING = 1e-10


class WeighedEntropies:
    """Has the `scores` and `best` of a `Planner`."""

    def __init__(
        self,
        members: Members,
        allowed: Candidates,
        scoring: Scoring,
        progress: bool,
    ) -> None:
        if scoring.strategy != "entropy" or allowed.sets:
            raise ValueError(
                "With a Posterior, experiments are scored by 'entropy' and on single "
                "nodes. For other strategies and for sets, pass its .graph."
            )
        lister = members.parent_lister(scoring.max_states)
        self._entropies = []
        with progress_bar(progress, len(allowed.vertices), "node") as bar:
            for v in allowed.vertices:
                chances = [p for _, p in lister.of([v], 0)[0]]
                terms = [-p * math.log2(p) for p in chances if len(chances) > 1]
                self._entropies.append(math.fsum(terms))
                bar.update(1)

    def scores(self) -> list[float]:
        return self._entropies

    def best(self) -> int | None:
        top = max(self._entropies, default=0)
        good = (i for i, x in enumerate(self._entropies) if x >= top * (1 - _ROUNDING))
        return next(good) if top else None
