"""Crowded cliques, what the budgets count, and threads."""

import math
import os
import random
import signal
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction
from itertools import product

import cliquepicking
import graphs
import networkx as nx
import pytest

import nx_mec
from nx_mec.core._outcomes import _budget, _parent_sets


@pytest.mark.parametrize(("k", "p", "s"), [(40, 900, 3), (12, 700, 6), (150, 600, 2)])
@pytest.mark.slow
def test_a_clique_with_many_separators(k, p, s):
    rng = random.Random(k)
    G = graphs.hairy(rng, k, p, s)
    size = cliquepicking.mec_size(list(G.to_directed().edges))
    assert nx_mec.mec_size(G) == size
    shares = nx_mec.edge_probabilities(G, exact=True)
    for u, v in [(0, 1), (k, min(G[k])), *rng.sample(list(G.edges), 4)]:
        assert shares[u, v] == Fraction(graphs.count_with_arc(G, u, v), size)


@pytest.mark.parametrize("has_room", [True, False])
def test_parent_sets_under_known_arcs_match_a_count_for_each(has_room, monkeypatch):
    monkeypatch.setattr(_parent_sets, "fits_budget", lambda *_: has_room)
    G = graphs.hairy(random.Random(1), 6, 30, 4)
    K = nx_mec.add_background_knowledge(G, [(0, 1), (2, 1), (3, 4)])
    found = nx_mec.Extensions(K).parent_sets(2)
    assert sum(found.values()) == nx_mec.count_extensions_pdag(K)
    for parents, count in found.items():
        arcs = [(u, 2) if u in parents else (2, u) for u in G[2]]
        assert count == nx_mec.count_extensions_pdag(
            nx_mec.add_background_knowledge(K, arcs)
        )


def test_entropy_in_a_clique_with_thousands_of_bases():
    G = graphs.hairy(random.Random(1), 12, 1500, 6)
    mec = nx_mec.MEC(G)
    shares = [count / mec.size for count in mec.parent_sets(0).values()]
    expected = -math.fsum(p * math.log2(p) for p in shares if p)
    assert nx_mec.intervention_scores(G, "entropy", candidates=[0])[0] == pytest.approx(
        expected
    )


def clique_with_parents(k, parents):
    G = nx.complete_graph(k, nx.DiGraph)
    G.add_edges_from(product(range(k, k + parents), range(k)))
    return G


def test_common_parents_count_towards_the_memory_of_parent_sets(monkeypatch):
    mec = nx_mec.MEC(clique_with_parents(8, 300))
    assert len(mec.parent_sets(0, max_states=128)) == 128
    monkeypatch.setattr(_budget, "MAX_OUTCOMES", 200)
    with pytest.raises(nx_mec.BudgetExceededError, match="larger max_states"):
        mec.parent_sets(0, max_states=200)
    assert len(mec.parent_sets(0, max_states=2000)) == 128


def test_long_counts_count_towards_the_memory_of_parent_sets(monkeypatch):
    G = nx.disjoint_union_all([nx.complete_graph(4), *[nx.complete_graph(10)] * 2000])
    monkeypatch.setattr(_budget, "MAX_OUTCOMES", 8)
    monkeypatch.setattr(_budget, "_BYTES_PER_STATE", 1500)
    assert len(nx_mec.MEC(nx.complete_graph(4)).parent_sets(0, max_states=8)) == 8
    with pytest.raises(nx_mec.BudgetExceededError):
        nx_mec.MEC(G).parent_sets(0, max_states=8)


def test_long_keys_count_towards_the_memory_of_groups(monkeypatch):
    G = graphs.hairy(random.Random(1), 10, 3000, 6)
    monkeypatch.setattr(_budget, "_BYTES_PER_STATE", 1)
    with pytest.raises(nx_mec.BudgetExceededError, match="Grouping"):
        nx_mec.intervention_scores(G, "optsingle", candidates=[0])
    scores = nx_mec.intervention_scores(
        G, "optsingle", candidates=[0], max_states=10**8
    )
    assert 0 < scores[0] < G.number_of_edges()


def test_threads_take_turns_at_one_oracle():
    inside = set()
    crowds = []

    def oracle(D):
        inside.add(threading.get_ident())
        time.sleep(0.002)
        crowds.append(len(inside))
        inside.discard(threading.get_ident())
        return nx_mec.count_topological_orders(D)

    G = nx_mec.topological_orders_to_pdag(nx.DiGraph([(0, 2), (1, 2), (1, 3), (4, 3)]))
    dags = nx_mec.Extensions(G, oracle=oracle)
    calls = [dags.edge_probabilities, dags.sample, lambda: dags.parent_sets(1)] * 2
    crowds.clear()
    with ThreadPoolExecutor(len(calls)) as pool:
        list(pool.map(lambda call: call(), calls))
    assert set(crowds) == {1}


def test_an_oracle_may_wait_for_other_threads_that_count():
    pool = ThreadPoolExecutor(1)

    def oracle(D):
        return pool.submit(
            lambda: nx_mec.Extensions(nx_mec.topological_orders_to_pdag(D)).size
        ).result(timeout=20)

    G = nx_mec.parse_graph("a -> b -- c -- a")
    assert nx_mec.Extensions(G, oracle=oracle).size == 3
    pool.shutdown()


@pytest.mark.skipif(os.name != "posix", reason="needs signal masks")
def test_ctrl_c_does_not_wait_for_the_solver(monkeypatch):
    released = threading.Event()
    timed_out = []

    def deaf_solver(*args, **kwargs):
        signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
        try:
            time.sleep(0.05)
            signal.pthread_kill(threading.main_thread().ident, signal.SIGINT)
            timed_out.append(not released.wait(5))
        finally:
            signal.pthread_sigmask(signal.SIG_UNBLOCK, [signal.SIGINT])

    monkeypatch.setattr("scipy.optimize.milp", deaf_solver)
    handler = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            nx_mec.repair(nx.cycle_graph(4, nx.DiGraph))
        assert not timed_out
    finally:
        released.set()
        signal.signal(signal.SIGINT, handler)
