"""A table with one arc in each row, and its columns that say which way it points."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable

from ...adapters._labelled import RawGraph
from ...adapters._records import MARK
from ...core._base._errors import name_list
from ._rows import BLANK, Cell, Row, labels_of, require_filled, without_margins
from ._text import SYMBOLS, Builder, arc_columns, error_at, excerpt, unsupported_symbol


def lacks_only_headings(rows: list[Row]) -> bool:
    """Two columns of names whose first row is no header, since a name of it recurs."""
    if any(len(row.cells) != 2 or not all(row.texts) for row in rows):
        return False
    later = {text for row in rows[1:] for text in row.texts}
    return not later.isdisjoint(rows[0].texts) and any(
        cell.value is None for cell in rows[0].cells
    )


def read_arcs(header: Row, body: list[Row]) -> RawGraph:
    header, *body = without_margins([header, *_without_comments(header, body)])
    headings = header.texts
    if _has_row_names(len(headings), body):
        headings = ["", *headings]
    tail, head = arc_columns(headings) or (0, 1)
    require_filled(header.line, len(headings), body)
    body = [_fitted(row, headings) for row in body]
    edges = [row for row in body if _is_edge(row, tail, head)]
    others = {i: x.lower() for i, x in enumerate(headings) if i not in (tail, head)}
    kept = _strength_columns(others, edges, header.line)
    symbols = _symbol_column_of_dagitty(headings[tail], others)
    symbol_of = symbol_reader(
        {i: headings[i] for i in others if i not in kept}, edges, symbols
    )
    columns = [[row.cells[i] for row in body] for i in (tail, head)]
    ends = (row.cells[i] for row in body for i in (tail, head))
    label_of = labels_of((cell for cell in ends if not cell.is_missing), columns)

    graph = Builder()
    for label in label_of.values():
        graph.node(label)
    for row in edges:
        a, b = label_of[row.cells[tail]], label_of[row.cells[head]]
        attrs = {
            name: _float(cell, row.line)
            for i, name in kept.items()
            if not (cell := row.cells[i]).is_missing
        }
        arcs = {"->": [(a, b)], "<-": [(b, a)], "--": [(a, b), (b, a)]}[symbol_of(row)]
        for u, v in arcs:
            graph.arc(u, v, row.line)
            if attrs:
                graph.arc_attrs[graph.node(u), graph.node(v)] = attrs
    raw = graph.raw()
    if MARK in headings and body:
        raw.graph_attrs = {MARK: body[0].texts[headings.index(MARK)]}
    return raw


def _symbol_column_of_dagitty(tail: str, others: dict[int, str]) -> int | None:
    is_dagitty = tail.lower() == "v"
    return next((i for i, x in others.items() if is_dagitty and x == "e"), None)


def _without_comments(header: Row, body: list[Row]) -> list[Row]:
    elsewhere = {text for row in body for text in row.texts[1:] if text[:1] == "#"}
    rows = []
    for row in body:
        if not row.may_be_comment or row.texts[0] in elsewhere:
            rows.append(row)
        elif len(row.cells) == len(header.cells) and not row.is_comment:
            raise error_at(
                row.line,
                f"{excerpt(row.texts[0])} may start a comment or name a node. Delete "
                "the line, or put the name in quotes.",
            )
    return rows


def _has_row_names(width: int, body: list[Row]) -> bool:
    """Whether rows start with a name that has no heading, as from write.table."""
    return len({row.cells[0] for row in body}) == len(body) > 0 and all(
        len(cells) == width + 1
        and (cells[0].text.isdigit() or all(x.is_quoted for x in cells[:3]))
        for cells in (row.cells for row in body)
    )


def _fitted(row: Row, headings: list[str]) -> Row:
    width = len(headings)
    if any(cell.text for cell in row.cells[width:]):
        problem = (
            f"expected cells for {name_list(headings)}, not {name_list(row.texts)}."
        )
        raise error_at(row.line, problem)
    return Row(row.line, row.cells + [BLANK] * (width - len(row.cells)))


def _is_edge(row: Row, tail: int, head: int) -> bool:
    a, b = row.cells[tail], row.cells[head]
    if not (a.is_missing or b.is_missing):
        return True
    # A node alone has no weight: this is a row of totals, or a slip.
    if any(cell.number for cell in row.cells[max(tail, head) + 1 :]):
        raise error_at(
            row.line,
            f"the arc from {excerpt(a.text)} has no head."
            if b.is_missing
            else f"the arc to {excerpt(b.text)} has no tail.",
        )
    return False


def _strength_columns(
    headings: dict[int, str], edges: list[Row], line: int
) -> dict[int, str]:
    """The columns in which bnlearn says how sure it is of each arc."""
    kept = {i: name for i, name in headings.items() if name == "strength"}
    for i in (i for i, name in headings.items() if name == "direction"):
        cells = [row.cells[i] for row in edges]
        if kept and any(cell.number is not None for cell in cells):
            raise error_at(
                line,
                "a table of strengths and directions, as from boot.strength, also "
                "lists the arcs that were rejected. Keep the rows that you trust, such "
                "as strength > 0.85 and direction >= 0.5, and drop the column "
                "direction; or save arcs(averaged.network(...)).",
            )
        if all(map(_favours_the_arc, cells)):
            kept[i] = "direction"
    return kept


def _float(cell: Cell, line: int) -> float:
    try:
        return float(cell.text if cell.number is None else cell.number)
    except ValueError:
        problem = f"expected a number as the strength, not {excerpt(cell.text)}."
        raise error_at(line, problem) from None


def _favours_the_arc(direction: Cell) -> bool:
    return 0.5 <= (direction.number or 0) <= 1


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
