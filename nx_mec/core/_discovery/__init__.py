"""The search for the DAG with the best score.

`_order_search` moves over orders of the vertices, and asks `_families` which parents
would improve a vertex. `_linear_families` answers that for numbers, without Python.

Imports `_base`.
"""
