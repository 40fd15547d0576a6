"""Chordal graphs on the vertices ``range(n)``, for use from any graph library.

Imports no graph library and nothing else of ours, and knows no labels. The names
below check their input; the underscored modules trust theirs and are private.
"""

from importlib import import_module as _import_module
from types import FunctionType as _Function
from typing import TYPE_CHECKING

__all__ = [
    "AMOs",
    "CliqueTree",
    "InvalidGraphError",
    "NotChordalError",
    "chordless_cycle",
    "clique_tree",
    "count_amos",
    "is_chordal",
]

if TYPE_CHECKING:
    from ._api import (
        AMOs,
        CliqueTree,
        chordless_cycle,
        clique_tree,
        count_amos,
        is_chordal,
    )
    from ._base._errors import InvalidGraphError, NotChordalError
else:
    # Names load on first use. If the package imported its own modules, two threads that
    # make their first calls at once would wait for each other's imports, and one fail.
    def __getattr__(name):
        if name not in __all__:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        module = "._base._errors" if name.endswith("Error") else "._api"
        value = getattr(_import_module(module, __name__), name)
        if isinstance(value, _Function):
            # Pickles name it by this, so they survive moves of the code.
            value.__module__ = __name__
        globals()[name] = value
        return value

    def __dir__():
        return __all__
