"""Compare nx_mec with brute force, the reference and cliquepicking on random graphs.

    python tests/differential.py 200000

A disagreement prints its seed; ``check(seed)`` repeats it.
"""

import argparse
import math
import random
from fractions import Fraction
from itertools import permutations

import brute
import cliquepicking
import graphs
import networkx as nx
import numpy as np
import pytest
import scipy.sparse
from differential_comparing import check_comparing
from differential_design import check_design, check_least_plans
from differential_distributions import (
    check_ensemble,
    check_posterior,
    check_posterior_of_many,
)
from differential_effects import check_ancestors, check_effects

import nx_mec


def check_set(dags, G, members):
    """A prepared set of DAGs against the list of its members."""
    assert dags.size == len(members)
    listed = [brute.arcs_of(D) for D in dags]
    assert len(listed) == len(members)
    assert set(listed) == set(members)
    for node in G:
        assert dags.parent_sets(node) == brute.parent_sets(members, node)
    if not members:
        return
    shares = {
        arc: Fraction(sum(arc in dag for dag in members), len(members))
        for arc in brute.arcs_of(G)
    }
    assert dags.edge_probabilities(exact=True) == shares
    assert dags.edge_probabilities() == {arc: float(p) for arc, p in shares.items()}
    sample = dags.sample(seed=len(members))
    assert brute.arcs_of(sample) in members
    assert sample in dags
    for order in dags.sample_orders(3, seed=1).tolist():
        rank = {dags.nodes[i]: position for position, i in enumerate(order)}
        assert {(u, v) for u, v in brute.arcs_of(G) if rank[u] < rank[v]} in members


def check_pdag(G):
    """Everything that takes any partially directed graph."""
    members = brute.extensions(G)
    assert nx_mec.count_extensions_pdag(G) == len(members)
    check_set(nx_mec.Extensions(G), G, members)
    try:
        size = nx_mec.mec_size(G)
    except nx_mec.InvalidGraphError:
        size = None
    if not members:
        assert size is None
        assert not nx_mec.is_cpdag(G)
        for function in (
            nx_mec.consistent_extension,
            nx_mec.meek_closure,
            nx_mec.essential_graph,
        ):
            with pytest.raises(nx_mec.NotExtendableError):
                function(G)
        return
    dags = nx_mec.Extensions(G)
    assert brute.arcs_of(dags.graph) == brute.union(members)
    assert set(map(brute.arcs_of, nx_mec.enumerate_dags(dags.graph))) == set(members)
    if len(members) < 200:
        check_experiments(dags, members)
    cpdag = brute.union(brute.equivalence_class(members[0]))
    assert brute.arcs_of(nx_mec.consistent_extension(G)) in members
    assert brute.arcs_of(nx_mec.meek_closure(G)) == brute.union(members)
    assert brute.arcs_of(nx_mec.essential_graph(G)) == cpdag
    assert nx_mec.is_cpdag(G) == (brute.arcs_of(G) == cpdag)
    assert size == len(members) or (size is None and brute.arcs_of(G) != cpdag)


def check_experiments(G, members):
    """Scores and outcomes of a set of DAGs."""
    expected = {"minmax": {}, "entropy": {}, "optsingle": {}}
    for node in G.nodes:
        groups = brute.outcomes(members, node)
        shares = [len(dags) / len(members) for dags in groups.values()]
        left = {parents: brute.union(dags) for parents, dags in groups.items()}
        expected["minmax"][node] = max(map(len, groups.values()))
        expected["entropy"][node] = -sum(p * math.log2(p) for p in shares)
        expected["optsingle"][node] = max(
            len(brute.undirected_edges(a)) for a in left.values()
        )
        for parents, arcs in left.items():
            assert brute.arcs_of(nx_mec.intervene(G, node, parents)) == arcs
    for strategy, scores in expected.items():
        assert nx_mec.intervention_scores(G, strategy) == pytest.approx(
            scores, abs=1e-12
        )


def check_repair(G, required=(), forbidden=()):
    fewest = brute.fewest_changes(G, required, forbidden)
    if fewest is None:
        with pytest.raises(nx_mec.NotExtendableError, match="contradicts itself"):
            nx_mec.repair(G, required, forbidden)
        return
    result = nx_mec.repair(G, required, forbidden)
    assert (len(result.changes), result.optimal) == (fewest, True)
    members = brute.extensions(result.graph)
    assert set(members) == {
        D
        for D in brute.equivalence_class(members[0])
        if set(required) <= D and D.isdisjoint(forbidden)
    }
    # The changes describe one member: the graph's other arcs are as they were.
    changed = {(u, v) for u, v, kind in result.changes if kind != "removed"}
    touched = {frozenset(change[:2]) for change in result.changes}
    kept = {arc for arc in brute.arcs_of(G) if frozenset(arc) not in touched}
    assert any(changed <= D <= kept | changed for D in members)


def check_dag(D, targets):
    members = brute.equivalence_class(brute.arcs_of(D), targets)
    G = nx_mec.interventional_essential_graph(D, targets)
    assert brute.arcs_of(G) == brute.union(members)
    assert nx_mec.mec_size(G) == nx_mec.mec_size(G, targets) == len(members)
    check_set(nx_mec.MEC(D, targets), G, members)
    check_experiments(G, members)


def check_undirected(G):
    if not nx.is_chordal(G):
        with pytest.raises(nx_mec.NotChordalError) as error:
            nx_mec.count_amos(G)
        assert brute.is_chordless_cycle(G, error.value.witness)
        return
    count = nx_mec.count_amos(G)
    assert count == nx_mec.mec_size(G)
    if G.number_of_edges():
        assert count == cliquepicking.mec_size(list(G.to_directed().edges))
    if len(G) <= 10:
        assert count == nx_mec.reference.clique_picking(G)


def check_matrix(rng, G):
    """A matrix of any kind gives what the graph gives."""
    coding = rng.choice(list(graphs.SPELLINGS))
    A = graphs.matrix_of(G, coding).astype(
        rng.choice(["i1", "i2", "i4", "i8", "f4", "f8"])
    )
    form = rng.choice([np.array, np.asfortranarray, scipy.sparse.csr_array])
    M = nx_mec.Matrix(form(A), coding)
    assert np.array_equal(M, A)
    assert brute.arcs_of(nx_mec.from_matrix(form(A), coding)) == brute.arcs_of(G)
    size = nx_mec.count_extensions_pdag(M)
    assert size == nx_mec.count_extensions_pdag(G)
    if 0 < size < 200 and len(G) <= 8:
        members = brute.extensions(G)
        assert graphs.matrix_arcs(nx_mec.meek_closure(M)) == brute.union(members)
        stack = nx_mec.Extensions(M).all_matrices()
        assert {frozenset(zip(*A.nonzero(), strict=True)) for A in stack} == set(
            members
        )


def random_targets(rng, G):
    return [
        rng.sample(list(G), rng.randint(0, len(G)) // 2)
        for _ in range(rng.randint(0, 2))
    ]


def random_knowledge(rng, G):
    """Required and forbidden arcs."""
    pairs = list(permutations(G, 2))
    return [rng.sample(pairs, rng.choice(sizes)) for sizes in ([0, 0, 1, 2], [0, 2, 6])]


def check(seed):
    rng = random.Random(seed)
    kind = seed % 10
    if kind == 0:
        G = graphs.random_pdag(rng, rng.randint(1, 8))
        check_pdag(G)
        check_matrix(rng, G)
    elif kind == 1:
        marks = rng.choices(["", "->", "<-", "--"], [3, 1, 1, 5], k=10)
        G = graphs.marked(5, marks)
        check_pdag(G)
        check_repair(G, *random_knowledge(rng, G))
        check_matrix(rng, G)
    elif kind == 2:
        D = graphs.random_dag(rng, rng.randint(1, 7))
        check_dag(D, random_targets(rng, D))
    elif kind == 3:
        G = graphs.random_chordal(rng, rng.choice([6, 10, 30, 120]), rng.randint(1, 12))
        if rng.random() < 0.2:
            # Cliques of about 20 nodes take counts past a machine word.
            G = graphs.hairy(rng, rng.randint(15, 30), rng.randint(1, 30), 15)
        G.add_edges_from(
            rng.sample(list(G), 2) for _ in range(rng.choice([0, 0, 1, 3]))
        )
        check_undirected(G)
        check_matrix(rng, G)
    elif kind == 4:
        check_effects(rng, *graphs.with_members(rng, rng.randint(2, 6)))
    elif kind == 5:
        check_design(rng, *graphs.with_members(rng, rng.randint(2, 6)))
    elif kind == 6:
        check_comparing(rng, *graphs.with_members(rng, rng.randint(2, 7)))
    elif kind == 7:
        check_ensemble(rng)
    elif kind == 8:
        check_posterior(rng)
        check_posterior_of_many(rng)
    else:
        check_ancestors(*graphs.with_members(rng, rng.randint(2, 8), most=200))
        check_least_plans(rng, graphs.random_dag(rng, rng.randint(1, 6)))


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("count", type=int, help="how many graphs")
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    options = parser.parse_args()
    failed = 0
    for seed in range(options.first, options.first + options.count):
        try:
            check(seed)
        except (Exception, pytest.fail.Exception) as error:
            failed += 1
            print(f"seed {seed}: {error!r}", flush=True)
    print(f"{options.count - failed} passed, {failed} failed")
    raise SystemExit(bool(failed))


if __name__ == "__main__":
    main()
