"""Run experiments until the DAG is known."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any, Generic, overload

from .._classes._equivalence import dag_order
from .._classes._members import Members
from .._classes._prepared import members_of
from .._classes._types import FromIgraph, IgraphGraph, Out
from .._support._dispatch import dispatchable
from .._support._html import html_table, in_braces
from .._support._progress import progress_bar
from .._support._warnings import warn
from ..adapters._labelled import read
from ..adapters._records import DiGraph, Graph, Node
from ..core._base._arithmetic import Number
from ..core._base._errors import BudgetExceededError, InvalidGraphError, renaming
from ..core._base._graph import PDAG, parents_from
from ..core._base._random import Seed
from ..core._base._validation import natural
from ..core._chordal._covers import halving_sets
from ..core._dag_set import DagSet
from ..core._outcomes._budget import MAX_OUTCOMES
from ..core._outcomes._scores import Strategy
from ..core._outcomes._set_scores import set_loss
from ..core._pdag._parts import no_such_parent, part_after_outcome, parts_of
from ._candidates import Candidates, Target
from ._experiments import require_listed, write_after
from ._planner import Planner, Scoring


@dataclass(frozen=True)
class LearningResult(Generic[Out]):
    """What `learn_dag` found.

    Attributes
    ----------
    dag : graph
        The true DAG. If `complete` is false, it still has the undirected edges that
        the experiments did not reach.
    interventions : list
        The experiments in order: each a node, or a frozenset of nodes.
    complete : bool
        Whether every edge was directed.
    """

    __module__ = "nx_mec"

    dag: Out
    interventions: list[Node]
    complete: bool

    def _repr_html_(self) -> str:
        caption = "The DAG is known" if self.complete else "Some edges are left"
        names = [
            in_braces(x) if isinstance(x, frozenset) else x for x in self.interventions
        ]
        return html_table(caption, ["step", "on"], enumerate(names, 1), len(names))


# Sets are grown from so many of the best nodes, each try within so many states.
_NODES_TRIED = 8
_STATES_PER_TRY = 10_000


@overload
def learn_dag(
    G: FromIgraph,
    experiment: Graph | Callable[[Node], Iterable[Node]],
    strategy: Strategy,
    *,
    candidates: Iterable[Any] | None = None,
    max_experiments: int | None = None,
    max_size: int | None = 1,
    samples: int | None = None,
    seed: Seed = None,
    n_jobs: int | None = None,
    progress: bool = False,
    max_states: int = MAX_OUTCOMES,
    backend: str | None = None,
) -> LearningResult[IgraphGraph]: ...
@overload
def learn_dag(
    G: Graph,
    experiment: Graph | Callable[[Node], Iterable[Node]],
    strategy: Strategy,
    *,
    candidates: Iterable[Any] | None = None,
    max_experiments: int | None = None,
    max_size: int | None = 1,
    samples: int | None = None,
    seed: Seed = None,
    n_jobs: int | None = None,
    progress: bool = False,
    max_states: int = MAX_OUTCOMES,
    backend: str | None = None,
) -> LearningResult[DiGraph]: ...
@dispatchable(returns_graph=True)
def learn_dag(
    G: Graph,
    experiment: Graph | Callable[[Node], Iterable[Node]],
    strategy: Strategy,
    *,
    candidates: Iterable[Any] | None = None,
    max_experiments: int | None = None,
    max_size: int | None = 1,
    samples: int | None = None,
    seed: Seed = None,
    n_jobs: int | None = None,
    progress: bool = False,
    max_states: int = MAX_OUTCOMES,
    backend: str | None = None,
) -> LearningResult[Graph]:
    """Run the best experiment, again and again, until the DAG is known.

    If the `candidates` cannot direct every edge, it warns and returns what it found.
    The other arguments are as for `intervention_scores`.

    Parameters
    ----------
    experiment : graph or callable
        The true DAG, or a function from a node to all its parents. For an experiment on
        a set it is called for each node, and edges inside the set stay unknown.
    max_experiments : int, optional
        Stop after so many.
    max_size : int or None
        How many candidate nodes one experiment may join. A set grows for as long as its
        score improves. With None there is no limit, and each experiment halves the
        largest clique, whatever the strategy.

    Raises
    ------
    InvalidGraphError
        If the graph rules out the DAG, or an answer of the function.

    Examples
    --------
    >>> truth = nx_mec.parse_graph("a <- b <- c")
    >>> result = nx_mec.learn_dag(nx_mec.essential_graph(truth), truth, "minmax")
    >>> result.interventions, list(result.dag.edges)
    (['b'], [('b', 'a'), ('c', 'b')])
    """
    scoring = Scoring.checked(strategy, max_states, n_jobs, samples, seed)
    limit = (
        math.inf
        if max_experiments is None
        else natural(max_experiments, "max_experiments")
    )
    members = members_of(G)
    source = members.source
    allowed = Candidates(source, candidates, max_size)
    ask = _asker(members, experiment)
    targets: list[Target] = []
    names = []
    edges = members.dags.closed.undirected.size // 2
    with scoring.advice(), source.errors, progress_bar(progress, edges, "edge") as bar:
        learner = _Learner(members.dags, allowed, scoring)
        while len(targets) < limit and (chosen := learner.choose()) is not None:
            target, name = chosen
            bar.update(learner.apply({v: ask(v) for v in target}))
            targets.append(target)
            names.append(name)
    graph = learner.graph()
    if graph.undirected.size and len(targets) < limit:
        warn(
            f"The candidates leave {graph.undirected.size // 2} edges undirected, so "
            "the result's .dag is only partly directed."
        )
    return LearningResult(
        write_after(source, graph, targets), names, not graph.undirected.size
    )


def _asker(members: Members, experiment: Graph) -> Callable[[int], list[int]]:
    """The experiment, from a vertex to its parents."""
    source = members.source
    owner = getattr(experiment, "__self__", None)
    # igraph's method answers with indices, which need not be the labels.
    if hasattr(owner, "vs") and experiment.__name__ == "predecessors":
        experiment = owner
    if callable(experiment):

        def ask(v: int) -> list[int]:
            answer = experiment(source.nodes[v])
            if answer is None:
                raise TypeError(
                    f"experiment({source.nodes[v]!r}) returned None. It must return "
                    "the node's parents, or [] if it has none."
                )
            return source.vertices(answer, "The experiment's parent")

        return ask
    truth = read(experiment)
    dag_order(truth)
    dag = source.aligned(truth)
    if dag is None or dag not in members.dags:
        raise InvalidGraphError(
            "The DAG given as the experiment is not in the graph's class: it has other "
            "nodes, edges, arcs or v-structures."
        )
    return dag.parents.row


class _Learner:
    """What is known so far: the arcs found, and the parts that are left."""

    def __init__(self, dags: DagSet, candidates: Candidates, scoring: Scoring) -> None:
        self._start = dags.closed
        self._counting = dags.counting
        self._candidates = candidates
        self._scoring = scoring
        self._found: defaultdict[int, set[int]] = defaultdict(set)
        # Halving needs no scores.
        self._halves = candidates.max_size is None and not candidates.sets
        self._planner = Planner(dags, [] if self._halves else candidates.all, scoring)

    def graph(self) -> PDAG:
        arcs = [(u, v) for v, parents in self._found.items() for u in parents]
        return self._start.directed(parents_from(self._start.n, arcs))

    def choose(self) -> tuple[Target, Any] | None:
        """The next experiment, and its name for the caller."""
        candidates = self._candidates
        if self._halves:
            sets = halving_sets(self.graph().undirected, set(candidates.vertices))
            return (
                (tuple(sets[0]), candidates.source.label_set(sets[0])) if sets else None
            )
        best = self._planner.best()
        if best is None:
            return None
        if candidates.max_size == 1 or best >= len(candidates.vertices):
            return candidates.all[best], candidates.name(best)
        target = self._grown()
        return target, candidates.source.label_set(target)

    def _grown(self) -> Target:
        """The best node, and each of the next best that improves the score."""
        planner, strategy = self._planner, self._scoring.strategy
        vertices = self._candidates.vertices
        limit = self._candidates.max_size or len(vertices)
        # For each part by its lowest vertex, the vertices taken and their loss.
        taken: dict[int, tuple[list[int], Number]] = {}
        size = 0
        for i in planner.ranking(limit * _NODES_TRIED):
            if i >= len(vertices) or size == limit:
                continue
            part = planner.part_of[vertices[i]]
            before, loss_before = taken.get(part.vertices[0], ([], math.inf))
            grown, loss = sorted([*before, vertices[i]]), planner.loss(i)
            if before:
                sets = [list(part.positions(grown))]
                counting = self._counting.on(part.vertices)
                try:
                    loss = set_loss(
                        part.graph, sets, strategy, counting, _STATES_PER_TRY
                    )
                except BudgetExceededError:
                    continue
            if loss < loss_before:
                taken[part.vertices[0]] = grown, loss
                size += 1
        return tuple(sorted(v for some, _ in taken.values() for v in some))

    def apply(self, parents_of: dict[int, list[int]]) -> int:
        """Take in the outcome of an experiment, and count the edges it directs."""
        new_parents = {v: self._new_parents(v, parents_of) for v in parents_of}
        old = self._planner.parts_cut_by(parents_of)
        inside = defaultdict(list)
        for v in parents_of.keys() & self._planner.part_of.keys():
            inside[self._planner.part_of[v].vertices[0]].append(v)
        new = []
        directed = 0
        for part in old:
            vertices, before = part
            outcome = {
                part.positions([v])[0]: list(part.positions(new_parents[v]))
                for v in inside[vertices[0]]
            }
            with renaming(vertices):
                after = part_after_outcome(before, outcome)
            for v, u in after.parents.pairs():
                if not before.parents.contains(v, u):
                    self._found[vertices[v]].add(vertices[u])
                    directed += 1
            new += parts_of(after, vertices)
        self._planner.replace(old, new)
        return directed

    def _new_parents(self, v: int, parents_of: dict[int, list[int]]) -> list[int]:
        """The parents of v outside the experiment that were not known yet."""
        known = self._found[v].union(self._start.parents.row(v)).difference(parents_of)
        require_listed(known, v, parents_of[v])
        new = [u for u in parents_of[v] if u not in known and u not in parents_of]
        for u in new:
            if not self._start.undirected.contains(v, u) or v in self._found[u]:
                raise no_such_parent(u, v)
        return new
