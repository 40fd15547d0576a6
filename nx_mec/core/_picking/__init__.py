r"""Which DAGs orient a chordal graph? Clique-Picking counts, samples and lists them.

An *AMO* is an orientation with no cycle and no v-structure. Each AMO starts with some
maximal clique, and once that is placed, the rest falls into independent subproblems.
Each subproblem is a subtree of the clique tree, which we call a *flower*. Its *base* is
the separator that was placed before it.

The examples here and in `_outcomes` use the *diamond*, which has 10 AMOs. Its cliques
are abc and bcd, and their separator is bc. Once abc is placed, one flower is left: d,
with the base bc. ::

        b
      / | \
     a  |  d
      \ | /
        c

Imports `_orders`, `_pdag`, `_chordal` and `_base`.
"""
