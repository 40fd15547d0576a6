"""The possible effects of a cause, with their weights."""

from __future__ import annotations

import math
from bisect import bisect_left
from collections.abc import Callable
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import accumulate
from typing import TYPE_CHECKING, Any, Generic

import numpy as np

from .._data._frames import Floats
from .._support._extras import require
from .._support._messages import counted, html_table, in_braces
from ..adapters._records import Node

# A float for one cause, and an array with an entry for each of several.
if TYPE_CHECKING:
    from typing_extensions import TypeVar

    Value = TypeVar("Value", float, Floats, default=float)
else:
    from typing import TypeVar

    Value = TypeVar("Value")


@dataclass(frozen=True, eq=False, repr=False)
class IDAResult(Generic[Value]):
    """The possible effects of one variable, or of several together, on another.

    From `joint_ida`, a parent set is a tuple with one for each cause, `effects` has a
    column for each, and the summaries have an entry for each.

    Attributes
    ----------
    parent_sets : list of frozenset
        The possible parents of the cause.
    effects : numpy.ndarray
        The total effect under each.
    counts : list of int or None
        The number of DAGs with each; None if the DAGs are not equally likely. In an
        `Ensemble`, the same parents can come again with another estimate.
    standard_errors : numpy.ndarray or None
        That of each effect, if `ida` knew the number of rows.
    exact : bool
        False if the counts are those among sampled DAGs, so that rare sets are missing.
    causes : tuple
        The causes, from `joint_ida`.
    adjustment_sets : list or None
        From `ida`, the `frozenset` of nodes that each estimate adjusted for, or None
        where the effect is 0 by the graph.

    Examples
    --------
    >>> result = nx_mec.ida(nx.path_graph(2), 0, 1, cov=[[1, 2], [2, 5]])
    >>> result.mean, result.bounds, result.counts
    (1.0, (0.0, 2.0), [1, 1])
    """

    __module__ = "nx_mec"

    parent_sets: list[Any]
    effects: Floats
    counts: list[int] | None
    # Older pickles lack these, and find the defaults in the class.
    standard_errors: Floats | None = None
    exact: bool = True
    causes: tuple[Node, ...] = ()
    adjustment_sets: list[frozenset[Node] | None] | None = None
    _probabilities: Floats | None = field(default=None, init=False)

    def _for_each_cause(self, summary: Callable[[Floats], float]) -> Any:
        if self.effects.ndim == 1:
            return float(summary(self.effects))
        return np.array([summary(column) for column in self.effects.T])

    @property
    def weights(self) -> Floats:
        """The probability of each parent set, however large the counts."""
        return weights_of(self._sizes)

    @property
    def _sizes(self) -> list[Any]:
        if self._probabilities is not None:
            return list(self._probabilities.tolist())
        return self.counts or []

    @property
    def mean(self) -> Value:
        """The mean effect over all DAGs."""
        weights = self.weights
        mean: Value = self._for_each_cause(lambda effects: math.fsum(weights * effects))
        return mean

    @property
    def low(self) -> Value:
        """The smallest effect."""
        low: Value = self._for_each_cause(np.min)
        return low

    @property
    def high(self) -> Value:
        """The largest effect."""
        high: Value = self._for_each_cause(np.max)
        return high

    @property
    def bounds(self) -> tuple[Value, Value]:
        """The smallest and the largest effect."""
        return self.low, self.high

    def quantile(self, q: float) -> Value:
        """Return the smallest effect that a share q of the DAGs do not exceed.

        Parameters
        ----------
        q : float
            From 0 to 1; 0.5 gives the median.
        """
        if np.ndim(q) or not 0 <= q <= 1:
            raise ValueError(f"q must be one number between 0 and 1, but is {q!r}.")
        sizes = self._sizes
        # Through its digits, 0.1 means one tenth and not the float just above it.
        needed: Any = Fraction(str(q)) * sum(sizes)
        if self.counts is None:
            needed = rounded_down(float(needed))

        def find(effects: Floats) -> float:
            rising = np.argsort(effects)
            totals = list(accumulate(sizes[i] for i in rising))
            return float(effects[rising[-1 if q == 1 else bisect_left(totals, needed)]])

        quantile: Value = self._for_each_cause(find)
        return quantile

    def to_frame(self) -> Any:
        """Return a pandas DataFrame with a row for each parent set."""
        pandas = require("pandas", "tables")
        columns: dict[Any, Any] = {"parents": self.parent_sets}
        if self.effects.ndim == 1:
            columns["effect"] = self.effects
        else:
            columns.update(
                zip(
                    (f"effect of {x}" for x in self.causes), self.effects.T, strict=True
                )
            )
        if self.standard_errors is not None:
            columns["standard_error"] = self.standard_errors
        if self.counts is not None:
            kind = np.int64 if max(self.counts) < 2**63 else object
            columns["count"] = pandas.Series(self.counts, dtype=kind)
        return pandas.DataFrame({**columns, "weight": self.weights})

    def __repr__(self) -> str:
        mean, low, high = map(_spelled, (self.mean, *self.bounds))
        noun = "estimate" if self.counts is None else "parent set"
        sets = counted(len(self.effects), noun if self.exact else f"sampled {noun}")
        return f"<IDAResult of {sets}: mean {mean}, bounds {low} to {high}>"

    def _repr_html_(self) -> str:
        weights = self.weights
        rows = (
            (
                _in_braces(self.parent_sets[i]),
                _spelled(self.effects[i]),
                f"{weights[i]:.3g}",
            )
            for i in np.argsort(-weights, kind="stable")
        )
        return html_table(
            repr(self)[1:-1], ["parents", "effect", "weight"], rows, len(weights)
        )


def rounded_down(probability: Any) -> Any:
    """Less its rounding, so that five weights of 0.1 reach the quantile 0.5."""
    return probability * (1 - 1e-10)


def weights_of(counts: list[Any]) -> Floats:
    total = sum(counts)
    return np.array([count / total for count in counts])


def _in_braces(parents: Any) -> str:
    return ", ".join(
        map(in_braces, parents if isinstance(parents, tuple) else [parents])
    )


def _spelled(value: Any) -> str:
    if np.ndim(value):
        return f"({', '.join(map(_spelled, value))})"
    return f"{value:.4g}"
