"""What causes do over a set of DAGs: their parents, descendants and adjustment sets.

Imports `_estimation` and all below it.
"""
