"""Stand-ins for the modules directly under `nx_mec` that old pickles name.

Imports `_support`.
"""
