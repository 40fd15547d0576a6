"""In what share of the AMOs does each edge point each way?

A pick (see `_masses`) directs the edges from its base to its other vertices, and treats
those alike. So P(u → v) − P(v → u) is the mass of the picks that place v after a base
with u, less the reverse. Known arcs add a bias among the vertices of a pick.

In the diamond, a comes after the base bc with the mass 0.4, and b never comes after a
base with a. So P(b → a) is 0.7, and P(a → b) is 0.3.
"""

from __future__ import annotations

from collections import defaultdict
from fractions import Fraction
from typing import Any

import gmpy2

from .._base._arithmetic import ONE, Number
from .._base._arrays import as_ints, ints
from .._base._graph import Adjacency, group_by
from .._base._interrupts import checkpoint
from .._chordal._clique_forest import CliqueForest, Flower
from .._orders._known_arcs import KnownArcs, Piece
from .._orders._precedence import chances_before
from ._counting import Counts
from ._masses import Masses
from ._vertex_sums import VertexSums

# Masses cancel, so they are kept to well below the smallest float, 2**-1074.
PRECISION = 1216


def edge_probabilities(
    graph: Adjacency, counts: Counts, knowledge: KnownArcs | None, exact: bool
) -> list[Any]:
    """For each slot (u, v) of `graph` the probability of u → v."""
    tree = counts.tree
    with gmpy2.context(precision=PRECISION):
        # Scaling by the counts keeps exact masses whole, and so free of gcds.
        if exact:
            halves = [gmpy2.mpq(total, 2) for total in counts.component_totals()]
        else:
            halves = [gmpy2.mpfr(0.5)] * len(tree.roots)
        masses = Masses(counts, halves)
        half_of = [masses.of_flower[tree.home[v]] for v in range(graph.n)]
        placements = _Placements(tree)
        bias = _Bias(knowledge) if knowledge is not None else None
        while masses.advance():
            placements.collect(masses)
            if bias is not None:
                bias.collect(masses)
        leads = placements.leads(graph)
        if bias is not None:
            bias.add_to(leads, graph)
        return _balance(graph, leads, half_of, exact)


class _Placements:
    """For each vertex of each flower, the mass that places it after that base."""

    def __init__(self, tree: CliqueForest) -> None:
        self._tree = tree
        self._sums = VertexSums(tree.n)
        self._done_in = ints(tree.n, -1)
        self._vertices: list[int] = []
        self._base_cliques: list[int] = []
        self._masses: list[Number] = []
        # A large clique that starts many flowers has one mass for each vertex in their
        # bases. That counts pairs inside a base too, but both ways, which cancels.
        self._before_all: dict[int, dict[int, Number]] = defaultdict(
            lambda: defaultdict(int)
        )

    def collect(self, masses: Masses) -> None:
        flower = masses.flower
        if flower.base_size == 0:
            return
        tree = self._tree
        start = tree.members.start
        members = tree.members.target
        begin = start[flower.base_clique]
        for slot in range(begin, begin + flower.base_size):
            self._done_in[members[slot]] = flower.number
        first = flower.clique[0]
        is_crowded = min(tree.members.degree(first), tree.branches.degree(first)) > 32
        self._sums.clear()
        # From the leaves up, a vertex's sum is final at its highest clique.
        for i in range(flower.size - 1, 0 if is_crowded else -1, -1):
            k = flower.clique[i]
            first_new = start[k] + (tree.overlap[k] if i else 0)
            both = masses.of_clique[i] + masses.of_separator[i]
            self._sums.add(members, start[k], first_new, both)
            self._sums.add(members, first_new, start[k + 1], masses.of_clique[i])
            self._note(flower, first_new, start[k + 1])
        if is_crowded:
            for i in range(1, flower.size):
                k = flower.clique[i]
                self._note(flower, start[k], start[k] + tree.overlap[k])
            for u in flower.base():
                self._before_all[first][u] += masses.of_clique[0]

    def _note(self, flower: Flower, begin: int, end: int) -> None:
        """Keep the sums of the members in these slots."""
        for slot in range(begin, end):
            v = self._tree.members.target[slot]
            if self._done_in[v] != flower.number:
                self._done_in[v] = flower.number
                self._vertices.append(v)
                self._base_cliques.append(flower.base_clique)
                self._masses.append(self._sums.of(v))

    def leads(self, graph: Adjacency) -> list[Number]:
        """For each slot (v, u) the mass that places v after a base with u."""
        tree = self._tree
        placed = group_by(as_ints(self._vertices), graph.n)
        leads = []
        for v in range(graph.n):
            checkpoint()
            self._sums.clear()
            for slot in range(placed.start[v], placed.start[v + 1]):
                k = self._base_cliques[placed.target[slot]]
                begin = tree.members.start[k]
                mass = self._masses[placed.target[slot]]
                self._sums.add(
                    tree.members.target, begin, begin + tree.overlap[k], mass
                )
            for slot in range(graph.start[v], graph.start[v + 1]):
                leads.append(self._sums.of(graph.target[slot]))
        for k, before_all in self._before_all.items():
            for v in tree.members.row(k):
                checkpoint()
                for slot in range(graph.start[v], graph.start[v + 1]):
                    mass = before_all.get(graph.target[slot])
                    if mass is not None:
                        leads[slot] = leads[slot] + mass if leads[slot] else mass
        return leads


def _balance(
    graph: Adjacency, leads: list[Number], half_of: list[Number], exact: bool
) -> list[Any]:
    """Split each edge between its two slots, by the lead of one over the other."""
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
                share = abs(float(half + lead))
                chances[slot] = share
                # A tiny share needs its own digits, but its complement rounds to 1.
                chances[reverse] = 1.0 if share < 1e-17 else abs(float(half - lead))
    return chances


class _Bias:
    """The mass of the picks that shuffle two pieces of knowledge together."""

    def __init__(self, knowledge: KnownArcs) -> None:
        self.knowledge = knowledge
        self.mass: defaultdict[tuple[Piece, Piece], Number] = defaultdict(int)

    def collect(self, masses: Masses) -> None:
        flower = masses.flower
        tree = flower.tree
        base = flower.base()
        for i in range(flower.size):
            members = tree.members.row(flower.clique[i])
            separator = members[: tree.overlap[flower.clique[i]]]
            for picked, mass in (
                (members, masses.of_clique[i]),
                (separator, masses.of_separator[i]),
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
                tables[key] = chances_before(self.knowledge, first, second)
            for u, chances in zip(first, tables[key], strict=True):
                for v, chance in zip(second, chances, strict=True):
                    if first != second or u < v:
                        extra[v, u] += mass * (2 * chance - ONE)
        for slot, pair in enumerate(graph.pairs()):
            if pair in extra:
                leads[slot] += extra[pair]
