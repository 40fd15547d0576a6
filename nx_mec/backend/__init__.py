"""The NetworkX backend ``mec``. Private: use it through NetworkX's dispatcher.

Imports any other package, and none imports it.
"""
