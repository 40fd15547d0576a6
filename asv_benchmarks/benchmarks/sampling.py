"""Preparing a class, and drawing from it."""

from collections.abc import Iterable

import cliquepicking
import networkx as nx

import nx_mec

from . import graphs
from .contest import SIDES, Contest, Race

GRAPHS = ("subtree-1024", "interval-1024")


def _prepared(G: nx.DiGraph) -> nx_mec.MEC:
    mec = nx_mec.MEC(G)
    # The sampler's tables are built at the first draw.
    mec.sample_orders(1, seed=1)
    return mec


def _peer_prepared(G: nx.DiGraph) -> cliquepicking.MecSampler:
    return cliquepicking.MecSampler(list(G.edges))


def _with_arcs(G: nx.DiGraph, arcs: Iterable[tuple[int, int]]) -> nx.DiGraph:
    D = nx.create_empty_copy(G)
    D.add_edges_from(arcs)
    return D


def _orient(G: nx.DiGraph, order: Iterable[int]) -> nx.DiGraph:
    rank = {v: i for i, v in enumerate(order)}
    return _with_arcs(G, ((u, v) for u, v in G.edges if rank[u] < rank[v]))


class Prepare(Race):
    """From the graph to a sampler that is ready."""

    params = (GRAPHS, SIDES)

    def contest(self, name: str) -> Contest:
        G = graphs.cpdag(name)
        return Contest(
            G,
            _prepared,
            _peer_prepared,
            lambda mec, sampler: _orient(G, sampler.sample_order()) in mec,
        )


class SampleOrders(Race):
    """1,000 topological orders from a prepared sampler."""

    params = (GRAPHS, SIDES)

    def contest(self, name: str) -> Contest:
        G = graphs.cpdag(name)
        mec, sampler = _prepared(G), _peer_prepared(G)
        return Contest(
            G,
            lambda _: mec.sample_orders(1000, seed=1),
            lambda _: [sampler.sample_order() for _ in range(1000)],
            lambda *both: all(_orient(G, orders[0]) in mec for orders in both),
        )


class Sample(Race):
    """One ``nx.DiGraph`` from a prepared sampler."""

    params = (GRAPHS, SIDES)

    def contest(self, name: str) -> Contest:
        G = graphs.cpdag(name)
        mec, sampler = _prepared(G), _peer_prepared(G)
        return Contest(
            G,
            lambda _: mec.sample(seed=1),
            lambda _: nx.DiGraph(sampler.sample_dag()),
            lambda *both: all(_with_arcs(G, D.edges) in mec for D in both),
        )


class SampleOnce(Race):
    """One ``nx.DiGraph`` from a graph that is seen for the first time."""

    params = (graphs.EVERYDAY, SIDES)

    def contest(self, name: str) -> Contest:
        G = graphs.cpdag(name)
        return Contest(
            G,
            nx_mec.sample_dag,
            lambda G: nx.DiGraph(_peer_prepared(G).sample_dag()),
            lambda *both: all(_with_arcs(G, D.edges) in nx_mec.MEC(G) for D in both),
        )


class PaperTable:
    """The paper's sampling table: counting, preparing, and one sampled order."""

    params = (("subtree", "interval"), tuple(2**k for k in range(4, 13)))
    param_names = ("family", "nodes")
    timeout = 600

    def setup(self, family: str, n: int) -> None:
        self.G = graphs.build(f"{family}-{n}")
        self.mec = _prepared(self.G)

    def time_count(self, *params: object) -> None:
        nx_mec.mec_size(self.G)

    def time_prepare(self, *params: object) -> None:
        _prepared(self.G)

    def time_sample(self, *params: object) -> None:
        self.mec.sample_orders(1)
