"""The one interface between the questions and the DAGs that they are about.

G stands for a distribution over DAGs. That is a weighted list of graphs, often of just
one, and within each graph a distribution over its members. A question goes through
`Distribution.graphs`, asks each graph, and takes the weighted mean of the answers.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections import defaultdict
from collections.abc import Callable, Iterator
from fractions import Fraction
from typing import TYPE_CHECKING, Any, NamedTuple, Protocol, Self

from ..adapters._labelled import LabelledGraph, StandsForGraph
from ..adapters._records import Graph, Node
from ..core._base._graph import PDAG
from ..core._base._random import Seed
from ..core._base._validation import natural
from ..core._dag_set import DagSet
from ..core._decomposable import LocalScore, PartScores
from ..core._joint_parents import JointParents
from ..core._pdag._descendants import Downstream

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

    from .._data._tables import Table

Arc = tuple[Node, Node]


class Lister(Protocol):
    def of(self, causes: list[int], per_set: float) -> tuple[list[JointParents], bool]:
        """The parents of the causes with their weights, and whether those are exact."""


class WeightedGraph(NamedTuple):
    """One graph of a distribution, and the rows of data that it was learnt from."""

    weight: Fraction
    members: WithinGraph
    rows: NDArray[np.intp] | None = None


class Distribution(ABC):
    """A distribution over DAGs, in the caller's labels.

    Attributes
    ----------
    source
        The labels, and the library that results are in.
    has_counts
        Whether all DAGs are equally likely, so that weights are numbers of DAGs.
    has_many_graphs
        Whether it is a mixture of graphs, even if only of one.
    """

    source: LabelledGraph
    has_counts = False
    has_many_graphs = False

    @abstractmethod
    def graphs(self) -> Iterator[WeightedGraph]:
        """Those with a weight above 0. The weights add up to 1."""

    @abstractmethod
    def count_graphs(self) -> int: ...

    @abstractmethod
    def sample(self, seed: Seed) -> Graph: ...

    @abstractmethod
    def sample_matrices(self, k: int, seed: Seed) -> NDArray[np.bool_]: ...

    @abstractmethod
    def edge_probabilities(self, exact: bool) -> dict[Arc, Any]: ...

    def check_rows(self, read: Callable[[], Table]) -> None:  # noqa: B027
        """Warn if the graphs were learnt from rows, and the table has other ones."""

    def parent_probabilities(
        self, node: Node, max_states: int
    ) -> dict[frozenset[Node], float]:
        v = self.source.vertex(node)
        max_states = natural(max_states, "max_states")
        chances: dict[frozenset[Node], float] = defaultdict(float)
        for weight, members, _ in self.graphs():
            with self.source.errors:
                found = members.parent_lister(max_states).of([v], 0)[0]
            total = sum(size for _, size in found)
            for (parents,), size in found:
                chances[self.source.label_set(parents)] += weight * (size / total)
        return dict(chances)


class WithinGraph(Distribution):
    """A distribution over the members of one graph. Its errors name vertices.

    Attributes
    ----------
    dags
        The members. Some may have the probability 0, and no answer includes those.
    """

    dags: DagSet

    def graphs(self) -> Iterator[WeightedGraph]:
        yield WeightedGraph(Fraction(1), self)

    def count_graphs(self) -> int:
        return 1

    @abstractmethod
    def parent_lister(
        self,
        max_states: int,
        samples: int | None = None,
        seed: Seed = None,
        many: bool = False,
    ) -> Lister:
        """`many` says that it will be asked again, so samples are worth keeping."""

    @abstractmethod
    def path_shares(self, exact: bool) -> Callable[[int, Downstream], dict[int, Any]]:
        """From a cause to the probability of a directed path to each vertex."""

    @abstractmethod
    def unidentified_effects(self, x: int) -> set[int]:
        """The vertices on which the members disagree about the effect of x."""

    @abstractmethod
    def scores(self, score: LocalScore, max_states: int) -> Iterator[PartScores]:
        """The mean and the extremes of a score, as terms of a sum."""


class StandsForDistribution(StandsForGraph):
    """An object of ours that holds DAGs, ready for questions."""

    def _distribution(self) -> Distribution:
        raise NotImplementedError

    def _refusal(self) -> TypeError:
        """The error of a function that needs one graph with equally likely members."""
        raise NotImplementedError

    def _as_graph(self) -> LabelledGraph:
        raise self._refusal()

    # It never changes, and a copy by way of pickling would lose the work done.
    def __copy__(self) -> Self:
        return self

    def __deepcopy__(self, memo: object) -> Self:
        return self


class HoldsManyGraphs(StandsForDistribution):
    """What `to_matrix` needs of an `Ensemble`."""

    def __len__(self) -> int:
        raise NotImplementedError

    def _side_by_side(self) -> Iterator[tuple[int, PDAG]]:
        """Batches as in `core._stack`, each with the position of its first graph."""
        raise NotImplementedError
