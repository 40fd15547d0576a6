import os
import random
import subprocess
import sys
from collections import Counter, defaultdict
from fractions import Fraction

import brute
import graphs
import networkx as nx
import numpy as np
import pytest
from scipy.stats import chisquare

import nx_mec
from nx_mec.core._base._arrays import ints
from nx_mec.core._base._random import Draws
from nx_mec.core._picking._sampling import Lottery, Sampler


class Script(Draws):
    """Answers from a list, and then with zeros."""

    def __init__(self, answers):
        super().__init__(0)
        self.answers = answers
        self.bounds = []

    def below(self, bound):
        self.bounds.append(bound)
        if len(self.answers) < len(self.bounds):
            self.answers.append(0)
        return self.answers[len(self.bounds) - 1]

    below_big = below


def every_run(run):
    """Yield the answers, the result and the probability of each way `run` can go."""
    answers = []
    while True:
        script = Script(answers)
        result = run(script)
        yield (
            list(answers),
            result,
            Fraction(1, int(np.prod(script.bounds, dtype=object))),
        )
        while answers and answers[-1] == script.bounds[len(answers) - 1] - 1:
            answers.pop()
        if not answers:
            return
        answers[-1] += 1


class ExactSampler(Sampler):
    """Replaces each loop of draws by one choice among the draws that are accepted."""

    def __init__(self, lottery, knowledge):
        super().__init__(lottery, knowledge, Draws(0), 1)
        self.accepted = {}

    def replay(self, number, script):
        self.draws = script
        begin = self.filled
        k = self.attempt(number)
        placed = tuple(self.order[i] for i in range(begin, self.filled))
        self.filled = begin
        return k, placed

    def place(self, number):
        if number not in self.accepted:
            chance, example = defaultdict(Fraction), {}
            for answers, result, p in every_run(
                lambda script: self.replay(number, script)
            ):
                if result[0] >= 0:
                    chance[result] += p
                    example[result] = answers
            total = sum(chance.values())
            self.accepted[number] = [(example[r], p / total) for r, p in chance.items()]
        answers, p = self.accepted[number][
            self.choices.below(len(self.accepted[number]))
        ]
        self.chance *= p
        self.draws = Script(list(answers))
        return self.attempt(number)


def exact_distribution(G):
    dags = nx_mec.Extensions(G)._members().dags
    # So few tickets that the exact arithmetic decides most draws.
    sampler = ExactSampler(Lottery(dags.counts, ticket_bits=3), dags._knowledge)

    def run(script):
        sampler.choices, sampler.chance = script, Fraction(1)
        order = ints(len(G))
        sampler.fill(order, 1)
        return directed_by(G, list(order)), sampler.chance

    distribution = defaultdict(Fraction)
    for _, (dag, chance), _ in every_run(run):
        distribution[dag] += chance
    return distribution


def directed_by(G, order):
    nodes = list(G)
    rank = {nodes[v]: i for i, v in enumerate(order)}
    return frozenset(
        (u, v) for u, v in G.to_directed(as_view=True).edges if rank[u] < rank[v]
    )


def test_exact_probabilities_on_chordal_graphs():
    for G in [*graphs.small_chordal_graphs(5), graphs.SIX_NODES, graphs.strip(7, 2)]:
        members = brute.extensions(G)
        assert exact_distribution(G) == dict.fromkeys(
            members, Fraction(1, len(members))
        )


def test_exact_probabilities_with_knowledge():
    rng = random.Random(0)
    larger = [graphs.random_pdag(rng, rng.randint(5, 8)) for _ in range(150)]
    for G in [*graphs.all_pdags(4), *larger]:
        members = brute.extensions(G)
        if 0 < len(members) < 100 and max(map(len, nx.find_cliques(nx.Graph(G)))) < 6:
            assert exact_distribution(G) == dict.fromkeys(
                members, Fraction(1, len(members))
            )


# An N inside a clique goes to the tree formula, and a crown to the down-set table.
ZIGZAG = graphs.pdag([(0, 3), (1, 3), (1, 4), (2, 4)], nodes=range(6))
CROWN = graphs.pdag([(0, 3), (1, 3), (1, 4), (2, 4), (2, 5), (0, 5)])
TWINS = graphs.pdag([(0, 4), (1, 4), (2, 4), (3, 4), (2, 5), (3, 5)])


@pytest.mark.parametrize("oracle", [None, brute.topological_orders])
@pytest.mark.parametrize(
    "G",
    [
        graphs.SIX_NODES,
        graphs.strip(8),
        *map(
            nx_mec.topological_orders_to_pdag, [ZIGZAG, CROWN, TWINS, TWINS.reverse()]
        ),
    ],
)
def test_chi_square(G, oracle):
    members = brute.extensions(G)
    orders = nx_mec.Extensions(G, oracle=oracle).sample_orders(
        60 * len(members), seed=1
    )
    seen = Counter(directed_by(G, order) for order in orders.tolist())
    assert set(seen) == set(members)
    assert chisquare(list(seen.values())).pvalue > 0.001


def test_samples_of_a_large_class_match_its_edge_probabilities():
    G = nx_mec.generators.random_subtree_graph(150, 12, seed=1)
    mec = nx_mec.MEC(G)
    assert mec.size > 2**200
    rank = np.argsort(mec.sample_orders(4000, seed=1), axis=1)
    seen = {(u, v): np.mean(rank[:, u] < rank[:, v]) for u, v in nx.DiGraph(G).edges}
    assert mec.edge_probabilities() == pytest.approx(seen, abs=0.04)


@pytest.mark.parametrize(
    "make", [int, np.int64, random.Random, np.random.default_rng, np.random.RandomState]
)
def test_every_kind_of_seed_repeats(make):
    mec = nx_mec.MEC(nx.complete_graph(12))
    first, again, other = (set(mec.sample(make(seed)).edges) for seed in (1, 1, 2))
    assert first == again != other


def test_a_generator_moves_on():
    mec = nx_mec.MEC(nx.complete_graph(12))
    for seed in None, random.Random(1), np.random.default_rng(1):
        assert set(mec.sample(seed).edges) != set(mec.sample(seed).edges)


def test_bad_arguments():
    mec = nx_mec.MEC(nx.path_graph(3))
    with pytest.raises(ValueError, match="seed must be"):
        mec.sample("one")
    with pytest.raises(ValueError, match="k must not be negative"):
        mec.sample_orders(-1)
    assert mec.sample_orders(0).shape == (0, 3)


SAMPLE_SCRIPT = """
import importlib.machinery, os, sys
if sys.argv[1] == "interpreted":
    import nx_mec
    loader = (importlib.machinery.SourceFileLoader, [".py"])
    for folder, _, _ in os.walk(nx_mec.__path__[0]):
        sys.path_importer_cache[folder] = importlib.machinery.FileFinder(folder, loader)
import networkx as nx, nx_mec
assert sys.argv[1] != "interpreted" or not nx_mec.COMPILED
G = nx_mec.generators.random_subtree_graph(60, seed=1).to_directed()
G = nx.relabel_nodes(G, lambda v: f"node {v}")
D = nx_mec.sample_dag(G, seed=7)
G.remove_edges_from([(v, u) for u, v in list(D.edges)[::9]])
print(list(D.edges), list(nx_mec.Extensions(G).sample(seed=7).edges))
"""


def test_one_seed_gives_one_dag_in_any_process_compiled_or_not(tmp_path):
    outputs = {
        subprocess.check_output(
            [sys.executable, "-c", SAMPLE_SCRIPT, mode],
            env={**os.environ, "PYTHONHASHSEED": hash_seed},
            cwd=tmp_path,
        )
        for mode, hash_seed in [("built", "1"), ("built", "2"), ("interpreted", "3")]
    }
    assert len(outputs) == 1


def test_the_order_of_the_edges_does_not_matter():
    G = graphs.random_chordal(random.Random(1), 40)
    H = graphs.pdag(edges=list(G.edges)[::-1], nodes=G)
    assert set(nx_mec.sample_dag(G, seed=1).edges) == set(
        nx_mec.sample_dag(H, seed=1).edges
    )
