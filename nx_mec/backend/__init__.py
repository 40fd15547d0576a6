"""The NetworkX backend ``mec``. Private: use it through NetworkX's dispatcher.

Imports `adapters`, `core` and `_support`. No package imports it.
"""
