"""`check_graph`: whether the data refute what a graph claims."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from contextlib import suppress
from typing import Any

import numpy as np

from .._classes._members import Members
from .._classes._stands_for import members_of
from .._data._frames import DataError
from .._data._row_targets import read_row_targets
from .._data._tables import Missing, Table
from .._ensembles._ensemble import Ensemble
from .._models._choosing import model_of, perfect_experiments
from .._models._local_model import LocalModel
from .._models._sample import (
    Kind,
    Sample,
    check_data_or_cov,
    forgotten_targets,
    frame_of_rows,
    sample_of,
    sample_of_covariance,
)
from .._support._dispatch import dispatchable
from .._support._extras import require
from .._support._messages import counted
from .._support._warnings import warn
from ..adapters._labelled import LabelledGraph
from ..adapters._records import Graph, Node
from ..adapters._roles import measured_vertices, warn_of_selection
from ..core._base._arrays import as_ints
from ..core._base._errors import (
    RAISE_BUDGET,
    BudgetExceededError,
    callers_code,
    name_list,
)
from ..core._base._graph import PDAG
from ..core._base._validation import is_number
from ..core._outcomes._budget import MAX_OUTCOMES
from ._claim_table import NAMING_COLUMNS, ClaimTable, NamedClaim, named_independences
from ._claims import Claims
from ._posterior import Posterior

IndependenceTest = Callable[[Any, Any, Any, frozenset[Any]], float]

_MOST_BYTES_OF_CLAIMS = 18 * 10**8
_BYTES_PER_CLAIM = 450
_BYTES_PER_GIVEN = 64
_PASS_A_DAG = {
    RAISE_BUDGET: "Pass one of its DAGs, such as best_dag(G, score, max_states=...)."
}


@dispatchable()
def check_graph(
    G: Graph,
    data: Any = None,
    row_targets: Any = None,
    *,
    perfect: bool = True,
    kind: Kind | None = None,
    columns: Iterable[Node] | None = None,
    missing: Missing = "raise",
    cov: Any = None,
    rows: int | None = None,
    test: IndependenceTest | None = None,
    backend: str | None = None,
) -> Any:
    """Return what a graph claims about the data, with a test of each claim.

    Use it to see whether the data refute the graph, and where. It tests one DAG: the
    member of G that fits best, or the likeliest DAG of a `Posterior`. Without data it
    only lists the independences that one DAG of G claims. This needs the extra
    ``tables``.

    Parameters
    ----------
    G : NetworkX or other graph, Matrix, MEC, Extensions or Posterior
        A CPDAG or other partially directed graph, which stands for the DAGs that extend
        it. A DAG stands for itself.
    data : DataFrame or array, optional
        One row for each observation. The columns of a frame go by name.
    row_targets : column name or list, optional
        For each row what was set in it: nothing (None or NaN), a node or a set of
        nodes. Or the name of the column that holds this.
    perfect : bool
        Whether an experiment cuts its targets off from their parents.
    kind : {"gaussian", "categorical", "mixed"}, optional
        Whether all columns are numbers or all are categories. By default the type of
        each column decides, and each claim gets the test that suits its own nodes.
    columns : list, optional
        The node of each column. An array otherwise goes by node order, with a warning
        unless the nodes are numbered in that order.
    missing : {"raise", "drop"}
        With ``"drop"``, each row that lacks a value of any node is left out.
    cov : DataFrame or array, optional
        In place of `data`, the covariance or correlation matrix of observations.
    rows : int, optional
        The number of observations behind `cov`.
    test : callable, optional
        Your ``test(data, node, other, given)`` for the claims of independence, which
        returns a p-value. It gets the observations as a table of the type of `data`,
        and a `frozenset` of the nodes that are given.
    backend : str, optional
        The NetworkX backend to run on. ``"mec"`` gives the same result as the default.

    Returns
    -------
    pandas.DataFrame
        A row for each ``claim``, the least credible first. ``"independent"`` says that
        ``node`` and ``other`` are so, ``given`` the parents of both, or with latent
        nodes a measured set that separates them. ``"unchanged"`` says that the
        experiment on the set ``other`` leaves alone how ``node`` depends on the nodes
        ``given``, and ``"cut off"`` that it ends that dependence. With data,
        ``adjusted`` is the ``p_value`` by Holm's method, and ``size`` says how much the
        misfit matters, from 0 to 1: for numbers it is the partial R². A claim that the
        rows cannot test has NaN.

    Raises
    ------
    DataError
        If there are no observations, a node has no column, a target
        is no node, or values are missing.
    TypeError
        If G is an `Ensemble`.
    BudgetExceededError
        If the table would take more than 2 GB, as it does from about 2,500 nodes.

    Warns
    -----
    MisfitWarning
        If the rows cannot test most of the claims.

    Examples
    --------
    >>> rows = np.random.RandomState(0).normal(size=(500, 3)).cumsum(axis=1)
    >>> wrong = nx_mec.parse_graph("a -> b <- c")
    >>> table = nx_mec.check_graph(wrong, rows, columns=["a", "b", "c"])
    >>> table[["claim", "node", "other", "adjusted", "size"]].round(1)
             claim node other  adjusted  size
    0  independent    a     c       0.0   0.3
    """
    require("pandas", "tables")
    if isinstance(G, Ensemble):
        raise TypeError(
            "check_graph tests one DAG, and an Ensemble holds many graphs. Pass a "
            "Posterior of it, or its .consensus().graph."
        )
    dags = G if isinstance(G, Posterior) else members_of(G, dag_is_itself=True)
    source = dags._source if isinstance(dags, Posterior) else dags.source
    _require_room(source.graph.n * (source.graph.n - 1) // 2, 0)
    warn_of_selection(source)
    if data is None and cov is None:
        if not (row_targets is None and rows is None and test is None):
            raise ValueError("row_targets= and test= need data=, and rows= needs cov=.")
        dag = dags._likeliest() if isinstance(dags, Posterior) else dags.dags.member()
        _require_room(dag.n * (dag.n - 1) // 2, dag.n * dag.parents.size)
        named = named_independences(source, Claims(source, dag).independences())
        return _as_frame(
            {x: [c[i] for c in named] for i, x in enumerate(NAMING_COLUMNS)}
        )
    check_data_or_cov(data, row_targets, kind, missing, cov, rows)
    if test is not None and (data is None or not callable(test)):
        raise TypeError(
            "test must be a function of (data, node, other, given), and needs data=."
        )
    if rows is None:
        table = _measured(source, data, columns, "data")
        sample = _sample_on(source, table, row_targets, kind, missing)
    else:
        table = _measured(source, cov, columns, "covariance")
        sample = sample_of_covariance(table, rows)
    model = model_of(
        sample, perfect, perfect_experiments(sample, perfect), keeps_rows=True
    )
    model.warn_of_doubts(range(len(model.nodes)))
    dag = dags._likeliest() if isinstance(dags, Posterior) else _best_fit(dags, model)
    tested = ClaimTable(source, dag, model)
    _require_room(tested.most_claims, dag.n * dag.parents.size)
    if test is None:
        tested.add_independences()
    else:
        named = named_independences(source, tested.claims.independences())
        observations = _observations(data, table, sample)
        tested.add(named, [(_ask(test, observations, x), np.nan) for x in named])
    tested.add_experiments()
    return _as_frame(tested.columns())


def _as_frame(columns: dict[str, Any]) -> Any:
    pandas = require("pandas", "tables")
    # pandas would make floats of nodes that are numbers, beside the sets.
    for name in "node", "other", "given":
        columns[name] = pandas.Series(columns[name], dtype=object)
    return pandas.DataFrame(columns)


def _observations(data: Any, table: Table, sample: Sample) -> Any:
    """The rows that count and in which nothing was set, in the caller's type."""
    settings, of_row = sample.targets
    rows = np.flatnonzero(of_row == settings.index(frozenset()))
    rows = rows if sample.kept is None else sample.kept[rows]
    return data if len(rows) == table.shape[0] else table.frame.subset(rows)


def _ask(test: IndependenceTest, data: Any, claim: NamedClaim) -> float:
    _, node, other, given = claim
    with callers_code:
        answer = test(data, node, other, given)
    if (
        not is_number(answer)
        or isinstance(answer, bool | np.bool_)
        or answer < 0
        or answer > 1
    ):
        raise ValueError(
            f"test(data, {node!r}, {other!r}, {set(given) or 'set()'}) returned "
            f"{answer!r}, but must return a p-value from 0 to 1, or NaN."
        )
    return float(answer)


def _require_room(claims: int, given: int) -> None:
    if claims * _BYTES_PER_CLAIM + given * _BYTES_PER_GIVEN > _MOST_BYTES_OF_CLAIMS:
        raise BudgetExceededError(
            f"A table of up to {counted(claims, 'claim')} would take more than 2 GB. "
            "Check a part of one DAG: the subgraph of some nodes and all their "
            "ancestors."
        )


def _measured(
    source: LabelledGraph, given: Any, columns: Iterable[Node] | None, name: str
) -> Table:
    """The table of the measured nodes, whatever other columns it has."""
    source.warn_of_indices()
    whole = Table(frame_of_rows(given, name), source.nodes, columns, name)
    table = whole.of_nodes(source.labels(sorted(measured_vertices(source))))
    table.require(range(len(table.nodes)))
    return table


def _sample_on(
    source: LabelledGraph,
    table: Table,
    row_targets: Any,
    kind: Kind | None,
    missing: Missing,
) -> Sample:
    frame, names = table.frame, table.names
    targets = read_row_targets(row_targets, frame, names, source.nodes)
    were_set = sorted(frozenset().union(*targets.settings), key=repr)
    if outside := [x for x in were_set if x not in source]:
        raise DataError(
            f"Experiments set {name_list(outside)}, which is not a node of the graph, "
            "so the graph makes no claim about them. Add the node, or leave those rows "
            "out.",
            outside,
        )
    if row_targets is None:
        others = ((x, frame.column(j)) for j, x in enumerate(names) if x not in source)
        if advice := forgotten_targets(others, names):
            warn(f"All rows are tested as observations. {advice}")
    sample = sample_of(table, targets, kind, missing)
    if constant := [sample.nodes[v] for v in sample.constants()]:
        warn(
            f"The column {name_list(constant)} never varies, so no claim about it is "
            "tested."
        )
    if frozenset() not in sample.targets.settings:
        raise DataError(
            "The data has no observations, which are the rows that the graph's claims "
            "start from. Add rows in which nothing was set."
        )
    return sample


def _best_fit(members: Members, model: LocalModel) -> PDAG:
    source, dags = members.source, members.dags
    if len(model.targets.settings) == 1:
        # All members fit observations alike.
        return dags.member()
    column = {v: model.column_of.get(node) for v, node in enumerate(source.nodes)}

    def score(v: int, parents: list[int]) -> float:
        own = column[v]
        if own is None or not dags.closed.undirected.degree(v):
            return 0
        measured = (column[u] for u in parents)
        try:
            return model.score(own, sorted(u for u in measured if u is not None))
        except DataError:
            # One column that cannot be scored must not keep the others from their
            # tests.
            with suppress(DataError):
                return model.score(own, [])
            return 0

    with source.errors_with(_PASS_A_DAG):
        parts = members.scores(score, MAX_OUTCOMES)
        order = [v for part in parts for v in part.best()[0]]
    return dags.essential.oriented(as_ints(order))
