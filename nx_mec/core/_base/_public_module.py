"""The ``__module__`` of a class that users see under a public name."""

from __future__ import annotations

from typing import Any


class PublicModule(str):
    """Reads as the public module, but finds the class's own file in `sys.modules`.

    Pickles and tracebacks then say ``nx_mec.MEC``, which survives moves of the code.
    With a plain string, `inspect.getsource` would look in the wrong file.
    """

    _home: str

    def __new__(cls, home: str, public: str = "nx_mec") -> PublicModule:
        name = super().__new__(cls, public)
        name._home = home
        return name

    def __hash__(self) -> int:
        return hash(self._home)

    def __eq__(self, other: object) -> bool:
        return other in (str(self), self._home)

    def __ne__(self, other: object) -> bool:
        return not self == other

    def __reduce__(self) -> tuple[Any, ...]:
        return str, (str(self),)
