"""One file for each text format, and what they share.

Imports `_classes`, `adapters`, `core` and `_support`.
"""
