"""Errors keep their kind, and those of a callback pass as they are."""

import pickle

import brute
import graphs
import networkx as nx
import pytest

import nx_mec

NEED_A_DAG_OR_A_CLASS = [
    nx_mec.mec_size,
    nx_mec.count_amos,
    nx_mec.clique_tree,
    nx_mec.sample_dag,
    nx_mec.essential_graph,
    nx_mec.verifying_set,
    lambda G: nx_mec.interventional_essential_graph(G, []),
    lambda G: nx_mec.MEC(G, []),
]


def error_of(function, G):
    try:
        function(G)
    except nx_mec.InvalidGraphError as error:
        return error


def test_one_class_catches_all_that_needs_repair_in_any_process():
    kinds = set()
    for G in [*list(graphs.all_pdags(4))[::7], nx.cycle_graph(4)]:
        needs_repair = not brute.extensions(G)
        for function in NEED_A_DAG_OR_A_CLASS:
            error = error_of(function, G)
            copy = pickle.loads(pickle.dumps(error))
            assert isinstance(copy, nx_mec.NotExtendableError) == needs_repair
            if error:
                assert (type(copy), str(copy)) == (type(error), str(error))
                assert copy.witness == error.witness
                kinds.add(type(error))
    # No class is made for one error alone.
    assert 5 <= len(kinds) <= 8


@pytest.mark.parametrize("kind", ["UnextendableCycle", "NotEssentialNorExtendable"])
def test_stored_errors_of_two_kinds_at_once(kind):
    stored = f"cnx_mec.core._base._errors\n{kind}Error\n(Vmessage\ntR.".encode()
    assert isinstance(pickle.loads(stored), nx_mec.NotExtendableError)


KNOWN = "a -> b -- c -- a; c -- d -- a; d -- b"
CALLS = {
    "oracle": lambda G, fail: nx_mec.count_extensions_pdag(G, oracle=fail),
    "prepared": lambda G, fail: nx_mec.Extensions(G, oracle=fail),
    "best": lambda G, fail: nx_mec.best_dag(G, fail),
    "estimator": lambda G, fail: nx_mec.ida(G, "a", "b", data=[], estimator=fail),
    "posterior": lambda G, fail: nx_mec.Posterior(G, fail),
    "mean": lambda G, fail: nx_mec.mean_score(G, fail),
    "experiment": lambda G, fail: nx_mec.learn_dag(G, fail, "entropy"),
    "generator": lambda G, fail: nx_mec.learn_dag(
        G, lambda v: map(fail, "a"), "minmax"
    ),
}
FAULTS = {
    "core": lambda: nx_mec.core.count_amos(50, nx.cycle_graph(range(46, 50)).edges),
    "budget": lambda: nx_mec.MEC(nx.complete_graph(9)).parent_sets(0, max_states=2),
    "orders": lambda: nx_mec.count_topological_orders(
        nx_mec.generators.random_dag(30, 0.1, seed=0), max_states=2
    ),
}


class Failing:
    def __init__(self, fault):
        self.fault = fault

    def __call__(self, *arguments):
        try:
            self.fault()
        except nx_mec.MECError as error:
            self.raised = error, str(error), error.witness
            raise


@pytest.mark.parametrize("call", CALLS.values(), ids=CALLS)
@pytest.mark.parametrize("fault", FAULTS.values(), ids=FAULTS)
def test_an_error_of_ours_leaves_a_callback_unchanged(call, fault):
    fail = Failing(fault)
    with pytest.raises(nx_mec.MECError) as caught:
        call(nx_mec.parse_graph(KNOWN), fail)
    assert (caught.value, str(caught.value), caught.value.witness) == fail.raised


def test_samples_do_not_hide_the_budget_error_of_an_oracle():
    fail = Failing(FAULTS["budget"])
    answers = [1]

    def oracle(D):
        return answers.pop() if answers else fail()

    known = nx_mec.Extensions(nx_mec.parse_graph(KNOWN), oracle=oracle)
    with pytest.raises(nx_mec.BudgetExceededError) as caught:
        nx_mec.intervention_scores(known, "entropy", samples=10_000)
    assert (caught.value, str(caught.value), caught.value.witness) == fail.raised
