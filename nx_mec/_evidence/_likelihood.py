"""`likelihood_score`: how well a node's parents explain the rows of data."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from .._classes._callbacks import NodeScore
from .._data._frames import DataError
from .._data._tables import Missing
from .._models._choosing import (
    checked_penalty,
    model_from,
    model_of,
    perfect_experiments,
)
from .._models._local_model import LocalModel
from .._models._sample import Kind, read_sample
from .._support._messages import counted
from .._support._pickles import state_of, stored
from .._support._warnings import warn
from ..adapters._labelled import LabelledGraph
from ..adapters._records import Node
from ..core._base._errors import name_list
from ..core._base._public_module import PublicModule


def likelihood_score(
    data: Any = None,
    row_targets: Any = None,
    *,
    perfect: bool = True,
    kind: Kind | None = None,
    columns: Iterable[Node] | None = None,
    missing: Missing = "raise",
    penalty: float = 1,
    cov: Any = None,
    rows: int | None = None,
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
        drug does, and each such group of rows adds its own score. An
        experiment that is too small for that counts as perfect, with a warning.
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
    penalty : float
        Multiplies the penalty of the Gaussian and mixed scores. With categories alone,
        each parent costs (penalty − 1) / 2 × log(all rows) beside the BDeu.
    cov : DataFrame or array, optional
        In place of `data`, the covariance or correlation matrix of observations.
    rows : int, optional
        The number of observations behind `cov`.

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
    penalty = checked_penalty(penalty)
    sample = read_sample(
        data,
        row_targets,
        kind=kind,
        columns=columns,
        missing=missing,
        cov=cov,
        rows=rows,
    )
    small = perfect_experiments(sample, perfect)
    # A Posterior tests its likeliest DAG against the rows of experiments.
    keeps_rows = any(sample.targets.settings)
    return _Score(model_of(sample, perfect, small, penalty, keeps_rows))


class _Score:
    __module__ = PublicModule(__name__)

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
        try:
            return self._model.score(v, others)
        finally:
            if self._model.doubts:
                self._model.warn_of_doubts([v, *others])

    def _warn_of_targets_beyond(self, source: LabelledGraph) -> None:
        targets = frozenset().union(*self._model.targets.settings)
        if outside := [
            x for x in self._model.nodes if x in targets and x not in source
        ]:
            warn(
                f"Experiments set {name_list(outside)}, which the graph lacks, so the "
                "score cannot tell what they changed. Their rows count as "
                "observations. Add those nodes to the graph, or leave those rows out "
                "of the data."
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
    """The model in a score from `likelihood_score`, if it has rows of experiments."""
    if isinstance(score, _Score) and any(score._model.targets.settings):
        return score._model
    return None


def _from_release_1_2(attributes: dict[str, Any]) -> dict[str, Any]:
    """The plain data of a score, from the attributes that release 1.2 pickled."""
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
