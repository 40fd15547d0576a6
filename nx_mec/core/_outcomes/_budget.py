"""When must exponential work stop, so that it cannot fill the memory?

The caller gives a budget in *states*, such as parent sets or groups of outcomes. Some
states are far larger than others, so their bytes are counted too.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Literal, Protocol

from .._base._arithmetic import Number
from .._base._errors import over_budget

MAX_OUTCOMES = 500_000
# For each cache of what vertices have in common.
MOST_CACHED_BYTES = 1 << 25

# With the default, 1.8 GB.
_BYTES_PER_STATE = 3600
# Huge cliques merge groups for hours in little memory, so the steps are limited too.
_STEPS_PER_STATE = 8


def set_bytes(size: int) -> int:
    """What a set of parents takes on its way to the caller: lists, and a hash table."""
    return 700 + 16 * size + (16 << (2 * size).bit_length())


def number_bytes(number: Number) -> int:
    """The most bytes that an integer or fraction takes, at 30 bits in 4 bytes."""
    bits: int = number.numerator.bit_length() + number.denominator.bit_length()
    return 64 + bits * 2 // 15


# What exact work reports, each with its sizes.
Step = Literal[
    "candidates",  # sets of parents so far, of which many may yet be dropped
    "clique",  # its sets of parents, their most members; the part's vertices and arcs
    "rows",  # joint sets of parents, at least
    "passes",  # passes over a component, its vertices, the ends of its edges
    "weighing",  # cells to weigh, joint sets of parents
    "merge",  # groups of outcomes before, the bits of their counts, groups after
    "groups",  # groups to score, the sums that they need
    "reveal",  # the vertices of a part with an edge to reveal, its ends and arcs
]


class Meter(Protocol):
    """Hears how much work there is, and may stop it. See `_exact_or_sampled`."""

    def note(self, step: Step, sizes: tuple[float, ...]) -> None: ...

    def fresh(self) -> Meter: ...


class Budget:
    """What one piece of exponential work keeps.

    A small `max_states` limits the states alone, so that it means what it says.

    Parameters
    ----------
    work
        For the error, a template over `vertices`.
    """

    def __init__(
        self,
        max_states: int,
        meter: Meter | None = None,
        vertices: Sequence[int] = (),
        work: str = "",
    ) -> None:
        self.meter = meter
        self._vertices = vertices
        self._work = work
        self.max_states = max_states
        self._states_left = max_states
        self._bytes_left = max(max_states, MAX_OUTCOMES) * _BYTES_PER_STATE
        self._steps_left = max(max_states, MAX_OUTCOMES) * _STEPS_PER_STATE

    def anew(self, vertices: Sequence[int], work: str) -> Budget:
        """A whole budget for another piece of work, which reports to the same meter."""
        return Budget(self.max_states, self.meter, vertices, work)

    def for_parents_of(self, v: int) -> Budget:
        work = "Listing the parent sets of {0!r}"
        return Budget(self.max_states, self.meter, [v], work)

    def for_rehearsal(self) -> Budget:
        """A budget for a trial, whose work is reported again when done in earnest."""
        return Budget(self.max_states, self.meter and self.meter.fresh())

    def report(self, step: Step, *sizes: float) -> None:
        if self.meter:
            self.meter.note(step, sizes)

    def check(self, states: int, size: int = 0) -> None:
        """Raise unless there is room for so many more states and bytes."""
        if (
            states > self._states_left
            or size > self._bytes_left
            or self._steps_left < 0
        ):
            raise over_budget(self._vertices, self._work, self.max_states)

    def check_alone(self, states: int) -> None:
        """Raise if these states exceed the whole budget. Many may yet be dropped."""
        if states > self.max_states:
            raise over_budget(self._vertices, self._work, self.max_states)
        if self.meter:
            self.meter.note("candidates", (states,))

    def keep(self, states: int, size: int = 0) -> None:
        self.check(states, size)
        self._states_left -= states
        self._bytes_left -= size

    def spend(self, steps: int) -> None:
        self._steps_left -= steps
