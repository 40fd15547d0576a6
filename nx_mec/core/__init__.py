"""Chordal graphs on the vertices ``range(n)``, for use from any graph library.

Imports no graph library and nothing else of ours, and knows no labels. The names
below check their input; the underscored modules trust theirs and are private.
"""

from ._api import AMOs, CliqueTree, chordless_cycle, clique_tree, count_amos, is_chordal
from ._base._errors import InvalidGraphError, NotChordalError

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

# Pickles name a function by this, so they survive moves of the code.
for _function in chordless_cycle, clique_tree, count_amos, is_chordal:
    _function.__module__ = __name__
