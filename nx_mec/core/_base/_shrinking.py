"""Cut a failing input down to the part that an error should show."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Callable, Sequence
from typing import TypeVar

Item = TypeVar("Item")

# Shrinking repeats the failed check; these bound the cost of a message.
_MOST_TRIALS = 400
_MOST_ITEMS_TRIED = 2_000_000


def shrink(items: Sequence[Item], fails: Callable[[list[Item]], bool]) -> list[Item]:
    """A least part of `items` that still `fails`, by one bisection for each culprit.

    If the trials run out, the suspects that are left follow the culprits.
    """
    trials = min(_MOST_TRIALS, _MOST_ITEMS_TRIED // max(len(items), 1))
    suspects = list(items)
    culprits: list[Item] = []
    while suspects and trials > 0:
        trials -= len(suspects).bit_length()
        lengths = range(len(suspects))
        needed = bisect_left(
            lengths, True, key=lambda k: fails(suspects[:k] + culprits)
        )
        if not needed:
            return culprits
        culprits.insert(0, suspects[needed - 1])
        del suspects[needed - 1 :]
    return culprits + suspects
