"""By how much each element leads each other one, from one table of down-sets.

The *lead* of x over u is the share of orders with x before u, less the reverse. A pass
from the root finds the mass of each move, whose element leads all that it leaves.

That misses the pairs that a move puts into different parts. For those, give each
element a uniform height between 0 and 1, and remove the highest first. The chance that
u of the smaller part lies below a height is a polynomial, whose degree is at most the
size of that part. So for each u and degree, one more pass carries the coefficient
through the larger part. Most split-off parts are tiny, so those passes are short.

All numbers are residues, as in `_residues`.
"""

from __future__ import annotations

from array import array

from .._base._arrays import as_ints, ints
from .._base._interrupts import checkpoint
from ._moves import Moves


class Leads:
    """How much more often each element precedes another than follows it.

    Parameters
    ----------
    twins
        As for `DownSets`. Only sums over whole groups of twins mean anything.
    only_across
        Whether to find only the leads between different parts of the root.
    """

    def __init__(
        self, moves: Moves, twins: list[int], primes: list[int], only_across: bool
    ) -> None:
        n, states, length = moves.n, moves.root + 1, len(primes)
        self._moves = moves
        self._length = length
        self._twins = as_ints([*twins, 1])
        self._primes = array("Q", primes)
        self._inverses = array(
            "I", [pow(k or 1, -1, p) for k in range(2 * n + 1) for p in primes]
        )
        self._leads = array("Q", [0]) * ((n + 1) * n * length)
        # For the current pass: what each state receives, and what each element gains.
        self._inflow = array("Q", [0]) * (states * length)
        self._is_reached = array("B", [0]) * states
        self._gains = array("Q", [0]) * ((n + 1) * length)
        # For each state, what the first pass hands to each of its moves.
        self._masses = array("I", [0]) * (states * length)
        # For each state the current coefficient, and its share less all those so far.
        self._coefficients = array("I", [0]) * (states * length)
        self._remainders = array("I", [0]) * (states * length)
        self._factor = array("Q", [0]) * length
        self._work = 0
        self._list_splits(moves.root if only_across else n)
        self._term = array("Q", [1]) * length
        self._add_term(moves.root)
        self._spread(0, True, not only_across)
        small = self._small_states()
        for u in range(n):
            self._follow(u, small)

    def residues(self, x: int, u: int) -> list[int]:
        """The residues of the lead of x over u, times the share of all orders."""
        n, length = self._moves.n, self._length
        found = []
        for i in range(length):
            p = self._primes[i]
            behind = self._leads[(u * n + x) * length + i] % p
            found.append((self._leads[(x * n + u) * length + i] + p - behind) % p)
        return found

    def _list_splits(self, first: int) -> None:
        """For each part, the states and moves that leave it beside a larger one."""
        moves = self._moves
        self._split_start = ints(moves.root + 2)
        self._splits = ints(0)
        for is_filling in range(2):
            for state in range(first, moves.root + 1):
                at = moves.start[state]
                self._pace(moves.start[state + 1] - at)
                while at < moves.start[state + 1]:
                    end = at + 2 + moves.code[at + 1]
                    largest = 0
                    for slot in range(at + 2, end):
                        if moves.outranks(moves.code[slot], largest):
                            largest = moves.code[slot]
                    for slot in range(at + 2, end):
                        part = moves.code[slot]
                        if largest < moves.n or part == largest:
                            continue
                        if is_filling:
                            self._split_start[part] -= 2
                            self._splits[self._split_start[part]] = state
                            self._splits[self._split_start[part] + 1] = at
                        else:
                            self._split_start[part] += 2
                    at = end
            if not is_filling:
                for state in range(moves.root + 1):
                    self._split_start[state + 1] += self._split_start[state]
                self._splits = ints(self._split_start[moves.root + 1] + 1)

    def _small_states(self) -> list[int]:
        """The parts that are split off and all states within them, parts first."""
        moves = self._moves
        is_small = ints(moves.root)
        found = []
        for state in range(moves.root - 1, -1, -1):
            if (
                is_small[state]
                or self._split_start[state + 1] > self._split_start[state]
            ):
                found.append(state)
                at = moves.start[state]
                while at < moves.start[state + 1]:
                    end = at + 2 + moves.code[at + 1]
                    for slot in range(at + 2, end):
                        is_small[moves.code[slot]] = 1
                    at = end
        found.reverse()
        return found

    def _follow(self, u: int, small: list[int]) -> None:
        """The leads over u of the elements of larger parts."""
        moves, length = self._moves, self._length
        degree = 0
        while True:
            kept = []
            for state in small:
                if moves.size[state] >= degree and moves.holds(state, u):
                    kept.append(state)
                    self._find_coefficient(state, u, degree)
                    self._hand_over(state)
            if not kept:
                return
            for i in range(len(self._gains)):
                self._gains[i] = 0
            self._spread(degree, False, False)
            # The lead is twice the chance that u comes later, less 1.
            for x in range(moves.n):
                for i in range(length):
                    gain = self._gains[x * length + i] % self._primes[i]
                    gain = 2 * gain if degree else self._primes[i] - gain
                    self._leads[(x * moves.n + u) * length + i] += gain
            small = kept
            degree += 1

    def _find_coefficient(self, state: int, u: int, degree: int) -> None:
        """Find one coefficient of a state. Degree 0 stands for the whole share."""
        moves, length = self._moves, self._length
        own = state * length
        if degree == 0 or degree == moves.size[state]:
            for i in range(length):
                if degree == 0:
                    self._remainders[own + i] = moves.shares[own + i]
                self._coefficients[own + i] = self._remainders[own + i]
            return
        at = moves.start[state]
        while at < moves.start[state + 1]:
            end = at + 2 + moves.code[at + 1]
            for slot in range(at + 2, end):
                part = moves.code[slot]
                if moves.size[part] >= degree and moves.holds(part, u):
                    for i in range(length):
                        self._factor[i] = self._coefficients[part * length + i]
                    self._multiply(at, part, -1)
                    # The root receives nothing any more, so its place is spare.
                    self._add_term(moves.root)
            at = end
        for i in range(length):
            p = self._primes[i]
            value = self._inflow[moves.root * length + i] % p
            self._inflow[moves.root * length + i] = 0
            value = (
                value * self._inverses[(moves.size[state] - degree) * length + i] % p
            )
            self._coefficients[own + i] = value
            self._remainders[own + i] = (self._remainders[own + i] + p - value) % p
        self._is_reached[moves.root] = 0

    def _hand_over(self, part: int) -> None:
        """Give the coefficient of a part to the larger ones that it lies beside."""
        moves, length = self._moves, self._length
        for split in range(
            self._split_start[part] >> 1, self._split_start[part + 1] >> 1
        ):
            state, at = self._splits[2 * split], self._splits[2 * split + 1]
            for i in range(length):
                value = self._masses[state * length + i]
                if part >= moves.n:
                    value *= self._coefficients[part * length + i]
                    value %= self._primes[i]
                self._factor[i] = value
            for slot in range(at + 2, at + 2 + moves.code[at + 1]):
                if moves.outranks(moves.code[slot], part):
                    self._multiply(at, part, moves.code[slot])
                    self._add_term(moves.code[slot])

    def _spread(self, degree: int, is_first: bool, leads_the_rest: bool) -> None:
        """Pass what the states have received on to their parts."""
        moves, length = self._moves, self._length
        self._pace(moves.root >> 6)
        for state in range(moves.root, -1, -1):
            if not self._is_reached[state]:
                continue
            self._is_reached[state] = 0
            for i in range(length):
                value = self._inflow[state * length + i] % self._primes[i]
                value *= self._inverses[(moves.size[state] + degree) * length + i]
                self._factor[i] = value % self._primes[i]
                self._inflow[state * length + i] = 0
                if is_first:
                    self._masses[state * length + i] = self._factor[i]
            at = moves.start[state]
            while at < moves.start[state + 1]:
                x, end = moves.code[at], at + 2 + moves.code[at + 1]
                self._multiply(at, -1, -1)
                for i in range(length):
                    self._gains[x * length + i] += self._term[i]
                if leads_the_rest:
                    self._lead(x, state)
                for slot in range(at + 2, end):
                    if moves.code[slot] < moves.n:
                        self._add_term(moves.code[slot])
                for slot in range(at + 2, end):
                    if moves.code[slot] >= moves.n:
                        self._multiply(at, moves.code[slot], -1)
                        self._add_term(moves.code[slot])
                at = end

    def _lead(self, x: int, state: int) -> None:
        moves, length = self._moves, self._length
        self._pace(moves.size[state])
        for block in range(moves.width):
            word = moves.members[state * moves.width + block]
            at = (x * moves.n + 64 * block) * length
            while word:
                if word & 1:
                    for i in range(length):
                        self._leads[at + i] += self._term[i]
                word >>= 1
                at += length

    def _multiply(self, at: int, skipped: int, also_skipped: int) -> None:
        """Make the term the factor times the shares of the other parts of a move."""
        moves, length = self._moves, self._length
        self._pace(1)
        twins = self._twins[moves.code[at]] if moves.code[at + 1] else 1
        for i in range(length):
            value = self._factor[i]
            self._term[i] = value if twins == 1 else value * twins % self._primes[i]
        for slot in range(at + 2, at + 2 + moves.code[at + 1]):
            part = moves.code[slot]
            if part >= moves.n and part != skipped and part != also_skipped:
                for i in range(length):
                    value = self._term[i] * moves.shares[part * length + i]
                    self._term[i] = value % self._primes[i]

    def _add_term(self, state: int) -> None:
        self._is_reached[state] = 1
        for i in range(self._length):
            self._inflow[state * self._length + i] += self._term[i]

    def _pace(self, steps: int) -> None:
        """Give Ctrl-C a chance after every few million residues."""
        self._work += steps * self._length
        if self._work > 4000000:
            self._work = 0
            checkpoint()
