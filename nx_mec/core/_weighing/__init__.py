"""Members under a score that is a sum over the vertices and their parents.

Imports `_dag_sets`, `_outcomes`, `_pdag`, `_chordal` and `_base`.
"""
