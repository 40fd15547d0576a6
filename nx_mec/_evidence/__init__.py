"""What data says of graphs: `Posterior`, the score of rows, and `check_graph`.

Imports `_ensembles`, `_models`, `_classes`, `_data`, `adapters`, `core` and `_support`.
"""
