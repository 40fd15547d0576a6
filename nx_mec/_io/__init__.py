"""Graphs to and from files and matrices.

Imports `_classes` and all below it.
"""
