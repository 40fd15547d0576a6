"""Simulated studies: a random linear model, its observations and its experiments."""

import random
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

ROWS = 500
EXPERIMENTS = 3
EXPERIMENT_ROWS = 100
MEAN_DEGREE = 3
# An experiment draws its target around this, with the spread of the noise.
SET_TO = 2

Pair = tuple[str, str]
Noise = Callable[[np.random.RandomState, tuple[int, int]], np.ndarray]


def gaussian(rng: np.random.RandomState, shape: tuple[int, int]) -> np.ndarray:
    return rng.normal(size=shape)


def laplace(rng: np.random.RandomState, shape: tuple[int, int]) -> np.ndarray:
    return rng.laplace(scale=0.5**0.5, size=shape)


def skewed(rng: np.random.RandomState, shape: tuple[int, int]) -> np.ndarray:
    return rng.exponential(size=shape) - 1


def _total_effects(direct: np.ndarray) -> np.ndarray:
    """The sum over all paths. An inverse would not keep the zeros exact."""
    total = power = direct
    while power.any():
        total, power = total + total @ power, power @ power
    return total


def _rows(direct: np.ndarray, noise: np.ndarray) -> pd.DataFrame:
    values = noise @ (np.eye(len(direct)) + _total_effects(direct))
    return pd.DataFrame(values, columns=[f"v{i}" for i in range(len(direct))])


@dataclass
class Study:
    """The observations in `data`, and the model that they come from."""

    seed: int
    direct: np.ndarray
    noise: Noise
    data: pd.DataFrame
    # Whether an experiment leaves its target's parents in place.
    shifts: bool = False

    @cached_property
    def nodes(self) -> list[str]:
        return list(self.data)

    @cached_property
    def arcs(self) -> set[Pair]:
        return set(self._by_pair(self.direct))

    @cached_property
    def effects(self) -> dict[Pair, float]:
        """The total effects that are not 0."""
        return self._by_pair(_total_effects(self.direct))

    def _by_pair(self, matrix: np.ndarray) -> dict[Pair, float]:
        nodes = self.nodes
        return {(nodes[x], nodes[y]): matrix[x, y] for x, y in np.argwhere(matrix)}

    def experiment(self, target: str, turn: int) -> pd.DataFrame:
        """Rows in which the target is set, as their column "target" says.

        The noise depends only on the turn, so methods that are compared share it.
        """
        rng = np.random.RandomState([self.seed, turn])
        noise = self.noise(rng, (EXPERIMENT_ROWS, len(self.nodes)))
        direct, position = self.direct.copy(), self.nodes.index(target)
        noise[:, position] += SET_TO
        if not self.shifts:
            direct[:, position] = 0
        return _rows(direct, noise).assign(target=target)

    def random_targets(self) -> list[str]:
        return random.Random(self.seed).sample(self.nodes, EXPERIMENTS)

    def with_random_experiments(self) -> pd.DataFrame:
        added = map(self.experiment, self.random_targets(), range(EXPERIMENTS))
        return pd.concat([self.data.assign(target=None), *added], ignore_index=True)

    def screen(self, rows_each: int) -> pd.DataFrame:
        """The observations, and so many rows for each node in which it is set."""
        n, rng = len(self.nodes), np.random.RandomState([self.seed, rows_each, 0])
        targets = np.tile(np.arange(n), rows_each)
        reach = np.eye(n) + _total_effects(self.direct)
        noise, own = self.noise(rng, (len(targets), n)), (range(len(targets)), targets)
        values = noise @ reach
        # The model is linear, so the change of a target spreads by its total effects.
        values += (SET_TO + noise[own] - values[own])[:, None] * reach[targets]
        added = pd.DataFrame(values, columns=self.nodes)
        added["target"] = [self.nodes[v] for v in targets]
        return pd.concat([self.data.assign(target=None), added], ignore_index=True)


def simulate(
    seed: int,
    n: int = 10,
    noise: Noise = gaussian,
    shifts: bool = False,
    rows: int = ROWS,
    strengths: tuple[float, float] = (0.3, 1),
) -> Study:
    rng = np.random.RandomState(seed)
    arcs = np.triu(rng.rand(n, n) < MEAN_DEGREE / (n - 1), 1)
    direct = arcs * rng.uniform(*strengths, (n, n)) * rng.choice([-1, 1], (n, n))
    # The order of the columns must not give the causal order away.
    order = rng.permutation(n)
    direct = direct[np.ix_(order, order)]
    return Study(seed, direct, noise, _rows(direct, noise(rng, (rows, n))), shifts)


def ratio_and_error(above: np.ndarray, below: np.ndarray) -> tuple[float, float]:
    """The ratio of two sums over studies, and its standard error.

    The arcs and effects of one study fail together, so the error is over studies.
    """
    ratio = above.sum() / below.sum()
    spread = np.std(above - ratio * below, ddof=1)
    return ratio, spread / below.mean() / len(below) ** 0.5
