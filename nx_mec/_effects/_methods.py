"""Which regression gives an effect, once the parents of the cause are known."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from itertools import islice
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._classes._members import Members
from .._data._frames import DataError, Indices
from .._data._row_targets import RowTargets
from .._support._warnings import warn
from ..adapters._labelled import LabelledGraph
from ..adapters._roles import latent_vertices
from ..core._base._errors import name_list
from ..core._causation._causes import possible_descendants
from ..core._dag_sets._dag_set import DagSet
from ..core._estimation._exact_or_sampled import regression_work
from ..core._pdag._back_doors import BackDoors
from ..core._pdag._descendants import Downstream, Vertices
from ..core._pdag._parts import graph_after

Method = Literal["local", "optimal"]
# A cause, the vertices to adjust for, and an effect.
Variables = tuple[int, ...]
# The variables, and the settings of `RowTargets` whose rows are left out. A table has
# millions of these, and a named tuple would make it markedly slower.
Regression = tuple[Variables, tuple[int, ...]]
# Where the graph alone says that the effect is 0, there is nothing to regress.
NO_EFFECT: Regression = ((), ())


class Adjustments(NamedTuple):
    """Regressions in parallel arrays. `adjusted` has a column for each vertex."""

    causes: Indices
    adjusted: NDArray[np.bool_]
    effects: Indices

    def vertices(self) -> Indices:
        is_used = self.adjusted.any(axis=0)
        is_used[self.causes] = is_used[self.effects] = True
        return np.flatnonzero(is_used)

    def one_by_one(self) -> list[Regression]:
        flat = iter(self.adjusted.nonzero()[1].tolist())
        each = np.array([self.causes, self.adjusted.sum(axis=1), self.effects]).T
        return [adjusting(x, islice(flat, size), y) for x, size, y in each.tolist()]


def adjusting(cause: int, adjusted: Iterable[int], effect: int) -> Regression:
    return (cause, *sorted(adjusted), effect), ()


def _leaving_out(regression: Regression, settings: Iterable[int]) -> Regression:
    variables, _ = regression
    return (variables, tuple(sorted(settings))) if variables else NO_EFFECT


def local_regression(x: int, parents: list[int], y: int) -> Regression:
    return NO_EFFECT if y in parents else adjusting(x, parents, y)


class Latents:
    """The vertices that the graph marks as not measured, and what they prevented.

    Attributes
    ----------
    without_column
        Those that the data lacks. A simulation may well have the others.
    confounded
        For each cause and effect that had no valid set within the data, the latent
        vertices in its optimal set.
    """

    def __init__(
        self, source: LabelledGraph, has_column: Callable[[int], bool]
    ) -> None:
        self._source = source
        self.vertices = latent_vertices(source)
        self.without_column = {v for v in self.vertices if not has_column(v)}
        self.confounded: dict[tuple[int, int], Vertices] = {}
        self._adjusted_for: set[int] = set()

    def allow(self, x: int, y: int, optimal: Vertices) -> bool:
        """Whether an optimal set can serve, where no set of measured vertices does."""
        if lacking := optimal & self.without_column:
            self.confounded[x, y] = lacking
            return False
        self._adjusted_for |= optimal & self.vertices
        return True

    def refuse_as_parents(self, x: int, parents: list[int]) -> None:
        if lacking := self._source.labels(self.without_column.intersection(parents)):
            raise DataError(
                f"The local method adjusts for the parents of {self._source.nodes[x]!r}"
                f", but the data has no column for the latent {name_list(lacking)}. "
                "Pass method='optimal' to look for a valid set of measured nodes.",
                lacking,
            )

    def refuse_confounded(self) -> None:
        for (x, y), lacking in self.confounded.items():
            (cause, effect), nodes = map(self._source.labels, [(x, y), sorted(lacking)])
            raise DataError(
                f"No set of measured nodes is valid for the effect of {cause!r} on "
                f"{effect!r}, so adjustment cannot estimate it. An estimate needs data "
                f"on the latent {name_list(nodes)}.",
                nodes,
            )

    def warn(self) -> None:
        if self.confounded:
            pairs = [tuple(self._source.labels(pair)) for pair in self.confounded]
            warn(
                "No set of measured nodes is valid for these causes and effects, so "
                f"their estimates are NaN: {name_list(pairs)}."
            )
        if self._adjusted_for:
            warn(
                "No set of measured nodes is valid, so the estimate adjusts for the "
                f"data's {name_list(self._source.labels(sorted(self._adjusted_for)))}, "
                "which the graph marks as latent."
            )


class Regressions:
    """The regressions for the effects of one cause in one graph.

    With `targets`, a row is left out where an experiment changed how the effect
    depends on the variables of the regression.
    """

    def __init__(
        self,
        method: Method,
        members: Members,
        x: int,
        ys: list[int],
        targets: RowTargets | None,
        latents: Latents,
    ) -> None:
        self._latents = latents
        self._source, self._dags = members.source, members.dags
        self._x = x
        self._ys = ys
        self._targets = targets
        self._downstream = (
            None if method == "local" else Downstream(self._dags.chain, x, ys)
        )

    def work(self) -> float:
        """About how many microseconds each set of parents will take."""
        graph, effects = self._dags.closed, len(self._ys)
        return regression_work(graph, self._x, effects, self._downstream)

    def under(self, parents: list[int]) -> list[Regression]:
        """One regression for each effect, in the DAGs that give the cause `parents`."""
        if self._downstream is None:
            return self._local(parents)
        sets = self._downstream.optimal_sets(parents)
        found = self._optimal(parents, sets)
        if self._latents.vertices:
            self._avoid_latents(parents, sets, found)
        return found

    def _local(self, parents: list[int]) -> list[Regression]:
        plain = [local_regression(self._x, parents, y) for y in self._ys]
        if self._latents.without_column and any(each != NO_EFFECT for each in plain):
            self._latents.refuse_as_parents(self._x, parents)
        if self._targets is None:
            return plain
        # The parents of the cause are a valid set only in observations.
        experiments = self._targets.settings_beyond([])
        return [_leaving_out(each, experiments) for each in plain]

    def _optimal(
        self, parents: list[int], sets: dict[int, Vertices]
    ) -> list[Regression]:
        plain = [
            adjusting(self._x, sets[y], y) if y in sets else NO_EFFECT for y in self._ys
        ]
        if self._targets is None:
            return plain
        reached = self._reached_through(self._targets, parents)
        return [
            _leaving_out(each, [i for i, ys in reached.items() if y in ys])
            for y, each in zip(self._ys, plain, strict=True)
        ]

    def _avoid_latents(
        self, parents: list[int], sets: dict[int, Vertices], found: list[Regression]
    ) -> None:
        """Replace each regression that has a latent vertex with one that has none."""
        x, latent = self._x, self._latents.vertices
        blocked = [i for i, y in enumerate(self._ys) if latent & sets.get(y, set())]
        if not blocked:
            return
        # Once the cause has its parents, all members have the same valid sets.
        member = self._given(parents).reachability
        measured = set(range(member.parents.n)) - latent
        # Only the optimal set stays valid whatever else an experiment sets.
        others: frozenset[int] = frozenset()
        if self._targets is not None:
            others = self._targets.settings_beyond([self._source.nodes[x]])
        for i in blocked:
            y = self._ys[i]
            valid = next(BackDoors(member, {x}, y).minimal(measured), None)
            if valid is not None:
                found[i] = _leaving_out(adjusting(x, valid, y), others)
            elif not self._latents.allow(x, y, sets[y]):
                # `Latents` has noted the pair, so this 0 never reaches the caller.
                found[i] = NO_EFFECT

    def _given(self, parents: list[int]) -> DagSet:
        """The members in which the cause has these parents."""
        if not self._dags.closed.undirected.degree(self._x):
            return self._dags
        after = graph_after(self._dags.closed, {self._x: parents})
        dags = DagSet.extending(after, self._dags.counting)
        assert dags is not None
        return dags

    def _reached_through(
        self, targets: RowTargets, parents: list[int]
    ) -> dict[int, set[int]]:
        """For each setting, the vertices at or below a descendant of x that it sets."""
        dags = self._given(parents)
        nodes = self._source.nodes
        anywhere = frozenset().union(*targets.settings)
        descendants = possible_descendants(dags, self._x)
        below = {nodes[v]: v for v in descendants if nodes[v] in anywhere}
        reach = {node: {v, *possible_descendants(dags, v)} for node, v in below.items()}
        return {
            i: set().union(*(reach[node] for node in setting if node in reach))
            for i, setting in enumerate(targets.settings)
        }
