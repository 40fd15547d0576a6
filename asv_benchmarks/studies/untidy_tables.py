"""Simulated tables that are not Gaussian, each with a test that knows its model."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import combinations

import networkx as nx
import numpy as np
import pandas as pd
from scipy import optimize, special, stats

from asv_benchmarks.support.simulation import MEAN_DEGREE, SET_TO

Rng = np.random.RandomState
NODES = 8
# The spread of a lognormal of the standard normal.
_LOGNORMAL_SPREAD = (np.e * (np.e - 1)) ** 0.5


def _slopes(rng: Rng, *shape: int) -> np.ndarray:
    return rng.uniform(0.3, 1, shape) * rng.choice([-1, 1], shape)


def _ones_and(blocks: list[np.ndarray], rows: int) -> np.ndarray:
    return np.hstack([np.ones((rows, 1)), *blocks])


@dataclass
class Number:
    """Linear in its parents. Each parent comes as a block of columns."""

    noise: str = "Gaussian"
    levels = 0

    def _spread(self, blocks: list[np.ndarray]) -> np.ndarray | float:
        is_uneven = self.noise == "uneven" and blocks
        return np.sqrt(0.2 + 0.5 * blocks[0][:, 0] ** 2) if is_uneven else 1.0

    def _noise(self, rng: Rng, rows: int) -> np.ndarray:
        if self.noise == "t":
            return rng.standard_t(3, rows) / 3**0.5
        if self.noise == "lognormal":
            return (rng.lognormal(size=rows) - np.e**0.5) / _LOGNORMAL_SPREAD
        return rng.normal(size=rows)

    def draw(
        self, model: Rng, rng: Rng, blocks: list[np.ndarray], rows: int
    ) -> np.ndarray:
        design = _ones_and(blocks, rows)
        noise = self._spread(blocks) * self._noise(rng, rows)
        return design @ _slopes(model, design.shape[1]) + noise

    def set(self, rng: Rng, rows: int) -> np.ndarray:
        return SET_TO + self._noise(rng, rows)

    def test(self, own: np.ndarray, blocks: list[np.ndarray], tested: int) -> float:
        """The likelihood ratio test of one parent, under the true noise."""
        if self.noise == "lognormal":
            # Its likelihood is some seventy times as sharp as that of least squares.
            # So take the strictest view, that such a test never misses.
            return 0.0
        spread = np.reshape(self._spread(blocks), (-1, 1))
        y, fits = own / spread[:, 0], []
        for kept in blocks, blocks[:tested] + blocks[tested + 1 :]:
            design, roots = _ones_and(kept, len(own)) / spread, np.ones(len(own))
            for _ in range(20 if self.noise == "t" else 1):
                slopes = np.linalg.lstsq(design * roots[:, None], y * roots)[0]
                squares = (y - design @ slopes) ** 2
                roots = (1 + squares) ** -0.5
            fits.append(
                4 * np.log1p(squares).sum() if self.noise == "t" else squares.sum()
            )
        return stats.chi2.sf(fits[1] - fits[0], blocks[tested].shape[1])


@dataclass
class Logistic:
    """A category whose levels have about these `shares`."""

    shares: tuple[float, ...]
    # With Gaussian noise behind it, a yes or no is not quite logistic.
    is_probit: bool = False

    @property
    def levels(self) -> int:
        return len(self.shares)

    def draw(
        self, model: Rng, rng: Rng, blocks: list[np.ndarray], rows: int
    ) -> np.ndarray:
        design = _ones_and(blocks, rows)
        slopes = 1.5 * _slopes(model, design.shape[1], self.levels)
        slopes[0], slopes[1:, 0] = np.log(self.shares), 0
        size = rows, self.levels
        noise = rng.normal(size=size) if self.is_probit else rng.gumbel(size=size)
        return (design @ slopes + noise).argmax(axis=1)

    def set(self, rng: Rng, rows: int) -> np.ndarray:
        return rng.randint(self.levels, size=rows)

    def test(self, own: np.ndarray, blocks: list[np.ndarray], tested: int) -> float:
        """The likelihood ratio test of one parent in the logistic regression."""
        seen = own[:, None] == np.unique(own)

        def deviance(kept: list[np.ndarray]) -> float:
            design = _ones_and(kept, len(own))

            def loss(slopes: np.ndarray) -> tuple[float, np.ndarray]:
                logs = special.log_softmax(
                    design @ slopes.reshape(design.shape[1], -1), 1
                )
                return -logs[seen].sum(), (design.T @ (np.exp(logs) - seen)).ravel()

            start = np.zeros(design.shape[1] * seen.shape[1])
            return 2 * optimize.minimize(loss, start, jac=True, method="L-BFGS-B").fun

        gain = deviance(blocks[:tested] + blocks[tested + 1 :]) - deviance(blocks)
        freedom = blocks[tested].any(axis=0).sum() * (seen.shape[1] - 1)
        return stats.chi2.sf(gain, freedom)


@dataclass
class Lookup(Logistic):
    """A category with random chances for each combination of its parents' levels."""

    @staticmethod
    def _states(blocks: list[np.ndarray], rows: int) -> tuple[np.ndarray, int]:
        states, count = np.zeros(rows, int), 1
        for block in blocks:
            levels = block.shape[1] + 1
            states = states * levels + (block @ np.arange(1, levels)).astype(int)
            count *= levels
        return states, count

    def draw(
        self, model: Rng, rng: Rng, blocks: list[np.ndarray], rows: int
    ) -> np.ndarray:
        states, count = self._states(blocks, rows)
        chances = model.dirichlet(self.shares, count)[states]
        return (rng.rand(rows, 1) > chances.cumsum(axis=1)[:, :-1]).sum(axis=1)

    def test(self, own: np.ndarray, blocks: list[np.ndarray], tested: int) -> float:
        """G² of one parent given the others, on the levels that occur."""
        others = blocks[:tested] + blocks[tested + 1 :]
        strata, _ = self._states(others, len(own))
        parent, levels = self._states([blocks[tested]], len(own))
        strata = np.unique(strata, return_inverse=True)[1]
        counts = np.zeros((strata.max() + 1, levels, self.levels))
        np.add.at(counts, (strata, parent, own), 1)
        across, down = counts.sum(2, keepdims=True), counts.sum(1, keepdims=True)
        expected = across * down / counts.sum((1, 2), keepdims=True)
        freedom = (((across > 0).sum(1) - 1) * ((down > 0).sum(2) - 1)).sum()
        return stats.chi2.sf(2 * special.rel_entr(counts, expected).sum(), freedom)


Mechanism = Number | Logistic
_SPARSE, _RARE = Lookup((0.5,) * 4), Logistic((0.6, 0.3, 0.08, 0.02))
# From a node's place in the causal order to its mechanism.
KINDS: dict[str, Callable[[int], Mechanism]] = {
    "Gaussian noise": lambda _: Number(),
    "t₃ noise": lambda _: Number("t"),
    "lognormal noise": lambda _: Number("lognormal"),
    "spread that depends on a parent": lambda _: Number("uneven"),
    "categories with sparse cells": lambda _: _SPARSE,
    "six independent dice": lambda _: Lookup((1e6,) * 6),
    "categories and one number": lambda i: Number() if i == NODES - 1 else _SPARSE,
    "logistic yes or no": lambda i: Logistic((0.5, 0.5)) if i % 2 else Number(),
    "probit yes or no": lambda i: Logistic((0.5, 0.5), True) if i % 2 else Number(),
    "mixed, with rare levels": lambda i: _RARE if i % 2 else Number(),
}


class Model:
    """A random DAG with mechanisms of one kind. Its nodes are in causal order."""

    def __init__(self, kind: str, seed: int, n: int = NODES) -> None:
        self._seed, rng = seed, Rng(seed)
        has_arcs = "independent" not in kind
        self.dag = nx.empty_graph(
            [f"v{i}" for i in range(n if has_arcs else 6)], nx.DiGraph
        )
        self.mechanisms = {v: KINDS[kind](i) for i, v in enumerate(self.dag)}
        for pair in combinations(self.dag, 2) if has_arcs else ():
            if rng.rand() < MEAN_DEGREE / (n - 1):
                self.dag.add_edge(*pair)

    def _blocks(self, values: dict[str, np.ndarray], v: str) -> list[np.ndarray]:
        levels = {u: self.mechanisms[u].levels for u in self.dag.pred[v]}
        return [
            1.0 * (values[u][:, None] == np.arange(1, count))
            if count
            else values[u][:, None]
            for u, count in levels.items()
        ]

    def rows(self, counts: dict[str | None, int]) -> pd.DataFrame:
        """So many rows for each target, where None stands for the observations."""
        rng, values = Rng([self._seed, 1]), {}
        targets = np.repeat(np.array(list(counts), object), list(counts.values()))
        for i, (v, mechanism) in enumerate(self.mechanisms.items()):
            model = Rng([self._seed, 2, i])
            values[v] = mechanism.draw(
                model, rng, self._blocks(values, v), len(targets)
            )
            values[v][targets == v] = mechanism.set(rng, counts.get(v, 0))
        labels = {v: "category" for v, x in self.mechanisms.items() if x.levels}
        return pd.DataFrame(values).astype(labels).assign(target=targets)

    def test_arc(self, rows: pd.DataFrame, u: str, v: str) -> float:
        """The p-value of the one test that knows the model and the arc in question."""
        values = {x: np.asarray(rows[x]) for x in self.dag}
        tested = list(self.dag.pred[v]).index(u)
        return self.mechanisms[v].test(values[v], self._blocks(values, v), tested)
