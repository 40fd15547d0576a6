"""How often intervals from one graph, and from a bootstrap, hold the true effect.

Rewrites its table in docs/performance.md, and fails if the recommended recipe holds
less than 75% of the effects.
"""

import argparse
import random
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import report
from causallearn.search.ConstraintBased.PC import pc
from causallearn.search.PermutationBased.BOSS import boss
from causallearn.search.PermutationBased.GRaSP import grasp
from causallearn.search.ScoreBased.GES import ges
from simulation import Study, ratio_and_error, simulate

import nx_mec

LEAST_COVERAGE = 0.75
# Recipes are chosen on the first seeds, so that the choice cannot flatter the table.
TRIAL_SEEDS = range(15)
REPORTED_SEEDS = range(1000, 1030)

Learner = Callable[[pd.DataFrame], Any]


def by_pc(data: pd.DataFrame, alphas: tuple[float, ...] = (0.05,)) -> Any:
    alpha = random.choice(alphas)
    return pc(data.to_numpy(), alpha, node_names=list(data), show_progress=False)


def by_ges(data: pd.DataFrame) -> Any:
    return ges(data.to_numpy(), node_names=list(data))["G"]


def by_order(
    search: Callable[..., Any], penalties: tuple[float, ...], data: pd.DataFrame
) -> Any:
    parameters = {"lambda_value": random.choice(penalties)}
    return search(
        data.to_numpy(), parameters=parameters, node_names=list(data), verbose=False
    )


LEARNERS: dict[str, Learner] = {
    "PC": by_pc,
    "PC, mixed thresholds": partial(by_pc, alphas=(0.001, 0.01, 0.05, 0.1, 0.2)),
    "GES": by_ges,
    "GRaSP": partial(by_order, grasp, (2,)),
    "BOSS": partial(by_order, boss, (2,)),
    "BOSS, penalty 1": partial(by_order, boss, (1,)),
    "BOSS, penalty 0.5": partial(by_order, boss, (0.5,)),
    "BOSS, mixed penalties": partial(by_order, boss, (0.5, 1, 2, 4)),
}


class Recipe(NamedTuple):
    """Without resamples, it learns one graph from all of the data."""

    learner: str
    resamples: int = 0
    shuffled: bool = True

    def graphs(self, study: Study) -> Any:
        # The order searches and the mixes draw from Python's own generator.
        random.seed(study.seed)
        learn = LEARNERS[self.learner]
        if not self.resamples:
            return nx_mec.repair(learn(study.data)).graph
        return nx_mec.bootstrap(
            study.data,
            learn,
            self.resamples,
            shuffle_columns=self.shuffled,
            seed=study.seed,
        )

    def describe(self) -> report.Cells:
        columns = "shuffled" if self.shuffled else "in order"
        graphs = f"{self.resamples}, {columns}" if self.resamples else "1"
        return [self.learner, graphs]


RECOMMENDED = Recipe("BOSS, penalty 0.5", 100)
REPORTED = [Recipe("PC"), Recipe("PC", 100), Recipe(RECOMMENDED.learner), RECOMMENDED]
TRIED = [
    Recipe("PC"),
    Recipe("BOSS"),
    Recipe("PC", 40, shuffled=False),
    *(Recipe(learner, 40) for learner in LEARNERS),
]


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


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    mode = parser.add_mutually_exclusive_group()
    mode.add_argument("--small", action="store_true", help="print a quick check")
    mode.add_argument("--trial", action="store_true", help="print all candidates")
    args = parser.parse_args()
    if args.small:
        quick = [Recipe("PC"), RECOMMENDED._replace(resamples=20)]
        report.show(rows(quick, TRIAL_SEEDS[:4]))
    elif args.trial:
        report.show(rows(TRIED, TRIAL_SEEDS))
    else:
        report.fill("coverage", rows(REPORTED, REPORTED_SEEDS))


if __name__ == "__main__":
    main()
