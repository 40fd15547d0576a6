"""The shape of a benchmark: one job, done by nx_mec and by a peer."""

import operator
from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Any, NamedTuple

import networkx as nx

SIDES = ("ours", "peer")


class Contest(NamedTuple):
    """Two functions of the same graph, and the check that their answers agree."""

    graph: nx.Graph
    ours: Callable[[nx.Graph], Any]
    peer: Callable[[nx.Graph], Any]
    agree: Callable[[Any, Any], bool] = operator.eq

    def run(self, side: str) -> Any:
        self.graph.__networkx_cache__.clear()
        return getattr(self, side)(self.graph)


class Race(ABC):
    """Time and peak memory of both sides. The `params` are names and `SIDES`."""

    params: tuple[tuple[str, ...], tuple[str, ...]]
    param_names: tuple[str, ...] = ("graph", "side")
    timeout = 600

    @abstractmethod
    def contest(self, name: str) -> Contest:
        """Build all that is not to be timed."""

    def setup(self, name: str, side: str) -> None:
        self._contest = self.contest(name)

    def time_run(self, name: str, side: str) -> None:
        self._contest.run(side)

    def peakmem_run(self, name: str, side: str) -> None:
        self._contest.run(side)
