"""The share of the AMOs that direct each edge each way, in one pass.

A pick directs the edges from its base to its other vertices, and shuffles those.
So P(u → v) − P(v → u) is the mass of the picks that place v after a base with u,
less the reverse, plus whatever bias known arcs give the shuffles.
"""

from __future__ import annotations

from collections import defaultdict
from fractions import Fraction
from typing import Any

import gmpy2

from ._arithmetic import ONE, Number
from ._counting import Counts
from ._graph import Adjacency, ints
from ._interrupts import checkpoint
from ._knowledge import Knowledge, Piece
from ._shares import Shares

# Masses cancel, so they are kept to well below the smallest float, 2**-1074.
_PRECISION = 1216


def edge_probabilities(
    graph: Adjacency, counts: Counts, knowledge: Knowledge | None, exact: bool
) -> list[Any]:
    """For each slot (u, v) of `graph` the probability of u → v."""
    tree = counts.tree
    with gmpy2.context(precision=_PRECISION):
        # Scaling by the counts keeps exact masses whole, and so free of gcds.
        totals = (
            counts.component_totals() if exact else [gmpy2.mpfr(1)] * len(tree.roots)
        )
        halves = [total / 2 for total in totals]
        shares = Shares(counts, halves)
        half_of = [shares.share[tree.home[v]] for v in range(graph.n)]
        placements: list[list[Any]] = [[] for _ in range(graph.n)]
        bias = _Bias(knowledge) if knowledge is not None else None
        while shares.advance():
            _collect_placements(shares, placements)
            if bias is not None:
                bias.collect(shares)
        leads = _leads(graph, placements)
        if bias is not None:
            bias.add_to(leads, graph)
        return _balance(graph, leads, half_of, exact)


def _collect_placements(shares: Shares, placements: list[list[Any]]) -> None:
    """Note for each vertex of the flower the base and the mass that places it."""
    flower = shares.flower
    if flower.base_size == 0:
        return
    tree = flower.tree
    base = flower.base()
    in_base = set(base)
    mass: dict[int, Number] = {}
    for i in range(flower.size):
        k = flower.clique[i]
        first_new = tree.members.start[k] + (tree.overlap[k] if i else 0)
        both = shares.whole[i] + shares.shared[i]
        for slot in range(tree.members.start[k], tree.members.start[k + 1]):
            v = tree.members.target[slot]
            if v in in_base:
                continue
            if slot < first_new:
                mass[v] += both
            else:
                mass[v] = shares.whole[i]
    for v, placed in mass.items():
        placements[v].append((base, placed))


def _leads(graph: Adjacency, placements: list[list[Any]]) -> list[Number]:
    """For each slot (v, u) the mass that places v after a base with u."""
    leads = []
    # Neighbours that lie in the same bases are of one kind, and share one sum.
    kind = ints(graph.n)
    for v in range(graph.n):
        checkpoint()
        for slot in range(graph.start[v], graph.start[v + 1]):
            kind[graph.target[slot]] = 0
        sums = [0]
        successor = [0]
        for base, mass in placements[v]:
            first_new = len(sums)
            for u in base:
                if successor[kind[u]] < first_new:
                    successor[kind[u]] = len(sums)
                    successor.append(0)
                    sums.append(sums[kind[u]] + mass)
                kind[u] = successor[kind[u]]
        placements[v].clear()
        for slot in range(graph.start[v], graph.start[v + 1]):
            leads.append(sums[kind[graph.target[slot]]])
    return leads


def _balance(
    graph: Adjacency, leads: list[Number], half_of: list[Number], exact: bool
) -> list[Any]:
    chances: list[Any] = [None] * graph.size
    # Rows are sorted, so the slots (v, u) with u < v come up in turn.
    done = ints(graph.n)
    for u in range(graph.n):
        checkpoint()
        half = half_of[u]
        for slot in range(graph.start[u] + done[u], graph.start[u + 1]):
            v = graph.target[slot]
            reverse = graph.start[v] + done[v]
            done[v] += 1
            lead = leads[reverse] - leads[slot]
            if exact:
                chance = (half + lead) / (2 * half)
                chances[slot] = Fraction(int(chance.numerator), int(chance.denominator))
                chances[reverse] = 1 - chances[slot]
            else:
                # abs() turns the −0.0 of a cancelled sum into 0.0.
                chances[slot] = abs(float(half + lead))
                chances[reverse] = abs(float(half - lead))
    return chances


class _Bias:
    """The mass of the picks that shuffle two pieces of knowledge together."""

    def __init__(self, knowledge: Knowledge) -> None:
        self.knowledge = knowledge
        self.mass: defaultdict[tuple[Piece, Piece], Number] = defaultdict(int)

    def collect(self, shares: Shares) -> None:
        flower = shares.flower
        tree = flower.tree
        base = flower.base()
        for i in range(flower.size):
            members = tree.members.row(flower.clique[i])
            separator = members[: tree.overlap[flower.clique[i]]]
            for picked, mass in (
                (members, shares.whole[i]),
                (separator, shares.shared[i]),
            ):
                pieces = self.knowledge.pieces(picked, base) if mass else None
                if pieces:
                    singles = [(v,) for v in set(picked).difference(base, *pieces)]
                    for j, piece in enumerate(pieces):
                        for other in pieces[j:] + singles:
                            self.mass[piece, other] += mass

    def add_to(self, leads: list[Number], graph: Adjacency) -> None:
        extra: defaultdict[tuple[int, int], Number] = defaultdict(int)
        tables: dict[tuple[Piece, Piece], list[list[Number]]] = {}
        for (first, second), mass in self.mass.items():
            # All single vertices fare alike against a piece.
            key = (first, second if len(second) > 1 else ())
            if key not in tables:
                tables[key] = self.knowledge.chances_before(first, second)
            for u, chances in zip(first, tables[key], strict=True):
                for v, chance in zip(second, chances, strict=True):
                    if first != second or u < v:
                        extra[v, u] += mass * (2 * chance - ONE)
        for slot, pair in enumerate(graph.pairs()):
            if pair in extra:
                leads[slot] += extra[pair]
