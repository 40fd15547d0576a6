"""What keeps pickles loading: a format version, and the names that they go by.

A pickle names each of our functions and classes as ``nx_mec.<name>``. Releases up to
1.2 named the module that defined it, so those paths must go on leading to it.
"""

from __future__ import annotations

from importlib import import_module
from importlib.abc import Loader
from importlib.machinery import ModuleSpec
from types import ModuleType, SimpleNamespace
from typing import Any

_VERSION = 1

# The classes that occur in pickles without being public, by where they are defined.
_PRIVATE_CLASSES = {
    "_evidence._likelihood": "_Score",
    "_knowledge._wildcards": "Group IfAdjacent Numeral Placing TierName Wildcard",
    "_support._warnings": "EncodingGuessWarning",
    "core._base._errors": "NotEssentialNorExtendableError UnextendableCycleError",
}

# By package, the modules that old pickles name. One that is gone gets a stand-in. One
# that exists must offer what it defined then, which `__getattr__ = moved` does.
_OLD_MODULES = {
    "": "_chordal _counting _equivalence _experiments _files _ida _matrix _orders",
    "._classes": "_equivalence _one_call _questions _undirected",
    "._comparing": "_accuracy _distances _member_scores",
    "._data": "_categories _row_targets",
    "._design": "_experiments _learning _plans",
    "._drawing": "_draw",
    "._effects": "_adjustment _all_pairs _ida",
    "._ensembles": "_bootstrap",
    "._evidence": "_families _likelihood",
    "._io": "_drawing _files _matrices",
    "._knowledge": "_background _pdags _repair _tetrad_file _topological _wildcards",
    ".adapters": "_registry",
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


class _StandIn(Loader):
    def exec_module(self, module: ModuleType) -> None:
        vars(module)["__getattr__"] = moved


def old_module(name: str) -> ModuleSpec | None:
    package, _, module = name.removeprefix("nx_mec").rpartition(".")
    if module in _OLD_MODULES.get(package, "").split():
        return ModuleSpec(name, _StandIn())
    return None
