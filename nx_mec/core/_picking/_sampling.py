"""How can an AMO be drawn so that all are exactly equally likely?

In each flower, draw a clique K by the number of AMOs that start with it, and shuffle
it. If the order starts with a separator above K in the clique tree, a higher clique
gives the same AMO, so draw both again. Without known arcs, at least half the draws are
kept. The result is a topological order.

In the diamond with the root abc, each clique has 6 orders. The two that start bcd with
bc or cb are drawn again, which leaves 10 of 12.
"""

from __future__ import annotations

import gmpy2

from .._base._arithmetic import Number, product
from .._base._arrays import Ints, as_list, ints, words
from .._base._graph import adjacency
from .._base._interrupts import checkpoint
from .._base._random import Draws, Seed
from .._chordal._clique_forest import CliqueForest, Flower
from .._chordal._search import Search
from .._orders._known_arcs import KnownArcs
from ._counting import Counts
from ._walk import FlowerWalk

# A clique gets int(estimate) + 2 tickets, of which all but the last three surely
# lie under its true weight: 64-bit estimates of 30-bit numbers are off by less than 1.
_DOUBTFUL = 3
_TICKET_BITS = 30
# Well below a word, so that few draws are repeated.
_LARGEST_DRAW = 1 << 28
_ALWAYS_KEPT = -2
_ONE = gmpy2.mpfr(1, 64)


class Lottery:
    """The cliques of every flower with their tickets; never changed once built.

    True weights can have millions of digits, so tickets round them up, and exact
    arithmetic decides only the rare draw that lands in the rounding.
    """

    def __init__(self, counts: Counts, ticket_bits: int = _TICKET_BITS) -> None:
        self.counts = counts
        self._list_entries(ticket_bits)
        self._mark_forbidden_prefixes()

    def _list_entries(self, ticket_bits: int) -> None:
        counts = self.counts
        tree = counts.tree
        flower = Flower(tree)
        flowers = tree.size + tree.separators
        start = ints(flowers + 1)
        cliques = []
        last_tickets = []
        self._shift = ints(flowers)
        self.vertices_offered = 0
        weights = context = None
        for number in range(flowers):
            flower.open(number)
            if flower.size == 1:
                cliques.append(flower.clique[0])
                last_tickets.append(0)
            elif self._is_plain_tree(flower):
                # What `_tickets` would give: each edge has the same two orders.
                self._shift[number] = ticket_bits - 2
                each = (1 << ticket_bits - 1) + 2
                for i in range(flower.size):
                    cliques.append(flower.clique[i])
                    last_tickets.append((i + 1) * each)
            else:
                clique_orders = counts.orders(flower)[0]
                offered = [i for i in range(flower.size) if clique_orders[i]]
                cliques += [flower.clique[i] for i in offered]
                context = context or gmpy2.context(precision=64)
                with context:
                    weights = weights or counts.weights(_ONE)
                    last_tickets += self._tickets(
                        flower, offered, clique_orders, weights, ticket_bits
                    )
            start[number + 1] = len(cliques)
            for entry in range(start[number], start[number + 1]):
                size = tree.members.degree(cliques[entry])
                self.vertices_offered += size - flower.base_size
        target = ints(len(cliques))
        self._last_ticket = words(len(cliques))
        for entry in range(len(cliques)):
            target[entry] = cliques[entry]
            self._last_ticket[entry] = last_tickets[entry]
        self.entries = adjacency(start, target)

    def _is_plain_tree(self, flower: Flower) -> bool:
        """Whether it is a whole component without a triangle or any known arc."""
        if flower.base_size or type(self.counts) is not Counts:
            return False
        for i in range(flower.size):
            if flower.tree.members.degree(flower.clique[i]) != 2:
                return False
        return True

    def _tickets(
        self,
        flower: Flower,
        offered: list[int],
        clique_orders: list[Number],
        weights: list[Number],
        bits: int,
    ) -> list[int]:
        """The running total of tickets over the offered cliques."""
        if len(offered) < 2:
            return [0] * len(offered)
        checkpoint()
        estimates = [weights[flower.clique[i]] * clique_orders[i] for i in offered]
        shift = bits - gmpy2.get_exp(max(estimates))
        self._shift[flower.number] = shift
        scale = gmpy2.mul_2exp(_ONE, shift) if shift > 0 else gmpy2.exp2(shift)
        totals = []
        total = 0
        for estimate in estimates:
            total += int(float(estimate * scale)) + 2
            totals.append(total)
        return totals

    def _mark_forbidden_prefixes(self) -> None:
        # A separator above a clique and inside it consists of its first members.
        tree = self.counts.tree
        start = tree.members.start
        self.ends_separator = ints(tree.members.size)
        for k in range(tree.size):
            parent = tree.parent[k]
            if parent >= 0:
                for i in range(tree.common_prefix(k, parent)):
                    inherited = self.ends_separator[start[parent] + i]
                    self.ends_separator[start[k] + i] = inherited
                self.ends_separator[start[k] + tree.overlap[k] - 1] = 1

    def draw(self, number: int, draws: Draws) -> int:
        """An entry of a flower with exactly its weight, or −1 to draw again."""
        first = self.entries.start[number]
        low = first
        high = self.entries.start[number + 1] - 1
        if low == high:
            return low
        ticket = draws.below(self._last_ticket[high])
        while low < high:
            middle = (low + high) >> 1
            if self._last_ticket[middle] <= ticket:
                low = middle + 1
            else:
                high = middle
        if ticket < self._last_ticket[low] - _DOUBTFUL:
            return low
        if low > first:
            ticket -= self._last_ticket[low - 1]
        room = self._exact_weight(number, self.entries.target[low]) - ticket
        if room <= 0:
            return -1
        if room >= 1 or draws.below_big(int(room.denominator)) < room.numerator:
            return low
        return -1

    def _exact_weight(self, number: int, k: int) -> Number:
        tree = self.counts.tree
        flower = Flower(tree)
        flower.open(number)
        clique_orders = self.counts.orders(flower)[0]
        position = as_list(flower.clique, 0, flower.size).index(k)
        factors = [clique_orders[position], gmpy2.mpq(2) ** self._shift[number]]
        while tree.parent[k] >= 0:
            factors.append(self.counts.step[k])
            k = tree.parent[k]
        return product(factors)


def _shuffle(
    items: Ints, first: int, size: int, order: Ints, begin: int, draws: Draws
) -> None:
    """Copy `size` items from `first` on into `order` from `begin` on, shuffled."""
    digits = 0
    drawn = 1
    order[begin] = items[first]
    for i in range(1, size):
        if i == drawn:
            # One draw holds several positions, as its digits in a mixed radix.
            bound = 1
            while drawn < size and (bound == 1 or bound * (drawn + 1) < _LARGEST_DRAW):
                drawn += 1
                bound *= drawn
            digits = draws.below(bound)
        radix = i + 1
        j = digits % radix
        digits //= radix
        order[begin + i] = order[begin + j]
        order[begin + j] = items[first + i]


class Sampler(FlowerWalk):
    """The working memory for drawing `count` orders in a row."""

    def __init__(
        self, lottery: Lottery, knowledge: KnownArcs | None, draws: Draws, count: int
    ) -> None:
        FlowerWalk.__init__(self, lottery.counts.tree)
        self.lottery = lottery
        self.knowledge = knowledge
        self.draws = draws
        self.order = ints(self.tree.n)
        self.filled = 0
        self._in_base_of = ints(self.tree.n, -1)
        # For each entry drawn so far, where `_rests` describes it; see `_describe`.
        self._rest_of = ints(lottery.entries.size, -1)
        needed = lottery.vertices_offered + 2 * lottery.entries.size
        capacity = min(needed, 4 * self.tree.n * min(count, 256))
        self._rests = ints(min(capacity, 1 << 28) + self.tree.widest + 2)
        self._rests_used = 0

    def fill(self, orders: Ints, count: int) -> None:
        """Write `count` orders one after another."""
        n = self.tree.n
        for row in range(count):
            self.filled = 0
            self.walk()
            orders[row * n : (row + 1) * n] = self.order
            if row & 15 == 15:
                checkpoint()

    def place(self, number: int) -> int:
        while True:
            k = self.attempt(number)
            if k >= 0:
                return k

    def attempt(self, number: int) -> int:
        """One draw for `place`; −1 if it was rejected."""
        entry = self.lottery.draw(number, self.draws)
        if entry < 0:
            return -1
        k = self.lottery.entries.target[entry]
        rest = self._rest_of[entry]
        if rest < 0:
            rest = self._describe(entry, number, k)
        size = self._rests[rest]
        reach = self._rests[rest + 1]
        if size == 1:
            self.order[self.filled] = self._rests[rest + 2]
        else:
            _shuffle(self._rests, rest + 2, size, self.order, self.filled, self.draws)
        if reach != _ALWAYS_KEPT and not self._accept(k, size, reach):
            return -1
        self.filled += size
        return k

    def _accept(self, k: int, size: int, reach: int) -> bool:
        """Turn the shuffled slots into vertices, unless a prefix is forbidden."""
        begin = self.filled
        if self.knowledge is not None and size > 1:
            self._obey_knowledge(begin, size)
        last = self.tree.members.start[k + 1] - 1
        for i in range(size):
            slot = self.order[begin + i]
            reach = max(reach, slot)
            is_prefix = reach == last - (size - 1 - i)
            if is_prefix and self.lottery.ends_separator[reach]:
                return False
            self.order[begin + i] = self.tree.members.target[slot]
        return True

    def _describe(self, entry: int, number: int, k: int) -> int:
        """Store the number of members past the base, the base's last slot, and theirs.

        These are the same whenever the entry is drawn. Remembering them makes a
        sample cost its vertices rather than the members of all cliques. Where every
        order is kept, the vertices stand in place of their slots.
        """
        members = self.tree.members
        base = self.tree.base_clique(number)
        for slot in range(
            members.start[base], members.start[base] + self.tree.overlap[base]
        ):
            self._in_base_of[members.target[slot]] = number
        rest = self._rests_used
        size = 0
        reach = -1
        may_reject = self.knowledge is not None
        for slot in range(members.start[k], members.start[k + 1]):
            if self._in_base_of[members.target[slot]] == number:
                reach = slot
            else:
                self._rests[rest + 2 + size] = slot
                size += 1
            may_reject |= size > 0 and self.lottery.ends_separator[slot] > 0
        if not may_reject:
            reach = _ALWAYS_KEPT
            for i in range(rest + 2, rest + 2 + size):
                self._rests[i] = members.target[self._rests[i]]
        self._rests[rest] = size
        self._rests[rest + 1] = reach
        if rest + size + self.tree.widest + 4 <= len(self._rests):
            self._rest_of[entry] = rest
            self._rests_used += size + 2
        return rest

    def _obey_knowledge(self, begin: int, size: int) -> None:
        assert self.knowledge is not None
        slots = as_list(self.order, begin, begin + size)
        slot_of = {self.tree.members.target[slot]: slot for slot in slots}
        vertices = self.knowledge.arrange(list(slot_of), self.draws)
        for i in range(size):
            self.order[begin + i] = slot_of[vertices[i]]


def _has_only_cliques(search: Search) -> bool:
    """Whether each vertex starts a component, or adds to the clique before it."""
    previous = 0
    for i in range(search.graph.n):
        weight = search.weight[search.order[i]]
        if 0 < weight <= previous:
            return False
        previous = weight
    return True


def sample_once(search: Search, seed: Seed) -> Ints:
    """The order that a `Sampler` would draw first, with nothing kept for another."""
    draws = Draws(seed)
    if not _has_only_cliques(search):
        sampler = Sampler(Lottery(Counts(CliqueForest(search))), None, draws, 1)
        sampler.walk()
        return sampler.order
    n = search.graph.n
    order = ints(n)
    begin = 0
    for end in range(1, n + 1):
        if end == n or search.weight[search.order[end]] == 0:
            _shuffle(search.order, begin, end - begin, order, begin, draws)
            begin = end
    return order
