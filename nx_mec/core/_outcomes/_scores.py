"""How good is an experiment on one vertex, by each of the paper's three strategies?

A score here is a *loss*, so lower is better. For a in the diamond:

    strategy    loss                                      value   doing nothing
    entropy     minus the entropy of the outcome          −1.57   0
    minmax      the largest share of AMOs that is left     0.6    1
    optsingle   minus the fewest edges that get directed  −2      0

Over several parts, shares multiply and the others add.
"""

from __future__ import annotations

import math
from collections.abc import Iterable
from typing import Literal

import gmpy2

from .._base._arithmetic import Number
from .._base._errors import over_budget
from .._pdag._parts import part_after
from ._budget import Budget, Meter
from ._groups import Families
from ._parent_sets import PartCounts
from ._shares import surprise
from ._sums import ENTROPY_PRECISION, fits_budget

Strategy = Literal["minmax", "entropy", "optsingle"]


def combined(strategy: Strategy, losses: Iterable[Number]) -> Number:
    """The loss of an experiment from its losses in independent parts."""
    return math.prod(losses) if strategy == "minmax" else sum(losses)


def over_outcomes(strategy: Strategy, outcomes: list[tuple[int, Number]]) -> Number:
    """The loss of a step, from each outcome's members and its loss from there on."""
    total = sum(size for size, _ in outcomes)
    if strategy == "optsingle":
        return max(loss for _, loss in outcomes)
    if strategy == "minmax":
        return max(gmpy2.mpq(size, total) * loss for size, loss in outcomes)
    with gmpy2.context(precision=ENTROPY_PRECISION):
        shares = [(gmpy2.mpq(size, total), loss) for size, loss in outcomes]
        nats = sum(surprise(share) for share, _ in shares)
        return float(
            sum(share * loss for share, loss in shares) - nats / gmpy2.const_log2()
        )


class VertexScorer:
    """The loss of an experiment on each single vertex of one part."""

    def __init__(self, counted: PartCounts, strategy: Strategy, budget: Budget) -> None:
        self._counted = counted
        self._graph = counted.part.graph
        self._strategy = strategy
        self._budget = budget
        self._of_cliques: dict[tuple[int, ...], Number] = {}

    def loss(self, v: int) -> Number:
        if self._graph.parents.size:
            return self._one_by_one(v)
        cliques = self.kind(v)
        if cliques not in self._of_cliques:
            self._of_cliques[cliques] = self._in_groups(v)
        return self._of_cliques[cliques]

    def rehearse(self, v: int, meter: Meter) -> int | Families:
        """Report the work of `loss`, but only find the outcomes, which is cheap."""
        budget = Budget(self._budget.max_states, meter)
        if self._graph.parents.size:
            return self._counted.count_possible_parents(v, budget.for_parents_of(v))
        return self._counted.outcomes.families(v, budget)

    def kind(self, v: int) -> tuple[int, ...]:
        """A key that interchangeable vertices share.

        Without known arcs, those are the vertices in the same cliques.
        """
        if self._graph.parents.size:
            return (v,)
        return tuple(self._counted.outcomes.cliques_with.row(v))

    def _in_groups(self, v: int) -> Number:
        counted, graph = self._counted, self._graph
        families = counted.outcomes.families(v, self._budget)
        if self._strategy == "optsingle":
            return counted.edges_left.most(families) - graph.undirected.size // 2
        is_first = not self._of_cliques
        if is_first and not fits_budget(
            counted.counts, counted.tree.size, self._budget.max_states
        ):
            work = "Scoring the component of {nodes}"
            raise over_budget(range(graph.n), work, self._budget.max_states)
        if self._strategy == "minmax":
            return counted.shares.largest(families)
        return -counted.shares.entropy(families)

    def _one_by_one(self, v: int) -> Number:
        """Score each outcome alone, since known arcs tell those of a group apart."""
        graph = self._graph
        budget = self._budget.for_parents_of(v)
        sets = self._counted.possible_parents(v, budget)
        if self._strategy == "optsingle":
            left = (part_after(graph, v, parents) or graph for parents in sets)
            return (
                max(after.undirected.size for after in left) - graph.undirected.size
            ) // 2
        nothing = combined(self._strategy, [])
        sizes = self._counted.sizes(v, sets, budget)
        return over_outcomes(self._strategy, [(size, nothing) for size in sizes])
