"""Graphs in arrays, errors, checks of arguments, random draws and arithmetic.

Imports nothing else of ours.
"""
