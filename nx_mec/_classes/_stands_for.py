"""Which DAGs a graph stands for, and the errors where it stands for none."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Set
from typing import Any, TypeAlias

from ..adapters._convert import has_built_in_reader, read, write_like
from ..adapters._labelled import LabelledGraph
from ..adapters._networkx import raw_graph, read_small, small_nodes
from ..adapters._records import MEMBER, SOLVED, Graph
from ..core._base._errors import (
    USE_REPAIR,
    CycleError,
    DirectedCycleError,
    InvalidGraphError,
    NotChordalError,
    NotEssentialError,
    NotEssentialNorExtendableError,
    UnextendableCycleError,
    name_list,
)
from ..core._base._graph import PDAG
from ..core._base._random import Seed
from ..core._dag_sets._dag_set import DagSet
from ..core._orders._known_arcs import OrderCounting
from ..core._pdag._essential import (
    check_essential,
    essential_graph,
    essential_search,
    reversible_arc,
)
from ..core._pdag._extension import extension_order
from ..core._pdag._meek import closure
from ..core._picking._class_size import class_size
from ..core._picking._sampling import sample_once
from ._members import Members
from ._mixture import Distribution, Mixture

_ERROR_IF_NO_EXTENSION: dict[type, type[InvalidGraphError]] = {
    CycleError: UnextendableCycleError,
    NotEssentialError: NotEssentialNorExtendableError,
    NotChordalError: NotChordalError,
}
_BUILT_IN_COUNTING = OrderCounting()
# Marks a calling function that has no ``targets``, so that no error advises them.
_NO_SUCH_ARGUMENT = object()


def mixture_of(G: Graph, *, dag_is_itself: bool = False) -> Mixture:
    """The DAGs that any G stands for, as a weighted list of graphs."""
    if isinstance(G, Distribution):
        return G._mixture
    return Mixture.of_one(members_of(G, dag_is_itself=dag_is_itself))


def members_of(
    G: Graph, *, dag_is_itself: bool = False, targets: Any = _NO_SUCH_ARGUMENT
) -> Members:
    """The members of G, for a question that needs one graph and no weights.

    A graph stands for its extensions. A DAG that could also mean its class is refused,
    unless `dag_is_itself`. With `targets`, the strict rules of `class_of` apply.
    """
    takes_targets = targets is not _NO_SUCH_ARGUMENT
    if takes_targets and targets is not None:
        return class_of(read(G), targets)
    if isinstance(G, Distribution):
        members = G._mixture.uniform
        if members is None:
            raise G._refusal()
        return members
    source = read(G)
    dags = DagSet.extending(source.graph, _BUILT_IN_COUNTING)
    if dags is None:
        raise _not_essential_error(source)
    if not (dag_is_itself or source.graph.undirected.size or source.mark):
        _refuse_if_ambiguous(source, "pass Extensions(G)", takes_targets)
    return Members(source, dags)


def size_of(G: Graph) -> int:
    """The size of G's class, with a shortcut for a small ``nx.DiGraph``."""
    nodes = small_nodes(G) if has_built_in_reader(G) else None
    small = None if nodes is None else read_small(G, nodes)
    if nodes is None or small is None:
        return size_of_class(read(G))
    # This is 0 for all but the simplest graphs, which leaves them to the general code.
    size = small.easy_size()
    if size:
        return size
    return size_of_class(LabelledGraph(raw_graph(G, nodes, small.pdag())))


def closure_of(G: Graph) -> Graph:
    """The maximally oriented graph of G, without preparing to count its members."""
    if isinstance(G, Distribution):
        return members_of(G).write_closure()
    nodes = small_nodes(G) if has_built_in_reader(G) else None
    small = None if nodes is None else read_small(G, nodes)
    if nodes is None or small is None:
        source = read(G)
    else:
        source = LabelledGraph(raw_graph(G, nodes, small.pdag()))
    if small is not None and source.graph.undirected.size and small.close():
        closed: PDAG | None = small.pdag()
    else:
        closed = closure(source.graph)
    if closed is None:
        raise _not_essential_error(source)
    return write_like(source, closed, SOLVED, source.targets)


def size_of_class(source: LabelledGraph) -> int:
    """The size of a graph's class, without preparing to sample or list it."""
    size = class_size(source.graph)
    if size is None:
        raise _not_essential_error(source)
    # Only a fully directed graph has one member, and only that can be ambiguous.
    if size == 1:
        _require_one_class(source)
    return size


def sample_of(source: LabelledGraph, seed: Seed) -> Graph:
    """One uniform member of a graph. A class prepares nothing for a second draw."""
    graph = source.graph
    search = essential_search(graph) if graph.undirected.size else None
    if search is None:
        return members_of(source, targets=None).sample(seed)
    return write_like(source, graph.oriented(sample_once(search, seed)), MEMBER)


def class_of(source: LabelledGraph, targets: Targets | None) -> Members:
    """The equivalence class of a graph, by the strict rules of `mec_size`."""
    graph = source.graph
    experiments = None if targets is None else read_experiments(source, targets)
    search = essential_search(graph)
    if search is None:
        raise _not_essential_error(source)
    if experiments is None:
        _require_one_class(source)
        return Members(source, DagSet(graph, search))
    essential = essential_graph(graph, search.order, experiments)
    edge = essential.difference(graph)
    if edge is not None and graph.undirected.size:
        raise NotEssentialError._about(
            edge,
            "The graph is not the essential graph for these targets: the two differ in "
            "the edge between {0!r} and {1!r}. Pass a DAG with the targets, or this "
            "graph without them.",
        )._renamed(source.nodes, final=True)
    named = [source.labels(experiment) for experiment in experiments]
    dags = DagSet(essential, check_essential(essential))
    return Members(source.with_graph(essential, named or None), dags)


def _require_one_class(source: LabelledGraph) -> None:
    """Refuse a DAG that could mean its whole class, unless it is marked as solved."""
    if not source.graph.undirected.size and source.mark != SOLVED:
        for_itself = "call count_extensions_pdag(G) or use Extensions(G)"
        _refuse_if_ambiguous(source, for_itself, takes_targets=True)


def _refuse_if_ambiguous(
    source: LabelledGraph, for_itself: str, takes_targets: bool
) -> None:
    arc = reversible_arc(source.graph.parents)
    if arc is not None:
        for_the_class = "essential_graph(G)"
        if takes_targets:
            for_the_class = f"targets=[] or {for_the_class}"
        raise NotEssentialError._about(
            arc,
            "The graph is fully directed, but an equivalent DAG reverses "
            "{0!r} -> {1!r}, so it could mean one DAG or its whole class. "
            f"For the class, pass {for_the_class}. For this DAG alone, {for_itself}.",
        )._renamed(source.nodes, final=True)


def _error_from(source: LabelledGraph, check: Callable[[PDAG], object]) -> Any:
    try:
        with source.errors:
            check(source.graph)
    except InvalidGraphError as error:
        return error
    return None


def _not_essential_error(source: LabelledGraph) -> InvalidGraphError:
    """The error that says why a graph is no essential graph, and how to go on."""
    fault: InvalidGraphError = _error_from(source, check_essential)
    if isinstance(fault, DirectedCycleError):
        return fault
    extension_error = _error_from(source, extension_order)
    if extension_error is None:
        advice = "For the DAGs that extend it, use count_extensions_pdag or Extensions."
        return type(fault)(f"{fault} {advice}", fault.witness)
    where = ""
    if not set(extension_error.witness) <= set(fault.witness):
        where = f" the edges among {name_list(extension_error.witness)}"
    return _ERROR_IF_NO_EXTENSION[type(fault)](
        f"{fault} No DAG extends{where or ' it'}, so count_extensions_pdag gives 0; "
        f"{USE_REPAIR}",
        fault.witness,
    )


# A list of experiments, each a collection of nodes or one node.
Targets: TypeAlias = Iterable[Any]


def read_experiments(source: LabelledGraph, targets: Targets) -> list[list[int]]:
    if not isinstance(targets, Iterable):
        raise TypeError(
            f"targets must be a list of experiments, such as [{targets!r}]."
        )
    if isinstance(targets, str | bytes):
        targets = [targets]
    elif targets in source and targets:
        raise ValueError(
            f"targets={targets!r} is itself a node. Write [{targets!r}] for one "
            "experiment on it, or pass a list of experiments."
        )
    elif isinstance(targets, Set) and len(targets) > 1:
        nodes = sorted(targets, key=repr)
        if not all(map(source.is_collection, nodes)):
            raise ValueError(
                f"targets={{{name_list(nodes)}}} is ambiguous. Write "
                f"targets=[{{{name_list(nodes)}}}] for one experiment on all these "
                f"nodes, or targets=[{name_list(nodes)}] for one experiment on each."
            )
    return [source.vertices(experiment, "Target") for experiment in targets]
