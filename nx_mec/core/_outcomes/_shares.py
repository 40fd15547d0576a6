"""The shares of the AMOs that the outcomes at a vertex have, and their scores."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import groupby

import gmpy2

from .._base._arithmetic import ZERO, Number
from .._picking._counting import Counts
from ._budget import Budget, number_bytes
from ._groups import Families, Family, Outcomes
from ._sums import ENTROPY_PRECISION, After, Before, Sums


class Shares:
    """Prepared once for all vertices."""

    def __init__(self, counts: Counts, outcomes: Outcomes) -> None:
        self._outcomes = outcomes
        self._sums = Sums(counts, outcomes)

    def _groups(
        self, families: Iterable[Family]
    ) -> Iterator[tuple[int, Before, After]]:
        """The number of outcomes of each group, and its two sums."""
        for k, around, within, counts in families:
            befores, afters = self._sums.of_family(k, around, within)
            for parents, count in counts:
                yield count, befores[parents], afters[parents]

    def of_each(
        self, v: int, sets: list[list[int]], budget: Budget
    ) -> Iterator[Number]:
        """The exact share in which v has each set of parents."""
        of_group: dict[tuple[int, ...], Number] = {}
        for parents in sets:
            family = self._outcomes.family_of(v, parents)
            group = family.clique, family.around, family.within, len(parents)
            if group not in of_group:
                ((_, before, after),) = self._groups([family])
                of_group[group] = share = _share(before, after)
                budget.keep(
                    0, sum(map(number_bytes, (family.around, family.within, share)))
                )
            yield of_group[group]

    def largest(self, families: Iterable[Family]) -> Number:
        with gmpy2.context(precision=ENTROPY_PRECISION):
            best, floor = ZERO, 0
            for _, before, after in self._groups(families):
                if before.rounded * after.rounded >= floor:
                    best = max(best, _share(before, after))
                    floor = best * gmpy2.mpfr(1 - 1e-15)
            return best

    def entropy(self, families: Families) -> float:
        """In bits."""
        with gmpy2.context(precision=ENTROPY_PRECISION):
            nats = sum(self._nats(*alike) for alike in groupby(families, _first_sum_of))
            # Next to a share of nearly 1, too many digits cancel.
            if nats < 1e-9:
                groups = self._groups(families)
                nats = sum(count * surprise(_share(b, a)) for count, b, a in groups)
            return float(nats / gmpy2.const_log2())

    def _nats(self, key: tuple[int, int], families: Iterable[Family]) -> Number:
        """Families with the same first sums add their second ones as integers."""
        k, within = key
        totals: dict[int, Number] = defaultdict(int)
        for _, around, _, counts in families:
            befores, afters = self._sums.of_family(k, around, within)
            for parents, count in counts:
                totals[parents] += count * afters[parents].packed
        nats = 0
        for parents, packed in totals.items():
            logged, plain = gmpy2.f_divmod_2exp(packed, self._sums.widths[k])
            before = befores[parents]
            nats -= before.rounded * (before.log * plain + logged)
        return gmpy2.div_2exp(nats, ENTROPY_PRECISION)


def _first_sum_of(family: Family) -> tuple[int, int]:
    return family.clique, family.within


def _share(before: Before, after: After) -> Number:
    return gmpy2.mpq(before.numerator * after.exact, before.denominator)


def surprise(share: Number) -> Number:
    """−p ln p as a wide float, with all its digits even where p is nearly 1."""
    return -share * (gmpy2.log(share) if share < 0.5 else gmpy2.log1p(share - 1))
