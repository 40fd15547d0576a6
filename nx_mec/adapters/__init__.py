"""Graph libraries and labels: between the caller's graphs and the core's integers.

`_convert` is the way in and out. It asks `_registry` for the adapter of a library, and
the adapters make what `_labelled` defines.

Imports `core` and `_support`. Private: see `nx_mec`.
"""
