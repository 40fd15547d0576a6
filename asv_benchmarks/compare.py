"""Measure nx_mec beside its peers, and rewrite the figures in docs/performance.md.

The tables that serve only maintainers are printed, if ``--only`` names them.
"""

import argparse
import platform
import re
import statistics
from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import partial
from itertools import chain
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
    separating,
)
from benchmarks.contest import SIDES, Race
from measure import extra_bytes, in_process, seconds
from report import Cells, duration, megabytes, ratio

AGAINST_CLIQUEPICKING: dict[str, Race] = {
    "`mec_size`": counting.Count(),
    "`mec_size`, igraph": doors.CountFromIgraph(),
    "`mec_size`, backend": doors.CountByBackend(),
    "`mec_size`, dense": matrices.CountDense(),
    "`mec_size`, CSR": matrices.CountSparse(),
    "`Ensemble.sizes`": ensembles.Sizes(),
    "`sample_dag`": sampling.SampleOnce(),
    "`sample_dag`, dense": matrices.SampleDense(),
    "`MEC`": sampling.Prepare(),
    "`sample_orders(1000)`": sampling.SampleOrders(),
    "`sample()`": sampling.Sample(),
    "`enumerate_dags`": listing.ListDags(),
    "`all_matrices`": matrices.ListDense(),
}

Races = dict[tuple[str, str], Race]

AGAINST_OTHERS: Races = {
    ('`backend="mec"`', "NetworkX"): backend.NetworkX(),
    ("`essential_graph`", "pgmpy's `to_pdag`"): essential.EssentialGraph(),
    ("`sid`", "gadjid on one DAG"): comparing.Sid(),
    ("`meek_closure`", "pyAgrum on its own graph"): essential.MeekClosure(),
    ("`meek_closure`", "pyAgrum from NetworkX"): essential.MeekClosureFromNetworkX(),
    ("20 of `nx.is_d_separator`, backend", "NetworkX"): separating.ByBackend(),
    ("the same on three nodes", "NetworkX on all"): separating.DispatchAlone(),
    ("20 of `is_d_separator`", "ciflypy from NetworkX"): separating.ByPlainCall(),
    ("20 of `is_d_separator`, `MEC`", "ciflypy, prepared"): separating.Prepared(),
    (
        "20 of `is_adjustment_set`, `MEC`",
        "ciflypy, prepared",
    ): separating.PreparedAdjustment(),
}
DOORS: Races = {
    ("`count_extensions_pdag`, igraph", "cliquepicking"): doors.ExtensionsFromIgraph(),
    ("`count_extensions_pdag`, backend", "cliquepicking"): doors.ExtensionsByBackend(),
    ("`count_amos`, igraph", "cliquepicking"): doors.AmosFromIgraph(),
    ("`count_amos`, backend", "cliquepicking"): doors.AmosByBackend(),
    ("`sample_dag`, igraph", "cliquepicking"): doors.SampleFromIgraph(),
    ("`sample_dag`, backend", "cliquepicking"): doors.SampleByBackend(),
    (
        "`interventional_essential_graph`, igraph",
        "a plain call on NetworkX",
    ): doors.InterveneFromIgraph(),
    (
        "`interventional_essential_graph`, backend",
        "a plain call on NetworkX",
    ): doors.InterveneByBackend(),
}
# What extra work costs, beside a simpler call.
OVERHEADS: Races = {
    ("`mec_size`", "reading the graph alone"): counting.CountOverReading(),
    ("`mec_size` from igraph", "`get_edgelist()` alone"): counting.CountFromIgraph(),
    ("`intervention_scores`", "each outcome in turn"): experiments.Scores(),
    ("`count_extensions_pdag`", "`mec_size` alone"): counting.CountExtensions(),
    ("`edge_probabilities`", "`mec_size` alone"): counting.EdgeProbabilities(),
    (
        "`Ensemble.edge_probabilities`",
        "cliquepicking's counts",
    ): ensembles.EdgeProbabilities(),
    ("counting with 50 known arcs", "`mec_size` alone"): knowledge.KnownArcs(),
    ("edge probabilities with known arcs", "the count"): knowledge.EdgesOfAClique(),
    ("orders by the reduction", "the oracle alone"): knowledge.Reduction(),
    ("`ida_table`", "`np.cov` alone"): effects.Table(),
    ("entropies with `samples=`", "the cheaper way alone"): estimates.Entropies(),
    ("`ida_table` with `samples=`", "the cheaper way alone"): estimates.Effects(),
    ("`ancestor_probabilities`", "`edge_probabilities` alone"): effects.Ancestors(),
    ("ten of `adjustment_sets`", "`adjustment_set` alone"): adjusting.FirstSets(),
    ("`Posterior`", "`mean_score` alone"): evidence.Weigh(),
    ("`Posterior`", "listing the members"): evidence.WeighOrList(),
    ("`Posterior`", "the same on star-2001"): evidence.WeighStar(),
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
                memory,
                ratio(interpreted / timing.ours),
            ]
    if not rows:
        report.plot(leads)


def against(races: Races, rows: str = "") -> Iterator[Cells]:
    for (work, peer), race in races.items():
        for name in _cases(work, race, rows):
            timing = in_process("compiled", _time_both, race, name)
            yield [work, name, peer, *timing.cells()]


def _spread(leads: list[float]) -> Cells:
    summary = statistics.geometric_mean(leads), min(leads), max(leads)
    return [str(len(leads)), *map(ratio, summary)]


def _time_file(race: Race, path: Path) -> Timing:
    timing = in_process("compiled", _time_both, race, str(path))
    print(type(race).__name__, path.name, *timing.cells(), flush=True)
    return timing


def on_files(folder: Path) -> Iterator[Cells]:
    leads = defaultdict(list)
    for path in sorted([*folder.glob("*.gr"), *folder.glob("*.gr.gz")]):
        races = {"`nx.DiGraph`": counting.Count(), "CSR": matrices.CountSparse()}
        for source, race in races.items():
            timing = _time_file(race, path)
            leads[source, timing.nodes >= 1024].append(timing.lead)
    for (source, is_large), found in sorted(leads.items()):
        yield [source, "1,024 or more" if is_large else "fewer", *_spread(found)]


def on_networks(folder: Path) -> Iterator[Cells]:
    timings = [_time_file(counting.Count(), path) for path in folder.glob("*.json")]
    nodes = [timing.nodes for timing in timings]
    leads = [timing.lead for timing in timings]
    yield ["`nx.DiGraph`", f"{min(nodes):,} to {max(nodes):,}", *_spread(leads)]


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


IN_THE_MANUAL = {
    "cliquepicking": against_cliquepicking,
    "others": partial(against, AGAINST_OTHERS),
    "scale": scale,
}
PRINTED = {
    "doors": partial(against, DOORS),
    "overheads": partial(against, OVERHEADS),
    "growth": partial(growth, scaling.FAMILIES),
    "passes": growth_beside_passes,
    "release": against_release,
    "paper": paper_table,
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--only", nargs="*", choices=IN_THE_MANUAL | PRINTED, default=[*IN_THE_MANUAL]
    )
    parser.add_argument("--graphs", type=Path, help="a folder of chordal .gr files")
    parser.add_argument(
        "--networks", type=Path, help="a folder of .json files with nodes and arcs"
    )
    parser.add_argument(
        "--rows",
        metavar="PATTERN",
        help="only print the comparisons that match a regular "
        "expression, such as 'mec_size, igraph, dag-10$', and rewrite nothing",
    )
    args = parser.parse_args()
    if platform.system() != "Linux":
        parser.error("the memory measurements need Linux")
    if args.graphs and not any(args.graphs.glob("*.gr*")):
        parser.error(f"{args.graphs} has no .gr files")
    if args.networks and not any(args.networks.glob("*.json")):
        parser.error(f"{args.networks} has no .json files")
    if args.rows:
        report.show(against_cliquepicking(args.rows))
        report.show(against(AGAINST_OTHERS | DOORS | OVERHEADS, args.rows))
        return
    for name in args.only:
        if name in PRINTED:
            report.show(PRINTED[name]())
        else:
            report.fill(name, IN_THE_MANUAL[name]())
    if args.graphs:
        report.fill("files", on_files(args.graphs))
    if args.networks:
        report.fill("networks", on_networks(args.networks))
    if args.graphs or args.networks or IN_THE_MANUAL.keys() & args.only:
        report.fill("machine", [report.machine()])


if __name__ == "__main__":
    main()
