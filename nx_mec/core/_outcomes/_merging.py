"""How many outcomes has each group, without a visit to each outcome?

The neighbours in a clique are taken kind by kind. A parent narrows the separators
`around` the outcome, and any other neighbour breaks the bases `within` it. Choices that
leave the same of both merge into one *state*. For a in the diamond, b and c are one
kind: both as parents keep the base bc, and the other three choices merge.
"""

from __future__ import annotations

from typing import NamedTuple

from .._base._arithmetic import ONE, Number
from ._budget import MOST_CACHED_BYTES, Budget, number_bytes

# From `around` and `within` to a polynomial, whose coefficients count the outcomes by
# |P|. Packed into one integer, it multiplies in one step.
States = dict[tuple[int, int], Number]
# Members of a clique that are alike: their `around` and `within`, and their number.
Kind = tuple[int, int, int]

# The packed counts of a state take as much as one more state for so many bits.
_BITS_PER_STATE = 4096


class _Merge(NamedTuple):
    """The sizes of one step of `_decide`.

    Attributes
    ----------
    before, after
        How many states there were.
    bits, cost, size
        What each state takes after it: bits of counts, states of the budget, and bytes.
    """

    before: int
    after: int
    bits: int
    cost: int
    size: int


class Merger:
    """Remembers the states that it has found, as far as there is room."""

    def __init__(self) -> None:
        self._known: dict[object, tuple[States, list[_Merge]]] = {}
        self._cached_bytes = 0

    def states(
        self, around: int, within: int, kinds: tuple[Kind, ...], budget: Budget
    ) -> States:
        """The states that `_decide` finds, from the cache if they are known.

        What is known is charged again, so that no refusal depends on the cache.
        """
        key = around, within, kinds
        known = self._known.get(key)
        if known is None:
            if self._cached_bytes > MOST_CACHED_BYTES:
                self._known.clear()
                self._cached_bytes = 0
            states, merges = self._known[key] = _decide(around, within, kinds, budget)
        else:
            states, merges = known
            for merge in merges:
                _charge(merge, budget)
        last = merges[len(merges) - 1]
        if known is None:
            self._cached_bytes += len(states) * last.size
            self._cached_bytes += len(kinds) * _state_bytes(around, within)
        budget.keep(len(states) * last.cost, len(states) * last.size)
        return states


def _state_bytes(around: int, within: int) -> int:
    """The bytes that a state takes, without its counts."""
    return 200 + number_bytes(around) + number_bytes(within)


def _charge(merge: _Merge, budget: Budget) -> None:
    before, after, bits, cost, size = merge
    budget.spend(2 * before * cost)
    if budget.meter:
        budget.report("merge", before, bits, after)
    budget.check(after * cost, (before + after) * size)


def _decide(
    around: int, within: int, kinds: tuple[Kind, ...], budget: Budget
) -> tuple[States, list[_Merge]]:
    """Decide whether none, some or all neighbours of each kind are parents."""
    state_bytes = _state_bytes(around, within)
    width = 1 + sum([alike for _, _, alike in kinds])
    states: States = {(around, within): ONE}
    merges = []
    bits = 0
    for its_around, its_within, alike in kinds:
        shift = width * alike
        bits += shift
        cost, size = 1 + bits // _BITS_PER_STATE, state_bytes + bits // 8
        some_or_all = ((ONE << width) + 1) ** alike - 1
        some = some_or_all - (ONE << shift)
        others = ~its_within
        previous, states = states, {}
        for i, ((around, within), packed) in enumerate(previous.items()):
            if not around & its_around & 1:
                narrowed, broken = around & its_around, within & others
                _add(states, (around, broken), packed)
                if some and broken == within:
                    _add(states, (narrowed, within), packed * some_or_all)
                else:
                    _add(states, (narrowed, within), packed << shift)
                    if some:
                        _add(states, (narrowed, broken), packed * some)
            if cost > 8 or i & 255 == 255:
                budget.check(len(states) * cost, (len(previous) + len(states)) * size)
        merge = _Merge(len(previous), len(states), bits, cost, size)
        merges.append(merge)
        _charge(merge, budget)
    return {key: packed for key, packed in states.items() if not key[0] & 1}, merges


def _add(states: States, key: tuple[int, int], packed: Number) -> None:
    known = states.get(key)
    states[key] = packed if known is None else known + packed
