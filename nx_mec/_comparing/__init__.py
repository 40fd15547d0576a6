"""Comparing the members of a set: by a score, and with the true DAG.

Imports `_classes`, `adapters`, `core` and `_support`.
"""
