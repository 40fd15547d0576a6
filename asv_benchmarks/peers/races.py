"""Time one job on both sides: by nx_mec, and by a peer or a simpler call."""

import re
import statistics
from collections import defaultdict
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from time import monotonic
from typing import NamedTuple

from asv_benchmarks.benchmarks import (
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
    identifying,
    knowledge,
    listing,
    matrices,
    repairing,
    sampling,
    separating,
)
from asv_benchmarks.benchmarks.contest import SIDES, Contest, Race
from asv_benchmarks.support import report
from asv_benchmarks.support.measure import extra_bytes, in_process, seconds
from asv_benchmarks.support.report import Cells, duration, ratio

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
DOWHY: Races = {
    ("`identify_effect_auto`, backend", "DoWhy on NetworkX"): identifying.Identify(),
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


def _checked_contest(race: Race, name: str) -> Contest:
    contest = race.contest(name)
    if not contest.agree(*map(contest.run, SIDES)):
        raise AssertionError(f"{type(race).__name__} on {name}: the answers differ")
    return contest


def _time_both(race: Race, name: str) -> Timing:
    contest = _checked_contest(race, name)
    ours, peer = seconds(*(partial(contest.run, side) for side in SIDES))
    return Timing(ours, peer, len(contest.graph))


def _time_ours(race: Race, name: str) -> float:
    return seconds(partial(race.contest(name).run, "ours"))[0]


def _weigh_both(race: Race, name: str) -> list[int]:
    contest = race.contest(name)
    return [extra_bytes(partial(contest.run, side)) for side in SIDES]


def _cases(work: str, race: Race, rows: str) -> list[str]:
    """The names of the race's cases whose row matches the pattern `rows`."""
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
                duration(timing.ours),
                ratio(timing.lead),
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


TABLES = {
    "others": AGAINST_OTHERS,
    "doors": DOORS,
    "overheads": OVERHEADS,
    "dowhy": DOWHY,
}


def fill_cliquepicking() -> None:
    report.fill("cliquepicking", against_cliquepicking())
    report.fill_machine()


def fill_others() -> None:
    report.fill("others", against(AGAINST_OTHERS))
    report.fill_machine()


def fill_files(folder: Path) -> None:
    report.fill("files", on_files(folder))
    report.fill_machine()


def fill_networks(folder: Path) -> None:
    report.fill("networks", on_networks(folder))
    report.fill_machine()


def show_table(table: str) -> None:
    report.show(against(TABLES[table]))


def show_rows(pattern: str) -> None:
    report.show(against_cliquepicking(pattern))
    for races in TABLES.values():
        report.show(against(races, pattern))


def show_entropies() -> None:
    report.show(against_release())


def check_quickly(table: str) -> None:
    """Check that both sides agree on the first case of each race, and time nothing."""
    races = {"cliquepicking": AGAINST_CLIQUEPICKING, **TABLES}[table]
    for race in races.values():
        _checked_contest(race, race.params[0][0])
