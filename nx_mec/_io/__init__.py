"""Graphs to and from files, matrices and pictures.

Imports `_classes` and all below it.
"""
