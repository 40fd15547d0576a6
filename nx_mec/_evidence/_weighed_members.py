"""The members of one graph of a `Posterior`."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._classes._members import Arc, Members
from ..adapters._cells import matrices_of
from ..adapters._records import Graph
from ..core._base._random import Draws, Seed
from ..core._base._validation import natural
from ..core._causation._causes import CausalShares, WeighedShares
from ..core._causation._parent_lister import ParentLister
from ..core._dag_sets._listed_parts import ParentChances
from ..core._pdag._descendants import Downstream
from ..core._weighing._decomposable import LocalScore, PartScores
from ..core._weighing._weighed_dags import WeighedDags


class WeighedMembers(Members):
    """The members of one graph, each in proportion to its weight in `weighed`."""

    is_weighed = True

    def __init__(self, members: Members, weighed: WeighedDags) -> None:
        super().__init__(members.source, members.dags)
        self.weighed = weighed

    def sample(self, seed: Seed) -> Graph:
        return self.write(self.weighed.sample_order(Draws(seed)))

    def sample_matrices(self, k: int, seed: Seed) -> NDArray[np.bool_]:
        k, draws = natural(k, "k"), Draws(seed)
        orders = (self.weighed.sample_order(draws) for _ in range(k))
        return matrices_of(self.dags.essential, orders, k)

    def edge_probabilities(self, exact: bool) -> dict[Arc, Any]:
        _refuse_fractions(exact)
        nodes, closed = self.source.nodes, self.dags.closed
        chances = self.weighed.arc_probabilities()
        chances.update({(u, v): 1.0 for v, u in closed.parents.pairs()})
        return {
            (nodes[u], nodes[v]): chances.get((u, v), 0.0)
            for u, v in self.source.graph.successors().pairs()
        }

    def shares_of_edges(self) -> list[float]:
        chances = self.weighed.arc_probabilities()
        return [chances.get(arc, 0.0) for arc in self.dags.closed.undirected.pairs()]

    def ready_parent_chances(self, v: int) -> ParentChances:
        return self.weighed.parent_sets(v)

    def parent_lister(
        self,
        max_states: int,
        samples: int | None = None,
        seed: Seed = None,
        many: bool = False,
    ) -> ParentLister:
        return ParentLister(self.dags, self.weighed, max_states, samples, seed, many)

    def path_shares(self, exact: bool) -> CausalShares:
        _refuse_fractions(exact)
        return WeighedShares(self.weighed)

    def unidentified_effects(self, x: int) -> set[int]:
        doubtful = super().unidentified_effects(x)
        if not self.weighed.rules_out_parents_of(x):
            return doubtful
        # The members that are left agree just if they have the same optimal set.
        downstream = Downstream(self.dags.chain, x)
        first, *others = (parents for parents, _ in self.weighed.parent_sets(x))
        sets = downstream.optimal_sets(first)
        return {
            y
            for other in map(downstream.optimal_sets, others)
            for y in doubtful
            if other.get(y) != sets.get(y)
        }

    def scores(self, score: LocalScore, max_states: int) -> Iterator[PartScores]:
        return self.weighed.scores(score)


def _refuse_fractions(exact: bool) -> None:
    if exact:
        raise ValueError(
            "The weights of a Posterior are floats, so it has no exact fractions. "
            "Leave out exact=True."
        )
