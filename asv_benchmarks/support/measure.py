"""Time and memory of one call, each taken in a process of the right kind."""

import ctypes
import gc
import multiprocessing
import os
import re
import resource
import shutil
import signal
import subprocess
import sys
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from contextlib import ExitStack
from functools import cache
from itertools import count, pairwise
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Literal, NamedTuple, TypeVar
from unittest.mock import patch

import nx_mec

RELEASES = {"1.0": "b278637", "1.2": "6a46591", "1.3": "a08903f"}

Call = Callable[[], object]
Result = TypeVar("Result")


def seconds(
    *calls: Call, budget: float = 2.0, clock: Callable[[], float] = time.perf_counter
) -> list[float]:
    """The best time of each call. They take turns, so that noise hits all alike."""
    best = [float("inf")] * len(calls)
    deadline = time.perf_counter() + budget
    gc.collect()
    for rounds in count(1):
        for i, call in enumerate(calls):
            start = clock()
            result = call()
            best[i] = min(best[i], clock() - start)
            del result
        is_slow = sum(best) > 10
        if time.perf_counter() > deadline and (rounds >= 5 or is_slow):
            break
    return best


def _resident(field: str) -> int:
    status = Path("/proc/self/status").read_text()
    return 1024 * int(re.findall(rf"{field}:\s*(\d+)", status)[0])


def peak_bytes() -> int:
    """The most that this process has held in memory."""
    return _resident("VmHWM")


def _reset_peak() -> int:
    """Give back freed memory, and return what is resident then."""
    ctypes.CDLL(None).malloc_trim(0)
    Path("/proc/self/clear_refs").write_text("5")
    return _resident("VmRSS")


def extra_bytes(call: Call) -> int:
    """How far a call raises the resident memory of a forked process. Linux only.

    Python's own tracing would miss what GMP and Rust allocate. Run this with
    ``PYTHONMALLOC=malloc``, so that no freed memory is reused unseen.
    """
    context = multiprocessing.get_context("fork")
    peak = context.Value("q", 0)

    def child() -> None:
        # A first call pages in the libraries' code, which is not the call's memory.
        call()
        gc.collect()
        before = _reset_peak()
        # A new thread gets a heap of its own, without the gaps left in this one.
        with ThreadPoolExecutor(1) as thread:
            thread.submit(call).result()
        peak.value = _resident("VmHWM") - before

    process = context.Process(target=child)
    process.start()
    process.join()
    if process.exitcode:
        raise RuntimeError(f"The measured call ended with status {process.exitcode}.")
    return peak.value


class Watched(NamedTuple):
    """One run of a call. `error` names what it raised, if anything."""

    seconds: float
    size: int
    wait: float
    error: str


def _watch_here(call: Call, cap: int) -> Watched:
    room = _resident("VmSize") + cap
    resource.setrlimit(resource.RLIMIT_AS, (room, room))
    before = _reset_peak()
    # A timer's handler runs just when that of Ctrl-C would.
    ticks = [time.perf_counter()]
    signal.signal(signal.SIGALRM, lambda *_: ticks.append(time.perf_counter()))
    signal.setitimer(signal.ITIMER_REAL, 0.01, 0.01)
    error = ""
    try:
        _result = call()
    except Exception as raised:
        error = f"{type(raised).__name__}: {raised}"
    signal.setitimer(signal.ITIMER_REAL, 0)
    ticks.append(time.perf_counter())
    wait = max(b - a for a, b in pairwise(ticks))
    return Watched(ticks[-1] - ticks[0], _resident("VmHWM") - before, wait, error)


def watch(call: Call, cap: int, timeout: float) -> Watched:
    """Time, memory and the longest wait for Ctrl-C, in a fork with `cap` more bytes."""
    context = multiprocessing.get_context("fork")
    ours, theirs = context.Pipe(duplex=False)
    process = context.Process(target=lambda: theirs.send(_watch_here(call, cap)))
    process.start()
    theirs.close()
    try:
        return ours.recv() if ours.poll(timeout) else Watched(timeout, 0, 0, "Timeout")
    except EOFError:
        return Watched(0, 0, 0, "Crash")
    finally:
        process.kill()
        process.join()


@cache
def _released(commit: str) -> str:
    """A folder with an earlier release, built from this clone's history."""
    root = Path(__file__).resolve().parents[1]
    folder = root / ".asv" / commit
    if not folder.exists():
        source = f"git+{root.parent.as_uri()}@{commit}"
        install = ["pip", "install", "-q", "--no-deps", "--target", str(folder), source]
        subprocess.run([sys.executable, "-m", *install], check=True)
        # NetworkX would find the backend twice.
        shutil.rmtree(next(folder.glob("*.dist-info")))
    return str(folder)


def in_process(
    mode: Literal["compiled", "interpreted", "memory", "1.0", "1.2", "1.3"],
    function: Callable[..., Result],
    *args: object,
) -> Result:
    """Run a function in a fresh interpreter, so that no measurement sways the next."""
    with ExitStack() as stack:
        if mode == "memory":
            stack.enter_context(patch.dict(os.environ, PYTHONMALLOC="malloc"))
        if mode == "interpreted":
            folder = stack.enter_context(TemporaryDirectory())
            binaries = shutil.ignore_patterns("*.so", "*.pyd")
            shutil.copytree(nx_mec.__path__[0], Path(folder, "nx_mec"), ignore=binaries)
            stack.enter_context(patch.object(sys, "path", [folder, *sys.path]))
        if mode in RELEASES:
            folder = _released(RELEASES[mode])
            stack.enter_context(patch.object(sys, "path", [folder, *sys.path]))
        pool = ProcessPoolExecutor(1, multiprocessing.get_context("spawn"))
        stack.enter_context(pool)
        return pool.submit(_run, mode != "interpreted", function, *args).result()


def _run(compiled: bool, function: Callable[..., Result], *args: object) -> Result:
    if compiled != nx_mec.COMPILED:
        raise RuntimeError("This needs a compiled build of nx_mec.")
    return function(*args)
