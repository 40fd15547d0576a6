"""Which test each claim gets, by the kinds of its own nodes.

Claims about numbers get F tests, and those about categories G². These are quick, but
they reject too often on skewed noise and sparse cells. So a small p-value stands only
as far as a sturdier test agrees, unless the noise looks Gaussian, where F is exact.
"""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Collection
from functools import cache, lru_cache
from typing import Literal

import numpy as np

from .._data._frames import Floats, Indices, rows_by_code
from .._models._choosing import model_of
from .._models._linear import Gain, Linear
from .._models._local_model import LocalModel
from .._support._extras import special_functions
from ..core._base._caching import cached_property
from ._claims import Claims, Independence
from ._count_tests import Strata
from ._noise import Noise
from ._score_test import Columns, Family, Mask, Outcome, ScoreTests

# Below so many rows of an experiment, a sandwich has next to no power.
_FEW_ROWS = 30
# A second look at a claim is corrected by this, so it adds little to the false alarms.
_SECOND_LOOK = 4
Result = tuple[float, float]
_Fault = Literal["skewed", "uneven"]


class ClaimTests:
    """Tests of claims. Each gives a p-value and the misfit's size, or two NaNs.

    `column_of` has the model's column for each vertex. A model without rows, such as
    that of a covariance, gets F tests alone. A p-value below `bar` is tested again.
    With `only_refutations`, one above it may come from a rougher test.
    """

    def __init__(
        self,
        claims: Claims,
        column_of: dict[int, int],
        model: LocalModel,
        bar: float,
        only_refutations: bool,
    ) -> None:
        self._only_refutations = only_refutations
        self._claims, self._column_of, self._bar = claims, column_of, bar
        self._sample, self._model = model.sample, model
        labels = model.sample.labels if model.sample else ()
        self._labels = {v for v, column in column_of.items() if column in labels}
        settings = model.targets.settings
        self._observations = (
            settings.index(frozenset()) if frozenset() in settings else -1
        )
        self._noise = lru_cache(8)(self._noise_of)
        self._faults = cache(self._find_faults)

    @cached_property
    def _linear(self) -> tuple[Linear, dict[int, int]]:
        """A model of the numbers, and its column for each. Pairs need them alone."""
        model, column_of = self._model, self._column_of
        if (
            self._sample is not None
            and self._sample.labels
            and not self._only_refutations
        ):
            numbers = sorted(column_of.keys() - self._labels)
            sample = self._sample.of_numbers([column_of[v] for v in numbers])
            model = model_of(sample, True, [])
            column_of = {v: i for i, v in enumerate(numbers)}
        assert isinstance(model, Linear)
        return model, column_of

    @cached_property
    def _columns(self) -> Columns:
        assert self._sample is not None
        return Columns(self._sample)

    @cached_property
    def _scores(self) -> ScoreTests:
        return ScoreTests(self._columns, self._rows(self._observations))

    def _rows(self, setting: int) -> Mask:
        assert self._sample is not None
        return np.asarray(self._sample.targets.of_row == setting)

    def _at(self, vertices: Collection[int]) -> frozenset[int]:
        return frozenset(self._column_of[v] for v in vertices)

    def _noise_of(self, v: int, given: frozenset[int]) -> Noise | None:
        if self._observations < 0 or self._columns.is_too_wide(self._at(given)):
            return None
        observed = self._rows(self._observations)
        return Noise(self._columns, self._column_of[v], self._at(given), observed)

    def _find_faults(self, v: int) -> frozenset[_Fault]:
        """How the noise of a number differs from Gaussian noise."""
        noise = self._noise(v, self._claims.parents[v])
        faults: set[_Fault] = set()
        if noise is None or not noise.is_bell_shaped:
            faults.add("skewed")
        if noise is None or not noise.is_even:
            faults.add("uneven")
        return frozenset(faults)

    @cached_property
    def _common_faults(self) -> set[_Fault]:
        """The faults that several nodes show, which few rows may hide in the rest."""
        numbers = self._column_of.keys() - self._labels
        counts = Counter(fault for v in numbers for fault in self._faults(v))
        return {x for x in counts if counts[x] >= max(2, len(numbers) / 20)}

    def _is_uneven(self, v: int) -> bool:
        return "uneven" in self._faults(v) or "uneven" in self._common_faults

    def _needs_more(self, p_value: float, vertices: Collection[int]) -> bool:
        """Whether the p-value of an F test on these numbers must be confirmed."""
        if not p_value < self._bar or self._sample is None:
            return False
        numbers = [v for v in vertices if v not in self._labels]
        return any(self._faults(v) for v in numbers) or bool(self._common_faults)

    def _of_counts(self, table: Strata) -> Result:
        p_value, size = table.g_test()
        if p_value < self._bar:
            p_value = max(p_value, table.sparse_test())
        return p_value, size

    def independent(self, claims: list[Independence]) -> Floats:
        """A row with the p-value and the size for each claim of independence."""
        labels, found = self._labels, np.empty((len(claims), 2))
        numeric = []
        for i, (u, v, given) in enumerate(claims):
            if not labels or labels.isdisjoint([u, v, *given]):
                numeric.append(i)
            elif labels.issuperset([u, v, *given]):
                columns, rows = self._columns, self._rows(self._observations)
                ends = (columns.codes(self._column_of[x], rows) for x in (u, v))
                strata = columns.strata(self._at(given), rows)
                found[i] = self._of_counts(Strata(next(ends), next(ends), strata))
            else:
                found[i] = self._scores.independent(*self._families(u, v, given))[::2]
        if numeric:
            model, at = self._linear
            some = [claims[i] for i in numeric]
            if any(v != column for v, column in at.items()):
                some = [
                    (at[u], at[v], frozenset(map(at.__getitem__, x)))
                    for u, v, x in some
                ]
            found[numeric] = f_tests(
                model.gains_of_pairs(some, model.only(self._observations))
            )
        for i in np.flatnonzero(found[:, 0] < self._bar).tolist():
            found[i, 0] = self._confirmed(found[i, 0], *claims[i])
        return found

    def _confirmed(
        self, p_value: float, u: int, v: int, given: frozenset[int]
    ) -> float:
        """The p-value of an independence, after a second test if it needs one."""
        u, v = sorted((u, v), key=self._claims.rank.__getitem__)
        has_own_noise = v in self._claims.complete
        if v in self._labels or not self._needs_more(
            p_value, [v] if has_own_noise else [u, v]
        ):
            return p_value
        by_ranks = has_own_noise and not self._is_uneven(v)
        second = self._scores.independent(*self._families(u, v, given), by_ranks).sturdy
        return float(second if by_ranks and second >= 0 else np.fmax(p_value, second))

    def _families(self, u: int, v: int, given: frozenset[int]) -> tuple[Family, Family]:
        """What to regress both ends of an independence on, the later end first."""
        claims, parents = self._claims, self._claims.parents
        u, v = sorted((u, v), key=claims.rank.__getitem__)
        # The graph says how a node depends on its own parents, and not on other sets.
        has_parents = v in claims.complete and parents[v] | parents[u] == given
        of_u, of_v = (self._at(parents[x] if has_parents else given) for x in (u, v))
        return (self._column_of[v], of_v), (self._column_of[u], of_u)

    def unchanged(
        self, v: int, given: frozenset[int], settings: list[int]
    ) -> list[Result]:
        """A result for the experiment of each setting."""
        found = {}
        for i in settings if self._screens([v, *given]) else ():
            if result := self._passed(v, given, given, self._observations, i):
                found[i] = result
        if others := [i for i in settings if i not in found]:
            found.update(zip(others, self._unchanged(v, given, others), strict=True))
        return [found[i] for i in settings]

    def _screens(self, family: list[int]) -> bool:
        is_mixed = 0 < len(self._labels.intersection(family)) < len(family)
        return is_mixed and self._only_refutations

    def _passed(
        self, v: int, simple: Collection[int], rich: Collection[int], *settings: int
    ) -> Result | None:
        """The result of a quick regression on indicators, if that finds no fault."""
        model, at = self._model, self._at
        assert isinstance(model, Linear)
        apart = [(at(rich), model.only(i)) for i in settings]
        gain = model.gain(
            self._column_of[v], (at(simple), model.only(*settings)), apart
        )
        p_value = special_functions().chdtrc(gain.freedom, gain.statistic)
        return (p_value, 0) if p_value >= self._bar else None

    def _unchanged(
        self, v: int, given: frozenset[int], settings: list[int]
    ) -> list[Result]:
        if v not in self._labels:
            return self._number_unchanged(v, given, settings)
        column, at = self._column_of[v], self._at(given)
        experiments = list(map(self._rows, settings))
        if not self._labels.issuperset(given):
            return [x[1:] for x in self._scores.unchanged(column, at, experiments)]
        found, observed = [], self._rows(self._observations)
        for during in experiments:
            rows = observed | during
            own, strata = (
                self._columns.codes(column, rows),
                self._columns.strata(at, rows),
            )
            found.append(
                self._of_counts(Strata(own, during[rows].astype(np.intp), strata))
            )
        return found

    def _number_unchanged(
        self, v: int, given: frozenset[int], settings: list[int]
    ) -> list[Result]:
        def by_score(i: int) -> Outcome:
            at = self._column_of[v], self._at(given)
            return self._scores.unchanged(*at, [self._rows(i)])[0]

        found = self._predicted(v, given, settings)
        if self._labels.isdisjoint(given):
            model, at = self._linear
            others, parents = (
                [i for i in settings if i not in found],
                [at[u] for u in given],
            )
            before, gains = model.only(self._observations), []
            for during in map(model.only, others):
                apart = [(parents, before), (parents, during)]
                gains.append(model.gain(at[v], (parents, before | during), apart))
            found.update(zip(others, f_tests(gains).tolist(), strict=True))
        results = []
        for i in settings:
            p_value, size = found[i] if i in found else by_score(i)[::2]
            if self._needs_more(p_value, [v]):
                rows = self._rows_of[i]
                by_ranks = len(rows) < _FEW_ROWS and not self._is_uneven(v)
                if by_ranks and (noise := self._noise(v, given)):
                    p_value = max(p_value, noise.rank_test(rows))
                else:
                    sturdy = by_score(i).sturdy
                    p_value = max(p_value, 1 if math.isnan(sturdy) else sturdy)
            results.append((p_value, size))
        return results

    @cached_property
    def _rows_of(self) -> list[Indices]:
        """The rows of each setting."""
        assert self._sample is not None
        return rows_by_code(self._sample.targets.of_row)

    def _predicted(
        self, v: int, given: frozenset[int], settings: list[int]
    ) -> dict[int, Result]:
        """The results of those experiments that are too small for a regression."""
        if self._sample is None:
            return {}
        width = 1 + self._columns.width(self._at(given))
        small = [i for i in settings if len(self._rows_of[i]) <= width]
        if not small or not (noise := self._noise(v, given)):
            return {}
        found = noise.predictive_tests([self._rows_of[i] for i in small])
        return dict(zip(small, found.tolist(), strict=True))

    def _reversed_arc(self, own: Indices, parents: frozenset[int], rows: Mask) -> float:
        """A small p-value if one parent still follows the target, and else NaN.

        The target may be that node's cause. This shows best given the node's other
        causes, and is lost among the many joint states of all the parents.
        """
        found = []
        for u in parents:
            others = self._at(self._labels & self._claims.parents[u])
            theirs = self._columns.codes(self._column_of[u], rows)
            table = Strata(own, theirs, self._columns.strata(others, rows))
            found.append(self._of_counts(table)[0] * len(parents) * _SECOND_LOOK)
        return min((p for p in found if p < self._bar), default=math.nan)

    def cut_off(self, v: int, setting: int) -> Result:
        parents, column = self._claims.parents[v], self._column_of[v]
        family = [v, *parents]
        if self._labels.isdisjoint(family):
            model, at = self._linear
            during = model.only(setting)
            gain = model.gain(at[v], ([], during), [([at[u] for u in parents], during)])
            p_value, size = f_tests([gain])[0]
            if self._needs_more(p_value, family):
                rows = self._rows(setting)
                outcome = self._scores.cut_off(column, self._at(parents), rows)
                least = _chance_of_order(self._columns.of(column, rows))
                p_value = max(p_value, outcome.sturdy, least)
            return p_value, size
        if self._screens(family) and (result := self._passed(v, (), parents, setting)):
            return result
        rows = self._rows(setting)
        if self._labels.issuperset(family):
            own = self._columns.codes(column, rows)
            states = self._columns.strata(self._at(parents), rows)
            p_value, size = self._of_counts(Strata(own, states, np.zeros_like(own)))
            return float(np.fmin(p_value, self._reversed_arc(own, parents, rows))), size
        return self._scores.cut_off(column, self._at(parents), rows)[1:]


def _chance_of_order(values: Floats) -> float:
    """The probability that a shuffle leaves the values as they are.

    A few counts can fit exactly by luck.
    """
    ties = np.unique(values, return_counts=True)[1]
    same = sum(map(math.lgamma, (ties[ties > 1] + 1).tolist()))
    return math.exp(same - math.lgamma(len(values) + 1))


def f_tests(gains: Floats | list[Gain]) -> Floats:
    """A row with the p-value and the partial R² for each `Gain`."""
    statistic, rows, freedom, spare = np.reshape(gains, (-1, len(Gain._fields))).T
    ratio = np.expm1(statistic / rows) * spare / freedom
    p_values = special_functions().fdtrc(freedom, spare, ratio)
    return np.column_stack([p_values, -np.expm1(-statistic / rows)])
