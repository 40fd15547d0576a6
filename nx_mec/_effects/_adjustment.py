"""Sets of nodes to adjust for."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from .._classes._members import Members
from .._classes._stands_for import members_of
from .._support._dispatch import dispatchable
from ..adapters._labelled import LabelledGraph
from ..adapters._records import Graph, Node
from ..adapters._roles import warn_of_selection
from ..core._base._errors import InvalidGraphError
from ..core._base._iterators import described
from ..core._pdag._back_doors import BackDoors, is_amenable
from ._ida import cause_and_effect


def _causes_and_effect(
    source: LabelledGraph, cause: Node | Iterable[Node], effect: Node
) -> tuple[set[int], int]:
    if cause in source and effect in source:
        x, y = cause_and_effect(source, cause, effect)
        return {x}, y
    if source.is_collection(effect) and not isinstance(effect, tuple):
        raise InvalidGraphError(
            f"The effect must be one node, not {effect!r}. Ask about each in turn.",
            [effect],
        )
    causes = cause if source.is_collection(cause) else [cause]
    pairs = [cause_and_effect(source, node, effect) for node in causes]
    if not pairs:
        raise ValueError("cause must name at least one node.")
    return {x for x, _ in pairs}, pairs[0][1]


def _back_doors(
    G: Graph, cause: Node | Iterable[Node], effect: Node
) -> tuple[Members, BackDoors | None, set[int]]:
    """The members, the back doors of one, and the causes with the effect.

    If G is amenable, all members have the same valid sets, so one member decides.
    Otherwise no set is valid in all of them, and the doors are None.
    """
    members = members_of(G, dag_is_itself=True)
    xs, y = _causes_and_effect(members.source, cause, effect)
    if members.roles.selected:
        warn_of_selection(members.source)
    dags, doors = members.dags, None
    if is_amenable(dags.closed, dags.successors, dags.reachability, xs, y):
        doors = BackDoors(dags.reachability, xs, y)
    return members, doors, {*xs, y}


def _allowed(members: Members, among: Iterable[Node] | None) -> set[int]:
    if among is None:
        return set(range(members.source.graph.n)) - members.roles.latent
    return set(members.source.vertices(among))


def _included(
    members: Members, including: Iterable[Node] | None, ends: set[int]
) -> set[int]:
    if including is None:
        return members.roles.adjusted - ends
    source = members.source
    included = set(source.vertices(including))
    if both := source.labels(sorted(included & ends)):
        raise ValueError(
            f"including= names {both[0]!r}, but a cause or the effect cannot be "
            "adjusted for."
        )
    return included


@dispatchable()
def is_adjustment_set(
    G: Graph,
    cause: Node | Iterable[Node],
    effect: Node,
    nodes: Iterable[Node],
    *,
    backend: str | None = None,
) -> bool:
    """Return whether adjusting for `nodes` gives the total effect in every DAG of G.

    Parameters
    ----------
    G : NetworkX or other graph, Matrix, MEC or Extensions
        A CPDAG or other partially directed graph, which stands for the DAGs that extend
        it. A DAG stands for itself.
    cause : node, or list or set of node
        Several causes are set at once.
    effect : node
        The outcome.
    nodes : iterable of node
        The set to check. A node that is marked latent counts like any other here.
    backend : str, optional
        The NetworkX backend to run on. ``"mec"`` gives the same result as the default.

    Returns
    -------
    bool
        True if the set is valid for any distribution, linear or not.

    Raises
    ------
    InvalidGraphError
        If no DAG extends G, or a node is not in it.
    ValueError
        If there is no cause, or the effect is one of the causes.

    References
    ----------
    Perković, Textor, Kalisch and Maathuis, "Complete Graphical Characterization and
    Construction of Adjustment Sets in Markov Equivalence Classes of Ancestral Graphs",
    JMLR 18, 2018.

    Examples
    --------
    >>> D = nx_mec.parse_graph("z -> x -> y <- z")
    >>> [nx_mec.is_adjustment_set(D, "x", "y", nodes) for nodes in ([], ["z"])]
    [False, True]
    >>> nx_mec.is_adjustment_set(D, ["x", "z"], "y", [])
    True
    """
    members, doors, _ = _back_doors(G, cause, effect)
    adjusted = members.source.vertices(nodes)
    return doors is not None and doors.is_valid(adjusted)


@dispatchable()
def adjustment_set(
    G: Graph,
    cause: Node | Iterable[Node],
    effect: Node,
    *,
    among: Iterable[Node] | None = None,
    including: Iterable[Node] | None = None,
    backend: str | None = None,
) -> frozenset[Node] | None:
    """Return the best set to adjust for, or None if no set is valid in every DAG of G.

    The best is the optimal set, which gives the least asymptotic variance in a linear
    model. Where there is no causal path the effect is 0, and the set that shields
    `effect` most closely takes its place.

    Parameters
    ----------
    G : NetworkX or other graph, Matrix, MEC or Extensions
        A CPDAG or other partially directed graph, which stands for the DAGs that extend
        it. A DAG stands for itself.
    cause : node, or list or set of node
        Several causes are set at once.
    effect : node
        The outcome.
    among : iterable of node, optional
        The nodes that you can adjust for. By default, all that are not marked latent.
    including : iterable of node, optional
        The nodes that a set must hold, whether they are in `among` or not. By default,
        those that the graph marks as adjusted, as dagitty's ``[adjusted]`` does.
    backend : str, optional
        The NetworkX backend to run on. ``"mec"`` gives the same result as the default.

    Returns
    -------
    frozenset or None
        The optimal set if it lies within `among`, and else the minimal valid set within
        `among` that is nearest to `effect`. With nodes to include, it is the nearest
        of the sets that are minimal among those that hold them. An empty set means that
        no adjustment is needed. None means that no set will do: the DAGs disagree on
        the effect, a confounder is out of reach, or `effect` is a parent of a cause,
        for example.

    Raises
    ------
    InvalidGraphError
        If no DAG extends G, or a node is not in it.
    ValueError
        If there is no cause, or the effect is one of the causes.

    References
    ----------
    Henckel, Perković and Maathuis, "Graphical Criteria for Efficient Total Effect
    Estimation via Adjustment in Causal Linear Models", JRSS B 84, 2022.

    Examples
    --------
    >>> D = nx_mec.parse_graph("z -> w -> x -> y <- z")
    >>> nx_mec.adjustment_set(D, "x", "y")
    frozenset({'z'})
    >>> nx_mec.adjustment_set(D, "x", "y", among=["w"])
    frozenset({'w'})
    >>> nx_mec.adjustment_set(nx_mec.parse_graph("x -- y"), "x", "y") is None
    True
    """
    members, doors, ends = _back_doors(G, cause, effect)
    # Listing all measured nodes would cost more than most queries.
    allowed = None if among is None else _allowed(members, among)
    included = _included(members, including, ends)
    if doors is None:
        return None
    chosen = doors.optimal()
    barred = chosen and (
        chosen & members.roles.latent if allowed is None else chosen - allowed
    )
    if included or barred:
        allowed = _allowed(members, None) if allowed is None else allowed
        chosen = next(doors.minimal(allowed, included), None)
    return None if chosen is None else members.source.label_set(chosen)


@dispatchable()
def adjustment_sets(
    G: Graph,
    cause: Node | Iterable[Node],
    effect: Node,
    *,
    among: Iterable[Node] | None = None,
    including: Iterable[Node] | None = None,
    backend: str | None = None,
) -> Iterator[frozenset[Node]]:
    """Return an iterator over the minimal sets to adjust for in every DAG of G.

    A valid set is minimal if no smaller subset of it is valid and holds the nodes to
    include. There can be exponentially many, so each is found when you ask for it, in
    polynomial time. Later changes to G are not seen.

    Parameters
    ----------
    G : NetworkX or other graph, Matrix, MEC or Extensions
        A CPDAG or other partially directed graph, which stands for the DAGs that extend
        it. A DAG stands for itself.
    cause : node, or list or set of node
        Several causes are set at once.
    effect : node
        The outcome.
    among : iterable of node, optional
        The nodes that you can adjust for. By default, all that are not marked latent.
    including : iterable of node, optional
        The nodes that a set must hold, whether they are in `among` or not. By default,
        those that the graph marks as adjusted, as dagitty's ``[adjusted]`` does.
    backend : str, optional
        The NetworkX backend to run on. ``"mec"`` gives the same result as the default.

    Returns
    -------
    iterator of frozenset
        Each set once, not in order of size. It gives nothing if no set is valid, and
        only the empty set if no adjustment is needed.

    Raises
    ------
    InvalidGraphError
        If no DAG extends G, or a node is not in it. Errors come at the call.
    ValueError
        If there is no cause, or the effect is one of the causes.

    References
    ----------
    van der Zander, Liśkiewicz and Textor, "Separators and Adjustment Sets in Causal
    Graphs: Complete Criteria and an Algorithmic Framework", Artificial Intelligence
    270, 2019.

    Examples
    --------
    >>> D = nx_mec.parse_graph("z -> w -> x -> y <- z")
    >>> list(nx_mec.adjustment_sets(D, "x", "y"))
    [frozenset({'z'}), frozenset({'w'})]
    """
    members, doors, ends = _back_doors(G, cause, effect)
    allowed, included = _allowed(members, among), _included(members, including, ends)
    found = () if doors is None else doors.minimal(allowed, included)
    return described(map(members.source.label_set, found), "adjustment sets")
