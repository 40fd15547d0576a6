"""How the time and memory of nx_mec grow with the size of the input."""

from collections.abc import Iterable, Iterator
from functools import partial
from itertools import chain

from asv_benchmarks.benchmarks import (
    counting,
    ensembles,
    experiments,
    graphs,
    matrices,
    sampling,
    scaling,
)
from asv_benchmarks.support import report
from asv_benchmarks.support.measure import extra_bytes, in_process, seconds
from asv_benchmarks.support.report import Cells, duration, megabytes, ratio


def _grow(family: str, sizes: list[int], *, memory: bool) -> list[list[float]]:
    """For each function in `scaling`, its cost at each size."""
    found = []
    for function, graph in scaling.CALLS.values():
        calls = [partial(function, graph(f"{family}-{n}")) for n in sizes]
        found.append([*map(extra_bytes, calls)] if memory else seconds(*calls))
    return found


def _growth_cells(time: list[float], size: list[float]) -> Cells:
    growths = ratio(time[1] / time[0]), ratio(size[1] / size[0])
    return [duration(time[1]), growths[0], megabytes(size[1]), growths[1]]


def growth(families: Iterable[str]) -> Iterator[Cells]:
    for family in families:
        grow = partial(_grow, family, [10_000, 100_000])
        times = in_process("compiled", partial(grow, memory=False))
        sizes = in_process("memory", partial(grow, memory=True))
        for name, time, size in zip(scaling.CALLS, times, sizes, strict=True):
            cells = _growth_cells(time, size)
            if name == "mec_size" and f"{family}-100000" in counting.Count.params[0]:
                cells[0] = "[above](#against-cliquepicking)"
            yield [f"`{name}`, {family}", "100,000 nodes", *cells]


def _grow_beside_passes() -> list[float]:
    both = [graphs.cpdag(f"sparse-{n}") for n in scaling.BesidePasses.params[1]]
    return seconds(*(partial(f, G) for f in scaling.PASSES.values() for G in both))


def growth_beside_passes() -> Iterator[Cells]:
    """The times at 50,000 and 500,000 nodes, and the growth."""
    times = in_process("compiled", _grow_beside_passes)
    for work, small, large in zip(scaling.PASSES, times[::2], times[1::2], strict=True):
        yield [work, duration(small), duration(large), ratio(large / small)]


def _grow_design(work: str, *, memory: bool) -> list[float]:
    calls = [experiments.GROWING[work](n) for n in experiments.Growth.params[1]]
    return [*map(extra_bytes, calls)] if memory else seconds(*calls)


def design_growth() -> Iterator[Cells]:
    for work in experiments.GROWING:
        time = in_process("compiled", partial(_grow_design, work, memory=False))
        size = in_process("memory", partial(_grow_design, work, memory=True))
        yield [work, "20,000 nodes", *_growth_cells(time, size)]


def _grow_ensemble(*, memory: bool) -> list[float]:
    stacks = [matrices.cpdag_matrices(20, k) for k in ensembles.Growth.params]
    calls = [partial(ensembles.everyday_questions, stack) for stack in stacks]
    return [*map(extra_bytes, calls)] if memory else seconds(*calls)


def ensemble_growth() -> Iterator[Cells]:
    time = in_process("compiled", partial(_grow_ensemble, memory=False))
    size = in_process("memory", partial(_grow_ensemble, memory=True))
    yield ["an `Ensemble` on 20 nodes", "100,000 graphs", *_growth_cells(time, size)]


def _count_and_sample(name: str) -> tuple[float, int]:
    call = partial(scaling.count_and_sample, graphs.cpdag(name))
    return seconds(call)[0], extra_bytes(call)


def million() -> Iterator[Cells]:
    time, size = in_process("memory", _count_and_sample, "sparse-1000000")
    work = "a count and a sample, sparse"
    yield [work, "1,000,000 nodes", duration(time), "–", megabytes(size), "–"]


def scale() -> Iterator[Cells]:
    return chain(growth(["sparse"]), million(), design_growth(), ensemble_growth())


def _paper_row(family: str, n: int) -> list[float]:
    table = sampling.PaperTable()
    table.setup(family, n)
    return seconds(table.time_count, table.time_prepare, table.time_sample, budget=0.5)


def paper_table() -> Iterator[Cells]:
    """For subtree and then interval graphs, the time to count, prepare and sample."""
    families, sizes = sampling.PaperTable.params
    for n in sizes:
        rows = [in_process("compiled", _paper_row, family, n) for family in families]
        yield [f"{n:,}", *(duration(time) for row in rows for time in row)]


def fill_scale() -> None:
    report.fill("scale", scale())
    report.fill_machine()


def show_families() -> None:
    report.show(growth(scaling.FAMILIES))


def show_passes() -> None:
    report.show(growth_beside_passes())


def show_paper_table() -> None:
    report.show(paper_table())
