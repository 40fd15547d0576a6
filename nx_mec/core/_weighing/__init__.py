"""Members under a score that is a sum over the vertices and their parents.

Imports `_outcomes` and all below it.
"""
