"""Wording that results and errors share."""

import dataclasses
import math
from typing import Any


def counted(number: int, noun: str) -> str:
    """Such as "1 DAG", "1,000 DAGs" or "about 10^30.1 DAGs"."""
    # Python refuses to print very long integers.
    shown = f"{number:,}" if number < 10**15 else f"about 10^{math.log10(number):.1f}"
    return f"{shown} {noun}{'s' * (number != 1)}"


def repr_of_fields(result: Any) -> str:
    """The repr of a dataclass, with ``<DiGraph>`` where a graph prints its address."""

    def shown(value: object) -> str:
        kind = type(value)
        return f"<{kind.__name__}>" if kind.__repr__ is object.__repr__ else repr(value)

    names = [field.name for field in dataclasses.fields(result)]
    fields = ", ".join(f"{name}={shown(getattr(result, name))}" for name in names)
    return f"{type(result).__name__}({fields})"
