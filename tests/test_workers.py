"""Work in other threads and processes, as `joblib.parallel_config` sets them up."""

import os
import pickle
import subprocess
import sys
import threading

import networkx as nx
import numpy as np
import pytest

import nx_mec

joblib = pytest.importorskip("joblib")

DATA = np.random.default_rng(0).normal(size=(40, 3)).cumsum(axis=1)
# So many bytes that joblib maps them into memory.
LARGE = np.tile(DATA, (1200, 1))
DENSE = nx.complete_graph(9)
DENSE.add_edges_from([(0, 9), (1, 9), (9, 10)])


def graphs_of(data, learn, **options):
    E = nx_mec.bootstrap(data, learn, 4, seed=0, **options)
    return nx_mec.to_matrix(E, "pcalg").tolist()


def by_first_row(rows):
    """A graph that differs between resamples."""
    G = nx.empty_graph(3)
    G.add_edges_from((i, i + 1) for i in range(2) if rows[0, i] > 0)
    return G


def learns_here(**options):
    """Whether a bootstrap stays in this thread of this process."""
    here = os.getpid(), threading.get_ident()

    def learn(_):
        is_here = (os.getpid(), threading.get_ident()) == here
        return nx.path_graph(3) if is_here else nx.empty_graph(3)

    return bool(np.any(graphs_of(DATA, learn, **options)))


@pytest.mark.parametrize("backend", ["loky", "threading", "multiprocessing"])
@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_the_configuration_decides_unless_n_jobs_is_given(backend):
    with joblib.parallel_config(backend, n_jobs=2):
        assert not learns_here()
        assert learns_here(n_jobs=1)
    with joblib.parallel_config(backend):
        assert learns_here()
    assert learns_here()


def test_experiments_obey_the_configuration(capsys):
    expected = nx_mec.intervention_scores(DENSE, "entropy")
    with joblib.parallel_config("threading", n_jobs=2, verbose=1):
        assert nx_mec.intervention_scores(DENSE, "entropy") == expected
    assert "2 concurrent workers" in capsys.readouterr().err


@pytest.mark.parametrize("mode", [None, "r", "r+", "w+", "c"])
def test_any_mmap_mode_works(mode, tmp_path):
    np.save(tmp_path / "data.npy", LARGE)
    scratch = np.ones_like(LARGE)

    def learn(rows):
        assert scratch.all()
        scratch[:] = rows
        return by_first_row(scratch)

    scores = nx_mec.intervention_scores(DENSE, "minmax")
    graphs = graphs_of(LARGE, by_first_row)
    with joblib.parallel_config(n_jobs=2, mmap_mode=mode):
        assert graphs_of(LARGE, learn, n_jobs=2) == graphs
        assert graphs_of(np.load(tmp_path / "data.npy", "r"), learn) == graphs
        assert nx_mec.intervention_scores(DENSE, "minmax") == scores


def test_small_arrays_of_the_learner_stay_plain():
    names = np.array(["a", "b", "c"])

    def learn(_):
        assert type(names) is np.ndarray
        return nx.path_graph(len(names))

    assert graphs_of(DATA, learn, n_jobs=2) == graphs_of(DATA, learn)


class Locked(np.ndarray):
    def __reduce_ex__(self, protocol):
        raise TypeError("it is locked")


def locked_learner():
    locked = DATA.view(Locked)
    return lambda rows: by_first_row(rows[: len(locked)])


@pytest.mark.parametrize(
    "arguments",
    [(DATA.view(Locked), by_first_row), (DATA, locked_learner())],
    ids=["data", "learner"],
)
def test_what_does_not_pickle_needs_threads_or_one_worker(arguments):
    with joblib.parallel_config(n_jobs=2):
        with pytest.raises(
            pickle.PicklingError, match=r"is locked.*n_jobs=1.*threading"
        ):
            graphs_of(*arguments)
        alone = graphs_of(*arguments, n_jobs=1)
        with joblib.parallel_config("threading"):
            assert graphs_of(*arguments) == alone
    assert alone == graphs_of(DATA, by_first_row)


SCRIPT = """
import enum, joblib, networkx as nx, numpy as np, pandas as pd, nx_mec

class Table(pd.DataFrame):
    _metadata = ["unit"]
    _constructor = property(lambda self: Table)

Gene = enum.Enum("Gene", "A B C")

def learn(rows):
    assert isinstance(rows, Table) and rows.unit(2) == 4
    return nx.path_graph(rows.columns)

if __name__ == "__main__":
    data = Table(np.eye(3), columns=list(Gene))
    data.unit = lambda x: 2 * x
    for backend in "loky", "multiprocessing":
        with joblib.parallel_config(backend):
            graph = nx_mec.bootstrap(data, learn, 4, n_jobs=2).consensus().graph
        print(list(graph) == list(Gene), graph.number_of_edges())
"""


def test_classes_of_the_main_script_reach_the_workers(tmp_path):
    pytest.importorskip("pandas")
    (tmp_path / "script.py").write_text(SCRIPT)
    output = subprocess.check_output([sys.executable, tmp_path / "script.py"])
    assert output.split() == [b"True", b"4"] * 2


def test_a_cluster_works_without_n_jobs():
    distributed = pytest.importorskip("distributed")
    scores = nx_mec.intervention_scores(DENSE, "entropy")
    graphs = graphs_of(DATA, by_first_row)
    with (
        distributed.LocalCluster(
            n_workers=1, threads_per_worker=2, host="127.0.0.1", dashboard_address=None
        ) as cluster,
        distributed.Client(cluster),
    ):
        with joblib.parallel_config("dask"):
            assert nx_mec.intervention_scores(DENSE, "entropy") == scores
            assert cluster.scheduler.n_tasks > 0
            assert not learns_here()
            assert learns_here(n_jobs=1)
            with pytest.raises(nx_mec.BudgetExceededError):
                nx_mec.intervention_scores(DENSE, "entropy", max_states=1)
            with pytest.raises(pickle.PicklingError, match="is locked"):
                graphs_of(DATA, locked_learner())
            # A task of the cluster spreads its own work in turn.
            inner = joblib.delayed(nx_mec.intervention_scores)(DENSE, "entropy")
            assert joblib.Parallel()([inner] * 3) == [scores] * 3
        with joblib.parallel_config("dask", n_jobs=1):
            assert learns_here()
        cluster.sync(cluster.workers[0].close)
        with joblib.parallel_config("dask", wait_for_workers_timeout=0):
            assert nx_mec.intervention_scores(DENSE, "entropy") == scores
            assert graphs_of(DATA, by_first_row) == graphs
