"""How often intervals from one graph, and from a bootstrap, hold the true effect.

Rewrites its table in docs/performance.md, and fails if the recommended recipe holds
less than 75% of the effects.
"""

from collections.abc import Iterator
from typing import Any, Literal, NamedTuple

import numpy as np
import pandas as pd
from causallearn.search.ConstraintBased.PC import pc

import nx_mec
from asv_benchmarks.support import report
from asv_benchmarks.support.simulation import Study, ratio_and_error, simulate

LEAST_COVERAGE = 0.75
QUICK_SEEDS = range(4)
REPORTED_SEEDS = range(1000, 1030)


def by_pc(data: pd.DataFrame) -> Any:
    return pc(data.to_numpy(), 0.05, node_names=list(data), show_progress=False)


class Recipe(NamedTuple):
    """Without resamples, it learns one graph from all of the data."""

    learner: Literal["PC", "`discover`"]
    resamples: int = 0

    def graphs(self, study: Study) -> Any:
        data, count, seed = study.data, self.resamples, study.seed
        if self.learner == "PC":
            if not count:
                return nx_mec.repair(by_pc(data)).graph
            return nx_mec.bootstrap(data, by_pc, count, shuffle_columns=True, seed=seed)
        if not count:
            return nx_mec.discover(data, seed=seed)
        return nx_mec.bootstrap(data, resamples=count, seed=seed)

    def describe(self) -> report.Cells:
        return [self.learner, str(self.resamples or 1)]


RECOMMENDED = Recipe("`discover`", 100)
REPORTED = [Recipe("PC"), Recipe("PC", 100), Recipe(RECOMMENDED.learner), RECOMMENDED]


def intervals(G: Any, study: Study, method: str) -> list[tuple[float, float]]:
    """An interval for each true effect: the central 95%, or the widened bounds."""
    if isinstance(G, nx_mec.Ensemble):
        table = nx_mec.ida_table(G, data=study.data, method=method)
        found = {(r.cause, r.effect): (r.q025, r.q975) for r in table.itertuples()}
        # The table leaves out the pairs that no DAG joins by a causal path.
        return [found.get(pair, (0, 0)) for pair in study.effects]
    widened = []
    for pair in study.effects:
        result = nx_mec.ida(G, *pair, data=study.data, method=method)
        margins = 1.96 * result.standard_errors
        widened.append((min(result.effects - margins), max(result.effects + margins)))
    return widened


def measure(recipe: Recipe, studies: list[Study]) -> tuple[float, report.Cells]:
    """The coverage of the optimal method, and a row with that of both methods."""
    graphs = [recipe.graphs(study) for study in studies]
    cells, coverage = recipe.describe(), {}
    for method in "optimal", "local":
        held, widths = [], []
        for G, study in zip(graphs, studies, strict=True):
            low, high = np.transpose(intervals(G, study, method))
            truth = np.array(list(study.effects.values()))
            held.append((low <= truth) & (truth <= high))
            widths.extend(high - low)
        hits, sizes = np.array([(h.sum(), len(h)) for h in held]).T
        coverage[method], error = ratio_and_error(hits, sizes)
        cells += [f"{coverage[method]:.0%} ± {error:.0%}", f"{np.mean(widths):.2f}"]
    return coverage["optimal"], cells


def rows(recipes: list[Recipe], seeds: range) -> Iterator[report.Cells]:
    studies = [simulate(seed) for seed in seeds]
    for recipe in recipes:
        coverage, cells = measure(recipe, studies)
        yield cells
        is_recommended = recipe.resamples and recipe.learner == RECOMMENDED.learner
        if is_recommended and coverage < LEAST_COVERAGE:
            raise SystemExit(f"{recipe} holds only {coverage:.0%} of the effects.")


def check_quickly() -> None:
    quick = [Recipe("PC"), RECOMMENDED._replace(resamples=20)]
    report.show(rows(quick, QUICK_SEEDS))


def run() -> None:
    report.fill("coverage", rows(REPORTED, REPORTED_SEEDS))
