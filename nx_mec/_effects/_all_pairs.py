"""Every pair of a cause and an effect at once."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any, get_args

import numpy as np

from .._classes._prepared import members_of
from .._data._frames import Floats
from .._support._dispatch import dispatchable
from .._support._extras import require
from .._support._progress import progress_bar
from ..adapters._records import Graph, Node
from ..core._base._random import Seed
from ..core._base._validation import choice
from ..core._causes import CausalShares
from ..core._outcomes._budget import MAX_OUTCOMES
from ..core._pdag._descendants import Downstream, unidentified_effects
from ._covariance import Covariance, covariance_of
from ._ida import (
    Method,
    ParentLister,
    local_regression,
    optimal_regression,
    regression_work,
)
from ._regression import Regression, regress
from ._result import weights_of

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
    """Return ``{(x, y): share of the DAGs with a directed path from x to y}``.

    Pairs that no DAG joins are left out. On a class this takes polynomial time.

    Parameters
    ----------
    G : graph, MEC or Extensions
        A DAG stands for itself.
    causes : collection of nodes, optional
        The nodes x. By default, all.
    exact : bool
        Give `~fractions.Fraction` values instead of floats.

    Examples
    --------
    >>> G = nx_mec.parse_graph("a -- b -- c")
    >>> nx_mec.ancestor_probabilities(G, ["a"], exact=True)
    {('a', 'b'): Fraction(1, 3), ('a', 'c'): Fraction(1, 3)}
    """
    members = members_of(G, dag_is_itself=True)
    source, dags = members.source, members.dags
    xs = source.vertices_or_all(causes, "The cause")
    causal = CausalShares(dags, exact)
    with source.errors:
        return {
            (source.nodes[x], source.nodes[y]): share
            for x in xs
            for y, share in sorted(causal.of(x, Downstream(dags.chain, x)).items())
        }


@dispatchable()
def ida_table(
    G: Graph,
    *,
    data: Any = None,
    cov: Any = None,
    causes: Iterable[Node] | None = None,
    effects: Iterable[Node] | None = None,
    method: Method = "optimal",
    columns: Iterable[Node] | None = None,
    samples: int | None = None,
    seed: Seed = None,
    progress: bool = False,
    max_states: int = MAX_OUTCOMES,
    backend: str | None = None,
) -> Any:
    """Return the effects of all pairs that some DAG joins by a causal path.

    This needs pandas, the extra ``tables``. The arguments not listed here, and the
    errors, are as for `ida`.

    Parameters
    ----------
    causes, effects : collection of nodes, optional
        The nodes to include. By default, all.
    progress : bool
        Show a tqdm bar.

    Returns
    -------
    pandas.DataFrame
        A row for each ``cause`` and ``effect``. ``probability`` is the share of the
        DAGs with a causal path. ``low``, ``mean`` and ``high`` summarise the effect
        over all DAGs, and ``identified`` says whether they agree on it. With `samples`,
        ``exact`` is false in the rows whose three summaries are estimates.

    Examples
    --------
    >>> nx_mec.ida_table(nx.Graph([(0, 1)]), cov=[[1, 2], [2, 5]])
       cause  effect  probability  low  mean  high  identified
    0      0       1          0.5  0.0   1.0   2.0       False
    1      1       0          0.5  0.0   0.2   0.4       False
    """
    pandas = require("pandas", "tables")
    choice(method, "method", get_args(Method))
    members = members_of(G, dag_is_itself=True)
    source, dags = members.source, members.dags
    xs = source.vertices_or_all(causes, "The cause")
    wanted = None if effects is None else set(source.vertices(effects, "The effect"))
    summaries = _Summaries(covariance_of(source.nodes, data, cov, columns))
    lister = ParentLister(members, max_states, samples, seed, many=True)
    causal = CausalShares(dags, exact=False)
    successors = dags.closed.successors()

    table: dict[str, Any] = {"cause": [], "effect": [], "probability": []}
    identified, exact = [], []
    with progress_bar(progress, len(xs), "cause") as bar:
        for x in xs:
            downstream = Downstream(dags.chain, x, wanted)
            with source.errors:
                chances = causal.of(x, downstream)
            ys = sorted(chances if wanted is None else wanted & chances.keys())
            if ys:
                searched = None if method == "local" else downstream
                work = regression_work(dags.closed, x, searched, len(ys))
                found, is_exact = lister.of([x], work)
                weights = weights_of([count for _, count in found]).tolist()
                rows = summaries.new_rows(len(ys))
                for ((parents,), _), weight in zip(found, weights, strict=True):
                    summaries.add(
                        rows, weight, _regressions(downstream, x, parents, ys, method)
                    )
                doubtful = unidentified_effects(dags.closed, successors, x)
                table["cause"] += [source.nodes[x]] * len(ys)
                table["effect"] += source.labels(ys)
                table["probability"] += [chances[y] for y in ys]
                identified += [y not in doubtful for y in ys]
                exact += [is_exact] * len(ys)
            bar.update(1)
    table["probability"] = np.array(table["probability"], dtype=float)
    table["low"], table["mean"], table["high"] = summaries.finish()
    table["identified"] = np.array(identified, dtype=bool)
    if samples is not None:
        table["exact"] = np.array(exact, dtype=bool)
    return pandas.DataFrame(table)


def _regressions(
    downstream: Downstream, x: int, parents: list[int], ys: list[int], method: Method
) -> list[Regression]:
    if method == "local":
        return [local_regression(x, parents, y) for y in ys]
    optimal_sets = downstream.optimal_sets(parents)
    return [optimal_regression(x, optimal_sets, y) for y in ys]


class _Summaries:
    """The lowest, mean and highest estimate of each row, solved a batch at a time."""

    def __init__(self, covariance: Covariance) -> None:
        self._covariance = covariance
        self._row_count = 0
        self._values = np.empty((3, 0))
        self._clear_batch()

    def _clear_batch(self) -> None:
        self._rows: list[int] = []
        self._weights: list[float] = []
        self._regressions: list[Regression] = []
        self._variables = 0

    def new_rows(self, count: int) -> range:
        self._row_count += count
        return range(self._row_count - count, self._row_count)

    def add(self, rows: range, weight: float, regressions: list[Regression]) -> None:
        self._rows += rows
        self._weights += [weight] * len(rows)
        self._regressions += regressions
        self._variables += len(rows) + sum(map(len, filter(None, regressions)))
        if self._variables > _VARIABLES_PER_BATCH:
            self._solve_batch()

    def _solve_batch(self) -> None:
        if self._row_count > self._values.shape[1]:
            fresh = np.repeat([[np.inf], [0], [-np.inf]], self._row_count, axis=1)
            self._values = np.hstack([self._values, fresh])
        estimates = regress(self._covariance, self._regressions)[0]
        rows = np.array(self._rows, dtype=np.intp)
        low, mean, high = self._values
        np.minimum.at(low, rows, estimates)
        np.add.at(mean, rows, estimates * self._weights)
        np.maximum.at(high, rows, estimates)
        self._clear_batch()

    def finish(self) -> tuple[Floats, Floats, Floats]:
        self._solve_batch()
        low, mean, high = self._values[:, : self._row_count]
        # The weights need not add up to exactly 1.
        return low, mean.clip(low, high), high
