"""How often `discover` finds the best of all DAGs, which dynamic programming gives.

    python tests/best_of_all.py 100

prints that share of so many cases, for each kind of score and study.
"""

import math
import random
import sys
import warnings
from functools import cache
from itertools import combinations, permutations, product

import networkx as nx
from studies import simulate

import nx_mec

KINDS = ["gaussian", "categorical", "mixed", "imperfect"]


def best_score(nodes, score, required=(), forbidden=()):
    """Some node of each set comes last, and takes its best parents among the rest."""

    @cache
    def best_family(v, allowed):
        needs = {u for u, head in required if head == v}
        is_legal = needs <= allowed and not any((u, v) in forbidden for u in allowed)
        own = score(v, allowed) if is_legal else -math.inf
        return max([own, *(best_family(v, allowed - {u}) for u in allowed)])

    @cache
    def best(some):
        ways = (best(some - {v}) + best_family(v, some - {v}) for v in some)
        return max(ways, default=0)

    return best(frozenset(nodes))


def random_knowledge(rng, nodes):
    """It need not be true. Returns it, with its required and all its forbidden arcs."""
    order = rng.sample(nodes, len(nodes))
    required = rng.sample(list(combinations(order, 2)), rng.randint(0, 2))
    others = [arc for arc in permutations(nodes, 2) if arc not in required]
    forbidden = rng.sample(others, 3)
    tiers = [order[:2], order[-2:]]
    known = nx_mec.Knowledge(required, forbidden, tiers)
    return known, required, {*forbidden, *product(tiers[1], tiers[0])}


def finds_the_best(seed, kind, has_experiments, has_knowledge, most_nodes=8):
    rng = random.Random(seed)
    nodes = [f"v{i}" for i in range(rng.randint(4, most_nodes))]
    truth, density = nx.empty_graph(nodes, nx.DiGraph), rng.uniform(0.2, 0.7)
    pairs = combinations(rng.sample(nodes, len(nodes)), 2)
    truth.add_edges_from(pair for pair in pairs if rng.random() < density)
    experiments = [set(rng.sample(nodes, k)) for k in (1, 1, 2)] * has_experiments
    perfect = kind != "imperfect"
    data = simulate(
        truth,
        [set(), *experiments],
        rows=rng.choice([60, 300]),
        kind=kind if perfect else "gaussian",
        shift=not perfect,
        seed=seed,
    )
    known, required, forbidden = (
        random_knowledge(rng, nodes) if has_knowledge else (None, (), ())
    )
    G = nx_mec.discover(data, "target", perfect=perfect, knowledge=known, seed=seed)
    score = nx_mec.likelihood_score(data, "target", perfect=perfect, penalty=2)
    best = best_score(nodes, score, required, forbidden)
    totals = []
    for D in nx_mec.Extensions(G).sample(), nx_mec.consistent_extension(G):
        assert set(required) <= set(D.edges)
        assert set(D.edges).isdisjoint(forbidden)
        totals.append(sum(score(v, D.pred[v]) for v in D))
    assert math.isclose(*totals)
    assert totals[0] < best + 1e-6
    return totals[0] > best - 1e-6


if __name__ == "__main__":
    warnings.simplefilter("ignore", nx_mec.MECWarning)
    for case in product(KINDS, [False, True], [False, True]):
        found = [finds_the_best(seed, *case) for seed in range(int(sys.argv[1]))]
        print(
            "{}, experiments {}, knowledge {}:".format(*case), sum(found) / len(found)
        )
