"""How often one vertex precedes another in the orders of a clique.

A few pairs take a count each, with one more arc. Many come all at once: from the table
of down-sets (see `_leads`), or in trees, which need no table, from a formula.
"""

from __future__ import annotations

import sys
from collections import defaultdict
from collections.abc import Iterator
from itertools import accumulate
from operator import mul

import gmpy2

from .._base._arithmetic import ONE, ZERO, Number
from .._base._errors import (
    RAISE_ORDER_BUDGET,
    BudgetExceededError,
    over_budget,
    renaming,
)
from ._known_arcs import MAX_STATES, KnownArcs, Piece
from ._posets import ByPair, Poset
from ._tree_orders import (
    ALONE,
    Arcs,
    Spectrum,
    across_arc,
    binomials,
    interleave,
    neighbors_in,
    walk_from,
)

_HALF = gmpy2.mpq(1, 2)
# The table pays off once there is a pair for so many vertices.
_VERTICES_PER_PAIR = 4
# For each state of the budget, the memory of the moves, and the states of all recounts.
_BYTES_PER_STATE = 120
_RECOUNTED_PER_STATE = 8


def chances_before(
    known: KnownArcs, first: Piece, second: Piece, may_recount: bool = True
) -> list[list[Number]]:
    """How often each vertex of one piece precedes each of another, or of itself.

    `second` may also be a single vertex that no arc ties to `first`. Unless it
    `may_recount`, the list is empty where each pair would take a count.
    """
    pieces = [piece for piece in dict.fromkeys([first, second]) if len(piece) > 1]
    poset = known.poset(first)
    rows = poset.first_twins()
    columns = known.poset(second).first_twins() if len(second) > 1 else [0]
    pairs = [(i, j) for i in sorted(set(rows)) for j in sorted(set(columns))]
    chances: ByPair = {}
    if first == second:
        chances = {(i, j): ONE for i, j in pairs if poset.precedes(i, j)}
        chances |= {(j, i): ZERO for i, j in chances} | {(i, i): _HALF for i in rows}
        pairs = [(i, j) for i, j in pairs if i < j and (i, j) not in chances]

    found = _all_at_once(known, first, second, pairs)
    if found is not None:
        chances |= found
    elif not may_recount:
        return []
    else:
        for i, j in pairs:
            chances[i, j] = known.chance_of([(first[i], second[j])], pieces)
            if first == second:
                chances[j, i] = 1 - chances[i, j]
    return [[chances[i, j] for j in columns] for i in rows]


def _all_at_once(
    known: KnownArcs, first: Piece, second: Piece, pairs: list[tuple[int, int]]
) -> ByPair | None:
    """The chances of the pairs, or None if a count for each is the better way."""
    vertices = [*first] if first == second else [*first, *second]
    oracle, max_states = known.counting
    if oracle is not None or len(pairs) * _VERTICES_PER_PAIR <= len(vertices):
        return None
    posets = {piece: known.poset(piece) for piece in (first, second) if len(piece) > 1}
    trees = [poset.as_tree() for poset in posets.values()]
    if all(trees):
        is_many = len(pairs) > len(first) + len(second)
        return _in_trees([_Tree(arcs) for arcs in trees if arcs]) if is_many else None
    # A small budget limits each count, but not how many there are.
    room = max(max_states, MAX_STATES)
    try:
        together = posets[first]
        if first != second:
            together = Poset(known.parents.induced(vertices), None, max_states)
        found = together.chances_before(min(room * _BYTES_PER_STATE, sys.maxsize))
    except BudgetExceededError:
        states = 0
        for piece, poset in posets.items():
            with renaming(piece):
                poset.count()
            states += poset.states()
        if len(pairs) * states <= room * _RECOUNTED_PER_STATE:
            return None
        work = "Finding the edge probabilities among {nodes}"
        raise over_budget(sorted(vertices), work, room, RAISE_ORDER_BUDGET) from None
    offset = len(vertices) - len(second)
    return {(i, j - offset): p for (i, j), p in found.items() if j >= offset}


def _in_trees(trees: list[_Tree]) -> ByPair:
    """The chances within one tree, or between two."""
    spectra = [tree.spectra(0) for tree in trees]
    total = sum(spectra[0][0])
    if len(trees) == 1:
        orders = trees[0].orders_by_pair()
    else:
        first, second = spectra
        total *= sum(second[0]) * gmpy2.comb(len(first) + len(second), len(first))
        orders = dict(_joined(first, second))
    return {pair: gmpy2.mpq(count, total) for pair, count in orders.items()}


def _joined(
    first: dict[int, Spectrum], second: dict[int, Spectrum]
) -> Iterator[tuple[tuple[int, int], Number]]:
    """The orders of two separate trees that put u of the first before v."""
    a, b = len(first) - 1, len(second)
    # The shuffles that have u at position i of its tree, after j of the other's.
    rows = [binomials(n) for n in range(a + b + 1)]
    shuffles = [
        [rows[i + j][i] * rows[a - i + b - j][a - i] for j in range(b + 1)]
        for i in range(a + 1)
    ]
    for v, spectrum in second.items():
        allowed = across_arc(spectrum, False)
        ways = [sum(map(mul, row, allowed)) for row in shuffles]
        for u, positions in first.items():
            yield (u, v), sum(map(mul, positions, ways))


class _Tree:
    """The spectra of all vertices of a tree, or of one side of an arc."""

    def __init__(self, arcs: Arcs) -> None:
        self._arcs = arcs
        self._neighbors = neighbors_in(arcs)
        # The spectrum of v in the branch that starts with its neighbour w, at (w, v).
        self._branches: dict[tuple[int, int], Spectrum] = {}

    def orders_by_pair(self) -> ByPair:
        """The orders in which u precedes v, by inclusion and exclusion.

        On the path from v to u, an arc that points back is no arc less a forward arc.
        With forward arcs alone u cannot precede v. So each term drops one such arc,
        turns those before it forward, and leaves two trees.
        """
        orders: ByPair = defaultdict(int)
        for tail, head in self._arcs:
            sides = self.spectra(tail, head), self.spectra(head, tail, turned=True)
            for pair, count in _joined(*sides):
                orders[pair] += count
        return orders

    def spectra(
        self, root: int, avoided: int = -1, turned: bool = False
    ) -> dict[int, Spectrum]:
        """The spectrum of each vertex that `root` reaches without passing `avoided`.

        If `turned`, the path from each vertex points at the root, with a sign.
        """
        walk = walk_from(root, avoided, self._neighbors)
        for w, v, is_before in reversed(walk):
            if (w, v) not in self._branches:
                below = ALONE
                for x in self._neighbors[w].keys() - {v}:
                    below = interleave(below, self._branches[x, w])
                self._branches[w, v] = across_arc(below, is_before)

        spectra = {}
        pending = [(root, avoided, ALONE)]
        for v, previous, behind in pending:
            ahead = [w for w in self._neighbors[v] if w != previous]
            branches = [self._branches[w, v] for w in ahead]
            left = list(accumulate(branches, interleave, initial=behind))
            right = list(accumulate(branches[:0:-1], interleave, initial=ALONE))
            spectra[v] = left[-1]
            for i, w in enumerate(ahead):
                rest = interleave(left[i], right[-1 - i])
                is_before = self._neighbors[w][v]
                if turned and is_before:
                    rest, is_before = [-x for x in rest], False
                pending.append((w, v, across_arc(rest, is_before)))
        return spectra
