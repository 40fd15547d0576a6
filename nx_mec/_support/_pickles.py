"""The format version of our pickles, which later releases must go on reading."""

from __future__ import annotations

from typing import Any

_VERSION = 1


def stored(**state: Any) -> dict[str, Any]:
    return {"version": _VERSION, **state}


def state_of(pickled: dict[str, Any]) -> dict[str, Any]:
    """What was `stored`, unless a later release stored it."""
    if pickled.get("version") != _VERSION:
        raise ValueError(
            f"This pickle has format version {pickled.get('version')!r}, and this "
            f"nx_mec reads version {_VERSION}. Upgrade nx_mec."
        )
    return pickled
