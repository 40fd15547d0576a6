"""How often a posterior is right about the arcs and effects that it is sure of.

Rewrites its tables in docs/performance.md, and fails if the recommended loop misses a
target. FLOP takes no seed, so its figures move a little from run to run.
"""

import argparse
import random
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from typing import Any, NamedTuple

import flopsearch
import numpy as np
import pandas as pd
import report
from coverage_study import LEARNERS as CAUSAL_LEARN
from simulation import Study, ratio_and_error, simulate

import nx_mec

EXPERIMENTS = 3
SURE = 0.99
# Intervals for all effects would cost many times the rest of a study.
EFFECTS_JUDGED = 15
# Recipes are chosen on the first seeds, so that the choice cannot flatter the tables.
FIRST_TRIAL_SEED = 0
FIRST_REPORTED_SEED = 1000


def by_flop(penalty: float, data: pd.DataFrame) -> nx_mec.Matrix:
    found = flopsearch.flop(data.to_numpy(), penalty, restarts=0)
    return nx_mec.Matrix(found, "gadjid", nodes=list(data))


LEARNERS = CAUSAL_LEARN | {f"FLOP, penalty {p}": partial(by_flop, p) for p in (1, 2)}
RECOMMENDED = "FLOP, penalty 1"


class Method(NamedTuple):
    """A way from a study's graphs to a posterior, through three experiments."""

    name: str
    one_class: bool = False
    min_graphs: float | None = None
    chooses: bool = True
    learns_again: bool = False
    perfect: bool = True


ONE_CLASS = Method("one class", one_class=True)
BAYES = Method("Bayes' rule", min_graphs=0)
DEFAULT = Method("default")
RANDOM = Method("random experiments", chooses=False)
AGAIN = Method("learnt again", learns_again=True)


class Setting(NamedTuple):
    """Studies of one size, and the methods that share the graphs learnt in each."""

    nodes: int
    studies: int
    learner: str = RECOMMENDED
    graphs: int = 100
    methods: tuple[Method, ...] = (ONE_CLASS, BAYES, DEFAULT, RANDOM)
    with_intervals: tuple[Method, ...] = ()
    simulate: Callable[[int, int], Study] = simulate

    def bootstrap(self, data: pd.DataFrame, seed: int) -> nx_mec.Ensemble:
        learn = LEARNERS[self.learner]
        return nx_mec.bootstrap(
            data, learn, self.graphs, shuffle_columns=True, seed=seed
        )


def weigh(G: Any, rows: pd.DataFrame, method: Method) -> nx_mec.Posterior:
    score = nx_mec.likelihood_score(rows, row_targets="target", perfect=method.perfect)
    return nx_mec.Posterior(G, score, min_graphs=method.min_graphs, check=False)


def experiment(G: Any, study: Study, method: Method) -> pd.DataFrame:
    """All rows, after the experiments. Where none is advised, a random one runs."""
    rows = study.data.assign(target=None)
    at_random = random.Random(study.seed).sample(study.nodes, EXPERIMENTS)
    for turn, target in enumerate(at_random):
        if method.chooses:
            known = weigh(G, rows, method) if turn else G
            target = nx_mec.best_intervention(known) or target
        rows = pd.concat([rows, study.experiment(target, turn)], ignore_index=True)
    return rows


def judge_arcs(P: nx_mec.Posterior, study: Study) -> dict[str, float]:
    chances = dict.fromkeys(study.arcs, 0.0) | nx_mec.edge_probabilities(P)
    sure = {arc for arc, p in chances.items() if p > SURE}
    return {
        "arcs": len(study.arcs),
        "sure": len(sure),
        "false": len(sure - study.arcs),
        "found": len(sure & study.arcs),
        "brier": sum((p - (arc in study.arcs)) ** 2 for arc, p in chances.items()),
    }


def judge_intervals(
    P: nx_mec.Posterior, study: Study, rows: pd.DataFrame
) -> dict[str, float]:
    count = min(EFFECTS_JUDGED, len(study.effects))
    pairs = random.Random(study.seed).sample(list(study.effects), count)
    estimate = partial(nx_mec.ida, P, data=rows, row_targets="target", method="optimal")
    lower, upper = np.transpose([estimate(*pair).interval() for pair in pairs])
    truth = np.array([study.effects[pair] for pair in pairs])
    return {
        "effects": len(truth),
        "held": np.sum((lower <= truth) & (truth <= upper)),
        "nonzero": np.sum((lower > 0) | (upper < 0)),
    }


def run(setting: Setting, study: Study) -> Iterator[dict[str, Any]]:
    """The counts of each method in one study."""
    # causal-learn's searches draw from Python's own generator.
    random.seed(study.seed)
    E = setting.bootstrap(study.data, study.seed)
    for method in setting.methods:
        G = E
        if method.one_class:
            G = nx_mec.repair(LEARNERS[setting.learner](study.data)).graph
        rows = experiment(G, study, method)
        if method.learns_again:
            # The learner knows nothing of targets, but the score that follows does.
            G = nx_mec.Ensemble([*E, *setting.bootstrap(rows[study.nodes], study.seed)])
        P = weigh(G, rows, method)
        counts = judge_arcs(P, study)
        if method in setting.with_intervals:
            counts |= judge_intervals(P, study, rows)
        yield {"nodes": setting.nodes, "method": method.name, **counts}


def measure(setting: Setting, first_seed: int) -> pd.DataFrame:
    """A row of counts for each study and method."""
    seeds = range(first_seed, first_seed + setting.studies)
    studies = [setting.simulate(seed, setting.nodes) for seed in seeds]
    return pd.DataFrame([counts for study in studies for counts in run(setting, study)])


def share(counts: pd.DataFrame, part: str, whole: str) -> tuple[float, float]:
    return ratio_and_error(counts[part].to_numpy(), counts[whole].to_numpy())


def cells(setting: Setting, measured: pd.DataFrame) -> Iterator[report.Cells]:
    for method in setting.methods:
        counts = measured[measured.method == method.name]
        total = counts.sum(numeric_only=True)
        row = [
            str(setting.nodes),
            setting.learner,
            str(setting.studies),
            str(1 if method.one_class else setting.graphs * (1 + method.learns_again)),
            method.name,
            f"{total.false:.0f} of {total.sure:.0f}",
            f"{total.found / total.arcs:.0%}",
            f"{counts.brier.mean():.1f}",
        ]
        if method in setting.with_intervals:
            row += [f"{total[x] / total.effects:.0%}" for x in ("held", "nonzero")]
        elif setting.with_intervals:
            row += ["–", "–"]
        yield row


def table(settings: Iterable[Setting], first_seed: int) -> Iterator[report.Cells]:
    for setting in settings:
        yield from cells(setting, measure(setting, first_seed))


class Target(NamedTuple):
    figure: str
    nodes: str
    value: float
    error: float
    bound: float
    is_ceiling: bool = False

    @property
    def is_met(self) -> bool:
        return self.value <= self.bound if self.is_ceiling else self.value >= self.bound

    def cells(self) -> report.Cells:
        return [
            self.figure,
            self.nodes,
            f"{self.value:.1%} ± {self.error:.1%}",
            f"at {'most' if self.is_ceiling else 'least'} {self.bound:.0%}",
            "met" if self.is_met else "**missed**",
        ]


def targets(measured: pd.DataFrame) -> Iterator[Target]:
    default = measured[measured.method == DEFAULT.name]
    for n, counts in default.groupby("nodes"):
        false = share(counts, "false", "sure")
        yield Target("Sure arcs that are false", str(n), *false, 0.01, is_ceiling=True)
    chosen = default[default.nodes <= 20]
    found = share(chosen, "found", "arcs")
    yield Target("True arcs that are sure", "10 and 20", *found, 0.55)
    at_random = measured[(measured.method == RANDOM.name) & (measured.nodes <= 20)]
    brier = ratio_and_error(chosen.brier.to_numpy(), at_random.brier.to_numpy())
    yield Target("Brier score, chosen ÷ random", "10 and 20", *brier, 0.9, True)
    for n, counts in default.groupby("nodes"):
        held = share(counts, "held", "effects")
        yield Target("Intervals that hold the effect", str(n), *held, 0.92)
    nonzero = share(default[default.nodes == 10], "nonzero", "effects")
    yield Target("Intervals that exclude 0", "10", *nonzero, 0.6)


MAIN = [
    Setting(n, studies, with_intervals=(ONE_CLASS, DEFAULT))
    for n, studies in ((10, 30), (20, 16), (40, 6))
]
TABLES = {
    "learners": [
        Setting(10, 6, "PC", 20),
        Setting(20, 3, "PC", 20),
    ],
    "larger": [
        Setting(40, 6, "FLOP, penalty 2", methods=(DEFAULT, AGAIN)),
        Setting(40, 6, "FLOP, penalty 2", 200, (DEFAULT,)),
    ],
}
TRIED = [
    Setting(n, studies, f"FLOP, penalty {penalty}", methods=(DEFAULT,))
    for n, studies in ((10, 10), (20, 4))
    for penalty in (1, 2)
]


def check_recommended() -> None:
    measured, rows = [], []
    for setting in MAIN:
        measured.append(measure(setting, FIRST_REPORTED_SEED))
        rows += cells(setting, measured[-1])
        report.fill("calibration", rows)
    found = list(targets(pd.concat(measured)))
    report.show(target.cells() for target in found)
    if missed := [f"{t.figure} ({t.nodes} nodes)" for t in found if not t.is_met]:
        raise SystemExit(f"Targets missed: {'; '.join(missed)}.")


def check_quickly() -> None:
    """Too few studies for the targets, so this fails only far from them."""
    setting = MAIN[0]._replace(studies=3, graphs=20)
    measured = measure(setting, FIRST_TRIAL_SEED)
    report.show(cells(setting, measured))
    report.show(target.cells() for target in targets(measured))
    total = measured[measured.method == DEFAULT.name].sum(numeric_only=True)
    if total.false > 0.25 * total.sure or total.found < 0.2 * total.arcs:
        raise SystemExit("Too many sure arcs are false, or too few true arcs are sure.")
    if total.held < 0.7 * total.effects:
        raise SystemExit("The intervals hold too few of the true effects.")


def main() -> None:
    parts = [*TABLES, "recommended"]
    parser = argparse.ArgumentParser(description=__doc__)
    mode = parser.add_mutually_exclusive_group()
    mode.add_argument("--small", action="store_true", help="print a quick check")
    mode.add_argument("--trial", action="store_true", help="print all candidates")
    mode.add_argument("--only", nargs="+", choices=parts, default=parts)
    args = parser.parse_args()
    if args.small:
        return check_quickly()
    if args.trial:
        report.show(table(TRIED, FIRST_TRIAL_SEED))
        return
    for name, settings in TABLES.items():
        if name in args.only:
            report.fill(f"calibration-{name}", table(settings, FIRST_REPORTED_SEED))
    if "recommended" in args.only:
        check_recommended()


if __name__ == "__main__":
    main()
