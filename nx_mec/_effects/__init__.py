"""Causal effects over a set of DAGs.

Imports `_classes`, `_data` and all below them.
"""
