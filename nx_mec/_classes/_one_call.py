"""Count, sample and list an equivalence class in one call."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from .._support._dispatch import dispatchable
from ..adapters._labelled import read
from ..adapters._records import Graph, Node
from ..core._base._random import Seed
from ._members import class_of
from ._prepared import MEC
from ._targets import Targets


@dispatchable()
def mec_size(G: Graph, targets: Targets | None = None) -> int:
    """Return the exact number of DAGs in an equivalence class.

    Parameters
    ----------
    G : graph
        An essential graph, observational or interventional, in which an undirected
        edge is both arcs. With `targets`, a DAG or the essential graph for them. A
        fully directed graph without `targets` must be its own CPDAG or have the
        graph attribute ``targets``.
    targets : list, optional
        The experiments, each a collection of nodes or one node. ``[]`` asks for the
        plain Markov equivalence class of a DAG.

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
    return class_of(read(G), targets).dags.counts.total


@dispatchable(returns_graph=True)
def sample_dag(G: Graph, targets: Targets | None = None, *, seed: Seed = None) -> Graph:
    """Return an exactly uniform member of an equivalence class.

    `G`, `targets` and the errors are as for `mec_size`. For many samples, prepare a
    `MEC` once: each then takes linear expected time.

    Parameters
    ----------
    seed : None, int, random.Random, or NumPy Generator or RandomState

    Examples
    --------
    >>> D = nx_mec.sample_dag(nx.complete_graph(4), seed=1)
    >>> nx.is_directed_acyclic_graph(D), D.number_of_edges()
    (True, 6)
    """
    return class_of(read(G), targets).sample(seed)


@dispatchable(returns_graph=True)
def enumerate_dags(G: Graph, targets: Targets | None = None) -> Iterator[Graph]:
    """Return a lazy iterator over an equivalence class, with linear delay.

    `G`, `targets` and the errors are as for `mec_size`; errors come at the call.

    References
    ----------
    Wienöbst, Luttermann, Bannach and Liśkiewicz, "Efficient Enumeration of Markov
    Equivalent DAGs", AAAI 2023.

    Examples
    --------
    >>> [list(D.edges) for D in nx_mec.enumerate_dags(nx.path_graph(2))]
    [[(0, 1)], [(1, 0)]]
    """
    return iter(MEC(G, targets))


@dispatchable()
def edge_probabilities(
    G: Graph, targets: Targets | None = None, *, exact: bool = False
) -> dict[tuple[Node, Node], Any]:
    """Return for each arc (u, v) of the essential graph the share of DAGs with u → v.

    All edges come from one polynomial pass, without sampling. `G`, `targets` and the
    errors are as for `mec_size`.

    Parameters
    ----------
    exact : bool
        Give `~fractions.Fraction` values instead of floats.

    Examples
    --------
    >>> nx_mec.edge_probabilities(nx.path_graph(3), exact=True)[0, 1]
    Fraction(1, 3)
    """
    return class_of(read(G), targets).edge_probabilities(exact)
