"""Graphs to and from files and matrices.

Imports `_classes`, `adapters`, `core` and `_support`.
"""
