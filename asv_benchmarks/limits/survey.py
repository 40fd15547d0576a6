"""Runs the awkward and the hard inputs, and notes each limit that they break."""

import inspect
import re
from collections.abc import Iterator
from functools import partial
from itertools import chain, product

import nx_mec
from asv_benchmarks.limits import awkward, hard
from asv_benchmarks.support.measure import Call, Watched, watch
from asv_benchmarks.support.report import Cells, duration, megabytes, ratio

MOST_BYTES = 2_000_000_000
OVERSIZED_CAP = 2_500_000_000
LONGEST_WAIT = 1.0
LONGEST_REFUSAL = 3.0
# Ten times the nodes may cost this much more than their power: caches, digits, noise.
SLACK = 3
# Growth from less than this is noise.
FEWEST_SECONDS = 0.02
FEWEST_BYTES = 2_000_000
TIMEOUT = 180
# The usual nodes under --small.
SMALL = 12


def _watch(call: Call) -> Watched:
    # The cap is on addresses, of which libraries reserve more than they use.
    return watch(call, MOST_BYTES * 3 // 2, TIMEOUT)


def _is_refusal(run: Watched) -> bool:
    return run.error.startswith("BudgetExceededError")


def _left_out() -> set[str]:
    """The public functions that no work calls. `reference` is slow on purpose."""
    functions = {
        prefix + name
        for prefix, module in {
            "": nx_mec,
            "core.": nx_mec.core,
            "generators.": nx_mec.generators,
        }.items()
        for name in module.__all__
        if inspect.isfunction(getattr(module, name))
    }
    names = [name for works, _, _ in awkward.GROUPS.values() for name in works]
    return functions - {name.split(",")[0] for name in names}


class Survey:
    """Prints a line for each run, and collects the faults."""

    def __init__(self, timed: bool, only: str) -> None:
        self.faults = [f"{name}: is not run" for name in _left_out()]
        self._timed = timed
        self._only = re.compile(only)

    def _judge(self, name: str, run: Watched) -> None:
        faults = {
            run.error[:200]: run.error and not _is_refusal(run),
            f"takes {megabytes(run.size)}": run.size > MOST_BYTES,
        }
        if self._timed:
            faults[f"Ctrl-C waits {duration(run.wait)}"] = run.wait > LONGEST_WAIT
            is_late = _is_refusal(run) and run.seconds > LONGEST_REFUSAL
            faults[f"refuses after {duration(run.seconds)}"] = is_late
        self.faults += [f"{name}: {fault}" for fault, found in faults.items() if found]

    def shapes(self) -> Iterator[Cells]:
        """For each group and shape, the worst figures of any function."""
        for group, shape in product(awkward.GROUPS, awkward.SHAPES):
            works, n, power = awkward.GROUPS[group]
            n = n if self._timed else SMALL
            names = [x for x in works if self._only.search(f"{x}, {shape}")]
            subjects = [awkward.Subject(shape, k) for k in (n, 10 * n) if names]
            found = [
                self._grow(
                    f"{x}, {shape}", [partial(works[x], s) for s in subjects], power
                )
                for x in names
            ]
            if found:
                worst = map(max, zip(*found, strict=True))
                yield [group, f"{shape}-{10 * n}", *_cells(*worst)]

    def _grow(self, name: str, calls: list[Call], power: int) -> tuple[float, ...]:
        usual, large = map(_watch, calls)
        self._judge(name, usual)
        self._judge(name, large)
        time = large.seconds / max(usual.seconds, FEWEST_SECONDS)
        size = large.size / max(usual.size, FEWEST_BYTES)
        if max(time if self._timed else 0, size) > SLACK * 10**power:
            self.faults.append(
                f"{name}: grows {ratio(time)}, and {ratio(size)} in memory"
            )
        figures = large.seconds, time, large.size, size, large.wait
        cells = (f"{cell:>8}" for cell in _cells(*figures))
        print(f"{name:52}", *cells, "refused" * _is_refusal(large), flush=True)
        return figures

    def hard_cases(self) -> Iterator[Cells]:
        for case in chain(hard.CASES, awkward.OVERLAPPING):
            name = f"hard: {case.work}, {case.graph}"
            if self._only.search(name):
                run = _watch(partial(case.call, case.build()))
                self._judge(name, run)
                outcome = "refused" if _is_refusal(run) else "answered"
                if _is_refusal(run) != case.is_hopeless:
                    self.faults.append(f"{name}: {outcome}")
                yield [case.work, case.graph, outcome, *_costs(run)]

    def oversized_input(self) -> Iterator[Cells]:
        for case in hard.OVERSIZED:
            name = f"oversized: {case.work}, {case.input}"
            if self._only.search(name):
                call = partial(case.call, case.build())
                run = watch(call, OVERSIZED_CAP, 10 * LONGEST_REFUSAL)
                if run.error and not (case.words and case.words in run.error):
                    self.faults.append(f"{name}: {run.error[:200]}")
                if run.seconds > LONGEST_REFUSAL:
                    self.faults.append(f"{name}: takes {duration(run.seconds)}")
                outcome = "refused" if run.error else "answered"
                yield [case.work, case.input, outcome, *_costs(run)]


def _costs(run: Watched) -> Cells:
    return [duration(run.seconds), megabytes(run.size), duration(run.wait)]


def _cells(
    seconds: float, time: float, size: float, growth: float, wait: float
) -> Cells:
    return [
        duration(seconds),
        ratio(time),
        megabytes(size),
        ratio(growth),
        duration(wait),
    ]
