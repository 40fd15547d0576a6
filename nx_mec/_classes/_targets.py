"""The argument ``targets``: a list of experiments."""

from __future__ import annotations

from collections.abc import Iterable, Set
from typing import Any, TypeAlias

from ..adapters._labelled import LabelledGraph
from ..core._base._errors import name_list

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
