"""Background knowledge, and the graphs that are no essential graphs.

Imports `_io`, `_classes`, `adapters`, `core` and `_support`.
"""

# Pickles of release 1.0 look for its functions here.
from .._support._pickles import moved as __getattr__  # noqa: F401
