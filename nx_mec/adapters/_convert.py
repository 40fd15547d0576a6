"""Any graph in, and the caller's kind of graph out. Compiled: every call needs it."""

from __future__ import annotations

from ..core._base._errors import USE_REPAIR, InvalidGraphError, NotExtendableError
from ..core._base._graph import PDAG
from ._labelled import LabelledGraph, RawGraph, StandsForGraph
from ._records import Graph, HoldsGraph, no_attributes
from ._registry import READER_OF_TYPE, matrix_writer, reader_of, writer

# Compiled, this is a C variable, which needs no lookup.
_READER_OF_TYPE = READER_OF_TYPE


def read(G: Graph) -> LabelledGraph:
    """The graph, which must have no bidirected edge."""
    source = read_as_drawn(G)
    if source.bidirected:
        ends = source.labels(source.bidirected[0])
        raise NotExtendableError(
            f"The edge between {ends[0]!r} and {ends[1]!r} is bidirected, which no DAG "
            f"allows. PC leaves such edges where colliders clash; {USE_REPAIR}",
            ends,
        )
    return source


def read_as_drawn(G: Graph) -> LabelledGraph:
    if isinstance(G, LabelledGraph):
        return G
    if isinstance(G, StandsForGraph):
        ours = G
        # Compiled, nothing else would notice a None.
        source = ours._as_graph()
        if source is None:
            raise TypeError(
                f"This {type(G).__name__} holds no graph. Its __init__ must call "
                "super().__init__."
            )
        return source
    reader = _READER_OF_TYPE.get(type(G))
    if reader is None:
        if isinstance(G, HoldsGraph):
            return read_as_drawn(G.graph)
        reader = reader_of(G)
    return LabelledGraph(reader(G))


def has_built_in_reader(G: Graph) -> bool:
    """Whether it is known that the caller has no adapter for this type."""
    return type(G) in _READER_OF_TYPE


def read_onto(source: LabelledGraph, G: Graph) -> PDAG | None:
    """G on the vertices of `source`, unless it has other nodes or cannot be read."""
    try:
        return source.aligned(read(G))
    except InvalidGraphError:
        return None


def write_like(
    source: LabelledGraph, graph: PDAG, mark: str | None, targets: object = None
) -> Graph:
    """Write a graph with the library, labels and attributes of `source`."""
    graph_attrs = source.graph_attrs_for(graph, mark, targets)
    if isinstance(source.library, tuple):
        raw = RawGraph(
            source.library, source.nodes, graph, graph_attrs, no_attributes, True
        )
        return matrix_writer()(LabelledGraph(raw))
    write = writer(source.library)
    return write(source.nodes, graph.successors(), source.attributes(), graph_attrs)
