# cython: cdivision=True
"""Which DAG has the best score? A local search over the orders of its vertices.

Given an order, each vertex takes the earlier ones that improve its score as parents, so
no cycle can arise. Suppose the truth is a → c ← b. The order c, a, b needs three arcs
to fit that. Sliding c to the end saves one, and so scores better.

A *climb* slides each vertex to its best place until the score stops rising, as BOSS
does (Andrews et al., 2023). As in FLOP (Wienöbst et al., 2025), a vertex starts from
the parents that it had, and each further climb starts from a few random swaps of the
best order so far.
"""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

from .._base._arrays import COMPILED, as_ints, ints
from .._base._interrupts import checkpoint
from .._base._random import Draws
from ._families import REQUIRED, Families

if TYPE_CHECKING or not COMPILED:
    from .._base._interrupts import INTERPRETED as gil
    from .._base._interrupts import INTERPRETED as nogil
else:
    from cython import gil, nogil

_REQUIRED = REQUIRED
_WORK_BETWEEN_CHECKS = 5_000_000


class OrderSearch:
    """A local search over orders, starting from `order`.

    That order has the `required` parents of each vertex before it.
    Scores that differ by less than `margin` count as equal.
    """

    def __init__(
        self,
        families: Families,
        order: list[int],
        required: list[list[int]],
        margin: float,
        draws: Draws,
    ) -> None:
        self._families = families
        self._n = n = len(order)
        self._swaps = max(round(math.log(n)), 2)
        self._margin = margin
        # A generator of our own needs no GIL.
        self._state = 1 + draws.below(2**31 - 2)
        self._work = 0
        self._best = -math.inf
        self._best_order = as_ints(order)
        self._best_family = as_ints([families.of(v, required[v]) for v in range(n)])
        self._order, self._family, self._turns = ints(n), ints(n), ints(n)
        # Twice the position, so that a sliding vertex fits between two others.
        self._place = ints(n)
        # For each position that a slide reached, the families of the two that swapped.
        self._own_at, self._passed_at = ints(n), ints(n)

    def run(self, climbs: int) -> None:
        with nogil:
            for i in range(climbs):  # noqa: B007
                self._climb_again()

    def parents(self) -> list[list[int]]:
        """The parents of each vertex in the best DAG so far."""
        return [self._families.parents(self._best_family[v]) for v in range(self._n)]

    def _climb_again(self) -> int:
        for i in range(self._n):
            self._order[i] = self._best_order[i]
            self._place[self._order[i]] = 2 * i
            self._family[i] = self._best_family[i]
        if self._best > -1e308:
            self._shake()
            self._force_parents()
        for v in range(self._n):
            family = self._family[v]
            for i in range(self._families.size(self._family[v])):
                u = self._families.parent(self._family[v], i)
                if self._place[u] > self._place[v]:
                    family = self._families.toggled(family, u)
            self._family[v] = self._improved(family, v)
            self._pause()
        while True:
            before = self._total()
            for i in range(self._n):
                self._turns[i] = self._order[i]
            for i in range(self._n):
                self._slide(self._turns[i])
                self._pause()
            if not self._total() > before + self._margin:
                break
        # An equally good order is kept too, since it has other neighbours.
        if self._total() > self._best - self._margin:
            self._best = max(self._best, self._total())
            for i in range(self._n):
                self._best_order[i] = self._order[i]
                self._best_family[i] = self._family[i]
        return 0

    def _total(self) -> float:
        total = 0.0
        for v in range(self._n):
            total += self._families.scores[self._family[v]]
        return total

    def _below(self, bound: int) -> int:
        self._state = self._state * 48271 % 2147483647
        return self._state % bound

    def _is_required(self, u: int, v: int) -> bool:
        return self._families.rules[v * self._n + u] == _REQUIRED

    def _shake(self) -> None:
        """Swap random pairs, unless that would reverse a required arc."""
        for _ in range(self._swaps):
            i, j = self._below(self._n), self._below(self._n)
            i, j = min(i, j), max(i, j)
            u, v = self._order[i], self._order[j]
            is_free = True
            for between in range(i, j + 1):
                w = self._order[between]
                if self._is_required(u, w) or self._is_required(w, v):
                    is_free = False
            if is_free:
                self._order[i], self._order[j] = v, u
                self._place[v], self._place[u] = 2 * i, 2 * j

    def _force_parents(self) -> int:
        """Add some at random, since two parents may help together and neither alone."""
        for _ in range(self._swaps):
            place = self._below(self._n)
            v = self._order[place]
            for _ in range(min(place, 3)):
                u = self._order[self._below(place)]
                if self._families.merit(self._family[v], u) > -1:
                    self._family[v] = self._families.toggled(self._family[v], u)
        return 0

    def _improved(self, family: int, v: int) -> int:
        """Add or drop the best earlier vertex, for as long as that helps."""
        while True:
            best, choice = 0.0, -1
            for i in range((self._place[v] >> 1) + 2):
                u = self._order[min(i, self._n - 1)]
                if self._place[u] < self._place[v]:
                    merit = self._families.merit(family, u)
                    if merit > best:
                        best, choice = merit, u
            self._work += self._n
            if choice < 0:
                return family
            better = self._families.toggled(family, choice)
            # Merits are rounded, and only rising scores make sure that this ends.
            if not self._families.scores[better] > self._families.scores[family]:
                return family
            family = better

    def _with_candidate(self, family: int, v: int, u: int) -> int:
        """The family of v, now that u has come before it."""
        if self._families.merit(family, u) > 0:
            return self._improved(self._families.toggled(family, u), v)
        return family

    def _without(self, family: int, v: int, u: int) -> int:
        """The family of v, now that u has gone behind it."""
        for i in range(self._families.size(family)):
            if self._families.parent(family, i) == u:
                return self._improved(self._families.toggled(family, u), v)
        return family

    def _slide(self, v: int) -> int:
        """Try v at each place, by swaps of neighbours, and leave it at the best."""
        start = goal = self._place[v] >> 1
        best, ties = 0.0, 1
        for step in range(-1, 2, 2):
            own, gain = self._family[v], 0.0
            j = start + step
            while 0 <= j < self._n:
                u = self._order[j]
                if self._is_required(u, v) or self._is_required(v, u):
                    break
                self._place[v] = 2 * j + step
                if step < 0:
                    after = self._without(own, v, u)
                    passed = self._with_candidate(self._family[u], u, v)
                else:
                    after = self._with_candidate(own, v, u)
                    passed = self._without(self._family[u], u, v)
                self._own_at[j], self._passed_at[j] = after, passed
                if after != own or passed != self._family[u]:
                    gain += self._families.scores[after] - self._families.scores[own]
                    gain += self._families.scores[passed]
                    gain -= self._families.scores[self._family[u]]
                if gain > best + self._margin:
                    best, goal, ties = gain, j, 1
                elif gain > best - self._margin:
                    # Wandering among equally good places opens new ways up.
                    ties += 1
                    if self._below(ties) == 0:
                        goal = j
                own = after
                j += step
        if goal != start:
            self._family[v] = self._own_at[goal]
        step, j = 1 if goal > start else -1, start
        while j != goal:
            u = self._order[j + step]
            self._order[j], self._place[u] = u, 2 * j
            j += step
            self._family[u] = self._passed_at[j]
        self._order[goal], self._place[v] = v, 2 * goal
        return 0

    def _pause(self) -> int:
        """Let Ctrl-C in and keep the memory bounded, between two slides."""
        self._work += self._n
        is_full = self._families.count > self._families.room
        if is_full or self._work > _WORK_BETWEEN_CHECKS:
            self._work = 0
            with gil:
                checkpoint()
                if is_full:
                    self._forget_unused()
        return 0

    def _forget_unused(self) -> int:
        families, best = self._families, self.parents()
        present = [families.parents(self._family[v]) for v in range(self._n)]
        families.forget()
        for v in range(self._n):
            self._family[v] = families.of(v, present[v])
            self._best_family[v] = families.of(v, best[v])
        return 0
