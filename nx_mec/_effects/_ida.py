"""IDA: the possible total effects in a linear model, weighted by their DAGs.

For each graph of G, list the parent sets of the cause. `_methods` turns each set into a
regression, `_estimators` turns that into a number, and `_Collector` makes the result.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from itertools import zip_longest
from typing import Any, get_args

import numpy as np

from .._classes._members import Members
from .._classes._mixture import Mixture
from .._classes._stands_for import mixture_of
from .._data._frames import Floats
from .._data._tables import Missing
from .._support._dispatch import dispatchable
from ..adapters._labelled import LabelledGraph
from ..adapters._records import Graph, Node
from ..adapters._roles import warn_of_selection
from ..core._base._caching import cached_property
from ..core._base._errors import (
    OFFER_SAMPLES,
    InvalidGraphError,
)
from ..core._base._random import Seed, continued
from ..core._base._validation import choice, natural, positive
from ..core._causation._joint_parents import JointParents
from ..core._dag_sets._dag_set import DagSet
from ..core._estimation._exact_or_sampled import joint_effect_work
from ..core._outcomes._budget import MAX_OUTCOMES
from ..core._pdag._descendants import Downstream
from ._estimators import (
    Estimator,
    EstimatorFunction,
    estimator_of,
    unknown_errors,
)
from ._methods import (
    NO_EFFECT,
    Latents,
    Method,
    Regression,
    Regressions,
    adjusting,
    local_regression,
)
from ._pooling import PooledSlopes
from ._result import IDAResult, count_in_whole_graph, result_with, weights_of


class Study:
    """The graphs of G beside their data: what every function of effects starts from.

    Attributes
    ----------
    estimator
        The one for the whole data.
    options
        The arguments of `Members.parent_lister`, checked.
    has_own_rows
        Whether each graph is estimated on its resample, so that the estimates vary by
        their noise too.
    """

    def __init__(
        self,
        mixture: Mixture,
        estimator: Estimator,
        max_states: int,
        samples: int | None,
        seed: Seed,
    ) -> None:
        self.mixture = mixture
        self.estimator = estimator
        self.has_own_rows = mixture.resamples is not None and estimator.has_rows
        max_states = natural(max_states, "max_states")
        self.options = (max_states, positive(samples, "samples"), continued(seed))
        self.pooled = PooledSlopes(estimator)
        warn_of_selection(mixture.source)

    @cached_property
    def latents(self) -> Latents:
        return Latents(self.mixture.source, self.estimator.has_column)

    def graphs(self) -> Iterator[tuple[float, Members, Estimator]]:
        """Each graph with its weight, and the estimator on the rows it came from."""
        for i, (weight, members, rows) in enumerate(self.mixture):
            if rows is None:
                yield float(weight), members, self.estimator
            else:
                yield float(weight), members, self.estimator.resampled(rows, i)


def cause_and_effect(
    source: LabelledGraph, cause: Node, effect: Node
) -> tuple[int, int]:
    x, y = source.vertex(cause, "The cause"), source.vertex(effect, "The effect")
    if x == y:
        raise ValueError(f"The cause and the effect are both {cause!r}.")
    return x, y


@dispatchable()
def ida(
    G: Graph,
    cause: Node,
    effect: Node,
    *,
    data: Any = None,
    cov: Any = None,
    method: Method = "local",
    columns: Iterable[Node] | None = None,
    rows: int | None = None,
    missing: Missing = "raise",
    row_targets: Any = None,
    estimator: EstimatorFunction | None = None,
    samples: int | None = None,
    seed: Seed = None,
    max_states: int = MAX_OUTCOMES,
    backend: str | None = None,
) -> IDAResult[float]:
    """Return the total effect of `cause` on `effect` in every DAG that G stands for.

    Use it where the graph leaves the effect open, to see which values it can have and
    how likely each is. The model is linear unless you pass an `estimator`. The effect
    depends only on the parents of the cause, so there is one estimate for each possible
    set of them. For many pairs, prepare a `MEC` once or use `ida_table`.

    Parameters
    ----------
    G : NetworkX or other graph, Matrix, MEC, Extensions, Ensemble or Posterior
        A CPDAG or other partially directed graph, which stands for the DAGs that extend
        it. A DAG stands for itself.
    cause, effect : node
        The node that is set, and the outcome.
    data : DataFrame or array, optional
        One row for each observation. The columns of a frame go by name.
    cov : DataFrame or array, optional
        The covariance matrix, instead of `data`.
    method : {"local", "optimal"}
        ``"local"`` adjusts for the parents of the cause, and ``"optimal"`` for the set
        that gives the least variance. Only the second gives exactly 0 wherever there is
        no causal path, and finds a valid set of measured nodes where some are latent.
        The default is ``"local"``, whereas that of `ida_table` is ``"optimal"``.
    columns : list, optional
        The node of each column. An array otherwise goes by node order, with a warning
        unless the nodes are numbered in that order.
    rows : int, optional
        The observations behind `cov`, for the standard errors.
    missing : {"raise", "drop"}
        What to do about missing values. With ``"drop"``, each regression leaves out the
        rows that lack one of its own columns.
    row_targets : column name or list, optional
        For each row what was set in it by an experiment: nothing (None or NaN), a node
        or a set of nodes. Or the name of the column that holds this. The optimal
        method leaves out the rows in which the effect or a mediator was set, and the
        local one uses only observations.
    estimator : callable, optional
        Your ``estimator(data, cause, effect, adjust_for)`` in place of least squares.
        It gets a `frozenset` of nodes to adjust for, and returns the effect or
        ``(effect, standard_error)``. It is called once for each distinct set, and not
        where the effect is 0 because the DAG has no causal path. Rows keep their index,
        except in a resample.
    samples : int, optional
        Count the parent sets among so many sampled DAGs, where that is clearly less
        work than listing them all, or they are more than `max_states`. The result's
        ``exact`` says which way was taken.
    seed : int, random.Random, or NumPy Generator or RandomState, optional
        The source of randomness. The same integer gives the same result.
    max_states : int
        The most parent sets to list.
    backend : str, optional
        The NetworkX backend to run on. ``"mec"`` gives the same result as the default.

    Returns
    -------
    IDAResult
        The possible ``effects`` with their ``weights``, ``mean``, ``bounds`` and
        ``interval()``.

    Raises
    ------
    DataError
        If a node has no column, or the columns used are singular or, unless they are
        dropped, hold missing values. Also if every valid set needs a latent node.
    BudgetExceededError
        If there are more than `max_states` parent sets, and `samples` is not given.

    References
    ----------
    Maathuis, Kalisch and Bühlmann, "Estimating High-Dimensional Intervention Effects
    from Observational Data", Annals of Statistics 37, 2009.

    Witte, Henckel, Maathuis and Didelez, "On Efficient Adjustment in Causal Graphs",
    JMLR 21, 2020.

    Examples
    --------
    >>> G = nx_mec.parse_graph("x -- y")
    >>> nx_mec.ida(G, "x", "y", cov=[[1, 2], [2, 5]], columns=["x", "y"])
    <IDAResult of 2 parent sets: mean 1, bounds 0 to 2>
    """
    choice(method, "method", get_args(Method))
    mixture = mixture_of(G, dag_is_itself=True)
    source = mixture.source
    if isinstance(cause, list | set):
        raise InvalidGraphError(
            "ida takes one cause. For a list, use joint_ida.", [cause]
        )
    x, y = cause_and_effect(source, cause, effect)
    data_estimator = estimator_of(
        mixture,
        data=data,
        cov=cov,
        columns=columns,
        missing=missing,
        rows=rows,
        row_targets=row_targets,
        estimator=estimator,
    )
    study = Study(mixture, data_estimator, max_states, samples, seed)
    data_estimator.check_ends(sorted([x, y]))
    options, latents, collector = study.options, study.latents, _Collector(mixture)
    for weight, members, graph_estimator in study.graphs():
        targets = graph_estimator.targets
        of_cause = Regressions(method, members, x, [y], targets, latents)
        with source.errors_with(OFFER_SAMPLES):
            found, exact = members.parent_lister(*options).of([x], of_cause.work())
        regressions = [of_cause.under(parents)[0] for (parents,), _ in found]
        latents.refuse_confounded()
        effects, errors = graph_estimator.estimate(regressions)
        collector.add(weight, found, exact, effects, errors, regressions)
        if targets is not None:
            study.pooled.add(regressions, weight * weights_of([x for _, x in found]))
    latents.warn()
    study.pooled.warn()
    return collector.result(lacks_noise=not study.has_own_rows)


@dispatchable()
def joint_ida(
    G: Graph,
    causes: Sequence[Node],
    effect: Node,
    *,
    data: Any = None,
    cov: Any = None,
    columns: Iterable[Node] | None = None,
    missing: Missing = "raise",
    samples: int | None = None,
    seed: Seed = None,
    max_states: int = MAX_OUTCOMES,
    backend: str | None = None,
) -> IDAResult[Floats]:
    """Return the effect of each cause while all of them are set, in every DAG of G.

    Setting the other causes too blocks the paths through them, so these effects differ
    from those of `ida`. The model is linear.

    Parameters
    ----------
    G : NetworkX or other graph, Matrix, MEC, Extensions, Ensemble or Posterior
        A CPDAG or other partially directed graph, which stands for the DAGs that extend
        it. A DAG stands for itself.
    causes : list of node
        The nodes that are set together, in the order of the result's columns.
    effect : node
        The outcome.
    data : DataFrame or array, optional
        One row for each observation. The columns of a frame go by name.
    cov : DataFrame or array, optional
        The covariance matrix, instead of `data`.
    columns : list, optional
        The node of each column. An array otherwise goes by node order, with a warning
        unless the nodes are numbered in that order.
    missing : {"raise", "drop"}
        What to do about missing values. With ``"drop"``, each regression leaves out the
        rows that lack one of its own columns.
    samples : int, optional
        Count the parent sets among so many sampled DAGs, where that is clearly less
        work than listing them all, or they are more than `max_states`. The result's
        ``exact`` says which way was taken.
    seed : int, random.Random, or NumPy Generator or RandomState, optional
        The source of randomness. The same integer gives the same result.
    max_states : int
        The most parent sets to list.
    backend : str, optional
        The NetworkX backend to run on. ``"mec"`` gives the same result as the default.

    Returns
    -------
    IDAResult
        Its ``effects`` has a row for each way to give the causes their parents, and a
        column for each cause. ``mean`` and each of the ``bounds`` have an entry for
        each cause.

    Raises
    ------
    DataError
        If a node has no column, or the columns used are singular or, unless they are
        dropped, hold missing values.
    BudgetExceededError
        If there are more than `max_states` parent sets, and `samples` is not given.

    References
    ----------
    Nandy, Maathuis and Richardson, "Estimating the Effect of Joint Interventions from
    Observational Data in Sparse High-Dimensional Settings", Annals of Statistics 45,
    2017.

    Examples
    --------
    >>> chain = nx.DiGraph([(0, 1), (1, 2)])
    >>> cov = [[1, 1, 2], [1, 2, 4], [2, 4, 9]]
    >>> abs(nx_mec.joint_ida(chain, [0, 1], 2, cov=cov).mean).round(9)
    array([0., 2.])
    """
    mixture = mixture_of(G, dag_is_itself=True)
    source = mixture.source
    if isinstance(causes, set | frozenset):
        raise TypeError(
            "causes must be a list and not a set, since it gives the order of the "
            "result's columns."
        )
    named = tuple(causes) if source.is_collection(causes) else (causes,)
    xs = [cause_and_effect(source, cause, effect)[0] for cause in named]
    if not xs or len(set(xs)) < len(xs):
        raise ValueError(f"causes must be one or more distinct nodes, not {named!r}.")
    y = source.vertex(effect)
    data_estimator = estimator_of(
        mixture, data=data, cov=cov, columns=columns, missing=missing
    )
    study = Study(mixture, data_estimator, max_states, samples, seed)
    data_estimator.check_ends(sorted([*xs, y]))
    options, collector = study.options, _Collector(mixture, named)
    is_zero = True
    for weight, members, graph_estimator in study.graphs():
        with source.errors_with(OFFER_SAMPLES):
            lister = members.parent_lister(*options)
            found, exact = lister.of(xs, joint_effect_work(len(xs)))
        effects = _joint(members.dags, graph_estimator, found, xs, y)
        collector.add(weight, found, exact, effects)
        is_zero &= all(y in parents for sets, _ in found for parents in sets)
    return collector.result(lacks_noise=not (study.has_own_rows or is_zero))


def _joint(
    dags: DagSet,
    estimator: Estimator,
    found: list[JointParents],
    xs: list[int],
    y: int,
) -> Floats:
    """The joint effects of the causes, with a row for each of their parent sets."""
    # For each cause and set of its parents, its total effects on the causes and on y.
    totals = np.empty((len(found), len(xs), len(xs) + 1))
    for i, x in enumerate(xs):
        distinct: dict[tuple[int, ...], int] = {}
        at = [distinct.setdefault(tuple(sets[i]), len(distinct)) for sets, _ in found]
        downstream = Downstream(dags.chain, x, xs)
        regressions: list[Regression] = []
        for parents in distinct:
            reached = downstream.optimal_sets(parents)
            regressions += [
                adjusting(x, parents, w) if w in reached else NO_EFFECT for w in xs
            ]
            regressions.append(local_regression(x, list(parents), y))
        estimates = estimator.estimate(regressions)[0]
        totals[:, i] = estimates.reshape(len(distinct), -1)[at]
    # Split the paths from x to y at the last cause w on them. Then total(x, y) is the
    # sum of total(x, w) * joint(w, y) over all w, where total(x, x) = 1.
    effects = np.linalg.solve(totals[:, :, :-1] + np.eye(len(xs)), totals[:, :, -1:])
    return np.asarray(effects[:, :, 0], dtype=float)


class _Collector:
    """Joins the estimates of all graphs. Only `joint_ida` names its `causes`."""

    def __init__(self, mixture: Mixture, causes: tuple[Node, ...] = ()) -> None:
        self._source = mixture.source
        self._uniform = mixture.uniform
        self._causes = causes
        self._exact = True
        self._has_errors = False
        self._parents: list[Any] = []
        self._adjusted: list[frozenset[Node] | None] = []
        self._sizes: list[Any] = []
        self._effects: list[Floats] = []
        self._errors: list[Floats] = []

    def add(
        self,
        weight: float,
        found: list[JointParents],
        exact: bool,
        effects: Floats,
        errors: Floats | None = None,
        regressions: Sequence[Regression] = (),
    ) -> None:
        label_set = self._source.label_set
        parents = [
            tuple(map(label_set, sets)) if self._causes else label_set(sets[0])
            for sets, _ in found
        ]
        self._parents += parents
        for (variables, _), parent_set in zip(regressions, parents, strict=False):
            adjusted = label_set(variables[1:-1]) if variables else None
            # Equal sets share one object, to save memory.
            self._adjusted.append(parent_set if adjusted == parent_set else adjusted)
        sizes: Any = [size for _, size in found]
        if self._uniform is None:
            sizes = (weight * weights_of(sizes)).tolist()
        self._sizes += sizes
        self._exact &= exact
        self._effects.append(effects)
        self._has_errors |= errors is not None
        self._errors.append(unknown_errors(regressions) if errors is None else errors)

    def result(self, lacks_noise: bool) -> IDAResult[Any]:
        effects = np.concatenate(self._effects)
        errors = np.concatenate(self._errors) if self._has_errors else None
        parents, adjusted = self._parents, self._adjusted
        if self._uniform is not None:
            result = result_with(
                None,
                lacks_noise,
                parent_sets=parents,
                effects=effects,
                counts=self._sizes,
                standard_errors=errors,
                exact=self._exact,
                causes=self._causes,
                adjustment_sets=adjusted or None,
            )
            if self._exact:
                count_in_whole_graph(result, self._uniform.dags)
            return result
        # Graphs that come to the same estimate in the same way share a row.
        ways = zip_longest(parents, adjusted, map(np.ndarray.tobytes, effects[:, None]))
        first_of: dict[Any, int] = {}
        first = [first_of.setdefault(way, i) for i, way in enumerate(ways)]
        kept = list(first_of.values())
        return result_with(
            np.bincount(first, self._sizes)[kept],
            lacks_noise,
            counts=None,
            parent_sets=[parents[i] for i in kept],
            effects=effects[kept],
            standard_errors=None if errors is None else errors[kept],
            exact=self._exact,
            causes=self._causes,
            adjustment_sets=[adjusted[i] for i in kept] if adjusted else None,
        )
