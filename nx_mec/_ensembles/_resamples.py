"""Which rows each resample of a bootstrap has."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from .._data._frames import Indices


class Resamples(NamedTuple):
    """Seeds in place of the rows themselves, which could be larger than the data.

    NumPy promises that a `RandomState` never changes, so a pickle keeps its meaning.
    """

    row_count: int
    seeds: list[int]

    def _generator(self, i: int, purpose: int) -> np.random.RandomState:
        return np.random.RandomState([*divmod(self.seeds[i], 1 << 31), purpose])

    def rows(self, i: int) -> Indices:
        size = self.row_count
        rows = self._generator(i, 0).randint(size, size=size, dtype=np.int64)
        return rows.astype(np.intp, copy=False)

    def shuffled_columns(self, i: int, count: int) -> Indices:
        return self._generator(i, 1).permutation(count).astype(np.intp)
