"""How often a posterior is right about the arcs and effects that it is sure of.

Rewrites its table in docs/performance.md, and fails if the recommended loop misses a
target.
"""

import random
import warnings
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

import nx_mec
from asv_benchmarks.studies.coverage import Recipe
from asv_benchmarks.support import report
from asv_benchmarks.support.report import Target
from asv_benchmarks.support.simulation import Study, ratio_and_error, simulate, skewed

SURE = 0.99
MOST_FALSE = 0.01
# Intervals for all effects would cost many times the rest of a study.
EFFECTS_JUDGED = 15
# Tune on lower seeds only, so that no choice can flatter the table.
FIRST_REPORTED_SEED = 1000

Weigh = Callable[[pd.DataFrame], nx_mec.Posterior]
# The last posterior of a study, and all its rows.
Outcome = tuple[nx_mec.Posterior, pd.DataFrame]


def learn_and_weigh(data: pd.DataFrame) -> nx_mec.Posterior:
    E = nx_mec.bootstrap(data, row_targets="target", seed=0)
    return nx_mec.Posterior(E, nx_mec.likelihood_score(data, "target"))


def reweighing(G: Any, perfect: bool = True) -> Weigh:
    """New rows only weigh these graphs, and add none."""
    score = partial(nx_mec.likelihood_score, row_targets="target", perfect=perfect)
    return lambda data: nx_mec.Posterior(G, score(data), check=False)


def loop(study: Study, weigh: Weigh = learn_and_weigh) -> Outcome:
    """A round for each experiment. Where none is advised, a random one runs."""
    data = study.data.assign(target=None)
    for turn, at_random in enumerate(study.random_targets()):
        target = nx_mec.best_intervention(weigh(data)) or at_random
        data = pd.concat([data, study.experiment(target, turn)], ignore_index=True)
    return weigh(data), data


def random_experiments(study: Study) -> Outcome:
    data = study.with_random_experiments()
    return learn_and_weigh(data), data


def screen(rows_each: int, study: Study) -> Outcome:
    data = study.screen(rows_each)
    return learn_and_weigh(data), data


def pc_once(study: Study) -> Outcome:
    """PC takes no experiments, so it learns from the observations."""
    return loop(study, reweighing(Recipe("PC", 100).graphs(study)))


class Setting(NamedTuple):
    """A row of the table. Only those with a `least_found` have targets."""

    name: str
    nodes: int
    studies: int
    simulate: Callable[[int, int], Study] = simulate
    run: Callable[[Study], Outcome] = loop
    least_found: float | None = None


LOOP, RANDOM = "The loop", "Random experiments"
WEAK = partial(simulate, strengths=(0.1, 0.5))
SKEWED = partial(simulate, noise=skewed)
FEW_ROWS = partial(simulate, rows=200)
VARIED = (10, 10), (20, 6), (40, 3), (100, 1)
SETTINGS = [
    Setting(LOOP, 10, 30, least_found=0.9),
    Setting(LOOP, 20, 16, least_found=0.9),
    Setting(LOOP, 40, 6, least_found=0.8),
    Setting(LOOP, 100, 2, least_found=0.7),
    Setting("Screen, 1 row each", 100, 3, FEW_ROWS, partial(screen, 1), 0.7),
    Setting("Screen, 20 rows each", 100, 3, FEW_ROWS, partial(screen, 20), 0.95),
    Setting(RANDOM, 10, 30, run=random_experiments),
    Setting(RANDOM, 20, 16, run=random_experiments),
    *(Setting("Weak arcs", n, studies, WEAK) for n, studies in VARIED),
    *(Setting("Skewed noise", n, studies, SKEWED) for n, studies in VARIED),
    Setting("PC, learnt once", 10, 6, run=pc_once),
]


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


def judge(setting: Setting, seed: int) -> dict[str, float]:
    study = setting.simulate(seed, setting.nodes)
    P, rows = setting.run(study)
    return judge_arcs(P, study) | judge_intervals(P, study, rows)


def measure(setting: Setting, first_seed: int) -> pd.DataFrame:
    """A row of counts for each study."""
    seeds = range(first_seed, first_seed + setting.studies)
    return pd.DataFrame([judge(setting, seed) for seed in seeds])


def share(counts: pd.DataFrame, part: str, whole: str) -> tuple[float, float]:
    return ratio_and_error(counts[part].to_numpy(), counts[whole].to_numpy())


def cells(setting: Setting, counts: pd.DataFrame) -> report.Cells:
    total = counts.sum()
    return [
        setting.name,
        str(setting.nodes),
        str(setting.studies),
        f"{total.false:.0f} of {total.sure:,.0f}",
        f"{total.found / total.arcs:.0%}",
        f"{counts.brier.mean():.1f}",
        *(f"{total[x] / total.effects:.0%}" for x in ("held", "nonzero")),
    ]


def targets(measured: dict[Setting, pd.DataFrame]) -> Iterator[Target]:
    for setting, counts in measured.items():
        if setting.least_found is None:
            continue
        name, n = setting.name, str(setting.nodes)
        false, found = share(counts, "false", "sure"), share(counts, "found", "arcs")
        yield Target(f"{name}: sure arcs false", n, *false, MOST_FALSE, is_ceiling=True)
        yield Target(f"{name}: true arcs sure", n, *found, setting.least_found)
        if name == LOOP:
            held = share(counts, "held", "effects")
            yield Target("Intervals that hold the effect", n, *held, 0.92)
        if name == LOOP and setting.nodes == 10:
            nonzero = share(counts, "nonzero", "effects")
            yield Target("Intervals that exclude 0", n, *nonzero, 0.6)
    chosen, at_random = (
        np.concatenate(
            [c.brier for s, c in measured.items() if s.name == name and s.nodes <= 20]
        )
        for name in (LOOP, RANDOM)
    )
    brier = ratio_and_error(chosen, at_random)
    yield Target("Brier score, chosen ÷ random", "10 and 20", *brier, 0.9, True)


def _ignore_warnings() -> None:
    """A study counts whether or not the loop warns."""
    warnings.simplefilter("ignore", nx_mec.MECWarning)


def run() -> None:
    _ignore_warnings()
    measured = {}

    def rows() -> Iterator[report.Cells]:
        for setting in SETTINGS:
            measured[setting] = measure(setting, FIRST_REPORTED_SEED)
            yield cells(setting, measured[setting])

    report.fill("calibration", rows())
    found = list(targets(measured))
    report.show(target.cells() for target in found)
    if missed := [f"{t.figure} ({t.nodes} nodes)" for t in found if not t.is_met]:
        raise SystemExit(f"Targets missed: {'; '.join(missed)}.")


def check_quickly() -> None:
    """Too few studies for the targets, so this fails only far from them."""
    _ignore_warnings()
    for setting in (
        Setting(LOOP, 10, 3),
        Setting("Screen", 10, 3, FEW_ROWS, partial(screen, 20)),
    ):
        counts = measure(setting, 0)
        report.show([cells(setting, counts)])
        total = counts.sum()
        if total.false > 0.1 * total.sure or total.found < 0.6 * total.arcs:
            raise SystemExit("Too many sure arcs are false, or too few arcs are sure.")
        if total.held < 0.7 * total.effects:
            raise SystemExit("The intervals hold too few of the true effects.")
