"""Measure nx_mec beside its peers, and rewrite the figures in docs/performance.md."""

import argparse
import platform
import re
import statistics
from collections import defaultdict
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from time import monotonic
from typing import NamedTuple

import report
from benchmarks import (
    adjusting,
    backend,
    comparing,
    counting,
    doors,
    effects,
    ensembles,
    essential,
    estimates,
    evidence,
    experiments,
    graphs,
    knowledge,
    listing,
    matrices,
    repairing,
    sampling,
    scaling,
)
from benchmarks.contest import SIDES, Race
from measure import extra_bytes, in_process, seconds
from report import Cells, duration, megabytes, ratio

AGAINST_CLIQUEPICKING: dict[str, Race] = {
    "`mec_size`": counting.Count(),
    "`mec_size`, dense": matrices.CountDense(),
    "`mec_size`, CSR": matrices.CountSparse(),
    "`mec_size`, igraph": doors.CountFromIgraph(),
    "`mec_size`, backend": doors.CountByBackend(),
    "`count_extensions_pdag`, igraph": doors.ExtensionsFromIgraph(),
    "`count_extensions_pdag`, backend": doors.ExtensionsByBackend(),
    "`count_amos`, igraph": doors.AmosFromIgraph(),
    "`count_amos`, backend": doors.AmosByBackend(),
    "`Ensemble.sizes`": ensembles.Sizes(),
    "`sample_dag`": sampling.SampleOnce(),
    "`sample_dag`, dense": matrices.SampleDense(),
    "`sample_dag`, igraph": doors.SampleFromIgraph(),
    "`sample_dag`, backend": doors.SampleByBackend(),
    "prepare": sampling.Prepare(),
    "`sample_orders(1000)`": sampling.SampleOrders(),
    "`sample()`": sampling.Sample(),
    "`enumerate_dags`": listing.ListDags(),
    "`all_matrices`": matrices.ListDense(),
}
AGAINST_OTHERS: dict[tuple[str, str], Race] = {
    ('`backend="mec"`', "stock NetworkX"): backend.NetworkX(),
    ("`essential_graph`", "pgmpy's `to_pdag`"): essential.EssentialGraph(),
    ("`mec_size` from igraph", "`get_edgelist()` alone"): counting.CountFromIgraph(),
    (
        "`interventional_essential_graph`, igraph",
        "a plain call on NetworkX",
    ): doors.InterveneFromIgraph(),
    (
        "`interventional_essential_graph`, backend",
        "a plain call on NetworkX",
    ): doors.InterveneByBackend(),
    ("`intervention_scores`", "each outcome in turn"): experiments.Scores(),
    ("`count_extensions_pdag`", "`mec_size` alone"): counting.CountExtensions(),
    ("`edge_probabilities`", "`mec_size` alone"): counting.EdgeProbabilities(),
    (
        "`Ensemble.edge_probabilities`",
        "cliquepicking's counts",
    ): ensembles.EdgeProbabilities(),
    ("counting with 50 known arcs", "`mec_size` alone"): knowledge.KnownArcs(),
    ("orders by the reduction", "the oracle alone"): knowledge.Reduction(),
    ("`ida_table`", "`np.cov` alone"): effects.Table(),
    ("entropies with `samples=`", "the cheaper way alone"): estimates.Entropies(),
    ("`ida_table` with `samples=`", "the cheaper way alone"): estimates.Effects(),
    ("`ancestor_probabilities`", "`edge_probabilities` alone"): effects.Ancestors(),
    ("ten of `adjustment_sets`", "`adjustment_set` alone"): adjusting.FirstSets(),
    ("`Posterior`", "`mean_score` alone"): evidence.Weigh(),
    ("`Posterior`", "listing the members"): evidence.WeighOrList(),
    ("`Posterior`", "the same on star-2001"): evidence.WeighStar(),
    ("`sid`", "gadjid on one DAG"): comparing.Sid(),
    ("`repair`", "`essential_graph` alone"): repairing.Repair(),
}


class Timing(NamedTuple):
    ours: float
    peer: float
    nodes: int

    @property
    def lead(self) -> float:
        return self.peer / self.ours

    def cells(self) -> Cells:
        return [duration(self.ours), duration(self.peer), ratio(self.lead)]


def _time_both(race: Race, name: str) -> Timing:
    contest = race.contest(name)
    if not contest.agree(*map(contest.run, SIDES)):
        raise AssertionError(f"{type(race).__name__} on {name}: the answers differ")
    ours, peer = seconds(*(partial(contest.run, side) for side in SIDES))
    return Timing(ours, peer, len(contest.graph))


def _time_ours(race: Race, name: str) -> float:
    return seconds(partial(race.contest(name).run, "ours"))[0]


def _weigh_both(race: Race, name: str) -> list[int]:
    contest = race.contest(name)
    return [extra_bytes(partial(contest.run, side)) for side in SIDES]


def _over_reading(name: str) -> float:
    """A count as a multiple of merely reading the graph."""
    return (
        1 / in_process("compiled", _time_both, counting.CountOverReading(), name).lead
    )


def _cases(work: str, race: Race, rows: str) -> list[str]:
    """Those whose row matches the pattern `rows`."""
    work = work.replace("`", "")
    return [name for name in race.params[0] if re.search(rows, f"{work}, {name}")]


def against_cliquepicking(rows: str = "") -> Iterator[Cells]:
    leads = {}
    for work, race in AGAINST_CLIQUEPICKING.items():
        for name in _cases(work, race, rows):
            timing = in_process("compiled", _time_both, race, name)
            interpreted = in_process("interpreted", _time_ours, race, name)
            ours, peer = in_process("memory", _weigh_both, race, name)
            # Below this, whole pages are too coarse a measure.
            memory = ratio(peer / ours) if max(ours, peer) > 5e6 else "–"
            leads[f"{work.replace('`', '')}, {name}"] = timing.lead
            yield [
                work,
                name,
                *timing.cells(),
                ratio(_over_reading(name)) if work == "`mec_size`" else "–",
                memory,
                ratio(interpreted / timing.ours),
            ]
    if not rows:
        report.plot(leads)


def against_others(rows: str = "") -> Iterator[Cells]:
    for (work, peer), race in AGAINST_OTHERS.items():
        for name in _cases(work, race, rows):
            timing = in_process("compiled", _time_both, race, name)
            yield [work, name, peer, *timing.cells()]


def on_files(folder: Path) -> Iterator[Cells]:
    leads = defaultdict(list)
    for path in sorted([*folder.glob("*.gr"), *folder.glob("*.gr.gz")]):
        races = {"`nx.DiGraph`": counting.Count(), "CSR": matrices.CountSparse()}
        for source, race in races.items():
            timing = in_process("compiled", _time_both, race, str(path))
            leads[source, min(timing.nodes, 1024)].append(timing.lead)
    for (source, nodes), found in sorted(leads.items()):
        summary = statistics.geometric_mean(found), min(found), max(found)
        label = f"{nodes:,}" + (" or more" if nodes == 1024 else "")
        yield [source, label, str(len(found)), *map(ratio, summary)]


def on_networks(folder: Path) -> Iterator[Cells]:
    rows = []
    for path in folder.glob("*.json"):
        timing = in_process("compiled", _time_both, counting.Count(), str(path))
        rows.append((timing.nodes, path.stem, timing, _over_reading(str(path))))
    for nodes, name, timing, multiple in sorted(rows):
        yield [name, f"{nodes:,}", *timing.cells(), ratio(multiple)]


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


def growth() -> Iterator[Cells]:
    for family in scaling.FAMILIES:
        grow = partial(_grow, family, [10_000, 100_000])
        times = in_process("compiled", partial(grow, memory=False))
        sizes = in_process("memory", partial(grow, memory=True))
        for name, time, size in zip(scaling.CALLS, times, sizes, strict=True):
            cells = _growth_cells(time, size)
            if name == "mec_size" and f"{family}-100000" in counting.Count.params[0]:
                cells[0] = "[above](#against-cliquepicking)"
            yield [family, f"`{name}`", *cells]


def _grow_design(work: str, *, memory: bool) -> list[float]:
    calls = [experiments.GROWING[work](n) for n in experiments.Growth.params[1]]
    return [*map(extra_bytes, calls)] if memory else seconds(*calls)


def design_growth() -> Iterator[Cells]:
    for work in experiments.GROWING:
        time = in_process("compiled", partial(_grow_design, work, memory=False))
        size = in_process("memory", partial(_grow_design, work, memory=True))
        yield [work, *_growth_cells(time, size)]


def _grow_ensemble(*, memory: bool) -> list[float]:
    stacks = [matrices.cpdag_matrices(20, k) for k in ensembles.Growth.params]
    calls = [partial(ensembles.everyday_questions, stack) for stack in stacks]
    return [*map(extra_bytes, calls)] if memory else seconds(*calls)


def ensemble_growth() -> Iterator[Cells]:
    time = in_process("compiled", partial(_grow_ensemble, memory=False))
    size = in_process("memory", partial(_grow_ensemble, memory=True))
    yield ["100000-of-20", *_growth_cells(time, size)]


def _time_entropy(name: str) -> float:
    entropy = experiments.Entropy()
    entropy.setup(name)
    return seconds(partial(entropy.time_run, name))[0]


def against_release() -> Iterator[Cells]:
    """The two need processes of their own, which take turns for a minute."""
    for name in experiments.Entropy.params:
        ours, old = [], []
        deadline = monotonic() + 60
        while monotonic() < deadline:
            ours.append(in_process("compiled", _time_entropy, name))
            old.append(in_process("1.0", _time_entropy, name))
        yield [name, *Timing(min(ours), min(old), 0).cells()]


def _count_and_sample(name: str) -> tuple[float, int]:
    call = partial(scaling.count_and_sample, graphs.cpdag(name))
    return seconds(call)[0], extra_bytes(call)


def million() -> Iterator[Cells]:
    time, size = in_process("memory", _count_and_sample, "sparse-1000000")
    yield ["sparse-1000000", duration(time), megabytes(size)]


def _paper_row(family: str, n: int) -> list[float]:
    table = sampling.PaperTable()
    table.setup(family, n)
    return seconds(table.time_count, table.time_prepare, table.time_sample, budget=0.5)


def paper_table() -> Iterator[Cells]:
    families, sizes = sampling.PaperTable.params
    for n in sizes:
        rows = [in_process("compiled", _paper_row, family, n) for family in families]
        yield [f"{n:,}", *(duration(time) for row in rows for time in row)]


TABLES = {
    "cliquepicking": against_cliquepicking,
    "others": against_others,
    "growth": growth,
    "design": design_growth,
    "ensemble": ensemble_growth,
    "release": against_release,
    "million": million,
    "paper": paper_table,
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", nargs="*", choices=TABLES, default=list(TABLES))
    parser.add_argument("--graphs", type=Path, help="a folder of chordal .gr files")
    parser.add_argument(
        "--networks", type=Path, help="a folder of .json files with nodes and arcs"
    )
    parser.add_argument(
        "--rows",
        metavar="PATTERN",
        help="only print those rows of the first two tables that match a regular "
        "expression, such as 'mec_size, igraph, dag-10$', and rewrite nothing",
    )
    args = parser.parse_args()
    if platform.system() != "Linux":
        parser.error("the memory measurements need Linux")
    if args.graphs and not any(args.graphs.glob("*.gr*")):
        parser.error(f"{args.graphs} has no .gr files")
    if args.rows:
        for table in against_cliquepicking, against_others:
            for cells in table(args.rows):
                print(f"| {' | '.join(cells)} |", flush=True)
        return
    for name in args.only:
        report.fill(name, TABLES[name]())
    if args.graphs:
        report.fill("files", on_files(args.graphs))
    if args.networks:
        report.fill("networks", on_networks(args.networks))
    report.fill("machine", [report.machine()])


if __name__ == "__main__":
    main()
