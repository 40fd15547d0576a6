"""One table, its knowledge and the options, ready to be searched or resampled."""

from __future__ import annotations

import math
from functools import lru_cache
from typing import Any, NamedTuple, NoReturn

import networkx as nx
import numpy as np

from .._classes._stands_for import members_of
from .._data._frames import DataError, Floats
from .._knowledge._background import obeying
from .._knowledge._knowledge_object import Knowledge, as_knowledge
from .._knowledge._repair import least_changes
from .._knowledge._rules import Rules
from .._models._choosing import model_from, model_of, perfect_experiments
from .._models._local_model import LocalModel
from .._models._sample import Sample
from .._support._extras import progress_bar
from .._support._warnings import warn
from ..adapters._labelled import LabelledGraph, RawGraph
from ..adapters._records import Node, no_attributes
from ..core._base._errors import name_list
from ..core._base._graph import PDAG, edgeless, from_rows
from ..core._base._random import Draws, Seed
from ..core._base._validation import natural
from ..core._discovery._families import FORBIDDEN, REQUIRED, Families
from ..core._discovery._linear_families import LinearFamilies, explained_first
from ..core._discovery._order_search import OrderSearch
from ..core._pdag._essential import essential_graph, topological_order
from ._products import centred, flat, products_of, without_own_experiments

# With more parents than this allows, a regression on few rows fits their noise.
_ROWS_PER_PARENT = 4
_MOST_PARENTS = 100
_SCORES_KEPT = 500_000
_CLIMBS_AT_ONCE = 1000


class Found(NamedTuple):
    """The `parents` of each vertex, and what the caller should hear of.

    Attributes
    ----------
    degenerate
        The vertices that are constant in the rows that count for them.
    determined
        Vertices of which the first is an exact function of the others, if any.
    """

    parents: list[list[int]]
    degenerate: list[int]
    determined: list[int]


class Search:
    """The search for the best DAG. It holds plain data, so workers can get it."""

    def __init__(
        self,
        sample: Sample,
        perfect: bool,
        penalty: float,
        knowledge: Any,
        fewest: int = 0,
    ) -> None:
        """Prepare the search.

        Under ``perfect=False``, an experiment of under `fewest` rows counts as perfect.
        """
        self.sample, self._penalty, self._perfect = sample, penalty, perfect
        small = perfect_experiments(sample, perfect, fewest)
        self._as_perfect = {sample.targets.settings[i] for i in small}
        n, source = len(sample.nodes), self.source()
        rules = np.zeros((n, n), np.int8)
        self.knowledge = None
        if knowledge is not None:
            self.knowledge = as_knowledge(knowledge, source, any_edges=True)
            known = Rules(source, Knowledge(), self.knowledge)
            # This raises the error for knowledge that contradicts itself.
            least_changes(source, known, {}, None)
            rules[known.impossible().T] = FORBIDDEN
            for u, v in known.required:
                rules[v, u] = REQUIRED
        self._rules = rules.tobytes()
        self._required: list[list[int]] = [[] for _ in range(n)]
        for v, u in np.argwhere(rules == REQUIRED).tolist():
            self._required[v].append(u)
        self._bans = (rules == FORBIDDEN).sum(axis=1).tolist()
        for doubt in sample.doubts.values():
            warn(doubt)

    def source(self) -> LabelledGraph:
        nodes = self.sample.nodes
        empty = edgeless(len(nodes))
        return LabelledGraph(RawGraph("networkx", nodes, empty, {}, no_attributes))

    def run(
        self, sample: Sample, restarts: int | None, seed: Seed, progress: bool = False
    ) -> Found:
        """Search the whole sample, or a resample of it."""
        n, draws = len(sample.nodes), Draws(seed)
        # On few nodes a restart costs next to nothing.
        restarts = (
            max(400 // n, 10) if restarts is None else natural(restarts, "restarts")
        )
        values = centred(sample)
        products = products_of(values)
        order = self._first_order(sample, products)
        families, degenerate, score = self._families(sample, values, products)
        del values, products
        if degenerate and sample is self.sample:
            _refuse_constants([sample.nodes[v] for v in degenerate])
        margin = 1e-7 + 1e-10 * sample.rows
        search = OrderSearch(families, order, self._required, margin, draws)
        with progress_bar(progress, restarts + 1, "climb") as bar:
            step = 1 if progress else min(restarts + 1, _CLIMBS_AT_ONCE)
            for done in range(0, restarts + 1, step):
                search.run(min(step, restarts + 1 - done))
                bar.update(step)
        parents = search.parents()
        if score and sample is self.sample:
            score.warn_of(parents)
        return Found(parents, degenerate, (score or families).determined)

    def _families(
        self, sample: Sample, values: Floats, products: Floats
    ) -> tuple[Families, list[int], _CalledScore | None]:
        """The families to search, the degenerate vertices, and any score in Python."""
        n, settings = len(sample.nodes), sample.targets.settings
        cut = [i for i, targets in enumerate(settings) if targets in self._as_perfect]
        if sample.kind == "gaussian" and len(cut) == sum(map(bool, settings)):
            own = without_own_experiments(sample, values, products)
            cost = self._penalty / 2 * math.log(sample.rows)
            linear = LinearFamilies(self._rules, self._most(own.rows), own, cost)
            return linear, [v for v in range(n) if own.variances[v * n + v] <= 0], None
        score = _CalledScore(model_of(sample, self._perfect, cut, self._penalty))
        degenerate = score.degenerate(sample is self.sample) or sample.constants()
        most = self._most([10**6 if sample.kind == "categorical" else sample.rows] * n)
        called = Families(self._rules, most, lru_cache(_SCORES_KEPT)(score))
        return called, degenerate, score

    def _most(self, rows: list[int]) -> list[int]:
        """How many parents each vertex may have."""
        limit = min(len(rows) - 1, _MOST_PARENTS)
        return [
            max(len(required), min(count // _ROWS_PER_PARENT, limit))
            for required, count in zip(self._required, rows, strict=True)
        ]

    def _first_order(self, sample: Sample, products: Floats) -> list[int]:
        """The order to start from, with required parents first and later tiers late."""
        spread = np.sqrt(products.diagonal())
        spread[spread == 0] = np.inf
        correlation = products / spread / spread[:, None]
        if sample is self.sample:
            _refuse_copies(sample, correlation)
        order = explained_first(flat(correlation), len(products))
        if self.knowledge is None:
            return order
        rank = {v: (-self._bans[v], i) for i, v in enumerate(order)}
        required: Any = nx.DiGraph(dict(enumerate(self._required))).reverse()
        return list(nx.lexicographical_topological_sort(required, rank.__getitem__))

    def warn_of_exact_fit(self, found: Found) -> None:
        if found.determined:
            node, *others = (self.sample.nodes[v] for v in found.determined)
            warn(
                f"The column {node!r} is determined exactly by {name_list(others)}. "
                "The likelihood of an exact fit has no maximum, so the edges around "
                "them may be wrong. Leave one of these columns out."
            )

    def class_of(self, parents: list[list[int]]) -> LabelledGraph:
        """The DAGs that the experiments and the knowledge cannot tell from this one."""
        source = self.source()
        dag = PDAG(edgeless(len(parents)), from_rows(parents))
        experiments = [
            source.vertices(set(x)) for x in self.sample.targets.settings if x
        ]
        essential = essential_graph(dag, topological_order(dag.parents), experiments)
        found = source.with_graph(essential, list(map(source.labels, experiments)))
        if self.knowledge is None:
            return found
        members = members_of(found, dag_is_itself=True)
        members = obeying(members, Rules(found, Knowledge(), self.knowledge))
        return found.with_graph(members.dags.closed, found.targets)


class _CalledScore:
    """A model's score, which is very low for families that have no likelihood."""

    def __init__(self, model: LocalModel) -> None:
        self._model = model
        self._failing: set[int] = set()

    @property
    def determined(self) -> list[int]:
        return self._model.determined

    def degenerate(self, may_raise: bool) -> list[int]:
        """The vertices that have no likelihood even without parents."""
        for v in range(len(self._model.nodes)):
            try:
                self._model.score(v, [])
            except DataError:
                if may_raise:
                    raise
                self._failing.add(v)
        return sorted(self._failing)

    def __call__(self, v: int, parents: tuple[int, ...]) -> float:
        if v in self._failing:
            return -len(parents)
        try:
            return self._model.score(v, list(parents))
        except DataError:
            # Finite, so that a family which knowledge demands keeps sums meaningful.
            return self._model.score(v, []) - 1e6 * len(parents)

    def warn_of(self, parents: list[list[int]]) -> None:
        """Give the model's warnings and errors for the DAG that was found."""
        model = model_from(self._model.plain)
        for v, own in enumerate(parents):
            model.score(v, own)
        model.warn_of_doubts(range(len(parents)))


def _refuse_constants(names: list[Node]) -> NoReturn:
    raise DataError(
        "A constant column cannot reveal its causes or effects, and "
        f"{name_list(names)} never varies in the rows in which it was not set. Leave "
        "it out.",
        names,
    )


def _refuse_copies(sample: Sample, correlation: Floats) -> None:
    """Raise an error if a column repeats another, in any unit or under any labels."""
    is_copy = np.triu(abs(correlation) > 1 - 1e-13, 1)
    pairs = np.argwhere(is_copy)[:1].tolist()
    first: dict[bytes, int] = {}
    for v in sorted(sample.labels):
        _, earliest, level = np.unique(sample.values[v], True, True)
        u = first.setdefault(earliest[level].tobytes(), v)
        if u != v and len(earliest) > 1:
            pairs.append([u, v])
    if pairs and sample.rows > 2:
        a, b = (sample.nodes[v] for v in pairs[0])
        raise DataError(
            f"The columns {a!r} and {b!r} are copies of each other, so no data can say "
            "which of them a cause or an effect belongs to. Leave one of them out.",
            [a, b],
        )
