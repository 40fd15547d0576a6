"""Recursion whose depth may grow with the input."""

from __future__ import annotations

from collections.abc import Generator
from typing import Any, TypeAlias, TypeVar

Result = TypeVar("Result")
# A generator that calls another by yielding it, and is sent its result.
Recursion: TypeAlias = Generator[Any, Result, Result]


def evaluate(call: Recursion[Result]) -> Result:
    stack = [call]
    result: Any = None
    while stack:
        try:
            stack.append(stack[-1].send(result))
            result = None
        except StopIteration as finished:
            result = finished.value
            stack.pop()
    return result  # type: ignore[no-any-return]
