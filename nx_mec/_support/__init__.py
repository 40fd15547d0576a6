"""Plumbing that knows no graph: dispatch, extras, warnings, progress and workers.

Imports nothing else of ours.
"""
