"""Old pickles name this module. Its code has moved."""

from .._support._pickles import moved as __getattr__  # noqa: F401
