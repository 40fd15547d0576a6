"""`likelihood_score`: how well a node's parents explain the rows of data."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import Any, Literal, get_args

import numpy as np
from numpy.typing import NDArray

from .._classes._callbacks import NodeScore
from .._data._categories import lone_rows
from .._data._frames import (
    DataError,
    Floats,
    Frame,
    Indices,
    frame_of,
    is_missing,
    rounding_of,
)
from .._data._row_targets import RowTargets, is_column_name, read_row_targets
from .._data._tables import OFFER_DROP, Missing, Table
from .._support._messages import counted
from .._support._pickles import state_of, stored
from .._support._warnings import warn
from ..adapters._labelled import LabelledGraph
from ..adapters._records import Node
from ..core._base._errors import name_list
from ..core._base._validation import choice
from ._local_models import Linear, LocalModel, model_from

Kind = Literal["gaussian", "categorical", "mixed"]

# Whole numbers with so few values may well be codes.
_FEW_LEVELS = 10
# Past either of these, the widest categories get indicators only when they are used.
_MOST_INDICATORS = 500
_MOST_INDICATOR_CELLS = 20_000_000


def likelihood_score(
    data: Any,
    row_targets: Any = None,
    *,
    perfect: bool = True,
    kind: Kind | None = None,
    columns: Iterable[Node] | None = None,
    missing: Missing = "raise",
) -> NodeScore:
    """Return a score from observations and experiments, for `Posterior` or `best_dag`.

    An experiment is taken to change its targets and nothing else. DAGs that the
    experiments cannot tell apart get equal scores.

    Parameters
    ----------
    data : DataFrame or array
        One row for each observation, and a column for each node.
    row_targets : column name or list, optional
        For each row what was set in it: nothing (None or NaN), a node or a set of
        nodes. Or the name of the column that holds this.
    perfect : bool
        Whether an experiment cuts its targets off from their parents. A node is then
        scored only on the rows in which it was not set. Otherwise each experiment may
        change in its own way how its targets depend on their parents, as a shift or a
        drug does, and each such group of rows adds its own score.
    kind : {"gaussian", "categorical", "mixed"}, optional
        ``"gaussian"`` is the largest log-likelihood of a linear regression with an
        intercept, less (parents + 2) / 2 × log(all rows). ``"categorical"`` is BDeu
        with an equivalent sample size of 1, over the levels of the whole table.
        ``"mixed"`` is the first, with an indicator for each level of a category but
        one. By default numbers are Gaussian, categories, text and truth values are
        categorical, and a table with both is mixed.
    columns : list, optional
        The node of each column. By default the names of a DataFrame, else 0, 1, ….
    missing : {"raise", "drop"}
        With ``"drop"``, each row that lacks a value of any node is left out, so that
        all DAGs are judged on the same rows.

    Returns
    -------
    callable
        ``score(node, parents)``. It holds what it needs of the data.

    Raises
    ------
    DataError
        If values are missing, a target is no column, or a node was set in every row.
        The score itself raises it for a node that has too few rows in a group, or that
        its parents determine exactly.

    Examples
    --------
    >>> rng = np.random.RandomState(0)
    >>> x = np.append(rng.normal(size=100), rng.normal(3, size=100))
    >>> data = np.column_stack([x, x + rng.normal(size=200)])
    >>> set_in_row = [None] * 100 + ["x"] * 100
    >>> score = nx_mec.likelihood_score(data, set_in_row, columns=["x", "y"])
    >>> P = nx_mec.Posterior(nx_mec.parse_graph("x -- y"), score)
    >>> round(P.edge_probabilities()["x", "y"], 3)
    1.0
    """
    frame = frame_of_rows(data)
    if isinstance(columns, Iterator):
        columns = list(columns)
    names = list(frame.names or range(frame.shape[1]) if columns is None else columns)
    nodes = [x for x in names if not (is_column_name(row_targets) and x == row_targets)]
    table = Table(frame, nodes, names if columns is None else columns, "data")
    targets = read_row_targets(row_targets, frame, names)
    advice = ""
    if row_targets is None:
        values = map(table.column, range(len(nodes)))
        advice = forgotten_targets(zip(nodes, values, strict=True), nodes)
    try:
        model = model_of(table, targets, kind, perfect, missing)
    except DataError as error:
        if advice:
            error.args = (f"{advice} Otherwise: {error}",)
        raise
    if advice:
        warn(
            f"All rows are scored as observations. {advice} If it is a variable, pass "
            "row_targets=[None] * len(data)."
        )
    return _Score(model)


def frame_of_rows(data: Any) -> Frame:
    frame = frame_of(data, "data")
    if len(frame.shape) != 2 or not frame.shape[0]:
        raise DataError(f"The data must be a table, but has shape {frame.shape}.")
    return frame


def forgotten_targets(
    columns: Iterable[tuple[Node, NDArray[Any]]], names: list[Node]
) -> str:
    """Advice if a column holds nothing but the `names` of other columns, and blanks."""
    words = {name for name in names if isinstance(name, str)}
    for name, values in columns:
        if values.dtype.kind not in "OU":
            continue
        given = (x for x in values if not is_missing(x))
        are_names = (isinstance(x, str) and x != name and x in words for x in given)
        if next(are_names, False) and all(are_names):
            return (
                f"The column {name!r} holds names of other columns. If it says what "
                f"was set in each row, pass row_targets={name!r}."
            )
    return ""


def model_of(
    table: Table,
    targets: RowTargets,
    kind: Kind | None,
    perfect: bool,
    missing: Missing,
    may_be_constant: bool = True,
) -> LocalModel:
    """The arguments that the score and the tests share, checked."""
    choice(missing, "missing", get_args(Missing))
    if kind is not None:
        choice(kind, "kind", get_args(Kind))
    if not isinstance(perfect, bool | np.bool_):
        raise TypeError(f"perfect must be True or False, not {perfect!r}.")
    if kind in ("gaussian", "categorical"):
        table.stated = "numbers" if kind == "gaussian" else "categories"
    table.warn_of_covariance()
    if missing == "drop":
        table, targets = _complete_rows(table, targets)
    if always := list(frozenset.intersection(*targets.settings)):
        raise DataError(
            f"{always[0]!r} was set in every row, so no row says anything of its "
            "parents. Add rows in which it was not set, such as observations.",
            always,
        )
    vertices = range(len(table.nodes))
    labels = set(vertices) if kind == "categorical" else set()
    if kind in (None, "mixed"):
        labels = {v for v in vertices if _holds_labels(table, v)}
    if kind is None and not labels:
        _warn_of_codes(table)
    # A column of identifiers does no harm as long as it is no node.
    doubts = {v: doubt for v in labels if (doubt := table.doubt_about_levels(v))}
    columns = [
        _codes(table, v) if v in labels else _amounts(table, v) for v in vertices
    ]
    _refuse_gaps(table, columns)
    if not may_be_constant:
        table.refuse_constants(np.flatnonzero([(x == x[0]).all() for x in columns]))
    plain = {
        "nodes": table.nodes,
        "settings": targets.settings,
        "perfect": bool(perfect),
    }
    if kind != "mixed" and labels and len(labels) == len(columns):
        codes = [column.astype(np.intp) for column in columns]
        plain.update(kind="categorical", columns=codes, setting_of=targets.of_row)
    else:
        plain.update(_linear(table, columns, labels, targets.of_row))
    model = model_from(plain)
    model.doubts = doubts
    return model


def _complete_rows(table: Table, targets: RowTargets) -> tuple[Table, RowTargets]:
    is_complete = np.ones(table.shape[0], dtype=bool)
    for v, node in enumerate(table.nodes):
        is_complete &= ~table.gaps(v)
        if not is_complete.any():
            raise DataError(
                f"No row has a value of every node: the last ones lack {node!r}. Leave "
                "out the columns with the most missing values.",
                [node],
            )
    left, of_row = np.unique(targets.of_row[is_complete], return_inverse=True)
    for i in sorted(set(range(len(targets.settings))).difference(left.tolist())):
        nodes = name_list(sorted(targets.settings[i], key=repr))
        rows = f"row of the experiment on {nodes}" if nodes else "observation"
        warn(f"Every {rows} lacks a value of some node, and is left out.")
    settings = [targets.settings[i] for i in left]
    return table.of_rows(np.flatnonzero(is_complete)), RowTargets(settings, of_row)


def _holds_labels(table: Table, v: int) -> bool:
    if table.is_declared_categorical(v) or table.has_categories(v):
        return True
    values = table.column(v)
    if values.dtype.kind == "O":
        # Truth values beside missing ones.
        return all(isinstance(x, bool | np.bool_) for x in values if not is_missing(x))
    return values.dtype.kind == "b"


def _warn_of_codes(table: Table) -> None:
    if table.nodes and all(
        values.dtype.kind in "iu" and len(np.unique(values)) <= _FEW_LEVELS
        for values in map(table.column, range(len(table.nodes)))
    ):
        warn(
            "The columns hold a few whole numbers each, and are scored as Gaussian. If "
            "those are codes, pass kind='categorical', and else kind='gaussian'."
        )


def _amounts(table: Table, v: int) -> Floats:
    return table.floats(table.column(v), v)


def _codes(table: Table, v: int) -> Floats:
    """0, 1, … for the levels that these rows have, and NaN for a missing value."""
    codes, levels = categories = table.categories(v)
    has_fractions = any(isinstance(x, float) and x % 1 for x in levels)
    is_measured = has_fractions and lone_rows(categories, table.nodes[v])
    if is_measured and not (
        table.has_categories(v) or table.is_declared_categorical(v)
    ):
        raise DataError(
            f"The column {table.nodes[v]!r} holds fractions, most of them only once, "
            "and not categories. Cut it into levels.",
            [table.nodes[v]],
        )
    occurs = np.bincount(codes[codes >= 0], minlength=len(levels)) > 0
    return np.append(occurs.cumsum() - 1.0, np.nan)[codes]


def _refuse_gaps(table: Table, columns: list[Floats]) -> None:
    bad = np.flatnonzero([not np.isfinite(column).all() for column in columns])
    can_drop = any(np.isnan(columns[v]).any() for v in bad)
    table.refuse_gaps(bad, OFFER_DROP if can_drop else "")


def _linear(
    table: Table, columns: list[Floats], labels: set[int], setting_of: Indices
) -> dict[str, Any]:
    # A category with one level keeps a column, and is refused as any constant is.
    widths = [max(int(x.max()), 1) if v in labels else 1 for v, x in enumerate(columns)]
    room = min(_MOST_INDICATORS, _MOST_INDICATOR_CELLS // table.shape[0])
    coded = {}
    for v in sorted(labels, key=widths.__getitem__):
        room -= widths[v] - 1
        if room < 0:
            coded[v], widths[v] = widths[v], 1
    blocks, rounding = [np.empty((0, table.shape[0]))], []
    for v, (column, width) in enumerate(zip(columns, widths, strict=True)):
        if v in labels and v not in coded:
            blocks.append(column == np.arange(1, width + 1)[:, None])
        else:
            blocks.append(column[None])
        rounding += [0.0 if v in labels else rounding_of(table.column(v))] * width
    starts = np.cumsum(widths) - widths
    coded = {int(starts[v]): width for v, width in coded.items()}
    return {
        "kind": "mixed" if labels else "gaussian",
        "widths": widths,
        "rounding": np.array(rounding),
        **Linear.summarise(np.vstack(blocks), setting_of, coded),
    }


class _Score:
    __module__ = "nx_mec"

    def __init__(self, model: LocalModel) -> None:
        self._model = model

    def __call__(self, node: Node, parents: Iterable[Node]) -> float:
        if isinstance(parents, str):
            raise TypeError(f"parents must be a collection of nodes, not {parents!r}.")
        try:
            v = self._model.column_of[node]
            others = sorted({self._model.column_of[parent] for parent in parents})
        except KeyError as error:
            raise DataError(
                f"The data has no column for {error.args[0]!r}, but "
                f"{name_list(self._model.nodes)}. If its columns have other names, "
                "pass the node of each to likelihood_score as columns=.",
                error.args,
            ) from None
        if self._model.doubts:
            self._model.warn_of_doubts([v, *others])
        return self._model.score(v, others)

    def _warn_of_targets_beyond(self, source: LabelledGraph) -> None:
        targets = frozenset().union(*self._model.targets.settings)
        if outside := [
            x for x in self._model.nodes if x in targets and x not in source
        ]:
            warn(
                f"Experiments set {name_list(outside)}, which the graph lacks, so it "
                "cannot tell what they changed. Their rows count as observations. Add "
                "those nodes to the graph, or leave those rows out of the data."
            )

    def __repr__(self) -> str:
        model = self._model
        kind, nodes = model.kind.capitalize(), counted(len(model.nodes), "node")
        how = "" if model.perfect else ", for experiments that are not perfect"
        return f"<{kind} likelihood score of {nodes}{how}>"

    def __getstate__(self) -> dict[str, Any]:
        return stored(**self._model.plain)

    def __setstate__(self, state: dict[str, Any]) -> None:
        state = _from_release_1_2(state) if "_family" in state else state_of(state)
        self._model = model_from(state)


def model_behind(score: object) -> LocalModel | None:
    """That of a score from `likelihood_score`, if it has rows of experiments."""
    if isinstance(score, _Score) and any(score._model.targets.settings):
        return score._model
    return None


def _from_release_1_2(attributes: dict[str, Any]) -> dict[str, Any]:
    """That release stored a score's attributes as they were."""
    old = vars(attributes["_family"])
    if "_centre" in old:
        settings, setting_of = old["_settings"]
        own = {name: old[f"_{name}"] for name in ("rows_in", "centre", "rounding")}
        own.update(kind="gaussian", columns=old["_columns"])
    else:
        settings, setting_of = old["_targets"]
        own = {"kind": "categorical", "columns": [x for x, _ in old["_columns"]]}
    nodes = old["_nodes"]
    return {"nodes": nodes, "settings": settings, "setting_of": setting_of, **own}
