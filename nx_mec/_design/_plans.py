"""Plan a batch of experiments before any of them is run."""

from __future__ import annotations

import heapq
import math
import numbers
from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from itertools import chain, combinations, islice
from typing import Any, cast

from .._classes._equivalence import dag_order
from .._classes._stands_for import members_of
from .._support._dispatch import dispatchable
from .._support._messages import html_table, in_braces
from ..adapters._convert import read
from ..adapters._labelled import LabelledGraph
from ..adapters._records import Graph, Node
from ..core._base._errors import InvalidGraphError, name_list
from ..core._base._graph import PDAG, Adjacency, edgeless, parents_from
from ..core._base._public_module import PublicModule
from ..core._base._random import Seed, continued
from ..core._base._validation import natural
from ..core._chordal._covers import cheapest_cover, halving_sets, packed
from ..core._pdag._essential import covered_parent
from ..core._pdag._parts import cut_edges
from ._candidates import Candidates, Target
from ._plan_search import PlanInformation, best_plan, grown_plan

# Up to so many sets of nodes, all are candidates for a plan.
_MOST_SETS = 600


@dataclass(frozen=True)
class ExperimentPlan:
    """What `plan_experiments` chose.

    Attributes
    ----------
    targets : list of set
        The experiments, as the argument ``targets`` takes them.
    bits : float
        The information that they are expected to give, all DAGs being equally likely.
    standard_error : float
        That of `bits`; 0 if it is exact.
    complete : bool
        Whether they identify the DAG, whichever it is.

    Examples
    --------
    >>> nx_mec.plan_experiments(nx_mec.parse_graph("a -- b"))
    ExperimentPlan(targets=[{'a'}], bits=1.0, standard_error=0.0, complete=True)
    """

    __module__ = PublicModule(__name__)

    targets: list[set[Node]]
    bits: float
    standard_error: float
    complete: bool

    def _repr_html_(self) -> str:
        error = f" ± {self.standard_error:.2g}" if self.standard_error else ""
        amount = f"{self.bits:.4g}{error}"
        caption = f"{amount} {'bit' if amount == '1' else 'bits'}"
        if self.complete:
            caption += ", which settles all"
        rows = enumerate(map(in_braces, self.targets), 1)
        return html_table(caption, ["experiment", "on"], rows, len(self.targets))


@dispatchable()
def plan_experiments(
    G: Graph,
    budget: float | None = None,
    *,
    max_size: int | None = 1,
    candidates: Iterable[Any] | None = None,
    costs: Mapping[Node, float] | None = None,
    seed: Seed = None,
    progress: bool = False,
    backend: str | None = None,
) -> ExperimentPlan:
    """Return a batch of experiments, all chosen before any outcome is known.

    Within a budget, it looks for the batch that is expected to reveal the most about
    the true DAG. Without one, it gives a batch that identifies the DAG, whichever it
    is.

    Parameters
    ----------
    G : NetworkX or other graph, Matrix, MEC or Extensions
        A CPDAG or other partially directed graph, which stands for the DAGs that extend
        it.
    budget : number, optional
        The most experiments, or their highest total cost. Without it, the plan directs
        every edge that the candidates can. On a class that plan is the smallest or
        cheapest for single nodes, and the shortest for ``max_size=None``.
    max_size : int or None
        How many candidate nodes one experiment may set; None for any number. With both
        `costs` and `budget` it changes nothing: setting nodes one by one costs the same
        as setting them together, and reveals all that and the edges between them too.
        So joining nodes never helps.
    candidates : collection, optional
        The nodes, and the sets of nodes, that can be experimented on. By default, all
        nodes. A set is used as it is, whatever `max_size`.
    costs : dict, optional
        The cost of each node. An experiment costs the sum over its nodes.
    seed : int, random.Random, or NumPy Generator or RandomState, optional
        For the sampled DAGs on which plans for large classes are judged.
    progress : bool
        Show a progress bar for each stage of the work. This needs tqdm.
    backend : str, optional
        The NetworkX backend to run on. ``"mec"`` gives the same result as the default.

    Returns
    -------
    ExperimentPlan
        The ``targets`` of the experiments, the ``bits`` that they are expected to give,
        and whether they are ``complete``, that is, sure to identify the DAG.

    Raises
    ------
    InvalidGraphError
        If no DAG extends G, or a candidate is not in it or has no cost in `costs`.
    ValueError
        If the budget or a cost is negative.

    Examples
    --------
    >>> G = nx_mec.parse_graph("a -- b -- c -- d -- e")
    >>> nx_mec.plan_experiments(G).targets
    [{'b'}, {'d'}]
    >>> plan = nx_mec.plan_experiments(G, 1)
    >>> plan.targets, round(plan.bits, 2), plan.complete
    ([{'c'}], 1.52, False)
    """
    members = members_of(G)
    source, dags = members.source, members.dags
    edges = dags.closed.undirected
    allowed = Candidates(source, candidates, max_size)
    allowed.vertices = [v for v in allowed.vertices if edges.degree(v)]
    cost_of = _costs(source, allowed, costs)
    if costs is None and budget is not None:
        budget = natural(cast(int, budget), "budget")
    elif budget is not None:
        # Sums such as 0.1 + 0.2 must fit a budget of 0.3.
        budget = _amount(budget, "budget") * (1 + 1e-12)
        # For the same cost, an experiment on each node shows all that one on both does.
        allowed.max_size = 1

    def price(target: Target) -> float:
        return 1 if costs is None else sum(cost_of[v] for v in target)

    information = PlanInformation(dags, continued(seed), progress)
    with source.errors:
        plan = _covering_plan(edges, allowed, cost_of, price)
        if budget is not None and sum(map(price, plan)) > budget:
            targets = _all_targets(allowed)
            if targets is None:
                plan = grown_plan(information, allowed, int(budget))
            else:
                most = math.log2(dags.counts.total)
                plan = best_plan(
                    information, {t: price(t) for t in targets}, budget, most
                )
        return ExperimentPlan(
            [set(source.labels(t)) for t in plan], *information.final(plan)
        )


def _amount(value: Any, name: str) -> float:
    if not isinstance(value, numbers.Real) or not 0 <= float(value) < math.inf:
        raise ValueError(f"{name} must be a finite number of 0 or more, not {value!r}.")
    return float(value)


def _costs(source: LabelledGraph, allowed: Candidates, costs: Any) -> dict[int, float]:
    needed = sorted(set(allowed.vertices).union(*allowed.sets))
    if costs is None:
        return dict.fromkeys(needed, 1)
    if not hasattr(costs, "items"):
        raise TypeError("costs must be a dictionary from nodes to numbers.")
    given = {
        source.vertex(x): _amount(c, f"The cost of {x!r}") for x, c in costs.items()
    }
    if missing := source.labels(v for v in needed if v not in given):
        raise InvalidGraphError(
            f"costs has no entry for {name_list(missing)}. Add them, or name the nodes "
            "that can be experimented on as candidates.",
            missing,
        )
    return given


def _all_targets(allowed: Candidates) -> list[Target] | None:
    """Every experiment that can be run, unless they are too many."""
    vertices = allowed.vertices
    sizes = range(2, min(allowed.max_size or len(vertices), len(vertices)) + 1)
    joined = chain.from_iterable(combinations(vertices, size) for size in sizes)
    sets = list(islice(joined, _MOST_SETS + 1))
    if len(sets) > _MOST_SETS:
        return None
    return [*[(v,) for v in vertices], *sets, *allowed.sets]


def _covering_plan(
    edges: Adjacency,
    allowed: Candidates,
    cost_of: dict[int, float],
    price: Callable[[Target], float],
) -> list[Target]:
    """Experiments that hold just one end of each edge, where that is possible."""
    cover = cheapest_cover(edges, {v: cost_of[v] for v in allowed.vertices})
    size = allowed.max_size or max(edges.n, 1)
    options = [packed(edges, cover, size)]
    if size > 1:
        halves = halving_sets(edges, set(allowed.vertices))
        options.append(
            [h[i : i + size] for h in halves for i in range(0, len(h), size)]
        )
    plans = [[tuple(target) for target in option] for option in options]
    if allowed.sets:
        # Only the sets reach the edges that no single candidate touches.
        plans = [_greedy_cover(edges, [*plan, *allowed.sets], price) for plan in plans]
    if allowed.max_size is None and not allowed.sets:
        return min(plans, key=lambda plan: (len(plan), sum(map(price, plan))))
    return min(plans, key=lambda plan: (sum(map(price, plan)), len(plan)))


def _greedy_cover(
    edges: Adjacency, targets: list[Target], price: Callable[[Target], float]
) -> list[Target]:
    """Take the least cost for each new edge in turn, then drop what became needless."""
    graph = PDAG(edges, edgeless(edges.n))
    cuts = {t: {frozenset(edge) for edge in cut_edges(graph, t)} for t in targets}
    queue = sorted((price(t) / len(cut), t) for t, cut in cuts.items() if cut)
    times_cut: Counter[frozenset[int]] = Counter()
    plan = []
    while queue:
        rate, target = heapq.heappop(queue)
        new = sum(edge not in times_cut for edge in cuts[target])
        if new and price(target) / new > rate:
            heapq.heappush(queue, (price(target) / new, target))
        elif new:
            plan.append(target)
            times_cut.update(cuts[target])
    needless = set()
    for target in sorted(plan, key=price, reverse=True):
        if all(times_cut[edge] > 1 for edge in cuts[target]):
            needless.add(target)
            times_cut.subtract(cuts[target])
    return [target for target in plan if target not in needless]


@dispatchable("D")
def verifying_set(D: Graph, *, backend: str | None = None) -> frozenset[Node]:
    """Return the fewest nodes to experiment on, one at a time, to confirm a DAG.

    Those experiments tell D from every DAG that is Markov equivalent to it. No strategy
    can learn D with fewer experiments on single nodes, so this is a yardstick for them.

    Parameters
    ----------
    D : NetworkX or other graph, Matrix, MEC or Extensions
        A DAG.
    backend : str, optional
        The NetworkX backend to run on. ``"mec"`` gives the same result as the default.

    Returns
    -------
    frozenset
        One smallest set of such nodes.

    Raises
    ------
    InvalidGraphError
        If D is not a DAG.

    References
    ----------
    Choo, Shiragur and Bhattacharyya, "Verification and Search Algorithms for Causal
    DAGs", NeurIPS 2022.

    Examples
    --------
    >>> len(nx_mec.verifying_set(nx_mec.parse_graph("a -> b -> c -> d -> e")))
    1
    """
    source = read(D)
    parents = source.graph.parents
    dag_order(source)  # Refuses all but a DAG.
    # The covered arcs form a forest, and the experiments must cut each of them.
    covered = []
    for v in range(parents.n):
        if (u := covered_parent(parents, v)) >= 0:
            covered += [(u, v), (v, u)]
    cover = cheapest_cover(
        parents_from(parents.n, covered), dict.fromkeys(range(parents.n), 1)
    )
    return source.label_set(cover)
