"""Work in other threads and processes."""

from __future__ import annotations

import pickle
import threading
import uuid
import warnings
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from itertools import chain
from typing import Any, TypeVar

from ._extras import require

Task = TypeVar("Task")
Result = TypeVar("Result")
Shared = TypeVar("Shared")

# In a worker, what the latest call of `run_sharing` shares.
_unpacked: dict[str, Any] = {}
_unpacking = threading.Lock()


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


def run_sharing(
    work: Callable[[Shared, Task], Result],
    shared: Shared,
    tasks: list[Task],
    workers: int,
) -> Generator[Result]:
    """The results in order, as they come. Each worker gets `shared` once."""
    if workers == 1:
        yield from (work(shared, task) for task in tasks)
        return
    import numpy as np

    joblib = require("joblib", "parallel")
    # joblib shares an array between its processes, and Dask sends one to a worker once.
    payload = np.frombuffer(pickle.dumps(shared), np.uint8)
    key = uuid.uuid4().hex
    jobs = (joblib.delayed(_with_shared)(work, key, payload, task) for task in tasks)
    streams = joblib.parallel.get_active_backend()[0].supports_return_generator
    pool = joblib.Parallel(
        workers, max_nbytes=0, return_as="generator" if streams else "list"
    )
    with warnings.catch_warnings():
        # After an error, joblib would warn of the results that nobody waits for.
        warnings.filterwarnings("ignore", r"\d+ tasks ", UserWarning, "joblib")
        try:
            yield from pool(jobs)
        finally:
            _unpacked.pop(key, None)


def _with_shared(
    work: Callable[[Any, Task], Result], key: str, payload: Any, task: Task
) -> Result:
    with _unpacking:
        if key not in _unpacked:
            _unpacked.clear()
            _unpacked[key] = pickle.loads(payload)
        shared = _unpacked[key]
    return work(shared, task)
