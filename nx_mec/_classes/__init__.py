"""Sets of DAGs in the caller's labels: `MEC`, `Extensions` and the questions on them.

Imports `adapters`, `core` and `_support`.
"""
