"""Undirected chordal graphs: search, cliques, chordless cycles and triangulation.

Imports `_base`.
"""

import sys


def __getattr__(name: str) -> object:
    # Pickles of release 1.0 look for the functions of `core` here.
    if name not in ("chordless_cycle", "clique_tree", "count_amos", "is_chordal"):
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(sys.modules["nx_mec.core"], name)
