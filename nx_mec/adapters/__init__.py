"""Graph libraries and labels: between the caller's graphs and the core's integers.

Imports `core` and `_support`. Private: see `nx_mec`.
"""
