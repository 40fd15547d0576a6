"""How a node depends on its parents in the caller's data, for scores and tests.

`_sample` reads the table once. `_linear` and `_categorical` are the two kinds of
`LocalModel`, and `_choosing` makes the one that suits a sample.

Imports `_effects`, `_data`, `adapters`, `core` and `_support`.
"""
