"""Cut a failing input down to the part that an error should show."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TypeVar

Item = TypeVar("Item")


# Shrinking a witness repeats the failed check; these bound the cost of a message.
_MOST_TRIALS = 400


_MOST_ITEMS_TRIED = 500_000


def shrink(items: Sequence[Item], fails: Callable[[list[Item]], bool]) -> list[Item]:
    """Drop ever smaller runs of `items` for as long as the rest still `fails`."""
    kept = list(items)
    trials = min(_MOST_TRIALS, _MOST_ITEMS_TRIED // max(len(kept), 1))
    run = len(kept)
    while run > 1:
        run = (run + 1) // 2
        i = 0
        while i < len(kept) and trials:
            trials -= 1
            rest = kept[:i] + kept[i + run :]
            if fails(rest):
                kept = rest
            else:
                i += run
    return kept
