"""The arguments that only some formats need."""

from __future__ import annotations

from typing import NamedTuple


class Options(NamedTuple):
    directed: bool = False
    coding: str | None = None
    max_nodes: int = 0
