"""Whether to answer exactly or from sampled DAGs, and what experiments tell either way.

Imports `_weighing` and all below it.
"""
