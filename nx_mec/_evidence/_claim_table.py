"""The claims of one DAG in the caller's labels, with their tests and their warnings."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Iterable
from functools import lru_cache
from itertools import islice
from typing import Any

import numpy as np

from .._data._frames import Floats
from .._models._local_model import LocalModel
from .._support._warnings import MisfitWarning, warn
from ..adapters._labelled import LabelledGraph
from ..adapters._records import Node
from ..core._base._caching import cached_property
from ..core._base._errors import name_list
from ..core._base._graph import PDAG
from ._claim_tests import ClaimTests
from ._claims import Claims, Independence

NAMING_COLUMNS = "claim", "node", "other", "given"
_CLAIMS_AT_ONCE = 20_000
_WARNING_LEVEL = 0.001
_CLAIMS_NAMED = 3
# In a large table, only so many true claims get a second test. That is far more than
# could be refuted after Holm's correction.
_MOST_RETESTED = 1000
# Past so many claims, a posterior tests only the nodes next to each target.
_MOST_CLAIMS_UNASKED = 20_000

NamedClaim = tuple[str, Node, Any, frozenset[Node]]


def named_independences(
    source: LabelledGraph, claims: Iterable[Independence]
) -> list[NamedClaim]:
    nodes, label_set = source.nodes, lru_cache(1000)(source.label_set)
    return [("independent", nodes[u], nodes[v], label_set(x)) for u, v, x in claims]


class ClaimTable:
    """The claims of one DAG with their results. Each is tested as it is added.

    For a warning, only refutations matter, and on a large graph only those near
    targets.
    """

    def __init__(
        self,
        source: LabelledGraph,
        dag: PDAG,
        model: LocalModel,
        for_warning: bool = False,
    ) -> None:
        self._source, self._model, self._for_warning = source, model, for_warning
        self.claims = Claims(source, dag)
        self._experiments = {i: x for i, x in enumerate(model.targets.settings) if x}
        self._named: list[NamedClaim] = []
        self._results = [np.empty((0, 2))]
        self._on_experiments = dag.n * len(self._experiments)
        self.most_claims = dag.n * (dag.n - 1) // 2 + self._on_experiments

    @cached_property
    def _tests(self) -> ClaimTests:
        return self._tests_below(min(0.05, _MOST_RETESTED / max(self.most_claims, 1)))

    def _tests_below(self, bar: float) -> ClaimTests:
        nodes, model = self._source.nodes, self._model
        column_of = {v: model.column_of[nodes[v]] for v in self.claims.parents}
        return ClaimTests(self.claims, column_of, model, bar, self._for_warning)

    def add(self, named: list[NamedClaim], results: Any) -> None:
        """Add claims. The `results` have a p-value and a size for each."""
        self._named += named
        self._results.append(np.reshape(results, (-1, 2)))

    def add_independences(self) -> None:
        pairs = self.claims.independences()
        while some := list(islice(pairs, _CLAIMS_AT_ONCE)):
            self.add(
                named_independences(self._source, some), self._tests.independent(some)
            )

    def add_experiments(self) -> None:
        source, claims, model = self._source, self.claims, self._model
        near_targets = self._for_warning and self._on_experiments > _MOST_CLAIMS_UNASKED
        cut_off, unchanged = [], defaultdict(list)
        for i, nodes in self._experiments.items():
            targets = source.vertices([x for x in nodes if x in source])
            cut_off += [
                (v, i) for v in targets if model.perfect and claims.parents.get(v)
            ]
            tested: Collection[int] = (
                claims.next_to(targets) if near_targets else claims.parents
            )
            for family in claims.unchanged(set(targets), tested):
                unchanged[family].append(i)
        if frozenset() not in model.targets.settings:
            unchanged.clear()
        count = len(cut_off) + sum(map(len, unchanged.values()))
        # Holm's method cannot refute by a p-value above this, until half are refuted.
        bar = 2 * _WARNING_LEVEL / max(count, 1)
        tests = self._tests_below(bar) if self._for_warning else self._tests
        for v, i in cut_off:
            parents = source.label_set(claims.parents[v])
            self.add(
                [("cut off", source.nodes[v], self._experiments[i], parents)],
                tests.cut_off(v, i),
            )
        for (v, given), settings in unchanged.items():
            node, labels = source.nodes[v], source.label_set(given)
            each = [("unchanged", node, self._experiments[i], labels) for i in settings]
            self.add(each, tests.unchanged(v, given, settings))

    def columns(self) -> dict[str, Any]:
        """The columns of the table of `check_graph`, the least credible claim first."""
        p_values, sizes = np.vstack(self._results).T
        # In large tables many p-values are too small for a float.
        order = np.lexsort((-sizes, p_values))
        named = [self._named[i] for i in order.tolist()]
        untested = np.count_nonzero(np.isnan(p_values))
        if untested > len(named) / 2:
            warn(
                f"The rows could not test {untested:,} of the graph's {len(named):,} "
                "claims, so passing says little. The rows are too few, or a node does "
                "not vary in them. check_graph shows those claims with NaN.",
                MisfitWarning,
            )
        return {
            **{name: [x[i] for x in named] for i, name in enumerate(NAMING_COLUMNS)},
            "p_value": p_values[order],
            "adjusted": _by_holm(p_values[order]),
            "size": sizes[order],
        }


def warn_of_misfit(
    source: LabelledGraph, dag: PDAG, model: LocalModel, has_many_graphs: bool
) -> None:
    """Test the likeliest DAG of a `Posterior` against the experiments of its score."""
    if model.sample is None and model.kind == "mixed":
        warn(
            "The graph was not tested against the experiments, since the score was "
            "pickled without its rows. Make the score again, or pass check=False.",
            MisfitWarning,
        )
        return
    tested = ClaimTable(source, dag, model, for_warning=True)
    tested.add_experiments()
    table = tested.columns()
    refuted = int((table["adjusted"] < _WARNING_LEVEL).sum())
    if not refuted:
        return
    rows = islice(zip(*table.values(), strict=True), min(refuted, _CLAIMS_NAMED))
    worst = "; ".join(_misfit(*row) for row in rows)
    advice = ["check_graph(P, data, ...) lists all the claims."]
    if model.perfect:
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
        advice.append(
            "If the graph was learnt from data, pass a bootstrap to Posterior in its "
            "place."
        )
    warn(
        f"The experiments refute {refuted:,} of {len(table['claim']):,} claims of the "
        "likeliest DAG, so this Posterior may be sure of arcs that are false. The "
        f"worst: {worst}. {' '.join(advice)} To skip this test, pass check=False.",
        MisfitWarning,
    )


def _by_holm(rising: Floats) -> Floats:
    """Sorted p-values adjusted by Holm's method. NaNs come last, and stay NaN."""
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
