"""What share of the AMOs does each outcome have, and what score follows from those?

In the diamond, the outcomes at a have the shares 0.2, 0.1, 0.1 and 0.6. The largest is
0.6, and their entropy is 1.57 bits. Each share is a product of two sums from `_sums`.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import partial

import gmpy2

from .._base._arithmetic import ZERO, Number
from .._picking._counting import Counts
from ._budget import MOST_CACHED_BYTES, Budget, number_bytes
from ._groups import Family, Outcomes
from ._sums import ENTROPY_PRECISION, Before, ByParents, Sums


class Shares:
    """The share of the AMOs that each outcome has, prepared once for all vertices."""

    def __init__(self, counts: Counts, outcomes: Outcomes) -> None:
        self._outcomes = outcomes
        self._sums = Sums(counts, outcomes)
        self._first: dict[tuple[int, int, bool], ByParents] = {}
        self._second: dict[tuple[int, int, bool], ByParents] = {}
        # The vertices of a clique have most of their families in common.
        self._nats_of: dict[Family, Number] = {}
        self._cached_bytes = 0

    def _befores(self, k: int, within: int, packed: bool = False) -> ByParents:
        if (k, within, packed) not in self._first:
            before = self._sums.packed_before if packed else self._sums.before
            bases = self._sums.bases(k, within)
            self._first[k, within, packed] = ByParents(partial(before, k, bases))
        return self._first[k, within, packed]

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
        for family in families:
            k, around, within, _, _ = family
            befores, afters = self._befores(k, within), self._afters(k, around)
            for parents, count in family.counts():
                exact, rounded = afters[parents]
                yield count, befores[parents], exact, rounded

    def of_each(
        self, v: int, sets: list[list[int]], budget: Budget
    ) -> Iterator[Number]:
        """The exact share in which v has each set of parents."""
        of_group: dict[tuple[int, ...], Number] = {}
        for parents in sets:
            k, around, within = self._outcomes.family_of(v, parents)
            group = k, around, within, len(parents)
            if group not in of_group:
                before = self._befores(k, within)[len(parents)]
                after, _ = self._afters(k, around)[len(parents)]
                of_group[group] = share = _share(before, after)
                budget.keep(0, sum(map(number_bytes, (around, within, share))))
            yield of_group[group]

    def largest(self, families: Iterable[Family]) -> Number:
        with gmpy2.context(precision=ENTROPY_PRECISION):
            best, floor = ZERO, 0
            for _, before, after, rounded in self._groups(families):
                if before.rounded * rounded >= floor:
                    best = max(best, _share(before, after))
                    floor = best * gmpy2.mpfr(1 - 1e-15)
            return best

    def entropy(self, families: Iterable[Family]) -> float:
        """The entropy of the outcomes, in bits."""
        with gmpy2.context(precision=ENTROPY_PRECISION):
            nats = 0
            for family in families:
                known = self._nats_of.get(family)
                if known is None:
                    known = self._nats(family)
                    self._remember(family, known)
                nats += known
            return float(nats / gmpy2.const_log2())

    def _nats(self, family: Family) -> Number:
        """What a family adds to the entropy."""
        k, around, within, _, _ = family
        befores, afters = self._befores(k, within, True), self._afters(k, around, True)
        products = ZERO
        for parents, count in family.counts():
            products += count * befores[parents] * afters[parents]
        share, nats = self._sums.unpacked(k, products)
        # Next to a share of nearly 1, too many digits cancel.
        if nats < 1e-9 and share > 0.5:
            groups = self._groups([family])
            return sum([count * surprise(_share(b, a)) for count, b, a, _ in groups])
        return nats

    def _remember(self, family: Family, nats: Number) -> None:
        if self._cached_bytes > MOST_CACHED_BYTES:
            self._nats_of.clear()
            self._cached_bytes = 0
        self._nats_of[family] = nats
        _, around, within, packed, _ = family
        bits = around.bit_length() + within.bit_length() + packed.bit_length()
        self._cached_bytes += 400 + bits // 8


def _share(before: Before, after: Number) -> Number:
    return gmpy2.mpq(before.numerator * after, before.denominator)


def surprise(share: Number) -> Number:
    """−p ln p as a wide float, with all its digits even where p is nearly 1."""
    return -share * (gmpy2.log(share) if share < 0.5 else gmpy2.log1p(share - 1))
