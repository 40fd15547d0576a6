"""The library's exceptions, and how their witnesses get the caller's names."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any, Self

from ._public_module import PublicModule

_NAMES_SHOWN = 12

USE_REPAIR = "repair(G) gives the nearest graph that has an extension."
RAISE_BUDGET = "Pass a larger max_states if you have the memory and the time."
# Most functions that count orders have no argument for that budget.
RAISE_ORDER_BUDGET = (
    "If you have the memory and the time, use Extensions(G, max_states=...) with a "
    "larger budget in place of G."
)

# For each usual piece of advice, what fits the called function better.
Advice = Mapping[str, str]
OFFER_SAMPLES = {RAISE_BUDGET: f"For an estimate, pass samples=. {RAISE_BUDGET}"}
OFFER_MAX_STATES = {RAISE_ORDER_BUDGET: RAISE_BUDGET}


def name_list(items: Sequence[object], joints: str | Sequence[str] = ", ") -> str:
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

    Examples
    --------
    >>> try:
    ...     nx_mec.mec_size(nx.cycle_graph(4))
    ... except nx_mec.MECError as error:
    ...     print(sorted(error.witness))
    [0, 1, 2, 3]
    """

    __module__ = PublicModule(__name__)

    witness: tuple[Any, ...]
    # Set while the witness holds vertices, which `renaming` has yet to translate.
    _template: str | None = None
    _symbols: str | Sequence[str] = " -> "
    _advice = ""

    def __init__(self, message: str, witness: Sequence[Any] = ()) -> None:
        super().__init__(message)
        self.witness = tuple(witness)

    @classmethod
    def _about(
        cls,
        vertices: Sequence[Any],
        template: str,
        symbols: str | Sequence[str] = " -> ",
        advice: str = "",
    ) -> Self:
        """Fill ``{0!r}``, ``{nodes}`` or ``{cycle}``, whose edges have `symbols`."""
        cycle = name_list([*vertices, *vertices[:1]], symbols)
        problem = template.format(*vertices[:3], nodes=name_list(vertices), cycle=cycle)
        error = cls(f"{problem} {advice}" if advice else problem, vertices)
        error._template, error._symbols, error._advice = template, symbols, advice
        return error

    @property
    def _is_final(self) -> bool:
        """Whether it is in the caller's terms, and so must pass as it is."""
        return self._template is None

    def _renamed(
        self, names: Sequence[Any], *, final: bool, advice: Advice | None = None
    ) -> Self:
        """A copy of the error with ``names[v]`` for each vertex v."""
        if self._template is None:
            return self
        renamed = [names[v] for v in self.witness]
        fitting = (advice or {}).get(self._advice, self._advice)
        error = self._about(renamed, self._template, self._symbols, fitting)
        if final:
            error._template = None
        return error


class InvalidGraphError(MECError, ValueError):
    """The graph, or a node named with it, is not what the function needs.

    Examples
    --------
    >>> try:
    ...     nx_mec.intervene(nx.path_graph(2), "z", [])
    ... except nx_mec.InvalidGraphError as error:
    ...     print(error.witness)
    ('z',)
    """

    __module__ = PublicModule(__name__)


class CycleError(InvalidGraphError):
    """The graph has a directed or partly directed cycle; ``witness`` walks it.

    Examples
    --------
    >>> try:
    ...     nx_mec.mec_size(nx_mec.parse_graph("a -> b -- c -- a"))
    ... except nx_mec.CycleError as error:
    ...     print(sorted(error.witness))
    ['a', 'b', 'c']
    """

    __module__ = PublicModule(__name__)


class NotEssentialError(InvalidGraphError):
    """The graph does not stand for one equivalence class.

    ``witness`` is an induced ``a -> b -- c``, or an edge that is marked wrongly.

    Examples
    --------
    >>> try:
    ...     nx_mec.mec_size(nx_mec.parse_graph("a -> b -- c"))
    ... except nx_mec.NotEssentialError as error:
    ...     print(error.witness)
    ('a', 'b', 'c')
    """

    __module__ = PublicModule(__name__)


class NotExtendableError(InvalidGraphError):
    """No DAG extends the graph.

    ``witness`` holds nodes that cannot be oriented together or, for background
    knowledge, the arcs in conflict.

    Examples
    --------
    >>> try:
    ...     nx_mec.consistent_extension(nx.cycle_graph(4))
    ... except nx_mec.NotExtendableError as error:
    ...     print(sorted(error.witness))
    [0, 1, 2, 3]
    """

    __module__ = PublicModule(__name__)


class NotChordalError(NotExtendableError):
    """The undirected edges have a chordless cycle; ``witness`` walks it.

    Examples
    --------
    >>> try:
    ...     nx_mec.count_amos(nx.cycle_graph(4))
    ... except nx_mec.NotChordalError as error:
    ...     print(sorted(error.witness))
    [0, 1, 2, 3]
    """

    __module__ = PublicModule(__name__)


class BudgetExceededError(MECError, RuntimeError):
    """Exponential work needs more than ``max_states``.

    Attributes
    ----------
    witness : tuple
        The nodes that were too hard.

    Examples
    --------
    >>> try:
    ...     nx_mec.MEC(nx.complete_graph(9)).parent_sets(0, max_states=10)
    ... except nx_mec.BudgetExceededError as error:
    ...     print(error.witness)
    (0,)
    """

    __module__ = PublicModule(__name__)


class DirectedCycleError(CycleError, NotExtendableError):
    """A directed cycle, which also rules out every extension.

    Examples
    --------
    >>> try:
    ...     nx_mec.essential_graph(nx_mec.parse_graph("a -> b -> c -> a"))
    ... except nx_mec.DirectedCycleError as error:
    ...     print(sorted(error.witness))
    ['a', 'b', 'c']
    """

    __module__ = PublicModule(__name__)


class UnextendableCycleError(CycleError, NotExtendableError):
    """A partly directed cycle, in a graph that no DAG extends."""

    __module__ = PublicModule(__name__)


class NotEssentialNorExtendableError(NotEssentialError, NotExtendableError):
    """An induced ``a -> b -- c``, in a graph that no DAG extends."""

    __module__ = PublicModule(__name__)


def over_budget(
    vertices: Sequence[int], work: str, limit: int, advice: str = RAISE_BUDGET
) -> BudgetExceededError:
    """The error for `work`, a template over `vertices`, that is past its limit."""
    message = f"{work} needs more than max_states={limit:,}."
    return BudgetExceededError._about(vertices, message, advice=advice)


def too_many_orders(n: int, limit: int) -> BudgetExceededError:
    work = "Counting the orders of {nodes}"
    return over_budget(range(n), work, limit, RAISE_ORDER_BUDGET)


class renaming:
    """Context in which errors about vertex v are raised about ``names[v]``.

    The names of a `final` one are the caller's labels.
    """

    def __init__(
        self, names: Sequence[Any], *, final: bool = False, advice: Advice | None = None
    ) -> None:
        self.names = names
        self.final = final
        self.advice = advice

    def __enter__(self) -> None:
        pass

    def __exit__(self, kind: object, error: object, traceback: object) -> None:
        if isinstance(error, MECError) and not error._is_final:
            raise error._renamed(
                self.names, final=self.final, advice=self.advice
            ) from None


class _CallersCode:
    def __enter__(self) -> None:
        pass

    def __exit__(self, kind: object, error: object, traceback: object) -> None:
        if isinstance(error, MECError) and not error._is_final:
            error._template = None


# The context for a callback. Its errors, even ours, are about graphs of its own.
callers_code = _CallersCode()
