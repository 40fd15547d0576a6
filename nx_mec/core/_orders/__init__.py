"""Known arcs, and counting the topological orders that obey them.

Imports `_pdag` and `_base`.
"""
