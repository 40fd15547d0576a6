"""What the effect functions need to get from regressions to numbers."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from .._data._frames import Floats, Indices
from .._data._row_targets import RowTargets
from ._regression import Regression


class Estimator:
    """What the effect functions ask of their data.

    Attributes
    ----------
    targets
        What was set in each row, if the caller said.
    """

    targets: RowTargets | None = None

    def resampled(self, rows: Indices | None, number: int) -> Estimator:
        """The same on the rows that graph `number` was learnt from, if known."""
        return self

    def has_column(self, v: int) -> bool:
        raise NotImplementedError

    def without_effects(self, vertices: Iterable[int]) -> list[int]:
        """Those that can be neither cause nor effect."""
        return []

    def check_ends(self, vertices: list[int]) -> None:
        """Refuse a bad cause or effect, even where no regression has it."""

    def estimate(
        self, regressions: Sequence[Regression]
    ) -> tuple[Floats, Floats | None]:
        """The effect for each, and its standard error if those are known."""
        raise NotImplementedError
