"""The bootstrap, with learners of our own and with those of other libraries."""

import os
import pickle

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import nx_mec

NAMES = ["a", "b", "c", "d"]


@pytest.fixture(scope="module")
def data():
    """From a -> c <- b and c -> d, with noise that is not Gaussian."""
    noise = np.random.RandomState(0).uniform(-1, 1, size=(400, 4))
    frame = pd.DataFrame(noise, columns=NAMES)
    frame["c"] += frame.a + frame.b
    frame["d"] += frame.c
    return frame


def correlated(frame):
    """A graph that depends on the rows and on the order of the columns."""
    A = frame.corr().abs()
    return nx_mec.Matrix(np.triu(A > 0.5, 1), "row-to-column", list(frame.columns))


def stack(E):
    return nx_mec.to_matrix(E, "pcalg").tolist()


def test_each_graph_is_paired_with_its_own_rows(data):
    seen = []

    def learn(frame):
        seen.append(frame)
        return nx_mec.parse_graph("b; a -> c -> d")

    E = nx_mec.bootstrap(
        data, learn, 30, dags="themselves", seed=1, shuffle_columns=True
    )
    assert E.nodes == (*NAMES,)
    assert len({tuple(frame) for frame in seen}) > 5
    for frame in seen:
        assert len(frame.merge(data)) == len(data) > len(frame.drop_duplicates())
    slopes = [np.polyfit(frame.a, frame.d, 1)[0] for frame in seen]
    low = np.quantile(slopes, 0.025, method="inverted_cdf")
    for same in E, pickle.loads(pickle.dumps(E)):
        result = nx_mec.ida(same, "a", "d", data=data)
        assert list(result.effects) == pytest.approx(slopes)
        assert result.quantile(0.025) == pytest.approx(low)
        table = nx_mec.ida_table(same, data=data, causes="a", effects="d")
        assert table.q025[0] == pytest.approx(low)
        joint = nx_mec.joint_ida(same, ["a"], "d", data=data)
        assert list(joint.effects[:, 0]) == pytest.approx(slopes)
    with pytest.raises(nx_mec.DataError, match=r"400 rows.*Ensemble\(list\(E\)\)"):
        nx_mec.ida(E, "a", "d", data=data[:300])
    plain = nx_mec.ida(nx_mec.Ensemble(list(E)), "a", "d", data=data[:300])
    assert plain.effects == pytest.approx(np.polyfit(data.a[:300], data.d[:300], 1)[:1])


def test_a_pickle_holds_no_data():
    data = np.random.RandomState(0).normal(size=(50_000, 2))
    E = nx_mec.bootstrap(data, lambda _: nx.path_graph(2), 5)
    assert len(pickle.dumps(E)) < 2000


@pytest.mark.parametrize("kind", ["array", "lists", "polars", "lazy", "pyarrow"])
def test_a_resample_has_the_type_of_the_data(data, kind):
    table = {
        "array": data.to_numpy,
        "lists": data.to_numpy().tolist,
        "polars": lambda: pytest.importorskip("polars").DataFrame(data.to_dict("list")),
        "lazy": lambda: pytest.importorskip("polars").LazyFrame(data.to_dict("list")),
        "pyarrow": lambda: pytest.importorskip("pyarrow").table(data.to_dict("list")),
    }[kind]()

    def learn(resample):
        assert type(resample) is type(table)
        return nx_mec.parse_graph("X4 -- X2; X1; X3")

    E = nx_mec.bootstrap(table, learn, 2)
    b, d = (1, 3) if kind in ("array", "lists") else "bd"
    assert E.edge_probabilities() == {(b, d): 0.5, (d, b): 0.5}


def test_positions_that_could_mislead_are_refused(data):
    def by_position(frame):
        return nx.path_graph(4)

    with pytest.raises(nx_mec.InvalidGraphError, match="node_names="):
        nx_mec.bootstrap(data, by_position, shuffle_columns=True)
    for unnamed in data.to_numpy(), data.set_axis(["X2", "X1", "X3", "X4"], axis=1):
        with pytest.raises(nx_mec.DataError, match="Name the columns"):
            nx_mec.bootstrap(unnamed, by_position, shuffle_columns=True)
    with pytest.raises(nx_mec.InvalidGraphError, match="Sort the columns"):
        nx_mec.bootstrap(data.set_axis([1, 0, 2, 3], axis=1), by_position)
    with pytest.raises(nx_mec.InvalidGraphError, match="'z', which are not columns"):
        nx_mec.bootstrap(data, lambda _: nx.path_graph("az"))


@pytest.mark.parametrize("n_jobs", [None, 2])
def test_an_error_names_its_resample(data, n_jobs):
    means = []
    nx_mec.bootstrap(
        data,
        lambda d: means.append(d.a.mean()) or correlated(d),
        9,
        seed=2,
        dags="classes",
    )

    def learn(frame):
        if frame.a.mean() in means[5:]:
            raise ZeroDivisionError("singular")
        return correlated(frame)

    with pytest.raises(RuntimeError, match=r"resample 5.*singular") as caught:
        nx_mec.bootstrap(data, learn, 9, seed=2, n_jobs=n_jobs)
    assert type(caught.value.__cause__) is ZeroDivisionError
    with pytest.raises(nx_mec.NotChordalError, match="resample 0") as caught:
        nx_mec.bootstrap(
            data, lambda _: nx_mec.mec_size(nx.cycle_graph(4)), n_jobs=n_jobs
        )
    assert sorted(caught.value.witness) == [0, 1, 2, 3]


def test_processes_give_what_one_worker_gives(data, capsys):
    options = {"shuffle_columns": True, "seed": 3, "dags": "classes"}
    one = nx_mec.bootstrap(data, correlated, 12, **options)
    assert stack(
        nx_mec.bootstrap(data, correlated, 12, n_jobs=2, progress=True, **options)
    ) == stack(one)
    assert "12/12" in capsys.readouterr().err
    assert stack(
        nx_mec.bootstrap(data, correlated, 12, seed=4, dags="classes")
    ) != stack(one)


def test_a_cluster_gets_the_data_once_for_each_worker(data, tmp_path):
    distributed = pytest.importorskip("distributed")
    import dask
    import joblib

    def learn(frame):
        (tmp_path / str(os.getpid())).touch()
        A = np.triu(frame.corr().abs() > 0.5, 1)
        return nx_mec.Matrix(A, "row-to-column", list(frame.columns))

    large = pd.concat([data] * 100)
    options = {"shuffle_columns": True, "seed": 3, "dags": "classes"}
    with (
        # Or a busy cluster would drop a copy of the data, and fetch it again.
        dask.config.set({"distributed.scheduler.active-memory-manager.start": False}),
        distributed.LocalCluster(
            n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None
        ) as cluster,
        distributed.Client(cluster) as client,
        joblib.parallel_config(backend="dask"),
    ):
        before = received(client)
        E = nx_mec.bootstrap(large, learn, 24, n_jobs=-1, **options)
        after = received(client)
    assert str(os.getpid()) not in os.listdir(tmp_path)
    size = len(pickle.dumps(large))
    assert all(after[worker] - before[worker] < 1.5 * size for worker in after)
    assert sum(after.values()) - sum(before.values()) > size / 2
    assert stack(E) == stack(nx_mec.bootstrap(large, learn, 24, **options))


def received(client):
    """The bytes that each worker has read from the network, counted from now on."""

    def count(dask_worker):
        from distributed.comm import tcp

        if not hasattr(tcp, "bytes_read"):
            tcp.bytes_read, original = 0, tcp.read_bytes_rw

            async def counting(stream, n):
                tcp.bytes_read += n
                return await original(stream, n)

            tcp.read_bytes_rw = counting
        return tcp.bytes_read

    return client.run(count)


def learners():
    pytest.importorskip("causallearn")
    pytest.importorskip("pgmpy")
    from causallearn.search.ConstraintBased.PC import pc
    from causallearn.search.FCMBased.lingam import DirectLiNGAM
    from causallearn.search.ScoreBased.GES import ges
    from pgmpy.causal_discovery import PC, HillClimbSearch

    return {
        "pc": lambda d: pc(d.to_numpy(), node_names=list(d), show_progress=False),
        "ges": lambda d: ges(d.to_numpy()),
        "lingam": lambda d: DirectLiNGAM().fit(d),
        "pgmpy pc": lambda d: (
            PC(ci_test="pearsonr", show_progress=False).fit(d).causal_graph_
        ),
        "hill climbing": lambda d: (
            HillClimbSearch(scoring_method="bic-g", show_progress=False)
            .fit(d)
            .causal_graph_
        ),
    }


@pytest.mark.parametrize("name", ["pc", "ges", "lingam", "pgmpy pc", "hill climbing"])
def test_real_learners(data, name):
    E = nx_mec.bootstrap(
        data,
        learners()[name],
        5,
        shuffle_columns=name == "pc",
        dags={"lingam": "themselves", "hill climbing": "classes"}.get(name),
        seed=0,
    )
    found = {frozenset(edge) for edge in E.consensus().graph.edges}
    assert found >= {frozenset(edge) for edge in ["ac", "bc", "cd"]}
    if name != "hill climbing":
        assert E.edge_probabilities()["c", "d"] > 0.5
