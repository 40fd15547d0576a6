"""The caller's tables of data: arrays, and frames of any library.

Imports `adapters`, `core` and `_support`.
"""
