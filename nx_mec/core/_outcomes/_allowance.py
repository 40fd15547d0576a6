"""How much exact work is worth doing where samples could stand in?

Work is counted in steps of about a microsecond. They come from the sizes of things, and
never from the clock or from what a cache holds, so the same call always takes the same
way.
"""

from __future__ import annotations

from collections.abc import Callable
from copy import copy

from .._base._errors import BudgetExceededError

# So much is always done exactly, however few samples would do.
FREE_WORK = 20_000


class Allowance:
    """Stops exact work with a budget error once sampling would have been cheaper.

    Parameters
    ----------
    least, expected
        The work of sampling: a lower bound, and a forecast that is only made once the
        exact work is past that bound.
    per_set
        The work that the caller will do for each set of parents.
    experiments
        How many it is for. They have some of their work in common.
    """

    def __init__(
        self,
        least: float,
        expected: Callable[[], float],
        per_set: float = 0,
        experiments: int = 1,
    ) -> None:
        self._least = max(least, FREE_WORK)
        self._expected = expected
        self._forecast: list[float] = []
        self.per_set = per_set
        self.experiments = experiments
        self.spent = 0

    def fresh(self) -> Allowance:
        """The same limit with nothing spent. The forecast is still made only once."""
        twin = copy(self)
        twin.spent = 0
        return twin

    def covers(self, work: float) -> bool:
        if work <= self._least:
            return True
        if not self._forecast:
            self._forecast.append(self._expected())
        return work <= self._forecast[0]

    def check_alone(self, work: float) -> None:
        """Against the whole allowance, whatever has been spent."""
        if not self.covers(work):
            raise BudgetExceededError._about([], "Samples are cheaper.")

    def spend(self, work: float) -> None:
        """Pay before the work is done. Whole steps add up the same in any order."""
        self.spent += int(work)
        self.check_alone(self.spent)
