"""Which rows each resample of a bootstrap has."""

from __future__ import annotations

from functools import lru_cache
from itertools import islice
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._support._warnings import warn
from ._categories import is_numeric
from ._frames import Floats, Frame, Indices, as_floats, is_missing
from ._tables import Table

# A fingerprint compares this many pairs of rows. Pickles depend on the number.
_STEPS = 128
# A column that rises or falls in fewer of them could fit by chance.
_FEWEST_CHANGES = 16
_MOST_COLUMNS_CHECKED = 9


class Resamples(NamedTuple):
    """The rows of each resample, kept as seeds since the rows could be large.

    NumPy promises that a `RandomState` never changes, so a pickle keeps its meaning.
    The `fingerprint` is that of the data, and empty if it is not known.
    With `setting_of_row`, each row is drawn from the rows of its own experiment.
    `settings` has the nodes that each of those set.
    """

    row_count: int
    seeds: list[int]
    fingerprint: bytes = b""
    setting_of_row: NDArray[Any] | None = None
    settings: tuple[frozenset[Any], ...] = ()

    def _generator(self, i: int, purpose: int) -> np.random.RandomState:
        return np.random.RandomState([*divmod(self.seeds[i], 1 << 31), purpose])

    def rows(self, i: int) -> Indices:
        generator, settings = self._generator(i, 0), self.setting_of_row
        if settings is None:
            size = self.row_count
            rows = generator.randint(size, size=size, dtype=np.int64)
            return rows.astype(np.intp, copy=False)
        sizes = np.bincount(settings)
        starts = np.cumsum(sizes) - sizes
        within = generator.randint(sizes[settings], dtype=np.int64)
        drawn: Indices = np.argsort(settings, kind="stable")[starts[settings] + within]
        return drawn

    def part(self, positions: slice) -> Resamples:
        return self._replace(seeds=self.seeds[positions])

    def shuffled_columns(self, i: int, count: int) -> Indices:
        return self._generator(i, 1).permutation(count).astype(np.intp)

    def warn_of_other_order(self, table: Table) -> None:
        """Warn if most columns rise and fall unlike those that the bootstrap had.

        Each is compared with all of those, since its name may have changed.
        """
        known = np.frombuffer(self.fingerprint, np.int8).reshape(-1, _STEPS)
        if not len(known) or table.shape[0] != self.row_count:
            return
        nodes = set(table.nodes)
        used = [j for j, name in enumerate(table.names) if name in nodes]
        telling = filter(_is_telling, (_steps(table.frame, j) for j in used))
        fits = [_fits_any(x, known) for x in islice(telling, _MOST_COLUMNS_CHECKED)]
        if fits.count(False) > fits.count(True):
            warn(
                "The data does not seem to have the rows of the bootstrap in their "
                "order, so each graph is paired with rows that it was not learnt "
                "from. Pass the data as the bootstrap got it. To use other data for "
                "all graphs alike, pass Ensemble(list(E)) in place of E."
            )


def fingerprint_of(frame: Frame) -> bytes:
    """A record of where each column rises and falls, which reveals no value."""
    columns = (_steps(frame, j) for j in range(frame.shape[1]))
    return b"".join(steps.tobytes() for steps in columns if _is_telling(steps))


def _steps(frame: Frame, j: int) -> NDArray[np.int8]:
    """1 for a rise and −1 for a fall. Rounding or a gap can only turn those into 0."""
    try:
        levels = _levels(frame.column(j)[_rows_to_compare(frame.shape[0])])
    except Exception:
        # Only the learner needs to understand a column, which may hold anything.
        return np.zeros(_STEPS, np.int8)
    before, after = levels[:-1], levels[1:]
    return (after > before).astype(np.int8) - (after < before)


def _levels(values: NDArray[Any]) -> Floats:
    """A number for each value: itself, or else its rank as text."""
    if values.ndim == 1 and is_numeric(values):
        return as_floats(values)
    ranks = np.unique(list(map(str, values)), return_inverse=True)[1]
    return np.where(list(map(is_missing, values)), np.nan, ranks)


@lru_cache(maxsize=1)
def _rows_to_compare(row_count: int) -> NDArray[np.int64]:
    return np.random.RandomState(0).randint(row_count, size=_STEPS + 1, dtype=np.int64)


def _is_telling(steps: NDArray[np.int8]) -> bool:
    return bool(np.count_nonzero(steps) >= _FEWEST_CHANGES)


def _fits_any(steps: NDArray[np.int8], known: NDArray[np.int8]) -> bool:
    agreement = known * steps
    never_opposed = agreement.min(axis=1) >= 0
    return bool((never_opposed & (agreement.sum(axis=1) >= _FEWEST_CHANGES)).any())
