"""Objects that contradict themselves get an error, and crash no compiled reader."""

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy import sparse

import nx_mec


def listing(edges):
    class Listing(igraph.Graph):
        def get_edgelist(self):
            return edges

    return Listing(3, [(0, 1)])


@pytest.mark.parametrize(
    "edge", [(0,), (), (0, 1, 2), None, (0, 3), (-1, 0), (0, 2**70), (0, 1.5), "ab"]
)
def test_an_igraph_edge_must_be_a_pair_of_vertices(edge):
    with pytest.raises(nx_mec.InvalidGraphError, match="get_edgelist gave"):
        nx_mec.mec_size(listing([edge]))


@pytest.mark.parametrize("form", [tuple, iter, np.array])
def test_igraph_edges_may_come_in_any_sequence(form):
    assert nx_mec.mec_size(listing(form([[0, 1], [1, 2]]))) == 3


class Emptying:
    """A vertex that empties the list in which it is."""

    def __init__(self, items):
        self.items = items

    def __index__(self):
        self.items.clear()
        return 1


def test_a_list_that_shrinks_as_it_is_read():
    edges = []
    edges += [(0, Emptying(edges)), (1, 2)]
    # Interpreted, such a vertex is refused before it can act.
    with pytest.raises((RuntimeError, nx_mec.InvalidGraphError)):
        nx_mec.mec_size(listing(edges))

    class Dense(igraph.Graph):
        def successors(self, v):
            row = []
            row += [Emptying(row), 2]
            return row

    with pytest.raises((RuntimeError, TypeError)):
        nx_mec.mec_size(Dense.Full(8))


@pytest.mark.parametrize("kind", [sparse.csr_array, sparse.csc_array])
@pytest.mark.parametrize("index", [2, -1, 10**9])
def test_sparse_indices_must_fit_the_shape(kind, index):
    A = kind(([1, 1], [index, 0], [0, 1, 2]), shape=(2, 2))
    with pytest.raises(nx_mec.InvalidGraphError, match="do not fit its shape"):
        nx_mec.Matrix(A, "row-to-column")


@pytest.mark.parametrize("kind", [sparse.csr_array, sparse.csc_array])
@pytest.mark.parametrize("ends", [[], [0, 1], [0, 1, 2, 2], [0, 9, 2], [0, 1, 9]])
def test_sparse_rows_must_fit_the_shape(kind, ends):
    A = kind([[0, 1], [1, 0]])
    A.indptr = np.array(ends, np.intc)
    with pytest.raises(nx_mec.InvalidGraphError, match="do not fit its shape"):
        nx_mec.Matrix(A, "row-to-column")


def test_coordinates_that_were_shifted():
    A = sparse.coo_array([[0, 1], [1, 0]])
    A.row += 10**9
    with pytest.raises(nx_mec.InvalidGraphError, match="do not fit its shape"):
        nx_mec.Matrix(A, "row-to-column")


@pytest.mark.parametrize("shape", [(2, 500), (500, 2), (3, 3), (4,)])
def test_cells_must_have_the_shape_that_is_claimed(shape):
    class Claiming:
        def __array__(self, dtype=None, copy=None):
            return np.ones(shape)

    Claiming.shape = (2, 2)
    with pytest.raises(nx_mec.InvalidGraphError, match="says that its shape"):
        nx_mec.Matrix(Claiming(), "row-to-column")


def test_a_table_needs_a_label_for_each_column():
    class Table(np.ndarray):
        columns = pd.RangeIndex(1)

    with pytest.raises(nx_mec.InvalidGraphError, match="1 node for a 2 × 2"):
        nx_mec.Matrix(np.zeros((2, 2)).view(Table), "row-to-column")


def test_a_subclass_that_skips_the_constructor():
    class Forgetful(nx_mec.Matrix):
        def __init__(self):
            pass

    with pytest.raises((TypeError, AttributeError), match=r"__init__|_source"):
        nx_mec.mec_size(Forgetful())


def test_rows_that_hold_more_arcs_than_an_index_can():
    G = nx.empty_graph(50_000)
    G._adj = dict.fromkeys(G, dict.fromkeys(G))
    with pytest.raises(nx_mec.InvalidGraphError, match="more than"):
        nx_mec.mec_size(G)
