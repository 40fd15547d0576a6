"""Background knowledge, and the graphs that are no essential graphs.

Imports `_io`, `_classes` and all below them.
"""
