"""The columns of a list of arcs that say which way each edge points."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable

from ._cells import Cell
from ._rows import Row
from ._text import SYMBOLS, error_at, excerpt, unsupported_symbol

# Each cell allows some symbols, and a row has the first that all its cells allow.
_ANY = ("->", "<-", "--")
_DIRECTED = ("->", "<-")
_UNDIRECTED = ("--",)
_WORDS = {
    "directed": _DIRECTED,
    "oriented": _DIRECTED,
    **dict.fromkeys(["undirected", "nondirected", "unoriented"], _UNDIRECTED),
    "forward": ("->",),
    **dict.fromkeys(["back", "backward"], ("<-",)),
}
_ANSWERS = {
    **dict.fromkeys(["t", "y", "yes", "ja", "oui"], 1),
    **dict.fromkeys(["f", "n", "no", "nein", "non"], 0),
}
# For each heading that asks a question, what no and what yes allow.
_QUESTIONS = {
    **dict.fromkeys(["directed", "oriented"], (_UNDIRECTED, _DIRECTED)),
    **dict.fromkeys(["undirected", "unoriented"], (_DIRECTED, _UNDIRECTED)),
    **dict.fromkeys(["bidirected", "bidirectional"], (_ANY, ())),
    "reversed": (("->", "--"), ("<-", "--")),
}
_ABOUT_DIRECTION = re.compile(
    r"dir|direction(ality)?|directedness|orientation|arrow(head|tail)?s?|endpoints?"
)
# Such a column may as well hold "activates", so its values say what it is about.
_MAYBE_ABOUT_DIRECTION = re.compile(
    r"edge|arc|link|type|kind|mark|(interaction|relation|relationship)(type)?"
)
_SIGN = re.compile(r"[-+−–]+")
_UNSUPPORTED = re.compile(r"^[-–—<>o@↔⟷]+$|^bi.?direct")
_LIKE_A_KIND = re.compile(
    r"directed|directional|oriented|[-=][->]|<[-=]|^(both|mutual|reversed?|true|false)$"
)


def _letters(text: str) -> str:
    return re.sub(r"[\W\d_]", "", text.lower())


def _named(cell: Cell) -> tuple[str, ...] | None:
    if cell.text in SYMBOLS:
        return (SYMBOLS[cell.text],)
    return _WORDS.get(_letters(cell.text))


def _is_like_a_kind(cell: Cell) -> bool:
    text = cell.text.lower()
    return bool(_named(cell) or _UNSUPPORTED.search(text) or _LIKE_A_KIND.search(text))


def _signs(cells: set[Cell], topic: str) -> set[Cell]:
    """The cells that give the sign of an effect, though they look like an edge."""
    if any(cell.text.startswith("+") for cell in cells):
        return {cell for cell in cells if _SIGN.fullmatch(cell.text)}
    if topic.startswith("relation"):
        return {cell for cell in cells if cell.text == "-"}
    return set()


def _bears_on_direction(topic: str, cells: Iterable[Cell]) -> bool:
    if topic in _QUESTIONS:
        return True
    is_about = _ABOUT_DIRECTION.fullmatch(topic)
    if not (is_about or _MAYBE_ABOUT_DIRECTION.fullmatch(topic)):
        return False
    filled = {cell for cell in set(cells) if not cell.is_missing}
    others = filled - _signs(filled, topic)
    if is_about:
        return bool(others or not filled)
    return any(map(_is_like_a_kind, others))


def _allowed(cell: Cell, heading: str, topic: str, line: int) -> tuple[str, ...]:
    if cell.is_missing and _MAYBE_ABOUT_DIRECTION.fullmatch(topic):
        return _ANY
    allowed = _named(cell)
    answer = _ANSWERS.get(cell.text.lower(), cell.value)
    if topic in _QUESTIONS and answer in (0, 1):
        allowed = _QUESTIONS[topic][answer == 1]
        if not allowed:
            raise unsupported_symbol(line, heading)
    if allowed:
        return allowed
    if _UNSUPPORTED.search(cell.text.lower()):
        raise unsupported_symbol(line, cell.text)
    expected = "true or false" if topic in _QUESTIONS else "->, <- or --"
    raise error_at(
        line,
        f"{excerpt(cell.text)} under {excerpt(heading)} does not say which way the "
        f"edge points. Write {expected}, or rename a column about something else.",
    )


def symbol_reader(
    headings: dict[int, str], edges: list[Row], symbol_column: int | None
) -> Callable[[Row], str]:
    """A function from a row to its symbol, by those of these columns that bear on it.

    `symbol_column` is known to hold symbols, whatever its heading.
    """
    topics = {} if symbol_column is None else {symbol_column: "direction"}
    for i, heading in headings.items():
        topic = re.sub(r"^(is)?((edge|arc|link)(?=.))?", "", _letters(heading))
        if _bears_on_direction(topic, (row.cells[i] for row in edges)):
            topics[i] = topic

    def symbol_of(row: Row) -> str:
        symbols = list(_ANY)
        for i, topic in topics.items():
            allowed = _allowed(row.cells[i], headings[i], topic, row.line)
            symbols = [symbol for symbol in symbols if symbol in allowed]
        if not symbols:
            said = [f"{excerpt(row.texts[i])} under {headings[i]!r}" for i in topics]
            raise error_at(row.line, f"{' and '.join(said)} contradict each other.")
        return symbols[0]

    return symbol_of
