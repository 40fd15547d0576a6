"""Graphs on the vertices 0 … n − 1, stored in flat arrays."""

from __future__ import annotations

from collections.abc import Iterable

from ._arrays import Ints, as_list, ints, ranks
from ._errors import InvalidGraphError
from ._interrupts import checkpoint


class Adjacency:
    """One row of integers for each vertex: ``target[start[v]:start[v + 1]]``.

    A position in `target` is called a slot, and there are `size` of them.
    """

    n: int
    size: int
    start: Ints
    target: Ints

    def degree(self, v: int) -> int:
        return self.start[v + 1] - self.start[v]

    def longest_row(self) -> int:
        longest = 0
        for v in range(self.n):
            longest = max(longest, self.degree(v))
        return longest

    def row(self, v: int) -> list[int]:
        return as_list(self.target, self.start[v], self.start[v + 1])

    def pairs(self) -> list[tuple[int, int]]:
        found = []
        for v in range(self.n):
            self.pace(v)
            for slot in range(self.start[v], self.start[v + 1]):
                found.append((v, self.target[slot]))
        return found

    def pace(self, v: int) -> None:
        """Lets Ctrl-C into a loop over the rows that makes an object for each slot.

        It is rare, since the interpreter then collects garbage too.
        """
        if self.start[v] >> 17 != self.start[v + 1] >> 17 or v & 0xFFFF == 0xFFFF:
            checkpoint()

    def contains(self, v: int, w: int) -> bool:
        """Whether the row of v, which must be sorted, holds w."""
        low = self.start[v]
        high = self.start[v + 1]
        while low < high:
            middle = low + ((high - low) >> 1)
            if self.target[middle] < w:
                low = middle + 1
            else:
                high = middle
        return low < self.start[v + 1] and self.target[low] == w

    def same_rows(self, u: int, v: int) -> bool:
        if self.degree(u) != self.degree(v):
            return False
        for i in range(self.degree(u)):
            if self.target[self.start[u] + i] != self.target[self.start[v] + i]:
                return False
        return True

    def apart_from(self, v: int, others: list[int]) -> list[int]:
        """The vertices of `others` with no pair to or from v. Rows must be sorted."""
        return [w for w in others if not (self.contains(v, w) or self.contains(w, v))]

    def difference(self, other: Adjacency) -> tuple[int, int] | None:
        """A pair that only one of two adjacencies with sorted rows has."""
        for v in range(self.n):
            same = self.degree(v) == other.degree(v)
            if same:
                for slot in range(self.start[v], self.start[v + 1]):
                    if self.target[slot] != other.target[slot]:
                        same = False
            if not same:
                return v, min(set(self.row(v)) ^ set(other.row(v)))
        return None

    def transpose(self) -> Adjacency:
        """Reverse every pair. The rows come out sorted."""
        start = _row_ends(self.n, self.target, self.size)
        target = ints(self.size)
        for v in range(self.n - 1, -1, -1):
            for slot in range(self.start[v], self.start[v + 1]):
                w = self.target[slot]
                start[w] -= 1
                target[start[w]] = v
        return adjacency(start, target)

    def union(self, other: Adjacency) -> Adjacency:
        """Merge two disjoint adjacencies. Sorted rows stay sorted."""
        if other.size == 0:
            return self
        start = ints(self.n + 1)
        target = ints(self.size + other.size)
        mine = 0
        theirs = 0
        for v in range(self.n):
            my_end = self.start[v + 1]
            their_end = other.start[v + 1]
            start[v + 1] = my_end + their_end
            for slot in range(start[v], start[v + 1]):
                if theirs == their_end or (
                    mine < my_end and self.target[mine] < other.target[theirs]
                ):
                    target[slot] = self.target[mine]
                    mine += 1
                else:
                    target[slot] = other.target[theirs]
                    theirs += 1
        return adjacency(start, target)

    def select(self, flags: Ints, wanted: int) -> Adjacency:
        """Keep the slots whose flag equals `wanted`."""
        start = ints(self.n + 1)
        target = ints(self.size)
        kept = 0
        for v in range(self.n):
            for slot in range(self.start[v], self.start[v + 1]):
                target[kept] = self.target[slot]
                kept += flags[slot] == wanted
            start[v + 1] = kept
        return adjacency(start, target)

    def earlier(self, order: Ints) -> Adjacency:
        """Keep in each row the vertices that come before its own in `order`."""
        rank = ranks(order)
        flags = ints(self.size)
        for v in range(self.n):
            for slot in range(self.start[v], self.start[v + 1]):
                flags[slot] = rank[self.target[slot]] < rank[v]
        return self.select(flags, 1)

    def shared_with(self, other: Adjacency) -> Ints:
        """Flag the slots whose pair is in `other` too."""
        flags = ints(self.size)
        seen_in = ints(self.n, -1)
        for v in range(self.n):
            for slot in range(other.start[v], other.start[v + 1]):
                seen_in[other.target[slot]] = v
            for slot in range(self.start[v], self.start[v + 1]):
                flags[slot] = seen_in[self.target[slot]] == v
        return flags

    def induced(self, vertices: list[int]) -> Adjacency:
        """The subgraph on `vertices`, renumbered by their positions."""
        position = {v: i for i, v in enumerate(vertices)}
        return from_rows(
            [[position[w] for w in self.row(v) if w in position] for v in vertices]
        )

    def leaders(self) -> Ints:
        """For each vertex of an undirected graph, the lowest one in its component."""
        leader = ints(self.n, -1)
        stack = ints(self.n + 1)
        unseen = 0
        for v in range(self.n):
            if self.start[v] == self.start[v + 1]:
                leader[v] = v
            else:
                unseen += 1
        for root in range(self.n):
            if leader[root] < 0:
                leader[root] = stack[0] = root
                unseen -= 1
                height = 1
                # On a dense graph, the first few rows reach all vertices.
                while height and unseen:
                    height -= 1
                    v = stack[height]
                    for slot in range(self.start[v], self.start[v + 1]):
                        # Without a branch, which no processor could predict.
                        stack[height] = w = self.target[slot]
                        is_new = leader[w] < 0
                        leader[w] = root
                        height += is_new
                        unseen -= is_new
        return leader

    def components(self, singles: bool = False) -> list[list[int]]:
        """The connected components that have an edge, or all of them if `singles`."""
        members = group_by(self.leaders(), self.n)
        fewest = 1 if singles else 2
        return [members.row(v) for v in range(self.n) if members.degree(v) >= fewest]

    def inside(self, group: Ints) -> Ints:
        """Flag the slots whose two vertices are in the same group."""
        flags = ints(self.size)
        for v in range(self.n):
            for slot in range(self.start[v], self.start[v + 1]):
                flags[slot] = group[self.target[slot]] == group[v]
        return flags


def adjacency(start: Ints, target: Ints) -> Adjacency:
    """Make an `Adjacency`. A compiled constructor would wrap each array first."""
    rows = Adjacency.__new__(Adjacency)
    rows.n = len(start) - 1
    rows.size = start[rows.n]
    rows.start = start
    rows.target = target
    return rows


def _row_ends(n: int, rows: Ints, size: int) -> Ints:
    """The end of each row; filling the rows backwards turns these into starts."""
    end = ints(n + 1)
    for i in range(size):
        if rows[i] >= 0:
            end[rows[i]] += 1
    for v in range(n):
        end[v + 1] += end[v]
    return end


def group_by(keys: Ints, n: int) -> Adjacency:
    """Row k lists the positions in `keys` that hold k. Negative keys are dropped."""
    start = _row_ends(n, keys, len(keys))
    target = ints(start[n])
    for i in range(len(keys) - 1, -1, -1):
        if keys[i] >= 0:
            start[keys[i]] -= 1
            target[start[keys[i]]] = i
    return adjacency(start, target)


def from_rows(rows: list[list[int]]) -> Adjacency:
    n = len(rows)
    start = ints(n + 1)
    total = 0
    for v in range(n):
        total += len(rows[v])
        if total > 0x7FFFFFFF:
            raise InvalidGraphError("The graph has more than 2**31 - 1 arcs.")
        start[v + 1] = total
    target = ints(total)
    for v in range(n):
        row = rows[v]
        for i in range(start[v + 1] - start[v]):
            # The rows may be the caller's, whose code runs as an item is converted.
            if i >= len(row):
                raise RuntimeError("The graph changed while it was being read.")
            w = row[i]
            if not 0 <= w < n:
                raise InvalidGraphError(f"{w} is not a vertex from 0 to {n - 1}.", [w])
            target[start[v] + i] = w
    return adjacency(start, target)


def from_pairs(n: int, pairs: Iterable[tuple[int, int]]) -> Adjacency:
    rows: list[list[int]] = [[] for _ in range(n)]
    for v, w in pairs:
        rows[v].append(w)
    return from_rows(rows)


def parents_from(n: int, arcs: Iterable[tuple[int, int]]) -> Adjacency:
    """The sorted parents of each vertex under distinct `arcs`."""
    return from_pairs(n, arcs).transpose()


def edgeless(n: int) -> Adjacency:
    return adjacency(ints(n + 1), ints(0))


class PDAG:
    """A partially directed graph, cyclic or not.

    Rows are sorted, so equal graphs have equal arrays, however they were read.
    """

    def __init__(self, undirected: Adjacency, parents: Adjacency) -> None:
        self.undirected = undirected
        self.parents = parents
        self.n = self.undirected.n

    def successors(self) -> Adjacency:
        """The arcs, with both arcs for an undirected edge."""
        return self.undirected.union(self.parents.transpose())

    def skeleton(self) -> Adjacency:
        return self.undirected.union(self.parents.union(self.parents.transpose()))

    def oriented(self, order: Ints) -> PDAG:
        """Direct every undirected edge along `order`."""
        parents = self.undirected.earlier(order).union(self.parents)
        return PDAG(edgeless(self.n), parents)

    def directed(self, parents: Adjacency) -> PDAG:
        """Direct the undirected edges that `parents` names."""
        fixed = self.undirected.shared_with(parents.union(parents.transpose()))
        return PDAG(self.undirected.select(fixed, 0), self.parents.union(parents))

    def __reduce__(self) -> tuple[object, ...]:
        """Pickle the graph, which is how workers get it."""
        return _from_successors, (self.n, self.successors().pairs())

    def induced(self, vertices: list[int]) -> PDAG:
        return PDAG(self.undirected.induced(vertices), self.parents.induced(vertices))

    def difference(self, other: PDAG) -> tuple[int, int] | None:
        """Two vertices that the graphs join differently."""
        return self.undirected.difference(other.undirected) or self.parents.difference(
            other.parents
        )


def split(successors: Adjacency) -> PDAG:
    """Sort arcs into undirected edges and the rest, refusing loops and repeats."""
    n = successors.n
    incoming = successors.transpose()
    is_successor_of = ints(n, -1)
    # The undirected edges overwrite `incoming`, which is never read behind them.
    neighbors = incoming.target
    neighbor_start = ints(n + 1)
    neighbor_count = 0
    # Made only when needed, since many large graphs are undirected.
    parents = ints(0)
    parent_start = ints(n + 1)
    parent_count = 0
    for v in range(n):
        for slot in range(successors.start[v], successors.start[v + 1]):
            is_successor_of[successors.target[slot]] = v
        if is_successor_of[v] == v:
            raise InvalidGraphError._about([v], "Node {0!r} has a self-loop.")
        previous = -1
        for slot in range(incoming.start[v], incoming.start[v + 1]):
            u = neighbors[slot]
            if u == previous:
                raise InvalidGraphError._about(
                    [u, v], "There are parallel edges between {0!r} and {1!r}."
                )
            previous = u
            if is_successor_of[u] == v:
                neighbors[neighbor_count] = u
                neighbor_count += 1
            else:
                if not parent_count:
                    parents = ints(incoming.size - slot)
                parents[parent_count] = u
                parent_count += 1
        neighbor_start[v + 1] = neighbor_count
        parent_start[v + 1] = parent_count
    return PDAG(adjacency(neighbor_start, neighbors), adjacency(parent_start, parents))


def _from_successors(n: int, arcs: list[tuple[int, int]]) -> PDAG:
    return split(from_pairs(n, arcs))
