"""Run experiments until the DAG is known."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any, overload

from .._classes._equivalence import dag_order
from .._classes._members import Members
from .._classes._stands_for import members_of
from .._support._dispatch import dispatchable
from .._support._extras import progress_bar
from .._support._messages import counted, html_table, in_braces, repr_of_fields
from .._support._warnings import InexactWarning, warn
from ..adapters._convert import read, read_as_drawn
from ..adapters._records import (
    DiGraph,
    Graph,
    HoldsGraph,
    Node,
    Out,
    OwnGraph,
    ResultsIn,
)
from ..core._base._arithmetic import Number
from ..core._base._errors import InvalidGraphError, callers_code
from ..core._base._graph import PDAG, parents_from
from ..core._base._public_module import PublicModule
from ..core._base._random import Seed
from ..core._base._validation import natural
from ..core._chordal._covers import halving_sets
from ..core._dag_sets._dag_set import DagSet
from ..core._estimation._exact_or_sampled import STATES_TO_GROW_A_SET, attempt
from ..core._outcomes._budget import MAX_OUTCOMES, Budget
from ..core._outcomes._scores import Strategy
from ..core._outcomes._set_scores import set_loss
from ..core._pdag._parts import no_such_parent, parts_of
from ._candidates import Candidates, Target
from ._experiments import require_listed, write_after
from ._scoring import Scoreboard, Scoring

# Sets are grown from so many of the best nodes.
_NODES_TRIED = 8


@dataclass(frozen=True)
class LearningResult(HoldsGraph[Out]):
    """What `learn_dag` found. Our functions take it wherever they take a graph.

    Attributes
    ----------
    dag : directed graph
        The true DAG. If `complete` is false, it still has the undirected edges that
        the experiments did not reach.
    interventions : list
        The experiments in order: each a node, or a frozenset of nodes.
    complete : bool
        Whether every edge was directed.

    Examples
    --------
    >>> truth = nx_mec.parse_graph("a -> b -> c")
    >>> result = nx_mec.learn_dag(nx_mec.essential_graph(truth), truth)
    >>> result.targets, list(result.graph.edges), result.complete
    ([{'b'}], [('a', 'b'), ('b', 'c')], True)
    """

    __module__ = PublicModule(__name__)

    dag: Out
    interventions: list[Node]
    complete: bool

    @property
    def graph(self) -> Out:
        """The learnt graph: an alias of `dag`, by the name that other results use."""
        return self.dag

    @property
    def targets(self) -> list[set[Node]]:
        """The nodes of each experiment, as the argument ``targets`` takes them."""
        sets = {x for x in self.interventions if isinstance(x, frozenset)}
        if sets:
            # A frozenset may also be the label of one node.
            sets.difference_update(read_as_drawn(self.dag).nodes)
        return [set(x) if x in sets else {x} for x in self.interventions]

    def __repr__(self) -> str:
        return repr_of_fields(self)

    def _repr_html_(self) -> str:
        caption = "The DAG is known" if self.complete else "Some edges are left"
        names = [
            in_braces(x) if isinstance(x, frozenset) else x for x in self.interventions
        ]
        return html_table(caption, ["step", "on"], enumerate(names, 1), len(names))


@overload
def learn_dag(
    G: ResultsIn[OwnGraph],
    experiment: Graph | Callable[[Node], Iterable[Node]],
    strategy: Strategy = "entropy",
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
) -> LearningResult[OwnGraph]: ...
@overload
def learn_dag(
    G: Graph,
    experiment: Graph | Callable[[Node], Iterable[Node]],
    strategy: Strategy = "entropy",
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
    strategy: Strategy = "entropy",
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

    Use it to drive real experiments, or to simulate how many a strategy needs. If the
    `candidates` cannot direct every edge, it warns and returns what it found.

    Parameters
    ----------
    G : NetworkX or other graph, Matrix, MEC or Extensions
        What is known at the start: a CPDAG or other partially directed graph.
    experiment : DAG or callable
        The true DAG, or a function from a node to all its parents. For an experiment on
        a set it is called for each node, and edges inside the set stay unknown.
    strategy : {"entropy", "minmax", "optsingle"}
        The score of an experiment. ``"entropy"`` is the information that it is expected
        to give, in bits, and high is good. ``"minmax"`` is the most DAGs that it can
        leave, and ``"optsingle"`` the most undirected edges; for these, low is good.
    candidates : collection, optional
        The nodes, and the sets of nodes, that can be experimented on. By default, all
        nodes.
    max_experiments : int, optional
        Stop after so many.
    max_size : int or None
        How many candidate nodes one experiment may join. A set grows for as long as its
        score improves. With None there is no limit, and each experiment halves the
        largest clique, whatever the strategy.
    samples : int, optional
        Estimate entropies from so many uniform DAGs, in each undirected component where
        exact scores are more work or need more than `max_states`. The work is counted,
        not timed, so a seed gives one answer. By default all scores are exact. The
        other strategies cannot be estimated.
    seed : int, random.Random, or NumPy Generator or RandomState, optional
        The source of randomness. The same integer gives the same result.
    n_jobs : int, optional
        The number of joblib workers, or −1 for all cores. It never changes a result.
        The default is that of ``joblib.parallel_config``, and 1 outside it.
    progress : bool
        Show a progress bar. This needs tqdm.
    max_states : int
        A limit on the work for one experiment: the most groups of outcomes to score,
        where a group is the outcomes that leave classes of the same shape.
    backend : str, optional
        The NetworkX backend to run on. ``"mec"`` gives the same result as the default.

    Returns
    -------
    LearningResult
        The ``graph`` that was learnt, the ``targets`` of the experiments in order, and
        whether the graph is ``complete``.

    Raises
    ------
    InvalidGraphError
        If G rules out the true DAG, or an answer of the function.
    BudgetExceededError
        If a candidate needs more than `max_states`, and `samples` is not given.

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
    with (
        source.errors_with(scoring.advice),
        progress_bar(progress, edges, "edge") as bar,
    ):
        learner = Learner(members.dags, allowed, scoring)
        while len(targets) < limit and (chosen := learner.choose()) is not None:
            target, name = chosen
            bar.update(learner.apply({v: ask(v) for v in target}))
            targets.append(target)
            names.append(name)
    graph = learner.graph()
    if graph.undirected.size and len(targets) < limit:
        left = counted(graph.undirected.size // 2, "edge")
        warn(
            f"The candidates leave {left} undirected, so the result's .dag is only "
            "partly directed.",
            InexactWarning,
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
            # A generator runs only as its answer is read.
            with callers_code:
                answer = experiment(source.nodes[v])
                if answer is not None:
                    return source.vertices(answer, "The experiment's parent")
            raise TypeError(
                f"experiment({source.nodes[v]!r}) returned None. It must return the "
                "node's parents, or [] if it has none."
            )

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


class Learner:
    """What is known so far: the arcs found, and the parts that are left."""

    def __init__(self, dags: DagSet, candidates: Candidates, scoring: Scoring) -> None:
        self._start = dags.closed
        self._counting = dags.counting
        self._candidates = candidates
        self._scoring = scoring
        self._found: defaultdict[int, set[int]] = defaultdict(set)
        # Halving needs no scores.
        self._halves = candidates.max_size is None and not candidates.sets
        self._board = Scoreboard(dags, [] if self._halves else candidates.all, scoring)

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
        best = self._board.best()
        if best is None:
            return None
        if candidates.max_size == 1 or best >= len(candidates.vertices):
            return candidates.all[best], candidates.name(best)
        target = self._grown()
        return target, candidates.source.label_set(target)

    def _grown(self) -> Target:
        """The best node, and each of the next best that improves the score."""
        board, strategy = self._board, self._scoring.strategy
        vertices = self._candidates.vertices
        limit = self._candidates.max_size or len(vertices)
        # For each part by its lowest vertex, the vertices taken and their loss.
        taken: dict[int, tuple[list[int], Number]] = {}
        size = 0
        for i in board.ranking(limit * _NODES_TRIED):
            if i >= len(vertices) or size == limit:
                continue
            part = board.part_of[vertices[i]]
            before, loss_before = taken.get(part.vertices[0], ([], math.inf))
            grown, loss = sorted([*before, vertices[i]]), board.loss(i)
            if before:
                sets = [list(part.positions(grown))]
                counting = self._counting.on(part.vertices)
                budget = Budget(STATES_TO_GROW_A_SET)
                loss = attempt(set_loss, part.graph, sets, strategy, counting, budget)
            if loss is not None and loss < loss_before:
                taken[part.vertices[0]] = grown, loss
                size += 1
        return tuple(sorted(v for some, _ in taken.values() for v in some))

    def apply(self, parents_of: dict[int, list[int]]) -> int:
        """Take in the outcome of an experiment, and count the edges it directs."""
        new_parents = {v: self._new_parents(v, parents_of) for v in parents_of}
        old = self._board.parts_cut_by(parents_of)
        inside = defaultdict(list)
        for v in parents_of.keys() & self._board.part_of.keys():
            inside[self._board.part_of[v].vertices[0]].append(v)
        new = []
        directed = 0
        for part in old:
            vertices, before = part
            after = part.after({v: new_parents[v] for v in inside[vertices[0]]})
            for v, u in after.parents.pairs():
                if not before.parents.contains(v, u):
                    self._found[vertices[v]].add(vertices[u])
                    directed += 1
            new += parts_of(after, vertices)
        self._board.replace(old, new)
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
