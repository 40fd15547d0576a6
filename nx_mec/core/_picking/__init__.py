"""Clique-Picking: counts, samples, lists and probabilities of orientations.

Imports `_orders` and all below it.
"""
