"""The state of a series of experiments, each chosen after the last one's outcome."""

from __future__ import annotations

import math
from collections import defaultdict
from typing import Any

from ..core._base._arithmetic import Number
from ..core._base._errors import BudgetExceededError
from ..core._base._graph import PDAG, parents_from
from ..core._chordal._covers import halving_sets
from ..core._dag_set import DagSet
from ..core._outcomes._set_scores import set_loss
from ..core._pdag._parts import no_such_parent, parts_of
from ._candidates import Candidates, Target
from ._experiments import require_listed
from ._planner import Planner
from ._scoring import Scoring

# Sets are grown from so many of the best nodes, each try within so many states.
_NODES_TRIED = 8
_STATES_PER_TRY = 10_000


class Learner:
    """What is known so far: the arcs found, and the parts that are left."""

    def __init__(self, dags: DagSet, candidates: Candidates, scoring: Scoring) -> None:
        self._start = dags.closed
        self._counting = dags.counting
        self._candidates = candidates
        self._scoring = scoring
        self._found: defaultdict[int, set[int]] = defaultdict(set)
        # Halving needs no scores.
        self._halves = candidates.max_size is None and not candidates.sets
        self._planner = Planner(dags, [] if self._halves else candidates.all, scoring)

    def graph(self) -> PDAG:
        arcs = [(u, v) for v, parents in self._found.items() for u in parents]
        return self._start.directed(parents_from(self._start.n, arcs))

    def choose(self) -> tuple[Target, Any] | None:
        """The next experiment, and its name for the caller."""
        candidates = self._candidates
        if self._halves:
            sets = halving_sets(self.graph().undirected, set(candidates.vertices))
            return (
                (tuple(sets[0]), candidates.source.label_set(sets[0])) if sets else None
            )
        best = self._planner.best()
        if best is None:
            return None
        if candidates.max_size == 1 or best >= len(candidates.vertices):
            return candidates.all[best], candidates.name(best)
        target = self._grown()
        return target, candidates.source.label_set(target)

    def _grown(self) -> Target:
        """The best node, and each of the next best that improves the score."""
        planner, strategy = self._planner, self._scoring.strategy
        vertices = self._candidates.vertices
        limit = self._candidates.max_size or len(vertices)
        # For each part by its lowest vertex, the vertices taken and their loss.
        taken: dict[int, tuple[list[int], Number]] = {}
        size = 0
        for i in planner.ranking(limit * _NODES_TRIED):
            if i >= len(vertices) or size == limit:
                continue
            part = planner.part_of[vertices[i]]
            before, loss_before = taken.get(part.vertices[0], ([], math.inf))
            grown, loss = sorted([*before, vertices[i]]), planner.loss(i)
            if before:
                sets = [list(part.positions(grown))]
                counting = self._counting.on(part.vertices)
                try:
                    loss = set_loss(
                        part.graph, sets, strategy, counting, _STATES_PER_TRY
                    )
                except BudgetExceededError as error:
                    if error._is_final:
                        raise
                    continue
            if loss < loss_before:
                taken[part.vertices[0]] = grown, loss
                size += 1
        return tuple(sorted(v for some, _ in taken.values() for v in some))

    def apply(self, parents_of: dict[int, list[int]]) -> int:
        """Take in the outcome of an experiment, and count the edges it directs."""
        new_parents = {v: self._new_parents(v, parents_of) for v in parents_of}
        old = self._planner.parts_cut_by(parents_of)
        inside = defaultdict(list)
        for v in parents_of.keys() & self._planner.part_of.keys():
            inside[self._planner.part_of[v].vertices[0]].append(v)
        new = []
        directed = 0
        for part in old:
            vertices, before = part
            after = part.after({v: new_parents[v] for v in inside[vertices[0]]})
            for v, u in after.parents.pairs():
                if not before.parents.contains(v, u):
                    self._found[vertices[v]].add(vertices[u])
                    directed += 1
            new += parts_of(after, vertices)
        self._planner.replace(old, new)
        return directed

    def _new_parents(self, v: int, parents_of: dict[int, list[int]]) -> list[int]:
        """The parents of v outside the experiment that were not known yet."""
        known = self._found[v].union(self._start.parents.row(v)).difference(parents_of)
        require_listed(known, v, parents_of[v])
        new = [u for u in parents_of[v] if u not in known and u not in parents_of]
        for u in new:
            if not self._start.undirected.contains(v, u) or v in self._found[u]:
                raise no_such_parent(u, v)
        return new
