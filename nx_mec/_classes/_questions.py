"""Count, sample and list a set of DAGs in one call."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import Any, overload

from .._support._dispatch import dispatchable
from ..adapters._labelled import read
from ..adapters._records import DiGraph, Graph, Node
from ..core._base._iterators import described
from ..core._base._random import Seed
from ._meaning import class_of, dags_of, members_of, size_of_class
from ._targets import Targets
from ._types import Giving, Same


@dispatchable()
def mec_size(
    G: Graph, targets: Targets | None = None, *, backend: str | None = None
) -> int:
    """Return the exact number of DAGs in an equivalence class.

    Parameters
    ----------
    G : graph
        An essential graph, observational or interventional, in which an undirected
        edge is both arcs. With `targets`, a DAG or the essential graph for them. A
        fully directed graph without `targets` must be its own CPDAG or be marked
        as solved, as the results of experiments and knowledge are.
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
    if targets is None:
        return size_of_class(read(G))
    return class_of(read(G), targets).size()


@overload
def sample_dag(
    G: Giving[Same],
    targets: Targets | None = None,
    *,
    seed: Seed = None,
    backend: str | None = None,
) -> Same: ...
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
    """Return an exactly uniform member of a set of DAGs.

    For many samples, prepare a `MEC` or `Extensions` once: on a class each then takes
    linear expected time.

    Parameters
    ----------
    G : graph, MEC or Extensions
        A graph stands for its consistent extensions.
    targets : list, optional
        The experiments. With them, G follows the rules of `mec_size`.
    seed : None, int, random.Random, or NumPy Generator or RandomState

    Raises
    ------
    NotExtendableError
        If G has no extension.
    NotEssentialError
        If G is a DAG from elsewhere that could mean itself or its class.

    Examples
    --------
    >>> D = nx_mec.sample_dag(nx.complete_graph(4), seed=1)
    >>> nx.is_directed_acyclic_graph(D), D.number_of_edges()
    (True, 6)
    """
    if targets is not None and not isinstance(targets, Iterable):
        raise TypeError(
            "A seed goes by keyword, as seed=; targets must be a list of experiments, "
            f"such as [{targets!r}]."
        )
    return dags_of(G, targets=targets).sample(seed)


@overload
def enumerate_dags(
    G: Giving[Same], targets: Targets | None = None, *, backend: str | None = None
) -> Iterator[Same]: ...
@overload
def enumerate_dags(
    G: Graph, targets: Targets | None = None, *, backend: str | None = None
) -> Iterator[DiGraph]: ...
@dispatchable(returns_graph=True)
def enumerate_dags(
    G: Graph, targets: Targets | None = None, *, backend: str | None = None
) -> Iterator[Graph]:
    """Return a lazy iterator over a set of DAGs, with linear delay.

    `G`, `targets` and the errors are as for `sample_dag`; errors come at the call.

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
    """Return for each arc (u, v) of the graph the share of DAGs with u → v.

    All edges come from one pass without sampling, polynomial on a class. `G`,
    `targets` and the errors are as for `sample_dag`.

    Parameters
    ----------
    exact : bool
        Give `~fractions.Fraction` values instead of floats.

    Examples
    --------
    >>> nx_mec.edge_probabilities(nx.path_graph(3), exact=True)[0, 1]
    Fraction(1, 3)
    """
    return dags_of(G, targets=targets).edge_probabilities(exact)
