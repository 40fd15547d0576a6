"""Many graphs at once: `Ensemble`, and the bootstrap that makes one.

Imports `_knowledge` and all below it.
"""
