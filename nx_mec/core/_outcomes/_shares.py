"""What share of the AMOs does each outcome have, and what score follows from those?

In the diamond, the outcomes at a have the shares 0.2, 0.1, 0.1 and 0.6. The largest is
0.6, and their entropy is 1.57 bits. Each share is a product of two sums from `_sums`.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import partial
from itertools import groupby

import gmpy2

from .._base._arithmetic import ZERO, Number
from .._picking._counting import Counts
from ._budget import Budget, number_bytes
from ._groups import Families, Family, Outcomes
from ._sums import ENTROPY_PRECISION, Before, ByParents, Sums


class Shares:
    """Prepared once for all vertices."""

    def __init__(self, counts: Counts, outcomes: Outcomes) -> None:
        self._outcomes = outcomes
        self._sums = Sums(counts, outcomes)
        self._first: dict[tuple[int, int], ByParents] = {}
        self._second: dict[tuple[int, int, bool], ByParents] = {}

    def _befores(self, k: int, within: int) -> ByParents:
        if (k, within) not in self._first:
            self._first[k, within] = ByParents(partial(self._sums.before, k, within))
        return self._first[k, within]

    def _afters(self, k: int, around: int, packed: bool = False) -> ByParents:
        sums = self._sums
        if sums.made > sums.room:
            sums.forget()
            self._first.clear()
            self._second.clear()
        if (k, around, packed) not in self._second:
            after = sums.packed_after if packed else sums.after
            self._second[k, around, packed] = ByParents(
                partial(after, k, sums.terms(k, around))
            )
        return self._second[k, around, packed]

    def _groups(
        self, families: Iterable[Family]
    ) -> Iterator[tuple[int, Before, Number, Number]]:
        """The outcomes of each group, its first sum, and its second in both forms."""
        for k, around, within, counts in families:
            befores, afters = self._befores(k, within), self._afters(k, around)
            for parents, count in counts:
                exact, rounded = afters[parents]
                yield count, befores[parents], exact, rounded

    def of_each(
        self, v: int, sets: list[list[int]], budget: Budget
    ) -> Iterator[Number]:
        """The exact share in which v has each set of parents."""
        of_group: dict[tuple[int, ...], Number] = {}
        for parents in sets:
            family = self._outcomes.family_of(v, parents)
            group = family.clique, family.around, family.within, len(parents)
            if group not in of_group:
                ((_, before, after, _),) = self._groups([family])
                of_group[group] = share = _share(before, after)
                kept = family.around, family.within, share
                budget.keep(0, sum(map(number_bytes, kept)))
            yield of_group[group]

    def largest(self, families: Iterable[Family]) -> Number:
        with gmpy2.context(precision=ENTROPY_PRECISION):
            best, floor = ZERO, 0
            for _, before, after, rounded in self._groups(families):
                if before.rounded * rounded >= floor:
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
                nats = sum(count * surprise(_share(b, a)) for count, b, a, _ in groups)
            return float(nats / gmpy2.const_log2())

    def _nats(self, key: tuple[int, int], families: Iterable[Family]) -> Number:
        """Families with the same first sums add their second ones as integers."""
        k, within = key
        totals = [ZERO] * self._outcomes.tree.members.degree(k)
        for _, around, _, counts in families:
            afters = self._afters(k, around, True)
            for size, count in counts:
                totals[size] += count * afters[size]
        befores, width = self._befores(k, within), self._sums.widths[k]
        nats = 0
        for parents in range(len(totals)):
            if totals[parents] is not ZERO:
                logged, plain = gmpy2.f_divmod_2exp(totals[parents], width)
                _, _, rounded, log = befores[parents]
                nats -= rounded * (log * plain + logged)
        return gmpy2.div_2exp(nats, ENTROPY_PRECISION)


def _first_sum_of(family: Family) -> tuple[int, int]:
    return family.clique, family.within


def _share(before: Before, after: Number) -> Number:
    return gmpy2.mpq(before.numerator * after, before.denominator)


def surprise(share: Number) -> Number:
    """−p ln p as a wide float, with all its digits even where p is nearly 1."""
    return -share * (gmpy2.log(share) if share < 0.5 else gmpy2.log1p(share - 1))
