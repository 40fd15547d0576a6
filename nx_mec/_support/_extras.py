"""Optional libraries, imported on use, and the progress bar that needs one."""

from __future__ import annotations

from importlib import import_module
from typing import Any


def require(module: str, extra: str) -> Any:
    try:
        return import_module(module)
    except ImportError as error:
        raise ImportError(
            f"This needs {module.partition('.')[0]}. Install it, or install nx_mec "
            f"with the extra [{extra}]."
        ) from error


def special_functions() -> Any:
    return require("scipy.special", "tables")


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
