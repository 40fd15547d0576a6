# cython: cdivision=True
"""Families under the BIC of a linear regression, from sums of products.

One triangular factor gives the merits of all vertices at once.
"""

from __future__ import annotations

import math
from array import array
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, NamedTuple

from .._base._arrays import COMPILED
from .._base._interrupts import checkpoint
from ._families import Families

if TYPE_CHECKING or not COMPILED:
    from .._base._interrupts import INTERPRETED as gil
    from .._base._interrupts import INTERPRETED as nogil
else:
    from cython import gil, nogil

# Compiled, this name is C's function, to which nothing may be assigned.
log: Callable[[float], float]
globals()["log"] = math.log

# A column with less of its variance left than this is determined by the others.
_EXACT = 1e-11


class Products(NamedTuple):
    """For each vertex v, the centred sums of products of the rows that count for it.

    They are the n × n matrix number ``matrix[v]`` in `matrices`, less the products of
    the rows ``begin[v]`` to ``end[v]`` of `left_out`. So a thousand experiments need
    no thousand matrices. `variances` has the diagonal for each vertex, and `rows` how
    many rows count. The arrays of floats are flat.
    """

    matrices: Sequence[float]
    left_out: Sequence[float]
    variances: Sequence[float]
    matrix: list[int]
    begin: list[int]
    end: list[int]
    rows: list[int]


class LinearFamilies(Families):
    """Each parent has the `cost`. A family that would fit exactly is ruled out."""

    def __init__(
        self, rules: bytes, most: list[int], products: Products, cost: float
    ) -> None:
        Families.__init__(self, rules, most, None)
        self._products, self._left_out, self._variances = products[:3]
        self._matrix = array("i", products.matrix)
        self._begin = array("i", products.begin)
        self._end = array("i", products.end)
        self._rows = array("d", products.rows)
        self._cost = cost
        # A parent pays for itself if it shrinks the residuals by this factor.
        bars = [math.exp(-min(2 * cost / rows, 700)) for rows in products.rows]
        self._bar = array("d", bars)
        self._work = array("d", [0]) * (self._width * self.n)
        self._inverse = array("d", [0]) * self._width
        self._column = array("d", [0]) * self._width
        self._has_exact_fit = False

    def _load(self, v: int, u: int, step: int) -> None:
        """Fill row `step` of the work: u's products less what earlier rows explain."""
        n = self.n
        here = step * n
        source = (self._matrix[v] * n + u) * n
        for w in range(n):
            self._work[here + w] = self._products[source + w]
        for row in range(self._begin[v], self._end[v]):
            value = self._left_out[row * n + u]
            for w in range(n):
                self._work[here + w] -= value * self._left_out[row * n + w]
        for i in range(step):
            slope = self._work[i * n + u] * self._inverse[i]
            for w in range(n):
                self._work[here + w] -= slope * self._work[i * n + w]
        left = self._work[here + u]
        variance = self._variances[v * n + u]
        self._inverse[step] = 1 / left if left > _EXACT * variance > 0 else 0

    def _evaluate(self, family: int) -> int:
        n, size, v = self.n, self.size(family), self._keys[family * self._width]
        for i in range(size):
            self._load(v, self.parent(family, i), i)
        self._load(v, v, size)
        # What the parents leave of each product with v, and of each variance.
        shared, own = size * n, (size + 1) * n
        for u in range(n):
            self._work[own + u] = self._variances[v * n + u]
            self._merits[family * n + u] = -1
        for i in range(size):
            inverse = self._inverse[i]
            for u in range(n):
                self._work[own + u] -= inverse * self._work[i * n + u] ** 2
        floor = _EXACT * self._variances[v * n + v]
        left = max(self._work[shared + v], floor)
        self.scores[family] = -self._cost * size
        if floor <= 0:
            return 0
        self.scores[family] -= self._rows[v] / 2 * log(left * _EXACT / floor)  # noqa: F821
        bar = self._bar[v]
        for u in range(n):
            explained = self._work[shared + u] ** 2
            if self._work[own + u] > _EXACT * self._variances[v * n + u] > 0:
                after = left - explained / self._work[own + u]
                if after > floor:
                    self._merits[family * n + u] = left / after * bar - 1
                elif u != v and size < self._most[v] and not self._has_exact_fit:
                    self._has_exact_fit = True
                    with gil:
                        self.determined = [v, *self.parents(family), u]
        for i in range(size):
            after = left + self._rise_without(family, i, v)
            # The margin keeps rounding from adding and dropping a parent for ever.
            merit = left / after / bar - 1 - 1e-9
            self._merits[family * n + self.parent(family, i)] = min(merit, 1e30)
        return 0

    def _rise_without(self, family: int, j: int, v: int) -> float:
        """The growth of the residuals if parent j is dropped."""
        n = self.n
        slope = precision = 0.0
        for i in range(j, self.size(family)):
            # Column j of the inverse of the triangular factor.
            entry = 1.0 if i == j else 0.0
            for earlier in range(j, i):
                factor = self._work[earlier * n + self.parent(family, i)]
                entry -= factor * self._column[earlier]
            self._column[i] = entry * self._inverse[i]
            slope += self._column[i] * self._work[i * n + v]
            precision += self._column[i] * entry
        return slope * slope / precision if self._inverse[j] > 0 else 0.0


def explained_first(correlation: Sequence[float], n: int) -> list[int]:
    """An order in which each vertex is the one that those before it explain best.

    It starts in the pair with the strongest correlation.
    """
    best, v = 0.0, 0
    for u in range(n):
        for w in range(u + 1, n):
            if abs(correlation[u * n + w]) > best + 1e-9:
                best, v = abs(correlation[u * n + w]), u
    # A little noise keeps something to explain when there are more columns than rows.
    left = array("d", [1.001]) * n
    factor = array("d", [0]) * (n * n)
    pivots = array("d", [0]) * n
    order = []
    for step in range(n):
        checkpoint()
        order.append(v)
        with nogil:
            here = step * n
            for u in range(n):
                factor[here + u] = correlation[v * n + u]
            for i in range(step):
                slope = factor[i * n + v] / pivots[i]
                for u in range(n):
                    factor[here + u] -= slope * factor[i * n + u]
            pivots[step], left[v] = left[v], 1e300
            best = 2
            for u in range(n):
                left[u] -= factor[here + u] ** 2 / pivots[step]
                if left[u] < best - 1e-9:
                    best, v = left[u], u
    return order
