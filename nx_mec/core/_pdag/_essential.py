"""Essential graphs: from a DAG, after an experiment, and telling whether one is."""

from __future__ import annotations

from .._base._arrays import Ints, as_ints, ints, ranks
from .._base._graph import PDAG, Adjacency, group_by
from .._chordal._cycles import require_chordal
from .._chordal._search import Search
from ._witnesses import directed_cycle_error, unequal_parents_error


def try_topological_order(parents: Adjacency) -> Ints | None:
    n = parents.n
    children_left = ints(n)
    for slot in range(parents.size):
        children_left[parents.target[slot]] += 1
    # Filled from its end. A vertex is written before it is known to be ready, which
    # spares a branch that no processor could predict; position 0 takes the overflow.
    order = ints(n + 1)
    front = n
    for v in range(n - 1, -1, -1):
        order[front] = v
        front -= children_left[v] == 0
    for i in range(n, 0, -1):
        if i <= front:
            return None
        v = order[i]
        for slot in range(parents.start[v], parents.start[v + 1]):
            order[front] = u = parents.target[slot]
            children_left[u] -= 1
            front -= children_left[u] == 0
    return order[1:]


def topological_order(parents: Adjacency) -> Ints:
    """A topological order. Raises `CycleError` if there is none."""
    order = try_topological_order(parents)
    if order is None:
        raise directed_cycle_error(parents)
    return order


def essential_search(graph: PDAG) -> Search | None:
    """A search of the undirected edges whose order is that of a member.

    None unless the undirected components can be oriented independently.
    """
    if graph.parents.size == 0:
        search = Search(graph.undirected)
    else:
        order = try_topological_order(graph.parents)
        if order is None:
            return None
        search = Search(graph.undirected, order)
        if _unequal_parents(graph, search) >= 0:
            return None
    return search if search.first_fault() < 0 else None


def check_essential(graph: PDAG) -> Search:
    """Search an essential graph in the order of a member, or raise its fault."""
    search = essential_search(graph)
    if search is None:
        search = Search(graph.undirected, topological_order(graph.parents))
        v = _unequal_parents(graph, search)
        if v >= 0:
            raise unequal_parents_error(graph, search.latest_neighbor(v), v)
        require_chordal(search)
    return search


def _unequal_parents(graph: PDAG, search: Search) -> int:
    """A vertex with other parents than its latest neighbour, or −1.

    Equal parents along that spanning forest rule out both a -> b -- c and partly
    directed cycles.
    """
    for v in range(graph.n):
        u = search.latest_neighbor(v)
        if u >= 0 and not graph.parents.same_rows(u, v):
            return v
    return -1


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


def covered_parent(parents: Adjacency, v: int) -> int:
    """The u whose parents are just the other parents of v, or -1.

    The arc u -> v is then *covered*. A DAG has an equivalent one iff it has a covered
    arc (Chickering, 1995).
    """
    for slot in range(parents.start[v], parents.start[v + 1]):
        u = parents.target[slot]
        mine, theirs = parents.start[v], parents.start[u]
        if parents.start[u + 1] - theirs + 1 == parents.start[v + 1] - mine:
            # Both rows are sorted.
            while theirs < parents.start[u + 1]:
                if mine == slot:
                    mine += 1
                if parents.target[mine] != parents.target[theirs]:
                    break
                mine += 1
                theirs += 1
            if theirs == parents.start[u + 1]:
                return u
    return -1


def reversible_arc(parents: Adjacency) -> tuple[int, int] | None:
    """The first arc of a DAG that some equivalent DAG reverses, if there is one."""
    reversible = _reversible_arcs(parents, topological_order(parents), ints(parents.n))
    for v in range(parents.n):
        for slot in range(parents.start[v], parents.start[v + 1]):
            if reversible[slot]:
                return parents.target[slot], v
    return None


def essential_graph(graph: PDAG, order: Ints, experiments: list[list[int]]) -> PDAG:
    """The essential graph of the DAG that directs `graph` along `order`."""
    parents = graph.oriented(order).parents
    reversible = _reversible_arcs(parents, order, target_groups(graph.n, experiments))
    loose = parents.select(reversible, 1)
    return PDAG(loose.union(loose.transpose()), parents.select(reversible, 0))


def revealed_arcs(chordal: Adjacency, v: int, parents: list[int]) -> Adjacency:
    """The parents that are certain once v has just these `parents`. Linear time."""
    order = Search(chordal, as_ints([*parents, v])).order
    member = chordal.earlier(order)
    return member.select(
        _reversible_arcs(member, order, target_groups(member.n, [[v]])), 0
    )
