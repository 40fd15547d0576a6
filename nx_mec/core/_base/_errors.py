"""The library's exceptions, and how their witnesses get the caller's names."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, Self

_NAMES_SHOWN = 12


def listed(items: Sequence[object], joint: str = ", ") -> str:
    """Join the reprs of `items`, leaving out the middle of a long list."""
    if len(items) <= _NAMES_SHOWN:
        return joint.join(map(repr, items))
    head, tail = items[: _NAMES_SHOWN - 2], items[-2:]
    gap = f"({len(items) - _NAMES_SHOWN} more)"
    return joint.join([*map(repr, head), gap, *map(repr, tail)])


class WitnessedError(Exception):
    """An error that holds the offending nodes in ``witness``."""

    witness: tuple[Any, ...]
    _template: str | None = None

    def __init__(self, message: str, witness: Sequence[Any] = ()) -> None:
        super().__init__(message)
        self.witness = tuple(witness)

    @classmethod
    def _about(cls, vertices: Sequence[Any], template: str) -> Self:
        """Fill ``{0!r}``, ``{nodes}``, ``{cycle}`` or ``{ring}`` from `vertices`."""
        closed = [*vertices, *vertices[:1]]
        message = template.format(
            *vertices[:3],
            nodes=listed(vertices),
            cycle=listed(closed, " -> "),
            ring=listed(closed, " -- "),
        )
        error = cls(message, vertices)
        error._template = template
        return error

    def _renamed(self, names: Sequence[Any], *, final: bool) -> Self:
        """The same error with ``names[v]`` for each vertex v.

        A `final` error is in the caller's terms and is never renamed again.
        """
        if self._template is None:
            return self
        error = self._about([names[v] for v in self.witness], self._template)
        if final:
            error._template = None
        return error


class InvalidGraphError(WitnessedError, ValueError):
    """The graph, or a node named with it, is not what the function needs.

    Attributes
    ----------
    witness : tuple
        The offending nodes, by the caller's labels.
    """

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


class BudgetExceededError(WitnessedError, RuntimeError):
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


def over_budget(vertices: Sequence[int], work: str, limit: int) -> BudgetExceededError:
    """The error for `work`, a template over `vertices`, that is past its limit."""
    return BudgetExceededError._about(
        vertices,
        f"{work} needs more than max_states={limit:,}. Pass a larger max_states "
        "if you have the memory and the time.",
    )


class renaming:
    """Context in which errors about vertex v are raised about ``names[v]``."""

    def __init__(self, names: Sequence[Any], *, final: bool = False) -> None:
        self.names = names
        self.final = final

    def __enter__(self) -> None:
        pass

    def __exit__(self, kind: object, error: object, traceback: object) -> None:
        if isinstance(error, WitnessedError) and error._template is not None:
            raise error._renamed(self.names, final=self.final) from None
