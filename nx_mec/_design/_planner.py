"""Scores over a whole essential graph, from those of its components."""

from __future__ import annotations

import math
from collections.abc import Iterator
from functools import partial

from .._support._progress import progress_bar
from .._support._workers import count_workers, run_tasks
from ..core._base._errors import renaming
from ..core._base._graph import PDAG
from ..core._base._validation import choice, natural
from ..core._orders._known_arcs import OrderCounting
from ..core._outcomes._parent_sets import Component
from ..core._outcomes._scores import STRATEGIES, idle_score, vertex_scores

Score = int | float

# A part's vertices and graph, and the positions in them to score.
_Task = tuple[list[int], PDAG, list[int]]


def _score_task(
    task: _Task, strategy: str, max_states: int, counting: OrderCounting
) -> Iterator[tuple[int, Score]]:
    vertices, part, wanted = task
    with renaming(vertices):
        component = Component(part, counting.on(vertices))
        scores = vertex_scores(component, wanted, strategy, max_states)
        for i, score in zip(wanted, scores, strict=True):
            yield vertices[i], score


class Planner:
    """Scores the candidates of ever more directed versions of one graph.

    An experiment changes one component, so the others keep their scores.
    """

    def __init__(
        self,
        strategy: str,
        candidates: list[int],
        n_jobs: int | None,
        max_states: int,
        counting: OrderCounting,
    ) -> None:
        choice(strategy, "strategy", STRATEGIES)
        self._strategy = strategy
        self._candidates = candidates
        self._counting = counting
        self._max_states = natural(max_states, "max_states")
        self._workers = count_workers(n_jobs)
        # What doing nothing scores in each component, and each score within its own.
        self._idle: dict[tuple[int, ...], int] = {}
        self._edges: dict[tuple[int, ...], int] = {}
        self._local: dict[int, Score] = {}

    def scores(self, graph: PDAG, progress: bool = False) -> dict[int, Score]:
        self._update(graph, progress)
        if self._strategy == "entropy":
            return {
                v: self._local[v] if graph.undirected.degree(v) else 0.0
                for v in self._candidates
            }
        multiply = self._strategy == "minmax"
        whole = math.prod(self._idle.values()) if multiply else sum(self._idle.values())
        scores: dict[int, Score] = dict.fromkeys(self._candidates, whole)
        for vertices, idle in self._idle.items():
            elsewhere = whole // idle if multiply else whole - idle
            for v in vertices:
                if v in scores:
                    local = self._local[v]
                    scores[v] = elsewhere * local if multiply else elsewhere + local
        return scores

    def best(self, graph: PDAG, progress: bool = False) -> int | None:
        scores = self.scores(graph, progress)
        useful = [v for v in self._candidates if graph.undirected.degree(v)]
        pick = max if self._strategy == "entropy" else min
        return pick(useful, key=scores.__getitem__, default=None)

    def _update(self, graph: PDAG, progress: bool) -> None:
        candidates = set(self._candidates)
        idle = {}
        tasks: list[_Task] = []
        for vertices in graph.undirected.components():
            key = tuple(vertices)
            edges = sum(map(graph.undirected.degree, vertices))
            if self._edges.get(key) == edges:
                idle[key] = self._idle[key]
                continue
            self._edges[key] = edges
            part = graph.induced(vertices)
            with renaming(vertices):
                component = Component(part, self._counting.on(vertices))
                idle[key] = idle_score(component, self._strategy)
            wanted = [i for i, v in enumerate(vertices) if v in candidates]
            shares = min(self._workers, len(wanted))
            tasks += [(vertices, part, wanted[i::shares]) for i in range(shares)]
        work = partial(
            _score_task,
            strategy=self._strategy,
            max_states=self._max_states,
            counting=self._counting,
        )
        with progress_bar(progress, sum(len(task[2]) for task in tasks), "node") as bar:
            for v, score in run_tasks(work, tasks, self._workers):
                self._local[v] = score
                bar.update(1)
        self._idle = idle
