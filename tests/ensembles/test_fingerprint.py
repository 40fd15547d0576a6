"""A bootstrap knows its rows again, and notices another order."""

import pickle

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import nx_mec

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

NODES = ["a", "b", "c"]
RNG = np.random.RandomState(0)
DATA = pd.DataFrame(RNG.normal(size=(500, 3)), columns=NODES).assign(
    b=lambda d: d.b > 0, site=RNG.choice(["north", "south", "west"], 500)
)


def bootstrap(data):
    return nx_mec.bootstrap(data, lambda _: nx.path_graph(NODES), 2, seed=0)


def check(E, data):
    columns = NODES if isinstance(data, np.ndarray) else None
    nx_mec.ida(E, "b", "a", data=data, columns=columns, missing="drop")


SAME = {
    "index": lambda d: d.set_axis(d.index[::-1]),
    "array": lambda d: d[NODES].to_numpy(float),
    "float32": lambda d: d[NODES].astype("float32"),
    "float16": lambda d: d[NODES].astype("float16"),
    "rounded": lambda d: d.round(1),
    "scaled": lambda d: d[NODES] * 3.0 + 1,
    "objects": lambda d: d.astype(object),
    "nullable": lambda d: d.convert_dtypes(),
    "gaps": lambda d: d.assign(a=d.a.mask(d.c > 0), c=d.c.mask(d.a > 0)),
    "reversed columns": lambda d: d.iloc[:, ::-1],
    "subset": lambda d: d[["c", "b", "a"]],
    "polars": lambda d: pytest.importorskip("polars").DataFrame(d.to_dict("list")),
    "arrow": lambda d: pytest.importorskip("pyarrow").table(d.to_dict("list")),
}


@pytest.mark.parametrize("form", SAME.values(), ids=SAME)
def test_only_another_order_is_warned_of(form):
    E = pickle.loads(pickle.dumps(bootstrap(DATA)))
    check(E, form(DATA))
    for other in DATA[::-1], DATA.sort_values("b"), DATA.sample(frac=1, random_state=0):
        with pytest.warns(UserWarning, match="rows of the bootstrap in their order"):
            check(E, form(other))


@pytest.mark.parametrize(
    "ask",
    [
        lambda E, data: nx_mec.joint_ida(E, ["a"], "c", data=data),
        lambda E, data: nx_mec.ida_table(E, data=data),
        lambda E, data: nx_mec.ida(E, "a", "c", data=data, estimator=lambda *_: 1.0),
    ],
)
def test_each_effect_function_warns_once(ask):
    E = bootstrap(DATA)
    with pytest.warns(UserWarning, match=r"Ensemble\(list\(E\)\)") as caught:
        ask(E, DATA[::-1])
    assert len(caught) == 1
    ask(nx_mec.Ensemble(list(E)), DATA[::-1])


def test_an_array_whose_learner_names_the_nodes():
    E = bootstrap(DATA[NODES].to_numpy("float32"))
    check(E, DATA)
    with pytest.warns(UserWarning, match="their order"):
        check(E, DATA[::-1])


def test_categories():
    words = pd.DataFrame(np.where(DATA[NODES] > 0, "yes", "no"), columns=NODES)
    E = bootstrap(words)
    check(E, words.astype("category"))
    with pytest.warns(UserWarning, match="their order"):
        check(E, words[::-1])


def test_a_column_that_only_the_learner_understands():
    polars = pytest.importorskip("polars")
    data = polars.DataFrame(DATA.to_dict("list"))
    E = bootstrap(data.select(polars.struct("a", "c").alias("pair"), *NODES))
    check(E, DATA)
    with pytest.warns(UserWarning, match="their order"):
        check(E, DATA[::-1])


def test_a_pickle_without_a_fingerprint():
    E = bootstrap(DATA)
    state = E.__getstate__()
    old = nx_mec.Ensemble.__new__(nx_mec.Ensemble)
    old.__setstate__({**state, "resamples": state["resamples"][:2]})
    check(old, DATA[::-1])
    effects = [nx_mec.ida(x, "a", "c", data=DATA).effects.tolist() for x in (old, E)]
    assert effects[0] == effects[1]
