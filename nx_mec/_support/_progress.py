"""Progress bars that cost nothing unless they are wanted."""

from __future__ import annotations

from typing import Any

from ._extras import require


def progress_bar(wanted: bool, total: int, unit: str) -> Any:
    """A context whose value has ``update(n)``."""
    if wanted:
        return require("tqdm.auto", "progress").tqdm(total=total, unit=unit)
    return _NoBar()


class _NoBar:
    def __enter__(self) -> _NoBar:
        return self

    def __exit__(self, *error: object) -> None:
        pass

    def update(self, done: int) -> None:
        pass
