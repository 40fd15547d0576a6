"""From delimited text, as R, pandas and spreadsheets save it, to rows of cells."""

from __future__ import annotations

import csv
import re
from itertools import islice
from typing import NamedTuple

from ._text import error_at

_DELIMITERS = "\t;,"
# Excel's way to name the delimiter.
_DECLARED = re.compile(r'\s*"?sep=(.)"?[^\S\n]*\n', re.IGNORECASE)
_LINES_SAMPLED = 20


class Row(NamedTuple):
    line: int
    cells: list[str]


def delimiter_of(text: str) -> str | None:
    """The one that most of the first lines have, if any has one."""
    if declared := _DECLARED.match(text):
        return declared[1]
    lines = (
        line for line in re.sub(r'"[^"\n]*"', "", text).split("\n") if line.strip(" ")
    )
    # A tab at the end of a line is more often a slip than an empty cell.
    sample = [line.rstrip() for line in islice(lines, _LINES_SAMPLED)]
    found = max(
        _DELIMITERS, key=lambda delimiter: sum(delimiter in line for line in sample)
    )
    return found if any(found in line for line in sample) else None


def rows_of(text: str) -> list[Row]:
    """The trimmed cells, without empty rows and margins, titles and comments."""
    delimiter = delimiter_of(text)
    if declared := _DECLARED.match(text):
        text = "\n" * declared[0].count("\n") + text[declared.end() :]
    lines = text.split("\n")
    if delimiter is None:
        lines = [line.strip() for line in lines]
    reader = csv.reader(
        (f"{line}\n" for line in lines),
        delimiter=delimiter or " ",
        skipinitialspace=True,
    )
    rows: list[Row] = []
    try:
        for cells in reader:
            cells = [cell.strip() for cell in cells]
            is_comment = cells and cells[0].startswith("# ") and not any(cells[1:])
            if any(cells) and not (is_comment and not rows):
                rows.append(Row(reader.line_num, cells))
    except csv.Error as error:
        raise error_at(reader.line_num, f"{error}.") from None
    while (
        len(rows) > 1
        and rows[0].cells[0]
        and not any(rows[0].cells[1:])
        and any(rows[1].cells[1:])
    ):
        del rows[0]
    used = [i for row in rows for i, cell in enumerate(row.cells) if cell]
    first, end = min(used, default=0), max(used, default=0) + 1
    return [Row(line, cells[first:end]) for line, cells in rows]
