"""The object that NetworkX loads as the backend ``mec``.

The backend has no graph type of its own. Each call reads the caller's graph afresh,
which costs less than any conversion would save, and so no answer can be stale.
"""

from __future__ import annotations

from typing import Any

import networkx as nx

import nx_mec

from .._support._dispatch import PREFIX
from . import _algorithms, _separation
from ._info import NETWORKX_FUNCTIONS

# Below this many nodes, NetworkX's own code is done before ours has set up.
_FEWEST_NODES = {
    "find_minimal_d_separator": 0,
    "is_d_separator": 0,
    "is_minimal_d_separator": 0,
    "moral_graph": 16,
    "v_structures": 64,
}
_FEWEST_NODES_BY_DEFAULT = 5

# As plain attributes, since NetworkX looks each up twice for a call.
globals().update(
    (name, getattr(_separation if "separator" in name else _algorithms, name))
    for name in NETWORKX_FUNCTIONS
)


def convert_from_nx(G: Any, *args: object, **kwargs: object) -> Any:
    # NetworkX is about to cache the result. Detaching its cache for this backend
    # keeps that out of the graph's pickles, and spares the next call a warning.
    cache = getattr(G, "__networkx_cache__", None) or {}
    backends = cache.get("backends", {})
    backends.pop("mec", None)
    if not backends:
        cache.pop("backends", None)
    return G


def convert_to_nx(result: Any, *, name: str | None = None) -> Any:
    return result


def _graph_of(args: tuple[Any, ...], kwargs: dict[str, Any]) -> Any:
    return args[0] if args else kwargs.get("G")


def can_run(name: str, args: tuple[Any, ...], kwargs: dict[str, Any]) -> bool | str:
    if name in NETWORKX_FUNCTIONS and not isinstance(_graph_of(args, kwargs), nx.Graph):
        return "NetworkX's own functions take NetworkX graphs"
    return True


def should_run(name: str, args: tuple[Any, ...], kwargs: dict[str, Any]) -> bool | str:
    fewest = _FEWEST_NODES.get(name, _FEWEST_NODES_BY_DEFAULT)
    if name in NETWORKX_FUNCTIONS and len(_graph_of(args, kwargs)) < fewest:
        return "the graph is too small to gain"
    return True


def __getattr__(name: str) -> Any:
    if name.startswith(PREFIX):
        return getattr(nx_mec, name.removeprefix(PREFIX)).orig_func
    raise AttributeError(name)
