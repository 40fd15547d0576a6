"""Registers the public functions with NetworkX's dispatcher."""

from __future__ import annotations

import functools
import inspect
from collections.abc import Callable
from typing import Any, TypeVar, cast

import networkx as nx

from ._priority import is_settled

# All libraries share one namespace, and a clash fails at import.
PREFIX = "nx_mec_"

Function = TypeVar("Function", bound=Callable[..., Any])

_NOT_GIVEN = object()


def dispatchable(
    *graphs: str, returns_graph: bool = False
) -> Callable[[Function], Function]:
    """A decorator that makes a function known to NetworkX, for ``backend=``.

    `graphs` names the leading graph arguments, if they are not just G.
    """

    has_one_graph = len(graphs) < 2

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
        def call(
            G: Any = _NOT_GIVEN, /, *args: Any, backend: Any = None, **kwargs: Any
        ) -> Any:
            if G is _NOT_GIVEN:
                return registered(backend=backend, **kwargs)
            # The dispatcher takes longer than counting a small graph, so it is left out
            # where it could only choose this very function.
            if not (has_one_graph and is_settled(G, backend)):
                return registered(G, *args, backend=backend, **kwargs)
            return function(G, *args, **kwargs) if args or kwargs else function(G)

        # So that help() shows `backend`.
        vars(call)["__signature__"] = signature
        return cast(Function, call)

    return register
