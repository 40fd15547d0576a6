"""Which members are the most likely, without listing the rest?

A member is a sequence of choices. The best one takes the best term each time. Every
other follows a better member up to some choice, takes the next worse term there, and
then goes on as well as it can (Lawler, 1972). So each member found offers one new
candidate for each of its later choices.
"""

from __future__ import annotations

import heapq
from collections.abc import Callable, Iterator
from functools import cache
from itertools import count

from ._weights import Weights

Ranked = list[tuple[float, int]]


def likeliest(components: list[Weights]) -> Iterator[list[list[int]]]:
    """The possible members, best first, as their terms in each part."""
    ranked = [cache(weights.ranked) for weights in components]
    tickets = count()
    # A candidate has its loss against the best, a ticket that breaks ties, the ranks
    # of the member that it follows, and the step and rank at which it turns off.
    queue: list[tuple[float, int, dict[int, int], int, int]] = [(0.0, 0, {}, 0, 0)]
    while queue:
        loss, _, earlier, changed, rank = heapq.heappop(queue)
        ranks = {**earlier, changed: rank}
        options: list[Ranked] = []
        yield [
            _follow(weights, rank_terms, ranks, options)
            for weights, rank_terms in zip(components, ranked, strict=True)
        ]
        for step in range(changed, len(options)):
            rank = ranks.get(step, 0)
            if rank + 1 < len(options[step]):
                worse = loss + (options[step][rank + 1][0] - options[step][rank][0])
                heapq.heappush(queue, (worse, next(tickets) + 1, ranks, step, rank + 1))


def _follow(
    weights: Weights,
    rank_terms: Callable[[int], Ranked],
    ranks: dict[int, int],
    options: list[Ranked],
) -> list[int]:
    """Take the term of the given rank at each step, and note what else there was."""

    def pick(choice: int) -> int:
        options.append(rank_terms(choice))
        return options[-1][ranks.get(len(options) - 1, 0)][1]

    return weights.choices.walk(pick)
