"""Graphs to and from text and files."""

from __future__ import annotations

import gzip
import io
import os
import re
from pathlib import Path
from typing import Any, Literal, cast, get_args

from .._support._warnings import warn
from ..adapters._codings import Coding
from ..adapters._convert import read
from ..adapters._records import DiGraph, Graph
from ..core._base._errors import InvalidGraphError
from ..core._base._validation import choice, natural
from ._matrices import graph_of
from .formats import _arrows, _bnlearn, _dagitty, _dot, _gr, _tetrad
from .formats._decoding import MAX_BYTES, File, normalize, read_text
from .formats._delimited import CSV, TSV
from .formats._lookalikes import warn_of_lookalikes
from .formats._markup import GML, GRAPHML
from .formats._text import Options, ParseError, stated_mark, without_leading_comments
from .formats._writing import roles_of, warn_of_lost_roles

Format = Literal[
    "arrows",
    "tetrad",
    "dagitty",
    "dot",
    "graphml",
    "gml",
    "csv",
    "tsv",
    "bnlearn",
    "gr",
]

MAX_NODES = 1_000_000

# In the order in which they are asked whether a text is theirs.
_FORMATS: dict[str, Any] = {
    "tetrad": _tetrad,
    "graphml": GRAPHML,
    "gml": GML,
    "dot": _dot,
    "bnlearn": _bnlearn,
    "gr": _gr,
    "csv": CSV,
    "tsv": TSV,
    "dagitty": _dagitty,
    "arrows": _arrows,
}
_SUFFIXES = {**{name: name for name in _FORMATS}, "gv": "dot"}
# Release 1.0 wrote arrow text under these: a line for each node, then for each edge.
_ONCE_UNKNOWN = {"bnlearn", "gv", "tsv"}
_NAME = r'(?:\w++|"(?:[^"\\\n\t]|\\.)*+")'
_LAYOUT_OF_1_0 = re.compile(
    rf"# no nodes\n|((?:{_NAME}\n)++)((?:{_NAME} -[->] {_NAME}\n)*+)"
)
# These keep the mark in a place of their own, and any other text in them is data.
_HOLD_THEIR_MARK = {"csv", "tsv", "graphml", "gml"}
_WITHOUT_ROLES = {"csv", "tsv", "bnlearn", "gr"}
_OTHER_FORMATS = {"bif", "gexf", "json", "xlsx", "xml"}
_PICTURES = {"eps", "gif", "jpeg", "jpg", "pdf", "png", "svg", "tif", "tiff", "webp"}


def _suffixes(file: File) -> tuple[str, bool]:
    """The suffix that names the format, and whether .gz follows it."""
    is_open = hasattr(file, "read") or hasattr(file, "write")
    path = str(getattr(file, "name", "")) if is_open else cast(str, file)
    name = Path(path).name.lower()
    return Path(name.removesuffix(".gz")).suffix[1:], name.endswith(".gz")


def _format_of_suffix(suffix: str) -> str | None:
    if suffix in _OTHER_FORMATS:
        raise ValueError(
            f"The format .{suffix} is not supported; NetworkX or pandas may have it. "
            f"To use one of {', '.join(_FORMATS)} under this name, pass format=."
        )
    return _SUFFIXES.get(suffix)


def _is_from_release_1_0(text: str, suffix: str) -> bool:
    layout = _LAYOUT_OF_1_0.fullmatch(text) if suffix in _ONCE_UNKNOWN else None
    if not layout:
        return False
    nodes, edges = (re.findall(_NAME, part) for part in layout.groups(""))
    # R's dput puts a model string in quotes.
    is_model = suffix == "bnlearn" and re.fullmatch(r'"\[.*\]"\n', text)
    return len(nodes) == len({*nodes}) and {*edges} <= {*nodes} and not is_model


def _format_of_text(text: str) -> str:
    start = without_leading_comments(text)
    for name, format in _FORMATS.items():
        if name != "arrows" and format.recognizes(start):
            return name
    return "arrows"


def _options(
    format: str | None, directed: bool, coding: Coding | None, max_nodes: int = 0
) -> Options:
    if format is not None:
        choice(format, "format", _FORMATS)
    if coding is not None:
        choice(coding, "coding", get_args(Coding))
    return Options(directed, coding, natural(max_nodes, "max_nodes"))


def _parse(text: str, format: str | None, options: Options) -> DiGraph:
    name = format or ("csv" if options.coding else _format_of_text(text))
    mark = None if name in _HOLD_THEIR_MARK else stated_mark(text)
    try:
        G = graph_of(_FORMATS[name].parse(text, options), mark)
    except ParseError:
        raise
    except InvalidGraphError as error:
        raise ParseError(str(error), error.witness) from None
    # Arrow text makes this check itself, as it can say that such labels are meant.
    if name != "arrows":
        warn_of_lookalikes(G, "the graph is right as it is")
    return G


def parse_graph(
    text: str,
    *,
    format: Format | None = None,
    coding: Coding | None = None,
    directed: bool = False,
    max_nodes: int = MAX_NODES,
) -> DiGraph:
    """Return the graph that a text describes, such as ``"a -> b -- c"``.

    Parameters
    ----------
    text : str
        Edges written with arrows, or the output of another tool.
    format : str, optional
        One of ``"arrows"``, ``"tetrad"``, ``"dagitty"``, ``"dot"``, ``"graphml"``,
        ``"gml"``, ``"csv"``, ``"tsv"``, ``"bnlearn"`` and ``"gr"``. By default,
        whichever the text looks like.
    coding : str, optional
        Which way a matrix points: ``"row-to-column"``, ``"column-to-row"``,
        ``"pcalg"``, ``"causal-learn"``, ``"gadjid"`` or ``"tetrad"``. A matrix needs
        it, and with it a table is always read as a matrix.
    directed : bool
        Whether the lines of the ``gr`` format are arcs rather than undirected edges.
    max_nodes : int
        The most nodes that a ``gr`` header may announce.

    Returns
    -------
    networkx.DiGraph
        The graph, with two opposite arcs for each undirected edge.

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
    options = _options(format, directed, coding, max_nodes)
    return _parse(normalize(text), format, options)


def read_graph(
    path: File,
    *,
    format: Format | None = None,
    coding: Coding | None = None,
    directed: bool = False,
    encoding: str | None = None,
    max_nodes: int = MAX_NODES,
    max_bytes: int = MAX_BYTES,
) -> DiGraph:
    """Return the graph in a file, such as one from Tetrad, dagitty or bnlearn.

    Parameters
    ----------
    path : str, path or file object
        The file, gzipped or not.
    format : str, optional
        One of ``"arrows"``, ``"tetrad"``, ``"dagitty"``, ``"dot"``, ``"graphml"``,
        ``"gml"``, ``"csv"``, ``"tsv"``, ``"bnlearn"`` or ``"gr"``. By default the one
        that the suffix names, or else that the content looks like.
    coding : str, optional
        Which way a matrix points: ``"row-to-column"``, ``"column-to-row"``,
        ``"pcalg"``, ``"causal-learn"``, ``"gadjid"`` or ``"tetrad"``. A matrix needs
        it, and with it a table is always read as a matrix.
    directed : bool
        Whether the lines of the ``gr`` format are arcs rather than undirected edges.
    encoding : str, optional
        By default UTF-8 or UTF-16 as found, and else, with a warning, Windows-1252.
    max_nodes : int
        The most nodes that a ``gr`` header may announce.
    max_bytes : int
        The most bytes to read, after unpacking.

    Returns
    -------
    networkx.DiGraph
        The graph, with two opposite arcs for each undirected edge.

    Raises
    ------
    ParseError
        With the number of a line that cannot be read or has an unsupported edge.

    Examples
    --------
    >>> with open("graph.txt", "w") as file:
    ...     print("a -> b -- c", file=file)
    >>> list(nx_mec.read_graph("graph.txt").edges)
    [('a', 'b'), ('b', 'c'), ('c', 'b')]
    """
    options = _options(format, directed, coding, max_nodes)
    suffix = _suffixes(path)[0]
    named = format or _format_of_suffix(suffix)
    text = normalize(read_text(path, encoding, max_bytes))
    if format is None and _is_from_release_1_0(text, suffix):
        named = "arrows"
    return _parse(text, named, options)


def write_graph(
    G: Graph,
    path: File,
    *,
    format: Format | None = None,
    coding: Coding | None = None,
    directed: bool = False,
) -> None:
    """Write the nodes and edges of G to a file, as UTF-8 text.

    The only attributes written are the marks of latent, adjusted and selected nodes.
    It warns if the format has no place for one. A DAG that came from experiments or
    knowledge is noted as such, so that it still stands for itself when it is read.

    Parameters
    ----------
    G : NetworkX or other graph, Matrix, MEC or Extensions
        Any partially directed graph.
    path : str, path or file object
        A path that ends in ``.gz`` is gzipped.
    format : str, optional
        One of ``"arrows"``, ``"tetrad"``, ``"dagitty"``, ``"dot"``, ``"graphml"``,
        ``"gml"``, ``"csv"``, ``"tsv"``, ``"bnlearn"`` or ``"gr"``. By default the one
        that the suffix names, or else arrows.
    coding : str, optional
        Write CSV or TSV as a matrix, and not as a list of arcs. It says which way the
        matrix points: ``"row-to-column"``, ``"column-to-row"``, ``"pcalg"``,
        ``"causal-learn"``, ``"gadjid"`` or ``"tetrad"``.
    directed : bool
        Write the lines of the ``gr`` format as arcs.

    Raises
    ------
    InvalidGraphError
        If a label would not be read back as it is. Nothing is written then.

    Examples
    --------
    >>> nx_mec.write_graph(nx_mec.parse_graph("a -> b -- c"), "graph.dot")
    >>> list(nx_mec.read_graph("graph.dot").edges)
    [('a', 'b'), ('b', 'c'), ('c', 'b')]
    """
    options = _options(format, directed, coding)
    suffix, is_packed = _suffixes(path)
    name = format or _format_of_suffix(suffix) or ("csv" if coding else "arrows")
    if coding is not None and name not in ("csv", "tsv"):
        raise ValueError(f"coding= is for the formats 'csv' and 'tsv', not {name!r}.")
    if suffix in _PICTURES:
        warn(
            f"write_graph writes text, also to a .{suffix} file. For a picture, use "
            "draw(G).figure.savefig(path)."
        )
    source = read(G)
    text = "".join(f"{line}\n" for line in _FORMATS[name].lines(source, options))
    if name in _WITHOUT_ROLES:
        warn_of_lost_roles(source, name, roles_of(source))
    if hasattr(path, "write"):
        stream: Any = path
        is_text = isinstance(stream, io.TextIOBase) or hasattr(stream, "encoding")
        stream.write(text if is_text else text.encode())
    else:
        content = text.encode()
        Path(path).write_bytes(
            gzip.compress(content, mtime=0) if is_packed else content
        )
