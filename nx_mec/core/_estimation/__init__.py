"""Whether to answer exactly or from sampled DAGs, and what experiments tell either way.

Imports `_weighing`, `_dag_sets`, `_outcomes`, `_orders`, `_pdag` and `_base`.
"""
