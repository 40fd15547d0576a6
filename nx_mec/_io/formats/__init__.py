"""One file for each text format, and what they share.

Imports `adapters` and all below it.
"""
