"""`discover`: the class of the DAG that explains observations and experiments best."""

from __future__ import annotations

import math
from collections.abc import Iterable
from typing import Any, cast

from .._data._frames import DataError
from .._data._tables import Missing
from .._models._choosing import checked_penalty
from .._models._sample import Kind, read_sample
from .._support._warnings import warn
from ..adapters._convert import write_like
from ..adapters._records import SOLVED, DiGraph, Node
from ..core._base._errors import BudgetExceededError
from ..core._base._random import Seed
from ._search import Search

# The search holds several square matrices, and several copies of the table.
_BYTES_PER_PAIR = 90
_BYTES_PER_CELL = 26
_BYTES_FOR_INPUT = 14 * 10**8


def discover(
    data: Any = None,
    row_targets: Any = None,
    *,
    perfect: bool = True,
    kind: Kind | None = None,
    columns: Iterable[Node] | None = None,
    missing: Missing = "raise",
    knowledge: Any = None,
    penalty: float = 2,
    restarts: int | None = None,
    seed: Seed = None,
    progress: bool = False,
    cov: Any = None,
    rows: int | None = None,
) -> DiGraph:
    """Learn an equivalence class from observations and experiments.

    It searches for the DAG with the best `likelihood_score`, and can miss it. It
    assumes that dependence is linear or between categories, and that there is no hidden
    cause and no feedback. One learnt graph is seldom right: `bootstrap` shows how far
    to trust each edge.

    Parameters
    ----------
    data : DataFrame or array
        One row for each observation, and a column for each node.
    row_targets : column name or list, optional
        For each row what was set in it: nothing (None or NaN), a node or a set of
        nodes. Or the name of the column that holds this.
    perfect : bool
        Whether an experiment cuts its targets off from their parents. Otherwise it may
        change in any way how they depend on those, and the search is much slower.
    kind : {"gaussian", "categorical", "mixed"}, optional
        The score. By default numbers are Gaussian, categories, text and truth values
        are categorical, and a table with both is mixed. Numbers are by far the fastest.
    columns : list, optional
        The node of each column. By default the names of a DataFrame, else 0, 1, ….
    missing : {"raise", "drop"}
        With ``"drop"``, each row that lacks a value of any node is left out.
    knowledge : Knowledge, optional
        The required arcs, forbidden arcs and tiers that every DAG tried obeys. It may
        also be causal-learn's ``BackgroundKnowledge`` or pgmpy's ``ExpertKnowledge``.
    penalty : float
        The cost of an edge, as a multiple of that in the BIC. More gives fewer edges.
    restarts : int, optional
        How often the search disturbs the best DAG so far, and improves it again. By
        default 400 divided by the number of nodes, and at least 10.
    seed : int, random.Random, or NumPy Generator or RandomState, optional
        The source of randomness. The same integer gives the same result.
    progress : bool
        Show a tqdm bar.
    cov : DataFrame or array, optional
        In place of `data`, the covariance or correlation matrix of observations.
    rows : int, optional
        The number of observations behind `cov`.

    Returns
    -------
    networkx.DiGraph
        The class of the best DAG found, with two opposite arcs for each edge that
        neither the data, the experiments nor the knowledge direct.

    Raises
    ------
    DataError
        If a column is constant or a copy of another, values are missing, a target is no
        column, or a node was set in every row.
    NotExtendableError
        If the knowledge contradicts itself.
    BudgetExceededError
        If the table is so large that the search would take more than 2 GB.

    References
    ----------
    Andrews, Ramsey, Sanchez-Romero, Camchong and Kummerfeld, "Fast Scalable and
    Accurate Discovery of DAGs Using the Best Order Score Search and Grow-Shrink Trees",
    2023.

    Examples
    --------
    >>> data = np.random.RandomState(0).normal(size=(500, 3))
    >>> data[:, 2] += data[:, 0] + data[:, 1]
    >>> list(nx_mec.discover(data, columns=["a", "b", "c"], seed=0).edges)
    [('a', 'c'), ('b', 'c')]
    """
    search = prepare(
        data,
        row_targets,
        perfect=perfect,
        knowledge=knowledge,
        penalty=penalty,
        kind=kind,
        columns=columns,
        missing=missing,
        cov=cov,
        rows=rows,
    )
    found = search.run(search.sample, restarts, seed, progress)
    search.warn_of_exact_fit(found)
    source = search.class_of(found.parents)
    return cast(DiGraph, write_like(source, source.graph, SOLVED, source.targets))


def prepare(
    data: Any,
    row_targets: Any,
    *,
    perfect: bool = True,
    knowledge: Any = None,
    penalty: float = 2,
    fewest: int = 0,
    **reading: Any,
) -> Search:
    """The search for the arguments of `discover`."""
    penalty = checked_penalty(penalty)
    # Before it is read, since a sparse matrix would be made dense.
    require_room_to_search(
        getattr(reading.get("cov") if data is None else data, "shape", ())
    )
    sample = read_sample(data, row_targets, **reading)
    if not sample.nodes or sample.rows < 2:
        raise DataError(
            "The data needs two rows or more and a column for each node, but has "
            f"{sample.rows:,} × {len(sample.nodes):,} values."
        )
    require_room_to_search(sample.values.T.shape)
    is_wide = 2 < sample.rows <= len(sample.nodes) and sample.kind != "categorical"
    # Any other penalty than the default is the caller's choice.
    if is_wide and penalty == 2:
        warn(
            f"With {len(sample.nodes):,} columns and only {sample.rows:,} rows, many "
            "edges will be due to chance, and they slow the search. Pass penalty=4 or "
            "more. In a bootstrap, pass functools.partial(discover, penalty=4) as the "
            "learner."
        )
    return Search(sample, perfect, penalty, knowledge, fewest)


def require_room_to_search(shape: Any) -> None:
    if len(shape) != 2 or not all(isinstance(x, int) for x in shape):
        return
    if (
        _BYTES_PER_PAIR * shape[1] ** 2 + _BYTES_PER_CELL * math.prod(shape)
        > _BYTES_FOR_INPUT
    ):
        raise BudgetExceededError(
            f"A search in {shape[0]:,} rows of {shape[1]:,} columns would take more "
            "than 2 GB. Pass fewer columns or rows. For very many observations of "
            "numbers, pass their covariance as cov=, with rows=."
        )
