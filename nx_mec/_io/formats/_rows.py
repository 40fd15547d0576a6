"""From delimited text, as R, pandas and spreadsheets save it, to rows of cells."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from decimal import Decimal
from functools import cache
from itertools import islice
from operator import methodcaller
from typing import NamedTuple

from ..._support._messages import counted
from ...adapters._records import Node
from ._text import ParseError, arc_columns, error_at, excerpt, whole_number

# As R, pandas, NumPy, databases and spreadsheets write them.
_MISSING = {"", "NA", "N/A", "n/a", "<NA>", "NaN", "nan", "None", "NULL", "null"}
_MISSING |= {"#N/A", "#NV", "\\N"}
_TRUTH_VALUES = {
    **dict.fromkeys(["true", "wahr", "vrai", "verdadero", "vero", "waar"], 1.0),
    **dict.fromkeys(["false", "falsch", "faux", "falso", "onwaar"], 0.0),
}
_NUMBER = re.compile(r"[-+−]?(?:\d+(?:\.\d*|,\d+)?|\.\d+)(?:[eE][-+]?\d{1,4})?", re.A)
_FIXED_POINT = re.compile(r"(-?[0-9]+)\.(0+)")
# A spreadsheet runs a cell with such a start as a formula, quoted or not.
_FORMULA_STARTS = tuple("=+-@＝＋－＠")


class Cell(NamedTuple):
    text: str
    is_quoted: bool = False

    @property
    def is_missing(self) -> bool:
        return not self.text or (not self.is_quoted and self.text in _MISSING)

    @property
    def numeral(self) -> str:
        """The text with the decimal point and the minus sign that Python reads."""
        return self.text.replace(",", ".").replace("−", "-")

    @property
    def number(self) -> Decimal | None:
        """The number that the text spells, exactly."""
        if not _NUMBER.fullmatch(self.text):
            return None
        return Decimal(self.numeral)

    @property
    def value(self) -> float | None:
        """The number or truth value, where a name is not expected."""
        if _NUMBER.fullmatch(self.text):
            return float(self.numeral)
        return _TRUTH_VALUES.get(self.text.lower())

    @property
    def is_entry(self) -> bool:
        """Whether the cell could lie inside a matrix."""
        return self.is_missing or self.value is not None


BLANK = Cell("")


def quoted(name: str) -> str:
    """A name as a cell that stays text in a spreadsheet."""
    if name.startswith(_FORMULA_STARTS):
        # No name ends in a space, so the space tells our apostrophe from a name's own.
        name = f"'{name} "
    return '"{}"'.format(name.replace('"', '""'))


def cell_of(text: str, is_quoted: bool) -> Cell:
    if text[:1] == "'" and text[-1] == " " and text.startswith(_FORMULA_STARTS, 1):
        return Cell(text[1:].strip(), True)
    return Cell(text.strip(), is_quoted)


def labels_of(cells: Iterable[Cell], columns: list[list[Cell]]) -> dict[Cell, Node]:
    """The labels: integers if all are, else text that spells each number one way.

    `columns` has the same cells, as they stand in the table.
    """
    numbers = {
        cell: None if cell.is_quoted else whole_number(cell.numeral)
        for cell in dict.fromkeys(cells)
    }
    integers = numbers | _in_one_fixed_format(columns)
    if None not in integers.values():
        return dict(integers)
    spelling: dict[int, str] = {}
    for cell, number in numbers.items():
        if number is not None:
            spelling[number] = min(spelling.get(number, cell.text), cell.text, key=len)
    return {
        cell: cell.text if number is None else spelling[number]
        for cell, number in numbers.items()
    }


def _in_one_fixed_format(columns: list[list[Cell]]) -> dict[Cell, int | None]:
    """The whole numbers in cells such as 2.00, if all have as many decimals."""
    fixed: dict[Cell, re.Match[str]] = {}
    for column in columns:
        cells = {
            cell for cell in set(column) if not (cell.is_missing or cell.is_quoted)
        }
        matches = {
            x: found for x in cells if (found := _FIXED_POINT.fullmatch(x.numeral))
        }
        if len(matches) == len(cells):
            fixed |= matches
    if len({found[2] for found in fixed.values()}) > 1:
        return {}
    return {cell: whole_number(found[1]) for cell, found in fixed.items()}


_COMMON_DELIMITERS = "\t;,"
_DELIMITERS = _COMMON_DELIMITERS + "| "
# Excel's way to name the delimiter.
_DECLARED = re.compile(r'(?:\s*\n)? *"?sep=(.)"?[^\S\n]*(?=\n)', re.IGNORECASE)
_COMMENT_LINE = re.compile(r"^ *#(?: .*)?$", re.MULTILINE)
_LINES_SAMPLED = 20
_CHARACTERS_SAMPLED = 20_000
_MOST_COLUMNS = 100_000
# Short rows are filled up with blanks, so a small file can stand for a huge table.
_MOST_CELLS_UNCHECKED = 25_000_000
_MOST_CELLS_PER_CELL_WRITTEN = 20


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
        """Whether the row starts with # as a comment does.

        Only the rest of the table tells a comment from a name such as "# kids".
        """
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


def _uncommented_lines(text: str) -> Iterator[str]:
    return (x[0] for x in re.finditer(".+", text) if not _COMMENT_LINE.match(x[0]))


def common_delimiter(text: str) -> str | None:
    """The delimiter that most of the first lines have, if any has one."""
    if declared := _DECLARED.match(text):
        return declared[1]
    bare = (re.sub(r'"[^"]*"', "", line) for line in _uncommented_lines(text))
    lines = (line for line in bare if line.strip(" "))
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
    """The delimiter that gives a matrix most rows of numbers, whatever its labels."""
    text = "\n".join(islice(_uncommented_lines(text), _CHARACTERS_SAMPLED))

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


def with_delimiter(text: str, usual: str, *, is_matrix: bool) -> tuple[str, str]:
    """The table and its delimiter. `usual` is the delimiter of the named format."""
    if declared := _DECLARED.match(text):
        return "\n" * declared[0].count("\n") + text[declared.end() :], declared[1]
    if is_matrix:
        return text, _delimiter_of_entries(text) or " "
    if headed := next(_headed(text), None):
        return text, headed[0]
    is_usual = usual == "\t" and re.search(r"\t(?<=\S\t)\t*\S", text)
    return text, usual if is_usual else common_delimiter(text) or " "


def may_be_square(text: str, delimiter: str) -> bool:
    """A quick look at the lines, which refuses a row too wide for any graph."""
    in_quotes = rf'"(?<![^{re.escape(delimiter)}\n ]")(?:[^"]|"")*+"'
    lines = re.sub(in_quotes, "x", text).split("\n")
    widest = max(lines, key=methodcaller("count", delimiter))
    width = widest.count(delimiter) + 1
    if width > _MOST_COLUMNS:
        raise ParseError(
            f"The table has {width:,} columns, and at most {_MOST_COLUMNS:,} can be "
            "read. Save a large graph as a list of arcs, with the headings from and to."
        )
    blank = f"{delimiter} \t"
    filled = [x for x in lines if x.strip(blank)[:1] not in ("", "#")]
    cells = filled[len(filled) // 2].split(delimiter) if filled else []
    fewest_columns = sum(bool(cell.strip()) for cell in cells)
    # A title, headings and row names come on top of the square.
    slack = _LINES_SAMPLED
    return len(filled) <= width + slack and fewest_columns <= len(lines) + slack


def first_rows(text: str, delimiter: str) -> list[Row]:
    """The filled rows down to the first one below any comments, title and headings."""
    rows = []
    wanted = 3
    for row in _split(text, delimiter):
        if delimiter == " ":
            row = _without_padding(row)
        if not row.is_blank:
            rows.append(row)
            wanted -= not row.may_be_comment
        if not wanted:
            break
    return rows


def require_filled(line: int, width: int, body: list[Row]) -> None:
    allowed = _MOST_CELLS_PER_CELL_WRITTEN * sum(len(row.cells) for row in body)
    if width * len(body) > max(allowed, _MOST_CELLS_UNCHECKED):
        raise error_at(
            line,
            f"the table has {counted(width, 'column')}, but its "
            f"{counted(len(body), 'row')} leave nearly all of them out. Save a large "
            "graph as a list of arcs, with only the headings from and to.",
        )


def rows_of(text: str, delimiter: str) -> list[Row]:
    """Every line that is not empty."""
    rows = list(_split(text, delimiter))
    for row in rows:
        if row.may_be_comment:
            continue
        for cell in row.cells:
            if cell.text.startswith('"') and not cell.is_quoted:
                problem = (
                    f"the quotes of {excerpt(cell.text)} are not closed at the end of "
                    "the cell."
                )
                raise error_at(row.line, problem)
    if delimiter == " " and not _is_grid([x for x in rows if not x.may_be_comment]):
        rows = [_without_padding(row) for row in rows if not row.is_blank]
    return rows


def _without_padding(row: Row) -> Row:
    return row._replace(cells=[x for x in row.cells if x.text or x.is_quoted])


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
    """The rows that are not blank, less the blank columns on either side."""
    used = {i for row in rows for i, cell in enumerate(row.cells) if cell.text}
    first, end = min(used, default=0), max(used, default=0) + 1
    return [Row(row.line, row.cells[first:end]) for row in rows if not row.is_blank]
