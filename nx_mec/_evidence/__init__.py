"""Members weighed by evidence: `Posterior`, and the score of rows of data.

Imports `_classes`, `_data` and all below them.
"""
