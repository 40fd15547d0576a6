"""Count, sample and list a set of DAGs in one call."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import Any, overload

from .._support._dispatch import dispatchable
from ..adapters._convert import read
from ..adapters._records import DiGraph, Graph, Node, OwnGraph, ResultsIn
from ..core._base._iterators import described
from ..core._base._random import Seed
from ._mixture import Distribution
from ._separation import separation
from ._stands_for import Targets, class_of, members_of, sample_of, size_of


@dispatchable()
def mec_size(
    G: Graph, targets: Targets | None = None, *, backend: str | None = None
) -> int:
    """Return the exact number of DAGs in a Markov equivalence class.

    That is how many causal models the data cannot tell apart. They are not listed, so
    the count is quick even where they are astronomically many.

    Parameters
    ----------
    G : NetworkX or other graph, Matrix, MEC or Extensions
        An essential graph: a CPDAG, or what experiments have left of one. Two opposite
        arcs are an undirected edge. With `targets`, it may be a DAG. Without them, a
        DAG must be its own CPDAG, or a result of experiments or knowledge from this
        library.
    targets : list, optional
        The experiments, each given as the node or the collection of nodes that it sets.
        ``[]`` asks for the plain Markov equivalence class of a DAG.
    backend : str, optional
        The NetworkX backend to run on. ``"mec"`` gives the same result as the default.

    Returns
    -------
    int
        The exact number, however large.

    Raises
    ------
    CycleError
        If G has a directed or partly directed cycle.
    NotChordalError
        If its undirected edges have a chordless cycle.
    NotEssentialError
        If it has an induced ``a -> b -- c``, or breaks the rules above.

    See Also
    --------
    count_extensions_pdag : for any partially directed graph

    Notes
    -----
    Linear time plus a few arithmetic operations for each pair of a minimal separator
    and a maximal clique around it: quadratic in the cliques at worst.

    References
    ----------
    Wienöbst, Bannach and Liśkiewicz, "Polynomial-Time Algorithms for Counting and
    Sampling Markov Equivalent DAGs with Applications", JMLR 24, 2023.

    Examples
    --------
    >>> nx_mec.mec_size(nx_mec.parse_graph("a -- b -- c"))
    3
    >>> nx_mec.mec_size(nx_mec.parse_graph("a -> b -> c"), targets=["c"])
    2
    """
    if targets is None:
        return size_of(G)
    return class_of(read(G), targets).size()


@overload
def sample_dag(
    G: ResultsIn[OwnGraph],
    targets: Targets | None = None,
    *,
    seed: Seed = None,
    backend: str | None = None,
) -> OwnGraph: ...
@overload
def sample_dag(
    G: Graph,
    targets: Targets | None = None,
    *,
    seed: Seed = None,
    backend: str | None = None,
) -> DiGraph: ...
@dispatchable(returns_graph=True)
def sample_dag(
    G: Graph,
    targets: Targets | None = None,
    *,
    seed: Seed = None,
    backend: str | None = None,
) -> Graph:
    """Return one of the DAGs that G stands for, drawn exactly uniformly.

    An `Ensemble` or a `Posterior` draws by its weights instead, and takes no `targets`.
    For many samples, prepare a `MEC` or `Extensions` once: on a class each then takes
    linear expected time.

    Parameters
    ----------
    G : NetworkX or other graph, Matrix, MEC, Extensions, Ensemble or Posterior
        A CPDAG or other partially directed graph, which stands for the DAGs that extend
        it. Two opposite arcs are an undirected edge.
    targets : list, optional
        The experiments, each given as the node or the collection of nodes that it sets.
        With them, G is a DAG or its essential graph, and stands for the DAGs that they
        cannot tell from it. ``[]`` means the Markov equivalence class.
    seed : int, random.Random, or NumPy Generator or RandomState, optional
        The source of randomness. The same integer gives the same result.
    backend : str, optional
        The NetworkX backend to run on. ``"mec"`` gives the same result as the default.

    Returns
    -------
    directed graph
        The DAG. It is an ``nx.DiGraph``, or an igraph graph or a `Matrix` if the input
        is one.

    Raises
    ------
    NotExtendableError
        If no DAG extends G.
    NotEssentialError
        If G is a DAG from another tool, which could mean itself or its class. Pass
        ``Extensions(G)`` for the one, or ``essential_graph(G)`` for the other.

    Examples
    --------
    >>> D = nx_mec.sample_dag(nx.complete_graph(4), seed=1)
    >>> nx.is_directed_acyclic_graph(D), D.number_of_edges()
    (True, 6)
    """
    if targets is None:
        if isinstance(G, Distribution):
            return G.sample(seed)
        return sample_of(read(G), seed)
    if not isinstance(targets, Iterable):
        raise TypeError(
            "Pass a seed by keyword, as seed=; targets must be a list of experiments, "
            f"such as [{targets!r}]."
        )
    return members_of(G, targets=targets).sample(seed)


@overload
def enumerate_dags(
    G: ResultsIn[OwnGraph],
    targets: Targets | None = None,
    *,
    backend: str | None = None,
) -> Iterator[OwnGraph]: ...
@overload
def enumerate_dags(
    G: Graph, targets: Targets | None = None, *, backend: str | None = None
) -> Iterator[DiGraph]: ...
@dispatchable(returns_graph=True)
def enumerate_dags(
    G: Graph, targets: Targets | None = None, *, backend: str | None = None
) -> Iterator[Graph]:
    """Return an iterator over all the DAGs that G stands for.

    Each is built when you ask for it, in linear time, so you can look at the first few
    of a class that is too large to list. Errors come at the call.

    Parameters
    ----------
    G : NetworkX or other graph, Matrix, MEC or Extensions
        A CPDAG or other partially directed graph, which stands for the DAGs that extend
        it. Two opposite arcs are an undirected edge.
    targets : list, optional
        The experiments, each given as the node or the collection of nodes that it sets.
        With them, G is a DAG or its essential graph, and stands for the DAGs that they
        cannot tell from it. ``[]`` means the Markov equivalence class.
    backend : str, optional
        The NetworkX backend to run on. ``"mec"`` gives the same result as the default.

    Returns
    -------
    iterator of graphs
        Each DAG once. It is an ``nx.DiGraph``, or an igraph graph or a `Matrix` if the
        input is one.

    Raises
    ------
    NotExtendableError
        If no DAG extends G.
    NotEssentialError
        If G is a DAG from another tool, which could mean itself or its class. Pass
        ``Extensions(G)`` for the one, or ``essential_graph(G)`` for the other.

    References
    ----------
    Wienöbst, Luttermann, Bannach and Liśkiewicz, "Efficient Enumeration of Markov
    Equivalent DAGs", AAAI 2023.

    Examples
    --------
    >>> [list(D.edges) for D in nx_mec.enumerate_dags(nx.path_graph(2))]
    [[(0, 1)], [(1, 0)]]
    """
    members = members_of(G, targets=targets)
    # The caller may change G before the first member is drawn.
    members.source.attributes()
    return described(iter(members), "DAGs")


@dispatchable()
def edge_probabilities(
    G: Graph,
    targets: Targets | None = None,
    *,
    exact: bool = False,
    backend: str | None = None,
) -> dict[tuple[Node, Node], Any]:
    """Return how likely each direction of each edge is, over the DAGs of G.

    All DAGs count equally, except in an `Ensemble` or a `Posterior`, which have weights
    and take no `targets`. Nothing is sampled, and on a class the time is polynomial.

    Parameters
    ----------
    G : NetworkX or other graph, Matrix, MEC, Extensions, Ensemble or Posterior
        A CPDAG or other partially directed graph, which stands for the DAGs that extend
        it. Two opposite arcs are an undirected edge.
    targets : list, optional
        The experiments, each given as the node or the collection of nodes that it sets.
        With them, G is a DAG or its essential graph, and stands for the DAGs that they
        cannot tell from it. ``[]`` means the Markov equivalence class.
    exact : bool
        Give `~fractions.Fraction` values instead of floats. A `Posterior` cannot.
    backend : str, optional
        The NetworkX backend to run on. ``"mec"`` gives the same result as the default.

    Returns
    -------
    dict
        ``{(u, v): probability of u → v}``. An undirected edge appears both ways.

    Raises
    ------
    NotExtendableError
        If no DAG extends G.
    NotEssentialError
        If G is a DAG from another tool, which could mean itself or its class. Pass
        ``Extensions(G)`` for the one, or ``essential_graph(G)`` for the other.

    Examples
    --------
    >>> nx_mec.edge_probabilities(nx.path_graph(3), exact=True)[0, 1]
    Fraction(1, 3)
    """
    if targets is None and isinstance(G, Distribution):
        return G.edge_probabilities(exact=exact)
    return members_of(G, targets=targets).edge_probabilities(exact)


@dispatchable()
def is_d_separator(
    G: Graph, x: Any, y: Any, z: Any, *, backend: str | None = None
) -> bool | float:
    """Return whether z d-separates x from y in the DAGs of G.

    If it does, x and y are independent given z in all data that fit G. Equivalent DAGs
    agree on this. A query takes linear time. On a `MEC` or `Extensions` it visits only
    the ancestors of its nodes, so make one of those for many queries.

    Parameters
    ----------
    G : NetworkX or other graph, Matrix, MEC, Extensions, Ensemble or Posterior
        A DAG, a CPDAG or another partially directed graph, or many graphs.
    x, y, z : node, or list or set of node
        No two of them may share a node. For nothing given, pass ``set()`` as z.
    backend : str, optional
        The NetworkX backend to run on. ``"mec"`` gives the same result as the default.

    Returns
    -------
    bool or float
        For an `Ensemble` or a `Posterior`, the probability of the separation.

    Raises
    ------
    InvalidGraphError
        If no DAG extends G, a node is not in it, or two of the sets share a node.

    Examples
    --------
    >>> G = nx_mec.parse_graph("a -- b -- c")
    >>> [nx_mec.is_d_separator(G, "a", "c", z) for z in (set(), {"b"})]
    [False, True]
    """
    return separation(G, x, y, z)
