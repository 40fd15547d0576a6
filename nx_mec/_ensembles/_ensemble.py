"""`Ensemble`: many graphs on the same nodes, with weights, and their consensus."""

from __future__ import annotations

import operator
from collections.abc import Iterable, Iterator, Mapping
from typing import Any, cast, overload

from .._classes._mec import Extensions
from .._classes._mixture import Mixture
from .._data._resamples import Resamples
from .._support._messages import counted
from .._support._pickles import state_of, stored
from ..adapters._codings import Coding
from ..adapters._labelled import LabelledGraph
from ..adapters._matrix import Matrix
from ..adapters._records import DiGraph, Graph, Node, Out, OwnGraph, ResultsIn
from ..core._base._iterators import described
from ..core._base._public_module import PublicModule
from ._consensus import ManyGraphs
from ._gathering import DagMeaning, Gathering, scaled_weights, weights_in
from ._own_counting import CountedBatches

# By whether an ensemble keeps its arcs.
_MEANINGS: dict[bool | None, DagMeaning | None] = {
    True: "themselves",
    False: "classes",
    None: None,
}


class Ensemble(ManyGraphs[Out]):
    """Many graphs on the same nodes, such as those of a bootstrap, as one distribution.

    Use it to carry doubt about the graph into the answers. A DAG is drawn by picking a
    graph by its weight, and then uniformly one of that graph's members, the DAGs that
    extend it. `edge_probabilities`, `ancestor_probabilities`, `sample_dag`, `ida`,
    `joint_ida`, `ida_table`, `sid`, `mean_score`, `best_intervention`, `to_matrix` and
    `draw` take it as their graph, and a `Posterior` weighs it by experiments.

    ``len(E)`` counts the graphs, and ``E[i]`` is graph i as `Extensions`. A slice
    ``E[a:b]`` is an `Ensemble`, with those graphs' weights and resamples. Graphs that
    come back are of the type of the first, and have the attributes of its nodes.

    Parameters
    ----------
    graphs : list of graphs, mapping, Ensemble or array
        Graphs of any types, or a mapping from graphs to their weights. With `coding`,
        a k × n × n array or a list of matrices. An `Ensemble` brings its weights, the
        resamples of its bootstrap, and what its arcs mean. An `Extensions` brings its
        ``oracle`` and ``max_states``, which a pickle does not hold.
    weights : list of float, optional
        One for each graph, on any scale. By default those of `graphs`, or else equal.
    coding : str, optional
        Which way the matrices point: ``"row-to-column"``, ``"column-to-row"``,
        ``"pcalg"``, ``"causal-learn"``, ``"gadjid"`` or ``"tetrad"``.
    nodes : list, optional
        The label of each row of the matrices, or the order for the nodes of graphs.
    dags : {"themselves", "classes"}, optional
        What a DAG from another tool means. Without this, one that could mean either
        is refused, or with `repair` stands for its class. With ``"themselves"``, the
        arcs of a partly directed graph also last through `repair` and `consensus`.
        By default, those warn if an arc of most graphs loses its direction.
    repair : bool
        Give each graph the fewest changes that make it valid, as `repair` does. If
        that search is cut short, you get an `InexactWarning`.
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

    __module__ = PublicModule(__name__)

    _batches: CountedBatches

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
        self: Ensemble[OwnGraph],
        graphs: Iterable[ResultsIn[OwnGraph]],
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
        if dags is None and isinstance(graphs, Ensemble):
            dags = _MEANINGS[graphs._keeps_arcs]
        gathering = Gathering(dags, repair, knowledge)
        gathering.gather(graphs, coding, nodes)
        if not isinstance(graphs, Ensemble):
            if weights is None and isinstance(graphs, Mapping):
                weights = weights_in(graphs)
            self._take(gathering, weights, None)
            return
        earlier = graphs._mixture
        self._take(
            gathering,
            earlier.weights if weights is None else weights,
            earlier.resamples,
        )
        if knowledge is None:
            self._knowledge = graphs._knowledge

    @classmethod
    def _of_bootstrap(cls, gathering: Gathering, resamples: Resamples) -> Ensemble[Any]:
        ensemble = cls.__new__(cls)
        ensemble._take(gathering, None, resamples)
        return ensemble

    def _take(
        self, gathering: Gathering, weights: Any, resamples: Resamples | None
    ) -> None:
        self._source, self._batches = gathering.source, gathering.batches
        scaled = scaled_weights(weights, len(self._batches))
        self._mixture = Mixture(self._source, self._batches, scaled, resamples)
        self._repaired = gathering.repaired
        self._knowledge = gathering.knowledge
        self._keeps_arcs = gathering.keeps_arcs

    def _refusal(self) -> TypeError:
        return TypeError(
            "This function needs one graph, and an Ensemble holds many. Pass its "
            ".consensus().graph, or one of its graphs, such as E[0]. Its .sizes counts "
            "the members of each."
        )

    def __len__(self) -> int:
        return len(self._batches)

    @overload
    def __getitem__(self, i: int) -> Extensions[Out]: ...
    @overload
    def __getitem__(self, i: slice) -> Ensemble[Out]: ...
    def __getitem__(self, i: int | slice) -> Extensions[Out] | Ensemble[Out]:
        """Return graph i, after any repair and knowledge, as its set of members.

        A slice gives an `Ensemble` of those graphs, with their weights and resamples.
        """
        if isinstance(i, slice):
            return self._part(i)
        if not -len(self) <= operator.index(i) < len(self):
            raise IndexError(
                f"There is no graph {i} among {counted(len(self), 'graph')}."
            )
        return cast("Extensions[Out]", self._batches.extensions(i))

    def _part(self, some: slice) -> Ensemble[Out]:
        positions, whole = range(len(self))[some], self._mixture
        if not positions:
            raise ValueError(
                "An Ensemble needs at least one graph, but the slice has none of the "
                f"{counted(len(self), 'graph')}."
            )
        weights = scaled_weights(whole.weights[some], len(positions))
        resamples = whole.resamples and whole.resamples.part(some)
        repaired = set(self._repaired)
        part = type(self).__new__(type(self))
        part._source, part._batches = self._source, self._batches.part(positions)
        part._mixture = Mixture(part._source, part._batches, weights, resamples)
        part._repaired = [new for new, i in enumerate(positions) if i in repaired]
        part._knowledge, part._keeps_arcs = self._knowledge, self._keeps_arcs
        return part

    def __iter__(self) -> Iterator[Extensions[Out]]:
        return described((self[i] for i in range(len(self))), "graphs")

    def __contains__(self, item: object) -> bool:
        # Python would compare a DAG with each graph, and never find it.
        raise TypeError(
            "An Ensemble holds graphs, and each of those holds DAGs. To look for a "
            "DAG, use any(dag in graph for graph in E)."
        )

    @property
    def sizes(self) -> list[int]:
        """The exact number of members of each graph."""
        sizes = self._batches.class_sizes
        return [size or self._batches[i].size() for i, size in enumerate(sizes)]

    @property
    def repaired(self) -> list[int]:
        """The positions of the graphs that repair changed."""
        return list(self._repaired)

    def __repr__(self) -> str:
        graphs, nodes = counted(len(self), "graph"), counted(len(self.nodes), "node")
        repaired = f", {len(self._repaired):,} repaired" if self._repaired else ""
        return f"<Ensemble of {graphs} on {nodes}{repaired}>"

    def __getstate__(self) -> dict[str, Any]:
        mixture = self._mixture
        return stored(
            nodes=self._source.to_plain(),
            edges=self._batches.to_plain(),
            weights=mixture.weights,
            resamples=mixture.resamples and tuple(mixture.resamples),
            repaired=self._repaired,
            knowledge=self._knowledge,
            dags_are_themselves=self._keeps_arcs,
        )

    def __setstate__(self, state: dict[str, Any]) -> None:
        state = state_of(state)
        self._source = source = LabelledGraph.from_plain(state["nodes"])
        weights = state["weights"]
        batches = CountedBatches.from_plain(state["edges"], len(weights), source)
        self._batches = cast(CountedBatches, batches)
        resamples = state["resamples"] and Resamples(*state["resamples"])
        self._mixture = Mixture(source, self._batches, weights, resamples)
        self._repaired, self._knowledge = state["repaired"], state["knowledge"]
        self._keeps_arcs = state["dags_are_themselves"]
