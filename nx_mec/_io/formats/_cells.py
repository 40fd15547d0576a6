"""What a cell of a table stands for: a name, a number, or a missing value."""

from __future__ import annotations

import re
from collections.abc import Iterable
from decimal import Decimal
from typing import NamedTuple

from ...adapters._records import Node
from ._text import whole_number

# As R, pandas, NumPy, databases and spreadsheets write them.
_MISSING = {"", "NA", "N/A", "n/a", "<NA>", "NaN", "nan", "None", "NULL", "null"}
_MISSING |= {"#N/A", "#NV", "\\N"}
_TRUTH_VALUES = {
    **dict.fromkeys(["true", "wahr", "vrai", "verdadero", "vero", "waar"], 1.0),
    **dict.fromkeys(["false", "falsch", "faux", "falso", "onwaar"], 0.0),
}
_NUMBER = re.compile(r"[-+−]?(?:\d+(?:\.\d*|,\d+)?|\.\d+)(?:[eE][-+]?\d{1,4})?", re.A)
_FIXED_POINT = re.compile(r"(-?[0-9]+)\.(0+)")
# A spreadsheet takes a cell that starts so for a formula, quoted or not.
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
    """Integers if all are. Else text, with one spelling for each whole number.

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
    """A program that writes 2.00 gives all of the column as many decimals."""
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
