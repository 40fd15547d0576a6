"""Graphs and members weighed by evidence: `Posterior`, and the score of rows of data.

Imports `_ensembles` and all below it.
"""
