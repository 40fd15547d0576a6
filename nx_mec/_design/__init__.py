"""Choosing experiments, and applying what they find.

Imports `_classes` and all below it.
"""
