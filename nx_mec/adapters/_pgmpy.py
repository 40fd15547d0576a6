"""pgmpy's graphs. They are NetworkX graphs, but not all mean the same by an edge."""

from __future__ import annotations

import networkx as nx

from ..core._base._errors import InvalidGraphError
from . import _networkx
from ._labelled import RawGraph
from ._records import Graph

# These keep the ends of their edges in attributes, which a plain reading would miss.
_MIXED_GRAPHS = {"ADMG", "AncestralBase", "_CoreGraph"}


def accepts(G: object) -> bool:
    return isinstance(G, nx.Graph)


def read(G: Graph) -> RawGraph:
    if any(kind.__name__ in _MIXED_GRAPHS for kind in type(G).__mro__):
        raise InvalidGraphError(
            f"pgmpy's {type(G).__name__} can hold bidirected edges, which are not "
            "supported. Pass a PDAG, a DAG or a Bayesian network."
        )
    raw = _networkx.read(G)
    # Before pgmpy 1.1, the latent nodes are a set beside the node attributes.
    if latents := vars(G).get("latents"):
        raw.give_role(
            "latent", [v for v, node in enumerate(raw.nodes) if node in latents]
        )
    return raw
