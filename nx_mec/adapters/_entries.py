"""From the cells of a matrix to the core's arrays, with no object for an edge.

The rows may be those of several n × n matrices, one below the other. They are then read
as one graph, in which matrix i has the vertices from i · n on.
"""

from __future__ import annotations

from typing import Any

from ..core._base._arrays import Ints, ints
from ..core._base._errors import InvalidGraphError
from ..core._base._graph import PDAG, Adjacency, adjacency, edgeless
from ..core._base._interrupts import checkpoint

# Compiled, the private names below are C variables, which need no lookup.

# The digit of an entry is its value if that is −1 to 3, and else one of these two.
WEIGHT = _WEIGHT = 4
_NOT_FINITE = 5

# What an entry and the one opposite say together. Only one half of a half line is set.
INVALID = 0
OUT_OF_ROW = _OUT_OF_ROW = 1
INTO_ROW = _INTO_ROW = 2
LINE = _LINE = 3
HALF_LINE = _HALF_LINE = 4
BIDIRECTED = _BIDIRECTED = 5


class PairTable:
    """The kind of each pair of digits in one coding, and the pairs that we write."""

    def __init__(
        self, kinds: dict[tuple[int, int], int], usual: list[tuple[int, int]]
    ) -> None:
        self.kind = ints(64, INVALID)
        self.is_unusual = ints(64, 1)
        for (x, y), kind in kinds.items():
            self.kind[_pair_of(x, y)] = kind
        for x, y in usual:
            self.is_unusual[_pair_of(x, y)] = 0


def _pair_of(x: int, y: int) -> int:
    """The digits of two entries as one octal number."""
    return (x + 1) << 3 | (y + 1)


def digits_of(pairs: Any) -> tuple[Any, Any]:
    return (pairs >> 3) - 1, (pairs & 7) - 1


def _digit_of(value: float, on_diagonal: bool) -> int:
    if value == 1:
        return 1
    if -1 <= value <= 3:
        digit = int(value)
        return digit if digit == value else _WEIGHT
    if value != value and on_diagonal:
        # NaN there is a cell that was left empty.
        return 0
    return _WEIGHT if value - value == 0 else _NOT_FINITE


class Entries:
    """The cells that are not zero.

    Attributes
    ----------
    rows
        Their columns, as vertices and sorted.
    pairs
        For each, its digit and that of the cell opposite as one number. `decode` fills
        in the second, and sets the two attributes below.
    is_unusual
        Whether any entry is a loop, or differs from what we would write.
    bidirected
        The bidirected edges, which the graph holds as undirected.
    """

    rows: Adjacency
    pairs: Ints
    bidirected: tuple[tuple[int, int], ...]

    def decode(self, table: PairTable) -> PDAG:
        """The graph, less the entries that are invalid."""
        rows = self.rows
        unusual = self._pair_up()
        found = 0
        for slot in range(rows.size):
            found |= 1 << table.kind[self.pairs[slot]]
            unusual |= table.is_unusual[self.pairs[slot]]
        self.is_unusual = unusual > 0
        self.bidirected = ()
        if found == 1 << _LINE:
            return PDAG(rows, edgeless(rows.n))

        kinds = self.kinds(table)
        undirected = rows.select(kinds, _LINE)
        if found & 1 << _HALF_LINE:
            half = rows.select(kinds, _HALF_LINE)
            undirected = undirected.union(half.union(half.transpose()))
        if found & 1 << _BIDIRECTED:
            both = rows.select(kinds, _BIDIRECTED)
            undirected = undirected.union(both)
            self.bidirected = tuple([(u, v) for u, v in both.pairs() if u < v])
        if found & 1 << _INTO_ROW:
            return PDAG(undirected, rows.select(kinds, _INTO_ROW))
        return PDAG(undirected, rows.select(kinds, _OUT_OF_ROW).transpose())

    def kinds(self, table: PairTable) -> Ints:
        """What each entry means."""
        kinds = ints(self.rows.size)
        for slot in range(self.rows.size):
            kinds[slot] = table.kind[self.pairs[slot]]
        return kinds

    def _pair_up(self) -> int:
        """Tell opposite entries of each other. Returns 1 if there is a loop, else 0."""
        start, target, pairs = self.rows.start, self.rows.target, self.pairs
        # Rows ask in rising order, so the search in each later row only moves on.
        cursor = ints(self.rows.n)
        for a in range(self.rows.n):
            cursor[a] = start[a]
        loops = 0
        for a in range(self.rows.n):
            slot = start[a + 1] - 1
            while slot >= start[a] and target[slot] >= a:
                b = target[slot]
                loops |= a == b
                at = cursor[b]
                while at < start[b + 1] and target[at] < a:
                    at += 1
                if at < start[b + 1] and target[at] == a:
                    mine = pairs[slot] >> 3
                    theirs = pairs[at] >> 3
                    pairs[slot] = mine << 3 | theirs
                    pairs[at] = theirs << 3 | mine
                    at += 1
                cursor[b] = at
                slot -= 1
        return loops


def _entries(start: Ints, target: Ints, pairs: Ints) -> Entries:
    entries = Entries.__new__(Entries)
    entries.rows = adjacency(start, target)
    entries.pairs = pairs
    return entries


def _longer(values: Ints, size: int) -> Ints:
    if size > 0x7FFFFFFF:
        raise InvalidGraphError("The matrix has more than 2**30 entries.")
    longer = ints(size)
    longer[: len(values)] = values
    return longer


def _scan(cells: Any, height: int, n: int, zero: float) -> Entries:
    start = ints(height + 1)
    target = ints(min(height * n, 4 * height + n))
    filled = 0
    for row in range(height):
        if filled + n > len(target):
            target = _longer(target, 2 * filled + n)
        column = 0
        while column < n:
            end = min(column + 32, n)
            # Most blocks of a large matrix are empty, and this test is much quicker.
            has_entry = n < 128 or column + 32 > n
            if not has_entry:
                for i in range(32):
                    has_entry |= cells[row, column + i] != zero
            for i in range(column, end if has_entry else column):
                # Without a branch, which no processor could predict.
                target[filled] = i
                filled += cells[row, i] != zero
            column = end
        start[row + 1] = filled
        if row & 1023 == 1023:
            checkpoint()

    pairs = ints(filled)
    kept = 0
    begin = 0
    first = 0
    for row in range(height):
        if row == first + n:
            first = row
        for slot in range(begin, start[row + 1]):
            column = target[slot]
            digit = _digit_of(float(cells[row, column]), first + column == row)
            target[kept] = first + column
            pairs[kept] = _pair_of(digit, 0)
            kept += digit != 0
        begin = start[row + 1]
        start[row + 1] = kept
    return _entries(start, target, pairs)


def dense_entries(cells: Any, height: int, n: int, code: int) -> Entries:
    """The entries of a dense array, whose type has position `code` in `SCANNED`."""
    # Compiled, each of these has a type of its own, and picks the loop for that type.
    int8 = uint8 = int32 = int64 = float32 = float64 = 0
    if code == 0:
        return _scan(cells, height, n, int8)
    if code <= 2:
        return _scan(cells, height, n, uint8)
    if code == 3:
        return _scan(cells, height, n, int32)
    if code == 4:
        return _scan(cells, height, n, int64)
    return (
        _scan(cells, height, n, float32)
        if code == 5
        else _scan(cells, height, n, float64)
    )


SCANNED = ("int8", "uint8", "bool", "int32", "int64", "float32", "float64")


def sparse_entries(ends: Any, columns: Any, values: Any, n: int) -> Entries | None:
    """The entries of compressed rows; None unless their columns rise, below n."""
    height, size = len(ends) - 1, min(len(columns), len(values))
    start = ints(height + 1)
    target = ints(size)
    pairs = ints(size)
    kept = 0
    first = 0
    for row in range(height):
        if not 0 <= ends[row] <= ends[row + 1] <= size:
            return None
        if row == first + n:
            first = row
        previous = -1
        for slot in range(ends[row], ends[row + 1]):
            column = int(columns[slot])
            if not previous < column < n:
                return None
            previous = column
            digit = _digit_of(float(values[slot]), first + column == row)
            target[kept] = first + column
            pairs[kept] = _pair_of(digit, 0)
            kept += digit != 0
        start[row + 1] = kept
    return _entries(start, target, pairs)


def is_compressed(ends: Any, columns: Any, size: int, n: int) -> bool:
    """Whether these are n compressed rows of `size` values, with columns below n."""
    if len(ends) != n + 1 or ends[0] != 0 or ends[n] > size:
        return False
    for row in range(n):
        if ends[row] > ends[row + 1]:
            return False
    return are_below(columns, ends[n], n)


def are_below(indices: Any, count: int, n: int) -> bool:
    """Whether there are `count` indices to begin with, all from 0 to n − 1."""
    if count > len(indices):
        return False
    fit = 1
    for i in range(count):
        # Without a branch, so that the compiler checks several at once.
        fit &= (indices[i] >= 0) & (indices[i] < n)
    return fit == 1
