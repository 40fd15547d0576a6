"""Whether more columns would help to explain a node: Rao's score test, made sturdy.

It needs only the simpler regression, which is linear for a number and logistic for a
category. The score is the sum of that regression's residuals times the new columns. Its
variance is taken from the model or from the rows themselves (the *sandwich*), whichever
is larger in each direction. So neither outliers, uneven noise nor rare levels inflate
it.
"""

from __future__ import annotations

import math
from collections.abc import Collection
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._data._frames import Floats, Indices, rows_by_code, units_for
from .._models._categorical import joint_states
from .._models._sample import Sample
from .._support._extras import special_functions

Mask = NDArray[np.bool_]
# A node, and those that it is regressed on.
Family = tuple[int, frozenset[int]]

# Past so many parameters a claim is not tested, since time grows with their cube.
_MOST_PARAMETERS = 400
# What is left of a column below this share is rounding.
_ROUNDING = 1e-6
# Keeps a logistic fit finite where its columns separate the levels.
_RIDGE = 1e-3
_ROWS_PER_STRATUM = 20


class Outcome(NamedTuple):
    """The p-values by the model's variance and by the larger one, and the misfit."""

    plain: float = math.nan
    sturdy: float = math.nan
    size: float = math.nan


class Columns:
    """The columns of a sample as regressors. `rows` always selects some of its rows."""

    def __init__(self, sample: Sample) -> None:
        self.labels = sample.labels
        self._values = sample.values
        self._rounding = sample.rounding
        self._widths = {v: int(sample.values[v].max()) for v in sample.labels}

    def codes(self, v: int, rows: Mask) -> Indices:
        return np.asarray(self._values[v][rows], np.intp)

    def strata(self, nodes: Collection[int], rows: Mask) -> Indices:
        """A small number for each row, the same where the categories among them are."""
        codes = [self.codes(v, rows) for v in sorted(self.labels.intersection(nodes))]
        levels = [int(x.max()) + 1 for x in codes]
        return joint_states(codes, levels, int(np.count_nonzero(rows)))

    def of(self, v: int, rows: Mask) -> Floats:
        """A number in standard units, or indicators of all its levels but the first."""
        if v in self.labels:
            return indicators(self.codes(v, rows))
        values = self._values[v][rows]
        largest = np.abs(values).max(keepdims=True)
        unit = units_for(largest)
        values = values / unit
        values -= values.mean()
        spread = math.sqrt(values @ values / len(values))
        varies = spread > 4 * self._rounding[v] * largest[0] / unit[0]
        return np.asarray(values[:, None] / (spread if varies else math.inf))

    def design(self, nodes: Collection[int], rows: Mask) -> Floats:
        """The design matrix of these nodes, with a column of ones first."""
        ones = np.ones((np.count_nonzero(rows), 1))
        return np.hstack([ones, *(self.of(v, rows) for v in sorted(nodes))])

    def width(self, nodes: Collection[int]) -> int:
        return sum(self._widths.get(v, 1) for v in nodes)

    def is_too_wide(self, nodes: Collection[int]) -> bool:
        return self.width(nodes) > _MOST_PARAMETERS


def indicators(codes: Indices) -> Floats:
    return np.asarray(codes[:, None] == np.flatnonzero(np.bincount(codes))[1:], float)


def centred_ranks(values: Floats) -> Floats:
    # Rounding must not tell equal values apart.
    values = values.round(12)
    order, ranks = values.argsort(), np.arange(0.5, len(values))
    rising = values[order]
    if (is_tied := rising[1:] == rising[:-1]).any():
        tie = np.append(0, np.cumsum(~is_tied))
        ranks = (np.bincount(tie, ranks) / np.bincount(tie))[tie]
    values[order] = ranks / len(values) - 0.5
    return values


def basis_of(columns: Floats, lengths: Floats) -> Floats:
    """Orthonormal columns with their span, beyond the rounding of these `lengths`."""
    if not columns.shape[1]:
        return columns
    scaled = columns / np.where(lengths > 0, lengths, 1)
    squares, axes = np.linalg.eigh(scaled.T @ scaled)
    counts = squares > _ROUNDING**2
    return np.asarray(scaled @ (axes[:, counts] / np.sqrt(squares[counts])))


class _WithinStrata:
    """A mean for each stratum of the given categories, and a slope for each number."""

    def __init__(
        self, columns: Columns, v: int, given: Collection[int], rows: Mask
    ) -> None:
        self._is_number = v not in columns.labels
        self._strata = columns.strata(given, rows)
        self._sizes = np.bincount(self._strata)
        numbers = columns.design(set(given) - columns.labels, rows)[:, 1:]
        self._basis = numbers[:, :0]
        self._basis = self._new_in(numbers)
        self._own = columns.of(v, rows)
        self.residuals = self._cleared(self._own)

    def _cleared(self, values: Floats) -> Floats:
        sums = [np.bincount(self._strata, x) for x in values.T]
        means = np.reshape(sums, (-1, len(self._sizes))) / np.maximum(self._sizes, 1)
        values = values - means.T[self._strata]
        return np.asarray(values - self._basis @ (self._basis.T @ values))

    def _new_in(self, values: Floats) -> Floats:
        return basis_of(self._cleared(values), np.linalg.norm(values, axis=0))

    def test(self, more: Floats, by_ranks: bool = False) -> Outcome:
        more, residuals = self._new_in(more), self.residuals
        if by_ranks and np.abs(residuals).max() > _ROUNDING:
            residuals = self._cleared(centred_ranks(residuals[:, 0])[:, None])
        left = float(np.square(residuals).sum())
        parameters = more.shape[1] * residuals.shape[1]
        if not 0 < parameters <= _MOST_PARAMETERS or left < _ROUNDING**2 * len(more):
            return Outcome()
        if not self._is_number:
            sizes = self._sizes[self._strata, None]
            unbiased = more * np.sqrt(sizes / np.maximum(sizes - 1, 1))
            variance = _information(self._own - residuals, unbiased)
            return _by_chi_squared(_each_by_each(residuals, more), variance)
        free = len(more) - np.count_nonzero(self._sizes) - self._basis.shape[1]
        variance = np.eye(more.shape[1]) * left / free
        *statistics, added = _statistics(residuals * more, variance)
        if free <= added:
            return Outcome()
        # The share that the new columns explain has a beta distribution: the F test.
        shares = np.minimum(np.array(statistics) / free, 1)
        beta = special_functions().betainc
        plain, sturdy = beta((free - added) / 2, added / 2, 1 - shares).tolist()
        return Outcome(plain, sturdy, float(shares[0]))


class _Logistic:
    """A multinomial logistic regression, with strata where the rows allow them."""

    def __init__(
        self, columns: Columns, v: int, given: Collection[int], rows: Mask
    ) -> None:
        self._rows, own = rows, columns.of(v, rows)
        strata = columns.strata(given, rows)
        design = columns.design(given, rows)
        cells = np.count_nonzero(np.bincount(strata)) * own.shape[1]
        is_crossed = len(columns.labels.intersection(given)) > 1
        if is_crossed and cells <= min(
            len(own) / _ROWS_PER_STRATUM, _MOST_PARAMETERS / 2
        ):
            design = np.hstack([design, indicators(strata)])
        design = self._independent(design)
        self.is_fitted = 0 < design.shape[1] * own.shape[1] <= _MOST_PARAMETERS
        self._design, self._chances = design, own
        if self.is_fitted:
            shares = own.mean(axis=0)
            logits = _fit_logits(
                own, design, 0 * own + np.log(shares / (1 - shares.sum()))
            )
            # The true curve may be steeper or flatter in its tails (Stukel, 1988).
            ends = logits[:, -1:].clip(-10, 10)
            tails = np.hstack([np.maximum(ends, 0) ** 2, np.minimum(ends, 0) ** 2])
            self._design = self._independent(np.hstack([design, tails]))
            self._chances = _chances(_fit_logits(own, self._design, logits))
        self.residuals = own - self._chances

    @staticmethod
    def _independent(design: Floats) -> Floats:
        return basis_of(design, np.linalg.norm(design, axis=0)) * math.sqrt(len(design))

    def test(self, more: Floats, rows: Mask | None = None) -> Outcome:
        """Test whether `more` columns would help, on all rows of the fit or on some."""
        some = slice(None) if rows is None else rows[self._rows]
        old = self._design[some]
        old = basis_of(old, np.linalg.norm(old, axis=0))
        more = basis_of(more - old @ (old.T @ more), np.linalg.norm(more, axis=0))
        levels = self.residuals.shape[1]
        if not self.is_fitted or not 0 < more.shape[1] * levels <= _MOST_PARAMETERS:
            return Outcome()
        both = np.hstack([old, more])
        scores = _each_by_each(self.residuals[some], both)
        information = _information(self._chances[some], both)
        is_new = np.tile(np.arange(both.shape[1]) >= old.shape[1], levels)
        # Take off what the error of the fit explains (Neyman's C(α) test).
        known = information[~is_new]
        ridge = 1e-9 * np.eye(len(known))
        slopes = np.linalg.solve(known[:, ~is_new] + ridge, known[:, is_new])
        variance = information[is_new][:, is_new] - known[:, is_new].T @ slopes
        return _by_chi_squared(
            scores[:, is_new] - scores[:, ~is_new] @ slopes, variance
        )


def _chances(logits: Floats) -> Floats:
    """The probabilities of all levels but the first, whose logit is 0."""
    odds = np.exp(logits.clip(-100, 100))
    odds /= 1 + odds.sum(axis=1, keepdims=True)
    return np.asarray(odds)


def _fit_logits(own: Floats, design: Floats, start: Floats) -> Floats:
    """The logits of a multinomial logistic regression, by Newton's method.

    The columns of `design` are orthogonal, in standard units.
    """
    slopes = start.T @ design / len(design)
    ridge = _RIDGE * np.eye(slopes.size)
    # NumPy is several times quicker where each of a few long columns lies in one piece.
    design, observed = np.asfortranarray(design), own.T @ design
    for _ in range(50):
        chances = _chances((slopes @ design.T).T)
        gradient = (observed - chances.T @ design - _RIDGE * slopes).ravel()
        step = np.linalg.solve(_information(chances, design) + ridge, gradient)
        slopes += step.reshape(slopes.shape) / max(np.abs(step).max() / 2, 1)
        if step @ gradient < 0.05:
            break
    return np.asarray((slopes @ design.T).T)


def _each_by_each(left: Floats, right: Floats) -> Floats:
    left, right = np.ascontiguousarray(left.T), np.ascontiguousarray(right.T)
    return (left[:, None] * right).reshape(-1, left.shape[1]).T


def _information(chances: Floats, columns: Floats) -> Floats:
    """The variance of the score of a multinomial logistic regression on the columns."""
    weighted, width = _each_by_each(chances, columns), columns.shape[1]
    information, within = -(weighted.T @ weighted), columns.T @ weighted
    for begin in range(0, len(information), width):
        own = slice(begin, begin + width)
        information[own, own] += within[:, own]
    return information


def _statistics(scores: Floats, variance: Floats) -> tuple[float, float, int]:
    """The plain and the sturdy statistic of each row's scores, and their freedom."""
    spreads, axes = np.linalg.eigh(variance)
    varies = spreads > 1e-9 * max(spreads[-1], 1e-9)
    scores = scores @ (axes[:, varies] / np.sqrt(spreads[varies]))
    sandwich, axes = np.linalg.eigh(scores.T @ scores)
    squares = (scores.sum(axis=0) @ axes) ** 2
    return squares.sum(), (squares / np.maximum(sandwich, 1)).sum(), len(squares)


def _by_chi_squared(scores: Floats, variance: Floats) -> Outcome:
    _, sturdy, freedom = _statistics(scores, variance)
    if not freedom:
        return Outcome()
    p_value = float(special_functions().chdtrc(freedom, sturdy))
    return Outcome(p_value, p_value, -math.expm1(-sturdy / len(scores)))


def _alike_within_levels(residuals: Floats, levels: Indices) -> Outcome:
    """Whether rows of one level have like residuals, by the products of their pairs.

    The variance comes from the rows, so it allows for uneven noise (Zheng, 1996).
    """
    residuals = basis_of(residuals, np.full(residuals.shape[1], len(levels) ** 0.5))
    total = variance = freedom = 0.0
    for rows in rows_by_code(levels):
        if (size := len(rows)) > 1:
            own = residuals[rows]
            squares = np.square(own).sum(axis=1)
            products = own @ own.T if size < own.shape[1] else own.T @ own
            total += (np.square(own.sum(axis=0)).sum() - squares.sum()) / size
            variance += 2 * (np.square(products).sum() - squares @ squares) / size**2
            freedom += own.shape[1]
    if variance < (_ROUNDING / len(levels)) ** 2:
        return Outcome()
    # The total is skewed like χ², with that freedom.
    statistic = max(freedom + total * math.sqrt(2 * freedom / variance), 0)
    p_value = float(special_functions().chdtrc(freedom, statistic))
    return Outcome(p_value, p_value, max(total, 0) / residuals.shape[1])


class ScoreTests:
    """Score tests of the claims about v, which is regressed on the nodes `given`."""

    def __init__(self, columns: Columns, observed: Mask) -> None:
        self._columns, self._observed = columns, observed
        kept = max(8, 2_000_000 // len(observed))
        self._in_observations = lru_cache(kept)(self._fit_observations)

    def _is_logistic(self, v: int, given: Collection[int]) -> bool:
        return v in self._columns.labels and not self._columns.labels.issuperset(given)

    def _fit_observations(
        self, v: int, given: frozenset[int]
    ) -> _WithinStrata | _Logistic | None:
        is_logistic = self._is_logistic(v, given)
        if self._columns.is_too_wide([v, *given] if is_logistic else [v]):
            return None
        kind = _Logistic if is_logistic else _WithinStrata
        return kind(self._columns, v, given, self._observed)

    def independent(
        self, own: Family, other: Family, by_ranks: bool = False
    ) -> Outcome:
        """Whether the residuals of the other node explain the first one's.

        For a number with even noise, their ranks can show that far more sharply.
        """
        if any(self._columns.is_too_wide([v]) for v, _ in (own, other)):
            return self._between_levels(own, other)
        fit, theirs = self._in_observations(*own), self._in_observations(*other)
        if fit is None or theirs is None:
            return Outcome()
        more = theirs.residuals[:, np.abs(theirs.residuals).max(axis=0) > _ROUNDING]
        if not by_ranks or not isinstance(fit, _WithinStrata):
            return fit.test(more)
        if more.size and other[0] not in self._columns.labels:
            more = centred_ranks(more[:, 0])[:, None]
        return fit.test(more, by_ranks)

    def _between_levels(self, own: Family, other: Family) -> Outcome:
        """Test independence where a node has too many levels for an indicator each."""
        if self._columns.is_too_wide([own[0]]):
            # Nothing says that the earlier node is linear in the later one's parents.
            if not self._columns.labels.issuperset(own[1] - other[1]):
                return Outcome()
            own, other = (other[0], own[1] | other[1]), own
        if (fit := self._in_observations(*own)) is None:
            return Outcome()
        levels = self._columns.codes(other[0], self._observed)
        return _alike_within_levels(fit.residuals, levels)

    def unchanged(
        self, v: int, given: frozenset[int], experiments: list[Mask]
    ) -> list[Outcome]:
        """Whether each experiment would need an intercept and slopes of its own."""
        columns, outcomes = self._columns, []
        if columns.is_too_wide([v, *given]):
            return [Outcome()] * len(experiments)
        logistic = None
        if self._is_logistic(v, given):
            # One fit serves all experiments, and has seen how far they move the
            # parents.
            everywhere = np.logical_or.reduce([self._observed, *experiments])
            logistic = _Logistic(columns, v, given, everywhere)
        for during in experiments:
            rows = self._observed | during
            more = columns.design(given, rows) * during[rows, None]
            if logistic is None:
                outcomes.append(_WithinStrata(columns, v, given, rows).test(more))
            else:
                outcomes.append(logistic.test(more, rows))
        return outcomes

    def cut_off(self, v: int, parents: Collection[int], during: Mask) -> Outcome:
        if self._columns.is_too_wide([v, *parents]):
            return Outcome()
        alone = _WithinStrata(self._columns, v, (), during)
        return alone.test(self._columns.design(parents, during))
