"""`bootstrap` with our own search, and the loop that it makes with a `Posterior`."""

import functools
import pickle
import warnings
from functools import partial

import joblib
import numpy as np
import pandas as pd
import pytest
from studies import simulate

import nx_mec
from nx_mec import InputWarning, Knowledge, bootstrap, discover, parse_graph

pytestmark = pytest.mark.filterwarnings("error::nx_mec.MECWarning")
D = parse_graph("a -> b -> c -> d; a -> c; a -> e -> f")


def arcs(E):
    return [set(E[i].graph.edges) for i in range(len(E))]


@pytest.mark.slow
def test_the_loop_ends_at_the_truth():
    # A mark would lose against that of the module.
    warnings.filterwarnings("ignore", "The experiments have set")
    data = simulate(D, [set()], rows=500)
    for turn in range(1, 5):
        E = bootstrap(data, resamples=30, row_targets="target", seed=0)
        P = nx_mec.Posterior(E, nx_mec.likelihood_score(data, "target"))
        if (gene := nx_mec.best_intervention(P)) is None:
            break
        rows = simulate(D, [{gene}], rows=300, seed=turn)
        data = pd.concat([data, rows], ignore_index=True)
    assert {arc for arc, p in P.edge_probabilities().items() if p > 0.9} == set(D.edges)


@pytest.mark.parametrize("kind", ["gaussian", "categorical", "mixed"])
@pytest.mark.parametrize("known", [None, Knowledge([("f", "a")], tiers=["c", "b"])])
def test_it_learns_what_discover_would_on_each_resample(kind, known):
    data = simulate(D.subgraph("abcf"), [set(), {"b"}], rows=200, kind=kind)
    options = {"resamples": 4, "row_targets": "target", "knowledge": known, "seed": 0}
    by_hand = bootstrap(
        data, lambda rows: discover(rows, "target", knowledge=known, seed=0), **options
    )
    assert arcs(bootstrap(data, **options)) == arcs(by_hand)


def test_settings_go_through_partial():
    data = simulate(D, [set(), {"b"}])
    data.loc[[3, 160], "a"] = np.nan
    learn = partial(discover, row_targets="target", missing="drop", penalty=8)
    E = bootstrap(data, learn, 5, seed=0)
    assert arcs(E) == arcs(bootstrap(data, learn, 5, row_targets="target", seed=0))
    lenient = bootstrap(data, partial(learn, penalty=0.1), 5, seed=0)
    assert len(lenient.edge_table()) > len(E.edge_table())
    effect = nx_mec.ida(E, "b", "c", data=data, row_targets="target", missing="drop")
    assert effect.mean == pytest.approx(0.7, abs=0.4)
    with pytest.raises(TypeError, match="penalti"):
        bootstrap(data, partial(discover, penalti=1))
    with pytest.raises(TypeError, match="row_targets="):
        bootstrap(data, "target")


@pytest.mark.parametrize("backend", ["threading", "loky", "dask"])
def test_a_seed_fixes_the_result_for_any_workers(backend):
    data = simulate(D, [set(), {"b"}], rows=25)
    run = partial(
        bootstrap, data, partial(discover, restarts=1), 6, row_targets="target"
    )
    expected = arcs(run(seed=1))
    assert expected != arcs(run(seed=2))
    if backend == "dask":
        distributed = pytest.importorskip("dask.distributed")
        client = distributed.Client(processes=False, dashboard_address=None)
        with client, joblib.parallel_config(backend):
            assert arcs(run(seed=1, n_jobs=2)) == expected
    else:
        with joblib.parallel_config(backend):
            assert arcs(pickle.loads(pickle.dumps(run(seed=1, n_jobs=2)))) == expected


@pytest.mark.parametrize("kind", ["gaussian", "categorical", "mixed"])
def test_a_column_that_is_constant_in_some_resamples(kind):
    data = simulate(D.subgraph("ab"), [set()], 400, kind).assign(
        rare=lambda d: d.index == 7
    )
    if kind == "gaussian":
        data["rare"] *= 1.5
    with pytest.warns(InputWarning, match="'rare' is constant") as caught:
        E = bootstrap(data, resamples=10, row_targets="target", seed=0)
    assert len(caught) == 1
    assert E.edge_table().set_index(["tail", "head"]).adjacent["a", "b"] == 1


def test_small_experiments_that_are_not_perfect():
    data = simulate(D, [set(), {"b"}], shift=True)[:154]
    learn = partial(discover, perfect=False)
    with pytest.warns(InputWarning, match="With 4 rows.*treated as perfect") as caught:
        E = bootstrap(data, learn, 5, row_targets="target", seed=0)
    assert len(caught) == 1
    assert arcs(E) == arcs(bootstrap(data, resamples=5, row_targets="target", seed=0))


def test_each_resample_keeps_as_many_whole_rows():
    data = simulate(D.subgraph("ab"), [set()]).drop(columns="target")
    data.loc[2:, "a"] = np.nan
    with pytest.warns(InputWarning, match="is constant"):
        E = bootstrap(data, partial(discover, missing="drop"), 50, seed=0)
    assert len(E) == 50


def test_a_sum_of_columns_is_named_once():
    data = simulate(D.subgraph("ab"), [set()]).assign(total=lambda d: d.a + d.b)
    with pytest.warns(InputWarning, match="determined exactly") as caught:
        bootstrap(data, resamples=3, row_targets="target", seed=0)
    assert len(caught) == 1


def test_targets_and_knowledge_in_both_calls():
    data = simulate(D, [set(), {"b"}])
    run = partial(bootstrap, data, resamples=3, row_targets="target", seed=0)
    unset = partial(discover, row_targets=None, knowledge=None)
    known = Knowledge([("f", "a")])
    assert arcs(run(unset, knowledge=known)) == arcs(run(knowledge=known))
    with pytest.raises(ValueError, match="only to bootstrap"):
        run(partial(discover, row_targets="a"))


def test_the_advice_on_missing_values_works():
    data = simulate(D, [set()])
    data.loc[3, "a"] = np.nan
    with pytest.raises(nx_mec.DataError, match="pass learn=") as caught:
        bootstrap(data, row_targets="target")
    advice = str(caught.value).partition("pass learn=")[2].rstrip(".")
    learn = eval(advice, {"functools": functools, "nx_mec": nx_mec})
    assert len(bootstrap(data, learn, 3, row_targets="target")) == 3
