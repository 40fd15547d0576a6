"""Every pair of a cause and an effect at once."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from itertools import accumulate
from typing import Any, get_args

import numpy as np

from .._classes._members import Members
from .._classes._mixture import Mixture
from .._classes._stands_for import mixture_of
from .._data._frames import Floats, Indices
from .._data._row_targets import RowTargets
from .._data._tables import Missing
from .._support._dispatch import dispatchable
from .._support._extras import progress_bar, require
from .._support._warnings import warn
from ..adapters._labelled import LabelledGraph
from ..adapters._records import Graph, Node
from ..core._base._errors import OFFER_SAMPLES, name_list
from ..core._base._random import Seed
from ..core._base._validation import choice, is_number, probability
from ..core._causation._optimal_sets import CausesWithParents, has_few_parent_sets
from ..core._causation._parent_lister import ParentLister
from ..core._outcomes._budget import MAX_OUTCOMES
from ..core._pdag._descendants import Downstream, Vertices
from ._estimators import (
    Estimator,
    EstimatorFunction,
    estimator_of,
    unknown_errors,
)
from ._ida import Study
from ._many_graphs import OptimalSets, path_probabilities, suits_arrays
from ._methods import Adjustments, Method, Regression, Regressions
from ._result import (
    central_shares,
    known_errors,
    noisy_quantiles,
    weighted_quantiles,
    weights_of,
)

# Regressions are cheap in large batches, and these take little memory.
_VARIABLES_PER_BATCH = 500_000


@dispatchable()
def ancestor_probabilities(
    G: Graph,
    causes: Iterable[Node] | None = None,
    *,
    exact: bool = False,
    backend: str | None = None,
) -> dict[tuple[Node, Node], Any]:
    """Return how likely each node is to be a cause, direct or not, of each other.

    That is the share of the DAGs with a directed path between them, or their weight in
    an `Ensemble` or a `Posterior`. On a class this takes polynomial time.

    Parameters
    ----------
    G : NetworkX or other graph, Matrix, MEC, Extensions, Ensemble or Posterior
        A CPDAG or other partially directed graph, which stands for the DAGs that extend
        it. A DAG stands for itself.
    causes : collection of node, optional
        The nodes that the paths start from. By default, all.
    exact : bool
        Give `~fractions.Fraction` values instead of floats. A `Posterior` cannot.
    backend : str, optional
        The NetworkX backend to run on. ``"mec"`` gives the same result as the default.

    Returns
    -------
    dict
        ``{(x, y): probability of a directed path from x to y}``, without the pairs that
        no DAG joins.

    Raises
    ------
    NotExtendableError
        If no DAG extends G.

    Examples
    --------
    >>> G = nx_mec.parse_graph("a -- b -- c")
    >>> nx_mec.ancestor_probabilities(G, ["a"], exact=True)
    {('a', 'b'): Fraction(1, 3), ('a', 'c'): Fraction(1, 3)}
    """
    mixture = mixture_of(G, dag_is_itself=True)
    nodes = mixture.source.nodes
    xs = mixture.source.vertices_or_all(causes, "The cause")
    chances = _path_probabilities(mixture, xs, None, exact)
    return {
        (nodes[x], nodes[y]): share
        for x in xs
        for y, share in sorted(chances.pop(x).items())
    }


def _path_probabilities(
    mixture: Mixture, xs: list[int], ys: set[int] | None, exact: bool
) -> dict[int, dict[int, Any]]:
    """For each cause, the probability of a directed path to each of `ys`, or to any."""
    if ys is None and not exact and suits_arrays(mixture, xs):
        with mixture.source.errors:
            return path_probabilities(mixture, xs)
    chances: dict[int, dict[int, Any]] = {x: {} for x in xs}
    # Rounded weights need not add up to 1, so the means are taken over their own sum.
    total: Any = 0
    with mixture.source.errors:
        for i, fraction in mixture.shares.items():
            members = mixture.graphs[i]
            weight: Any = fraction if exact else float(fraction)
            total += weight
            shares_of = members.path_shares(exact).of
            for x, row in chances.items():
                shares = shares_of(x, Downstream(members.dags.chain, x, ys))
                for y in shares.keys() if ys is None else ys & shares.keys():
                    row[y] = row.get(y, 0) + weight * shares[y]
    if total == 1:
        return chances
    return {x: {y: p / total for y, p in row.items()} for x, row in chances.items()}


@dispatchable()
def ida_table(
    G: Graph,
    *,
    data: Any = None,
    cov: Any = None,
    causes: Iterable[Node] | None = None,
    effects: Iterable[Node] | None = None,
    method: Method = "optimal",
    interval: float | None = None,
    quantiles: float | Iterable[float] | None = None,
    columns: Iterable[Node] | None = None,
    rows: int | None = None,
    missing: Missing = "raise",
    row_targets: Any = None,
    estimator: EstimatorFunction | None = None,
    samples: int | None = None,
    seed: Seed = None,
    progress: bool = False,
    max_states: int = MAX_OUTCOMES,
    backend: str | None = None,
) -> Any:
    """Return the total effects of all pairs that some DAG joins by a causal path.

    Use it to screen a whole graph for strong effects. Each row sums up what `ida` finds
    for one pair. This needs pandas, the extra ``tables``.

    Parameters
    ----------
    G : NetworkX or other graph, Matrix, MEC, Extensions, Ensemble or Posterior
        A CPDAG or other partially directed graph, which stands for the DAGs that extend
        it. A DAG stands for itself.
    data : DataFrame or array, optional
        One row for each observation. The columns of a frame go by name.
    cov : DataFrame or array, optional
        The covariance matrix, instead of `data`.
    causes, effects : collection of node, optional
        The nodes to include. By default, all but the latent ones that the data lacks.
    method : {"optimal", "local"}
        ``"optimal"`` adjusts for the set that gives the least variance, and ``"local"``
        for the parents of the cause. The default is ``"optimal"``, whereas that of
        `ida` is ``"local"``.
    interval : float, optional
        A level such as 0.95. It adds the columns ``lower`` and ``upper``, the range of
        `IDAResult.interval`, which holds the doubt about both graph and estimates.
    quantiles : float or list of float, optional
        Add a column for each `IDAResult.quantile`, named by its digits, as in ``q025``
        and ``q500``. The default is 0.025 and 0.975 for an `Ensemble`, and else none.
    columns : list, optional
        The node of each column. An array otherwise goes by node order, with a warning
        unless the nodes are numbered in that order.
    rows : int, optional
        The observations behind `cov`, for the standard errors that `interval` needs.
    missing : {"raise", "drop"}
        What to do about missing values. With ``"drop"``, each regression leaves out the
        rows that lack one of its own columns.
    row_targets : column name or list, optional
        For each row what an experiment set in it: nothing (None or NaN), a node or a
        set of nodes. Or the name of the column that holds this. The optimal method
        leaves out the rows in which the effect or a mediator was set, and the local one
        uses only observations.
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
    progress : bool
        Show a progress bar. This needs tqdm.
    max_states : int
        The most parent sets to list.
    backend : str, optional
        The NetworkX backend to run on. ``"mec"`` gives the same result as the default.

    Returns
    -------
    pandas.DataFrame
        A row for each ``cause`` and ``effect``. ``probability`` is the share of the
        DAGs with a causal path. ``low``, ``mean`` and ``high`` summarise the effect
        over all DAGs, and ``identified`` says whether they agree on it. With `samples`,
        ``exact`` is false in the rows whose three summaries are estimates. Where
        every valid set needs a latent node, the estimates are NaN, with a warning.

    Raises
    ------
    DataError
        If a node has no column, or the columns used are singular or, unless they are
        dropped, hold missing values.
    ValueError
        If `interval` needs standard errors that are missing.
    BudgetExceededError
        If there are more than `max_states` parent sets, and `samples` is not given.

    Examples
    --------
    >>> nx_mec.ida_table(nx.Graph([(0, 1)]), cov=[[1, 2], [2, 5]])
       cause  effect  probability  low  mean  high  identified
    0      0       1          0.5  0.0   1.0   2.0       False
    1      1       0          0.5  0.0   0.2   0.4       False
    """
    pandas = require("pandas", "tables")
    choice(method, "method", get_args(Method))
    mixture = mixture_of(G, dag_is_itself=True)
    source = mixture.source
    named_qs = _quantile_columns(quantiles, mixture)
    ends = () if interval is None else central_shares(interval, "interval")
    xs = source.vertices_or_all(causes, "The cause")
    wanted = None if effects is None else set(source.vertices(effects, "The effect"))
    whole = estimator_of(
        mixture,
        data=data,
        cov=cov,
        columns=columns,
        missing=missing,
        rows=rows,
        row_targets=row_targets,
        estimator=estimator,
    )
    study = Study(mixture, whole, max_states, samples, seed)
    latents = study.latents
    if causes is None:
        xs = [x for x in xs if x not in latents.without_column]
    if effects is None and latents.without_column:
        wanted = set(range(source.graph.n)) - latents.without_column
    chances = _path_probabilities(mixture, xs, wanted, exact=False)
    effects_of = _pairs_to_estimate(chances, whole, source)
    adds_noise = bool(ends) and not study.has_own_rows
    summaries = _Summaries(
        sum(map(len, effects_of.values())), bool(named_qs or ends), adds_noise
    )
    table = _Table(effects_of, method, study, summaries)
    with progress_bar(progress, len(xs) * len(mixture), "cause") as bar:
        if wanted is None and suits_arrays(mixture, xs) and table.is_plain():
            table.fill_by_graph(lambda: bar.update(len(xs)))
        else:
            table.fill_by_cause(xs, lambda: bar.update(1))

    pairs = table.pairs
    result: dict[str, Any] = {
        "cause": source.labels(x for x, _ in pairs),
        "effect": source.labels(y for _, y in pairs),
        "probability": np.array([chances[x][y] for x, y in pairs], dtype=float),
        **summaries.finish(),
        "identified": table.identified,
    }
    if named_qs:
        found = summaries.quantiles(list(named_qs.values()), with_noise=False)
        result.update(zip(named_qs, found, strict=True))
    if ends:
        result["lower"], result["upper"] = summaries.quantiles(ends, adds_noise)
    if latents.confounded:
        has_no_set = [pair in latents.confounded for pair in pairs]
        for name in result.keys() - {"cause", "effect", "probability"}:
            result[name][has_no_set] = False if name == "identified" else np.nan
    latents.warn()
    study.pooled.warn()
    if samples is not None:
        result["exact"] = table.exact
    return pandas.DataFrame(result)


def _quantile_columns(quantiles: Any, mixture: Mixture) -> dict[str, float]:
    """Each quantile that is wanted, under the name of its column."""
    if quantiles is None:
        # A Posterior's quantiles would leave out the noise.
        is_ensemble = mixture.sole is None and not mixture.is_posterior
        quantiles = [0.025, 0.975] if is_ensemble else []
    if isinstance(quantiles, bool | str) or not (
        is_number(quantiles) or np.iterable(quantiles)
    ):
        raise TypeError(
            f"quantiles must be a number or a list of numbers, not {quantiles!r}."
        )
    named = {}
    for each in [quantiles] if is_number(quantiles) else quantiles:
        q = probability(each, "Each of quantiles")
        digits = np.format_float_positional(q).partition(".")[2]
        named["q1000" if q == 1 else f"q{digits:0<3}"] = q
    return named


def _pairs_to_estimate(
    chances: dict[int, dict[int, Any]], estimator: Estimator, source: LabelledGraph
) -> dict[int, list[int]]:
    """The effects of each cause that has any."""
    ends = {x for x, row in chances.items() if row}.union(*chances.values())
    barred = set(estimator.without_effects(sorted(ends)))
    if barred:
        names = name_list(source.labels(sorted(barred)))
        warn(
            f"The table leaves out the effects of and on {names}: with more than two "
            "categories, an effect is not a single number."
        )
    pairs = {x: sorted(row.keys() - barred) for x, row in chances.items()}
    return {x: ys for x, ys in pairs.items() if ys and x not in barred}


class _Table:
    """The rows of `ida_table`, filled in one graph after another."""

    def __init__(
        self,
        effects_of: dict[int, list[int]],
        method: Method,
        study: Study,
        summaries: _Summaries,
    ) -> None:
        self._latents = study.latents
        self._study = study
        self._effects_of = effects_of
        self.pairs = [(x, y) for x, ys in effects_of.items() for y in ys]
        self._method = method
        self._mixture = study.mixture
        ends = [0, *accumulate(map(len, effects_of.values()))]
        self._rows_of = dict(
            zip(effects_of, map(range, ends[:-1], ends[1:]), strict=True)
        )
        self._summaries = summaries
        self.identified = np.ones(ends[-1], dtype=bool)
        self.exact = np.ones(ends[-1], dtype=bool)
        self._first_sets: dict[int, dict[int, Vertices]] = {}

    def is_plain(self) -> bool:
        """Whether `fill_by_graph` can serve: optimal sets, all listed, on all rows."""
        max_states, samples, _ = self._study.options
        return (
            self._method == "optimal"
            and self._study.estimator.targets is None
            and not self._latents.vertices
            and samples is None
            and max_states >= MAX_OUTCOMES
            and all(
                has_few_parent_sets(each.dags) for _, each in self._mixture.distinct()
            )
        )

    def fill_by_graph(self, tick: Callable[[], object]) -> None:
        causes = CausesWithParents(self._effects_of)
        summaries, source = self._summaries, self._mixture.source
        sets = OptimalSets(self.pairs, source.graph.n)
        for weight, members, estimator in self._study.graphs():
            summaries.use(estimator)
            with source.errors:
                found = causes.of(members.dags, members.parent_chances)
            for batch in sets.regressions(weight, members.dags.chain, found):
                summaries.add_arrays(*batch)
            tick()
        summaries.add_zeros(*sets.without_path())
        self.identified = sets.identified()

    def fill_by_cause(self, xs: list[int], tick: Callable[[], object]) -> None:
        for weight, members, estimator in self._study.graphs():
            self._summaries.use(estimator)
            lister = members.parent_lister(*self._study.options, many=True)
            for x in xs:
                if x in self._effects_of:
                    self._add(x, weight, members, lister, estimator.targets)
                tick()

    def _add(
        self,
        x: int,
        weight: float,
        members: Members,
        lister: ParentLister,
        targets: RowTargets | None,
    ) -> None:
        ys, rows = self._effects_of[x], self._rows_of[x]
        regressions = Regressions(self._method, members, x, ys, targets, self._latents)
        with self._mixture.source.errors_with(OFFER_SAMPLES):
            found, is_exact = lister.of([x], regressions.work())
            doubtful = members.unidentified_effects(x)
        shares = weights_of([size for _, size in found]).tolist()
        for ((parents,), _), share in zip(found, shares, strict=True):
            weights = [weight * share] * len(rows)
            chosen = regressions.under(parents)
            self._summaries.add(rows, weights, chosen)
            self._study.pooled.add(chosen, weights)
        if len(self._mixture.graphs) > 1:
            # Two graphs agree on an effect just if they have the same optimal set.
            (parents,), _ = found[0]
            sets = Downstream(members.dags.chain, x, ys).optimal_sets(parents)
            first = self._first_sets.setdefault(x, sets)
            doubtful |= {y for y in ys if sets.get(y) != first.get(y)}
        self.identified[rows.start : rows.stop] &= [y not in doubtful for y in ys]
        self.exact[rows.start : rows.stop] &= is_exact


class _Summaries:
    """The lowest, mean and highest estimate in each row, solved a batch at a time.

    Only quantiles need all estimates to be kept, and only their noise the errors.
    """

    _estimator: Estimator

    def __init__(
        self, row_count: int, keeps_estimates: bool, keeps_errors: bool
    ) -> None:
        self._values = np.repeat([[np.inf], [0], [-np.inf]], row_count, axis=1)
        self._keeps_estimates, self._keeps_errors = keeps_estimates, keeps_errors
        self._errors: list[Floats] = []
        self._kept: list[tuple[Indices, Floats, Floats]] = []
        self._clear_batch()

    def _clear_batch(self) -> None:
        self._rows: list[int] = []
        self._weights: list[float] = []
        self._regressions: list[Regression] = []
        self._variables = 0

    def use(self, estimator: Estimator) -> None:
        """Choose the estimator for the regressions that are added from now on."""
        if self._rows and estimator is not self._estimator:
            self._solve_batch()
        self._estimator = estimator

    def add(
        self, rows: Iterable[int], weights: list[float], regressions: list[Regression]
    ) -> None:
        self._rows += rows
        self._weights += weights
        self._regressions += regressions
        self._variables += len(regressions) + sum(
            [len(variables) for variables, _ in regressions]
        )
        if self._variables > _VARIABLES_PER_BATCH:
            self._solve_batch()

    def add_arrays(self, rows: Indices, weights: Floats, batch: Adjustments) -> None:
        found = self._estimator.estimate_together(batch)
        if found is None:
            self.add(rows.tolist(), weights.tolist(), batch.one_by_one())
        else:
            self._record(rows, weights, *found)

    def add_zeros(self, rows: Indices, weights: Floats) -> None:
        """Add effects that are 0 because the graph has no causal path."""
        self._record(rows, weights, *np.zeros((2, len(rows))))

    def _solve_batch(self) -> None:
        estimates, errors = self._estimator.estimate(self._regressions)
        if errors is None and self._keeps_errors:
            errors = unknown_errors(self._regressions)
        rows, weights = np.array(self._rows, dtype=np.intp), np.array(self._weights)
        self._record(rows, weights, estimates, errors)
        self._clear_batch()

    def _record(
        self, rows: Indices, weights: Floats, estimates: Floats, errors: Floats | None
    ) -> None:
        low, mean, high = self._values
        np.minimum.at(low, rows, estimates)
        np.add.at(mean, rows, estimates * weights)
        np.maximum.at(high, rows, estimates)
        if self._keeps_estimates:
            self._kept.append((rows, estimates, weights))
        if self._keeps_errors:
            self._errors.append(known_errors(errors))

    def finish(self) -> dict[str, Floats]:
        self._solve_batch()
        low, mean, high = self._values
        # The weights need not add up to exactly 1.
        return {"low": low, "mean": mean.clip(low, high), "high": high}

    def quantiles(self, qs: Sequence[float], with_noise: bool) -> Floats:
        """A row of quantiles for each q, as in `IDAResult`. Call `finish` first."""
        rows, estimates, weights = map(np.concatenate, zip(*self._kept, strict=True))
        errors = np.concatenate(self._errors) if with_noise else None
        by_row, lengths = np.argsort(rows, kind="stable"), np.bincount(rows)
        starts = lengths.cumsum() - lengths
        found = np.empty((len(qs), len(lengths)))
        # Rows of similar lengths make one array. Copies without weight fill it up.
        magnitudes = np.ceil(2 * np.log2(lengths))
        for magnitude in np.unique(magnitudes):
            alike = np.flatnonzero(magnitudes == magnitude)
            places, last = np.arange(lengths[alike].max()), lengths[alike, None] - 1
            at = by_row[starts[alike, None] + np.minimum(places, last)]
            shares = weights[at] * (places <= last)
            if errors is None:
                found[:, alike] = weighted_quantiles(estimates[at], shares, qs)
            else:
                found[:, alike] = noisy_quantiles(estimates[at], errors[at], shares, qs)
        return found
