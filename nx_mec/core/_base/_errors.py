"""The library's exceptions, and how their witnesses get the caller's names."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, Self

_NAMES_SHOWN = 12

USE_REPAIR = "repair(G) gives the nearest graph that has an extension."
RAISE_BUDGET = "Pass a larger max_states if you have the memory and the time."
RAISE_BUDGET_OR_SAMPLE = f"For an estimate, pass samples=. {RAISE_BUDGET}"
# Most functions that count orders have no argument for that budget.
RAISE_ORDER_BUDGET = (
    "If you have the memory and the time, use Extensions(G, max_states=...) with a "
    "larger budget in place of G."
)


def listed(items: Sequence[object], joints: str | Sequence[str] = ", ") -> str:
    """Join the reprs of `items`, leaving out the middle of a long list."""
    if isinstance(joints, str):
        joints = [joints] * len(items)
    shown = [(i, repr(items[i])) for i in range(min(len(items), _NAMES_SHOWN))]
    if len(items) > _NAMES_SHOWN:
        gap = (len(items) - 3, f"({len(items) - _NAMES_SHOWN} more)")
        shown[-2:] = [gap, *[(i, repr(items[i])) for i in (len(items) - 2, -1)]]
    before_last = [text + joints[i] for i, text in shown[:-1]]
    return "".join(before_last + [text for _, text in shown[-1:]])


class MECError(Exception):
    """The base of all errors that this library defines.

    Attributes
    ----------
    witness : tuple
        The offending nodes, by the caller's labels.
    """

    __module__ = "nx_mec"

    witness: tuple[Any, ...]
    _template: str | None = None
    _marks: str | Sequence[str] = " -> "

    def __init__(self, message: str, witness: Sequence[Any] = ()) -> None:
        super().__init__(message)
        self.witness = tuple(witness)

    @classmethod
    def _about(
        cls, vertices: Sequence[Any], template: str, marks: str | Sequence[str] = " -> "
    ) -> Self:
        """Fill ``{0!r}``, ``{nodes}`` or ``{cycle}``, whose edges have `marks`."""
        cycle = listed([*vertices, *vertices[:1]], marks)
        message = template.format(*vertices[:3], nodes=listed(vertices), cycle=cycle)
        error = cls(message, vertices)
        error._template = template
        error._marks = marks
        return error

    def _renamed(self, names: Sequence[Any], *, final: bool) -> Self:
        """The same error with ``names[v]`` for each vertex v.

        A `final` error is in the caller's terms and is never renamed again.
        """
        if self._template is None:
            return self
        renamed = [names[v] for v in self.witness]
        error = self._about(renamed, self._template, self._marks)
        if final:
            error._template = None
        return error


class InvalidGraphError(MECError, ValueError):
    """The graph, or a node named with it, is not what the function needs."""

    __module__ = "nx_mec"


class CycleError(InvalidGraphError):
    """The graph has a directed or partly directed cycle; ``witness`` walks it."""

    __module__ = "nx_mec"


class NotChordalError(InvalidGraphError):
    """The undirected edges have a chordless cycle; ``witness`` walks it."""

    __module__ = "nx_mec"


class NotEssentialError(InvalidGraphError):
    """The graph does not stand for one equivalence class.

    ``witness`` is an induced ``a -> b -- c``, or an edge that is marked wrongly.
    """

    __module__ = "nx_mec"


class NotExtendableError(InvalidGraphError):
    """No DAG extends the graph.

    ``witness`` holds nodes that cannot be oriented together or, for background
    knowledge, the arcs in conflict.
    """

    __module__ = "nx_mec"


class BudgetExceededError(MECError, RuntimeError):
    """Exponential work needs more than ``max_states``.

    Attributes
    ----------
    witness : tuple
        The nodes that were too hard.
    """

    __module__ = "nx_mec"


class DirectedCycleError(CycleError, NotExtendableError):
    """A directed cycle, which also rules out every extension."""

    __module__ = "nx_mec"


def also_not_extendable(kind: type[InvalidGraphError]) -> type[InvalidGraphError]:
    """A `kind` that ``except NotExtendableError`` catches too. It pickles as `kind`."""
    if issubclass(kind, NotExtendableError):
        return kind
    members = {
        "__module__": kind.__module__,
        "__reduce__": lambda error: (kind, error.args, vars(error)),
    }
    return type(kind.__name__, (kind, NotExtendableError), members)


def over_budget(
    vertices: Sequence[int], work: str, limit: int, advice: str = RAISE_BUDGET
) -> BudgetExceededError:
    """The error for `work`, a template over `vertices`, that is past its limit."""
    message = f"{work} needs more than max_states={limit:,}. {advice}"
    return BudgetExceededError._about(vertices, message)


def too_many_orders(n: int, limit: int) -> BudgetExceededError:
    work = "Counting the orders of {nodes}"
    return over_budget(range(n), work, limit, RAISE_ORDER_BUDGET)


class advising:
    """Context that swaps the advice in an error for what fits the called function."""

    def __init__(self, usual: str, instead: str) -> None:
        self.usual = usual
        self.instead = instead

    def __enter__(self) -> None:
        pass

    def __exit__(
        self, kind: object, error: BaseException | None, trace: object
    ) -> None:
        if error is not None and self.usual in str(error):
            error.args = (str(error).replace(self.usual, self.instead),)


class renaming:
    """Context in which errors about vertex v are raised about ``names[v]``."""

    def __init__(self, names: Sequence[Any], *, final: bool = False) -> None:
        self.names = names
        self.final = final

    def __enter__(self) -> None:
        pass

    def __exit__(self, kind: object, error: object, traceback: object) -> None:
        if isinstance(error, MECError) and error._template is not None:
            raise error._renamed(self.names, final=self.final) from None
