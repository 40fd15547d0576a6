"""Tests of independence between categories, within strata of other categories."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from .._data._frames import Floats, Indices
from .._models._categorical import occurring
from .._support._extras import special_functions


class Strata:
    """One table of counts for each stratum. Only cells that occur are kept."""

    def __init__(self, first: Indices, second: Indices, strata: Indices) -> None:
        self._rows = len(strata)
        height, width = int(first.max()) + 1, int(second.max()) + 1
        cells, counts = occurring((strata * height + first) * width + second)
        self._counts = counts.astype(float)
        self._stratum = cells // (height * width)
        self._sizes = np.bincount(self._stratum, counts)
        # For both variables: each cell's margin, and each stratum's levels and margins.
        self._margins = [
            self._margin(level, span)
            for level, span in [
                (cells // width % height, height),
                (cells % width, width),
            ]
        ]

    def _margin(self, level: Indices, span: int) -> tuple[Any, Any, Any]:
        keys, at = np.unique(self._stratum * span + level, return_inverse=True)
        totals, stratum = np.bincount(at, self._counts), keys // span
        return totals[at], np.bincount(stratum) * 1.0, np.bincount(stratum, 1 / totals)

    def _over_expected(self) -> Floats:
        (across, _, _), (down, _, _) = self._margins
        return np.asarray(self._counts * self._sizes[self._stratum] / (across * down))

    def g_test(self) -> tuple[float, float]:
        """The p-value of G², for the levels that occur, and the size of the misfit."""
        (_, r, _), (_, c, _) = self._margins
        freedom = np.maximum(r - 1, 0) @ np.maximum(c - 1, 0)
        if not freedom:
            return math.nan, math.nan
        statistic = max(2 * float(self._counts @ np.log(self._over_expected())), 0)
        p_value = special_functions().chdtrc(freedom, statistic)
        return float(p_value), -math.expm1(-statistic / self._rows)

    def pearson(self) -> tuple[float, float, float]:
        """Pearson's statistic, with its mean and variance under shuffles within strata.

        These moments are exact however sparse the cells are (Haldane, 1940).
        """
        (_, r, inverse_r), (_, c, inverse_c) = self._margins
        own = np.bincount(self._stratum, self._counts * self._over_expected())
        # In any other stratum, each shuffle gives the same statistic.
        varies = (r > 1) & (c > 1) & (self._sizes > 2)
        n, r, c = self._sizes[varies], r[varies], c[varies]
        uneven_r = (n * inverse_r[varies] - r**2) / (n - 2)
        uneven_c = (n * inverse_c[varies] - c**2) / (n - 2)
        even_r = (r - 1) * (n - r) / (n - 1) - uneven_r
        even_c = (c - 1) * (n - c) / (n - 1) - uneven_c
        variance = 2 * n / np.maximum(n - 3, 1) * even_r * even_c
        variance += n**2 / (n - 1) * uneven_r * uneven_c
        mean = (r - 1) * (c - 1) * n / (n - 1)
        return (own[varies] - n).sum(), mean.sum(), variance.sum()

    def sparse_test(self) -> float:
        """The p-value of `pearson` in a gamma distribution of those moments."""
        statistic, mean, variance = self.pearson()
        if variance < 1e-9:
            return 1.0
        scale = variance / mean
        return float(
            special_functions().gammaincc(mean / scale, max(statistic, 0) / scale)
        )
