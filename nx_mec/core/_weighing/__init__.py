"""Members under a score that is a sum over the vertices and their parents.

Imports `_dag_sets` and all below it.
"""
