"""Run a discovery method on resamples, and match its nodes with the columns."""

from __future__ import annotations

import pickle
import traceback
from collections import Counter
from collections.abc import Callable, Generator, Iterable, Iterator, Mapping
from contextlib import closing, suppress
from functools import partial
from itertools import chain
from typing import Any, NamedTuple, NoReturn

import numpy as np

from .._classes._batches import require_room
from .._data._frames import DataError, Frame, frame_of
from .._data._resamples import Resamples, fingerprint_of
from .._data._row_targets import RowTargets, is_column_name, read_row_targets
from .._data._tables import Table
from .._discovery._discover import require_room_to_search
from .._discovery._resampling import ResampledSearch, settings_of
from .._knowledge._knowledge_object import Knowledge, as_knowledge
from .._knowledge._wildcards import IfAdjacent
from .._support._extras import progress_bar
from .._support._warnings import warn
from .._support._workers import count_workers, run_sharing
from ..adapters._convert import read_as_drawn
from ..adapters._labelled import LabelledGraph
from ..adapters._positions import positions_of
from ..adapters._records import DiGraph, Graph, Node
from ..core._base._errors import InvalidGraphError, MECError, callers_code, name_list
from ..core._base._random import Draws, Seed
from ..core._base._validation import natural, positive
from ._ensemble import Ensemble
from ._gathering import DagMeaning, Gathering

# The least that a resample takes: its seed, its task and a graph without edges.
_BYTES_PER_RESAMPLE = 256


def bootstrap(
    data: Any,
    learn: Callable[[Any], Graph] | None = None,
    resamples: int = 100,
    *,
    row_targets: Any = None,
    shuffle_columns: bool = False,
    knowledge: Any = None,
    dags: DagMeaning | None = None,
    seed: Seed = None,
    n_jobs: int | None = None,
    progress: bool = False,
) -> Ensemble[DiGraph]:
    """Return the graphs that are learnt from resamples of the data.

    Each resample draws as many rows as the data has, with replacement. Each graph is
    repaired where it needs that. The result remembers which rows each graph saw: given
    the same data, the effect functions estimate on those, so that their quantiles hold
    the doubt about the graph and the noise of the estimate alike.

    Parameters
    ----------
    data : DataFrame or array
        One row for each observation.
    learn : callable, optional
        By default `discover`, with this call's `row_targets`, `knowledge` and `seed`.
        For its other settings, pass ``functools.partial(discover, ...)``. Or any
        function from a resample, which has the type of `data`, to a graph of any
        supported library. Nodes that are positions (0, 1, … or X1, X2, …) get the names
        of the columns.
    resamples : int
        How many graphs to learn.
    row_targets : column name or list, optional
        What an experiment set in each row: a node, a set of nodes, or None. Each row
        is then drawn from those with the same targets, so a list fits every resample.
        A column reaches `learn`, but is no node and has no position among them. Each
        graph keeps the arcs that these experiments cut, and all that follow.
    shuffle_columns : bool
        Put the columns of each resample in a random order, since the result of PC and
        other methods depends on it. `learn` must then name its nodes by the columns.
    knowledge : Knowledge, optional
        What each graph is repaired to obey. It names columns, except that the
        learner's own, such as a ``BackgroundKnowledge``, may name its positions.
    dags : {"themselves", "classes"}, optional
        What a DAG from `learn` means. By default its class, which suits a search by a
        score. Pass ``"themselves"`` for a method that directs all edges, like LiNGAM;
        a partly directed graph then keeps its arcs too. With neither this nor
        `row_targets`, it warns if an arc of most graphs loses its direction.
    seed : None, int, random.Random, or NumPy Generator or RandomState
        Decides the resamples, whatever `n_jobs` is. Seed a learner of your own
        yourself.
    n_jobs : int, optional
        The number of joblib workers, or −1 for all, also of a Dask cluster. By default
        as many as ``joblib.parallel_config`` says, and else one.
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
    BudgetExceededError
        If there are so many resamples that they would take more than 2 GB.

    Examples
    --------
    >>> data = np.random.RandomState(0).normal(size=(200, 3)) @ np.tri(3).T
    >>> E = nx_mec.bootstrap(data, resamples=20, seed=0)
    >>> list(E.consensus().graph.edges)
    [(0, 1), (1, 0), (1, 2), (2, 1)]
    """
    if learn is not None and not callable(learn):
        raise TypeError(
            f"learn must be a function from data to a graph, not {learn!r}. To give "
            "the number of graphs or the targets, write resamples= or row_targets=."
        )
    count = positive(natural(resamples, "resamples"), "resamples") or 0
    require_room(count, _BYTES_PER_RESAMPLE, "Ask for fewer resamples; 100 is usual.")
    settings = settings_of(learn)
    if settings is not None:
        require_room_to_search(getattr(data, "shape", ()))
    frame = frame_of(data, "data")
    no_nodes = [row_targets] if is_column_name(row_targets) else []
    _check_data(frame, shuffle_columns and settings is None, no_nodes)
    results = partial(_results, n_jobs=n_jobs, progress=progress)
    if settings is not None:
        own = ResampledSearch(frame, settings, row_targets, knowledge)
        plan = _plan(frame, own.targets, count, seed)
        known = own.search.knowledge if knowledge is None else knowledge
        # Its graphs are valid, so only other knowledge than its own can need repair.
        needs_repair = knowledge is not None and "knowledge" in settings
        gathering = Gathering(dags, needs_repair, known, plan.settings)
        with closing(results(ResampledSearch.learn, own, plan)) as found:
            gathering.gather(own.classes(found), None, None)
    else:
        assert learn is not None
        plan = _plan(frame, _targets_for_learner(frame, row_targets), count, seed)
        work = partial(_learn_one, learn, shuffle_columns)
        name = partial(_named, frame, plan, shuffle_columns, no_nodes)
        with closing(results(work, frame, plan)) as learnt:
            gathering = _gathered(learnt, name, _columns(frame), plan, knowledge, dags)
    return Ensemble._of_bootstrap(gathering, plan)


def _columns(frame: Frame) -> list[Node]:
    return frame.names or list(range(frame.shape[1]))


def _targets_for_learner(frame: Frame, row_targets: Any) -> RowTargets | None:
    names = _columns(frame)
    Table(frame, names, names, "data").warn_of_covariance()
    return None if row_targets is None else read_row_targets(row_targets, frame, names)


def _gathered(
    learnt: Iterator[dict[str, Any]],
    name: Callable[[int, dict[str, Any], list[str]], LabelledGraph],
    columns: list[Node],
    plan: Resamples,
    knowledge: Any,
    dags: DagMeaning | None,
) -> Gathering:
    """The graphs of the caller's learner, on the columns and repaired."""
    as_learnt = next(learnt)
    doubts: list[str] = []
    named = (name(i, x, doubts) for i, x in enumerate(chain([as_learnt], learnt)))
    first = next(named)
    columns = [x for x in columns if x in first]
    nodes = columns if len(columns) == first.graph.n else None
    if nodes is None:
        _require_targets(first, plan.settings)
    known = on_columns(knowledge, LabelledGraph.from_plain(as_learnt), first)
    gathering = Gathering(dags, True, known, plan.settings)
    gathering.gather(chain([first], named), None, nodes)
    if doubts:
        warn(doubts[0])
    return gathering


def _plan(
    frame: Frame, targets: RowTargets | None, count: int, seed: Seed
) -> Resamples:
    draws = Draws(seed)
    seeds = [draws.below(1 << 61) for _ in range(count)]
    plan = Resamples(frame.shape[0], seeds, fingerprint_of(frame))
    if targets is None:
        return plan
    settings, of_row = targets
    small = of_row.astype(np.min_scalar_type(len(settings)))
    return plan._replace(setting_of_row=small, settings=tuple(settings))


def _results(
    work: Callable[[Any, Resamples], Any],
    shared: Any,
    plan: Resamples,
    n_jobs: int | None,
    progress: bool,
) -> Generator[Any]:
    """What `work` gives for each resample, in their order."""
    tasks = [
        Resamples(plan.row_count, [x], b"", plan.setting_of_row) for x in plan.seeds
    ]
    results = run_sharing(work, shared, tasks, count_workers(n_jobs))
    with progress_bar(progress, len(tasks), "graph") as bar, closing(results):
        for i, result in enumerate(results):
            if isinstance(result, _Failure):
                result.raise_for(i)
            yield result
            bar.update(1)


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
        """Pickle the failure, though a traceback and some errors cannot be pickled."""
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


def _check_data(frame: Frame, shuffle: bool, no_nodes: list[Node]) -> None:
    if len(frame.shape) != 2 or frame.shape[0] < 2:
        raise DataError(
            f"The data must be a table of several rows, but has shape {frame.shape}."
        )
    names = frame.names
    if repeated := [x for x, times in Counter(names or ()).items() if times > 1]:
        raise DataError(f"More than one column is named {repeated[0]!r}.", repeated)
    nodes = [x for x in names or () if x not in no_nodes]
    if shuffle and (names is None or positions_of(nodes) is not None):
        raise DataError(
            "shuffle_columns needs a DataFrame with names that cannot be taken for "
            "positions, as 0, 1, … and X1, X2, … can. Name the columns otherwise."
        )


def _require_targets(
    graph: LabelledGraph, experiments: Iterable[frozenset[Node]]
) -> None:
    """Refuse a learnt graph that lacks a target, which could be any of its nodes."""
    if missing := sorted({x for x in chain(*experiments) if x not in graph}, key=repr):
        raise InvalidGraphError(
            f"row_targets names the columns {name_list(missing)}, but learn gave the "
            f"nodes {name_list(graph.nodes)}. Pass a DataFrame whose columns have the "
            "names of the nodes.",
            missing,
        )


def _named(
    frame: Frame,
    plan: Resamples,
    shuffle: bool,
    no_nodes: list[Node],
    i: int,
    plain: dict[str, Any],
    doubts: list[str],
) -> LabelledGraph:
    """The graph of resample i, on the names of the columns."""
    names, columns = frame.names, _columns(frame)
    if shuffle:
        columns = [columns[j] for j in plan.shuffled_columns(i, len(columns))]
    columns = [x for x in columns if x not in no_nodes]
    nodes = columns_meant(i, plain["nodes"], columns, shuffle, doubts)
    if plain["library"] == "igraph":
        LabelledGraph.from_plain(plain).warn_of_indices(nodes)
    if no_nodes and (no_nodes[0] in nodes or len(nodes) > len(columns)):
        raise InvalidGraphError(
            f"On resample {i}, learn gave the nodes {name_list(nodes)}, but the column "
            f"{no_nodes[0]!r} holds the targets and is not a node. Let learn leave it "
            "out of the graph.",
            no_nodes,
        )
    if names and (strangers := sorted(set(nodes).difference(names), key=repr)):
        raise InvalidGraphError(
            f"On resample {i}, learn gave the nodes {name_list(strangers)}, which are "
            f"not columns of the data. The data has {name_list(names)}.",
            strangers,
        )
    return LabelledGraph.from_plain({**plain, "nodes": nodes, "library": "networkx"})


def columns_meant(
    i: int, nodes: list[Node], columns: list[Node], shuffle: bool, doubts: list[str]
) -> list[Node]:
    """The column of each node of graph i. `columns` are in its resample's order.

    A warning that is due goes to `doubts`, so that the caller gets it once.
    """
    positions = positions_of(nodes)
    if positions is None:
        return nodes
    is_node = set(nodes)
    namesakes = [column for column in columns if column in is_node]
    is_whole = len(nodes) == len(columns)
    if len(namesakes) == len(nodes):
        is_harmless = positions_of(namesakes) == sorted(positions)
        # Nodes in the columns' own order are names: positions would come sorted.
        goes_by_name = namesakes == nodes and not is_whole
        if is_harmless or goes_by_name:
            return nodes
        advice = "Name them" if shuffle else "Sort the columns, or name them"
        doubt = (
            f"On resample {i}, the columns {name_list(namesakes)} are positions out of "
            "order, so each node of its graph could be the name of a column or its "
            f"position. {advice} otherwise."
        )
        if is_whole:
            raise InvalidGraphError(doubt)
        # A learner that leaves columns out has most likely picked them by name.
        doubts.append(f"{doubt} They are taken as the names of columns.")
        return nodes
    if not is_whole:
        return nodes
    if shuffle:
        raise InvalidGraphError(
            f"On resample {i}, learn gave the nodes {name_list(nodes)}, which "
            "could be positions. With shuffle_columns it must name them by the "
            "columns of its resample, as pc(d.to_numpy(), node_names=list(d)) does."
        )
    return [columns[position] for position in positions]


def on_columns(knowledge: Any, learnt: LabelledGraph, named: LabelledGraph) -> Any:
    """The knowledge about columns, since it may name the learner's nodes instead."""
    is_ours = knowledge is None or isinstance(knowledge, Knowledge)
    if is_ours or learnt.nodes == named.nodes:
        return knowledge
    readings: list[tuple[Knowledge, list[str]]] = []
    for source in learnt, named:
        column_of = dict(zip(source.nodes, named.nodes, strict=True))
        unread: list[str] = []
        with suppress(InvalidGraphError):
            read = as_knowledge(knowledge, source, any_edges=True, report=unread.append)
            names = [*chain(*read.required, *read.forbidden, *read.tiers)]
            # A pattern that fits no node gives no rule, and no error either.
            if names and all(name in column_of for name in names):
                readings.append((_renamed(read, column_of), unread))
    if not readings:
        return knowledge
    known, unread = readings[-1]
    if known != readings[0][0]:
        warn(
            f"The knowledge is taken to be about the columns {name_list(named.nodes)}, "
            f"but could be about the nodes that learn gave, {name_list(learnt.nodes)}. "
            "Pass a Knowledge, which always names columns, or let learn name its nodes "
            "by them, as pc(d.to_numpy(), node_names=list(d)) does."
        )
    for message in unread:
        warn(message)
    return known


def _renamed(knowledge: Knowledge, new: Mapping[Node, Node]) -> Knowledge:
    def renamed(arc: tuple[Node, Node]) -> tuple[Node, Node]:
        ends = new[arc[0]], new[arc[1]]
        return IfAdjacent(*ends) if isinstance(arc, IfAdjacent) else ends

    return Knowledge(
        map(renamed, knowledge.required),
        map(renamed, knowledge.forbidden),
        [[new[node] for node in tier] for tier in knowledge.tiers],
    )
