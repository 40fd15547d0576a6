"""What the caller reads: wording, and what a notebook shows."""

from __future__ import annotations

import dataclasses
import html
import math
from collections.abc import Iterable, Sequence
from importlib import import_module
from itertools import islice
from typing import Any


def counted(number: int, noun: str) -> str:
    """A number with its noun: "1 DAG", "1,000 DAGs" or "about 10^30.1 DAGs"."""
    # Python refuses to print very long integers.
    shown = f"{number:,}" if number < 10**15 else f"about 10^{math.log10(number):.1f}"
    return f"{shown} {noun}" if number == 1 else f"{shown} {noun}s"


def repr_of_fields(result: Any) -> str:
    """The repr of a dataclass, with ``<DiGraph>`` where a graph prints its address."""

    def shown(value: object) -> str:
        kind = type(value)
        return f"<{kind.__name__}>" if kind.__repr__ is object.__repr__ else repr(value)

    names = [field.name for field in dataclasses.fields(result)]
    fields = ", ".join(f"{name}={shown(getattr(result, name))}" for name in names)
    return f"{type(result).__name__}({fields})"


_ROWS_SHOWN = 10


def html_table(
    caption: str,
    headings: Sequence[object],
    rows: Iterable[Sequence[object]],
    total: int,
) -> str:
    """An HTML table of the first `rows` out of `total`. All text is escaped."""

    def line(tag: str, cells: Iterable[object]) -> str:
        inner = "".join(f"<{tag}>{html.escape(str(x))}</{tag}>" for x in cells)
        return f"<tr>{inner}</tr>"

    lines = [line("th", headings)] if total else []
    lines += [line("td", row) for row in islice(rows, _ROWS_SHOWN)]
    if total > _ROWS_SHOWN:
        lines.append(line("td", [f"{total - _ROWS_SHOWN:,} more"]))
    return f"<p>{html.escape(caption)}</p><table>{''.join(lines)}</table>"


def in_braces(nodes: Iterable[object]) -> str:
    return "{" + ", ".join(sorted(map(str, nodes))) + "}"


def picture_html(G: object) -> str:
    """The `_repr_html_` of an object that `draw` takes, with its repr as the caption.

    The drawing package loads on use, since it stands above some of these objects.
    """
    page: str = import_module("nx_mec._drawing._draw").html_of(G)
    return page
