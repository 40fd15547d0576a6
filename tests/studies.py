"""Simulated observations and experiments, of numbers, categories or both."""

import networkx as nx
import numpy as np
import pandas as pd

LEVELS = np.array(["low", "mid", "high"])


def simulate(D, settings, rows=150, kind="gaussian", shift=False, seed=0):
    """So many rows for each setting, which the column `target` has as a set."""
    rng, parts = np.random.RandomState(seed), []
    for targets in settings:
        values = {}
        for v in nx.topological_sort(D):
            values[v] = rng.normal(size=rows) + (v in targets)
            if shift or v not in targets:
                values[v] += 0.7 * sum(values[u] for u in D.pred[v])
        parts.append(pd.DataFrame(values)[list(D)].assign(target=[targets] * rows))
    data = pd.concat(parts, ignore_index=True)
    for v in {"gaussian": [], "mixed": list(D)[::2], "categorical": list(D)}[kind]:
        data[v] = LEVELS[pd.qcut(data[v], 3, labels=False)]
    return data


def design(data, nodes):
    """A column for each number, and an indicator for each level but one."""
    columns = [np.ones((len(data), 0))]
    for v in nodes:
        is_number = data[v].dtype.kind == "f"
        column = data[[v]] if is_number else pd.get_dummies(data[v], drop_first=True)
        columns.append(column.to_numpy(float))
    return np.hstack(columns)


def residuals(data, node, parents):
    X = np.column_stack([np.ones(len(data)), design(data, parents)])
    Y = design(data, [node])
    return Y - X @ np.linalg.lstsq(X, Y, rcond=None)[0], X.shape[1]
