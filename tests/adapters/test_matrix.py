"""`Matrix`: a graph that stays a matrix."""

import pickle
import tracemalloc

import brute
import graphs
import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.sparse
from graphs import SPELLINGS, matrix_arcs, matrix_of
from hypothesis import given

import nx_mec
from nx_mec import Matrix

G = graphs.pdag([(0, 2), (1, 2), (2, 5)], [(0, 3), (3, 4), (0, 4)], nodes=range(6))
SIZE = len(brute.extensions(G))


def spread_out(A):
    wide = np.full((2 * len(A), 3 * len(A)), 7, A.dtype)
    wide[::2, ::3] = A
    return wide[::2, ::3]


def read_only(A):
    A.flags.writeable = False
    return A


def shuffled_rows(A):
    """Compressed rows that are out of order, and hold zeros and halves."""
    rows = [[*reversed(range(len(A))), *range(len(A))] for _ in A]
    values = [A[i, j] / 2 for i, row in enumerate(rows) for j in row]
    ends = np.arange(len(A) + 1) * 2 * len(A)
    return scipy.sparse.csr_array((values, np.ravel(rows), ends), A.shape)


FORMS = {
    **{
        str(kind): lambda A, kind=kind: A.astype(kind)
        for kind in ["i1", "i2", "i4", "i8", ">i4", "f2", "f4", "f8", "g", ">f8", "O"]
    },
    "fortran": np.asfortranarray,
    "strided": spread_out,
    "backwards": lambda A: A[::-1, ::-1].copy()[::-1, ::-1],
    "unaligned": lambda A: np.frombuffer(b"-" + A.tobytes(), A.dtype, offset=1).reshape(
        A.shape
    ),
    "read-only": read_only,
    "lists": np.ndarray.tolist,
    "masked": lambda A: np.ma.array(A, mask=np.eye(len(A))),
    "frame": pd.DataFrame,
    **{
        name: getattr(scipy.sparse, name)
        for name in ["csr_array", "csc_array", "coo_array", "lil_array", "csr_matrix"]
    },
    "shuffled rows": shuffled_rows,
}


@pytest.mark.parametrize("form", FORMS.values(), ids=FORMS)
def test_any_form_in_any_coding(form):
    for coding in SPELLINGS:
        A = matrix_of(G, coding)
        M = Matrix(form(A.copy()), coding)
        assert (nx_mec.mec_size(M), M.coding, M.nodes) == (SIZE, coding, tuple(G))
        assert np.array_equal(M, A)
        assert matrix_arcs(nx_mec.sample_dag(M, seed=1)) in brute.extensions(G)


@pytest.mark.parametrize("kind", ["bool", "u1", "u2", "u8"])
def test_types_without_a_sign(kind):
    M = Matrix(matrix_of(G, "pcalg").astype(kind), "pcalg")
    assert nx_mec.mec_size(M) == SIZE
    assert np.asarray(nx_mec.sample_dag(M)).dtype == kind


@given(graphs.seeded(graphs.random_pdag, range(7)))
def test_members_against_brute_force(G):
    members = brute.extensions(G)
    for coding in SPELLINGS:
        dags = nx_mec.Extensions(Matrix(matrix_of(G, coding), coding))
        assert sorted(map(matrix_arcs, dags), key=sorted) == sorted(members, key=sorted)
    stack = dags.all_matrices()
    assert (stack.shape, stack.dtype) == ((len(members), len(G), len(G)), bool)
    listed = [set(zip(*A.nonzero(), strict=True)) for A in stack]
    assert listed == list(map(matrix_arcs, dags))


def test_too_many_matrices():
    dags = nx_mec.MEC(nx.complete_graph(11))
    with pytest.raises(nx_mec.BudgetExceededError, match=r"2 GB.*sample_matrices"):
        dags.all_matrices()
    assert dags.sample_matrices(3).sum() == 3 * 55
    stack = nx_mec.MEC(nx.complete_graph(8)).all_matrices()
    assert len({A.tobytes() for A in stack}) == len(stack) == 40320


def test_weights_are_kept_and_later_changes_are_not_seen():
    weights = np.array([[0, 0.5, 0], [0, 0, 0], [0, -3e9, 0]])
    for form in np.array, scipy.sparse.csr_array:
        A = form(weights)
        M = Matrix(A, "row-to-column")
        A *= 0
        assert np.array_equal(M, weights)
        assert np.array_equal(pickle.loads(pickle.dumps(M)), weights)
        assert set(nx_mec.edge_probabilities(M)) == {(0, 1), (2, 1)}


def test_a_result_keeps_its_mark_and_labels(tmp_path):
    M = Matrix(matrix_of(nx.path_graph(3), "tetrad"), "tetrad", "abc")
    solved = nx_mec.intervene(M, "a", [])
    assert (type(solved), solved.coding, solved.nodes) == (Matrix, "tetrad", (*"abc",))
    nx_mec.write_graph(solved, tmp_path / "solved.txt")
    stored = [pickle.loads(pickle.dumps(x)) for x in (solved, nx_mec.MEC(solved))]
    for same in solved, *stored, nx_mec.read_graph(tmp_path / "solved.txt"):
        assert nx_mec.mec_size(same) == 1
    assert np.array_equal(stored[1].graph, solved)
    with pytest.raises(nx_mec.NotEssentialError, match="'a' -> 'b'"):
        nx_mec.mec_size(Matrix(np.asarray(solved), "tetrad", "abc"))


@pytest.mark.parametrize(
    ("coding", "head"), [("pcalg", 2), ("causal-learn", 1), ("tetrad", 2)]
)
def test_bidirected_edges_can_be_repaired(coding, head):
    A = matrix_of(graphs.pdag([(0, 1), (3, 2)], nodes=range(4)), coding)
    A[1, 2] = A[2, 1] = head
    with pytest.raises(
        nx_mec.NotExtendableError, match=r"Matrix\(A, coding\) to repair"
    ):
        nx_mec.from_matrix(A, coding)
    M = pickle.loads(pickle.dumps(Matrix(A, coding, "abcd")))
    assert np.array_equal(M, A)
    assert np.array_equal(nx_mec.to_matrix(M, coding), A)
    for refused in nx_mec.mec_size, lambda M: nx_mec.to_matrix(M, "gadjid"):
        with pytest.raises(
            nx_mec.NotExtendableError, match="'b' and 'c' is bidirected"
        ):
            refused(M)
    fixed = nx_mec.repair(M)
    assert [kind for *_, kind in fixed.changes] == ["directed"]
    assert nx_mec.mec_size(fixed.graph) == len(
        brute.extensions(nx.DiGraph(list(matrix_arcs(fixed.graph))))
    )


@pytest.mark.parametrize("form", [np.array, scipy.sparse.csr_array])
@pytest.mark.parametrize(
    ("A", "coding", "message"),
    [
        ([[0, 0], [0, 1]], "pcalg", "'b' has a self-loop"),
        ([[0, np.nan], [0, 0]], "row-to-column", "nan and 0 between 'a' and 'b'"),
        ([[0, 0], [np.inf, 0]], "column-to-row", "inf and 0 between 'b' and 'a'"),
        ([[0, 257], [0, 0]], "pcalg", "257 and 0"),
        ([[0, 1.5], [0, 0]], "gadjid", "1.5 and 0"),
        ([[0, 2], [1, 0]], "causal-learn", "circle"),
        ([[0, -1], [1, 0]], "row-to-column", "'causal-learn'"),
        ([[0, 1j], [0, 0]], "row-to-column", "numbers"),
        ([[0, 1]], "pcalg", "square"),
    ],
)
def test_errors_use_the_labels(form, A, coding, message):
    with pytest.raises(nx_mec.InvalidGraphError, match=message):
        Matrix(form(np.array(A)), coding, "ab")


def test_a_masked_cell_is_no_zero():
    with pytest.raises(nx_mec.InvalidGraphError, match="nan"):
        Matrix(np.ma.array([[0, 0], [1, 0]], mask=[[0, 1], [0, 0]]), "pcalg")


def test_a_damaged_sparse_matrix():
    A = scipy.sparse.csr_array(np.array([[0, 1], [0, 0]]))
    A.indices[0] = 1000
    with pytest.raises(ValueError, match=r"\bind(ex|ices)\b"):
        Matrix(A, "pcalg")


@pytest.mark.parametrize("kind", ["int8", "int16", "float64"])
def test_memory_goes_by_the_edges(kind):
    n = 1500
    A = np.asfortranarray(np.eye(n, k=1, dtype=kind) + np.eye(n, k=-1, dtype=kind))
    nx_mec.mec_size(Matrix(A[:2, :2], "pcalg"))
    for given_as in A, scipy.sparse.csc_array(A):
        tracemalloc.start()
        size = nx_mec.mec_size(Matrix(given_as, "pcalg"))
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        assert size == n
        assert peak < n * n / 4


@pytest.mark.parametrize("coding", SPELLINGS)
@pytest.mark.parametrize("n", [0, 4, 20])
def test_cells_of_few_and_many_edges(coding, n):
    G = nx.DiGraph(nx.complete_graph(n))
    M = Matrix(matrix_of(G, coding).reshape(n, n), coding)
    assert np.array_equal(M, matrix_of(G, coding).reshape(n, n))
    D = nx_mec.sample_dag(G, seed=n)
    A = np.asarray(nx_mec.sample_dag(M, seed=n))
    assert np.array_equal(A, matrix_of(D, coding).reshape(n, n))


@given(graphs.seeded(graphs.random_dag, range(1, 30)))
def test_one_sample_is_that_of_the_prepared_class(D):
    M = Matrix(matrix_of(nx_mec.essential_graph(D), "pcalg"), "pcalg")
    once, prepared = nx_mec.sample_dag(M, seed=1), nx_mec.MEC(M).sample(1)
    assert np.array_equal(once, prepared)


def test_separate_cliques_give_the_sample_of_the_prepared_class():
    G = nx.disjoint_union_all(map(nx.complete_graph, [3, 1, 15, 2]))
    M = Matrix(matrix_of(nx.DiGraph(G), "pcalg"), "pcalg")
    for seed in range(5):
        once, prepared = nx_mec.sample_dag(M, seed=seed), nx_mec.MEC(M).sample(seed)
        assert np.array_equal(once, prepared)
