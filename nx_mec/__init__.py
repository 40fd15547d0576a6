"""Count, sample and list the DAGs that data cannot tell apart.

The public names are those in ``__all__`` here and in the modules `core`,
`generators` and `reference`.
"""

__version__ = "1.4.0"

# Old pickles name modules such as nx_mec._files, whose stand-ins have a folder.
__path__.append(f"{__path__[0]}/_old_modules")


# `import networkx` runs this file to find the backend, so it does nothing until asked.
def __getattr__(name: str) -> object:
    from ._support._pickles import private_class
    from .core import _load

    return _load(globals(), name, otherwise=private_class)


def __dir__() -> list[str]:
    return [*__getattr__("__all__"), "__version__"]
