"""`Ensemble`: many graphs on the same nodes, with weights, and their consensus."""

from __future__ import annotations

import operator
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from typing import Any, cast, overload

import numpy as np

from .._classes._batches import Batches, EdgeWeights
from .._classes._mec import Extensions
from .._classes._mixture import Distribution, Mixture
from .._data._frames import Floats
from .._data._resamples import Resamples
from .._knowledge._knowledge_object import Knowledge
from .._knowledge._repair import RepairResult, least_changes, result_of
from .._knowledge._rules import Arc, Rules
from .._support._extras import require
from .._support._messages import counted
from .._support._pickles import state_of, stored
from ..adapters._codings import Coding
from ..adapters._labelled import LabelledGraph
from ..adapters._matrix import Matrix
from ..adapters._records import DiGraph, Giving, Graph, Node, Out, Same
from ..core._base._graph import from_pairs, split
from ..core._base._iterators import described
from ..core._base._validation import probability
from ._gathering import DagMeaning, Gathering, scaled_weights, weights_in


class Ensemble(Distribution[Out]):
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

    _batches: Batches
    _knowledge: Knowledge | None
    _keeps_arcs: bool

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
        if dags is None:
            self._keeps_arcs = graphs._keeps_arcs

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
        self._keeps_arcs = gathering.dags == "themselves"

    def _refusal(self) -> TypeError:
        return TypeError(
            "This function needs one graph, and an Ensemble holds many. Pass its "
            ".consensus().graph, or one of its graphs, such as E[0]. Its .sizes counts "
            "the members of each."
        )

    def __len__(self) -> int:
        return len(self._batches)

    def __getitem__(self, i: int) -> Extensions[Out]:
        """Return graph i, after any repair and knowledge, as its set of members."""
        if not -len(self) <= operator.index(i) < len(self):
            raise IndexError(
                f"There is no graph {i} among {counted(len(self), 'graph')}."
            )
        source = self._batches.source_of(i)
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
    def weights(self) -> Floats:
        """The weight of each graph. They add up to 1."""
        weights = np.array(self._mixture.weights)
        return cast(Floats, weights / weights.sum())

    @property
    def sizes(self) -> list[int]:
        """The exact number of members of each graph."""
        sizes = self._batches.class_sizes
        return [size or self._batches[i].size() for i, size in enumerate(sizes)]

    @property
    def repaired(self) -> list[int]:
        """The positions of the graphs that repair changed."""
        return list(self._repaired)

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
        return consensus_of(self._mixture, threshold, self._knowledge, self._keeps_arcs)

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
        self._batches = Batches.from_plain(state["edges"], len(weights), source)
        resamples = state["resamples"] and Resamples(*state["resamples"])
        self._mixture = Mixture(source, self._batches, weights, resamples)
        self._repaired, self._knowledge = state["repaired"], state["knowledge"]
        self._keeps_arcs = state["dags_are_themselves"]


# Sums of weights that differ by a smaller share are equal but for rounding.
_ROUNDING = 1e-12


def consensus_of(
    mixture: Mixture, threshold: float, knowledge: Knowledge | None, keeps_arcs: bool
) -> RepairResult[Graph]:
    edges = mixture.edge_weights
    arcs_of, costs = _most_frequent(edges, threshold)
    occurs = edges.probability > 0
    tails, heads = edges.tails[occurs].tolist(), edges.heads[occurs].tolist()
    possible = set(zip(tails, heads, strict=True))
    drawn = source = _graph_of(mixture, arcs_of)
    removed: list[tuple[int, int, str]] = []
    searches = []
    while True:
        rules = Rules(source, Knowledge(), knowledge)
        repaired = least_changes(source, rules, costs, keeps_arcs)
        searches.append(repaired.search)
        arcs = ((u, v) for v, u in repaired.members.dags.closed.parents.pairs())
        invented = {(min(arc), max(arc)) for arc in arcs if arc not in possible}
        if not (dropped := sorted(invented & arcs_of.keys())):
            break
        # A dropped edge may have shielded a collider, so the rest is repaired anew.
        for edge in dropped:
            removed.append((*arcs_of.pop(edge)[0], "removed"))
            del costs[edge]
        source = _graph_of(mixture, arcs_of)

    result = result_of(drawn, repaired._replace(changes=removed + repaired.changes))
    ties = {result.tied, *(search.is_tied() for search in searches[:-1])}
    return replace(
        result,
        optimal=all(search.optimal for search in searches),
        tied=next(tie for tie in (True, None, False) if tie in ties),
    )


def _graph_of(mixture: Mixture, arcs_of: dict[Arc, list[Arc]]) -> LabelledGraph:
    arcs = [arc for both in arcs_of.values() for arc in both]
    return mixture.source.with_edges(split(from_pairs(mixture.source.graph.n, arcs)))


def _most_frequent(
    edges: EdgeWeights, threshold: float
) -> tuple[dict[Arc, list[Arc]], dict[Arc, float]]:
    """For each pair that is kept, its one or two arcs and the weight behind them."""
    tails, heads, adjacent, _, compelled = (x.tolist() for x in edges)
    pairs = list(zip(tails, heads, strict=True))
    weight_of_arc = dict(zip(pairs, compelled, strict=True))
    arcs_of = {}
    costs = {}
    for (u, v), weight in zip(pairs, adjacent, strict=True):
        if u < v and weight > threshold * (1 + _ROUNDING):
            forward, backward = weight_of_arc[u, v], weight_of_arc[v, u]
            line = max(weight - forward - backward, 0)
            margin = weight * _ROUNDING
            if forward > max(line, backward) + margin:
                arcs_of[u, v], costs[u, v] = [(u, v)], forward
            elif backward > max(line, forward) + margin:
                arcs_of[u, v], costs[u, v] = [(v, u)], backward
            else:
                arcs_of[u, v], costs[u, v] = [(u, v), (v, u)], line
    return arcs_of, costs
