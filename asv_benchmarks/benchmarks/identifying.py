"""DoWhy's identification, with the backend first in NetworkX's priority and without."""

from typing import Any

import networkx as nx

import nx_mec

from .contest import SIDES, Contest, Race


def _question(n: int) -> tuple[nx.DiGraph, str, str]:
    """A DAG of mean degree 4, and the arc whose tail has the most ancestors."""
    D = nx.DiGraph(nx_mec.generators.random_dag(n, 4 / n, seed=1).edges)
    D = nx.relabel_nodes(D, "v{}".format)
    x = max((v for v in D if D.succ[v]), key=lambda v: len(nx.ancestors(D, v)))
    return D, x, min(D.succ[x])


class Identify(Race):
    """The whole of `identify_effect_auto`, by its method and the number of nodes."""

    params = (
        ("default-20", "default-40", "exhaustive-search-14"),
        SIDES,
    )

    def contest(self, name: str) -> Contest:
        try:
            import dowhy.causal_identifier as dowhy
        except ImportError:
            raise NotImplementedError("DoWhy is not installed.") from None  # asv skips
        method, n = name.rsplit("-", 1)
        D, x, y = _question(int(n))

        def identify(D: nx.DiGraph, priority: list[str]) -> Any:
            with nx.config.backend_priority(algos=priority):
                estimand = dowhy.identify_effect_auto(
                    D,
                    [x],
                    [y],
                    list(D),
                    dowhy.EstimandType.NONPARAMETRIC_ATE,
                    backdoor_adjustment=dowhy.BackdoorAdjustment(method),
                )
            return set(estimand.get_backdoor_variables())

        return Contest(D, lambda D: identify(D, ["mec"]), lambda D: identify(D, []))
