"""Sets of DAGs: the members of one graph, and of many graphs on the same vertices.

Imports `_outcomes`, `_picking`, `_orders`, `_pdag`, `_chordal` and `_base`.
"""
