"""Scores of single-vertex experiments, for the paper's three strategies."""

from __future__ import annotations

from collections.abc import Iterator

import gmpy2

from .._base._errors import over_budget
from .._base._graph import PDAG
from .._pdag._parts import part_after
from ._groups import fits_budget
from ._parent_sets import Component

STRATEGIES = ("minmax", "entropy", "optsingle")


def _entropy(groups: list[tuple[int, int]], total: int) -> float:
    """In bits, from the number of outcomes in each group and the size of each."""
    # Wide floats make equal entropies round to the same float, so ties are ties.
    with gmpy2.context(precision=128):
        nats = gmpy2.mpfr(0)
        whole = gmpy2.mpfr(total)
        for outcomes, size in groups:
            share = size / whole
            log = (
                gmpy2.log(share) if share < 0.5 else gmpy2.log1p((size - total) / whole)
            )
            nats -= outcomes * share * log
        return float(nats / gmpy2.const_log2())


def idle_score(component: Component, strategy: str) -> int:
    """What a part scores if the experiment is elsewhere."""
    if strategy == "minmax":
        return component.counts.total
    return component.part.undirected.size // 2 if strategy == "optsingle" else 0


def _edges_left(part: PDAG, v: int, parents: list[int]) -> int:
    after = part_after(part, v, parents)
    assert after is not None
    return after.undirected.size // 2


def vertex_scores(
    component: Component, vertices: list[int], strategy: str, max_states: int
) -> Iterator[int | float]:
    """The score, within one part, of an experiment on each of `vertices`."""
    part = component.part
    if part.parents.size:
        for v in vertices:
            yield _score_one_by_one(component, v, strategy, max_states)
        return
    if not fits_budget(component.counts, max_states):
        work = "Scoring the component of {nodes}"
        raise over_budget(range(part.n), work, max_states)
    # Vertices in the same cliques are interchangeable.
    known: dict[tuple[int, ...], int | float] = {}
    for v in vertices:
        cliques = tuple(component.outcomes.cliques_with[v])
        if cliques not in known:
            known[cliques] = _score_in_groups(component, v, strategy, max_states)
        yield known[cliques]


def _score_in_groups(
    component: Component, v: int, strategy: str, max_states: int
) -> int | float:
    groups = component.outcomes.groups(v, max_states)
    if strategy == "minmax":
        return max(group.size for group in groups)
    if strategy == "entropy":
        return _entropy([(g.outcomes, g.size) for g in groups], component.counts.total)
    return max(_edges_left(component.part, v, group.example()) for group in groups)


def _score_one_by_one(
    component: Component, v: int, strategy: str, max_states: int
) -> int | float:
    """Known arcs tell the outcomes of a group apart."""
    if strategy == "optsingle":
        sets = component.possible_parents(v, max_states)
        return max(_edges_left(component.part, v, parents) for parents in sets)
    sizes = [size for _, size in component.parent_sets(v, max_states)]
    if strategy == "minmax":
        return max(sizes)
    return _entropy([(1, size) for size in sizes], sum(sizes))
