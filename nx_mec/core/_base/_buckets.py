"""Vertices filed under small integer keys."""

from __future__ import annotations

from ._arrays import ints


class Buckets:
    """Doubly linked lists: `first[key]` is a vertex filed under that key, or −1."""

    def __init__(self, n: int) -> None:
        self.first = ints(n + 1, -1)
        self._key = ints(n, -1)
        self._next = ints(n)
        self._previous = ints(n)

    def file(self, v: int, key: int) -> None:
        """File v under `key`, wherever it was before."""
        self.discard(v)
        following = self.first[key]
        self._key[v] = key
        self._next[v] = following
        self._previous[v] = -1
        if following >= 0:
            self._previous[following] = v
        self.first[key] = v

    def discard(self, v: int) -> None:
        if self._key[v] >= 0:
            following = self._next[v]
            if self._previous[v] >= 0:
                self._next[self._previous[v]] = following
            else:
                self.first[self._key[v]] = following
            if following >= 0:
                self._previous[following] = self._previous[v]
            self._key[v] = -1
