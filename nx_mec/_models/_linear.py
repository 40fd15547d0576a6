"""Linear regressions, with an indicator for each level of a category but one."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Callable, Collection, Iterator, Sequence
from functools import lru_cache, partial
from itertools import accumulate, pairwise
from operator import truediv
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from .._data._frames import DataError, Floats, Indices, units_for
from .._data._row_targets import describe_setting
from .._support._messages import counted
from .._support._workers import interruptibly
from ..core._base._caching import cached_property
from ..core._base._errors import name_list
from ._local_model import LocalModel, Settings

_SELECTIONS_KEPT = 64
# Of columns scaled to length 1: the height of each over those before, and the product.
_LEAST_HEIGHT = 1e-2
_LEAST_VOLUME = 1e-4
_LEAST_NOISE = 1e-13
_CELLS_PER_BATCH = 1 << 20
# Correlations lose digits where less of a column's variance than this is its own.
_LEAST_OWN_VARIANCE = 1e-7
# Keeps a singular matrix of correlations from failing its whole batch.
_RIDGE = 1e-13
# Linear algebra on so many columns takes long enough to keep Ctrl-C waiting.
_MANY_COLUMNS = 300
# A regression copies its cells several times, so this stays below 2 GB.
_MOST_CELLS = 36_000_000


# The parents of a node, and the rows on which it is regressed on them.
Regression: TypeAlias = tuple[Collection[int], Settings]
# Two nodes, and those that are given.
Independence: TypeAlias = tuple[int, int, Collection[int]]


class Gain(NamedTuple):
    """What a richer regression gains over a simpler one on the same rows.

    Attributes
    ----------
    statistic
        Twice the gain in log-likelihood, or NaN if the rows cannot tell.
    freedom, spare
        The parameters that it adds, and the rows that it leaves over.
    """

    statistic: float = math.nan
    rows: int = 1
    freedom: int = 1
    spare: int = 1


class _Fit(NamedTuple):
    """One fitted regression. Any columns with their products serve as `residuals`.

    One whose root mean square is below `rounding` is no more than that.
    """

    rows: int
    rank: int
    residuals: Floats
    rounding: float


class Linear(LocalModel):
    """Regressions with an intercept, after one pass over the rows.

    A node has one column, or an indicator for each level but one. The rows of each
    setting are replaced by the triangular factor of their QR decomposition. That has no
    more rows than columns, and gives the same regressions.

    A category with very many levels is *coded*: one column has the number of each row's
    level. The rows then stay as they are, and each regression makes its own indicators.
    """

    def __init__(self, plain: dict[str, Any]) -> None:
        super().__init__(plain)
        self._columns: Floats = plain["columns"]
        self._rows_in: Indices = plain["rows_in"]
        self._coded: dict[int, int] = plain.get("coded", {})
        largest = np.maximum(self._columns.max(axis=1), -self._columns.min(axis=1))
        units = units_for(largest)
        if (units != 1).any():
            self._columns = self._columns / units[:, None]
        self._log_units: list[float] = np.log(units).tolist()
        self._centre: list[float] = (plain["centre"] / units[:-1]).tolist()
        # Columns that are collinear within their rounding explain no more than one.
        self._noise: list[float] = np.maximum(
            4 * plain["rounding"], _LEAST_NOISE
        ).tolist()
        ends = accumulate(plain.get("widths", [1] * len(self.nodes)), initial=0)
        self._columns_of = [list(range(*own)) for own in pairwise(ends)]
        self.widths = [self._coded.get(own[0], len(own)) for own in self._columns_of]
        self._entries_in = lru_cache(_SELECTIONS_KEPT)(self._find_entries)
        self._axes: dict[tuple[int, bytes], Floats | None] = {}
        # The tests of one node all need its fit in the observations.
        self._recent_fit = lru_cache(4)(
            lambda v, parents, rows: self._fit(v, parents, np.frombuffer(rows, bool))
        )
        self._cut_off: set[int] = set()
        self._correlations: dict[bytes, Floats] = {}

    @staticmethod
    def summarise(
        values: Floats, setting_of: Indices, coded: dict[int, int]
    ) -> dict[str, Any]:
        """The model's entries in `plain`, from a row of `values` for each column.

        `coded` has the number of indicators that each coded column stands for.
        """
        # The median is near the usual values, however far an experiment went.
        centre = np.median(values, axis=1)
        centre[list(coded)] = 0
        values -= centre[:, None]
        rows_in = np.bincount(setting_of)
        groups = np.split(np.argsort(setting_of), rows_in.cumsum()[:-1])
        factors = [
            np.vstack([values[:, rows], np.ones(len(rows))]).T for rows in groups
        ]
        if not coded:
            factors = [fewest_rows(rows) for rows in factors]
        return {
            "columns": np.vstack(factors).T.copy(),
            "setting_of": np.repeat(np.arange(len(groups)), [*map(len, factors)]),
            "rows_in": rows_in,
            "centre": centre,
            **({"coded": coded} if coded else {}),
        }

    @staticmethod
    def from_factor(factor: Floats, rows: int) -> dict[str, Any]:
        """The model's entries in `plain`, from a root of the centred products."""
        n = len(factor)
        columns = np.zeros((n + 1, n + 1))
        columns[:n, :n], columns[n, n] = factor, math.sqrt(rows)
        return {
            "columns": columns,
            "setting_of": np.zeros(n + 1, np.intp),
            "rows_in": np.array([rows]),
            "centre": np.zeros(n),
        }

    def _find_entries(self, settings: bytes) -> tuple[int, Indices]:
        is_chosen = np.frombuffer(settings, dtype=bool)
        entries = np.flatnonzero(is_chosen[self.targets.of_row])
        return int(self._rows_in[is_chosen].sum()), entries

    def _block(self, columns: list[int], settings: Settings) -> tuple[int, Floats]:
        """How many rows the settings have, and what stands for them in some columns."""
        rows, entries = self._entries_in(settings.tobytes())
        if len(entries) == self._columns.shape[1]:
            return rows, self._columns.take(columns, axis=0)
        # `take` is much quicker, but copies whole columns first.
        if 8 * len(entries) < self._columns.shape[1]:
            return rows, self._columns[np.array(columns)[:, None], entries]
        return rows, self._columns.take(columns, axis=0).take(entries, axis=1)

    def _fit(self, v: int, parents: Collection[int], settings: Settings) -> _Fit | None:
        """The regression of v on its parents, or None if the rows are too few."""
        own = self._columns_of[v]
        others = [column for u in parents for column in self._columns_of[u]]
        rows, block = self._block([-1, *others, *own], settings)
        width = 1 + sum([self.widths[u] for u in parents])
        if rows < width + self.widths[v]:
            return None
        if self._coded:
            block = self._with_indicators(block, [-1, *others, *own], [v, *parents])
        noise = max([_LEAST_NOISE, *map(self._noise.__getitem__, others)])
        rank, residuals, length = heeding_ctrl_c(
            _least_squares, block, width=width, noise=noise
        )
        size = max([abs(self._centre[j]) for j in own]) + length / math.sqrt(rows)
        rounding = max(noise, self._noise[own[0]]) * size
        return _Fit(rows, rank, residuals, rounding)

    def _with_indicators(
        self, block: Floats, columns: list[int], family: list[int]
    ) -> Floats:
        """A block with the cross products that indicators in place of codes give.

        The rows of each level of the widest category become one row of their means,
        and what is left of the other columns becomes a triangular factor.
        """
        widths = [self._coded.get(j, 1) for j in columns]
        widest = widths.index(max(widths))
        if columns[widest] not in self._coded:
            return block
        if (
            sum(widths) ** 2 + (sum(widths) - max(widths)) * block.shape[1]
            > _MOST_CELLS
        ):
            wide = [u for u in family if self.widths[u] > 1]
            raise DataError(
                f"The columns {name_list([self.nodes[u] for u in wide])} have "
                f"{sum(self.widths[u] + 1 for u in wide):,} categories, whose "
                "indicators would take more than 2 GB. Join some of the categories, or "
                "leave a column out.",
                [self.nodes[u] for u in wide],
            )
        others = np.vstack(
            [
                values == np.arange(1, width + 1)[:, None]
                if j in self._coded
                else values
                for i, (j, width, values) in enumerate(
                    zip(columns, widths, block, strict=True)
                )
                if i != widest
            ]
        )
        codes, levels = block[widest].astype(np.intp), max(widths) + 1
        sizes = np.bincount(codes, minlength=levels)
        means = np.array([np.bincount(codes, x, levels) for x in others], float)
        means /= np.maximum(sizes, 1)
        others -= means[:, codes]
        within = fewest_rows(others.T).T
        others = np.hstack([means * np.sqrt(sizes), within])
        indicators = np.eye(levels - 1, others.shape[1], 1) * np.sqrt(sizes[1:, None])
        before = sum(widths[:widest])
        return np.vstack([others[:before], indicators, others[before:]])

    def _score_in(self, v: int, parents: list[int], settings: Settings) -> float:
        fit = self._fit(v, parents, settings)
        if fit is None:
            rows = self._rows_in[settings].sum()
            if parents and self.nodes[v] in self.targets.settings[settings.argmax()]:
                return self._score_as_cut_off(v, parents, settings)
            raise self._error(v, parents, settings, "has too few rows", f" ({rows})")
        root, residuals = math.sqrt(fit.rows), fit.residuals
        if (axes := self._levels_in(v, settings)) is not None:
            residuals = residuals @ axes
        spreads: list[float] = (
            [x / root for x in _spreads(residuals)] if residuals.size else []
        )
        # A variance that underflows has no logarithm.
        if spreads and (spreads[-1] <= fit.rounding or not (spreads[-1] ** 2)):
            problem = "is constant, or exactly determined,"
            if len(spreads) > 1:
                problem = "has a level that is exactly determined"
            elif parents and not self.determined:
                self.determined = [v, *parents]
            raise self._error(v, parents, settings, f"{problem} in the rows")
        d, p = self.widths[v], sum([self.widths[u] for u in parents])
        logs = [math.log(2 * math.pi * spread**2) + 1 for spread in spreads]
        logs.append(2 * self._log_units[self._columns_of[v][0]])
        parameters = d * (p + 1) + d * (d + 1) / 2
        cost: float = self.penalty * parameters / 2 * self._log_rows
        return -fit.rows / 2 * sum(logs) - cost

    def _levels_in(self, v: int, settings: Settings) -> Floats | None:
        """The directions in which v's indicators vary, if these rows lack a level.

        They do not depend on the parents, so equivalent DAGs still score equally.
        """
        if self.plain["rounding"][self._columns_of[v][0]] or settings.all():
            return None
        key = v, settings.tobytes()
        if key not in self._axes:
            fit = self._fit(v, [], settings)
            assert fit is not None
            _, spreads, axes = heeding_ctrl_c(
                np.linalg.svd, fit.residuals, full_matrices=False
            )
            varies = spreads > 1e-4
            self._axes[key] = None if varies.all() else axes[varies].T
        return self._axes[key]

    def _score_as_cut_off(
        self, v: int, parents: list[int], settings: Settings
    ) -> float:
        """The score of an experiment on v too small for its parents: v gets none."""
        targets = self.targets.settings[settings.argmax()]
        if v not in self._cut_off:
            self._cut_off.add(v)
            self.doubts[v] = (
                f"With {self._rows_in[settings].sum()} rows, "
                f"{describe_setting(targets)} is too small for a regression of "
                f"{self.nodes[v]!r} on {counted(len(parents), 'parent')}, so with that "
                "many parents it is treated as perfect. Add rows, or pass "
                "perfect=True."
            )
        score = self._score_in(v, [], settings)
        # An edge between two targets may point either way. Both score equally if each
        # score is the joint score of a family less that of its parents, where a set too
        # large for the rows counts as independent.
        if len(targets) > 1 and self._fit(parents[0], parents[1:], settings):
            for i, u in enumerate(parents):
                score += self._score_in(u, [], settings)
                score -= self._score_in(u, parents[:i], settings)
        return score

    @cached_property
    def _log_rows(self) -> float:
        return math.log(self._rows_in.sum())

    def _error(
        self,
        v: int,
        parents: list[int],
        settings: Settings,
        problem: str,
        rows: str = "",
    ) -> DataError:
        node, names = self.nodes[v], [self.nodes[u] for u in parents]
        where, advice = "in which it was not set", ""
        targets = self.targets.settings[settings.argmax()]
        if node in targets:
            where = f"of the experiment on {name_list(sorted(targets, key=repr))}"
            advice = (
                " Add rows to that experiment, or leave it out. If it fixed the value "
                f"of {node!r}, pass perfect=True."
            )
        if self.widths[v] > 1:
            advice += (
                " Merge its rare levels with others, or cut the columns of numbers "
                "into levels too."
            )
        return DataError(
            f"{node!r} {problem} {where}{rows} for a regression on "
            f"{name_list(names) or 'no parents'}, so its likelihood has no maximum."
            + advice,
            [node, *names],
        )

    def gain(self, v: int, simple: Regression, rich: Sequence[Regression]) -> Gain:
        """The `rich` regressions share out the rows of `simple`, and one variance."""
        keys = [(tuple(parents), rows.tobytes()) for parents, rows in (simple, *rich)]
        fits = [fit for key in keys if (fit := self._recent_fit(v, *key))]
        if len(fits) <= len(rich):
            return Gain()
        before, *after = fits
        rank = sum(fit.rank for fit in after)
        left = _shares_left(before, [fit.residuals for fit in after])
        if rank <= before.rank or not left:
            return Gain()
        logs = [math.log(min(max(share, 1e-150), 1)) for share in left]
        freedom = (rank - before.rank) * len(left)
        return Gain(
            abs(2 * before.rows * sum(logs)), before.rows, freedom, before.rows - rank
        )

    def gains_of_pairs(
        self, claims: Sequence[Independence], settings: Settings
    ) -> Floats:
        """For each claim a row with the `Gain` of the second node from the first.

        They come from correlations, in batches, as far as the digits of those allow.
        """
        rows = int(self._rows_in[settings].sum())
        gains = np.full((len(claims), len(Gain._fields)), Gain(rows=rows), np.float64)
        correlations = self._correlations_in(settings)
        for at, variables in _batches(claims, rows):
            blocks = correlations[variables[:, :, None], variables[:, None, :]]
            try:
                factors = np.linalg.cholesky(blocks)
            except np.linalg.LinAlgError:
                factors = np.zeros_like(blocks)
            own = np.diagonal(factors, axis1=1, axis2=2) ** 2
            is_sound = own.min(axis=1) >= _LEAST_OWN_VARIANCE
            explained = factors[is_sound, -1, -2] ** 2 / own[is_sound, -1]
            gains[at[is_sound], 0] = rows * np.log1p(explained)
            gains[at, 3] = rows - variables.shape[1]
            for i in at[~is_sound].tolist():
                u, v, given = claims[i]
                gains[i] = self.gain(v, (given, settings), [([*given, u], settings)])
        return gains

    def _correlations_in(self, settings: Settings) -> Floats:
        if settings.tobytes() not in self._correlations:
            _, block = self._block(list(range(len(self._columns))), settings)
            values, ones = block[:-1], block[-1]
            centred = values - np.outer(values @ ones / (ones @ ones), ones)
            lengths = np.linalg.norm(centred, axis=1)
            # A column that is constant in these rows gets the variance 0.
            lengths[lengths <= 1e-12 * np.linalg.norm(values, axis=1)] = np.inf
            scaled = centred / lengths[:, None]
            found = scaled @ scaled.T + _RIDGE * np.eye(len(scaled))
            self._correlations[settings.tobytes()] = found
        return self._correlations[settings.tobytes()]


def heeding_ctrl_c(work: Callable[..., Any], cells: Floats, **options: Any) -> Any:
    if min(cells.shape) <= _MANY_COLUMNS:
        return work(cells, **options)
    return interruptibly(partial(work, cells, **options))


def fewest_rows(values: Floats) -> Floats:
    rows, columns = values.shape
    return values if rows <= columns else heeding_ctrl_c(np.linalg.qr, values, mode="r")


def _least_squares(
    block: Floats, width: int, noise: float
) -> tuple[int, Floats, float]:
    """Regress the later rows of a block on the first `width`.

    Returns the rank of those, the residuals, and the length of the longest later row.
    """
    products = block.dot(block.T)
    lengths = list(map(math.sqrt, products.diagonal().tolist()))
    factor = _sound_factor(products, lengths, noise)
    if factor is not None:
        return width, factor[width:, width:].T, max(lengths[width:])
    X, Y = block[:width].T / [x or 1 for x in lengths[:width]], block[width:].T
    slopes, _, rank, _ = np.linalg.lstsq(X, Y, rcond=noise)
    return int(rank), Y - X @ slopes, max(lengths[width:])


def _sound_factor(
    products: Floats, lengths: list[float], noise: float
) -> Floats | None:
    """The Cholesky factor of the products, unless near collinearity costs digits.

    Its last rows and columns have the cross products of the residuals.
    """
    if not all(lengths):
        return None
    try:
        factor = np.linalg.cholesky(products)
    except np.linalg.LinAlgError:
        return None
    heights = list(map(truediv, factor.diagonal().tolist(), lengths))
    # Unit vectors span a volume of less than twice their least singular value.
    least_volume = max(_LEAST_VOLUME, 2 * len(lengths) * noise)
    is_sound = min(heights) > _LEAST_HEIGHT and math.prod(heights) > least_volume
    return factor if is_sound else None


def _spreads(residuals: Floats) -> list[float]:
    """The singular values of the residuals, the smallest last."""
    if residuals.shape[1] == 1:
        return [math.hypot(*residuals.ravel().tolist())]
    return list(heeding_ctrl_c(np.linalg.svd, residuals, compute_uv=False).tolist())


def _shares_left(before: _Fit, after: list[Floats]) -> list[float]:
    """How much of the residuals is left, in each direction in which they varied."""
    least = before.rounding * math.sqrt(before.rows)
    if before.residuals.shape[1] == 1:
        (spread,) = _spreads(before.residuals)
        left = math.hypot(*(_spreads(each)[0] for each in after))
        return [left / spread] if spread > least else []
    _, spreads, axes = heeding_ctrl_c(
        np.linalg.svd, before.residuals, full_matrices=False
    )
    varies = spreads > least
    return (
        _spreads(np.vstack(after) @ axes[varies].T / spreads[varies])
        if varies.any()
        else []
    )


def _batches(
    claims: Sequence[Independence], rows: int
) -> Iterator[tuple[Indices, Indices]]:
    """The positions and variables of claims of one size, if the rows are enough."""
    by_size = defaultdict(list)
    for i, (_, _, given) in enumerate(claims):
        by_size[len(given) + 2].append(i)
    for size, alike in by_size.items():
        if size < rows:
            step = max(1, _CELLS_PER_BATCH // size**2)
            for begin in range(0, len(alike), step):
                at = alike[begin : begin + step]
                variables = [(*claims[i][2], *claims[i][:2]) for i in at]
                yield np.array(at), np.array(variables)
