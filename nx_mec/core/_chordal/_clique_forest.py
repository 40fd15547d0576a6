# cython: cdivision=True
"""The tree of maximal cliques and minimal separators, and its flowers."""

from __future__ import annotations

from array import array

from .._base._arrays import as_list, ints, words
from .._base._graph import Adjacency, adjacency, from_rows, group_by
from .._base._interrupts import checkpoint
from ._search import Search


class CliqueForest:
    """A rooted clique tree for each component of a chordal graph, in linear time.

    Cliques are numbered as the search found them, so parents come first. A clique
    hangs from its separator, and each distinct separator from the highest clique
    that contains it. Separators are numbered from large to small.

    Attributes
    ----------
    members
        The vertices of each clique as visited; its separator comes first.
    overlap, separator, parent
        For each clique the size and number of its separator, and the clique above
        that. At a root they are 0, −1 and −1.
    children, branches
        The cliques below each separator, and the separators below each clique.
    home
        The highest clique of each vertex.
    """

    def __init__(self, search: Search) -> None:
        self._collect_cliques(search)
        self._number_separators()
        # A flower tests only larger separators for its base, so equal sizes need no
        # bits.
        last = self.separators - 1
        if last > 0 and self.separator_size[0] > self.separator_size[last]:
            self._encode_separators()
            if self.branches.longest_row() >= 64:
                self._index_branches()

    def _collect_cliques(self, search: Search) -> None:
        self.n = search.graph.n
        # A vertex opens a new clique unless it has more visited neighbours than the
        # last.
        self.home = ints(self.n)
        last = ints(self.n)
        size = 0
        for i in range(self.n):
            v = search.order[i]
            if i == 0 or search.weight[v] <= search.weight[search.order[i - 1]]:
                size += 1
            self.home[v] = size - 1
            last[size - 1] = v
        self.size = size

        start = ints(size + 1)
        self.widest = 0
        for k in range(size):
            start[k + 1] = start[k] + search.weight[last[k]] + 1
            self.widest = max(self.widest, start[k + 1] - start[k])
        target = ints(start[size])
        self.overlap = ints(size)
        self.parent = ints(size, -1)
        for k in range(size):
            v = last[k]
            overlap = 0
            for i in range(search.weight[v]):
                u = search.earlier[search.graph.start[v] + i]
                target[start[k] + i] = u
                overlap += self.home[u] != k
            if overlap:
                self.overlap[k] = overlap
                self.parent[k] = self.home[target[start[k] + overlap - 1]]
            target[start[k + 1] - 1] = v
        self.members = adjacency(start, target)

    def _number_separators(self) -> None:
        by_overlap = group_by(self.overlap, self.widest + 1)
        self.roots = by_overlap.row(0)
        self.separator = ints(self.size, -1)
        self.separator_size = ints(self.size)
        hangs_from = ints(self.size, -1)
        # Cliques with the same separator have the same parent; a hash of the
        # members chains the few that need comparing.
        first_with_hash = ints(self.size, -1)
        next_with_hash = ints(self.size)
        count = 0
        for i in range(self.size - 1, len(self.roots) - 1, -1):
            k = by_overlap.target[i]
            key = self._hash_separator(k) % self.size
            twin = first_with_hash[key]
            next_with_hash[k] = twin
            while twin >= 0 and not self._same_separator(k, twin):
                twin = next_with_hash[twin]
            if twin >= 0:
                self.separator[k] = self.separator[twin]
            else:
                first_with_hash[key] = k
                self.separator[k] = count
                hangs_from[count] = self.parent[k]
                self.separator_size[count] = self.overlap[k]
                count += 1
        self.separators = count
        self.children = group_by(self.separator, count)
        self.branches = group_by(hangs_from, self.size)

    def _hash_separator(self, k: int) -> int:
        key = 0
        begin = self.members.start[k]
        for slot in range(begin, begin + self.overlap[k]):
            key = (key * 1000003 + self.members.target[slot] + 1) & 0x7FFFFFFF
        return key

    def _same_separator(self, k: int, other: int) -> bool:
        size = self.overlap[k]
        return size == self.overlap[other] and self.common_prefix(k, other) >= size

    def common_prefix(self, k: int, other: int) -> int:
        """How many leading members two cliques share."""
        mine = self.members.start[k]
        theirs = self.members.start[other]
        shortest = min(self.members.degree(k), self.members.degree(other))
        for i in range(shortest):
            if self.members.target[mine + i] != self.members.target[theirs + i]:
                return i
        return shortest

    def _encode_separators(self) -> None:
        # In a proper colouring, colours identify the vertices of one clique. So two
        # separators in one clique compare as bit sets of `widest` bits, not n.
        self._colour = colour = ints(self.n)
        taken_in = ints(self.widest, -1)
        for k in range(self.size):
            begin = self.members.start[k]
            for slot in range(begin, begin + self.overlap[k]):
                taken_in[colour[self.members.target[slot]]] = k
            free = 0
            for slot in range(begin + self.overlap[k], self.members.start[k + 1]):
                while taken_in[free] == k:
                    free += 1
                colour[self.members.target[slot]] = free
                free += 1

        # A word holds 63 colours, since its last bit is the sign.
        self._words = self.widest // 63 + 1
        self._bits = words(self.separators * self._words)
        one = 1
        for s in range(self.separators):
            k = self.first_child(s)
            begin = self.members.start[k]
            for slot in range(begin, begin + self.overlap[k]):
                c = colour[self.members.target[slot]]
                self._bits[s * self._words + c // 63] |= one << (c % 63)

    def _index_branches(self) -> None:
        """For each colour, the bit set of the slots of `branches` that have it."""
        self._blocks = (self.separators >> 6) + 1
        self._holders = array("Q", [0]) * (self.widest * self._blocks)
        one = 1
        for branch in range(self.separators):
            k = self.first_child(self.branches.target[branch])
            begin = self.members.start[k]
            for slot in range(begin, begin + self.overlap[k]):
                row = self._colour[self.members.target[slot]] * self._blocks
                self._holders[row + (branch >> 6)] |= one << (branch & 63)

    def skip_branches(self, branch: int, end: int, k: int) -> int:
        """Pass each full block of 64 branches of which none holds k's separator."""
        begin = self.members.start[k]
        while branch + 64 <= end:
            holders = 0xFFFFFFFFFFFFFFFF
            slot = begin
            while holders and slot < begin + self.overlap[k]:
                row = self._colour[self.members.target[slot]] * self._blocks
                holders &= self._holders[row + (branch >> 6)]
                slot += 1
            if holders:
                break
            branch += 64
        return branch

    def first_child(self, s: int) -> int:
        """A clique that hangs from separator s, and so starts with its members."""
        return self.children.target[self.children.start[s]]

    def base_clique(self, flower: int) -> int:
        """A clique whose separator is the base of the flower with this number."""
        return self.first_child(flower - self.size) if flower >= self.size else flower

    def is_inside(self, s: int, other: int) -> bool:
        """Whether separator s is a subset of another one in the same clique."""
        for i in range(self._words):
            if self._bits[s * self._words + i] & ~self._bits[other * self._words + i]:
                return False
        return True

    def head(self, k: int, size: int) -> list[int]:
        """The first members of a clique."""
        begin = self.members.start[k]
        return as_list(self.members.target, begin, begin + size)

    def base(self, flower: int) -> list[int]:
        k = self.base_clique(flower)
        return self.head(k, self.overlap[k])


class Flower:
    """One subproblem at a time: a component of the common neighbours of a separator.

    There is one flower for each edge of the tree. Flower k lies at clique k, below
    that clique's separator; at a root it is the whole component. Flower
    ``tree.size + s`` lies above separator s. Each is the subtree reached from its
    clique through separators that strictly contain its own, the *base*.

    Attributes
    ----------
    number, base_clique, base_size
        Which flower is open, a clique whose separator is its base, and that size.
    size, clique, parent
        Its cliques in breadth-first order, and the position of each one's parent.
    """

    def __init__(self, tree: CliqueForest) -> None:
        self.tree = tree
        self.clique = ints(self.tree.size)
        self.parent = ints(self.tree.size)

    def open(self, number: int) -> None:
        """Become the flower with this number."""
        tree = self.tree
        above = number >= tree.size
        self.number = number
        self.base_clique = tree.base_clique(number)
        self.base_size = tree.overlap[self.base_clique]
        base = tree.separator[self.base_clique]
        self.clique[0] = tree.parent[self.base_clique] if above else number
        size = 1
        i = 0
        while i < size:
            k = self.clique[i]
            slot = tree.branches.start[k]
            end = tree.branches.start[k + 1]
            while slot < end:
                s = tree.branches.target[slot]
                if tree.separator_size[s] <= self.base_size:
                    break
                if base < 0 or tree.is_inside(base, s):
                    for j in range(tree.children.start[s], tree.children.start[s + 1]):
                        self.clique[size] = tree.children.target[j]
                        self.parent[size] = i
                        size += 1
                slot += 1
                if not slot & 63:
                    slot = tree.skip_branches(slot, end, self.base_clique)
            i += 1
        self.size = size

    def base(self) -> list[int]:
        return self.tree.base(self.number)


def flowers_with(tree: CliqueForest) -> Adjacency:
    """For each clique, the numbers of the flowers that hold it."""
    flower = Flower(tree)
    cliques = []
    for number in range(tree.size + tree.separators):
        checkpoint()
        flower.open(number)
        cliques.append(as_list(flower.clique, 0, flower.size))
    holding = from_rows(cliques).transpose()
    return adjacency(holding.start[: tree.size + 1], holding.target)
