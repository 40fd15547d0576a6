"""What every G stands for, and the base of the objects that hold one.

A DAG is drawn in two steps: a graph by its weight, and then one of its members, which
are equally likely or weighed. A plain graph is a mixture of one. So a question asks
each graph of a `Mixture` in turn, and takes the weighted mean of the answers.
"""

from __future__ import annotations

import math
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Hashable, Iterator
from contextlib import contextmanager
from fractions import Fraction
from itertools import accumulate
from typing import TYPE_CHECKING, Any, Generic, NamedTuple, Self, cast

from .._support._messages import picture_html
from ..adapters._labelled import LabelledGraph, StandsForGraph
from ..adapters._records import Graph, Node, Out
from ..core._base._caching import cached_property
from ..core._base._errors import Advice, BudgetExceededError
from ..core._base._random import Draws, Seed, continued
from ..core._base._validation import natural
from ..core._outcomes._budget import MAX_OUTCOMES
from ..core._weighing._weights import LEAST
from ._members import Arc, Members

# NumPy loads on use, since counting does not need it.
if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

    from .._data._resamples import Resamples
    from ._batches import Arcs, Batches, EdgeWeights


class WeightedGraph(NamedTuple):
    """One graph of a mixture, and the rows of data that it was learnt from."""

    weight: Fraction
    members: Members
    rows: NDArray[np.intp] | None = None


class HeldGraphs(dict[int, Members]):
    """The members of graphs by position, where `Batches` would make them on demand."""

    def key(self, i: int) -> Hashable:
        """A value that equal graphs share, as they share their members here."""
        return id(self[i])

    def arcs(self) -> Iterator[Arcs]:
        from ._batches import arcs_of

        for i, members in self.items():
            yield from arcs_of(i, members)


class Mixture:
    """Graphs on the same vertices. Iterating gives those with a weight above 0.

    Equal graphs come once with the sum of their weights, unless each has its own rows.

    Attributes
    ----------
    source
        The labels, and the library that results are in.
    graphs, weights
        By position, the members of each graph and its weight on any scale.
    resamples
        The rows that a bootstrap learnt each graph from.
    is_posterior
        Whether evidence weighs the DAGs, so that no weight counts graphs or members.
    sole
        The members of G, if G is one graph and not a list of them.
    experiments
        The nodes that were set together, in each experiment behind the weights.
    untempered
        The same graphs weighed by Bayes' rule, if these weights are tempered.
    """

    sole: Members | None = None
    untempered: Mixture | None = None

    def __init__(
        self,
        source: LabelledGraph,
        graphs: Batches | HeldGraphs,
        weights: list[float],
        resamples: Resamples | None = None,
        *,
        is_posterior: bool = False,
    ) -> None:
        self.is_posterior = is_posterior
        self.source = source
        self.graphs = graphs
        self.weights = weights
        self.resamples = resamples
        self.experiments: list[frozenset[Node]] = list(
            resamples.settings if resamples else ()
        )

    @classmethod
    def of_one(cls, members: Members) -> Mixture:
        mixture = cls(
            members.source,
            HeldGraphs({0: members}),
            [1.0],
            is_posterior=members.is_weighed,
        )
        mixture.sole = members
        return mixture

    @cached_property
    def uniform(self) -> Members | None:
        """The only graph, if its members are equally likely, so weights count DAGs."""
        return None if self.is_posterior else self.sole

    @cached_property
    def twins(self) -> dict[int, list[int]]:
        """The positions of equal graphs that have weight, keyed by the first one."""
        positions = defaultdict(list)
        for i, weight in enumerate(self.weights):
            if weight:
                positions[self.graphs.key(i)].append(i)
        return {same[0]: same for same in positions.values()}

    @cached_property
    def shares(self) -> dict[int, Fraction]:
        """The probability of each distinct graph, under its first position."""
        if self.sole is not None:
            return {0: _ALL}
        weights = list(map(Fraction, self.weights))
        total = sum(weights, Fraction())
        return {
            i: sum(weights[j] for j in same) / total for i, same in self.twins.items()
        }

    def __len__(self) -> int:
        if self.resamples is None:
            return len(self.shares)
        return len(self.weights) - self.weights.count(0)

    def __iter__(self) -> Iterator[WeightedGraph]:
        if self.resamples is None:
            for i, share in self.shares.items():
                yield WeightedGraph(share, self.graphs[i])
            return
        total = sum(map(Fraction, self.weights))
        for i, weight in enumerate(self.weights):
            if weight:
                rows = self.resamples.rows(i)
                yield WeightedGraph(Fraction(weight) / total, self.graphs[i], rows)

    @cached_property
    def _rounded_shares(self) -> dict[int, float]:
        total, weights = math.fsum(self.weights), self.weights
        return {
            i: math.fsum([weights[j] for j in same]) / total
            for i, same in self.twins.items()
        }

    def distinct(self) -> Iterator[tuple[float, Members]]:
        """Each graph once with its probability, for questions that need no data."""
        for i, share in self._rounded_shares.items():
            yield share, self.graphs[i]

    @contextmanager
    def errors_in(self, i: int, advice: Advice | None = None) -> Iterator[None]:
        """A context in which errors name labels, and a budget's error names graph i."""
        try:
            with self.source.errors_with(advice or {}):
                yield
        except BudgetExceededError as error:
            raise (error if self.sole else in_graph(i, error)) from None

    @cached_property
    def _running_weights(self) -> list[float]:
        return list(accumulate(self.weights))

    def _pick(self, k: int, seed: Seed) -> list[int]:
        draws, running = Draws(seed), self._running_weights
        return [bisect_right(running, draws.share() * running[-1]) for _ in range(k)]

    def sample(self, seed: Seed) -> Graph:
        if self.sole is not None:
            return self.sole.sample(seed)
        seed = continued(seed)
        return self.graphs[self._pick(1, seed)[0]].sample(seed)

    def sample_matrices(self, k: int, seed: Seed) -> NDArray[np.bool_]:
        if self.sole is not None:
            return self.sole.sample_matrices(k, seed)
        import numpy as np

        seed, n = continued(seed), self.source.graph.n
        positions = defaultdict(list)
        for position, i in enumerate(self._pick(natural(k, "k"), seed)):
            positions[i].append(position)
        matrices = np.zeros((k, n, n), dtype=bool)
        for i, at in positions.items():
            matrices[at] = self.graphs[i].sample_matrices(len(at), seed)
        return matrices

    @cached_property
    def edge_weights(self) -> EdgeWeights:
        from ._batches import edge_weights

        with self.source.errors:
            return edge_weights(self.graphs.arcs(), self.weights, self.source.graph.n)

    def edge_probabilities(self, exact: bool) -> dict[Arc, Any]:
        if self.sole is not None:
            return self.sole.edge_probabilities(exact)
        if exact:
            shares: dict[Arc, Any] = defaultdict(Fraction)
            for weight, members, _ in self:
                for arc, share in members.edge_probabilities(True).items():
                    shares[arc] += weight * share
            return dict(shares)
        edges = self.edge_weights
        kept = edges.probability > 0
        tails, heads = (self.source.labels(x[kept].tolist()) for x in edges[:2])
        arcs = zip(tails, heads, strict=True)
        return dict(zip(arcs, edges.probability[kept].tolist(), strict=True))

    def parent_probabilities(
        self, node: Node, max_states: int
    ) -> dict[frozenset[Node], float]:
        v = self.source.vertex(node)
        max_states = natural(max_states, "max_states")
        chances: dict[frozenset[Node], float] = defaultdict(float)
        with self.source.errors:
            for weight, members in self.distinct():
                for parents, share in members.parent_chances(v, max_states):
                    chances[self.source.label_set(parents)] += weight * share or LEAST
        return dict(chances)


_ALL = Fraction(1)


def in_graph(i: int, error: Any) -> Any:
    """Make the message of an error say that it is about graph i."""
    error.args = (f"In graph {i}: {error}",)
    return error


class Distribution(StandsForGraph, Generic[Out]):
    """What `MEC`, `Extensions`, `Ensemble` and `Posterior` share. None ever changes."""

    _mixture: Mixture
    # Only an `Ensemble` keeps its graphs in batches, which `to_matrix` reads.
    _batches: Batches | None = None

    def _refusal(self) -> TypeError:
        """The error of a function that needs one graph with equally likely members."""
        raise NotImplementedError

    def _as_graph(self) -> LabelledGraph:
        raise self._refusal()

    def _gives(self) -> Out:
        """Tells a type checker what the graphs that come back are."""
        return self.sample()

    @cached_property
    def nodes(self) -> tuple[Node, ...]:
        """The labels, in the order of the rows and columns of matrices."""
        return tuple(self._source.nodes)

    def sample(self, seed: Seed = None) -> Out:
        """Return one DAG as a new graph, drawn by its probability.

        In a `MEC` or `Extensions`, all DAGs are exactly equally likely.

        Parameters
        ----------
        seed : int, random.Random, or NumPy Generator or RandomState, optional
            The source of randomness. The same integer gives the same result.

        Raises
        ------
        NotExtendableError
            If there are no DAGs.
        """
        return cast(Out, self._mixture.sample(seed))

    def sample_matrices(self, k: int, seed: Seed = None) -> NDArray[np.bool_]:
        """Return k independent DAGs as adjacency matrices.

        Parameters
        ----------
        k : int
            How many to draw.
        seed : int, random.Random, or NumPy Generator or RandomState, optional
            The source of randomness. The same integer gives the same result.

        Returns
        -------
        numpy.ndarray
            k × n × n booleans, in the order of `nodes`. An arc leads from its row to
            its column.
        """
        return self._mixture.sample_matrices(k, seed)

    def edge_probabilities(self, *, exact: bool = False) -> dict[Arc, Any]:
        """Return ``{(u, v): probability of u → v}`` for each arc that some DAG has.

        An undirected edge appears both ways. In a `MEC` or `Extensions` that is a share
        of the DAGs, and accurate to its last digit however small.

        Parameters
        ----------
        exact : bool
            Give `~fractions.Fraction` values instead of floats. A `Posterior` cannot.
        """
        return self._mixture.edge_probabilities(exact)

    def parent_sets(
        self, node: Node, *, max_states: int = MAX_OUTCOMES
    ) -> dict[frozenset[Node], float]:
        """Return each set of parents that `node` has in some DAG, with its probability.

        Parameters
        ----------
        node : node
            The node whose parents are wanted.
        max_states : int
            The most parent sets to list.

        Raises
        ------
        BudgetExceededError
            If one graph gives it more than `max_states` sets.
        """
        return self._mixture.parent_probabilities(node, max_states)

    def _repr_html_(self) -> str:
        return picture_html(self)

    # A copy by way of pickling would lose the work done.
    def __copy__(self) -> Self:
        return self

    def __deepcopy__(self, memo: object) -> Self:
        return self
