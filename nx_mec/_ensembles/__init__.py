"""Many graphs at once: `Ensemble`, and the bootstrap that makes one.

Imports `_discovery`, `_knowledge`, `_classes`, `_data`, `adapters`, `core` and
`_support`.
"""
