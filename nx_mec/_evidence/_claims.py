"""What one DAG claims about the nodes that were measured."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from typing import TypeAlias

from ..adapters._labelled import LabelledGraph
from ..adapters._roles import measured_vertices
from ..core._base._arrays import as_list, ranks
from ..core._base._caching import cached_property
from ..core._base._graph import PDAG, from_rows
from ..core._pdag._essential import topological_order
from ..core._pdag._reachability import Reachability

# Two vertices, and those that are given.
Independence: TypeAlias = tuple[int, int, frozenset[int]]


class Claims:
    """What one DAG claims about its measured vertices.

    Attributes
    ----------
    parents
        The measured parents of each measured vertex.
    complete
        The vertices among those that have no latent parent.
    rank
        The position of each vertex in a topological order.
    """

    def __init__(self, source: LabelledGraph, dag: PDAG) -> None:
        self._dag = dag
        self._measured = measured = frozenset(measured_vertices(source))
        rows = {v: dag.parents.row(v) for v in sorted(measured)}
        self.parents = {v: measured.intersection(row) for v, row in rows.items()}
        self.complete = {v for v, row in rows.items() if measured.issuperset(row)}
        self.rank = as_list(ranks(topological_order(dag.parents)), 0, dag.n)

    def independences(self) -> Iterator[Independence]:
        """Each pair that measured vertices separate, given the parents if those do."""
        families, complete = list(self.parents.items()), self.complete
        for i, (u, of_u) in enumerate(families):
            for v, of_v in families[i + 1 :]:
                if u in of_v or v in of_u:
                    continue
                if u in complete and v in complete:
                    yield u, v, of_u | of_v
                elif (
                    given := self._separator(self._paths, u, v, of_u | of_v)
                ) is not None:
                    yield u, v, given

    def unchanged(
        self, targets: Collection[int], vertices: Collection[int]
    ) -> Iterator[tuple[int, frozenset[int]]]:
        """The vertices that an experiment leaves alone, each given which others."""
        with_experiment = None
        for v in vertices:
            if v in targets:
                continue
            if v in self.complete:
                yield v, self.parents[v]
                continue
            # The experiment acts like one more vertex, a parent of its targets.
            n, parents = self._dag.n, self._dag.parents
            if with_experiment is None:
                rows = [parents.row(u) + [n] * (u in targets) for u in range(n)]
                with_experiment = Reachability(from_rows([*rows, []]))
            given = self._separator(with_experiment, n, v, self.parents[v])
            if given is not None:
                yield v, given

    def next_to(self, targets: Collection[int]) -> list[int]:
        """The measured vertices that are targets, or joined to one."""
        near = {*targets}
        for v in targets:
            near.update(self._dag.parents.row(v), self._paths.children.row(v))
        return sorted(near & self._measured)

    @cached_property
    def _paths(self) -> Reachability:
        return Reachability(self._dag.parents)

    def _separator(
        self, paths: Reachability, u: int, v: int, preferred: frozenset[int]
    ) -> frozenset[int] | None:
        """The `preferred` set if it separates, else the nearest to v that does."""
        if paths.separates([u], [v], list(preferred)):
            return preferred
        ancestors = paths.reached(paths.parents, [u, v])
        around_v = paths.walls_met(
            [v], [u, *self._measured.intersection(ancestors)], [u, v]
        )
        if u in around_v:
            return None
        return frozenset(paths.walls_met([u], around_v, [u, v]))
