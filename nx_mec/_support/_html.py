"""Small tables for notebooks."""

from __future__ import annotations

import html
from collections.abc import Iterable, Sequence
from itertools import islice

_ROWS_SHOWN = 10


def html_table(
    caption: str,
    headings: Sequence[object],
    rows: Iterable[Sequence[object]],
    total: int,
) -> str:
    """The first of `total` rows. All text is escaped."""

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
