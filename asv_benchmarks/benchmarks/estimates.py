"""A call with ``samples=``, against the cheaper of exact work and sampling alone.

A name gives the graph, the samples and the cheaper way. ``max_states=0`` leaves no room
for exact work, so it stands for sampling alone.
"""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

import nx_mec

from . import graphs
from .contest import SIDES, Contest, Race


def _contest(
    name: str, call: Callable[..., Any], agree: Callable[[Any, Any], bool]
) -> Contest:
    graph, samples, way = name.split(", ")
    ours = partial(call, samples=int(samples.split()[0]), seed=1)
    peer = call if way == "exact" else partial(ours, max_states=0)
    return Contest(graphs.cpdag(graph), ours, peer, agree)


def _close(ours: Any, peer: Any) -> bool:
    """Near the turning point, one side may be exact and the other an estimate."""
    return np.abs(ours - peer).mean() <= 0.2 * np.abs(peer).mean()


class Entropies(Race):
    """The entropy of every node. The last case takes about a minute a side."""

    params = (
        (
            "subtree-256, 100 samples, exact",
            "interval-100, 300 samples, exact",
            "interval-100, 20 samples, sampled",
            "threshold-60, 10 samples, sampled",
            "interval-400, 100 samples, sampled",
        ),
        SIDES,
    )

    def contest(self, name: str) -> Contest:
        def scores(G: Any, **options: Any) -> np.ndarray:
            found = nx_mec.intervention_scores(G, "entropy", **options)
            return np.array(list(found.values()))

        return _contest(name, scores, _close)


class Effects(Race):
    """The mean effects of all pairs."""

    params = (
        (
            "strip-100, 1000 samples, exact",
            "clique-10, 3000 samples, exact",
            "clique-12, 300 samples, sampled",
            "subtree-40, 100 samples, sampled",
        ),
        SIDES,
    )

    def contest(self, name: str) -> Contest:
        def means(G: Any, **options: Any) -> np.ndarray:
            table = nx_mec.ida_table(G, cov=np.eye(len(G)) + 1, **options)
            return table["mean"].to_numpy()

        return _contest(name, means, _close)
