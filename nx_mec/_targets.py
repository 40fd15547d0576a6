"""Which equivalence class a graph stands for, with or without targets."""

from __future__ import annotations

from collections.abc import Iterable, Set
from typing import Any, TypeAlias

from .adapters._labelled import Labelled
from .core._dag_set import DagSet
from .core._errors import NotEssentialError, listed
from .core._essential import check_essential, essential_graph

# A list of experiments, each a collection of nodes or one node.
Targets: TypeAlias = Iterable[Any]


def read_experiments(source: Labelled, targets: Targets) -> list[list[int]]:
    if not isinstance(targets, Iterable):
        raise TypeError(
            f"targets must be a list of experiments, such as [{targets!r}]. A seed "
            "goes by keyword, as seed=."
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
                f"targets={{{listed(nodes)}}} is ambiguous. Write "
                f"targets=[{{{listed(nodes)}}}] for one experiment on all these nodes, "
                f"or targets=[{listed(nodes)}] for one experiment on each."
            )
    return [source.vertices(experiment, "Target") for experiment in targets]


def class_of(source: Labelled, targets: Targets | None) -> DagSet:
    """Check the graph against the rules for `mec_size`, and prepare its class.

    Afterwards ``source.graph`` is the essential graph, also where a DAG was given.
    """
    graph = source.graph
    experiments = None if targets is None else read_experiments(source, targets)
    is_dag = graph.undirected.size == 0
    with source.errors:
        search = check_essential(graph)
        if experiments is None and (not is_dag or "targets" in source.graph_attrs):
            return DagSet(graph, search)
        essential = essential_graph(graph, search.order, experiments or [])
        edge = essential.difference(graph)
        if edge is None:
            return DagSet(graph, search)
        if experiments is None:
            u, v = edge
            raise NotEssentialError._about(
                (v, u) if graph.parents.contains(u, v) else edge,
                "The graph is fully directed, but an equivalent DAG reverses "
                "{0!r} -> {1!r}, so it could mean one DAG or its whole class. For the "
                "class, call mec_size(G, targets=[]) or use essential_graph(G). For "
                "this DAG alone, as after background knowledge, call "
                "count_extensions_pdag(G) or use Extensions(G).",
            )
        if not is_dag:
            raise NotEssentialError._about(
                edge,
                "The graph is not the essential graph for these targets: that marks "
                "the edge between {0!r} and {1!r} differently. Pass a DAG with the "
                "targets, or an essential graph without them.",
            )
        source.graph = essential
        return DagSet(essential, check_essential(essential))
