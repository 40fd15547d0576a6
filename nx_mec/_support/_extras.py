"""Optional libraries, imported on use."""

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
