"""What keeps pickles loading: a format version, and the names that they go by.

A pickle names each of our functions and classes as ``nx_mec.<name>``. Releases up to
1.2 named the module that defined it, so those paths must go on leading to it. Where
the code has moved, a file stays behind with `moved` as its ``__getattr__``.
"""

from __future__ import annotations

from importlib import import_module
from types import SimpleNamespace
from typing import Any

_VERSION = 1

# The classes that occur in pickles without being public, by where they are defined.
_PRIVATE_CLASSES = {
    "_evidence._likelihood": "_Score",
    "_knowledge._wildcards": "Group IfAdjacent Numeral Placing TierName Wildcard",
    "core._base._errors": "NotEssentialNorExtendableError UnextendableCycleError",
}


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


def private_class(name: str) -> Any:
    for module, names in _PRIVATE_CLASSES.items():
        if name in names.split():
            return getattr(import_module(f"nx_mec.{module}"), name)
    raise AttributeError(f"module 'nx_mec' has no attribute {name!r}")


class _Fields(tuple[Any, ...]):
    """Takes the place of a named tuple."""

    def __new__(cls, *fields: Any) -> _Fields:
        return super().__new__(cls, fields)


# What a score of release 1.2 was made of. `_Score.__setstate__` reads them as data.
_PARTS_OF_OLD_SCORES = {
    "Gaussian": SimpleNamespace,
    "Categorical": SimpleNamespace,
    "Categories": _Fields,
    "RowTargets": _Fields,
}


def moved(name: str) -> Any:
    """The ``__getattr__`` of an old module."""
    package = import_module("nx_mec")
    if name in _PARTS_OF_OLD_SCORES:
        return _PARTS_OF_OLD_SCORES[name]
    return getattr(package, name) if name in package.__all__ else private_class(name)
