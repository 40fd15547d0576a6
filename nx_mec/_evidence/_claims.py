"""What one DAG claims about the data, and the tests of those claims."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import islice
from typing import Any

import numpy as np

from .._data._frames import Floats
from .._models._local_model import Gain, Independence, LocalModel, Regression
from .._support._warnings import MisfitWarning, warn
from ..adapters._labelled import LabelledGraph
from ..adapters._records import Node
from ..adapters._roles import measured_vertices
from ..core._base._errors import name_list
from ..core._base._graph import PDAG

_NAMING_COLUMNS = "claim", "node", "other", "given"
_CLAIMS_AT_ONCE = 20_000
_WARNING_LEVEL = 0.001
_CLAIMS_NAMED = 3
# Past so many claims, a posterior tests only the nodes next to each target.
_MOST_CLAIMS_UNASKED = 20_000


class Claims:
    """Those among measured nodes, tested as they are added."""

    def __init__(self, source: LabelledGraph, dag: PDAG, model: LocalModel) -> None:
        self._model = model
        measured = measured_vertices(source)
        column = {v: model.column_of[source.nodes[v]] for v in sorted(measured)}
        # By column, for the nodes whose parents were all measured.
        self._parents = {
            column[v]: frozenset(column[u] for u in dag.parents.row(v))
            for v in column
            if measured.issuperset(dag.parents.row(v))
        }
        self._given = {
            v: frozenset(model.nodes[u] for u in parents)
            for v, parents in self._parents.items()
        }
        settings = model.targets.settings
        self._observations = [i for i, nodes in enumerate(settings) if not nodes]
        self._experiments = [i for i, nodes in enumerate(settings) if nodes]
        self._named: list[tuple[str, Node, Any, frozenset[Node]]] = []
        self._gains = [np.empty((0, len(Gain._fields)))]

    def _pairs(self) -> Iterator[Independence]:
        nodes, given = self._model.nodes, self._given
        families = list(self._parents.items())
        for i, (u, of_u) in enumerate(families):
            for v, of_v in families[i + 1 :]:
                if u not in of_v and v not in of_u:
                    both = given[u] | given[v]
                    self._named.append(("independent", nodes[u], nodes[v], both))
                    yield u, v, of_u | of_v

    def add_independences(self) -> None:
        pairs, rows = self._pairs(), self._model.only(*self._observations)
        while some := list(islice(pairs, _CLAIMS_AT_ONCE)):
            self._gains.append(self._model.gains_of_pairs(some, rows))

    def add_experiments(self, near_targets: bool = False) -> None:
        model, gains = self._model, []
        before = model.only(*self._observations)
        for i in self._experiments:
            targets, during = model.targets.settings[i], model.only(i)
            tested = self._next_to(targets) if near_targets else self._parents
            for v in tested:
                node, parents = model.nodes[v], sorted(self._parents[v])
                if node not in targets and self._observations:
                    self._named.append(("unchanged", node, targets, self._given[v]))
                    apart: list[Regression] = [(parents, before), (parents, during)]
                    gains.append(model.gain(v, (parents, before | during), apart))
                elif node in targets and model.perfect and parents:
                    self._named.append(("cut off", node, targets, self._given[v]))
                    gains.append(model.gain(v, ([], during), [(parents, during)]))
        self._gains.append(np.array(gains, float).reshape(-1, len(Gain._fields)))

    def _next_to(self, targets: frozenset[Any]) -> list[int]:
        inside = {v for v in self._parents if self._model.nodes[v] in targets}
        near = inside.union(*(self._parents[v] for v in inside))
        return [
            v
            for v, parents in self._parents.items()
            if v in near or not inside.isdisjoint(parents)
        ]

    def table(self) -> dict[str, Any]:
        """The columns of `check_graph`, with the least credible claim first."""
        gains = np.vstack(self._gains)
        p_values = self._model.p_values(gains)
        sizes = -np.expm1(-gains[:, 0] / gains[:, 1])
        # In large tables many p-values are too small for a float.
        order = np.lexsort((-sizes, p_values))
        named = [self._named[i] for i in order.tolist()]
        return {
            **{name: [x[i] for x in named] for i, name in enumerate(_NAMING_COLUMNS)},
            "p_value": p_values[order],
            "adjusted": _by_holm(p_values[order]),
            "size": sizes[order],
        }

    def warn_of_misfit(self, has_many_graphs: bool) -> None:
        """For a `Posterior`, whose likeliest DAG these claims are of."""
        count = len(self._parents) * len(self._experiments)
        self.add_experiments(near_targets=count > _MOST_CLAIMS_UNASKED)
        table = self.table()
        refuted = int((table["adjusted"] < _WARNING_LEVEL).sum())
        if not refuted:
            return
        rows = islice(zip(*table.values(), strict=True), min(refuted, _CLAIMS_NAMED))
        worst = "; ".join(_misfit(*row) for row in rows)
        advice = ["check_graph(P, data, ...) lists all the claims."]
        if self._model.perfect:
            advice.append(
                "If an experiment may only shift its targets, pass perfect=False to "
                "likelihood_score."
            )
        if has_many_graphs:
            advice.append(
                "All graphs may lack an edge, a target may be missing, a cause may be "
                "unmeasured, or the score's model may not fit."
            )
        else:
            advice.append("If the graph was learnt from data, weigh a bootstrap.")
        warn(
            f"The experiments refute {refuted:,} of {len(table['claim']):,} claims of "
            "the likeliest DAG, so this Posterior may be sure of what is wrong. The "
            f"worst: {worst}. {' '.join(advice)} To skip this test, pass check=False.",
            MisfitWarning,
        )


def _by_holm(rising: Floats) -> Floats:
    """The NaNs, which come last, stay."""
    tested = np.count_nonzero(~np.isnan(rising))
    factors = tested - np.arange(len(rising))
    return np.minimum(np.maximum.accumulate(rising * factors), 1)


def _misfit(claim: str, node: Any, targets: Any, given: Any, *numbers: float) -> str:
    setting, parents = (name_list(sorted(x, key=repr)) for x in (targets, given))
    size = f"(size {numbers[-1]:.2g})"
    if claim == "cut off":
        return f"with {setting} set, {node!r} still depends on {parents} {size}"
    if not given:
        return f"setting {setting} moves {node!r}, which has no parents {size}"
    return f"setting {setting} changes how {node!r} depends on {parents} {size}"
