import math
import random
import signal
import subprocess
import sys
import time
from itertools import accumulate, pairwise, product

import brute
import graphs
import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st

import nx_mec
from nx_mec import count_topological_orders


def crown(k):
    return nx.DiGraph(
        (("low", i), ("high", (i + d) % k)) for i in range(k) for d in (0, 1, 3)
    )


@given(st.integers(0, 13), st.sampled_from([0.1, 0.2, 0.4]), st.integers(0, 1000))
def test_against_brute_force(n, p, seed):
    D = nx_mec.generators.random_dag(n, p, seed=seed)
    count = brute.topological_orders(D)
    assert count_topological_orders(D) == count_topological_orders(D.reverse()) == count
    assert nx_mec.count_extensions_pdag(nx_mec.topological_orders_to_pdag(D)) == count


@given(st.integers(2, 14), st.integers(0, 1000))
def test_trees_with_arcs_in_any_direction(n, seed):
    rng = random.Random(seed)
    D = nx.DiGraph(rng.sample(e, 2) for e in nx.random_labeled_tree(n, seed=seed).edges)
    assert count_topological_orders(D) == brute.topological_orders(D)


@given(
    graphs.seeded(graphs.random_dag, [4, 5]), st.lists(st.integers(1, 3), min_size=5)
)
def test_twins(shape, copies):
    D = nx.DiGraph(
        ((u, i), (v, j))
        for u, v in shape.edges
        for i in range(copies[u])
        for j in range(copies[v])
    )
    assert count_topological_orders(D) == brute.topological_orders(D)


@pytest.mark.parametrize("n", [64, 65, 140])
def test_narrow_posets_wider_than_a_machine_word(n):
    rng = random.Random(n)
    D = nx.DiGraph(
        (v, v + d) for v in range(n) for d in (3, rng.choice([4, 5])) if v + d < n
    )
    assert count_topological_orders(D) == brute.topological_orders(D)


def test_a_budget_beyond_machine_integers():
    count = brute.topological_orders(crown(5))
    assert count_topological_orders(crown(5), max_states=10**30) == count


@pytest.mark.slow
def test_large_easy_shapes():
    assert count_topological_orders(nx.path_graph(20_000, nx.DiGraph)) == 1
    assert count_topological_orders(nx.empty_graph(1000, nx.DiGraph)) == math.factorial(
        1000
    )
    tiers = [range(i, i + 50) for i in range(0, 1000, 50)]
    D = nx.DiGraph(arc for a, b in pairwise(tiers) for arc in product(a, b))
    assert count_topological_orders(D) == math.factorial(50) ** 20
    # The standard tableaux of two rows are counted by a Catalan number.
    ladder = nx.DiGraph(
        (u, v) for u, v in nx.grid_2d_graph(2, 200).to_directed().edges if u < v
    )
    assert count_topological_orders(ladder) == math.comb(400, 200) // 201


def test_a_fence_of_1000_has_a_zigzag_number_of_orders():
    row = [1]
    for _ in range(1000):
        row = list(accumulate(reversed(row), initial=0))
    fence = nx.DiGraph((v, v + 1) if v % 2 else (v + 1, v) for v in range(999))
    assert count_topological_orders(fence) == row[-1]


def test_only_dags_have_orders():
    for function in count_topological_orders, nx_mec.topological_orders_to_pdag:
        with pytest.raises(nx_mec.CycleError):
            function(nx.cycle_graph(3, nx.DiGraph))


@pytest.mark.parametrize(
    "count",
    [
        count_topological_orders,
        lambda D, **kw: nx_mec.count_extensions_pdag(
            nx_mec.topological_orders_to_pdag(D), **kw
        ),
        lambda D, **kw: (
            nx_mec.Extensions(nx_mec.topological_orders_to_pdag(D), **kw).size
        ),
    ],
)
def test_the_budget_names_the_hard_nodes(count):
    D = nx.DiGraph([("easy", "too")])
    D.update(crown(6))
    with pytest.raises(nx_mec.BudgetExceededError, match="larger max_states") as error:
        count(D, max_states=20)
    assert set(error.value.witness) == set(crown(6))
    assert count(D, max_states=10_000) == brute.topological_orders(D)


ENDLESS = """
import networkx as nx, nx_mec, signal
signal.signal(signal.SIGINT, signal.default_int_handler)
D = nx.DiGraph((i, 60 + (i + d) % 60) for i in range(60) for d in (0, 1, 7, 19))
count = nx_mec.count_topological_orders
print(flush=True)
count(D, max_states=10**12)
"""


@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")
def test_ctrl_c_stops_the_compiled_loop(tmp_path):
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen(
        [sys.executable, "-c", ENDLESS], cwd=tmp_path, **pipes
    ) as process:
        try:
            process.stdout.readline()
            time.sleep(0.5)
            process.send_signal(signal.SIGINT)
            trace = process.communicate(timeout=20)[1]
        finally:
            process.kill()
    assert "KeyboardInterrupt" in trace
    assert "_down_sets" in trace
