"""Which adapter reads a graph, and which writes the results."""

from __future__ import annotations

import sys
from collections.abc import Callable, Collection, Iterator, Sequence
from functools import cache, partial
from numbers import Number
from typing import Any

import networkx as nx

from ..core._base._errors import callers_code
from ..core._base._graph import Adjacency
from . import _causal_learn, _graphical_models, _igraph, _networkx, _pgmpy, _pyagrum
from ._labelled import LabelledGraph, RawGraph, from_graph_data
from ._records import Attributes, Attrs, Graph, GraphData, Node, Writer

# By the module that defines a type or one of its bases, so that no library is
# imported just to ask whether a graph is one of its own.
_BUILT_IN = {"igraph": _igraph, "pgmpy": _pgmpy, "causallearn": _causal_learn}

CODINGS_EXPLAINED = (
    "Tools disagree on which way a matrix points. For a -> b, 'row-to-column' has "
    "A[a, b] != 0, 'column-to-row' has A[b, a] != 0, 'pcalg' has A[b, a] = 1, "
    "'causal-learn' has A[a, b] = -1 and A[b, a] = 1, 'gadjid' has A[a, b] = 1, "
    "and 'tetrad' has A[a, b] = 2 and A[b, a] = 3."
)

_Reader = Callable[[Graph], RawGraph]

_readers: dict[type | str, _Reader] = {}
READER_OF_TYPE: dict[type, _Reader] = {}
_writers: dict[str, Writer] = {"networkx": _networkx.write, "igraph": _igraph.write}


def register_adapter(
    graph_type: type | str,
    read: Callable[[Any], GraphData],
    write: Callable[[GraphData], Any] | None = None,
) -> None:
    """Let every function take graphs of another type.

    Parameters
    ----------
    graph_type : type or str
        The class, which stands for its subclasses too. Its full name, such as
        ``"rustworkx.PyDiGraph"``, does the same without importing the library.
    read : callable
        From a graph to its `GraphData`.
    write : callable, optional
        From `GraphData` to a new graph. Without it, results are NetworkX graphs.

    Examples
    --------
    >>> class Chain(list):
    ...     pass
    >>> def read(chain):
    ...     arcs = [(i, i + 1) for i in range(len(chain) - 1)]
    ...     return nx_mec.GraphData(list(chain), arcs)
    >>> nx_mec.register_adapter(Chain, read)
    >>> nx_mec.mec_size(Chain("abc"), targets=[])
    3
    """
    if isinstance(graph_type, type):
        name = f"{graph_type.__module__}.{graph_type.__qualname__}"
    elif isinstance(graph_type, str) and all(graph_type.rpartition(".")):
        name = graph_type
    else:
        raise TypeError(
            "graph_type must be a class, or its full name such as "
            f"'rustworkx.PyDiGraph', not {graph_type!r}."
        )
    library = "networkx"
    if write is not None:
        library = name
        _writers[library] = partial(_write_data, write)
    READER_OF_TYPE.clear()
    # Of several adapters for one class, the last in the dictionary counts.
    _readers.pop(graph_type, None)
    _readers[graph_type] = partial(_read_data, read, library)


def _read_data(read: Callable[[Any], GraphData], library: str, G: Graph) -> RawGraph:
    with callers_code:
        return from_graph_data(library, read(G))


# Written as a caller would write them. They give way to any adapter of the caller's,
# even to one for a base class.
_DEFAULT_READERS: dict[type | str, _Reader] = {
    name: partial(_read_data, adapter.read, "networkx")
    for adapter in (_graphical_models, _pyagrum)
    for name in adapter.TYPES
}


def _by_class(readers: dict[type | str, _Reader]) -> dict[type | None, _Reader]:
    return {_imported_class(key): reader for key, reader in list(readers.items())}


def _imported_class(key: type | str) -> type | None:
    if not isinstance(key, str):
        return key
    module, _, name = key.rpartition(".")
    found = getattr(sys.modules.get(module), name, None)
    return found if isinstance(found, type) else None


def _write_data(
    write: Callable[[GraphData], Graph],
    nodes: list[Node],
    arcs: Adjacency,
    attributes: Attributes,
    graph_attrs: Attrs,
) -> Graph:
    pairs = arcs.pairs()
    node_attrs = {v: dict(attrs) for v, attrs in attributes.node_attrs.items()}
    arc_attrs = {arc: attrs for arc in pairs if (attrs := attributes.of_arc(*arc))}
    with callers_code:
        return write(GraphData(list(nodes), pairs, node_attrs, arc_attrs, graph_attrs))


def reader_of(G: Graph) -> _Reader:
    reader = _find_reader(G)
    # Other libraries decide by the object, not by its type.
    if reader in (_networkx.read, _igraph.read):
        READER_OF_TYPE[type(G)] = reader
    return reader


def _find_reader(G: Graph) -> _Reader:
    registered = _by_class(_readers)
    for kind in type(G).__mro__:
        if kind in registered:
            return registered[kind]
        library = kind.__module__.partition(".")[0]
        if library == "networkx" and isinstance(G, nx.Graph):
            return _networkx.read
        if library in _BUILT_IN and _BUILT_IN[library].accepts(G):
            reader: _Reader = _BUILT_IN[library].read
            return reader
    defaults = _by_class(_DEFAULT_READERS)
    for kind in type(G).__mro__:
        if kind in defaults:
            return defaults[kind]
    raise TypeError(_not_a_graph(G))


def _holds_graphs(G: Any) -> bool:
    if not isinstance(G, list | tuple):
        return len(getattr(G, "shape", ())) == 3 or isinstance(G, Iterator)
    # The items of a matrix are rows, and those of a list of arcs are pairs.
    return any(
        not isinstance(item, Sequence | Number)
        and len(getattr(item, "shape", "ab")) > 1
        for item in G[:1]
    )


def _is_graph_and_number(G: Any) -> bool:
    is_pair = isinstance(G, tuple) and len(G) == 2
    return is_pair and isinstance(G[1], float) and _holds_graphs(G)


def _holds_edges(G: Any) -> bool:
    """Pairs, perhaps each with a weight. Whatever may be a matrix does not count."""
    if not isinstance(G, Collection) or hasattr(G, "shape"):
        return False
    first = next(iter(G), None)
    if not isinstance(first, tuple | list | set | frozenset):
        return False
    is_square = len(G) == len(first) and isinstance(G, Sequence)
    may_be_matrix = is_square and all(isinstance(x, Number) for x in first)
    return len(first) in (2, 3) and not may_be_matrix


_FOR_EDGES = (
    "For a list of edges, take pairs = [(u, v) for u, v, *_ in edges]. Pass "
    "nx.DiGraph(pairs) if each is an arc u -> v, with an undirected edge as both arcs, "
    "or nx.Graph(pairs) if all are undirected. For the class of a DAG, pass "
    "essential_graph(nx.DiGraph(pairs))."
)


def _not_a_graph(G: object) -> str:
    advice = "Pass a NetworkX or igraph graph, or call register_adapter for this type."
    if isinstance(G, str):
        advice = "Use parse_graph for text and read_graph for a file."
    elif isinstance(G, dict) and "G" in G:
        advice = 'From the result of causal-learn\'s ges, pass the entry ["G"].'
    elif _is_graph_and_number(G):
        advice = "From a pair (dag, probability), pass the DAG alone, as pair[0]."
    elif isinstance(G, list) and G and _is_graph_and_number(G[0]):
        advice = "From a list of pairs (dag, probability), pass a DAG, as pairs[0][0]."
    elif _holds_edges(G):
        advice = _FOR_EDGES
    elif _holds_graphs(G):
        advice = (
            "To ask about many graphs at once, pass Ensemble(graphs), or for a stack "
            "of matrices Ensemble(A, coding=...). Its .sizes counts their members."
        )
        if isinstance(G, Iterator):
            advice += f" {_FOR_EDGES}"
    elif hasattr(G, "shape") or isinstance(G, list | tuple):
        advice = (
            f"For a matrix, pass Matrix(A, coding), or from_matrix(A, coding) for a "
            f"NetworkX graph. {CODINGS_EXPLAINED} {_FOR_EDGES}"
        )
    return f"Expected a graph, not {type(G).__name__}. {advice}"


@cache
def matrix_writer() -> Callable[[LabelledGraph], Graph]:
    # It loads NumPy, which other graphs do without.
    from ._matrix import Matrix

    return Matrix._of


def writer(library: str) -> Writer:
    if library not in _writers:
        raise TypeError(f"Call register_adapter for {library} in this process first.")
    return _writers[library]
