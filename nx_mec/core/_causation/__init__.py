"""What causes do over a set of DAGs: their parents, descendants and adjustment sets.

Imports `_estimation`, `_weighing`, `_dag_sets`, `_outcomes`, `_pdag` and `_base`.
"""
