"""Choosing experiments, and applying what they find.

Imports `_classes`, `adapters`, `core` and `_support`.
"""
