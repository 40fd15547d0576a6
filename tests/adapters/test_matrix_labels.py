"""A labelled matrix is the same graph in every container and under every `nodes`."""

import itertools
import warnings

import numpy as np
import pandas as pd
import pytest
import scipy.sparse

import nx_mec
from nx_mec import Ensemble, InvalidGraphError, Matrix, from_matrix

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

CODING = "row-to-column"
A = np.array([[0, 1, 1], [0, 0, 1], [0, 0, 0]])


def arrow():
    return pytest.importorskip("pyarrow")


def frame_of(labels):
    return pd.DataFrame(A, index=pd.Index(labels), columns=pd.Index(labels))


def columns_of(labels):
    return dict(zip(labels, A.T.tolist(), strict=True))


def arcs_on(labels):
    return set(itertools.combinations(labels, 2))


def readings(table, nodes=None):
    """The nodes and arcs by each way in."""
    M = Matrix(table, CODING, nodes)
    G = from_matrix(table, CODING, nodes)
    E = Ensemble([table], coding=CODING, nodes=nodes, dags="themselves")
    cells = [(M.nodes[i], M.nodes[j]) for i, j in np.argwhere(M)]
    return [
        (M.nodes, set(cells)),
        (tuple(G), set(G.edges)),
        (E.nodes, set(E.edge_probabilities())),
    ]


NUMBERED = [[0, 1, 2], [2, 0, 1], [1, 2, 3]]
NAMED = [["X1", "X2", "X3"], ["b", "c", "a"]]
FORMS = {
    "pandas": frame_of,
    "Matrix": lambda labels: Matrix(A, CODING, labels),
    "arrow from pandas": lambda x: arrow().table(frame_of(x).iloc[[1, 2, 0]]),
    "arrow": lambda labels: arrow().table(columns_of(labels)),
    "batch": lambda labels: arrow().RecordBatch.from_pydict(columns_of(labels)),
    "polars": lambda x: pytest.importorskip("polars").DataFrame(columns_of(x)),
}


@pytest.mark.parametrize(
    ("form", "labels"),
    [*itertools.product(FORMS, NAMED), *itertools.product([*FORMS][:3], NUMBERED)],
)
def test_nodes_only_order_the_labels(form, labels):
    table = FORMS[form](labels)
    assert readings(table) == [(tuple(labels), arcs_on(labels))] * 3
    for nodes in itertools.permutations(labels):
        assert readings(table, nodes) == [(nodes, arcs_on(labels))] * 3


@pytest.mark.parametrize("nodes", [("a", "b", "c"), (1, 2, 3)])
def test_positions_give_way_to_names(nodes):
    for table in pd.DataFrame(A), frame_of([0, 1, 2]), Matrix(A, CODING):
        assert readings(table, nodes) == [(nodes, arcs_on(nodes))] * 3


def test_nodes_from_an_arrow_column():
    assert Matrix(A, CODING, arrow().array(["a", "b", "c"])).nodes == (*"abc",)


def test_a_frame_that_pandas_numbered_could_mean_either():
    frame = pd.DataFrame(A)
    with pytest.warns(UserWarning, match="np.asarray of the frame"):
        assert set(from_matrix(frame, CODING, [2, 1, 0]).edges) == arcs_on([0, 1, 2])
    G = from_matrix(np.asarray(frame), CODING, [2, 1, 0])
    assert set(G.edges) == arcs_on([2, 1, 0])


def test_a_matrix_is_renamed_with_a_warning_if_a_label_moves():
    M = Matrix(A, CODING, "abc")
    for nodes in "xyz", "abz":
        assert set(from_matrix(M, CODING, nodes).edges) == arcs_on(nodes)
    with pytest.warns(UserWarning, match=r"label 'b'.*np\.asarray"):
        assert set(from_matrix(M, CODING, "baz").edges) == arcs_on("baz")
    assert set(from_matrix(np.asarray(M), CODING, "baz").edges) == arcs_on("baz")


def test_a_matrix_in_another_coding():
    with pytest.warns(UserWarning, match="changes its arcs"):
        G = from_matrix(Matrix(A, CODING, "abc"), "pcalg")
    assert set(G.edges) == arcs_on("cba")


def test_matrices_of_an_ensemble_go_by_their_labels():
    same = [Matrix(A, CODING, "abc"), Matrix(A.T, CODING, "cba")]
    E = Ensemble(same, coding=CODING, dags="themselves")
    assert E.edge_probabilities() == dict.fromkeys(arcs_on("abc"), 1)


@pytest.mark.parametrize(
    ("cells", "message"),
    [
        ([None, 0], "nan and 0|0 and nan"),
        (["x", "y"], "numbers"),
        ([[1], [2, 3]], "numbers"),
        (np.array([0, 1], "M8[D]"), "numbers"),
    ],
)
def test_a_bad_arrow_table(cells, message):
    with pytest.raises(InvalidGraphError, match=message):
        Matrix(arrow().table({"a": [0, 0], "b": cells}), CODING)


WEIGHTS = np.array([[0, 1.5, 0], [0.002, 0, -0.8], [0, 0.01, 0]])


@pytest.mark.parametrize("form", [np.array, scipy.sparse.csr_array, pd.DataFrame])
@pytest.mark.parametrize("read", [Matrix, from_matrix])
def test_unequal_weights_in_both_directions(form, read):
    with pytest.warns(UserWarning, match=r"'a' and 'b'.*1.5 and 0.002.*1 more pair"):
        assert nx_mec.mec_size(read(form(WEIGHTS), CODING, "abc")) == 3
    cut = read(abs(form(WEIGHTS)) > 0.3, CODING, "abc")
    assert nx_mec.edge_probabilities(nx_mec.Extensions(cut)).keys() == {
        ("a", "b"),
        ("b", "c"),
    }
    for plain in WEIGHTS != 0, WEIGHTS + WEIGHTS.T * (1 + 1e-9):
        assert nx_mec.mec_size(read(form(plain), CODING)) == 3


@pytest.mark.parametrize("form", [np.array, list])
def test_an_ensemble_warns_of_weights_once(form):
    with warnings.catch_warnings(record=True, action="always") as caught:
        Ensemble(form([WEIGHTS * k for k in range(5)]), coding=CODING)
    assert [str(x.message)[:11] for x in caught] == ["In graph 1:"]
