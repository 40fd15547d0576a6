"""Plumbing that knows no graph: dispatch, extras, warnings, pickles and workers.

Imports nothing else of ours.
"""
