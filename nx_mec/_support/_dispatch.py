"""Registers the public functions with NetworkX's dispatcher."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, TypeVar

import networkx as nx

# All libraries share one namespace, and a clash fails at import.
PREFIX = "nx_mec_"

Function = TypeVar("Function", bound=Callable[..., Any])


def dispatchable(
    *graphs: str, returns_graph: bool = False
) -> Callable[[Function], Function]:
    """`graphs` names the leading graph arguments, if they are not just G."""

    def register(function: Function) -> Function:
        registered: Function = nx._dispatchable(
            function,
            name=PREFIX + function.__name__,
            graphs={name: i for i, name in enumerate(graphs or ["G"])},
            preserve_all_attrs=True,
            returns_graph=returns_graph,
        )
        return registered

    return register
