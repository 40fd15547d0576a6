"""Causal effects over a set of DAGs.

Imports `_classes` and all below it.
"""
