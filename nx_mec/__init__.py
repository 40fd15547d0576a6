"""Count, sample and list the DAGs that data cannot tell apart.

The public names are those in ``__all__`` here and in the modules `core`,
`generators` and `reference`.
"""

import lazy_loader as _lazy_loader

__version__ = "1.2.0"

# `import networkx` imports this file to find the backend, so names load on first use.
_load, _, __all__ = _lazy_loader.attach_stub(__name__, __file__)


def __getattr__(name: str) -> object:
    # Loading it again for each call would cost as much as counting a small graph.
    value = globals()[name] = _load(name)
    return value


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
