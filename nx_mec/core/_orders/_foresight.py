"""How many states `DownSets` will keep, found far faster than they are solved.

Its states are the connected up-sets. One is grown from a top element by deciding on
an element whose cone touches it: either take that whole cone, or rule out the element
and all below it. Undecided elements that no arc connects are independent, so their
counts multiply.
"""

from __future__ import annotations

from .._base._bits import connected_parts, elements
from .._base._recursion import Recursion, evaluate

# About a second, in visits to an element of a short bit set.
_MOST_WORK = 1_200_000
_WORK_PER_STEP = 12
_ELEMENTS_PER_SHORT_SET = 1500


class Foresight:
    """Counts the states exactly, or too few if that takes long. Never too many.

    Parameters
    ----------
    later, earlier, related
        For each element, the bit sets of those removed after it, before it, or either.
    twins
        One element for each group of twins, with the size of the group.
    """

    def __init__(
        self,
        later: list[int],
        earlier: list[int],
        related: list[int],
        twins: dict[int, int],
    ) -> None:
        self._later = later
        self._earlier = earlier
        self._related = related
        self._twins = twins
        self._known: dict[tuple[int, int], int] = {}
        self._work_left = _MOST_WORK // (1 + len(later) // _ELEMENTS_PER_SHORT_SET)

    def states(self, enough: int) -> int:
        """Stops as soon as it has found `enough`."""
        undecided = sum(1 << v for v in self._twins)
        tops = [v for v in self._twins if not self._later[v] & undecided]
        total = 0
        for top in sorted(tops, key=lambda v: -self._earlier[v].bit_count()):
            undecided ^= 1 << top
            touching = self._earlier[top] & undecided
            # The top alone is no state.
            total += evaluate(self._ways(undecided, touching, enough - total + 1)) - 1
            undecided ^= touching
            if total >= enough:
                break
        self._known.clear()
        return total

    def _ways(self, undecided: int, touching: int, enough: int) -> Recursion[int]:
        """The ways to finish an up-set that the cones of `touching` meet."""
        if not touching or self._work_left < 0:
            return 1
        self._work_left -= _WORK_PER_STEP + undecided.bit_count()
        ways = 1
        for part in sorted(
            connected_parts(undecided, self._related), key=int.bit_count
        ):
            key = part, part & touching
            if key[1] and key not in self._known:
                self._known[key] = yield self._branch(*key, -(-enough // ways))
            ways *= self._known.get(key, 1)
            if ways >= enough:
                break
        return ways

    def _branch(self, part: int, touching: int, enough: int) -> Recursion[int]:
        v = max(elements(touching), key=lambda u: (self._related[u] & part).bit_count())
        above, below = self._later[v] & part, self._earlier[v] & part
        reached = touching | below
        for u in elements(above):
            reached |= self._earlier[u]
        rest = part ^ 1 << v
        ways = 0
        # Take all of v's twins, none of them, or some.
        for times, left, near in (
            (1, rest ^ above, reached),
            (1, rest ^ below, touching),
            (self._twins[v] - 1, rest ^ above ^ below, reached),
        ):
            if times and ways < enough:
                ways += times * (yield self._ways(left, near & left, enough - ways))
        return ways
