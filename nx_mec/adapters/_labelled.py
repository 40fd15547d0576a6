"""A caller's graph as integers, with all that is needed to translate back."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import partial
from itertools import chain
from typing import TYPE_CHECKING, Any

from .._support._warnings import warn
from ..core._base._arrays import COMPILED
from ..core._base._errors import (
    Advice,
    InvalidGraphError,
    name_list,
    renaming,
)
from ..core._base._graph import PDAG, Adjacency, edgeless, from_pairs, split
from ._marks import checksum, open_arc
from ._positions import is_reordering, require_same_labels
from ._records import CHECKSUM, MARK, MEMBER, SOLVED, Attributes, Attrs, GraphData, Node

# Without the GIL, one thread could free a C attribute's object while another reads it.
if TYPE_CHECKING or not COMPILED:
    from contextlib import nullcontext as critical_section
else:
    from cython import critical_section

_GOES_BY_INDEX = (
    "An igraph vertex is identified by its 'name', or by its index if it has none. To "
    "use the labels from NetworkX, set G.vs['name'] = G.vs['_nx_name']. If you mean "
    "the indices, del G.vs['_nx_name']."
)


class RawGraph:
    """What an adapter hands over, after one pass over a graph.

    Attributes
    ----------
    library
        Names the writer for results: a string, or ``("matrix", coding, dtype)``.
    arcs
        The successors of each vertex, or the graph if it is checked and sorted already.
    distinct
        Vouches that no two nodes have the same label.
    nx_names
        The labels that igraph kept from NetworkX, if the nodes are other ones.
    bidirected
        The edges that `arcs` holds as undirected, but that have two heads.
    """

    def __init__(
        self,
        library: Any,
        nodes: list[Node],
        arcs: Adjacency | PDAG,
        graph_attrs: Mapping[Any, Any],
        attributes: Callable[[], Attributes],
        distinct: bool = False,
        nx_names: list[Node] | None = None,
    ) -> None:
        self.library = library
        self.nodes = nodes
        self.arcs = arcs
        self.graph_attrs = graph_attrs
        self.attributes = attributes
        self.distinct = distinct
        self.nx_names = nx_names
        self.bidirected: Sequence[tuple[int, int]] = ()

    def give_role(self, role: str, vertices: list[int]) -> None:
        """Give vertices a role, such as latent, that is kept outside the attributes."""
        if vertices:
            self.attributes = partial(_with_role, self.attributes, role, vertices)


def _with_role(
    copy: Callable[[], Attributes], role: str, vertices: list[int]
) -> Attributes:
    attributes = copy()
    for v in vertices:
        attributes.node_attrs.setdefault(v, {})[role] = True
    return attributes


def from_graph_data(library: Any, data: GraphData) -> RawGraph:
    if not isinstance(data, GraphData):
        kind = type(data).__name__
        raise TypeError(f"An adapter's read must return a GraphData, not {kind}.")
    nodes = list(data.nodes)
    arcs = [(u, v) for u, v in data.arcs]
    for v in chain(*arcs, data.node_attrs):
        if not (hasattr(v, "__index__") and 0 <= v < len(nodes)):
            raise InvalidGraphError(
                f"The arcs and node_attrs of a GraphData use positions in its nodes, "
                f"from 0 to {len(nodes) - 1}, not {v!r}.",
                [v],
            )
    if strays := data.arc_attrs.keys() - arcs:
        stray = strays.pop()
        raise InvalidGraphError(f"arc_attrs has {stray!r}, which is not in the arcs.")

    def attributes() -> Attributes:
        return Attributes(
            {v: dict(attrs) for v, attrs in data.node_attrs.items()},
            {arc: dict(attrs) for arc, attrs in data.arc_attrs.items()},
        )

    return RawGraph(
        library, nodes, from_pairs(len(nodes), arcs), data.graph_attrs, attributes
    )


class StandsForGraph:
    """An object of ours that every function takes in place of a graph."""

    _source: LabelledGraph

    def _as_graph(self) -> LabelledGraph:
        return self._source


def _require_distinct(nodes: list[Node]) -> None:
    seen = set()
    for count, node in enumerate(nodes):
        try:
            seen.add(node)
        except TypeError:
            message = f"The node name {node!r} is not hashable."
            raise InvalidGraphError(message, [node]) from None
        if len(seen) == count:
            raise InvalidGraphError(f"Two nodes are named {node!r}.", [node])


def _is_bool(value: object) -> bool:
    """Whether a value is a truth value of Python or of NumPy."""
    return type(value).__name__ in ("bool", "bool_")


def is_own_position(nodes: list[Node], node: Any) -> bool:
    """Whether a node is the integer of its place, so that no index need be built."""
    if type(node) is not int or not 0 <= node < len(nodes):
        return False
    return type(nodes[node]) is int and bool(nodes[node] == node)


def _is_fully_directed(graph: PDAG) -> bool:
    return graph.parents.size > 0 and not graph.undirected.size


def _doubt_of_mark(arc: list[Node], was_edited: bool) -> str:
    shown = f"{arc[0]!r} -> {arc[1]!r}"
    if was_edited:
        why = (
            f"its attribute {MARK!r} says so. But its arcs have changed since, and "
            f"neither v-structures nor its 'targets' direct {shown}."
        )
    else:
        why = (
            "its attribute 'targets' lists experiments. But those do not direct "
            f"{shown}. If the attribute is your own, rename it."
        )
    return (
        f"The graph is taken as one solved DAG, because {why} For its class, pass "
        "essential_graph(G) or interventional_essential_graph(G, targets). For this "
        "DAG alone, pass Extensions(G)."
    )


class LabelledGraph:
    """A graph on vertices, with its labels.

    Loops, parallel edges and repeated names are refused here, once.

    Attributes
    ----------
    nodes
        The label of each vertex.
    graph
        The edges, with the bidirected ones as undirected.
    bidirected
        Those edges.
    """

    def __init__(self, raw: RawGraph) -> None:
        self._take(raw)

    def _take(self, raw: RawGraph) -> None:
        self.nodes = raw.nodes
        if not raw.distinct:
            _require_distinct(self.nodes)
        try:
            self.graph = raw.arcs if isinstance(raw.arcs, PDAG) else split(raw.arcs)
        except InvalidGraphError as error:
            raise error._renamed(self.nodes, final=True) from None
        if len(self.nodes) != self.graph.n:
            raise InvalidGraphError(
                f"The graph has {self.graph.n} nodes, but {len(self.nodes)} labels."
            )
        self.bidirected = raw.bidirected
        self.graph_attrs = dict(raw.graph_attrs) if raw.graph_attrs else {}
        self.library = raw.library
        self.nx_names = raw.nx_names
        # A function that copies the attributes, and after its call the copies.
        self._attributes: Any = raw.attributes
        self._vertex_of: dict[Node, int] | None = None

    @property
    def errors(self) -> renaming:
        """A context in which the core's errors name these labels."""
        return renaming(self.nodes, final=True)

    def errors_with(self, advice: Advice) -> renaming:
        """A context in which the core's errors name labels and give this advice."""
        return renaming(self.nodes, final=True, advice=advice)

    def attributes(self) -> Attributes:
        """Copy the attributes, after which the caller's graph is not needed."""
        with critical_section(self):
            attributes = self._attributes
        if isinstance(attributes, Attributes):
            return attributes
        copied: Attributes = attributes()
        with critical_section(self):
            if self._attributes is attributes:
                self._attributes = copied
        return copied

    @property
    def targets(self) -> Any:
        """The experiments that the graph says it has seen, or None.

        Users have targets of their own, so only a list of lists of nodes is ours.
        """
        targets = self.graph_attrs.get("targets")
        return None if self._experiments(targets) is None else targets

    def _experiments(self, targets: Any) -> list[list[int]] | None:
        """The vertices of `targets`, if that is a list of lists of nodes."""
        if type(targets) is not list:
            return None
        experiments, index = [], self._index
        for experiment in targets:
            if type(experiment) is not list:
                return None
            try:
                experiments.append([index[node] for node in experiment])
            except (KeyError, TypeError):
                return None
        return experiments

    @property
    def mark(self) -> str | None:
        """What the graph says it stands for if it is fully directed.

        Warns if that is in doubt, so ask only where the answer matters.
        """
        if not self.graph_attrs:
            return None
        mark = self.graph_attrs.get(MARK)
        if type(mark) is not str:
            mark = None
        if mark == SOLVED and not self._was_edited():
            return SOLVED
        experiments = self._experiments(self.graph_attrs.get("targets"))
        if experiments is None and mark != SOLVED:
            return MEMBER if mark == MEMBER else None
        if _is_fully_directed(self.graph):
            arc = open_arc(self.graph.parents, experiments or [])
            # No error, since up to release 1.1 known arcs left no trace beside targets.
            if arc is not None:
                warn(_doubt_of_mark(self.labels(arc), was_edited=mark == SOLVED))
        return SOLVED

    def _was_edited(self) -> bool:
        """Whether the DAG changed since it was marked.

        A mark without a checksum is that of a file, an old release or the caller.
        """
        stored = self.graph_attrs.get(CHECKSUM)
        return stored is not None and stored != checksum(self.graph.parents)

    @property
    def mark_to_store(self) -> str | None:
        """The mark that a file needs: only a fully directed graph is ambiguous."""
        return self.mark if _is_fully_directed(self.graph) else None

    def graph_attrs_for(self, graph: PDAG, mark: str | None, targets: object) -> Attrs:
        """The attributes of a result, with this mark and these targets."""
        graph_attrs = dict(self.graph_attrs)
        graph_attrs.pop(MARK, None)
        graph_attrs.pop(CHECKSUM, None)
        if self.targets is not None:
            del graph_attrs["targets"]
        if targets is not None and "targets" in graph_attrs:
            warn(
                "The graph has an attribute 'targets' of your own, which is kept, so "
                "the result does not list its experiments. To have that list, rename "
                "your attribute."
            )
        elif targets is not None:
            graph_attrs["targets"] = targets
        # Beside the targets too, since those lapse when the nodes are relabelled.
        if mark and _is_fully_directed(graph):
            graph_attrs[MARK] = mark
            # The mere copy of a file or a matrix says no more than that did.
            is_copy = graph is self.graph and targets is None
            if mark == SOLVED and (not is_copy or CHECKSUM in self.graph_attrs):
                graph_attrs[CHECKSUM] = checksum(graph.parents)
        return graph_attrs

    def with_graph(self, graph: PDAG, targets: object) -> LabelledGraph:
        """Put these labels and attributes on a graph that stands for its extensions."""
        graph_attrs = self.graph_attrs_for(graph, SOLVED, targets)
        with critical_section(self):
            attributes = self._attributes
        raw = RawGraph(self.library, self.nodes, graph, graph_attrs, attributes)
        raw.distinct, raw.nx_names = True, self.nx_names
        other = LabelledGraph(raw)
        other._vertex_of = self._vertex_of
        return other

    @property
    def _index(self) -> dict[Node, int]:
        if self._vertex_of is None:
            index = {node: v for v, node in enumerate(self.nodes)}
            with critical_section(self):
                if self._vertex_of is None:
                    self._vertex_of = index
        return self._vertex_of

    def __contains__(self, node: object) -> bool:
        try:
            return node in self._index
        except TypeError:
            return False

    def vertex(self, node: Node, role: str = "Node") -> int:
        if node not in self:
            hint = f"It has {name_list(self.nodes) or 'no nodes'}."
            if self.nx_names:
                hint = _GOES_BY_INDEX
            if self.nodes[:1] == ["X1"]:
                hint += " To name them in causal-learn's PC, pass node_names=."
            raise InvalidGraphError(
                f"{role} {node!r} is not in the graph. {hint}", [node]
            )
        v = self._index[node]
        # True equals 1, so a mask would silently stand for the nodes 0 and 1.
        if _is_bool(node) and not _is_bool(self.nodes[v]):
            message = (
                f"{role} {node!r} is a truth value. Pass the nodes themselves, not a "
                "mask."
            )
            raise InvalidGraphError(message, [node])
        if self.nx_names:
            warn(_GOES_BY_INDEX)
        return v

    def is_collection(self, value: object) -> bool:
        """Whether `value` holds nodes, rather than being one."""
        if value in self or isinstance(value, str | bytes):
            return False
        return isinstance(value, Iterable)

    def vertices(self, nodes: Any, role: str = "Node") -> list[int]:
        """The sorted vertices of a collection of nodes, or of one node."""
        plain = self._plain_vertices(nodes)
        if plain is not None:
            return sorted(set(plain)) if len(plain) > 1 else plain
        # An empty tuple means no nodes even where it is a label too.
        is_many = self.is_collection(nodes) or (isinstance(nodes, tuple) and not nodes)
        return sorted({self.vertex(x, role) for x in (nodes if is_many else [nodes])})

    def _plain_vertices(self, nodes: Any) -> list[int] | None:
        """A shortcut for known integers and strings, which need no other check."""
        if self.nx_names:
            return None
        found = []
        for node in nodes if type(nodes) is set or type(nodes) is list else (nodes,):
            if is_own_position(self.nodes, node):
                found.append(node)
            elif (type(node) is int or type(node) is str) and node in self._index:
                found.append(self._index[node])
            else:
                return None
        return found

    def vertices_or_all(self, nodes: Any, role: str) -> list[int]:
        return (
            list(range(self.graph.n)) if nodes is None else self.vertices(nodes, role)
        )

    def labels(self, vertices: Iterable[int]) -> list[Node]:
        return [self.nodes[v] for v in vertices]

    def label_set(self, vertices: Iterable[int]) -> frozenset[Node]:
        # Made from a list, the set would take up to twice as much memory.
        return frozenset({self.nodes[v]: None for v in vertices})

    def aligned(self, other: LabelledGraph) -> PDAG | None:
        """The other graph on these vertices, if it has the same nodes."""
        self.warn_of_pairing(other)
        if other.nodes == self.nodes:
            return other.graph
        if other._index.keys() != self._index.keys():
            return None
        vertex = [self._index[node] for node in other.nodes]
        arcs = [(vertex[u], vertex[v]) for u, v in other.graph.successors().pairs()]
        return split(from_pairs(len(vertex), arcs))

    def require_same_nodes(self, other: LabelledGraph, names: tuple[str, str]) -> None:
        """Refuse a graph with other nodes. `names` are what the caller calls both."""
        require_same_labels(self.nodes, other.nodes, names)

    def warn_of_pairing(self, other: LabelledGraph) -> None:
        """Warn if the labels that igraph kept would pair the nodes in another way."""
        if not (self.nx_names or other.nx_names):
            return
        mine = dict(zip(self.nx_names or self.nodes, self.nodes, strict=True))
        theirs = dict(zip(other.nx_names or other.nodes, other.nodes, strict=True))
        shared = mine.keys() & theirs.keys()
        may_go_by_label = len(shared) == len(mine) or (self.nx_names and other.nx_names)
        if may_go_by_label and any(mine[label] != theirs[label] for label in shared):
            warn(f"The graphs' nodes are not paired by their labels. {_GOES_BY_INDEX}")

    def warn_of_indices(self, names: list[Node] | None = None) -> None:
        """Warn if data or a score may know the nodes by the labels that igraph kept.

        `names` are what the vertices go by there, if not their indices.
        """
        if self.nx_names and is_reordering(names or self.nodes, self.nx_names):
            warn(f"The vertices are not matched by their labels. {_GOES_BY_INDEX}")

    def order_of(self, nodes: Iterable[Node]) -> list[int]:
        """The vertices of the argument ``nodes``, which must name each once."""
        if isinstance(nodes, set | frozenset):
            raise TypeError(
                "nodes must be a list and not a set, since it gives the order of the "
                "rows."
            )
        order = [self.vertex(node) for node in nodes]
        times = Counter(order)
        if odd := self.labels([v for v in range(self.graph.n) if times[v] != 1]):
            raise InvalidGraphError(
                f"nodes must name {name_list(odd)} exactly once.", odd
            )
        return order

    def only_nodes(self, order: list[int]) -> LabelledGraph:
        """The nodes in this order, with their attributes and no edges."""
        old = self.attributes().node_attrs
        kept = Attributes({i: old[v] for i, v in enumerate(order) if v in old}, {})
        empty = edgeless(len(order))
        raw = RawGraph(self.library, self.labels(order), empty, {}, lambda: kept, True)
        raw.nx_names = self.nx_names and [self.nx_names[v] for v in order]
        return LabelledGraph(raw)

    def with_edges(
        self, graph: PDAG, bidirected: Sequence[tuple[int, int]] = ()
    ) -> LabelledGraph:
        """A graph with these nodes and their attributes, other edges and no mark."""
        attributes = Attributes(self.attributes().node_attrs, {})
        raw = RawGraph(self.library, self.nodes, graph, {}, lambda: attributes, True)
        raw.nx_names, raw.bidirected = self.nx_names, bidirected
        other = LabelledGraph(raw)
        other._vertex_of = self._index
        return other

    def to_plain(self) -> dict[str, Any]:
        """The graph with its labels and attributes, in built-in types."""
        arcs = self.graph.successors().pairs()
        data = GraphData(self.nodes, arcs, *self.attributes(), self.graph_attrs)
        library = self.library
        if isinstance(library, tuple):
            library = (*library[:2], str(library[2]))
        plain = {"library": library, **vars(data)}
        if self.bidirected:
            plain["bidirected"] = list(self.bidirected)
        return plain

    @classmethod
    def from_plain(cls, plain: dict[str, Any]) -> LabelledGraph:
        fields = dict(plain)
        library, bidirected = fields.pop("library"), fields.pop("bidirected", ())
        raw = from_graph_data(library, GraphData(**fields))
        raw.bidirected = bidirected
        records = fields["node_attrs"]
        first = records.get(0, ())
        if library == "igraph" and "_nx_name" in first and "name" not in first:
            kept = [records[v]["_nx_name"] for v in range(len(raw.nodes))]
            raw.nx_names = None if kept == raw.nodes else kept
        return cls(raw)
