"""Graphs to and from text and files."""

from __future__ import annotations

import gzip
import os
import re
from pathlib import Path
from typing import Any

from ..adapters._labelled import LabelledGraph, read
from ..adapters._records import Graph
from ..core._base._errors import InvalidGraphError
from ..core._base._validation import natural
from .formats import _arrows, _dagitty, _decoding, _gr, _tetrad
from .formats._decoding import MAX_BYTES
from .formats._text import stated_meaning

MAX_NODES = 1_000_000

_FORMATS: dict[str, Any] = {
    "arrows": _arrows,
    "dagitty": _dagitty,
    "gr": _gr,
    "tetrad": _tetrad,
}
_OTHER_FORMATS = {"bif", "csv", "dot", "gexf", "gml", "graphml", "json", "xlsx", "xml"}
_LEADING_COMMENTS = re.compile(r"(?:\s|(?:#|//)[^\n]*)*+")


def _check_format(format: str | None) -> None:
    if format is not None and format not in _FORMATS:
        choices = ", ".join(map(repr, _FORMATS))
        raise ValueError(f"Unknown format {format!r}; choose from {choices}.")


def _format_of_name(path: Path) -> str | None:
    suffix = Path(path.name.lower().removesuffix(".gz")).suffix[1:]
    if suffix in _OTHER_FORMATS:
        raise ValueError(
            f"The format .{suffix} is not supported; NetworkX or pandas may have it. "
            f"To use one of {', '.join(_FORMATS)} under this name, pass format=."
        )
    return suffix if suffix in _FORMATS else None


def _format_of_text(text: str) -> str:
    comments = _LEADING_COMMENTS.match(text)
    start = text[comments.end() if comments else 0 :]
    others = ("tetrad", "dagitty", "gr")
    return next((name for name in others if _FORMATS[name].recognizes(start)), "arrows")


def parse_graph(
    text: str,
    *,
    format: str | None = None,
    directed: bool = False,
    max_nodes: int = MAX_NODES,
) -> Graph:
    """Return the ``nx.DiGraph`` that a text describes.

    Parameters
    ----------
    text : str
    format : {"arrows", "tetrad", "dagitty", "gr"}, optional
        By default, whichever the text starts like.
    directed : bool
        Whether the lines of the ``gr`` format are arcs rather than undirected edges.
    max_nodes : int
        The most nodes that a ``gr`` header may announce.

    Raises
    ------
    ParseError
        With the number of a line that cannot be read or has an unsupported edge.

    Examples
    --------
    >>> list(nx_mec.parse_graph("a -> b; b -- 'heart rate'").edges)
    [('a', 'b'), ('b', 'heart rate'), ('heart rate', 'b')]
    """
    if not isinstance(text, str):
        raise TypeError(
            f"text must be a str, not {type(text).__name__}; see read_graph."
        )
    if "." in text and os.path.isfile(text):
        raise ValueError(f"{text!r} is a file. Use read_graph to read it.")
    _check_format(format)
    max_nodes = natural(max_nodes, "max_nodes")
    text = _decoding.normalize(text)
    format = format or _format_of_text(text)
    if format == "gr":
        raw = _gr.parse(text, directed=directed, max_nodes=max_nodes)
    else:
        raw = _FORMATS[format].parse(text)
    source = LabelledGraph(raw)
    return source.write(source.graph, stated_meaning(text))


def read_graph(
    path: str | os.PathLike[str],
    *,
    format: str | None = None,
    directed: bool = False,
    encoding: str | None = None,
    max_nodes: int = MAX_NODES,
    max_bytes: int = MAX_BYTES,
) -> Graph:
    """Return the ``nx.DiGraph`` in a file, gzipped or not.

    The format comes from the suffix, as for `write_graph`, or else from the content.
    The other arguments and the errors are as for `parse_graph`.

    Parameters
    ----------
    encoding : str, optional
        By default UTF-8 or UTF-16 as found, and else, with a warning, Windows-1252.
    max_bytes : int
        The most bytes to read, after unpacking.
    """
    path = Path(path)
    text = _decoding.read_text(path, encoding, max_bytes)
    return parse_graph(
        text,
        format=format or _format_of_name(path),
        directed=directed,
        max_nodes=max_nodes,
    )


def write_graph(
    G: Graph,
    path: str | os.PathLike[str],
    *,
    format: str | None = None,
    directed: bool = False,
) -> None:
    """Write the nodes and edges of G as UTF-8 text.

    Attributes are not written, but a solved graph is still solved when it is read.

    Parameters
    ----------
    G : graph, MEC or Extensions
    path : str or path
        A name that ends in ``.gz`` is gzipped.
    format : {"arrows", "tetrad", "dagitty", "gr"}, optional
        By default the suffix, if it is one of these, and else arrow text.
    directed : bool
        Write the lines of the ``gr`` format as arcs.

    Raises
    ------
    InvalidGraphError
        If a label would not be read back as it is. Nothing is written then.
    """
    path = Path(path)
    _check_format(format)
    format = format or _format_of_name(path) or "arrows"
    source = read(G)
    if format == "gr":
        lines = _gr.lines(source.nodes, source.graph, directed=directed)
    else:
        names = [_FORMATS[format].spell(node) for node in source.nodes]
        if None in names:
            node = source.nodes[names.index(None)]
            raise InvalidGraphError(
                f"The label {node!r} cannot be written in the format {format!r}. Arrow "
                "text holds every string, and whole numbers from 0.",
                [node],
            )
        edges = [(u, "->", v) for v, u in source.graph.parents.pairs()]
        edges += [(u, "--", v) for u, v in source.graph.undirected.pairs() if u < v]
        lines = _FORMATS[format].lines(names, sorted(edges))
    if (
        source.meaning
        and source.graph.parents.size
        and not source.graph.undirected.size
    ):
        lines = _FORMATS[format].with_meaning(lines, source.meaning)
    content = "".join(f"{line}\n" for line in lines).encode()
    if path.suffix.lower() == ".gz":
        content = gzip.compress(content, mtime=0)
    path.write_bytes(content)
