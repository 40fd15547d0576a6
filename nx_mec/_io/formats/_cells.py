"""What a cell of a table stands for: a name, a number, or a missing value."""

from __future__ import annotations

import re
from collections.abc import Iterable
from decimal import Decimal
from typing import NamedTuple

from ...adapters._records import Node

# As R, pandas, NumPy, databases and spreadsheets write them.
_MISSING = {"", "NA", "N/A", "n/a", "<NA>", "NaN", "nan", "None", "NULL", "null"}
_MISSING |= {"#N/A", "#NV", "\\N"}
_TRUTH_VALUES = {
    **dict.fromkeys(["true", "wahr", "vrai", "verdadero", "vero", "waar"], 1.0),
    **dict.fromkeys(["false", "falsch", "faux", "falso", "onwaar"], 0.0),
}
_NUMBER = re.compile(r"[-+−]?(?:\d+(?:\.\d*|,\d+)?|\.\d+)(?:[eE][-+]?\d{1,4})?", re.A)
_ZERO_PADDED = re.compile(r"0\d")
# A spreadsheet takes a cell that starts so for a formula, quoted or not.
_FORMULA_STARTS = tuple("=+-@＝＋－＠")


class Cell(NamedTuple):
    text: str
    is_quoted: bool = False

    @property
    def is_missing(self) -> bool:
        return not self.text or (not self.is_quoted and self.text in _MISSING)

    @property
    def number(self) -> Decimal | None:
        """The number that the text spells, exactly."""
        if not _NUMBER.fullmatch(self.text):
            return None
        return Decimal(self.text.replace(",", ".").replace("−", "-"))

    @property
    def value(self) -> float | None:
        """The number or truth value, where a name is not expected."""
        if _NUMBER.fullmatch(self.text):
            return float(self.text.replace(",", ".").replace("−", "-"))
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


def labels_of(cells: Iterable[Cell]) -> dict[Cell, Node]:
    """Integers if all are. Else text, in which a number has its shortest spelling."""
    numbers = {x: None if x.is_quoted else x.number for x in dict.fromkeys(cells)}
    spelling: dict[Decimal, str] = {}
    for cell, number in numbers.items():
        if number is not None:
            spelling[number] = min(spelling.get(number, cell.text), cell.text, key=len)
    are_integers = all(
        x is not None
        and abs(x) < 10**18
        and x == int(x)
        and not _ZERO_PADDED.match(spelling[x])
        for x in numbers.values()
    )
    return {
        cell: cell.text if x is None else int(x) if are_integers else spelling[x]
        for cell, x in numbers.items()
    }
