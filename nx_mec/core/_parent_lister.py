"""The parents of some causes: listed exactly, or sampled where that is cheaper."""

from __future__ import annotations

from ._base._errors import BudgetExceededError
from ._base._random import Seed
from ._dag_set import DagSet
from ._joint_parents import JointParents, joint_parent_sets
from ._sampled_parents import SampledParents


class ParentLister:
    """Over equally likely members. Samples are kept if `many` causes will follow."""

    def __init__(
        self, dags: DagSet, max_states: int, samples: int | None, seed: Seed, many: bool
    ) -> None:
        self._dags = dags
        self._max_states = max_states
        self._sampled = SampledParents(dags, samples, seed, many) if samples else None

    def of(self, causes: list[int], per_set: float) -> tuple[list[JointParents], bool]:
        """The sets with their counts, and whether those are exact.

        `per_set` is the work that will follow for each of them, as in `Allowance`.
        """
        sampled = self._sampled
        allowance = sampled.allowance(causes, per_set) if sampled else None
        try:
            found = joint_parent_sets(self._dags, causes, self._max_states, allowance)
        except BudgetExceededError as error:
            if sampled is None or error._is_final:
                raise
        else:
            if sampled and allowance:
                sampled.note_exact(causes, allowance.spent)
            return found, True
        return sampled.of(causes), False
