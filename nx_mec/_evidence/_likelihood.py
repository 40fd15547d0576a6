"""`likelihood_score`: how well a node's parents explain the rows of data."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import Any, Literal, get_args

import numpy as np

from .._classes._callbacks import NodeScore
from .._data._frames import DataError, frame_of, is_missing
from .._data._row_targets import is_column_name, read_row_targets
from .._data._tables import Table
from .._support._messages import counted, warn
from .._support._pickles import state_of, stored
from ..adapters._labelled import LabelledGraph
from ..adapters._records import Node
from ..core._base._errors import name_list
from ..core._base._validation import choice
from ._local_models import Categorical, Gaussian

Kind = Literal["gaussian", "categorical"]

# Whole numbers with so few values may well be codes.
_FEW_LEVELS = 10


def likelihood_score(
    data: Any,
    row_targets: Any = None,
    *,
    kind: Kind | None = None,
    columns: Iterable[Node] | None = None,
) -> NodeScore:
    """Return a score from observations and experiments, for `Posterior` or `best_dag`.

    A node is scored on the rows in which it was not set. That takes experiments to be
    perfect: setting a node cuts it off from its parents, and changes nothing else.

    Parameters
    ----------
    data : DataFrame or array
        One row for each observation, and a column for each node.
    row_targets : column name or list, optional
        For each row what was set in it: nothing (None or NaN), a node or a set of
        nodes. Or the name of the column that holds this.
    kind : {"gaussian", "categorical"}, optional
        ``"gaussian"`` is the largest log-likelihood of a linear regression with an
        intercept, less (parents + 2) / 2 × log(all rows). ``"categorical"`` is BDeu
        with an equivalent sample size of 1, over the levels of the whole table. By
        default numbers are Gaussian, and categories, text and truth values categorical.
    columns : list, optional
        The node of each column. By default the names of a DataFrame, else 0, 1, ….

    Returns
    -------
    callable
        ``score(node, parents)``. It holds what it needs of the data.

    Raises
    ------
    DataError
        If the table mixes numbers and categories or has missing values, a target is no
        column, or a node was set in every row. The score itself raises it for a node
        that has too few rows left, or that its parents determine exactly.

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
    if kind is not None:
        choice(kind, "kind", get_args(Kind))
    frame = frame_of(data, "data")
    if len(frame.shape) != 2 or not frame.shape[0]:
        raise DataError(f"The data must be a table, but has shape {frame.shape}.")
    if isinstance(columns, Iterator):
        columns = list(columns)
    names = list(frame.names or range(frame.shape[1]) if columns is None else columns)
    nodes = [x for x in names if not (is_column_name(row_targets) and x == row_targets)]
    table = Table(frame, nodes, names if columns is None else columns, "data")
    targets = read_row_targets(row_targets, frame, names)
    if always := list(frozenset.intersection(*targets.settings)):
        raise DataError(
            f"{always[0]!r} was set in every row, so no row says anything of its "
            "parents. Add rows in which it was not set, such as observations.",
            always,
        )
    advice = _forgotten_targets(table) if row_targets is None else ""
    try:
        is_gaussian = (kind or _default_kind(table)) == "gaussian"
        family = (Gaussian if is_gaussian else Categorical)(table, targets)
    except DataError as error:
        if advice:
            error.args = (f"{advice} Otherwise: {error}",)
        raise
    if advice:
        warn(
            f"All rows are scored as observations. {advice} If it is a variable, pass "
            "row_targets=[None] * len(data)."
        )
    return _Score(nodes, family)


def _forgotten_targets(table: Table) -> str:
    """Advice if a column holds nothing but the names of other columns, and blanks."""
    names = {node for node in table.nodes if isinstance(node, str)}
    for v, node in enumerate(table.nodes):
        values = table.column(v)
        if values.dtype.kind not in "OU":
            continue
        given = (x for x in values if not is_missing(x))
        are_names = (isinstance(x, str) and x != node and x in names for x in given)
        if next(are_names, False) and all(are_names):
            return (
                f"The column {node!r} holds names of other columns. If it says what "
                f"was set in each row, pass row_targets={node!r}."
            )
    return ""


def _default_kind(table: Table) -> Kind:
    vertices = range(len(table.nodes))
    labels, numbers, are_codes = [], [], True
    for v in vertices:
        values = table.column(v)
        is_label = table.is_declared_categorical(v) or table.has_categories(v)
        if is_label or values.dtype.kind == "b":
            labels.append(table.nodes[v])
        else:
            numbers.append(table.nodes[v])
            are_codes = are_codes and values.dtype.kind in "iu"
            are_codes = are_codes and len(np.unique(values)) <= _FEW_LEVELS
    if labels and numbers:
        raise DataError(
            f"The data mixes numbers ({name_list(numbers)}) and categories "
            f"({name_list(labels)}). Make all columns of one kind, or leave out those "
            "that are no nodes. To read them all one way, pass kind=.",
            labels,
        )
    if numbers and are_codes:
        warn(
            "The columns hold a few whole numbers each, and are scored as Gaussian. If "
            "those are codes, pass kind='categorical', and else kind='gaussian'."
        )
    return "categorical" if labels else "gaussian"


class _Score:
    __module__ = "nx_mec"

    def __init__(self, nodes: list[Node], family: Gaussian | Categorical) -> None:
        self._column_of = {node: v for v, node in enumerate(nodes)}
        self._family = family

    def __call__(self, node: Node, parents: Iterable[Node]) -> float:
        if isinstance(parents, str):
            raise TypeError(f"parents must be a collection of nodes, not {parents!r}.")
        try:
            v = self._column_of[node]
            others = sorted({self._column_of[parent] for parent in parents})
        except KeyError as error:
            raise DataError(
                f"The data has no column for {error.args[0]!r}, but "
                f"{name_list(list(self._column_of))}. If its columns have other names, "
                "pass the node of each to likelihood_score as columns=.",
                error.args,
            ) from None
        return self._family.score(v, others)

    def _warn_of_targets_beyond(self, source: LabelledGraph) -> None:
        targets = frozenset().union(*self._family.targets.settings)
        if outside := [x for x in self._column_of if x in targets and x not in source]:
            warn(
                f"Experiments set {name_list(outside)}, which the graph lacks, so it "
                "cannot tell what they changed. Their rows count as observations. Add "
                "those nodes to the graph, or leave those rows out of the data."
            )

    def __repr__(self) -> str:
        kind, nodes = type(self._family).__name__, counted(len(self._column_of), "node")
        return f"<{kind} likelihood score of {nodes}>"

    def __getstate__(self) -> dict[str, Any]:
        return stored(nodes=list(self._column_of), **self._family.to_plain())

    def __setstate__(self, state: dict[str, Any]) -> None:
        state = _from_release_1_2(state) if "_family" in state else state_of(state)
        self._column_of = {node: v for v, node in enumerate(state["nodes"])}
        family = Gaussian if state["kind"] == "gaussian" else Categorical
        self._family = family.from_plain(state)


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
