"""Covariances of a few nodes, from the caller's data or covariance matrix."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._support._warnings import warn
from ..adapters._records import Node
from ..core._base._errors import MECError, listed

Floats = NDArray[np.float64]


class DataError(MECError, ValueError):
    """The data or covariance cannot give the effect.

    Attributes
    ----------
    witness : tuple
        The nodes whose columns are missing, not finite, or linearly dependent.
    """

    __module__ = "nx_mec"


def _positions(
    labels: Any, nodes: Sequence[Node], used: list[int], what: str
) -> list[int]:
    """Where a pandas index has the `used` nodes. It must have every node."""
    labels = labels.tolist()
    position = dict(zip(labels, range(len(labels)), strict=True))
    missing = [node for node in nodes if node not in position]
    if missing:
        raise DataError(
            f"{what} for {listed(missing)}. To match by position instead of by name, "
            "pass an array with its columns in the graph's node order.",
            missing,
        )
    if len(position) < len(labels):
        repeated = [nodes[v] for v in used if labels.count(nodes[v]) > 1]
        if repeated:
            raise DataError(
                f"More than one column is named {listed(repeated)}.", repeated
            )
    return [position[nodes[v]] for v in used]


def _finite(table: Any, labels: list[Node], name: str) -> Floats:
    try:
        if hasattr(table, "to_numpy"):
            table = table.to_numpy(dtype=float, na_value=np.nan)
        if np.iscomplexobj(table):
            raise TypeError("they are complex")
        values: Floats = np.ma.filled(np.ma.asarray(table, dtype=float), np.nan)
    except (TypeError, ValueError) as error:
        message = f"The {name} of {listed(labels)} must be real numbers: {error}."
        raise DataError(message, labels) from None
    bad = [labels[i] for i in np.flatnonzero(~np.isfinite(values).all(axis=0))]
    if bad:
        raise DataError(f"The {name} has NaN or infinity for {listed(bad)}.", bad)
    return np.asarray(values)


def _warn_if_shuffled(nodes: Sequence[Node]) -> None:
    positions = list(range(len(nodes)))
    if list(nodes) != positions and set(nodes) == set(positions):
        warn(
            f"An array goes by the graph's node order, which is {listed(nodes)}. If "
            "column i is node i, pass it as a pandas DataFrame."
        )


def _refuse_covariance(data: Any) -> None:
    rows, columns = data.shape
    if rows == columns > 1:
        values = np.asarray(data)
        if values.dtype.kind == "f" and np.allclose(values, values.T, atol=0):
            raise DataError(
                "The data is a symmetric matrix. Pass a covariance as cov=."
            )


def covariance_of_data(data: Any, nodes: Sequence[Node], used: list[int]) -> Floats:
    if hasattr(data, "columns"):
        table = data.iloc[
            :, _positions(data.columns, nodes, used, "The data has no column")
        ]
    else:
        data = np.asanyarray(data)
        if data.ndim != 2 or data.shape[1] != len(nodes):
            raise DataError(
                f"The data needs one column for each of the {len(nodes)} nodes, but "
                f"has shape {data.shape}."
            )
        _warn_if_shuffled(nodes)
        table = data[:, used]
    _refuse_covariance(data)
    values = _finite(table, [nodes[v] for v in used], "data")
    if len(values) < 2:
        raise DataError(f"The data needs at least two rows, but has {len(values)}.")
    # Subtracting a row first makes a constant column exactly zero.
    values = values - values[0]
    values -= values.mean(axis=0)
    covariance: Floats = values.T @ values / (len(values) - 1)
    return covariance


def checked_covariance(cov: Any, nodes: Sequence[Node], used: list[int]) -> Floats:
    if hasattr(cov, "columns"):
        columns = _positions(cov.columns, nodes, used, "The covariance has no column")
        rows = _positions(cov.index, nodes, used, "The covariance has no row")
        table = cov.iloc[rows, columns]
    else:
        cov = np.asanyarray(cov)
        n = len(nodes)
        if cov.shape != (n, n):
            raise DataError(
                f"The covariance must be {n} × {n}, but has shape {cov.shape}."
            )
        _warn_if_shuffled(nodes)
        table = cov[np.ix_(used, used)]
    labels = [nodes[v] for v in used]
    values = _finite(table, labels, "covariance")
    spread = np.sqrt(np.abs(np.diag(values)))
    bound = np.outer(spread, spread)
    asymmetric = np.abs(values - values.T) > 1e-6 * bound
    impossible = np.abs(values) > (1 + 1e-6) * bound
    faults = np.argwhere(asymmetric | impossible | np.diag(np.diag(values) < 0))
    if len(faults):
        i, j = faults[0]
        raise DataError(
            f"The covariance of {labels[i]!r} and {labels[j]!r} is impossible: the "
            "matrix must be symmetric and positive semidefinite.",
            [labels[i], labels[j]],
        )
    return values
