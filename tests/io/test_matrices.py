import gadjid
import graphs
import numpy as np
import pandas as pd
import pytest
import scipy.sparse
from hypothesis import given

import nx_mec

G = graphs.pdag(["ab"], ["bc"])
MATRICES = {
    "row-to-column": [[0, 1, 0], [0, 0, 1], [0, 1, 0]],
    "column-to-row": [[0, 0, 0], [1, 0, 1], [0, 1, 0]],
    "pcalg": [[0, 0, 0], [1, 0, 1], [0, 1, 0]],
    "causal-learn": [[0, -1, 0], [1, 0, -1], [0, -1, 0]],
    "gadjid": [[0, 1, 0], [0, 0, 2], [0, 2, 0]],
    "tetrad": [[0, 2, 0], [3, 0, 3], [0, 3, 0]],
}


@pytest.mark.parametrize("coding", MATRICES)
@pytest.mark.parametrize("form", [list, np.array, scipy.sparse.csr_array, pd.DataFrame])
def test_codings(coding, form):
    assert set(nx_mec.from_matrix(form(MATRICES[coding]), coding, "abc").edges) == set(
        G.edges
    )
    assert nx_mec.to_matrix(G, coding).tolist() == MATRICES[coding]


@pytest.mark.parametrize("coding", MATRICES)
@pytest.mark.parametrize("kind", ["numpy", "scipy", "pandas"])
@given(H=graphs.seeded(graphs.random_pdag, [0, 1, 7]))
def test_round_trip(coding, kind, H):
    back = nx_mec.from_matrix(nx_mec.to_matrix(H, coding, kind=kind), coding)
    assert (list(back), set(back.edges)) == (list(H), set(H.edges))


def test_weights_and_one_sided_marks():
    weights = [[0, -0.5, 0], [0, 0, 2], [0, 3, 0]]
    with pytest.warns(UserWarning, match="unequal weights"):
        H = nx_mec.from_matrix(weights, "row-to-column", "abc")
    assert set(H.edges) == set(G.edges)
    assert nx_mec.from_matrix([[0, 0], [2, 0]], "gadjid").size() == 2
    stored_zero = scipy.sparse.coo_array(([0], ([0], [1])), shape=(2, 2))
    assert nx_mec.from_matrix(stored_zero, "row-to-column").size() == 0


def test_a_frame_goes_by_its_labels():
    frame = nx_mec.to_matrix(G, "pcalg", kind="pandas")
    for form in frame, frame.loc[["c", "a", "b"]], frame.reset_index(drop=True):
        assert set(nx_mec.from_matrix(form, "pcalg").edges) == set(G.edges)
    with pytest.raises(nx_mec.InvalidGraphError, match="'z'"):
        nx_mec.from_matrix(frame.rename(index={"a": "z"}), "pcalg")


@pytest.mark.parametrize(
    "arcs", [[(1, 4), (2, 3)], [(0, 3), (1, 2)], [(2, 1), (3, 0)], [(1, "y"), (2, "x")]]
)
def test_a_cross_table_needs_each_node_on_both_sides(arcs):
    A = pd.crosstab(*map(pd.Series, zip(*arcs, strict=True)))
    with pytest.raises(nx_mec.InvalidGraphError, match=r"both the row labels.*reindex"):
        nx_mec.from_matrix(A, "row-to-column")
    nodes = [node for arc in arcs for node in arc]
    A = A.reindex(index=nodes, columns=nodes, fill_value=0)
    assert list(nx_mec.from_matrix(A, "row-to-column").edges) == arcs


@pytest.mark.parametrize("side", ["index", "columns"])
@pytest.mark.parametrize("labels", [[7, 5], ["x", "y"]])
def test_a_frame_with_labels_on_one_side(side, labels):
    A = pd.DataFrame([[0, 1], [0, 0]], **{side: labels})
    assert list(nx_mec.from_matrix(A, "row-to-column").edges) == [tuple(labels)]


def test_weights_that_are_tetrads_numbers():
    A = [[0, 2, 3], [3, 0, 0], [0, 0, 0]]
    with pytest.warns(UserWarning, match="unequal weights"):
        H = nx_mec.from_matrix(A, "row-to-column")
    assert set(H.edges) == {(0, 1), (1, 0), (0, 2)}


@pytest.mark.parametrize(
    ("A", "coding", "message"),
    [
        ([[0, 1], [1, 0]], "causal-learn", "bidirected"),
        ([[0, 2], [2, 0]], "pcalg", "bidirected"),
        ([[0, 2], [1, 0]], "causal-learn", "circle mark"),
        ([[0, 2], [2, 0]], "tetrad", "bidirected"),
        ([[0, 2], [1, 0]], "tetrad", "circle mark"),
        ([[0, 2], [0, 0]], "tetrad", "no edge that is supported"),
        (MATRICES["tetrad"], "row-to-column", "look like the coding 'tetrad'"),
        (MATRICES["tetrad"], "column-to-row", "look like the coding 'tetrad'"),
        ([[0, -1], [1, 0]], "row-to-column", "look like the coding 'causal-learn'"),
        ([[0, -1], [0, 0]], "causal-learn", "no edge that is supported"),
        ([[0, 1], [1, 0]], "gadjid", "no edge that is supported"),
        ([[0, np.nan], [0, 0]], "row-to-column", "nan"),
        ([[1, 0], [0, 0]], "row-to-column", "self-loop"),
        ([[0, 1]], "pcalg", "square"),
        ([["x"]], "pcalg", "numbers"),
        ([[0]], "bnlearn", "Unknown coding"),
    ],
)
def test_bad_matrices(A, coding, message):
    with pytest.raises(ValueError, match=message):
        nx_mec.from_matrix(A, coding)


@pytest.mark.parametrize("form", [list, np.array, scipy.sparse.csr_array, pd.DataFrame])
def test_a_bare_matrix_is_not_guessed_at(form):
    with pytest.raises(TypeError) as error:
        nx_mec.mec_size(form(MATRICES["pcalg"]))
    assert all(coding in str(error.value) for coding in MATRICES)


def test_nodes_need_an_order():
    with pytest.raises(TypeError, match="not a set"):
        nx_mec.from_matrix([[0, 1], [0, 0]], "pcalg", {"a", "b"})


def test_labels_that_a_csv_file_turned_into_text_or_numbers():
    frame = pd.DataFrame([[1, np.nan], [None, 0]], index=[0, 1], columns=["1", "0"])
    assert list(nx_mec.from_matrix(frame, "row-to-column").edges) == [("0", "1")]
    assert list(nx_mec.from_matrix(frame, "row-to-column", [0, 1]).edges) == [(0, 1)]


@pytest.mark.parametrize("labels", [[0, 1], ["x", "y"]])
def test_the_result_of_gcastle(labels):
    class Tensor(np.ndarray):
        index = columns = pd.Index(labels)

    A = np.array([[0, 1], [0, 0]]).view(Tensor)
    assert list(nx_mec.from_matrix(A, "row-to-column").edges) == [tuple(labels)]


def test_the_order_of_the_rows():
    H = graphs.pdag([(1, 0), (0, 2)])
    with pytest.warns(UserWarning, match="1, 0, 2.*nodes="):
        nx_mec.to_matrix(H, "gadjid")
    A = nx_mec.to_matrix(H, "gadjid", kind="scipy", nodes=[2, 0, 1])
    assert A.toarray().tolist() == [[0, 0, 0], [1, 0, 0], [0, 1, 0]]
    assert gadjid.shd(A, np.zeros((3, 3), np.int8))[1] == 2
    with pytest.raises(nx_mec.InvalidGraphError, match="0, 2 exactly once"):
        nx_mec.to_matrix(H, "gadjid", nodes=[0, 0, 1])


@pytest.mark.parametrize("kind", ["numpy", "scipy", "pandas"])
def test_a_matrix_of_small_cells(kind):
    A = nx_mec.to_matrix(nx_mec.parse_graph("a -> b"), "pcalg", kind=kind, dtype=bool)
    A = A.toarray() if kind == "scipy" else np.asarray(A)
    assert (A.dtype, A.tolist()) == (bool, [[False, False], [True, False]])


@pytest.mark.parametrize("dtype", [bool, "uint8", str])
def test_a_dtype_must_hold_the_coding(dtype):
    G = nx_mec.parse_graph("a -> b")
    with pytest.raises(ValueError, match=r"entry -1.*dtype='int8'"):
        nx_mec.to_matrix(G, "causal-learn", dtype=dtype)
    assert nx_mec.to_matrix(G, "causal-learn", dtype="int8").tolist() == [
        [0, -1],
        [1, 0],
    ]
