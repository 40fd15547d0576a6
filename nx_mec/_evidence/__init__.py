"""What data says of graphs: `Posterior`, the score of rows, and `check_graph`.

Imports `_ensembles` and all below it.
"""
