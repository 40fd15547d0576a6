"""Arithmetic where it leaves machine words. Run these on the checked build too."""

import math
import random
from fractions import Fraction

import brute
import cliquepicking
import gmpy2
import graphs
import networkx as nx
import pytest

import nx_mec
from nx_mec.core._base._arithmetic import ONE
from nx_mec.core._base._rationals import Rationals

EDGES = [
    *(2**k + d for k in (31, 32, 61, 62, 63, 64) for d in (-1, 0, 1)),
    *(math.factorial(k) for k in (19, 20, 21)),
    3037000499,  # The square of the next is past 2^63.
    3037000500,
    1,
    6,
]


def row_of(values):
    numbers = Rationals(len(values))
    for i, x in enumerate(values):
        numbers.put(i, gmpy2.mpq(x.numerator, x.denominator), 1, 1)
        numbers.shrink(i)
    return numbers


def value(numbers, i):
    x = numbers.get(i)
    return Fraction(int(x.numerator), int(x.denominator))


@pytest.mark.parametrize("seed", range(8))
def test_against_fractions(seed):
    rng = random.Random(seed)
    for _ in range(150):
        exact = [
            Fraction(rng.choice(EDGES), rng.choice([1, rng.choice(EDGES)]))
            for _ in range(4)
        ]
        numbers = row_of(exact)
        for _ in range(6):
            i, j, k = (rng.randrange(4) for _ in range(3))
            sign, kind = rng.choice([1, 1, -1]), rng.randrange(4)
            if kind == 0:
                numbers.multiply(i, j, k)
                exact[i] = exact[j] * exact[k]
            elif kind == 1:
                numbers.add_product(i, sign, j, k)
                exact[i] += sign * exact[j] * exact[k]
            elif kind == 2:
                numbers.add(i, sign, j)
                exact[i] += sign * exact[j]
            elif exact[k] > 0 and i != k:
                numbers.shrink(k)
                numbers.divide(i, j, k)
                exact[i] = exact[j] / exact[k]
            assert [value(numbers, x) for x in range(4)] == exact


def test_sums_and_products_just_past_a_word():
    numbers = Rationals(3)
    numbers.put(0, ONE, 2**62 - 1024, 1)
    numbers.put(1, ONE, 2**62 - 1024, 1)
    for times in range(2, 6):
        numbers.add(0, 1, 1)
        assert numbers.get(0) == times * (2**62 - 1024)
    for i in range(3):
        numbers.put(i, ONE, 3037000500, 1)
    assert [numbers.whole_product(k) for k in (1, 2, 3)] == [
        3037000500**k for k in (1, 2, 3)
    ]


@pytest.mark.parametrize("k", [12, 13, 19, 20, 21, 22, 63, 64])
def test_counts_around_the_last_factorial_in_a_word(k):
    clique = nx.complete_graph(k)
    assert nx_mec.mec_size(clique) == nx_mec.count_amos(clique) == math.factorial(k)
    for seed in range(5):
        G = graphs.hairy(random.Random(seed), k, 1 + 2 * seed, k - 1)
        expected = cliquepicking.mec_size(list(G.to_directed().edges))
        assert nx_mec.mec_size(G) == nx_mec.count_amos(G) == expected


@pytest.mark.parametrize("edges", [31, 32, 33, 62, 63, 64, 65])
def test_products_of_components_around_a_word(edges):
    G = nx.Graph((2 * i, 2 * i + 1) for i in range(edges))
    assert nx_mec.mec_size(G) == nx_mec.count_amos(G) == 2**edges


def test_every_tiny_component():
    for G in nx.graph_atlas_g()[1:209]:
        G = nx.relabel_nodes(
            G, dict(enumerate(random.Random(1).sample(list(G), len(G))))
        )
        assert nx_mec.count_extensions_pdag(G) == len(brute.extensions(G))
