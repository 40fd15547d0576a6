"""Work in other threads and processes."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from itertools import chain
from typing import TypeVar

from ._extras import require

Task = TypeVar("Task")
Result = TypeVar("Result")


def interruptibly(call: Callable[[], Result]) -> Result:
    """Wait for a foreign solver that ignores Ctrl-C, and leave it to end on its own."""
    thread = ThreadPoolExecutor(1)
    try:
        return thread.submit(call).result()
    finally:
        thread.shutdown(wait=False)


def count_workers(n_jobs: int | None) -> int:
    if n_jobs in (None, 1):
        return 1
    workers: int = require("joblib", "parallel").effective_n_jobs(n_jobs)
    return workers


def _collect(work: Callable[[Task], Iterable[Result]], task: Task) -> list[Result]:
    return list(work(task))


def run_tasks(
    work: Callable[[Task], Iterable[Result]], tasks: list[Task], workers: int
) -> Iterator[Result]:
    """All that `work` yields for each task, in order. One worker needs no joblib."""
    if workers == 1:
        return chain.from_iterable(map(work, tasks))
    joblib = require("joblib", "parallel")
    jobs = (joblib.delayed(_collect)(work, task) for task in tasks)
    return chain.from_iterable(joblib.Parallel(workers)(jobs))
