"""The possible effects of a cause, with their weights."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import TYPE_CHECKING, Any, Generic, cast

import gmpy2
import numpy as np
from numpy.typing import NDArray

from .._data._frames import Floats
from .._support._extras import require, special_functions
from .._support._messages import counted, html_table, in_braces
from ..adapters._records import Node
from ..core._base._errors import BudgetExceededError
from ..core._base._public_module import PublicModule
from ..core._base._validation import is_number
from ..core._dag_sets._dag_set import DagSet

# A float for one cause, and an array with an entry for each of several.
if TYPE_CHECKING:
    from typing_extensions import TypeVar

    Value = TypeVar("Value", float, Floats, default=float)
else:
    from typing import TypeVar

    Value = TypeVar("Value")

# How far rounding may move a sum of weights, relative to the share it is compared with.
_ROUNDING = 1e-10
# These narrow a bracket to less than the last digit of its ends.
_HALVINGS = 64
# Of all counts together. That is 1.8 GB.
_MOST_BITS = 135 * 10**8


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
        `Ensemble`, the same parents can come again with another estimate. Other
        components with known arcs are counted only when you read this, and it is None
        if they are past the budget.
    standard_errors : numpy.ndarray or None
        That of each effect, if `ida` knew the number of rows.
    exact : bool
        False if the counts are those among sampled DAGs, so that rare sets are missing.
    causes : tuple
        The causes, from `joint_ida`.
    adjustment_sets : list or None
        From `ida`, the `frozenset` of nodes that each estimate adjusted for, or None
        where the effect is 0 because the DAG has no causal path.

    Examples
    --------
    >>> result = nx_mec.ida(nx.path_graph(2), 0, 1, cov=[[1, 2], [2, 5]])
    >>> result.mean, result.bounds, result.counts
    (1.0, (0.0, 2.0), [1, 1])
    """

    __module__ = PublicModule(__name__)

    parent_sets: list[Any]
    effects: Floats
    counts: list[int] | None
    # Older pickles lack these, and find the defaults in the class.
    standard_errors: Floats | None = None
    exact: bool = True
    causes: tuple[Node, ...] = ()
    adjustment_sets: list[frozenset[Node] | None] | None = None
    # The weights, where there are no counts.
    _probabilities: Floats | None = field(default=None, init=False)
    # False where the effects hold their noise already, or are known to have none.
    _lacks_noise: bool = field(default=True, init=False)

    if not TYPE_CHECKING:

        def __getattr__(self, name):
            """Makes the counts that `count_in_whole_graph` has put off."""
            state = vars(self)
            if name == "counts" and (pending := state.get("_pending")):
                state["counts"] = counts = _scaled(*pending)
                if counts is None:
                    state["_probabilities"] = weights_of(pending[0])
                state.pop("_pending", None)
            return object.__getattribute__(self, name)

    def __getstate__(self) -> dict[str, Any]:
        """A pickle holds the counts, and not the graph."""
        return {"counts": self.counts, **vars(self)}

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
        if pending := vars(self).get("_pending"):
            return list(pending[0])
        if self._probabilities is not None:
            return list(self._probabilities.tolist())
        return self.counts or []

    @property
    def _has_counts(self) -> bool:
        return "_pending" in vars(self) or self.counts is not None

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
        sizes = np.array([self._sizes], object if self._has_counts else float)
        found = weighted_quantiles(np.atleast_2d(self.effects.T), sizes, [q])[0]
        quantile: Any = found if self.effects.ndim == 2 else float(found[0])
        return cast(Value, quantile)

    def interval(self, level: float = 0.95) -> tuple[Value, Value]:
        """Return a range that holds the doubt about both the graph and the estimates.

        It is the central range of the effects, each spread as a normal with its
        standard error. An effect that is 0 because a DAG has no causal path gets no
        such spread. A bootstrap that was estimated on its own rows has the noise in it
        already, and gives its plain quantiles. This needs SciPy, which is in the extra
        ``tables``.

        Parameters
        ----------
        level : float
            The probability within the range, above 0 and below 1.

        Raises
        ------
        ValueError
            If standard errors are needed and missing.
        """
        qs = central_shares(level, "level")
        is_zero = set(self.adjustment_sets or ()) == {None}
        if is_zero or not self._lacks_noise:
            return self.quantile(qs[0]), self.quantile(qs[1])
        if self.effects.ndim == 2:
            raise ValueError(
                "An interval needs standard errors, and joint_ida gives none. Pass the "
                "result of bootstrap as G, with its rows as data=."
            )
        errors = known_errors(self.standard_errors)
        ends = noisy_quantiles(self.effects[None], errors[None], self.weights[None], qs)
        lower, upper = ends[:, 0].tolist()
        return lower, upper

    def to_frame(self) -> Any:
        """Return a pandas DataFrame with a row for each parent set."""
        pandas = require("pandas", "tables")
        columns: dict[Any, Any] = {"parents": self.parent_sets}
        if self.effects.ndim == 1:
            columns["effect"] = self.effects
        else:
            for x, effects in zip(self.causes, self.effects.T, strict=True):
                columns[f"effect of {x}"] = effects
        if self.standard_errors is not None:
            columns["standard_error"] = self.standard_errors
        if self.counts is not None:
            kind = np.int64 if max(self.counts) < 2**63 else object
            columns["count"] = pandas.Series(self.counts, dtype=kind)
        return pandas.DataFrame({**columns, "weight": self.weights})

    def __repr__(self) -> str:
        mean, low, high = map(_spelled, (self.mean, *self.bounds))
        noun = "parent set" if self._has_counts else "estimate"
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


def result_with(
    probabilities: Floats | None, lacks_noise: bool, **fields: Any
) -> IDAResult[Any]:
    """The constructor that also takes what the public one must not show."""
    result: IDAResult[Any] = IDAResult(**fields)
    # As a frozen dataclass sets any field.
    object.__setattr__(result, "_probabilities", probabilities)
    object.__setattr__(result, "_lacks_noise", lacks_noise)
    return result


def count_in_whole_graph(result: IDAResult[Any], dags: DagSet) -> None:
    """Turn counts in the parts of the causes into counts of `dags`, now or on use.

    Nothing else in a result depends on the other parts.
    """
    state = vars(result)
    state["_pending"] = state.pop("counts"), dags
    if dags.is_cheap_to_count:
        _ = result.counts


def _scaled(sizes: list[int], dags: DagSet) -> list[int] | None:
    try:
        total = dags.counts.total
    except BudgetExceededError:
        return None
    distinct = set(sizes)
    if len(distinct) * total.bit_length() > _MOST_BITS:
        return None
    elsewhere = gmpy2.mpz(total) // sum(sizes)
    # Equal counts share one integer, which may be very long.
    scaled = {size: int(size * elsewhere) for size in distinct}
    return [scaled[size] for size in sizes]


def central_shares(level: float, name: str) -> tuple[float, float]:
    """The quantiles at the ends of a central range."""
    if not (is_number(level) and 0 < float(level) < 1):
        raise ValueError(
            f"{name} must be one number above 0 and below 1, such as 0.95, but is "
            f"{level!r}."
        )
    # Through its digits, 0.95 leaves 0.025 and not the float just above it.
    tail = (1 - Fraction(str(float(level)))) / 2
    return float(tail), float(1 - tail)


def known_errors(errors: Floats | None) -> Floats:
    if errors is None or not np.isfinite(errors).all():
        raise ValueError(
            "An interval needs a finite standard error for each estimate. With cov=, "
            "pass the number of observations as rows=. Let your own estimator return "
            "(effect, standard_error). A regression also needs more rows than it has "
            "variables."
        )
    return errors


def weighted_quantiles(
    effects: Floats, weights: NDArray[Any], qs: Sequence[float]
) -> Floats:
    """For each q and row, the smallest effect that a share q of it does not exceed.

    Each row of `effects` is a distribution. `weights` has a row for each, or one for
    all, on any scale. They are floats, or Python integers, which are summed exactly.
    """
    rows = np.arange(len(effects))
    rising = np.argsort(effects, axis=1)
    running = np.take_along_axis(weights, rising, axis=1).cumsum(axis=1)
    totals = running[:, -1:]
    found = np.empty((len(qs), len(effects)))
    for i, q in enumerate(qs):
        # Through its digits, 0.1 means one tenth and not the float just above it.
        share = Fraction(str(q))
        if weights.dtype == object:
            needed = -(-totals * share.numerator // share.denominator)  # Rounded up.
        else:
            # Allow for rounding, so that five weights of 0.1 reach the quantile 0.5.
            needed = totals * float(share) * (1 - _ROUNDING)
        # The largest effect may weigh too little to show in a sum of floats.
        place = -1 if q == 1 else (running < needed).sum(axis=1)
        found[i] = effects[rows, rising[rows, place]]
    return found


def noisy_quantiles(
    effects: Floats, errors: Floats, weights: Floats, qs: Sequence[float]
) -> Floats:
    """The weighted quantiles of each row, with each effect blurred by its error.

    The blur is normal, and an error of 0 gives none. All rows are bisected together.
    """
    ndtr = special_functions().ndtr
    weights = weights / weights.sum(axis=1, keepdims=True)
    is_point = errors == 0
    scales = np.where(is_point, 1, errors)

    def share_below(ends: Floats) -> Any:
        gaps = ends[:, None] - effects
        return (weights * np.where(is_point, gaps > 0, ndtr(gaps / scales))).sum(axis=1)

    found = np.empty((len(qs), len(effects)))
    for i, q in enumerate(qs):
        slack = _ROUNDING * min(q, 1 - q)
        # No level leaves a tail as thin as that beyond nine standard errors.
        low = (effects - 9 * errors).min(axis=1)
        high = (effects + 9 * errors).max(axis=1)
        for _ in range(_HALVINGS):
            middle = (low + high) / 2
            is_past = share_below(middle) >= q - slack
            low, high = np.where(is_past, low, middle), np.where(is_past, middle, high)
        # Bisection only comes near a point, or stops in the empty stretch before it.
        is_ahead = is_point & (effects >= low[:, None])
        point = np.where(is_ahead, effects, np.inf).min(axis=1)
        is_on_point = (point <= high) | (share_below(point) <= q + slack)
        found[i] = np.where(is_on_point & is_ahead.any(axis=1), point, high)
    return found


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
