"""The same graph and rows give the same answer, however they are held.

Each trial draws a graph and rows, and then a container, labels, types and orders for
them. Expected values come from brute force and from plain least squares on the rows as
they were drawn. Only an odd form may be refused, with one of our errors.
"""

import io
import math
import random
import warnings
from collections import Counter
from contextlib import contextmanager
from decimal import Decimal
from functools import cache, partial
from importlib import import_module

import brute
import graphs
import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.sparse

import nx_mec

SIZE, ROWS = 5, 60

LABELS = {
    "words": ["rain", "wet", "sun", "slip", "fall"],
    "positions": [0, 1, 2, 3, 4],
    "from one": [1, 2, 3, 4, 5],
    "integers": [10, 3, 7, 200, 0],
    "negative": [-2, -1, 0, 1, 2],
    "causal-learn": ["X1", "X2", "X3", "X4", "X5"],
    "NumPy": list(np.arange(SIZE)),
    "digits": ["0", "1", "2", "3", "4"],
    "like numbers": ["1.1", "1.10", "2310009E04", "007", "x"],
    "awkward": ["a b", "é", "NA", "a,b", "True"],
    "tuples": [(0, 0), (0, 1), (1, 0), (1, 1), (2, 0)],
}
FORMATS = ["arrows", "tetrad", "dagitty", "dot", "graphml", "gml", "csv", "tsv"]
TEXTS = [name for name, labels in LABELS.items() if isinstance(labels[0], str)]


def library(name):
    pytest.importorskip(name)
    return import_module(name)


@contextmanager
def answered(may_refuse, *form):
    """An odd form may be refused. A failure says which form it had."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", UserWarning)
            yield
    except Exception as error:
        if not (may_refuse and isinstance(error, nx_mec.MECError)):
            error.add_note(f"The form was {form}.")
            raise


class Study:
    """A CPDAG on 0, 1, … with its members, and rows from one of them."""

    def __init__(self, seed):
        rng, noise = random.Random(seed), np.random.default_rng(seed)
        self.members = []
        while len(self.members) < 3:
            D = graphs.random_dag(rng, SIZE)
            if nx.is_weakly_connected(D) and len(D.edges) < 8:
                self.members = brute.equivalence_class(frozenset(D.edges))
        self.arcs = brute.union(self.members)
        self.cause, self.effect = rng.choice(sorted(D.edges))
        self.targets = rng.choices([None, None, *rng.sample(range(SIZE), 2)], k=ROWS)
        # Whole numbers are exact in every type.
        self.values = noise.integers(-9, 10, (ROWS, SIZE))
        for v in nx.topological_sort(D):
            is_free = np.array([target != v for target in self.targets])
            self.values[:, v] += is_free * self.values[:, list(D.pred[v])].sum(axis=1)


study = cache(Study)


def shuffled(rng, items):
    return rng.sample(list(items), len(items))


def some_order(rng, size):
    return list(range(size)) if rng.random() < 0.25 else shuffled(rng, range(size))


def some_labels(rng, kind):
    return [LABELS[kind][i] for i in some_order(rng, SIZE)]


def drawn(rng, arcs, labels):
    """A NetworkX graph with its nodes and arcs in some order."""
    nodes = [labels[v] for v in some_order(rng, SIZE)]
    arcs = [(labels[u], labels[v]) for u, v in shuffled(rng, sorted(arcs))]
    return graphs.pdag(arcs, nodes=nodes)


# What is expected


def regression(values, v, on):
    """The coefficients, and the mean square of the residuals."""
    X = np.column_stack([values[:, on], np.ones(len(values))])
    coefficients = np.linalg.lstsq(X, values[:, v], rcond=None)[0]
    return coefficients, np.mean((values[:, v] - X @ coefficients) ** 2)


def effects(dags, values, x, y):
    sets = [sorted(brute.parents(dag, x)) for dag in dags]
    return [0 if y in on else regression(values, y, [x, *on])[0][0] for on in sets]


def gaussian(values, v, parents):
    likelihood = math.log(2 * math.pi * regression(values, v, parents)[1]) + 1
    return -len(values) / 2 * likelihood - (len(parents) + 2) / 2 * math.log(ROWS)


def bdeu(values, v, parents):
    """For columns of two levels."""

    def log_rising(on):
        prior, counts = 0.5 ** len(on), Counter(map(tuple, values[:, on].tolist()))
        return sum(math.lgamma(prior + n) - math.lgamma(prior) for n in counts.values())

    return log_rising([*parents, v]) - log_rising(parents)


def posterior(case, values, score):
    """The weight of each member, and the log evidence."""

    @cache
    def local(v, parents):
        return score(values[[t != v for t in case.targets]], v, sorted(parents))

    logs = [
        sum(local(v, brute.parents(d, v)) for v in range(SIZE)) for d in case.members
    ]
    weights = np.exp(np.array(logs) - max(logs))
    return weights / weights.sum(), max(logs) + math.log(weights.mean())


def check_arcs(found, dags, weights, labels):
    shares = Counter()
    for dag, weight in zip(dags, weights, strict=True):
        for u, v in dag:
            shares[labels[u], labels[v]] += weight / sum(weights)
    possible = {arc: p for arc, p in found.items() if p or arc in shares}
    assert {**dict.fromkeys(shares, 0), **possible} == pytest.approx(
        dict(shares), abs=1e-7
    )


def check_effect(result, expected, weights=None):
    wanted = min(expected), np.average(expected, weights=weights), max(expected)
    assert (result.low, result.mean, result.high) == pytest.approx(wanted, abs=1e-5)


# Containers of graphs


def cells(rng, G, coding):
    A = graphs.matrix_of(nx.convert_node_labels_to_integers(G), coding)
    return A.astype(rng.choice([np.int8, np.int64, np.float32, np.float64]))


def as_matrix(hold, rng, G, read=nx_mec.Matrix):
    coding = rng.choice(list(graphs.SPELLINGS))
    return read(hold(cells(rng, G, coding)), coding, list(G))


def as_labelled_matrix(rng, G, read=nx_mec.Matrix):
    coding = rng.choice(list(graphs.SPELLINGS))
    names = pd.Index(list(G), tupleize_cols=False)
    frame = pd.DataFrame(cells(rng, G, coding), names, names)
    frame = frame.iloc[some_order(rng, SIZE)]
    return read(frame, coding, rng.choice([None, shuffled(rng, G)]))


def as_matrix_of(make, rng, G):
    """In a frame without labels for its rows."""
    coding = rng.choice(list(graphs.SPELLINGS))
    frame = make(dict(zip(G, cells(rng, G, coding).T.copy(), strict=True)))
    return nx_mec.Matrix(frame, coding, rng.choice([None, shuffled(rng, G)]))


def as_matrix_again(rng, G):
    M = as_matrix(np.asarray, rng, G)
    return nx_mec.from_matrix(M, M.coding)


def as_file(format, rng, G, coding=None):
    file = io.StringIO()
    nx_mec.write_graph(G, file, format=format, coding=coding)
    return nx_mec.read_graph(io.StringIO(file.getvalue()), format=format, coding=coding)


def polars_frame(columns):
    return library("polars").DataFrame(columns, strict=False)


def arrow_table(columns):
    return library("pyarrow").table(columns)


GRAPHS = {
    "NetworkX": lambda rng, G: G,
    "igraph": lambda rng, G: graphs.to_igraph(G),
    "MEC": lambda rng, G: nx_mec.MEC(G),
    "array": partial(as_matrix, np.asarray),
    "Fortran array": partial(as_matrix, np.asfortranarray),
    "lists": partial(as_matrix, np.ndarray.tolist),
    "sparse": partial(as_matrix, scipy.sparse.csr_array),
    "from_matrix": partial(as_matrix, np.asarray, read=nx_mec.from_matrix),
    "from_matrix of a Matrix": as_matrix_again,
    "pandas": as_labelled_matrix,
    "from_matrix of pandas": partial(as_labelled_matrix, read=nx_mec.from_matrix),
    "polars": partial(as_matrix_of, polars_frame),
    "pyarrow": partial(as_matrix_of, arrow_table),
    "matrix file": partial(as_file, "csv", coding="pcalg"),
    **{f"{format} file": partial(as_file, format) for format in FORMATS},
}


def label_kinds(container):
    """Only pandas lets a column have a name that is not text."""
    return TEXTS if "polars" in container or "pyarrow" in container else list(LABELS)


def some_label_kinds(rng, container):
    """First those that are most easily taken for positions."""
    kinds = label_kinds(container)
    return [
        "positions" if "positions" in kinds else "causal-learn",
        *rng.sample(kinds, 2),
    ]


def is_odd(container, kind):
    """Whether a file may refuse such labels, as it would not give them back."""
    if container in ("tetrad file", "dagitty file") and kind not in TEXTS:
        return True
    odd_kinds = "negative", "digits", "awkward", "tuples"
    return container.endswith("file") and kind in odd_kinds


@pytest.mark.parametrize("container", GRAPHS)
def test_a_graph_in_any_container(container):
    rng, hold = random.Random(container), GRAPHS[container]
    # Only a file has to spell the labels, so it gets all kinds.
    is_file = container.endswith("file")
    for kind in LABELS if is_file else some_label_kinds(rng, container):
        case, labels = study(rng.randrange(8)), some_labels(rng, kind)
        with answered(is_odd(container, kind), labels):
            G = hold(rng, drawn(rng, case.arcs, labels))
            assert nx_mec.mec_size(G) == len(case.members)
            alike = [1] * len(case.members)
            check_arcs(nx_mec.edge_probabilities(G), case.members, alike, labels)
            x, y = case.cause, case.effect
            result = nx_mec.ida(
                G, labels[x], labels[y], data=case.values, columns=labels
            )
            check_effect(result, effects(case.members, case.values, x, y))


@pytest.mark.parametrize("container", [*(x for x in GRAPHS if x != "MEC"), "coded"])
def test_an_ensemble_of_graphs_that_each_have_their_own_order(container):
    rng = random.Random(container)
    for kind in some_label_kinds(rng, container):
        cases, labels = (
            list(map(study, rng.sample(range(8), 3))),
            some_labels(rng, kind),
        )
        weights = [rng.randint(1, 9) for _ in cases]
        dags = [dag for case in cases for dag in case.members]
        shares = [
            weight / len(case.members)
            for weight, case in zip(weights, cases, strict=True)
            for _ in case.members
        ]
        with answered(is_odd(container, kind), labels):
            held = [drawn(rng, case.arcs, labels) for case in cases]
            if container == "coded":
                held = [
                    nx_mec.Matrix(cells(rng, G, "pcalg"), "pcalg", list(G))
                    for G in held
                ]
                E = nx_mec.Ensemble(held, weights, coding="pcalg")
            else:
                E = nx_mec.Ensemble([GRAPHS[container](rng, G) for G in held], weights)
            E = rng.choice([lambda E: E, nx_mec.Ensemble])(E)
            check_arcs(nx_mec.edge_probabilities(E), dags, shares, labels)
            values, x, y = cases[0].values, cases[0].cause, cases[0].effect
            result = nx_mec.ida(E, labels[x], labels[y], data=values, columns=labels)
            check_effect(result, effects(dags, values, x, y), shares)


# Containers of rows, each made from a dict of arrays


def in_pandas(columns):
    frame = pd.DataFrame(dict(enumerate(columns.values())))
    frame.columns = pd.Index(list(columns), tupleize_cols=False)
    return frame.set_axis(range(3 * len(frame), 0, -3))


def in_lists(columns):
    return [
        list(row) for row in zip(*(x.tolist() for x in columns.values()), strict=True)
    ]


def in_array(columns):
    values = np.empty((ROWS, len(columns)), object)
    for j, column in enumerate(columns.values()):
        values[:, j] = column
    kinds = {column.dtype for column in columns.values()}
    return values.astype(kinds.pop()) if len(kinds) == 1 else values


def without_objects(columns):
    return {name: x.tolist() if x.dtype == object else x for name, x in columns.items()}


def in_arrow(columns):
    return arrow_table(without_objects(columns))


TABLES = {
    "array": in_array,
    "lists": in_lists,
    "pandas": in_pandas,
    "nullable": lambda x: in_pandas(x).convert_dtypes(),
    "objects": lambda x: in_pandas(x).astype(object),
    "pandas on pyarrow": lambda x: in_arrow(x).to_pandas(types_mapper=pd.ArrowDtype),
    "polars": lambda x: polars_frame(without_objects(x)),
    "lazy polars": lambda x: polars_frame(without_objects(x)).lazy(),
    "pyarrow": in_arrow,
    "pyarrow batch": lambda x: in_arrow(x).to_batches()[0],
}
AMOUNTS = [
    *(partial(np.asarray, dtype=kind) for kind in ("i2", "i8", "f4", "f8", object)),
    lambda x: np.array([Decimal(n) for n in x.tolist()]),
]
TWO_LEVELS = [
    lambda x: x,
    lambda x: x.astype(object),
    lambda x: np.where(x, "yes", "no"),
    lambda x: np.where(x, "10", "9").astype(object),
]


def table_of(rng, container, columns, labels):
    """The arguments that give the rows, with the columns in some order."""
    order = some_order(rng, SIZE)
    data = TABLES[container]({labels[v]: columns[v] for v in order})
    is_named = container not in ("array", "lists")
    return {"data": data, "columns": None if is_named else [labels[v] for v in order]}


def some_types(rng, types, values):
    if rng.random() < 0.5:
        types = [rng.choice(types)]
    return [rng.choice(types)(column.copy()) for column in values.T]


def targets_of(rng, targets, labels):
    named = [None if v is None else labels[v] for v in targets]
    sets = [set() if v is None else {labels[v]} for v in targets]
    return rng.choice([named, sets, np.fromiter(named, object)])


@pytest.mark.parametrize("container", TABLES)
@pytest.mark.parametrize("score", [gaussian, bdeu])
def test_rows_in_any_container(container, score):
    rng = random.Random(container + score.__name__)
    for kind in some_label_kinds(rng, container):
        case, labels = study(rng.randrange(8)), some_labels(rng, kind)
        values = case.values if score is gaussian else case.values > 0
        types = AMOUNTS if score is gaussian else TWO_LEVELS
        rows = some_order(rng, ROWS)
        table = table_of(rng, container, some_types(rng, types, values[rows]), labels)
        targets = targets_of(rng, [case.targets[i] for i in rows], labels)
        G, x, y = drawn(rng, case.arcs, labels), case.cause, case.effect
        ida = partial(nx_mec.ida, cause=labels[x], effect=labels[y], **table)
        expected = effects(case.members, values, x, y)
        observed = values[[target is None for target in case.targets]]
        weights, log_evidence = posterior(case, values, score)
        with answered(False, labels, table):
            check_effect(ida(G), expected)
            check_effect(
                ida(G, row_targets=targets), effects(case.members, observed, x, y)
            )
            P = nx_mec.Posterior(
                G, nx_mec.likelihood_score(row_targets=targets, **table)
            )
            assert P.log_evidence == pytest.approx(log_evidence)
            check_arcs(P.edge_probabilities(), case.members, weights, labels)
            mean = np.average(expected, weights=weights)
            assert ida(P).mean == pytest.approx(mean, abs=1e-5)


@pytest.mark.parametrize("container", TABLES)
def test_a_missing_value_in_any_spelling(container):
    rng = random.Random(container)
    for gap in None, math.nan, "NA", "?", "*", "":
        case = study(rng.randrange(8))
        labels = some_labels(rng, rng.choice(label_kinds(container)))
        lacking = rng.sample(range(ROWS), 3)
        is_text = isinstance(gap, str)
        values = case.values.astype(str if is_text else float).astype(object)
        values[lacking] = gap
        table = table_of(rng, container, list(values.T), labels)
        G, x, y = drawn(rng, case.arcs, labels), case.cause, case.effect
        with answered(is_text, labels, gap):
            check_effect(
                nx_mec.ida(G, labels[x], labels[y], missing="drop", **table),
                effects(case.members, np.delete(case.values, lacking, axis=0), x, y),
            )
        if is_text:
            with pytest.warns(nx_mec.InputWarning, match="but also the text"):
                nx_mec.likelihood_score(**table)
        else:
            with pytest.raises(nx_mec.DataError, match="missing='drop'"):
                nx_mec.likelihood_score(**table)
