"""Choose one experiment, and apply what it finds."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any, overload

from .._classes._stands_for import members_of, mixture_of
from .._support._dispatch import dispatchable
from ..adapters._convert import write_like
from ..adapters._labelled import LabelledGraph
from ..adapters._records import SOLVED, DiGraph, Graph, Node, OwnGraph, ResultsIn
from ..core._base._errors import InvalidGraphError, name_list
from ..core._base._graph import PDAG
from ..core._base._random import Seed
from ..core._outcomes._budget import MAX_OUTCOMES
from ..core._outcomes._scores import Strategy
from ..core._pdag._parts import graph_after
from ._candidates import Candidates, Target
from ._repeats import warn_of_repeat
from ._scoring import DescendantEntropies, Score, Scoreboard, Scoring


def write_after(source: LabelledGraph, graph: PDAG, experiments: list[Target]) -> Graph:
    targets = [*(source.targets or ()), *map(source.labels, experiments)]
    return write_like(source, graph, SOLVED, targets)


def require_listed(known: Iterable[int], v: int, parents: list[int]) -> None:
    if missing := set(known).difference(parents):
        raise InvalidGraphError._about(
            [min(missing), v],
            "The experiment on {1!r} did not list {0!r} among its parents, "
            "but {0!r} -> {1!r} is already known.",
        )


@overload
def intervene(
    G: ResultsIn[OwnGraph],
    node: Node,
    parents: Iterable[Node],
    *,
    backend: str | None = None,
) -> OwnGraph: ...
@overload
def intervene(
    G: Graph, node: Node, parents: Iterable[Node], *, backend: str | None = None
) -> DiGraph: ...
@dispatchable(returns_graph=True)
def intervene(
    G: Graph, node: Node, parents: Iterable[Node], *, backend: str | None = None
) -> Graph:
    """Return the graph after an experiment, given what the experiment found.

    Setting a node shows which of its neighbours are its parents. The result directs
    those edges and all that follow from them. For one node of a class this takes linear
    time.

    Parameters
    ----------
    G : NetworkX or other graph, Matrix, MEC or Extensions
        What was known before: a CPDAG or other partially directed graph.
    node : node, or set of node
        What the experiment set.
    parents : collection of node, or dict
        The undirected neighbours found to point at `node`; the others point away.
        Parents that G already shows may be listed or left out. For a set, a
        dictionary with those of each node; the edges inside the set stay unknown.
    backend : str, optional
        The NetworkX backend to run on. ``"mec"`` gives the same result as the default.

    Returns
    -------
    directed graph
        Its attribute ``targets`` ends with this experiment. It is an ``nx.DiGraph``, or
        an igraph graph or a `Matrix` if the input is one.

    Raises
    ------
    InvalidGraphError
        If no DAG of G has this outcome.

    Examples
    --------
    >>> list(nx_mec.intervene(nx_mec.parse_graph("a -- b -- c"), "a", []).edges)
    [('a', 'b'), ('b', 'c')]
    """
    members = members_of(G)
    source = members.source
    parents_of = _outcome(source, node, parents)
    with source.errors:
        graph = members.dags.closed
        for v, found in parents_of.items():
            shown = [u for u in source.graph.undirected.row(v) if u not in parents_of]
            require_listed([u for u in shown if graph.parents.contains(v, u)], v, found)
        graph = graph_after(graph, parents_of)
    return write_after(source, graph, [tuple(parents_of)])


def _outcome(source: LabelledGraph, node: Any, parents: Any) -> dict[int, list[int]]:
    """The parents that were found for each vertex of the experiment."""
    if not source.is_collection(node):
        return {source.vertex(node): source.vertices(parents, "Parent")}
    target = source.vertices(node)
    if not isinstance(parents, dict) and len(target) == 1:
        return {target[0]: source.vertices(parents, "Parent")}
    if not isinstance(parents, dict) or source.vertices(list(parents)) != target:
        raise InvalidGraphError(
            "For an experiment on a set, parents must be a dictionary with a list of "
            f"parents for each of {name_list(source.labels(target))}.",
            source.labels(target),
        )
    return {v: source.vertices(parents[source.nodes[v]], "Parent") for v in target}


@dispatchable()
def intervention_scores(
    G: Graph,
    strategy: Strategy = "entropy",
    *,
    candidates: Iterable[Any] | None = None,
    samples: int | None = None,
    seed: Seed = None,
    n_jobs: int | None = None,
    progress: bool = False,
    max_states: int = MAX_OUTCOMES,
    backend: str | None = None,
) -> dict[Any, Score]:
    """Return how much an experiment on each candidate would reveal of the true DAG.

    An experiment sets a node, and its outcome is the direction of that node's edges.
    The scores are over the whole graph, and take the DAGs of G to be equally likely
    unless G is an `Ensemble` or a `Posterior`.

    Parameters
    ----------
    G : NetworkX or other graph, Matrix, MEC, Extensions, Ensemble or Posterior
        A CPDAG or other partially directed graph, which stands for the DAGs that extend
        it. An `Ensemble` or a `Posterior` allows only ``"entropy"`` on single nodes,
        where the outcome is the node's set of descendants.
    strategy : {"entropy", "minmax", "optsingle"}
        The score of an experiment. ``"entropy"`` is the information that it is expected
        to give, in bits, and high is good. ``"minmax"`` is the most DAGs that it can
        leave, and ``"optsingle"`` the most undirected edges; for these, low is good.
    candidates : collection, optional
        The nodes, and the sets of nodes, that can be experimented on. By default, all
        nodes.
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
        Show a tqdm bar.
    max_states : int
        A limit on the work for one experiment: the most groups of outcomes to score,
        where a group is the outcomes that leave classes of the same shape.
    backend : str, optional
        The NetworkX backend to run on. ``"mec"`` gives the same result as the default.

    Returns
    -------
    dict
        The score of each candidate. The key of a set is a `frozenset`.

    Raises
    ------
    BudgetExceededError
        If a candidate needs more than `max_states`, and `samples` is not given.

    Notes
    -----
    The groups of outcomes are usually far fewer than the outcomes, but can be
    exponentially many.

    Examples
    --------
    >>> nx_mec.intervention_scores(nx_mec.parse_graph("a -- b -- c"), "minmax")
    {'a': 2, 'b': 1, 'c': 2}
    """
    scoring = Scoring.checked(strategy, max_states, n_jobs, samples, seed)
    allowed, board = _scoreboard(G, candidates, scoring, progress)
    with allowed.source.errors_with(scoring.advice):
        scores = board.scores()
    return {allowed.name(i): score for i, score in enumerate(scores)}


@dispatchable()
def best_intervention(
    G: Graph,
    strategy: Strategy = "entropy",
    *,
    candidates: Iterable[Any] | None = None,
    samples: int | None = None,
    seed: Seed = None,
    n_jobs: int | None = None,
    progress: bool = False,
    max_states: int = MAX_OUTCOMES,
    backend: str | None = None,
) -> Node | None:
    """Return the experiment to run next, to learn the most about the true DAG.

    An experiment sets a node, and its outcome is the direction of that node's edges.
    `intervention_scores` gives the scores behind the choice. If the experiments behind
    a `Posterior` or a `bootstrap` have set the best node already, a warning says why
    its outcome is still in doubt.

    Parameters
    ----------
    G : NetworkX or other graph, Matrix, MEC, Extensions, Ensemble or Posterior
        A CPDAG or other partially directed graph, which stands for the DAGs that extend
        it. An `Ensemble` or a `Posterior` allows only ``"entropy"`` on single nodes,
        where the outcome is the node's set of descendants.
    strategy : {"entropy", "minmax", "optsingle"}
        The score of an experiment. ``"entropy"`` is the information that it is expected
        to give, in bits, and high is good. ``"minmax"`` is the most DAGs that it can
        leave, and ``"optsingle"`` the most undirected edges; for these, low is good.
    candidates : collection, optional
        The nodes, and the sets of nodes, that can be experimented on. By default, all
        nodes.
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
    node, frozenset or None
        The candidate with the best score, or None if none can direct an edge. Ties go
        to the first node of G, and then to the first set.

    Raises
    ------
    BudgetExceededError
        If a candidate needs more than `max_states`, and `samples` is not given.

    Examples
    --------
    >>> nx_mec.best_intervention(nx_mec.parse_graph("a -- b -- c"))
    'b'
    """
    scoring = Scoring.checked(strategy, max_states, n_jobs, samples, seed)
    allowed, board = _scoreboard(G, candidates, scoring, progress)
    best = board.best()
    if best is not None and isinstance(board, DescendantEntropies):
        warn_of_repeat(mixture_of(G), allowed.name(best), board.scores()[best], scoring)
    return None if best is None else allowed.name(best)


def _scoreboard(
    G: Graph, candidates: Any, scoring: Scoring, progress: bool
) -> tuple[Candidates, Scoreboard | DescendantEntropies]:
    mixture = mixture_of(G)
    allowed, members = Candidates(mixture.source, candidates), mixture.uniform
    if members is None:
        return allowed, DescendantEntropies(mixture, allowed, scoring, progress)
    with members.source.errors_with(scoring.advice):
        return allowed, Scoreboard(members.dags, allowed.all, scoring, progress)
