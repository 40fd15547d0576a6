"""The possible parents of one vertex: their groups, sizes and scores.

Imports `_picking` and all below it.
"""
