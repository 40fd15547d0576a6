"""Sets of DAGs: the members of one graph, and of many graphs on the same vertices.

Imports `_outcomes` and all below it.
"""
