"""A table of any library, read one column at a time.

Frames go through narwhals, except those of pandas: narwhals refuses their repeated
names, and does not know their sparse columns.
"""

from __future__ import annotations

import sys
from contextlib import suppress
from datetime import UTC, date, datetime, timedelta
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..adapters._positions import are_unnamed
from ..core._base._caching import cached_property
from ..core._base._errors import MECError
from ..core._base._public_module import PublicModule

Floats = NDArray[np.float64]
Indices = NDArray[np.intp]


class DataError(MECError, ValueError):
    """The data or covariance cannot give the answer.

    Attributes
    ----------
    witness : tuple
        The nodes whose columns are missing, not finite, or linearly dependent.

    Examples
    --------
    >>> try:
    ...     nx_mec.likelihood_score(np.tri(2), row_targets=[0, 0])
    ... except nx_mec.DataError as error:
    ...     print(error.witness)
    (0,)
    """

    __module__ = PublicModule(__name__)


class Frame:
    """What all tables offer.

    Attributes
    ----------
    names, row_names
        The labels of the columns and of the rows, if the table has any.
    """

    shape: tuple[int, ...]
    names: list[Any] | None = None
    row_names: Any = None

    def column(self, j: int) -> NDArray[Any]:
        """The values in their own precision. A missing one is NaN, NaT or None."""
        values = self._cells(j)
        if values.dtype.kind == "O" and self.declared_levels(j) is None:
            return narrowed(values)
        return values

    def _cells(self, j: int) -> NDArray[Any]:
        """The column as its library hands it over."""
        raise NotImplementedError

    def declared_levels(self, j: int) -> tuple[list[Any], bool] | None:
        """The levels that a column's type declares, and whether they are ranked."""
        return None

    def float_array(self) -> NDArray[Any] | None:
        """All cells at once, if the table holds one plain type of floats."""
        return None

    def take(self, rows: Indices, columns: Indices) -> Any:
        """A new table of the caller's type, with the given rows and columns.

        Rows may repeat, so they are numbered afresh: repeated labels would break
        whatever aligns on them.
        """
        raise NotImplementedError

    def subset(self, rows: Indices) -> Any:
        """Distinct rows, which keep their labels, as a table of the caller's type."""
        return self.take(rows, np.arange(self.shape[1]))


def frame_of(table: Any, name: str) -> Frame:
    if isinstance(table, Frame):
        return table
    if hasattr(table, "iloc") and hasattr(table, "columns") and hasattr(table, "_mgr"):
        return _Pandas(table)
    if not isinstance(table, np.ndarray | list | tuple):
        return _other_frame(table, name)
    return _Array(table, name)


def _other_frame(table: Any, name: str) -> Frame:
    import narwhals

    pyarrow, is_batch = sys.modules.get("pyarrow"), False
    if pyarrow and isinstance(table, pyarrow.RecordBatch | pyarrow.RecordBatchReader):
        is_batch = isinstance(table, pyarrow.RecordBatch)
        table = pyarrow.Table.from_batches([table]) if is_batch else table.read_all()
    try:
        frame = narwhals.from_native(table, pass_through=True)
    except narwhals.exceptions.DuplicateError as error:
        raise DataError(f"The {name} repeats the name of a column. {error}") from None
    if isinstance(frame, narwhals.LazyFrame):
        return _Narwhals(frame.collect(), was_lazy=True)
    if isinstance(frame, narwhals.DataFrame):
        return _Batch(frame) if is_batch else _Narwhals(frame)
    return _Array(table, name)


class _Array(Frame):
    def __init__(self, table: Any, name: str) -> None:
        self._table = table
        names = getattr(table, "columns", None)
        # gCastle's Tensor numbers its columns unless it is told their names.
        if names is not None and not are_unnamed(list(names)):
            self.names = list(names)
        if hasattr(table, "toarray"):
            table = table.toarray()
        try:
            self._values = table if np.ma.isMaskedArray(table) else np.asarray(table)
        except ValueError:
            raise DataError(f"The rows of the {name} differ in length.") from None
        self.shape = self._values.shape
        if isinstance(table, list | tuple) and _is_coerced(table, self._values):
            self._values = np.array(table, dtype=object)

    def _cells(self, j: int) -> NDArray[Any]:
        values: NDArray[Any] = self._values[:, j]
        if np.ma.isMaskedArray(values):
            return _with_gaps(np.ma.getdata(values), np.ma.getmaskarray(values))
        return values

    def float_array(self) -> NDArray[Any] | None:
        values = self._values
        return (
            None if np.ma.isMaskedArray(values) or values.dtype.kind != "f" else values
        )

    def take(self, rows: Indices, columns: Indices) -> Any:
        if isinstance(self._table, list | tuple):
            return [[self._table[i][j] for j in columns] for i in rows]
        return self._table[rows][:, columns]


def _is_coerced(rows: Any, values: NDArray[Any]) -> bool:
    """Whether NumPy may have made text of numbers, or numbers of truth values."""
    if values.ndim != 2 or not values.size or values.dtype.kind in "bO":
        return False
    has_truth = any(isinstance(x, bool | np.bool_) for x in rows[0])
    return has_truth or values.dtype.kind in "US"


class _Pandas(Frame):
    def __init__(self, table: Any) -> None:
        self._table = table
        self.shape = table.shape
        self.names = self._names = table.columns.tolist()
        self.row_names = table.index

    def _cells(self, j: int) -> NDArray[Any]:
        labels = self._table.columns
        # By name takes half the time, where a name can only mean one column.
        is_plain = labels.is_unique and labels.nlevels == 1
        is_named = is_plain and type(self._names[j]) in (str, int)
        series = self._table[self._names[j]] if is_named else self._table.iloc[:, j]
        kind = series.dtype
        if isinstance(kind, np.dtype) and kind.kind != "O":
            return np.asarray(series)
        # pandas holds more of Arrow's types than it can convert.
        if hasattr(kind, "pyarrow_dtype"):
            cells = series.array.__arrow_array__()
            return _with_gaps(np.asarray(cells), np.asarray(cells.is_null()))
        # Nullable and sparse types each wrap a plain one.
        plain = getattr(kind, "numpy_dtype", getattr(kind, "subtype", None))
        gaps = np.asarray(series.isna())
        if isinstance(plain, np.dtype) and plain.kind == "f":
            return _with_gaps(series.to_numpy(plain, na_value=np.nan), gaps)
        if kind.kind == "M" and hasattr(kind, "tz"):
            return _with_gaps(series.to_numpy(f"datetime64[{series.dt.unit}]"), gaps)
        return _with_gaps(np.asarray(series), gaps)

    def declared_levels(self, j: int) -> tuple[list[Any], bool] | None:
        kind = self._kinds[j]
        if kind.name == "category":
            return kind.categories.tolist(), bool(kind.ordered)
        if kind.name.startswith("dictionary<"):
            return _ranks_of(self._table.iloc[:, j].array.__arrow_array__())
        return None

    @cached_property
    def _kinds(self) -> Any:
        return self._table.dtypes.to_numpy()

    def float_array(self) -> NDArray[Any] | None:
        kind, *others = set(self._kinds) or [None]
        is_plain = not others and isinstance(kind, np.dtype) and kind.kind == "f"
        return self._table.to_numpy() if is_plain else None

    def take(self, rows: Indices, columns: Indices) -> Any:
        return self._table.iloc[rows, columns].reset_index(drop=True)

    def subset(self, rows: Indices) -> Any:
        return self._table.take(rows)


class _Narwhals(Frame):
    def __init__(self, frame: Any, was_lazy: bool = False) -> None:
        self._frame = frame
        self._was_lazy = was_lazy
        self.shape = frame.shape
        self.names = self._names = list(frame.columns)

    def _cells(self, j: int) -> NDArray[Any]:
        series = self._frame.get_column(self._names[j])
        # NumPy has no type for lists, records, or integers of 128 bits.
        if series.dtype.is_nested() or str(series.dtype).endswith("Int128"):
            return np.fromiter(series.to_list(), object, len(series))
        return _with_gaps(series.to_numpy(), series.is_null().to_numpy())

    def declared_levels(self, j: int) -> tuple[list[Any], bool] | None:
        import narwhals

        series = self._frame.get_column(self._names[j])
        if series.dtype == narwhals.Enum:
            return list(series.dtype.categories), False
        if series.dtype == narwhals.Categorical:
            if series.implementation.is_pyarrow():
                return _ranks_of(series.to_native())
            return [], narwhals.is_ordered_categorical(series)
        return None

    def take(self, rows: Indices, columns: Indices) -> Any:
        import narwhals

        frame = self._frame[rows][[self._names[j] for j in columns]]
        return self._native(narwhals.maybe_reset_index(frame))

    def subset(self, rows: Indices) -> Any:
        return self._native(self._frame[rows])

    def _native(self, frame: Any) -> Any:
        return (frame.lazy() if self._was_lazy else frame).to_native()

    def __reduce__(self) -> tuple[Any, ...]:
        return frame_of, (self.take(*map(np.arange, self.shape)), "data")


class _Batch(_Narwhals):
    """An Arrow RecordBatch, which narwhals reads only as a table."""

    def _native(self, frame: Any) -> Any:
        pyarrow = sys.modules["pyarrow"]
        table = frame.to_native()
        arrays = [column.combine_chunks() for column in table.columns]
        return pyarrow.RecordBatch.from_arrays(arrays, schema=table.schema)


def _ranks_of(column: Any) -> tuple[list[Any], bool]:
    """The `declared_levels` of an Arrow dictionary.

    Unless it is ordered, its order may be no more than that of the rows.
    """
    if not column.type.ordered:
        return [], False
    levels = (x for chunk in column.chunks for x in chunk.dictionary.to_pylist())
    return list(dict.fromkeys(levels)), True


def _with_gaps(values: NDArray[Any], gaps: NDArray[np.bool_]) -> NDArray[Any]:
    if not gaps.any():
        return values
    kind = values.dtype.kind
    values = values.astype(values.dtype if kind in "fmM" else object)
    values[gaps] = np.nan if kind == "f" else None
    return values


def as_floats(values: NDArray[Any]) -> Floats:
    """The values as floats, NaN if missing. Raises `TypeError` or `ValueError`."""
    if values.dtype.kind == "c":
        raise TypeError("they are complex")
    try:
        floats = np.asarray(values, dtype=float)
    except OverflowError as error:
        raise ValueError(error) from None
    if values.dtype.kind in "mM":
        floats[np.isnat(values)] = np.nan
    return floats


def rounding_of(values: NDArray[Any]) -> float:
    """The relative rounding error of a column."""
    kinds = {values.dtype.type} if values.dtype.kind != "O" else set(map(type, values))
    bits = 10 if np.float16 in kinds else 23 if np.float32 in kinds else 52
    return 2.0**-bits


def units_for(largest: Floats) -> Floats:
    """What to divide columns of these magnitudes by, so that their squares are floats.

    That is 1 for ordinary numbers, and else a power of two, which loses no digit.
    """
    exponents = np.frexp(largest)[1] - 1
    return np.asarray(np.ldexp(1.0, exponents * (np.abs(exponents) > 100)))


def rows_by_code(codes: Indices) -> list[Indices]:
    """For each code from 0 to the largest, the rows that have it, in order."""
    # NumPy sorts small integers in linear time.
    small = codes.astype(np.min_scalar_type(codes.max()))
    return np.split(np.argsort(small, kind="stable"), np.bincount(codes).cumsum()[:-1])


_TRUTH = bool | np.bool_
_WHOLE = int | np.integer | np.bool_
_TIME = date | timedelta | np.datetime64 | np.timedelta64


def is_missing(value: Any) -> bool:
    """Whether a value is None, or unequal to itself as NaN and its kin are."""
    if value is None or type(value).__name__ == "NAType":
        return True
    is_one = not isinstance(value, list | tuple) and np.ndim(value) == 0
    return is_one and bool(value != value)


def narrowed(values: NDArray[Any]) -> NDArray[Any]:
    """The values as truth values, integers or times if they are, else unchanged."""
    kinds = set(map(type, values))
    if any(kind.__name__ in ("NAType", "NaTType") for kind in kinds):
        values = np.where([is_missing(x) for x in values], np.array(None), values)
        kinds = set(map(type, values))
    if any(issubclass(kind, _TIME) for kind in kinds):
        return _as_times(values)
    if kinds and all(issubclass(kind, _WHOLE) for kind in kinds):
        # fillna(0) leaves a 0 among truth values.
        if any(issubclass(kind, _TRUTH) for kind in kinds) and set(values) <= {0, 1}:
            return values.astype(bool)
        with suppress(OverflowError):
            return values.astype(np.int64)
    return values


def _as_times(values: NDArray[Any]) -> NDArray[Any]:
    times = [None if is_missing(x) else _in_utc(x) for x in values]
    kinds = {type(x) for x in times if x is not None}
    if all(issubclass(kind, date | np.datetime64) for kind in kinds):
        return np.array(times, "datetime64")
    if all(issubclass(kind, timedelta | np.timedelta64) for kind in kinds):
        return np.array(times, "timedelta64")
    return values


def _in_utc(value: Any) -> Any:
    """The times in UTC, since NumPy has no time zones."""
    if isinstance(value, datetime) and value.tzinfo is not None:
        return value.astimezone(UTC).replace(tzinfo=None)
    return value
