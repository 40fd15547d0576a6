"""Weighing the members of a class by a cheap score."""

import math
from collections import defaultdict
from functools import cache

import networkx as nx

import nx_mec

from . import graphs
from .contest import SIDES, Contest, Race


def score(node: int, parents: frozenset[int]) -> float:
    return (node + sum(parents)) % 7 / 3


def weigh(G: nx.DiGraph) -> dict[tuple[int, int], float]:
    return nx_mec.Posterior(G, score).edge_probabilities()


def _add_up(chances: dict[tuple[int, int], float]) -> bool:
    return all(math.isclose(p + chances[v, u], 1) for (u, v), p in chances.items())


class Weigh(Race):
    """A posterior and its edge probabilities, against `mean_score`.

    The class of sparse-200 has over 10^30 members.
    """

    params = (("sparse-200", "sparse-2000", "clique-12"), SIDES)

    def contest(self, name: str) -> Contest:
        return Contest(
            graphs.cpdag(name),
            weigh,
            lambda G: nx_mec.mean_score(G, score),
            lambda chances, _: _add_up(chances),
        )


def _by_listing(G: nx.DiGraph) -> dict[tuple[int, int], float]:
    """As a careful user would: every member in turn, and each score once."""
    cached = cache(score)
    sums: dict[tuple[int, int], float] = defaultdict(float)
    total = 0.0
    for D in nx_mec.enumerate_dags(G):
        weight = math.exp(sum(cached(v, frozenset(D._pred[v])) for v in D))
        total += weight
        for arc in D.edges:
            sums[arc] += weight
    return {arc: weight / total for arc, weight in sums.items()}


class WeighOrList(Race):
    """On a class of about 100,000 members."""

    params = (("sparse-23",), SIDES)

    def contest(self, name: str) -> Contest:
        return Contest(
            graphs.cpdag(name),
            weigh,
            _by_listing,
            lambda ours, listed: all(math.isclose(ours[x], listed[x]) for x in ours),
        )


class WeighStar(Race):
    """A star of 20,000 leaves, against one of 2,000."""

    params = (("star-20001",), SIDES)

    def contest(self, name: str) -> Contest:
        small = graphs.cpdag("star-2001")
        return Contest(
            graphs.cpdag(name),
            weigh,
            lambda _: weigh(small),
            lambda *both: all(map(_add_up, both)),
        )
