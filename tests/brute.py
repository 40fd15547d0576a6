"""Answers straight from the definitions, sharing nothing with nx_mec."""

import math
from collections import Counter, defaultdict
from functools import cache
from itertools import combinations, pairwise, permutations

import networkx as nx


def arcs_of(G):
    return frozenset(G.to_directed().edges)


def undirected_edges(arcs):
    return {frozenset((u, v)) for u, v in arcs if (v, u) in arcs}


def v_structures(arcs):
    directed = [(u, v) for u, v in arcs if (v, u) not in arcs]
    return {
        (frozenset((a, c)), b)
        for (a, b), (c, d) in combinations(directed, 2)
        if b == d and (a, c) not in arcs and (c, a) not in arcs
    }


def extensions(G):
    """Every consistent extension, as a set of arcs."""
    arcs = arcs_of(G)
    fixed = [(u, v) for u, v in arcs if (v, u) not in arcs]
    if not nx.is_directed_acyclic_graph(nx.DiGraph(fixed)):
        return []
    return _orient(arcs, fixed, [tuple(e) for e in undirected_edges(arcs)], set())


def _orient(arcs, fixed, free, allowed):
    """Direct the free edges in all ways with no cycle and only allowed v-structures."""
    parents = defaultdict(set)
    for u, v in fixed:
        parents[v].add(u)
    found = []

    def reaches(u, v):
        return u == v or any(reaches(u, w) for w in parents[v])

    def collides(u, v):
        apart = (w for w in parents[v] if (u, w) not in arcs and (w, u) not in arcs)
        return any((frozenset((u, w)), v) not in allowed for w in apart)

    def step(i):
        if i == len(free):
            found.append(frozenset((u, v) for v in list(parents) for u in parents[v]))
            return
        for u, v in free[i], free[i][::-1]:
            if not collides(u, v) and not reaches(v, u):
                parents[v].add(u)
                step(i + 1)
                parents[v].remove(u)

    step(0)
    return found


def equivalence_class(dag, targets=()):
    """The DAGs with the skeleton and v-structures of `dag`, targets cut or not."""

    def signature(arcs):
        cuts = [{(u, v) for u, v in arcs if v not in cut} for cut in [(), *targets]]
        return [(set(map(frozenset, cut)), v_structures(cut)) for cut in cuts]

    wanted = signature(dag)
    candidates = _orient(dag, [], list(dag), v_structures(dag))
    return [other for other in candidates if signature(other) == wanted]


def union(dags):
    return frozenset().union(*dags)


def parents(dag, node):
    return frozenset(u for u, v in dag if v == node)


def parent_sets(dags, node):
    return dict(Counter(parents(dag, node) for dag in dags))


def outcomes(dags, node):
    """The DAGs, grouped by what an experiment on `node` shows."""
    groups = defaultdict(list)
    for dag in dags:
        groups[parents(dag, node)].append(dag)
    return groups


def topological_orders(D):
    @cache
    def count(left):
        sources = [v for v in left if left.isdisjoint(D.pred[v])]
        return sum(count(left - {v}) for v in sources) if left else 1

    return count(frozenset(D))


def is_chordless_cycle(G, cycle):
    ring = {frozenset(e) for e in zip(cycle, [*cycle[1:], cycle[0]], strict=True)}
    present = {frozenset(e) for e in combinations(cycle, 2) if G.has_edge(*e)}
    return len(set(cycle)) == len(cycle) >= 4 and present == ring


def fewest_changes(G, required=(), forbidden=(), bidirected=()):
    """The size of the best repair, over all orders; None if none obeys."""
    arcs = arcs_of(G)
    edges = set(map(frozenset, arcs))
    removed = {e for e in edges if set(permutations(e)) <= set(forbidden)}
    added = set(map(frozenset, required)) - edges
    costs = []
    for order in permutations(G):
        dag = {e for e in combinations(order, 2) if set(e) in edges - removed | added}
        if set(required) <= dag and dag.isdisjoint(forbidden):
            colliding = {(u, v) for ends, v in v_structures(dag) for u in ends}
            overruled = [
                (u, v)
                for u, v in dag
                if (v, u) in arcs
                and ((u, v) not in arcs or (u, v) in colliding or {u, v} in bidirected)
            ]
            costs.append(len(overruled) + len(removed) + len(added))
    return min(costs, default=None)


def descendants(dag, node):
    found = {v for u, v in dag if u == node}
    return found.union(*(descendants(dag, v) for v in found))


def optimal_set(dag, cause, effect):
    """None if there is no causal path."""
    causal = {v for v in descendants(dag, cause) if effect in {v, *descendants(dag, v)}}
    return {u for u, v in dag if v in causal} - causal - {cause} if causal else None


def is_adjustment_set(dag, cause, effect, nodes, causes=()):
    """The adjustment criterion, path by path, for the paths that avoid other causes."""
    skeleton = nx.Graph(list(dag))
    skeleton.remove_nodes_from(set(causes) - {cause})
    skeleton.add_nodes_from([cause, effect])
    for path in nx.all_simple_paths(skeleton, cause, effect):
        if set(pairwise(path)) <= dag:
            if any(nodes & {v, *descendants(dag, v)} for v in path[1:]):
                return False
        elif all(
            nodes & {b, *descendants(dag, b)}
            if {(a, b), (c, b)} <= dag
            else b not in nodes
            for a, b, c in zip(path, path[1:], path[2:], strict=False)
        ):
            return False
    return True


def without_arcs_into(dag, nodes):
    return frozenset((u, v) for u, v in dag if v not in nodes)


def joint_optimal_set(dag, causes, effect):
    """None if there is no causal path."""
    cut = without_arcs_into(dag, causes)
    below = set().union(*(descendants(cut, x) for x in causes))
    causal = {v for v in below if effect in {v, *descendants(cut, v)}}
    return {u for u, v in dag if v in causal} - causal - set(causes) if causal else None


def set_outcomes(dags, experiments):
    """The DAGs, grouped by the arcs with just one end in some experiment."""
    groups = defaultdict(list)
    for dag in dags:
        seen = (
            arc
            for arc in dag
            if any((arc[0] in S) != (arc[1] in S) for S in experiments)
        )
        groups[frozenset(seen)].append(dag)
    return list(groups.values())


def information(dags, experiments):
    shares = [len(group) / len(dags) for group in set_outcomes(dags, experiments)]
    return -sum(p * math.log2(p) for p in shares)
