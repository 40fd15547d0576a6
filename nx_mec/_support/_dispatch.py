"""Registers the public functions with NetworkX's dispatcher."""

from __future__ import annotations

import functools
import inspect
from collections.abc import Callable
from typing import Any, TypeVar, cast

import networkx as nx

# All libraries share one namespace, and a clash fails at import.
PREFIX = "nx_mec_"

Function = TypeVar("Function", bound=Callable[..., Any])


_config = nx.config


def dispatchable(
    *graphs: str, returns_graph: bool = False
) -> Callable[[Function], Function]:
    """`graphs` names the leading graph arguments, if they are not just G."""

    # The types that belong to no backend, where the first graph is the only one.
    plain_types = (nx.DiGraph, nx.Graph) if len(graphs) < 2 else ()

    def register(function: Function) -> Function:
        # `backend` is declared for editors. The dispatcher adds it again, and takes it.
        signature = inspect.signature(function)
        own = [p for p in signature.parameters.values() if p.name != "backend"]
        vars(function)["__signature__"] = signature.replace(parameters=own)
        registered: Function = nx._dispatchable(
            function,
            name=PREFIX + function.__name__,
            graphs={name: i for i, name in enumerate(graphs or ["G"])},
            preserve_all_attrs=True,
            returns_graph=returns_graph,
        )

        @functools.wraps(registered)
        def call(*args: Any, **kwargs: Any) -> Any:
            # The dispatcher takes longer than counting a small graph.
            is_plain = args and type(args[0]) in plain_types and "backend" not in kwargs
            if is_plain and not any(_config.backend_priority.__dict__.values()):
                return function(*args, **kwargs)
            return registered(*args, **kwargs)

        return cast(Function, call)

    return register
