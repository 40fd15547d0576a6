"""NetworkX hands its wrappers of NumPy's generators to the functions it decorates."""

import networkx as nx
import numpy as np
import pytest
from networkx.utils import PythonRandomInterface, PythonRandomViaNumpyBits

import nx_mec
from nx_mec import generators

G = nx.complete_graph(7)
ROWS = np.random.RandomState(0).normal(size=(40, 2))


def first_cells(seed):
    seen = []

    def learn(rows):
        seen.append(rows[0, 0])
        return nx.path_graph(2)

    nx_mec.bootstrap(ROWS, learn, 4, seed=seed)
    return seen


DRAWS = [
    lambda seed: list(nx_mec.sample_dag(G, seed=seed).edges),
    lambda seed: list(nx_mec.sample_dag(G, seed=seed, backend="mec").edges),
    lambda seed: nx_mec.MEC(G).sample_orders(3, seed=seed).tolist(),
    lambda seed: list(nx_mec.Ensemble([G, G]).sample(seed=seed).edges),
    lambda seed: list(nx_mec.Posterior(G).sample(seed=seed).edges),
    lambda seed: nx_mec.core.AMOs(7, G.edges).sample_order(seed),
    lambda seed: list(generators.random_interval_graph(20, seed=seed).edges),
    first_cells,
]


@pytest.mark.parametrize("draw", DRAWS)
@pytest.mark.parametrize("wrapper", [PythonRandomInterface, PythonRandomViaNumpyBits])
@pytest.mark.parametrize("source", [np.random.RandomState, np.random.default_rng])
def test_a_wrapper_is_a_seed_that_repeats_and_moves_on(draw, wrapper, source):
    seed = wrapper(source(1))
    first = draw(seed)
    assert first == draw(wrapper(source(1)))
    assert first != draw(seed)
