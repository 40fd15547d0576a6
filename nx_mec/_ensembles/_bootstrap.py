"""Run a discovery method on resamples of the data."""

from __future__ import annotations

import pickle
import traceback
from collections import Counter
from collections.abc import Callable, Generator
from contextlib import closing
from functools import partial
from itertools import chain
from typing import Any, NamedTuple, NoReturn

import numpy as np

from .._data._frames import DataError, Frame, frame_of
from .._support._progress import progress_bar
from .._support._workers import count_workers, run_sharing
from ..adapters._labelled import LabelledGraph, read_as_drawn
from ..adapters._records import DiGraph, Graph, Node
from ..core._base._errors import InvalidGraphError, MECError, callers_code, name_list
from ..core._base._random import Draws, Seed
from ..core._base._validation import natural, positive
from ._ensemble import Ensemble
from ._gathering import DagMeaning
from ._resamples import Resamples


def bootstrap(
    data: Any,
    learn: Callable[[Any], Graph],
    resamples: int = 100,
    *,
    shuffle_columns: bool = False,
    knowledge: Any = None,
    dags: DagMeaning | None = None,
    seed: Seed = None,
    n_jobs: int | None = None,
    progress: bool = False,
) -> Ensemble[DiGraph]:
    """Return the graphs that a discovery method learns from resamples of the data.

    Each resample draws as many rows as the data has, with replacement. Each graph is
    repaired where it needs that. The result remembers which rows each graph saw: given
    the same data, the effect functions estimate on those, so that their quantiles hold
    the doubt about the graph and the noise of the estimate alike.

    Parameters
    ----------
    data : DataFrame or array
        One row for each observation.
    learn : callable
        From a resample, which has the type of `data`, to a graph of any supported
        library. Nodes that are positions (0, 1, … or X1, X2, …) get the names of the
        columns.
    resamples : int
        How many graphs to learn.
    shuffle_columns : bool
        Put the columns of each resample in a random order, since the result of PC and
        other methods depends on it. `learn` must then name its nodes by the columns.
    knowledge : Knowledge, optional
        What each graph is repaired to obey.
    dags : {"themselves", "classes"}, optional
        What a DAG from `learn` means. By default its class, which suits a search by a
        score. Pass ``"themselves"`` for a method that directs all edges, like LiNGAM.
    seed : None, int, random.Random, or NumPy Generator or RandomState
        Decides the resamples, whatever `n_jobs` is. Seed a random learner yourself.
    n_jobs : int, optional
        The number of joblib workers, or −1 for all, also of a Dask cluster.
    progress : bool
        Show a tqdm bar.

    Returns
    -------
    Ensemble
        With equal weights, and its nodes in the order of the columns.

    Raises
    ------
    RuntimeError
        If `learn` raises. It names the resample, and has that error as its cause.
    InvalidGraphError
        If the nodes of a graph cannot be matched with the columns.

    Examples
    --------
    >>> data = np.random.RandomState(0).normal(size=(200, 3)) @ np.tri(3).T
    >>> def learn(rows):  # joins the pairs that are correlated, given the third
    ...     partial = abs(np.linalg.inv(np.cov(rows.T))) * (1 - np.eye(3))
    ...     return nx_mec.Matrix(partial > 0.4, "row-to-column")
    >>> E = nx_mec.bootstrap(data, learn, 20, seed=0)
    >>> list(E.consensus().graph.edges)
    [(0, 1), (1, 0), (1, 2), (2, 1)]
    """
    if not callable(learn):
        raise TypeError(
            f"learn must be a function from data to a graph, not {learn!r}."
        )
    frame = frame_of(data, "data")
    _check_data(frame, shuffle_columns)
    count = positive(natural(resamples, "resamples"), "resamples") or 0
    draws = Draws(seed)
    seeds = [draws.below(1 << 61) for _ in range(count)]
    plan = Resamples(frame.shape[0], seeds)
    work = partial(_learn_one, learn, shuffle_columns)
    tasks = [Resamples(plan.row_count, [seed]) for seed in seeds]

    def graphs() -> Generator[LabelledGraph]:
        results = run_sharing(work, frame, tasks, count_workers(n_jobs))
        with progress_bar(progress, len(tasks), "graph") as bar, closing(results):
            for i, result in enumerate(results):
                if isinstance(result, _Failure):
                    result.raise_for(i)
                yield _named(i, result, frame, shuffle_columns)
                bar.update(1)

    with closing(graphs()) as learnt:
        first = next(learnt)
        columns = [x for x in frame.names or range(frame.shape[1]) if x in first]
        ensemble: Ensemble[Any] = Ensemble(
            chain([first], learnt),
            nodes=columns if len(columns) == first.graph.n else None,
            dags=dags,
            repair=True,
            knowledge=knowledge,
        )
    ensemble._distribution().resamples = plan
    return ensemble


class _Failure(NamedTuple):
    """An error as a result, so that the first resample to fail is the one reported."""

    error: Exception

    def raise_for(self, i: int) -> NoReturn:
        error = self.error
        if isinstance(error, MECError):
            error.add_note(f"learn raised this on resample {i}.")
            raise error
        raise RuntimeError(
            f"learn failed on resample {i} with {type(error).__name__}: {error}"
        ) from error

    def __reduce__(self) -> tuple[Any, ...]:
        """A traceback cannot leave its process, and some errors cannot either."""
        try:
            error = pickle.loads(pickle.dumps(self.error))
        except Exception:
            error = RuntimeError(repr(self.error))
        error.add_note("".join(traceback.format_exception(self.error)))
        return _Failure, (error,)


def _learn_one(
    learn: Callable[[Any], Graph], shuffle: bool, frame: Frame, one: Resamples
) -> dict[str, Any] | _Failure:
    width = frame.shape[1]
    columns = one.shuffled_columns(0, width) if shuffle else np.arange(width)
    resample = frame.take(one.rows(0), columns)
    try:
        with callers_code:
            found = learn(resample)
        # causal-learn's GES returns a record of its search.
        is_record = isinstance(found, dict) and "G" in found
        return read_as_drawn(found["G"] if is_record else found).to_plain()
    except Exception as error:
        return _Failure(error)


def _positions(nodes: list[Node]) -> list[int] | None:
    """The position that each node names, if they are 0, 1, … or X1, X2, …"""
    for numbering in range(len(nodes)), (f"X{i + 1}" for i in range(len(nodes))):
        position = {name: i for i, name in enumerate(numbering)}
        if position.keys() == set(nodes):
            return [position[node] for node in nodes]
    return None


def _check_data(frame: Frame, shuffle: bool) -> None:
    if len(frame.shape) != 2 or frame.shape[0] < 2:
        raise DataError(
            f"The data must be a table of several rows, but has shape {frame.shape}."
        )
    names = frame.names
    if repeated := [x for x, times in Counter(names or ()).items() if times > 1]:
        raise DataError(f"More than one column is named {repeated[0]!r}.", repeated)
    if shuffle and (names is None or _positions(names) is not None):
        raise DataError(
            "shuffle_columns needs a DataFrame with names that cannot be taken for "
            "positions, as 0, 1, … and X1, X2, … can. Name the columns otherwise."
        )


def _named(i: int, plain: dict[str, Any], frame: Frame, shuffle: bool) -> LabelledGraph:
    """The graph of resample i, on the names of the columns."""
    nodes, names = plain["nodes"], frame.names
    columns = names or list(range(frame.shape[1]))
    positions = _positions(nodes)
    if positions is not None and len(nodes) == len(columns):
        if shuffle:
            raise InvalidGraphError(
                f"On resample {i}, learn gave the nodes {name_list(nodes)}, which "
                "could be positions. With shuffle_columns it must name them by the "
                "columns of its resample, as pc(d.to_numpy(), node_names=list(d)) does."
            )
        named = [columns[position] for position in positions]
        if named != nodes and set(named) == set(nodes):
            raise InvalidGraphError(
                f"The columns {name_list(columns)} are positions out of order, so the "
                "nodes of a graph could mean either. Sort the columns, or name them "
                "otherwise."
            )
        nodes = named
    elif names and (strangers := sorted(set(nodes).difference(names), key=repr)):
        raise InvalidGraphError(
            f"On resample {i}, learn gave the nodes {name_list(strangers)}, which are "
            f"no columns of the data. It has {name_list(names)}.",
            strangers,
        )
    return LabelledGraph.from_plain({**plain, "nodes": nodes, "library": "networkx"})
