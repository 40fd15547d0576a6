"""When must exponential work stop, so that it cannot fill the memory?

The caller gives a budget in *states*, such as parent sets or groups of outcomes. Some
states are far larger than others, so their bytes are counted too.
"""

from __future__ import annotations

from collections.abc import Sequence

from .._base._arithmetic import Number
from .._base._errors import over_budget
from ._allowance import Allowance

MAX_OUTCOMES = 500_000

# With the default, 1.8 GB.
_BYTES_PER_STATE = 3600
# Huge cliques merge groups for hours in little memory, so the steps are limited too.
_STEPS_PER_STATE = 8


def set_bytes(size: int) -> int:
    """What a set of parents takes on its way to the caller: lists, and a hash table."""
    return 700 + 16 * size + (16 << (2 * size).bit_length())


def number_bytes(number: Number) -> int:
    """At most what an integer or a fraction takes. Python keeps 30 bits in 4 bytes."""
    bits: int = number.numerator.bit_length() + number.denominator.bit_length()
    return 64 + bits * 2 // 15


class Budget:
    """What one piece of exponential work keeps.

    A small `max_states` limits the states alone, so that it means what it says.

    Parameters
    ----------
    work
        For the error, a template over `vertices`.
    allowance
        What the work is charged to, if samples could stand in.
    """

    def __init__(
        self,
        vertices: Sequence[int],
        work: str,
        max_states: int,
        allowance: Allowance | None = None,
    ) -> None:
        self.allowance = allowance
        self._vertices = vertices
        self._work = work
        self._max_states = max_states
        self._states_left = max_states
        self._bytes_left = max(max_states, MAX_OUTCOMES) * _BYTES_PER_STATE
        self._steps_left = max(max_states, MAX_OUTCOMES) * _STEPS_PER_STATE

    def check(self, states: int, size: int = 0) -> None:
        """Raise unless there is room for so many more states and bytes."""
        if (
            states > self._states_left
            or size > self._bytes_left
            or self._steps_left < 0
        ):
            raise over_budget(self._vertices, self._work, self._max_states)

    def check_alone(self, states: int) -> None:
        """Against the whole budget, for states of which many may yet be dropped."""
        if states > self._max_states:
            raise over_budget(self._vertices, self._work, self._max_states)

    def keep(self, states: int, size: int = 0) -> None:
        self.check(states, size)
        self._states_left -= states
        self._bytes_left -= size

    def spend(self, steps: int) -> None:
        self._steps_left -= steps
