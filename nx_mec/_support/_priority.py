"""Whether a call can do without NetworkX's dispatcher. Compiled: every call asks."""

from __future__ import annotations

import logging
from typing import Any

import networkx as nx

_config = nx.config
_is_installed = "mec" in _config.backends
# Where NetworkX says which backend it uses.
_is_logged = logging.getLogger("networkx.utils.backends").isEnabledFor


def is_settled(G: Any, backend: Any) -> bool:
    """Whether the dispatcher could only choose our own code, and would not say so."""
    owner = getattr(G, "__networkx_backend__", None)
    if owner is not None and owner != "networkx":
        return False
    if backend is not None:
        return backend == "mec" and _is_installed and not _is_logged(logging.DEBUG)
    priorities = _config.backend_priority.__dict__
    for names in priorities.values():  # noqa: SIM110
        if names:
            return False
    return True
