"""d-separation and adjustment, against NetworkX and the Rust package ciflypy."""

import random
from collections.abc import Callable
from functools import cache, partial
from typing import Any

import ciflypy
import networkx as nx

import nx_mec

from . import graphs
from .contest import SIDES, Contest, Race

QUERIES = 20
SIZES = ("dag-20", "dag-200", "dag-2000")
Query = tuple[int, int, set[int]]

# In ciflypy's tables, a line says when a walk may go on from one edge to the next.
_RULES = {
    "connected": """
        EDGES --> <--
        SETS X, Z
        START <-- AT X
        OUTPUT ...
        --> | <-- | current in Z
        ... | ... | current not in Z""",
    "descendants": """
        EDGES --> <--, ---
        SETS X, W
        START --> AT X
        OUTPUT ...
        ... | -->, --- | next not in W""",
    "ancestors": """
        EDGES --> <--, ---
        SETS X, W
        START <-- AT X
        OUTPUT ...
        ... | <--, --- | next not in W""",
    "not amenable": """
        EDGES --> <--, ---
        SETS X
        COLORS first, later
        START ... [first] AT X
        OUTPUT ... [later]
        ... [first] | --- [later] | next not in X
        ... [later] | -->, --- [later] | next not in X""",
    "back doors": """
        EDGES --> <--, ---
        SETS X, C, Z
        COLORS first, later
        START ... [first] AT X
        OUTPUT ... [later]
        ... [first] | <-- [later] | next not in X
        ... [first] | -->, --- [later] | next not in X and next not in C
        --> [later] | <-- [later] | next not in X and current in Z
        --> [later] | --- [later] | false
        --- [later] | <-- [later] | false
        ... [later] | ... [later] | next not in X and current not in Z""",
}


@cache
def _table(name: str) -> Any:
    text = "\n".join(line.strip() for line in _RULES[name].splitlines())
    return ciflypy.Ruletable(text, table_as_string=True)


def queries(D: nx.DiGraph) -> list[Query]:
    """Half are given random nodes, and half the parents of both, which separate."""
    rng, found = random.Random(0), []
    for i in range(QUERIES):
        x, y, *others = rng.sample(list(D), 5)
        found.append((x, y, {*D.pred[x], *D.pred[y]} - {x, y} if i % 2 else {*others}))
    return found


def _each(ask: Callable[..., Any], asked: list[Query]) -> Callable[[Any], list[Any]]:
    return lambda G: [ask(G, x, y, z) for x, y, z in asked]


class ByBackend(Race):
    """Twenty queries with ``backend="mec"``, each of which reads the graph anew."""

    params = (SIZES, SIDES)

    def contest(self, name: str) -> Contest:
        D = graphs.build(name)
        asked = queries(D)
        return Contest(
            D,
            _each(
                lambda G, x, y, z: nx.is_d_separator(G, x, y, z, backend="mec"), asked
            ),
            _each(lambda G, x, y, z: nx.is_d_separator(G, x, y, z), asked),
        )


class DispatchAlone(Race):
    """The limit for any backend: ours runs on three nodes, and NetworkX on all."""

    params = (SIZES[:2], SIDES)

    def contest(self, name: str) -> Contest:
        tiny, full = nx.DiGraph([(0, 1), (1, 2)]), ByBackend().contest(name)
        ask = partial(nx.is_d_separator, backend="mec")
        alone = _each(ask, [(0, 2, {1})] * QUERIES)
        return full._replace(
            ours=lambda _: alone(tiny), agree=lambda ours, _: all(ours)
        )


class ByPlainCall(Race):
    """Twenty queries, for each of which both sides read the graph anew."""

    params = (SIZES, SIDES)

    def contest(self, name: str) -> Contest:
        D = graphs.build(name)
        asked = queries(D)

        def peer(G: nx.DiGraph, x: int, y: int, z: set[int]) -> bool:
            arcs = [(u, v) for u, row in G._adj.items() for v in row]
            sets = {"X": x, "Z": z}
            return y not in ciflypy.reach({"-->": arcs}, sets, _table("connected"))

        return Contest(D, _each(nx_mec.is_d_separator, asked), _each(peer, asked))


class Prepared(Race):
    """Twenty queries on a `MEC`, against the peer's prepared graph of one member."""

    params = (SIZES, SIDES)

    def contest(self, name: str) -> Contest:
        D = graphs.build(name)
        asked, table = queries(D), _table("connected")
        ours = nx_mec.MEC(D, targets=[])
        theirs = ciflypy.Graph({"-->": list(D.edges)}, table)
        return Contest(
            D,
            lambda _: [nx_mec.is_d_separator(ours, x, y, z) for x, y, z in asked],
            lambda _: [
                y not in ciflypy.reach(theirs, {"X": x, "Z": z}, table)
                for x, y, z in asked
            ],
        )


class PreparedAdjustment(Race):
    """Twenty tests of a set for the effect on a descendant, in a prepared CPDAG."""

    params = (("dag-2000",), SIDES)

    def contest(self, name: str) -> Contest:
        D, rng = graphs.build(name), random.Random(0)
        ours = nx_mec.MEC(D, targets=[])
        G = ours.graph
        edges = {
            "-->": [(u, v) for u, v in G.edges if not G.has_edge(v, u)],
            "---": [(u, v) for u, v in G.edges if G.has_edge(v, u) and u < v],
        }
        tables = {x: _table(x) for x in _RULES if x != "connected"}
        theirs = {x: ciflypy.Graph(edges, table) for x, table in tables.items()}
        asked = []
        for i, x in enumerate(rng.sample([v for v in D if D.succ[v]], QUERIES)):
            y = rng.choice(sorted(nx.descendants(D, x)))
            some = set(D.pred[x] if i % 2 else rng.sample(list(D), 3)) - {x, y}
            asked.append((x, y, some))

        def reach(rules: str, **sets: Any) -> list[int]:
            return ciflypy.reach(theirs[rules], sets, tables[rules])

        def peer(_: Any, x: int, y: int, z: set[int]) -> bool:
            if y in reach("not amenable", X=x):
                return False
            causal = set(reach("ancestors", X=y, W=x))
            causal.intersection_update(reach("descendants", X=x, W=x))
            if not z.isdisjoint(reach("descendants", X=causal, W=x)):
                return False
            return y not in reach("back doors", X=x, C=causal, Z=z)

        return Contest(
            D,
            lambda _: [nx_mec.is_adjustment_set(ours, x, y, z) for x, y, z in asked],
            _each(peer, asked),
        )
