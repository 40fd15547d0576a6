"""Pictures of graphs and of distributions over DAGs, in figures and in notebooks.

`_content` decides what a `Picture` shows, and `_rendering` paints it.

Imports `_classes`, `adapters`, `core` and `_support`.
"""

# Pickles of release 1.0 look for its functions here.
from .._support._pickles import moved as __getattr__  # noqa: F401
