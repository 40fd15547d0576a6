"""`discover`: from a table to the search in `core._discovery`, and back to a class.

Imports `_models`, `_knowledge`, `_classes`, `_data`, `adapters`, `core` and `_support`.
"""
