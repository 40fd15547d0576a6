"""Causal effects over a set of DAGs.

Imports `_classes`, `_data`, `adapters`, `core` and `_support`.
"""
