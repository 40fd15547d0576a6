"""Lazy results that say what they are when they are printed."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import chain
from typing import Any, TypeVar

Item = TypeVar("Item")


class _Described(chain[Any]):
    """An iterator with a repr. As a `chain` it costs no call for each item."""

    _items: Iterator[Any]
    _what: str

    def __repr__(self) -> str:
        return f"<iterator over {self._what}>"

    def __getattr__(self, name: str) -> Any:
        # A generator keeps its methods, such as `close`.
        return getattr(object.__getattribute__(self, "_items"), name)


def described(items: Iterator[Item], what: str) -> Iterator[Item]:
    """Wrap the items in an iterator that prints as one over `what`."""
    iterator = _Described(items)
    iterator._items, iterator._what = items, what
    return iterator
