"""What can an experiment show, and how likely is each outcome?

An experiment on v reveals which of its neighbours are its parents, so an *outcome* is a
possible set of parents. IDA needs the same sets. They are the cliques among the
neighbours of v, and can be exponentially many.

The examples use the diamond of `_picking`, where an experiment on a has four outcomes:

    parents of a         none    b    c    b and c
    AMOs                    2    1    1          6
    undirected edges left   1    0    0          3

Imports `_picking`, `_orders`, `_pdag`, `_chordal` and `_base`.
"""
