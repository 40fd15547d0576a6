"""Undirected chordal graphs: search, cliques, chordless cycles and triangulation.

Imports `_base`.
"""
