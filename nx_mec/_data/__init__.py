"""The caller's tables of data: arrays, and frames of any library.

Imports `adapters` and all below it.
"""
