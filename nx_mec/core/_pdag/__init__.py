"""Partially directed graphs: essential graphs, extensions and Meek's rules.

Imports `_chordal` and `_base`.
"""
