"""Judging the members of a set: by a score, and against the truth.

Imports `_classes` and all below it.
"""
