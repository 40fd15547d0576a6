"""Which regression gives an effect, once the parents of the cause are known."""

from __future__ import annotations

from typing import Any, Literal

from .._classes._distribution import WithinGraph
from .._data._row_targets import RowTargets
from ..core._causes import possible_descendants
from ..core._dag_set import DagSet
from ..core._pdag._descendants import Downstream
from ..core._pdag._parts import graph_after
from ._regression import OnSomeRows, Regression, regression

Method = Literal["local", "optimal"]


def local_regression(x: int, parents: list[int], y: int) -> Regression:
    return None if y in parents else regression(x, parents, y)


class Regressions:
    """For one cause in one graph.

    With `targets`, a row is left out where an experiment changed how the effect
    depends on the variables of the regression.
    """

    def __init__(
        self,
        method: Method,
        members: WithinGraph,
        x: int,
        ys: list[int],
        targets: RowTargets | None,
    ) -> None:
        self._source, self._dags = members.source, members.dags
        self._x = x
        self._ys = ys
        self._targets = targets
        self._downstream = (
            None if method == "local" else Downstream(self._dags.chain, x, ys)
        )

    def work(self) -> float:
        """About how many microseconds each set of parents will take."""
        graph, downstream, effects = self._dags.closed, self._downstream, len(self._ys)
        near = graph.undirected.degree(self._x)
        adjusted = graph.parents.degree(self._x) + min(near / 2, 30)
        if downstream is None:
            return 3 + effects * (1.5 + adjusted * 0.4)
        search = near * (0.4 + near / 40) + len(downstream.gates) / 2
        return (
            6 + search + 3 * len(downstream.components) + effects * (1 + adjusted * 0.2)
        )

    def under(self, parents: list[int]) -> list[Regression]:
        """One for each effect."""
        x, targets = self._x, self._targets
        if self._downstream is None:
            plain = [local_regression(x, parents, y) for y in self._ys]
            if targets is None:
                return plain
            # The parents of the cause are a valid set only in observations.
            experiments = frozenset(
                i for i, nodes in enumerate(targets.settings) if nodes
            )
            return [_leaving_out(each, experiments) for each in plain]
        sets = self._downstream.optimal_sets(parents)
        plain = [regression(x, sets[y], y) if y in sets else None for y in self._ys]
        if targets is None:
            return plain
        reached = self._reached_through(targets, parents)
        return [
            _leaving_out(each, frozenset(i for i, ys in reached.items() if y in ys))
            for y, each in zip(self._ys, plain, strict=True)
        ]

    def _reached_through(
        self, targets: RowTargets, parents: list[int]
    ) -> dict[int, set[int]]:
        """For each setting, the effects that it sets or may set a mediator of."""
        dags: DagSet | None = self._dags
        if self._dags.closed.undirected.degree(self._x):
            after = graph_after(self._dags.closed, {self._x: parents})
            dags = DagSet.extending(after, self._dags.counting)
        assert dags is not None
        nodes = self._source.nodes
        anywhere = frozenset().union(*targets.settings)
        descendants = possible_descendants(dags, self._x)
        below = {nodes[v]: v for v in descendants if nodes[v] in anywhere}
        reach = {node: {v, *possible_descendants(dags, v)} for node, v in below.items()}
        return {
            i: set().union(*(reach[node] for node in setting if node in reach))
            for i, setting in enumerate(targets.settings)
        }


def _leaving_out(plain: Any, settings: frozenset[int]) -> Regression:
    found: Regression = OnSomeRows(plain, settings) if plain and settings else plain
    return found
