"""Essential graphs: from a DAG, after an experiment, and telling whether one is."""

from __future__ import annotations

from .._base._errors import InvalidGraphError
from .._base._graph import PDAG, Adjacency, Ints, as_ints, group_by, ints, ranks
from .._chordal._cycles import require_chordal
from .._chordal._search import Search
from ._witnesses import USE_EXTENSIONS, directed_cycle_error, unequal_parents_error


def topological_order(parents: Adjacency) -> Ints:
    """Raises `CycleError` if there is none."""
    n = parents.n
    children_left = ints(n)
    for slot in range(parents.size):
        children_left[parents.target[slot]] += 1
    order = ints(n)
    front = n
    for v in range(n - 1, -1, -1):
        if children_left[v] == 0:
            front -= 1
            order[front] = v
    for i in range(n - 1, -1, -1):
        if i < front:
            raise directed_cycle_error(parents)
        v = order[i]
        for slot in range(parents.start[v], parents.start[v + 1]):
            u = parents.target[slot]
            children_left[u] -= 1
            if children_left[u] == 0:
                front -= 1
                order[front] = u
    return order


def check_essential(graph: PDAG) -> Search:
    """Raise unless the undirected components can be oriented independently.

    Returns a search of the undirected edges whose order is that of a member.
    """
    parents = graph.parents
    if parents.size == 0:
        search = Search(graph.undirected)
    else:
        search = Search(graph.undirected, topological_order(parents))
        # Equal parents along a spanning forest rule out both a -> b -- c and
        # partly directed cycles.
        for v in range(graph.n):
            u = search.latest_neighbor(v)
            if u >= 0 and not _same_row(parents, u, v):
                raise unequal_parents_error(graph, u, v)
    require_chordal(search, USE_EXTENSIONS)
    return search


def _same_row(graph: Adjacency, u: int, v: int) -> bool:
    if graph.degree(u) != graph.degree(v):
        return False
    for i in range(graph.degree(u)):
        if graph.target[graph.start[u] + i] != graph.target[graph.start[v] + i]:
            return False
    return True


def target_groups(n: int, experiments: list[list[int]]) -> Ints:
    """Number the vertices alike iff the same experiments target them."""
    group = ints(n)
    fresh = 0
    for experiment in experiments:
        renamed: dict[int, int] = {}
        for v in set(experiment):
            if group[v] not in renamed:
                fresh += 1
                renamed[group[v]] = fresh
            group[v] = renamed[group[v]]
    return group


def _reversible_arcs(parents: Adjacency, order: Ints, group: Ints) -> Ints:
    """Flag the arcs of a DAG that some equivalent DAG reverses. Linear time.

    This is Chickering's (1995) labelling. An experiment acts like one more parent
    of its targets, so the arc x -> y from the latest parent of y is reversible iff
    the two share their `group`, x has all other parents of y, and y has all
    compelled parents of x. If not, every arc into y is compelled.
    """
    n = parents.n
    rank = ranks(order)
    latest = ints(n, -1)
    for y in range(n):
        for slot in range(parents.start[y], parents.start[y + 1]):
            if latest[y] < 0 or rank[parents.target[slot]] > rank[latest[y]]:
                latest[y] = parents.target[slot]
    followers = group_by(latest, n)

    reversible = ints(parents.size)
    is_parent_of = ints(n, -1)
    is_loose = ints(n)
    for i in range(n):
        x = order[i]
        compelled = 0
        for slot in range(parents.start[x], parents.start[x + 1]):
            is_parent_of[parents.target[slot]] = x
            is_loose[parents.target[slot]] = reversible[slot]
            compelled += not reversible[slot]
        is_parent_of[x] = x
        is_loose[x] = 1
        for j in range(followers.start[x], followers.start[x + 1]):
            y = followers.target[j]
            covered = group[x] == group[y]
            inherited = 0
            for slot in range(parents.start[y], parents.start[y + 1]):
                covered = covered and is_parent_of[parents.target[slot]] == x
                inherited += not is_loose[parents.target[slot]]
            if covered and inherited == compelled:
                for slot in range(parents.start[y], parents.start[y + 1]):
                    reversible[slot] = is_loose[parents.target[slot]]
    return reversible


def essential_graph(graph: PDAG, order: Ints, experiments: list[list[int]]) -> PDAG:
    """The essential graph of the DAG that directs `graph` along `order`."""
    parents = graph.oriented(order).parents
    reversible = _reversible_arcs(parents, order, target_groups(graph.n, experiments))
    loose = parents.select(reversible, 1)
    return PDAG(loose.union(loose.transpose()), parents.select(reversible, 0))


def _outcome(
    undirected: Adjacency, v: int, parents: list[int]
) -> tuple[Adjacency, Ints]:
    """An AMO in which v has these parents, and the arcs an experiment on v leaves."""
    order = Search(undirected, as_ints([*parents, v])).order
    member = undirected.earlier(order)
    return member, _reversible_arcs(member, order, target_groups(member.n, [[v]]))


def intervene(graph: PDAG, v: int, parents: list[int]) -> PDAG:
    """The essential graph once `parents`, and no other neighbours, point at v."""
    undirected = graph.undirected
    for u in parents:
        if not undirected.contains(v, u):
            raise InvalidGraphError._about(
                [u, v],
                "{0!r} cannot be a parent of {1!r}: "
                "the graph has neither {0!r} -- {1!r} nor {0!r} -> {1!r}.",
            )
        apart = set(parents).difference(undirected.row(u), [u])
        if apart:
            raise InvalidGraphError._about(
                [u, v, min(apart)],
                "{0!r} and {2!r} cannot both be parents of {1!r}: they are not "
                "adjacent, so that would be a v-structure that the graph lacks.",
            )
    member, reversible = _outcome(undirected, v, parents)
    return graph.directed(member.select(reversible, 0))


def edges_left(undirected: Adjacency, v: int, parents: list[int]) -> int:
    """The number of undirected edges after `intervene`."""
    reversible = _outcome(undirected, v, parents)[1]
    count = 0
    for slot in range(len(reversible)):
        count += reversible[slot]
    return count
