"""From the caller's graphs and weights to valid graphs on the same vertices."""

from __future__ import annotations

import sys
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence, Set
from contextlib import suppress
from itertools import chain, islice
from operator import length_hint
from typing import Any, Literal, get_args

import networkx as nx
import numpy as np

from .._classes._batches import BYTES_PER_GRAPH, require_room
from .._classes._mixture import in_graph
from .._classes._stands_for import members_of
from .._knowledge._background import obeying
from .._knowledge._knowledge_object import Knowledge, as_knowledge
from .._knowledge._repair import least_changes, warn_of_cut_search
from .._knowledge._rules import Rules
from .._support._messages import counted
from .._support._warnings import warn
from ..adapters._codings import Coding
from ..adapters._convert import read_as_drawn
from ..adapters._labelled import LabelledGraph
from ..adapters._matrix_reader import as_numbers, entries_of, read_quietly, table_of
from ..adapters._records import Graph, Node
from ..adapters._registry import CODINGS_EXPLAINED
from ..core._base._errors import (
    InvalidGraphError,
    NotEssentialError,
    NotExtendableError,
    name_list,
)
from ..core._base._graph import PDAG, Adjacency, parents_from
from ..core._base._validation import choice, is_number
from ..core._dag_sets._stack import ambiguous_dags, class_sizes, one_of, side_by_side
from ..core._pdag._essential import essential_graph, reversible_arc, topological_order
from ..core._pdag._extension import try_extension
from ._own_counting import CountedBatches, Counting, own_counting

DagMeaning = Literal["themselves", "classes"]


class Gathering:
    """Reads the graphs, and applies ``dags``, ``repair`` and ``knowledge`` to each.

    Attributes
    ----------
    source
        The nodes, as the first graph has them.
    repaired
        The positions of the graphs that needed changes.
    knowledge
        As a `Knowledge`, whichever library it came from.
    keeps_arcs
        Whether arcs beyond the v-structures are meant; None if the caller has not said.
    """

    source: LabelledGraph
    batches: CountedBatches

    def __init__(
        self,
        dags: DagMeaning | None,
        repair: bool,
        knowledge: Any,
        experiments: Sequence[Set[Node]] = (),
    ) -> None:
        if dags is not None:
            choice(dags, "dags", get_args(DagMeaning))
        self.dags = dags
        self._repair = repair
        self.knowledge = knowledge
        self.repaired: list[int] = []
        self._cut_short: list[int] = []
        self._counting: dict[int, Counting] = {}
        self._invalid: list[int] = []
        self._first_fault: NotExtendableError | None = None
        self._has_warned = False
        self.keeps_arcs: bool | None = None
        if dags is not None or experiments:
            self.keeps_arcs = dags == "themselves" or bool(experiments)
        self._experiments_on: dict[Node, list[int]] = {}
        for number, targets in enumerate(experiments):
            for node in targets:
                self._experiments_on.setdefault(node, []).append(number)
        # How many graphs had each arc, and in how many repair left it undirected.
        self._had: Counter[tuple[Node, Node]] = Counter()
        self._lost: Counter[tuple[Node, Node]] = Counter()

    def gather(
        self, graphs: Any, coding: Coding | None, nodes: Iterable[Node] | None
    ) -> None:
        if isinstance(graphs, np.ndarray) and graphs.dtype != object:
            self._from_stack(graphs, coding, nodes)
        else:
            self._from_graphs(graphs, coding, nodes)
        if self._first_fault is not None:
            verb = "is" if len(self._invalid) == 1 else "are"
            graphs = counted(len(self.batches), "graph")
            raise NotExtendableError(
                f"{len(self._invalid):,} of the {graphs} {verb} "
                "invalid; pass repair=True to give each the fewest changes that mend "
                f"it. The first is graph {self._invalid[0]}: {self._first_fault}",
                self._first_fault.witness,
            ) from self._first_fault
        if self._cut_short:
            warn_of_cut_search(
                f" for {counted(len(self._cut_short), 'graph')} of "
                f"{len(self.batches):,}, at {name_list(self._cut_short)}"
            )
        common = (x for x, times in self._had.items() if times > len(self.batches) / 2)
        if lost := [arc for arc in common if self._lost[arc] > self._had[arc] / 2]:
            warn_of_lost_directions(lost, "Repair")

    def _start(self, first: LabelledGraph, nodes: Iterable[Node] | None) -> None:
        order = list(range(first.graph.n)) if nodes is None else first.order_of(nodes)
        self.source = first.only_nodes(order)
        self.batches = CountedBatches(self.source)
        self.batches.counting = self._counting
        if self.knowledge is not None:
            self.knowledge = as_knowledge(self.knowledge, self.source, any_edges=True)
            # A name that is no node is a fault of the knowledge, not of a graph.
            Rules(self.source, Knowledge(), self.knowledge)

    def _from_graphs(
        self, graphs: Any, coding: Coding | None, nodes: Iterable[Node] | None
    ) -> None:
        if _is_one_graph(graphs):
            raise TypeError(
                f"graphs must be a list of graphs, not one {type(graphs).__name__}."
            )
        if isinstance(graphs, set | frozenset):
            raise TypeError(
                "graphs must be a list of graphs, not a set, since weights and results "
                "are matched to the graphs by position."
            )
        require_room(length_hint(graphs), BYTES_PER_GRAPH, _PASS_FEWER)
        if isinstance(nodes, Iterator):
            nodes = list(nodes)
        sources = (self._read(i, G, coding, nodes) for i, G in enumerate(graphs))
        first = next(sources, None)
        if first is None:
            raise ValueError(_NO_GRAPHS)
        self._start(first, None if coding else nodes)
        settled = (
            self._aligned(source, self._settled(i, source))
            for i, source in enumerate(chain([first], sources))
        )
        n = self.batches.n
        while some := list(islice(settled, self.batches.step)):
            batch = side_by_side(some, n)
            self.batches.append(batch, class_sizes(batch, len(some), n))

    def _read(
        self, i: int, G: Graph, coding: Coding | None, nodes: Any
    ) -> LabelledGraph:
        if counting := own_counting(G):
            self._counting[i] = counting
        try:
            if coding is None:
                return read_as_drawn(G)
            raw, doubt = read_quietly(G, coding, nodes)
            source = LabelledGraph(raw)
        except (InvalidGraphError, TypeError) as error:
            raise in_graph(i, error) from None
        if doubt and not self._has_warned:
            self._has_warned = True
            warn(f"In graph {i}: {doubt}")
        return source

    def _aligned(self, source: LabelledGraph, graph: PDAG) -> PDAG:
        if source.nodes == self.source.nodes:
            return graph
        aligned = self.source.aligned(source.with_edges(graph))
        assert aligned is not None
        return aligned

    def _from_stack(
        self, A: Any, coding: Coding | None, nodes: Iterable[Node] | None
    ) -> None:
        if A.ndim != 3 or A.shape[1] != A.shape[2]:
            advice = ""
            if A.ndim == 3 and A.shape[0] == A.shape[1]:
                advice = " If graph i is A[:, :, i], pass np.moveaxis(A, 2, 0)."
            raise InvalidGraphError(
                "An array of graphs must have the shape k × n × n, with graph i as "
                f"A[i], but has the shape {A.shape}.{advice}"
            )
        if not len(A):
            raise ValueError(_NO_GRAPHS)
        if coding is None:
            raise TypeError(f"An array of graphs needs coding=. {CODINGS_EXPLAINED}")
        table = table_of(coding)
        first = self._read(0, A[0], coding, nodes)
        _require_room_for_stack(A, first.graph)
        self._start(first, None)
        n, step = self.batches.n, self.batches.step
        for begin in range(0, len(A), step):
            some = as_numbers(A[begin : begin + step])
            entries = entries_of(some.reshape(len(some) * n, n))
            batch = entries.decode(table)
            if entries.is_unusual:
                for i in range(len(some)):
                    self._read(begin + i, some[i], coding, self.source.nodes)
            self._add_batch(begin, len(some), batch, entries.bidirected)

    def _add_batch(self, begin: int, count: int, batch: PDAG, bidirected: Any) -> None:
        """Add a stack of graphs. Most are classes, and need no look of their own."""
        n = self.batches.n
        sizes = class_sizes(batch, count, n)
        clashes = defaultdict(list)
        for u, v in bidirected:
            clashes[u // n].append((u % n, v % n))
        doubtful = set(clashes)
        if self._repair or self.knowledge is not None:
            doubtful.update(range(count))
        if not all(sizes):
            doubtful.update(i for i, size in enumerate(sizes) if size is None)
        if self.dags != "themselves":
            doubtful.update(ambiguous_dags(batch, count, n))
        if doubtful:
            graphs = [one_of(batch, i, n) for i in range(count)]
            for i in sorted(doubtful):
                source = self.source.with_edges(graphs[i], clashes[i])
                graphs[i] = self._settled(begin + i, source)
            batch = side_by_side(graphs, n)
            sizes = class_sizes(batch, count, n)
        self.batches.append(batch, sizes)

    def _settled(self, i: int, source: LabelledGraph) -> PDAG:
        """The maximally oriented graph that graph i stands for."""
        self._require_same_nodes(i, source)
        try:
            return self._repaired(i, source) if self._repair else self._valid(i, source)
        except NotExtendableError as error:
            if self._repair:
                raise in_graph(i, error) from None
            self._invalid.append(i)
            self._first_fault = self._first_fault or error
            return source.graph

    def _require_same_nodes(self, i: int, source: LabelledGraph) -> None:
        self.source.warn_of_pairing(source)
        if source.nodes != self.source.nodes:
            self.source.require_same_nodes(source, ("graph 0", f"graph {i}"))

    def _valid(self, i: int, source: LabelledGraph) -> PDAG:
        members = members_of(source, dag_is_itself=True)
        graph = source.graph
        is_unmarked_dag = self.dags != "themselves" and not (
            graph.undirected.size or source.mark
        )
        if is_unmarked_dag and self.dags == "classes":
            cpdag = essential_graph(graph, topological_order(graph.parents), [])
            members = members_of(source.with_graph(cpdag, None))
        elif is_unmarked_dag and self.dags is None:
            _refuse_if_ambiguous(i, source)
        if self.knowledge is not None:
            members = obeying(members, Rules(source, Knowledge(), self.knowledge))
        return members.dags.closed

    def _repaired(self, i: int, source: LabelledGraph) -> PDAG:
        rules = Rules(source, Knowledge(), self.knowledge)
        keep = self._to_keep(source)
        members, changes, search = least_changes(source, rules, {}, keep)
        if not search.optimal:
            self._cut_short.append(i)
        if changes:
            self.repaired.append(i)
        if self.keeps_arcs is None:
            self._count_arcs(source, members.dags.closed)
        return members.dags.closed

    def _to_keep(self, source: LabelledGraph) -> Adjacency | None:
        """The parents in those arcs that need no v-structure to stay directed."""
        parents = source.graph.parents
        if self.dags == "themselves" or source.mark:
            return parents
        if not self._experiments_on:
            return None
        # An experiment cuts an arc if it sets one end and not the other.
        on = [self._experiments_on.get(node) for node in source.nodes]
        cut = [(u, v) for v, u in parents.pairs() if on[u] != on[v]]
        return parents_from(parents.n, cut)

    def _count_arcs(self, source: LabelledGraph, repaired: PDAG) -> None:
        nodes, graph = source.nodes, source.graph
        arcs = [(u, v) for v, u in graph.parents.pairs()]
        lost = [arc for arc in arcs if repaired.undirected.contains(*arc)]
        if lost and (order := try_extension(graph)) is not None:
            # An arc of the CPDAG goes with the v-structure that knowledge overruled.
            lines = essential_graph(graph, order, []).undirected
            lost = [arc for arc in lost if lines.contains(*arc)]
        self._had.update((nodes[u], nodes[v]) for u, v in arcs)
        self._lost.update((nodes[u], nodes[v]) for u, v in lost)


def warn_of_lost_directions(arcs: list[tuple[Node, Node]], subject: str) -> None:
    warn(
        f"{subject} keeps only the directions that follow from v-structures, so it "
        f"leaves undirected what most graphs had as an arc: {name_list(arcs)}. To keep "
        "all arcs, pass dags='themselves' to bootstrap or Ensemble. To keep those that "
        "experiments gave, pass row_targets= to bootstrap. If each graph stands for "
        "its class, pass dags='classes'."
    )


_NO_GRAPHS = "An Ensemble needs at least one graph, but there are no graphs."
_PASS_FEWER = "Pass fewer, or each distinct graph once with its count in weights=."


def _is_one_graph(graphs: Any) -> bool:
    # A NetworkX graph would pass as the list of its nodes.
    return isinstance(graphs, nx.Graph | str) or not isinstance(graphs, Iterable)


def _require_room_for_stack(A: Any, first: PDAG) -> None:
    """Refuse a stack too large for memory, unless the caller holds as much."""
    cells = A.size if A.strides[0] else A[0].size
    edges = first.parents.size + first.undirected.size
    each = BYTES_PER_GRAPH + 8 * first.n + 4 * edges
    require_room(len(A), each, _PASS_FEWER, granted=8 * cells)


def _refuse_if_ambiguous(i: int, source: LabelledGraph) -> None:
    if arc := reversible_arc(source.graph.parents):
        u, v = source.labels(arc)
        raise NotEssentialError(
            f"Graph {i} is a DAG, and could mean itself or its class, since an "
            f"equivalent DAG reverses {u!r} -> {v!r}. Say which, with "
            "dags='themselves' or dags='classes'.",
            (u, v),
        )


def weights_in(mapping: Mapping[Any, Any]) -> list[Any] | None:
    """The values of a mapping from graphs, unless they are something else."""
    values = list(mapping.values())
    if any(map(is_number, values)):
        return values
    warn(
        "The values of the mapping are not numbers, so all its graphs get the same "
        "weight. If that is meant, pass the list of its keys."
    )
    return None


def scaled_weights(weights: Any, count: int) -> list[float]:
    """The weights on a scale where none is above 1."""
    if weights is None:
        return [1.0] * count
    if isinstance(weights, str | Mapping | Set) or not isinstance(weights, Iterable):
        raise TypeError(
            f"weights must be a list with a number for each graph, not {weights!r}. "
            "Pass the other arguments by keyword."
        )
    given = list(weights)
    if len(given) != count:
        raise ValueError(
            f"weights must have a number for each of the {counted(count, 'graph')}, "
            f"but has {len(given):,}."
        )
    ratios = [_as_ratio(i, weight) for i, weight in enumerate(given)]
    exponents = [p.bit_length() - q.bit_length() + 1 for p, q in ratios if p]
    if not exponents:
        raise ValueError(
            "All weights are 0, but at least one graph needs a weight above 0."
        )
    # Scale the largest weight to about 1, by a power of two, which rounds nothing.
    up, down = max(-max(exponents), 0), max(max(exponents), 0)
    # A graph stays possible, however light it is beside the others.
    least = sys.float_info.min
    values = [max((p << up) / (q << down), least) if p else 0.0 for p, q in ratios]
    # Equal weights become 1, so their sums are exact.
    is_equal = len(set(values) - {0}) == 1
    return [float(value > 0) for value in values] if is_equal else values


def _as_ratio(i: int, weight: Any) -> tuple[int, int]:
    """The weight of graph i as an exact ratio, since a count can exceed any float."""
    if is_number(weight):
        # Infinity and NaN have no ratio.
        with suppress(OverflowError, ValueError):
            exact = weight if hasattr(weight, "as_integer_ratio") else float(weight)
            numerator, denominator = exact.as_integer_ratio()
            if numerator >= 0:
                return int(numerator), int(denominator)
    raise ValueError(
        f"The weight of graph {i} must be a finite number of 0 or more, but is "
        f"{weight!r}."
    )
