"""Work in other threads and processes."""

from __future__ import annotations

import operator
import pickle
import sys
import threading
import uuid
import warnings
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import partial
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
    """The number of workers; without `n_jobs`, what ``parallel_config`` says."""
    # Whoever has not imported joblib has not configured it.
    if n_jobs is None and (joblib := sys.modules.get("joblib")):
        backend, n_jobs = joblib.parallel.get_active_backend()
        if n_jobs is None:
            n_jobs = backend.default_n_jobs
    if n_jobs in (None, 1):
        return 1
    workers: int = require("joblib", "parallel").effective_n_jobs(n_jobs)
    # A cluster may have no workers yet.
    return max(workers, 1)


def _pool(workers: int, return_as: str = "list") -> Any:
    # Copy on write: a worker may change the large arrays that it gets, and no other
    # sees that. The other modes forbid or share the change, and None breaks joblib.
    joblib = require("joblib", "parallel")
    return joblib.Parallel(workers, mmap_mode="c", return_as=return_as)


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
    return chain.from_iterable(_pool(workers)(jobs))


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
    joblib = require("joblib", "parallel")
    backend, _ = joblib.parallel.get_active_backend()
    key = uuid.uuid4().hex
    job: Callable[..., Result]
    arguments: list[Any]
    if getattr(backend, "supports_sharedmem", False):
        job, arguments = work, [shared]
    elif isinstance(backend, joblib.parallel.MultiprocessingBackend):
        # This backend cannot send a lambda itself.
        payload = _packed(partial(work, shared))
        job, arguments = _with_shared, [operator.call, key, payload]
    else:
        # Dask would wait for ever for a task that it cannot send.
        _packed(work)
        # Each task gets its own `work`, since a worker may have several threads.
        job, arguments = _with_shared, [work, key, _packed(shared)]
    jobs = (joblib.delayed(job)(*arguments, task) for task in tasks)
    pool = _pool(workers, "generator" if backend.supports_return_generator else "list")
    with warnings.catch_warnings():
        # After an error, joblib would warn of the results that nobody waits for.
        warnings.filterwarnings("ignore", r"\d+ tasks ", UserWarning, "joblib")
        try:
            yield from pool(jobs)
        finally:
            _unpacked.pop(key, None)


def _packed(shared: object) -> Any:
    """Pickle `shared` into an array, which joblib shares and Dask sends only once."""
    import numpy as np

    joblib = require("joblib", "parallel")
    # This pickles by value what a worker cannot import, like a class of __main__.
    by_value = joblib.wrap_non_picklable_objects(shared, keep_wrapper=False)
    try:
        return np.frombuffer(pickle.dumps(by_value), np.uint8)
    except (TypeError, pickle.PicklingError) as error:
        raise pickle.PicklingError(
            f"The data or the function cannot be sent to other processes: {error}. "
            'Pass n_jobs=1, or use threads with joblib.parallel_config("threading").'
        ) from error


def _with_shared(
    work: Callable[[Any, Task], Result], key: str, payload: Any, task: Task
) -> Result:
    with _unpacking:
        if key not in _unpacked:
            _unpacked.clear()
            _unpacked[key] = pickle.loads(payload)
        shared = _unpacked[key]
    return work(shared, task)
