"""Members of one part, and the work that sampling them is expected to take."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Hashable, Iterable, Iterator

from ._base._arrays import Ints, as_ints
from ._base._caching import cached_property
from ._base._errors import BudgetExceededError, renaming
from ._base._random import Seed
from ._dag_set import DagSet
from ._orders._known_arcs import OrderCounting
from ._pdag._parts import Part

# A rehearsal draws one member for so many samples, within limits.
_SAMPLES_PER_TRIAL = 8
_FEWEST_TRIALS = 12
_MOST_TRIALS = 1000


def dags_of_part(part: Part, counting: OrderCounting) -> DagSet:
    dags = DagSet.extending(part.graph, counting.on(part.vertices))
    assert dags is not None
    return dags


class PartSampler:
    """Draws so many members of a part, and foresees how many outcomes they show."""

    def __init__(self, part: Part, counting: OrderCounting, samples: int) -> None:
        self.part = part
        self.samples = samples
        self._counting = counting

    @cached_property
    def _dags(self) -> DagSet:
        return dags_of_part(self.part, self._counting)

    def ranks(self, seed: Seed) -> Iterator[Ints]:
        """For each member, the position of each vertex in its order."""
        with renaming(self.part.vertices):
            yield from map(as_ints, self._dags.sample_ranks(self.samples, seed))

    @property
    def drawing_work(self) -> float:
        graph = self.part.graph
        each = 4 + graph.n * (1 if graph.parents.size else 0.2)
        return 200 + 2 * graph.n + graph.undirected.size / 20 + self.samples * each

    @cached_property
    def trials(self) -> list[Ints]:
        """The ranks of a few members; none if they are past the budget for orders.

        Their seed is fixed, so the choice of a way cannot bias an estimate.
        """
        count = max(self.samples // _SAMPLES_PER_TRIAL, _FEWEST_TRIALS)
        count = min(count, self.samples, _MOST_TRIALS)
        try:
            return [as_ints(rank) for rank in self._dags.sample_ranks(count, 0)]
        except BudgetExceededError as error:
            if error._is_final:
                raise
            return []

    def distinct(self, outcomes: Iterable[Hashable]) -> float:
        """How many outcomes all samples will show, from those of the `trials`.

        Those seen once and twice tell how many are unseen (Chao's estimator).
        """
        seen = Counter(outcomes)
        if not seen:
            return math.inf
        times = Counter(seen.values())
        new = times[1] * (self.samples / seen.total() - 1)
        unseen = times[1] ** 2 / (2 * times[2] + 1)
        # Only what all builds and platforms round alike.
        return len(seen) + (new * unseen / (new + unseen) if times[2] and new else new)

    def __getstate__(self) -> dict[str, object]:
        """A worker counts for itself: a `DagSet` holds a lock."""
        return {key: vars(self)[key] for key in ("part", "samples", "_counting")}
