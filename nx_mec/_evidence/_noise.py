"""The noise of a number in the observations: its shape, and whether new rows fit it."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Collection

import numpy as np

from .._data._frames import Floats, Indices
from .._support._extras import special_functions
from ..core._base._caching import cached_property
from ._score_test import Columns, Mask, basis_of, centred_ranks

# Gaussian noise passes each of these two tests about 99 times in 100.
_MOST_JARQUE_BERA = 12
_LEAST_P_OF_EVEN_SPREAD = 0.005
# The tail beyond the largest residuals is taken to fall with this power, which is
# slower than for any noise that has a variance.
_TAIL_POWER = 2
_TAIL_ROWS = 3
# Fewer observations than this cannot show that the noise of counts is not Gaussian.
_FEW_OBSERVATIONS = 100


class Noise:
    """The residuals of a linear regression in the `observed` rows."""

    def __init__(
        self, columns: Columns, v: int, given: Collection[int], observed: Mask
    ) -> None:
        everywhere = np.ones_like(observed)
        design, own = columns.design(given, everywhere), columns.of(v, everywhere)[:, 0]
        self._regressors = design[observed, 1:]
        basis, strengths, axes = np.linalg.svd(design[observed], full_matrices=False)
        known = strengths > 1e-10 * strengths[0]
        # In these coordinates, the observations' columns are orthonormal.
        self._design = design @ (axes[known].T / strengths[known])
        # The observations cannot predict a row that has a level which they lack.
        unknown = design - design @ axes[known].T @ axes[known]
        self._is_foreign = np.abs(unknown).max(axis=1) > 1e-6
        self._errors = own - self._design @ (basis[:, known].T @ own[observed])
        self._residuals = self._errors[observed]
        self._free = len(self._residuals) - int(np.count_nonzero(known))
        self._sum = float(self._residuals @ self._residuals)
        self._varies = self._free > 0 and self._sum > 1e-24 * len(own)
        count = len(self._residuals)
        self._is_coarse = (
            count < _FEW_OBSERVATIONS and len(np.unique(own[observed])) < count * 2 / 3
        )

    @cached_property
    def is_bell_shaped(self) -> bool:
        if self._is_coarse or not self._varies:
            return not self._is_coarse
        z = self._residuals / math.sqrt(self._sum / len(self._residuals))
        skew, excess = np.mean(z * z * z), np.mean(np.square(z * z)) - 3
        return bool(len(z) / 6 * (skew**2 + excess**2 / 4) < _MOST_JARQUE_BERA)

    @cached_property
    def is_even(self) -> bool:
        """Whether the residuals are as large at either end of a parent as between."""
        if not self._regressors.shape[1]:
            return True
        if self._is_coarse or not self._varies:
            return not self._is_coarse
        places = np.column_stack([centred_ranks(x) for x in self._regressors.T])
        shapes = np.hstack([places, np.abs(places)])
        basis = basis_of(shapes - shapes.mean(axis=0), np.linalg.norm(shapes, axis=0))
        sizes = centred_ranks(np.abs(self._residuals))
        explained = np.square(sizes @ basis).sum() / max(np.mean(sizes**2), 1e-9)
        p_value = special_functions().chdtrc(basis.shape[1], explained)
        return not p_value < _LEAST_P_OF_EVEN_SPREAD

    def predictive_tests(self, experiments: list[Indices]) -> Floats:
        """Chow's predictive test: the p-value and the size for each experiment."""
        found = np.full((len(experiments), 2), np.nan)
        by_size = defaultdict(list)
        for i, rows in enumerate(experiments if self._varies else ()):
            by_size[len(rows)].append(i)
        for size, alike in by_size.items():
            rows = np.array([experiments[i] for i in alike])
            design, errors = self._design[rows], self._errors[rows]
            covariance = np.eye(size) + design @ design.transpose(0, 2, 1)
            scaled = np.linalg.solve(covariance, errors[:, :, None])[:, :, 0]
            rise = (errors * scaled).sum(axis=1)
            rise[self._is_foreign[rows].any(axis=1)] = np.nan
            ratio = rise / size / (self._sum / self._free)
            p_values = special_functions().fdtrc(size, self._free, ratio)
            found[alike] = np.column_stack([p_values, rise / (rise + self._sum)])
        return found

    def rank_test(self, rows: Indices) -> float:
        """A p-value from how rare each row's error is among the residuals.

        It does not assume a Gaussian tail.
        """
        sizes = np.sort(np.abs(self._residuals))
        sizes *= math.sqrt(len(sizes) / max(1, self._free))
        errors = np.abs(self._errors[rows])
        errors /= np.sqrt(1 + np.square(self._design[rows]).sum(axis=1))
        larger = len(sizes) - np.searchsorted(sizes, errors)
        edge: float = max(
            float(sizes[-_TAIL_ROWS:][0]), 1e-9 * float(sizes[-1]), 1e-100
        )
        beyond = (edge / np.maximum(errors, edge)) ** _TAIL_POWER
        chances = (1 + np.maximum(larger, _TAIL_ROWS)) / (1 + len(sizes)) * beyond
        # Fisher's combination.
        total = -2 * np.log(chances.clip(1e-300, 1)).sum()
        return float(special_functions().chdtrc(2 * len(rows), total))
