"""The sums of products from which the search regresses numbers."""

from __future__ import annotations

from collections import defaultdict
from typing import Any

import numpy as np

from .._data._frames import Floats, Indices, rows_by_code, units_for
from .._models._linear import fewest_rows, heeding_ctrl_c
from .._models._sample import Sample
from ..core._base._errors import BudgetExceededError
from ..core._discovery._linear_families import Products

# What the matrices of single experiments may take together.
_MOST_CELLS = 30_000_000
# A difference loses its digits where less than this is left.
_LEAST_LEFT = 1e-6


def centred(sample: Sample) -> Floats:
    largest = np.maximum(sample.values.max(axis=1), -sample.values.min(axis=1))
    values = sample.values / units_for(largest)[:, None]
    return values if sample.rows_behind else _centre(values)


def _centre(values: Floats) -> Floats:
    # Subtracting the first value first makes a constant column exactly zero.
    values -= values[:, :1].copy()
    values -= values.mean(axis=1, keepdims=True)
    return values


def products_of(values: Floats) -> Floats:
    return np.asarray(heeding_ctrl_c(lambda cells: cells @ cells.T, values))


def flat(cells: Floats) -> Any:
    """The cells as one contiguous buffer, which is how the core reads an array."""
    return np.ascontiguousarray(cells).reshape(-1).data


def rows_set(sample: Sample) -> list[tuple[list[int], Indices]]:
    """The nodes that the same experiments set, with the rows of those experiments."""
    settings, of_row = sample.targets
    set_in = defaultdict(list)
    for i, targets in enumerate(settings):
        for node in targets:
            set_in[node].append(i)
    alike = defaultdict(list)
    for v, node in enumerate(sample.nodes):
        if node in set_in:
            alike[tuple(set_in[node])].append(v)
    rows = rows_by_code(of_row)
    return [
        (vertices, np.concatenate([rows[i] for i in experiments]))
        for experiments, vertices in alike.items()
    ]


def without_own_experiments(sample: Sample, values: Floats, whole: Floats) -> Products:
    """The sums of products for each node, over the rows that count for it.

    `values` are centred, and `whole` has their products over all rows.
    """
    n = len(whole)
    matrices, left_out, end = [whole], [np.empty((0, n))], 0
    variances = np.tile(whole.diagonal(), (n, 1))
    matrix, begins, ends = np.zeros((3, n), np.intp)
    counts = np.full(n, sample.rows)
    for vertices, rows in sorted(rows_set(sample), key=lambda x: -len(x[1])):
        counts[vertices] = kept = max(sample.rows - len(rows), 1)
        own = values.take(rows, axis=1)
        # The last row moves the centre to that of the rows that are left.
        own = np.vstack([own.T, own.sum(axis=1) / np.sqrt(kept)])
        left = whole.diagonal() - np.einsum("ij,ij->j", own, own)
        is_precise = (left >= _LEAST_LEFT * whole.diagonal()).all()
        has_room = (len(matrices) + 1) * n * n <= _MOST_CELLS
        if has_room and (len(rows) > 2 or not is_precise) and len(rows) < sample.rows:
            if is_precise:
                matrices.append(whole - products_of(own.T))
            else:
                matrices.append(products_of(_centre(np.delete(values, rows, axis=1))))
            matrix[vertices] = len(matrices) - 1
            variances[vertices] = matrices[-1].diagonal()
        else:
            left_out.append(fewest_rows(own))
            begins[vertices], end = end, end + len(left_out[-1])
            ends[vertices] = end
            variances[vertices] = left * (left > 1e-13 * whole.diagonal())
            if end * n > 2 * _MOST_CELLS:
                raise BudgetExceededError(
                    "So many nodes were each set in so many rows that the search would "
                    "take more than 2 GB. Pass fewer columns, or fewer rows."
                )
    return Products(
        *map(flat, (np.array(matrices), np.vstack(left_out), variances)),
        *(x.tolist() for x in (matrix, begins, ends, counts)),
    )
