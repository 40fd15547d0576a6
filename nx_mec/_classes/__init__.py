"""Sets of DAGs in the caller's labels: `MEC`, `Extensions` and the questions on them.

Imports `_data`, `adapters`, `core` and `_support`.
"""
