"""From delimited text, as R, pandas and spreadsheets save it, to rows of cells."""

from __future__ import annotations

import re
from collections.abc import Iterator
from functools import cache
from itertools import islice
from typing import NamedTuple

from ._cells import Cell, cell_of
from ._text import arc_columns, error_at, excerpt

_COMMON_DELIMITERS = "\t;,"
_DELIMITERS = _COMMON_DELIMITERS + "| "
# Excel's way to name the delimiter.
_DECLARED = re.compile(r'(?:\s*\n)? *"?sep=(.)"?[^\S\n]*(?=\n)', re.IGNORECASE)
_COMMENT_LINE = re.compile(r"^ *#(?: .*)?$", re.MULTILINE)
_LINES_SAMPLED = 20
_CHARACTERS_SAMPLED = 20_000


class Row(NamedTuple):
    line: int
    cells: list[Cell]
    is_comment: bool = False

    @property
    def texts(self) -> list[str]:
        return [cell.text for cell in self.cells]

    @property
    def is_blank(self) -> bool:
        return not any(cell.text for cell in self.cells)

    @property
    def is_lone_cell(self) -> bool:
        return bool(self.cells[0].text) and not any(self.texts[1:])

    @property
    def may_be_comment(self) -> bool:
        """Only the rest of the table tells a comment from a name such as "# kids"."""
        text, is_quoted = self.cells[0]
        if is_quoted or not text.startswith("#") or self.cells[0].is_missing:
            return False
        return len(self.cells) == 1 or text[:2].rstrip() == "#" or text[1] == "#"

    def uncommented(self) -> Row:
        """The headings that NumPy's savetxt puts in a comment."""
        first = self.cells[0].text[1:].strip()
        return Row(self.line, [Cell(first), *self.cells[1:]])


@cache
def _cell_pattern(delimiter: str) -> re.Pattern[str]:
    """A cell and what ends it. The csv module would not tell which had quotes."""
    end = re.escape(delimiter) + r"\n"
    padding = rf"[^\S{end}]*+"
    return re.compile(
        rf'{padding}(?:"((?:[^"]|"")*+)"{padding}|"((?:[^"\\\n]|\\.)*+)"{padding}'
        rf"|([^{end}]*+))([{end}])"
    )


def _split(text: str, delimiter: str) -> Iterator[Row]:
    line = start = 1
    cells = []
    for match in _cell_pattern(delimiter).finditer(text + "\n"):
        doubled, escaped, bare, end = match.groups()
        if bare is not None:
            cells.append(cell_of(bare, False))
        elif doubled is not None:
            cells.append(cell_of(doubled.replace('""', '"'), True))
            line += doubled.count("\n")
        else:
            # R's write.table puts a backslash before a quote.
            cells.append(cell_of(escaped.replace('\\"', '"'), True))
        if end == "\n":
            if len(cells) > 1 or cells[0].text:
                yield _row(start, cells, delimiter)
            line = start = line + 1
            cells = []


def _row(line: int, cells: list[Cell], delimiter: str) -> Row:
    # The space after the # of a comment separates nothing.
    if delimiter == " " and len(cells) > 1 and cells[0] == Cell("#"):
        return Row(line, [Cell(f"# {cells[1].text}"), *cells[2:]], is_comment=True)
    return Row(line, cells)


def _sample(text: str, delimiter: str) -> list[Row]:
    """The first rows, as this delimiter would make them."""
    rows = (
        row for row in _split(text[:_CHARACTERS_SAMPLED], delimiter) if not row.is_blank
    )
    return list(islice(rows, _LINES_SAMPLED))


def common_delimiter(text: str) -> str | None:
    """The one that most of the first lines have, if any has one."""
    if declared := _DECLARED.match(text):
        return declared[1]
    bare = re.sub(r'"[^"\n]*"', "", _COMMENT_LINE.sub("", text))
    lines = (line for line in bare.split("\n") if line.strip(" "))
    # A tab at the end of a line is more often a slip than an empty cell.
    sample = [line.rstrip() for line in islice(lines, _LINES_SAMPLED)]
    found = max(_COMMON_DELIMITERS, key=lambda x: sum(x in line for line in sample))
    return found if any(found in line for line in sample) else None


def _headed(text: str) -> Iterator[tuple[str, int]]:
    """Each delimiter that gives a list of arcs its headings, and their line."""
    for delimiter in _DELIMITERS:
        if found := find_headings(_sample(text, delimiter)):
            yield delimiter, found[0].line


def line_of_headings(text: str) -> int | None:
    return min((line for _, line in _headed(text)), default=None)


def find_headings(rows: list[Row]) -> tuple[Row, list[Row]] | None:
    """The headings of a list of arcs, below a title, and the rows under them."""
    above = None
    has_title = False
    for i, row in enumerate(rows):
        if row.may_be_comment and row.cells[0].text != "#":
            above = row.uncommented()
        elif arc_columns(row.texts):
            return row, rows[i + 1 :]
        elif above and len(above.cells) == len(row.cells) and arc_columns(above.texts):
            return above, rows[i:]
        elif row.is_lone_cell and not has_title:
            has_title = True
        else:
            break
    return None


def _delimiter_of_entries(text: str) -> str | None:
    """The one that gives a matrix most rows of numbers, whatever its labels hold."""
    text = _COMMENT_LINE.sub("", text)

    def rows_of_numbers(delimiter: str) -> int:
        return sum(
            len(row.cells) > 1
            and all(cell.is_entry for cell in row.cells[1:])
            and (delimiter != " " or not row.is_lone_cell)
            for row in _sample(text, delimiter)
        )

    common = common_delimiter(text)
    best = max((common or "") + _DELIMITERS, key=rows_of_numbers)
    return best if rows_of_numbers(best) else common


def rows_of(text: str, usual: str, *, is_matrix: bool) -> list[Row]:
    """Every line that is not empty. `usual` is the delimiter of the named format."""
    if declared := _DECLARED.match(text):
        text = "\n" * declared[0].count("\n") + text[declared.end() :]
        delimiter = declared[1]
    elif is_matrix:
        delimiter = _delimiter_of_entries(text) or " "
    elif headed := next(_headed(text), None):
        delimiter = headed[0]
    else:
        is_usual = usual == "\t" and re.search(r"\S\t+\S", text)
        delimiter = usual if is_usual else common_delimiter(text) or " "
    rows = list(_split(text, delimiter))
    for row in rows:
        for cell in () if row.may_be_comment else row.cells:
            if cell.text.startswith('"') and not cell.is_quoted:
                problem = (
                    f"the quotes of {excerpt(cell.text)} do not end with the cell."
                )
                raise error_at(row.line, problem)
    if delimiter == " " and not _is_grid([x for x in rows if not x.may_be_comment]):
        rows = [
            row._replace(cells=[x for x in row.cells if x.text or x.is_quoted])
            for row in rows
            if not row.is_blank
        ]
    return rows


def _is_grid(rows: list[Row]) -> bool:
    """Whether each space is a delimiter, as pandas writes them, and none is padding."""
    return len({len(row.cells) for row in rows}) == 1 and all(
        map(any, zip(*[row.texts for row in rows], strict=True))
    )


def without_title(rows: list[Row]) -> list[Row]:
    filled = list(islice((row for row in rows if not row.is_blank), 2))
    if len(filled) == 2 and filled[0].is_lone_cell and any(filled[1].texts[1:]):
        is_title = not filled[0].cells[0].is_entry
        return [row for row in rows if row.line >= filled[1].line] if is_title else rows
    return rows


def without_margins(rows: list[Row]) -> list[Row]:
    """Less the blank rows, and the blank columns on either side."""
    used = {i for row in rows for i, cell in enumerate(row.cells) if cell.text}
    first, end = min(used, default=0), max(used, default=0) + 1
    return [Row(row.line, row.cells[first:end]) for row in rows if not row.is_blank]
