"""Count, sample and list the DAGs that data cannot tell apart.

The public names are those in ``__all__`` here and in the modules `core`,
`generators` and `reference`.
"""

import sys as _sys
from importlib.machinery import ModuleSpec as _ModuleSpec
from types import FunctionType as _Function

import lazy_loader as _lazy_loader

__version__ = "1.3.0"

# `import networkx` imports this file to find the backend, so names load on first use.
_load, _, __all__ = _lazy_loader.attach_stub(__name__, __file__)


def __getattr__(name: str) -> object:
    if name not in __all__:
        from ._support._pickles import private_class

        return private_class(name)
    value = _load(name)
    if isinstance(value, _Function):
        # Pickles name it by this, so they survive moves of the code.
        value.__module__ = __name__
    # Loading it again for each call would cost as much as counting a small graph.
    globals()[name] = value
    return value


def __dir__() -> list[str]:
    return [*__all__, "__version__"]


class _OldModuleFinder:
    """The last resort of an import, for the modules that old pickles name."""

    @staticmethod
    def find_spec(name: str, *_: object) -> _ModuleSpec | None:
        if not name.startswith("nx_mec."):
            return None
        from ._support._pickles import old_module

        return old_module(name)


_sys.meta_path.append(_OldModuleFinder())  # type: ignore[arg-type]
