"""The paper's ``.gr`` files: a line ``n m``, then m lines of two nodes from 1 to n.

The file does not say whether its lines are edges or arcs, so the caller does.
"""

from __future__ import annotations

import re
from collections.abc import Iterator

from ..._support._messages import counted
from ...adapters._labelled import LabelledGraph, RawGraph
from ...adapters._records import no_attributes
from ...core._base._errors import InvalidGraphError
from ...core._base._graph import from_pairs
from ._text import Options, error_at, excerpt, numbered_lines
from ._writing import mark_lines

_PAIR = re.compile(r"([0-9]{1,18})\s+([0-9]{1,18})")
_HEADER = re.compile(rf"(?:p\s+\w+\s+)?{_PAIR.pattern}")
_COMMENT = re.compile(r"(?:^c(?:\s|$)|#|%|//).*")


def _rows(text: str) -> Iterator[tuple[int, str]]:
    for number, line in numbered_lines(text):
        if content := _COMMENT.sub("", line).rstrip():
            yield number, content


def recognizes(text: str) -> bool:
    return bool(_HEADER.fullmatch(next(_rows(text[:10_000]), (1, ""))[1]))


def parse(text: str, options: Options) -> RawGraph:
    directed, max_nodes = options.directed, options.max_nodes
    rows = _rows(text)
    first, line = next(rows, (1, ""))
    header = _HEADER.fullmatch(line)
    if not header:
        raise error_at(
            first, f"expected the numbers of nodes and edges, not {excerpt(line)}."
        )
    n, m = int(header[1]), int(header[2])
    if n > max_nodes:
        nodes_are = f"{counted(n, 'node')} {'is' if n == 1 else 'are'}"
        raise error_at(first, f"{nodes_are} over the limit max_nodes={max_nodes:,}.")

    arcs: set[tuple[int, int]] = set()
    count = 0
    for count, (number, line) in enumerate(rows, 1):
        pair = _PAIR.fullmatch(line)
        if not pair:
            raise error_at(number, f"expected two node numbers, not {excerpt(line)}.")
        u, v = int(pair[1]), int(pair[2])
        if count > m:
            raise error_at(number, f"the header announces only {counted(m, 'edge')}.")
        if not (1 <= u <= n and 1 <= v <= n):
            raise error_at(number, f"nodes must be numbered from 1 to {n}.", (u, v))
        if u == v:
            raise error_at(number, f"node {u} has a self-loop.", (u,))
        if (u - 1, v - 1) in arcs:
            advice = "" if directed else " If the lines are arcs, pass directed=True."
            raise error_at(number, f"{u} and {v} are already joined.{advice}", (u, v))
        arcs.add((u - 1, v - 1))
        if not directed:
            arcs.add((v - 1, u - 1))
    if count < m:
        follow = f"{count:,} {'follows' if count == 1 else 'follow'}"
        raise error_at(
            first, f"the header announces {counted(m, 'edge')}, but {follow}."
        )
    nodes = list(range(1, n + 1))
    return RawGraph(
        "networkx", nodes, from_pairs(n, arcs), {}, no_attributes, distinct=True
    )


def lines(source: LabelledGraph, options: Options) -> list[str]:
    nodes, graph, directed = source.nodes, source.graph, options.directed
    numbers = set(range(1, graph.n + 1))
    for node in nodes:
        if (
            isinstance(node, bool)
            or not hasattr(node, "__index__")
            or node not in numbers
        ):
            raise InvalidGraphError(
                f"The label {node!r} cannot be written: a .gr file numbers its nodes "
                f"from 1 to {graph.n}. Relabel the graph, or use another format.",
                [node],
            )
    if graph.parents.size and not directed:
        raise InvalidGraphError(
            "A .gr file does not record directions, so these would be lost. Pass "
            "directed=True, both here and to read_graph, or use another format."
        )
    pairs = [
        (nodes[u], nodes[v]) for u, v in graph.successors().pairs() if directed or u < v
    ]
    body = [f"{u} {v}" for u, v in pairs]
    return [f"{graph.n} {len(pairs)}", *body, *mark_lines(source, "c {}: {}")]
