"""Choose one experiment, and apply what it finds."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any, overload

from .._classes._distribution import WithinGraph
from .._classes._meaning import dags_of, members_of
from .._classes._types import Giving, Same
from .._support._dispatch import dispatchable
from ..adapters._labelled import LabelledGraph
from ..adapters._records import SOLVED, DiGraph, Graph, Node
from ..core._base._errors import InvalidGraphError, name_list
from ..core._base._graph import PDAG
from ..core._base._random import Seed
from ..core._outcomes._budget import MAX_OUTCOMES
from ..core._outcomes._scores import Strategy
from ..core._pdag._parts import graph_after
from ._candidates import Candidates, Target
from ._planner import Planner, Score
from ._scoring import Scoring
from ._weighed_entropy import WeighedEntropies


def write_after(source: LabelledGraph, graph: PDAG, experiments: list[Target]) -> Graph:
    targets = [*(source.targets or ()), *map(source.labels, experiments)]
    return source.write(graph, SOLVED, targets)


def require_listed(known: Iterable[int], v: int, parents: list[int]) -> None:
    if missing := set(known).difference(parents):
        raise InvalidGraphError._about(
            [min(missing), v],
            "The experiment on {1!r} did not list {0!r} among its parents, "
            "but {0!r} -> {1!r} is already known.",
        )


@overload
def intervene(
    G: Giving[Same], node: Node, parents: Iterable[Node], *, backend: str | None = None
) -> Same: ...
@overload
def intervene(
    G: Graph, node: Node, parents: Iterable[Node], *, backend: str | None = None
) -> DiGraph: ...
@dispatchable(returns_graph=True)
def intervene(
    G: Graph, node: Node, parents: Iterable[Node], *, backend: str | None = None
) -> Graph:
    """Return the maximally oriented graph after an experiment.

    For one node of a class this takes linear time.

    Parameters
    ----------
    G : graph, MEC or Extensions
    node : node, or set of nodes
    parents : collection of nodes, or dict
        The undirected neighbours found to point at `node`; the others point away.
        Parents that G already shows may be listed or left out. For a set, a
        dictionary with those of each node; the edges inside the set stay unknown.

    Returns
    -------
    graph
        Its attribute ``targets`` ends with this experiment.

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
    """Return the score of an experiment on each candidate.

    Without `samples`, all scores are exact.

    Parameters
    ----------
    G : graph, MEC, Extensions or Posterior
        A `Posterior` gives the entropies of single nodes.
    strategy : {"minmax", "entropy", "optsingle"}
        The score, over the whole graph: the largest class that can be left, the
        entropy of the outcome in bits, or the most undirected edges that can be
        left. High entropy is good; for the others, low is.
    candidates : collection, optional
        The nodes, and the sets of nodes, that can be experimented on. By default, all
        nodes. The score of a set is keyed by a `frozenset`.
    samples : int, optional
        Estimate entropies from so many uniform DAGs, in each undirected component where
        that is less work than the exact scores, or those are past the budget. The work
        is counted, not timed, so a seed gives one answer.
    seed : None, int, random.Random, or NumPy Generator or RandomState
    n_jobs : int, optional
        The number of joblib workers, or −1 for all cores. It never changes a result.
    progress : bool
        Show a tqdm bar.
    max_states : int
        The most groups of outcomes of one experiment.

    Raises
    ------
    BudgetExceededError
        If a candidate has more than `max_states` groups, and `samples` is not given.

    Notes
    -----
    Outcomes that leave classes of the same shape are scored once, as a group. The
    groups are usually far fewer than the outcomes, but can be exponentially many.

    Examples
    --------
    >>> nx_mec.intervention_scores(nx_mec.parse_graph("a -- b -- c"), "minmax")
    {'a': 2, 'b': 1, 'c': 2}
    """
    scoring = Scoring.checked(strategy, max_states, n_jobs, samples, seed)
    allowed, planner = _planner(G, candidates, scoring, progress)
    with allowed.source.errors_with(scoring.advice):
        scores = planner.scores()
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
    """Return the candidate with the best score, or None if none can teach anything.

    Ties go to the first node of G, and then to the first set. The arguments are as for
    `intervention_scores`.

    Examples
    --------
    >>> nx_mec.best_intervention(nx_mec.parse_graph("a -- b -- c"), "entropy")
    'b'
    """
    scoring = Scoring.checked(strategy, max_states, n_jobs, samples, seed)
    allowed, planner = _planner(G, candidates, scoring, progress)
    best = planner.best()
    return None if best is None else allowed.name(best)


def _planner(
    G: Graph, candidates: Any, scoring: Scoring, progress: bool
) -> tuple[Candidates, Planner | WeighedEntropies]:
    members = dags_of(G)
    if not isinstance(members, WithinGraph):
        raise G._refusal()
    allowed = Candidates(members.source, candidates)
    if not members.has_counts:
        with members.source.errors:
            return allowed, WeighedEntropies(members, allowed, scoring, progress)
    with members.source.errors_with(scoring.advice):
        return allowed, Planner(members.dags, allowed.all, scoring, progress)
