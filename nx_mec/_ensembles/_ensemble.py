"""`Ensemble`: many graphs on the same nodes, with weights."""

from __future__ import annotations

import operator
from collections.abc import Iterable, Iterator, Mapping
from typing import Any, Generic, cast, overload

import numpy as np
from numpy.typing import NDArray

from .._classes._distribution import Arc, HoldsManyGraphs
from .._classes._mec import Extensions
from .._data._frames import Floats
from .._knowledge._knowledge_object import Knowledge
from .._knowledge._repair_result import RepairResult
from .._support._extras import require
from .._support._messages import counted, picture_html
from .._support._pickles import state_of, stored
from ..adapters._codings import Coding
from ..adapters._labelled import LabelledGraph
from ..adapters._matrix import Matrix
from ..adapters._records import DiGraph, Giving, Graph, Node, Out, Same
from ..core._base._graph import PDAG
from ..core._base._iterators import described
from ..core._base._random import Seed
from ..core._base._validation import probability
from ..core._outcomes._budget import MAX_OUTCOMES
from ._batches import Batches
from ._consensus import consensus_of
from ._gathering import DagMeaning, Gathering
from ._graph_weights import scaled_weights, weights_in
from ._mixture import Mixture
from ._resamples import Resamples


class Ensemble(HoldsManyGraphs, Generic[Out]):
    """Many graphs on the same nodes, such as those of a bootstrap, as one distribution.

    Use it to carry doubt about the graph into the answers. A DAG is drawn by picking a
    graph by its weight, and then uniformly one of that graph's members, the DAGs that
    extend it. `edge_probabilities`, `ancestor_probabilities`, `sample_dag`, `ida`,
    `joint_ida`, `ida_table`, `sid`, `mean_score`, `to_matrix` and `draw` take it as
    their graph.

    ``len(E)`` counts the graphs, and ``E[i]`` is graph i as `Extensions`. Graphs that
    come back are of the type of the first, and have the attributes of its nodes.

    Parameters
    ----------
    graphs : list of graphs, mapping, Ensemble or array
        Graphs of any types, or a mapping from graphs to their weights. With `coding`,
        a k × n × n array or a list of matrices. An `Ensemble` brings its weights, and
        the resamples of its bootstrap.
    weights : list of float, optional
        One for each graph, on any scale. By default those of `graphs`, or else equal.
    coding : str, optional
        Which way the matrices point: ``"row-to-column"``, ``"column-to-row"``,
        ``"pcalg"``, ``"causal-learn"``, ``"gadjid"`` or ``"tetrad"``.
    nodes : list, optional
        The label of each row of the matrices, or the order for the nodes of graphs.
    dags : {"themselves", "classes"}, optional
        What a DAG from another tool means. Without this, one that could mean either
        is refused, or with `repair` stands for its class.
    repair : bool
        Give each graph the fewest changes that make it valid, as `repair` does.
    knowledge : Knowledge, optional
        The required arcs, forbidden arcs and tiers that each graph must obey.

    Raises
    ------
    NotExtendableError
        Without `repair`, if any graph has no member that obeys the knowledge.
    InvalidGraphError
        If the graphs have different nodes, or a matrix is malformed.
    ValueError
        If there are no graphs, or a weight is negative or not finite.
    BudgetExceededError
        If there are so many graphs that they would take more than 2 GB.

    Examples
    --------
    >>> texts = ["a -- b -- c", "a -> b <- c", "a -> b <- c", "a; b; c"]
    >>> E = nx_mec.Ensemble(map(nx_mec.parse_graph, texts))
    >>> E, E.sizes
    (<Ensemble of 4 graphs on 3 nodes>, [3, 1, 1, 1])
    >>> round(E.edge_probabilities()["c", "b"], 2)
    0.58
    >>> list(E.consensus().graph.edges)
    [('a', 'b'), ('c', 'b')]
    """

    __module__ = "nx_mec"

    @overload
    def __init__(
        self: Ensemble[Matrix],
        graphs: Any,
        weights: Iterable[float] | None = None,
        *,
        coding: Coding,
        nodes: Iterable[Node] | None = None,
        dags: DagMeaning | None = None,
        repair: bool = False,
        knowledge: Any = None,
    ) -> None: ...
    @overload
    def __init__(
        self: Ensemble[Same],
        graphs: Iterable[Giving[Same]],
        weights: Iterable[float] | None = None,
        *,
        nodes: Iterable[Node] | None = None,
        dags: DagMeaning | None = None,
        repair: bool = False,
        knowledge: Any = None,
    ) -> None: ...
    @overload
    def __init__(
        self: Ensemble[DiGraph],
        graphs: Iterable[Graph],
        weights: Iterable[float] | None = None,
        *,
        nodes: Iterable[Node] | None = None,
        dags: DagMeaning | None = None,
        repair: bool = False,
        knowledge: Any = None,
    ) -> None: ...
    def __init__(
        self,
        graphs: Any,
        weights: Iterable[float] | None = None,
        *,
        coding: Coding | None = None,
        nodes: Iterable[Node] | None = None,
        dags: DagMeaning | None = None,
        repair: bool = False,
        knowledge: Any = None,
    ) -> None:
        gathering = Gathering(dags, repair, knowledge)
        gathering.gather(graphs, coding, nodes)
        self._source, batches = gathering.source, gathering.batches
        self._repaired = gathering.repaired
        self._knowledge: Knowledge | None = gathering.knowledge
        self._dags_are_themselves: bool = dags == "themselves"
        resamples = None
        if isinstance(graphs, Ensemble):
            resamples = graphs._mixture.resamples
            if weights is None:
                weights = graphs._mixture.weights
            if knowledge is None:
                self._knowledge = graphs._knowledge
            if dags is None:
                self._dags_are_themselves = graphs._dags_are_themselves
        elif isinstance(graphs, Mapping) and weights is None:
            weights = weights_in(graphs)
        scaled = scaled_weights(weights, len(batches))
        self._mixture: Mixture = Mixture(self._source, batches, scaled, resamples)

    def _distribution(self) -> Mixture:
        return self._mixture

    def _refusal(self) -> TypeError:
        return TypeError(
            "This function needs one graph, and an Ensemble holds many. Pass its "
            ".consensus().graph, or one of its graphs, such as E[0]. Its .sizes counts "
            "the members of each."
        )

    def _side_by_side(self) -> Iterator[tuple[int, PDAG]]:
        batches = self._mixture.batches
        return ((i * batches.step, batch) for i, batch in enumerate(batches.batches))

    def _gives(self) -> Out:
        """Tells a type checker what the graphs that come back are."""
        return self[0].graph

    def __len__(self) -> int:
        return len(self._mixture.batches)

    def __getitem__(self, i: int) -> Extensions[Out]:
        """Return graph i, after any repair and knowledge, as its set of members."""
        if not -len(self) <= operator.index(i) < len(self):
            raise IndexError(
                f"There is no graph {i} among {counted(len(self), 'graph')}."
            )
        source = self._mixture.source_of(operator.index(i) % len(self))
        return cast("Extensions[Out]", Extensions(source))

    def __iter__(self) -> Iterator[Extensions[Out]]:
        return described(map(self.__getitem__, range(len(self))), "graphs")

    def __contains__(self, item: object) -> bool:
        # Python would compare a DAG with each graph, and never find it.
        raise TypeError(
            "An Ensemble holds graphs, and each of those holds DAGs. To look for a "
            "DAG, use any(dag in graph for graph in E)."
        )

    @property
    def nodes(self) -> tuple[Node, ...]:
        """The labels, in the order of the first graph unless `nodes` was given."""
        return tuple(self._source.nodes)

    @property
    def weights(self) -> Floats:
        """The weight of each graph. They add up to 1."""
        weights: Floats = self._mixture.weights / self._mixture.weights.sum()
        return weights

    @property
    def sizes(self) -> list[int]:
        """The exact number of members of each graph."""
        sizes = self._mixture.batches.class_sizes
        return [size or self._mixture.members(i).size() for i, size in enumerate(sizes)]

    @property
    def repaired(self) -> list[int]:
        """The positions of the graphs that repair changed."""
        return list(self._repaired)

    def sample(self, seed: Seed = None) -> Out:
        """Return one DAG: a uniform member of a graph that is picked by its weight.

        Parameters
        ----------
        seed : int, random.Random, or NumPy Generator or RandomState, optional
            The source of randomness. The same integer gives the same result.
        """
        return cast(Out, self._mixture.sample(seed))

    def sample_matrices(self, k: int, seed: Seed = None) -> NDArray[np.bool_]:
        """Return k independent DAGs as k × n × n booleans, from row to column.

        Parameters
        ----------
        k : int
            How many to draw.
        seed : int, random.Random, or NumPy Generator or RandomState, optional
            The source of randomness. The same integer gives the same result.
        """
        return self._mixture.sample_matrices(k, seed)

    def edge_probabilities(self, *, exact: bool = False) -> dict[Arc, Any]:
        """Return ``{(u, v): probability of u → v}`` for each arc that some DAG has.

        Parameters
        ----------
        exact : bool
            Give `~fractions.Fraction` values instead of floats.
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

    def edge_table(self) -> Any:
        """Return how often each edge occurs, and which way. This needs pandas.

        Returns
        -------
        pandas.DataFrame
            A row for each ordered pair ``tail``, ``head`` that some graph joins.
            ``adjacent`` is the weight of the graphs that join them, ``probability``
            that of tail → head, and ``compelled`` the weight of the graphs in which all
            members have that arc.
        """
        columns: dict[str, Any] = self._mixture.edge_weights._asdict()
        tails, heads = (
            self._source.labels(columns.pop(name).tolist())
            for name in ("tails", "heads")
        )
        pandas = require("pandas", "tables")
        return pandas.DataFrame({"tail": tails, "head": heads, **columns})

    def consensus(self, threshold: float = 0.5) -> RepairResult[Out]:
        """Return one valid graph that sums up the ensemble.

        Each pair that is joined often enough gets its most frequent kind of edge (→, ←
        or undirected), and an undirected one in a tie. That graph is then repaired
        under the ensemble's knowledge, where overruling an edge costs the weight of the
        graphs that have it so. An edge that would become an arc that no DAG has is
        removed instead. With ``dags="themselves"``, the arcs that survive stay
        directed.

        Parameters
        ----------
        threshold : float
            A pair is kept if the weight of the graphs that join it exceeds this.

        Returns
        -------
        RepairResult
            Its ``graph`` is the summary.
        """
        threshold = probability(threshold, "threshold")
        return consensus_of(
            self._mixture, threshold, self._knowledge, self._dags_are_themselves
        )

    def __repr__(self) -> str:
        graphs, nodes = counted(len(self), "graph"), counted(len(self.nodes), "node")
        repaired = f", {len(self._repaired):,} repaired" if self._repaired else ""
        return f"<Ensemble of {graphs} on {nodes}{repaired}>"

    def _repr_html_(self) -> str:
        return picture_html(self)

    def __getstate__(self) -> dict[str, Any]:
        mixture = self._mixture
        return stored(
            nodes=self._source.to_plain(),
            edges=mixture.batches.to_plain(),
            weights=mixture.weights.tolist(),
            resamples=mixture.resamples and tuple(mixture.resamples),
            repaired=self._repaired,
            knowledge=self._knowledge,
            dags_are_themselves=self._dags_are_themselves,
        )

    def __setstate__(self, state: dict[str, Any]) -> None:
        state = state_of(state)
        self._source = source = LabelledGraph.from_plain(state["nodes"])
        weights = np.array(state["weights"])
        batches = Batches.from_plain(state["edges"], len(weights), source.graph.n)
        resamples = state["resamples"] and Resamples(*state["resamples"])
        self._mixture = Mixture(source, batches, weights, resamples)
        self._repaired, self._knowledge = state["repaired"], state["knowledge"]
        self._dags_are_themselves = state["dags_are_themselves"]
