"""Which vertices of a DAG can reach each other: separation, and open back doors.

Z separates X from Y just if it blocks all paths between them in the *moral graph* of
the ancestors of X, Y and Z (Lauritzen et al., 1990). That graph joins every two
vertices of a family, which is a vertex with its parents. So in a → c ← b, once c is in
Z, a reaches b directly. Searches go family by family, since the edges can be very many.
"""

from __future__ import annotations

from collections.abc import Iterable

from .._base._arrays import as_list, ints
from .._base._graph import Adjacency

# What a search knows of a vertex.
_ANCESTOR = 1
_WALL = 2
_GOAL = 4
_SEEN = 8
_FAMILY_SEEN = 16
_CAUSE = 32
_LEADS_TO_EFFECT = 64
_CAUSAL = 128
_FORBIDDEN = 256


class _Marks:
    """The flags of one query, and a queue. Clearing costs only what was marked."""

    def __init__(self, n: int) -> None:
        self.flags, self.marked, self.queue = ints(n), ints(n), ints(n)
        self.count = self.queued = 0

    def mark(self, v: int, flag: int) -> None:
        if not self.flags[v]:
            self.marked[self.count] = v
            self.count += 1
        self.flags[v] |= flag

    def push(self, v: int, flag: int) -> None:
        if not self.flags[v] & flag:
            self.mark(v, flag)
            self.queue[self.queued] = v
            self.queued += 1

    def mark_all(self, vertices: Iterable[int], flag: int) -> None:
        for v in vertices:
            self.mark(v, flag)

    def push_all(self, vertices: Iterable[int], flag: int) -> None:
        for v in vertices:
            self.push(v, flag)

    def any_has(self, vertices: Iterable[int], flag: int) -> bool:
        for v in vertices:  # noqa: SIM110
            if self.flags[v] & flag:
                return True
        return False

    def spread(self, arcs: Adjacency, flag: int, within: int, avoiding: int) -> int:
        """Give `flag` to all that the queue leads to. Returns how many it then had.

        It enters only vertices with the flag `within`, and none with `avoiding`.
        """
        done = 0
        while done < self.queued:
            v = self.queue[done]
            done += 1
            for slot in range(arcs.start[v], arcs.start[v + 1]):
                w = arcs.target[slot]
                if self.flags[w] & (within | avoiding) == within:
                    self.push(w, flag)
        self.queued = 0
        return done

    def clear(self) -> None:
        for i in range(self.count):
            self.flags[self.marked[i]] = 0
        self.count = self.queued = 0


class Reachability:
    """Queries on the DAG with these parents. Each costs what it visits.

    Threads may share it, since each query borrows marks of its own.
    """

    def __init__(self, parents: Adjacency) -> None:
        self.parents = parents
        self.children = parents.transpose()
        self._spare: list[_Marks] = []

    def _borrow(self) -> _Marks:
        if self._spare:
            try:
                return self._spare.pop()
            except IndexError:
                pass
        return _Marks(self.parents.n)

    def _give_back(self, marks: _Marks) -> None:
        marks.clear()
        self._spare.append(marks)

    def _marks_above(
        self, xs: Iterable[int], ys: Iterable[int], zs: Iterable[int]
    ) -> _Marks:
        """Marks for a query about these vertices, which know their ancestors."""
        marks = self._borrow()
        marks.push_all(xs, _ANCESTOR)
        marks.push_all(ys, _ANCESTOR)
        marks.push_all(zs, _ANCESTOR)
        marks.spread(self.parents, _ANCESTOR, 0, 0)
        return marks

    def _mark_causal(self, marks: _Marks, xs: Iterable[int], y: int) -> int:
        """Mark the causes, and the later vertices of their proper causal paths to y.

        Returns the number of the latter, which are then at the start of the queue.
        """
        marks.mark_all(xs, _CAUSE)
        marks.push(y, _LEADS_TO_EFFECT)
        marks.spread(self.parents, _LEADS_TO_EFFECT, 0, _CAUSE)
        for x in xs:
            for slot in range(self.children.start[x], self.children.start[x + 1]):
                if marks.flags[self.children.target[slot]] & _LEADS_TO_EFFECT:
                    marks.push(self.children.target[slot], _CAUSAL)
        return marks.spread(self.children, _CAUSAL, _LEADS_TO_EFFECT, 0)

    def _mark_forbidden(self, marks: _Marks, causal: int) -> int:
        """Mark the ancestors at or below the `causal` first vertices of the queue."""
        for i in range(causal):
            marks.push(marks.queue[i], _FORBIDDEN)
        return marks.spread(self.children, _FORBIDDEN, _ANCESTOR, 0)

    def _walk(self, marks: _Marks, start: Iterable[int]) -> bool:
        """Search the moral graph of the ancestors up to the walls, or until a goal.

        The first arc of each proper causal path is left out.
        """
        parents, children = self.parents, self.children
        marks.push_all(start, _SEEN)
        done = 0
        while done < marks.queued:
            v = marks.queue[done]
            done += 1
            closed = _FAMILY_SEEN | (_CAUSAL if marks.flags[v] & _CAUSE else 0)
            # The slot past the end of a row stands for the vertex itself.
            end = children.start[v + 1]
            for slot in range(children.start[v], end + 1):
                head = children.target[slot] if slot < end else v
                if marks.flags[head] & (closed | _ANCESTOR) != _ANCESTOR:
                    continue
                marks.flags[head] |= _FAMILY_SEEN
                skipped = _SEEN | (_CAUSE if marks.flags[head] & _CAUSAL else 0)
                last = parents.start[head + 1]
                for place in range(parents.start[head], last + 1):
                    w = parents.target[place] if place < last else head
                    if marks.flags[w] & skipped:
                        continue
                    if marks.flags[w] & _GOAL:
                        return True
                    if marks.flags[w] & _WALL:
                        marks.flags[w] |= _SEEN
                    else:
                        marks.push(w, _SEEN)
        return False

    def separates(self, xs: list[int], ys: list[int], zs: list[int]) -> bool | None:
        """Whether zs d-separates xs from ys. None if two of them share a vertex."""
        marks = self._marks_above(xs, ys, zs)
        marks.mark_all(zs, _WALL)
        overlap = marks.any_has(ys, _WALL)
        marks.mark_all(ys, _GOAL)
        overlap = overlap or marks.any_has(xs, _WALL | _GOAL)
        answer = None if overlap else not self._walk(marks, xs)
        self._give_back(marks)
        return answer

    def is_adjustment_set(self, xs: Iterable[int], y: int, zs: Iterable[int]) -> bool:
        """Whether zs holds nothing forbidden, and closes each back door of xs to y."""
        marks = self._marks_above(xs, (y,), zs)
        self._mark_forbidden(marks, self._mark_causal(marks, xs, y))
        marks.mark(y, _FORBIDDEN)
        is_valid = not marks.any_has(zs, _FORBIDDEN | _CAUSE)
        marks.mark_all(zs, _WALL)
        marks.mark_all(xs, _GOAL)
        is_valid = is_valid and not self._walk(marks, (y,))
        self._give_back(marks)
        return is_valid

    def causal_and_below(
        self, xs: Iterable[int], y: int, others: Iterable[int]
    ) -> tuple[list[int], list[int]]:
        """The vertices after the first on proper causal paths, and their descendants.

        Descendants count only if they are ancestors of xs, y or the `others`.
        """
        marks = self._marks_above(xs, (y,), others)
        count = self._mark_causal(marks, xs, y)
        causal = as_list(marks.queue, 0, count)
        below = as_list(marks.queue, 0, self._mark_forbidden(marks, count))
        self._give_back(marks)
        return causal, below

    def walls_met(
        self,
        start: Iterable[int],
        walls: Iterable[int],
        ends: Iterable[int],
        causes: Iterable[int] = (),
        effect: int = -1,
    ) -> set[int]:
        """The other `walls` at which a search from `start` stops.

        It runs in the moral graph of the ancestors of `ends`, without the first arc of
        any proper causal path from the `causes` to the `effect`.
        """
        marks = self._marks_above(ends, (), ())
        if effect >= 0:
            self._mark_causal(marks, causes, effect)
        marks.mark_all(walls, _WALL)
        self._walk(marks, start)
        met = set()
        for i in range(marks.count):
            if marks.flags[marks.marked[i]] & (_WALL | _SEEN) == _WALL | _SEEN:
                met.add(marks.marked[i])
        self._give_back(marks)
        return met.difference(start)

    def reached(
        self, arcs: Adjacency, start: Iterable[int], avoided: Iterable[int] = ()
    ) -> list[int]:
        """The `start`, and all that `arcs` reach from it outside `avoided`."""
        marks = self._borrow()
        marks.mark_all(avoided, _WALL)
        marks.push_all(start, _SEEN)
        found = as_list(marks.queue, 0, marks.spread(arcs, _SEEN, 0, _WALL))
        self._give_back(marks)
        return found
