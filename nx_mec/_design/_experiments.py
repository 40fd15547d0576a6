"""Choose experiments, and apply what they find."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass

from .._classes._equivalence import dag_order
from .._classes._prepared import members_of
from .._support._dispatch import dispatchable
from .._support._progress import progress_bar
from .._support._warnings import warn
from ..adapters._labelled import LabelledGraph, read
from ..adapters._records import SOLVED, Graph, Node
from ..core._base._errors import InvalidGraphError
from ..core._base._graph import PDAG
from ..core._dag_set import DagSet
from ..core._outcomes._groups import MAX_OUTCOMES
from ..core._pdag import _parts
from ._planner import Planner, Score


@dataclass(frozen=True)
class LearningResult:
    """What `learn_dag` found.

    Attributes
    ----------
    dag : graph
        The true DAG. If `complete` is false, it still has the undirected edges that
        the candidates could not reach.
    interventions : list
        The nodes experimented on, in order.
    complete : bool
        Whether every edge was directed.
    """

    __module__ = "nx_mec"

    dag: Graph
    interventions: list[Node]
    complete: bool


def _write_after(source: LabelledGraph, graph: PDAG, experiments: list[int]) -> Graph:
    before = source.targets
    targets = list(before) if isinstance(before, list | tuple) else []
    return source.write(
        graph, SOLVED, targets + [source.labels([v]) for v in experiments]
    )


def _require_listed(known: list[int], v: int, parents: list[int]) -> None:
    if missing := set(known).difference(parents):
        raise InvalidGraphError._about(
            [min(missing), v],
            "The experiment on {1!r} did not list {0!r} among its parents, "
            "but {0!r} -> {1!r} is already known.",
        )


@dispatchable(returns_graph=True)
def intervene(G: Graph, node: Node, parents: Iterable[Node]) -> Graph:
    """Return the maximally oriented graph after an experiment on one node.

    On a class this takes linear time.

    Parameters
    ----------
    G : graph, MEC or Extensions
    node : node
    parents : collection of nodes
        The undirected neighbours found to point at `node`; the others point away.
        Parents that G already shows may be listed or left out.

    Returns
    -------
    graph
        Its attribute ``targets`` ends with ``[node]``.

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
    v = source.vertex(node)
    found = source.vertices(parents, "Parent")
    with source.errors:
        graph = members.dags.closed
        implied = [
            u for u in source.graph.undirected.row(v) if graph.parents.contains(v, u)
        ]
        _require_listed(implied, v, found)
        graph = _parts.intervene(graph, v, found)
    return _write_after(source, graph, [v])


def _plan(
    G: Graph,
    strategy: str,
    candidates: Iterable[Node] | None,
    n_jobs: int | None,
    max_states: int,
) -> tuple[LabelledGraph, DagSet, Planner]:
    members = members_of(G)
    source = members.source
    vertices = list(range(source.graph.n))
    if candidates is not None:
        vertices = source.vertices(candidates, "Candidate")
    planner = Planner(strategy, vertices, n_jobs, max_states, members.dags.counting)
    return source, members.dags, planner


@dispatchable()
def intervention_scores(
    G: Graph,
    strategy: str,
    *,
    candidates: Iterable[Node] | None = None,
    n_jobs: int | None = None,
    progress: bool = False,
    max_states: int = MAX_OUTCOMES,
) -> dict[Node, Score]:
    """Return the exact score of an experiment on each node.

    Parameters
    ----------
    G : graph, MEC or Extensions
    strategy : {"minmax", "entropy", "optsingle"}
        The score, over the whole graph: the largest class that can be left, the
        entropy of the outcome in bits, or the most undirected edges that can be
        left. High entropy is good; for the others, low is.
    candidates : collection of nodes, optional
        The nodes that can be experimented on. By default, all.
    n_jobs : int, optional
        The number of joblib workers, or −1 for all cores. It never changes a result.
    progress : bool
        Show a tqdm bar.
    max_states : int
        The most groups of outcomes at one node.

    Raises
    ------
    BudgetExceededError
        If a node has more than `max_states` groups.

    Notes
    -----
    Outcomes that leave classes of the same shape are scored once, as a group. The
    groups are usually far fewer than the outcomes, but can be exponentially many.

    Examples
    --------
    >>> nx_mec.intervention_scores(nx_mec.parse_graph("a -- b -- c"), "minmax")
    {'a': 2, 'b': 1, 'c': 2}
    """
    source, dags, planner = _plan(G, strategy, candidates, n_jobs, max_states)
    with source.errors:
        scores = planner.scores(dags.closed, progress)
    return {source.nodes[v]: score for v, score in scores.items()}


@dispatchable()
def best_intervention(
    G: Graph,
    strategy: str,
    *,
    candidates: Iterable[Node] | None = None,
    n_jobs: int | None = None,
    progress: bool = False,
    max_states: int = MAX_OUTCOMES,
) -> Node | None:
    """Return the node with the best score, or None if no candidate can teach anything.

    Ties go to the first node of G. The arguments are as for `intervention_scores`.

    Examples
    --------
    >>> nx_mec.best_intervention(nx_mec.parse_graph("a -- b -- c"), "entropy")
    'b'
    """
    source, dags, planner = _plan(G, strategy, candidates, n_jobs, max_states)
    with source.errors:
        best = planner.best(dags.closed, progress)
    return None if best is None else source.nodes[best]


def _asker(
    source: LabelledGraph, dags: DagSet, experiment: Graph
) -> Callable[[int], list[int]]:
    """The experiment, from a vertex to its parents."""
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
    if dag is None or dag not in dags:
        raise InvalidGraphError(
            "The DAG given as the experiment is not in the graph's class: it has other "
            "nodes, edges, arcs or v-structures."
        )
    return dag.parents.row


@dispatchable(returns_graph=True)
def learn_dag(
    G: Graph,
    experiment: Graph | Callable[[Node], Iterable[Node]],
    strategy: str,
    *,
    candidates: Iterable[Node] | None = None,
    n_jobs: int | None = None,
    progress: bool = False,
    max_states: int = MAX_OUTCOMES,
) -> LearningResult:
    """Run the best experiment, again and again, until the DAG is known.

    If the `candidates` cannot direct every edge, it warns and returns what it found.
    The other arguments are as for `intervention_scores`.

    Parameters
    ----------
    experiment : graph or callable
        The true DAG, or a function from a node to all its parents.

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
    source, dags, planner = _plan(G, strategy, candidates, n_jobs, max_states)
    ask = _asker(source, dags, experiment)
    graph = dags.closed
    done = []
    with (
        source.errors,
        progress_bar(progress, graph.undirected.size // 2, "edge") as bar,
    ):
        while (v := planner.best(graph)) is not None:
            parents = ask(v)
            _require_listed(graph.parents.row(v), v, parents)
            before, graph = graph, _parts.intervene(graph, v, parents)
            done.append(v)
            bar.update((before.undirected.size - graph.undirected.size) // 2)
    if graph.undirected.size:
        warn(
            f"The candidates leave {graph.undirected.size // 2} edges undirected, so "
            "the result's .dag is only partly directed."
        )
    dag = _write_after(source, graph, done)
    return LearningResult(dag, source.labels(done), graph.undirected.size == 0)
