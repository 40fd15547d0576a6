"""Scores over a whole essential graph, from those of its components."""

from __future__ import annotations

import math
from collections.abc import Iterator
from functools import partial

from .._support._progress import progress_bar
from .._support._workers import count_workers, run_tasks
from ..core._base._errors import renaming
from ..core._base._graph import PDAG, Adjacency, from_rows
from ..core._base._validation import natural
from ..core._outcomes._scores import STRATEGIES, Scorer

Score = int | float

# A component's vertices and rows, and the positions in them to score.
_Task = tuple[list[int], list[list[int]], list[int]]


def _score_task(
    task: _Task, strategy: str, max_states: int
) -> Iterator[tuple[int, Score]]:
    vertices, rows, wanted = task
    with renaming(vertices):
        scores = Scorer(from_rows(rows)).scores(wanted, strategy, max_states)
        for i, score in zip(wanted, scores, strict=True):
            yield vertices[i], score


class Planner:
    """Scores the candidates of ever more directed versions of one graph.

    An experiment changes one component, so the others keep their scores.
    """

    def __init__(
        self, strategy: str, candidates: list[int], n_jobs: int | None, max_states: int
    ) -> None:
        if strategy not in STRATEGIES:
            choices = ", ".join(map(repr, STRATEGIES))
            raise ValueError(f"Unknown strategy {strategy!r}; choose from {choices}.")
        self._strategy = strategy
        self._candidates = candidates
        self._max_states = natural(max_states, "max_states")
        self._workers = count_workers(n_jobs)
        # What doing nothing scores in each component, and each score within its own.
        self._idle: dict[tuple[int, ...], int] = {}
        self._local: dict[int, Score] = {}

    def scores(self, graph: PDAG, progress: bool = False) -> dict[int, Score]:
        self._update(graph.undirected, progress)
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

    def _update(self, undirected: Adjacency, progress: bool) -> None:
        candidates = set(self._candidates)
        idle = {}
        tasks: list[_Task] = []
        for vertices in undirected.components():
            key = tuple(vertices)
            if key in self._idle:
                idle[key] = self._idle[key]
                continue
            component = undirected.induced(vertices)
            minmax = self._strategy == "minmax"
            idle[key] = Scorer(component).size if minmax else component.size // 2
            rows = [component.row(i) for i in range(component.n)]
            wanted = [i for i, v in enumerate(vertices) if v in candidates]
            shares = min(self._workers, len(wanted))
            tasks += [(vertices, rows, wanted[i::shares]) for i in range(shares)]
        work = partial(
            _score_task, strategy=self._strategy, max_states=self._max_states
        )
        with progress_bar(progress, sum(len(task[2]) for task in tasks), "node") as bar:
            for v, score in run_tasks(work, tasks, self._workers):
                self._local[v] = score
                bar.update(1)
        self._idle = idle
