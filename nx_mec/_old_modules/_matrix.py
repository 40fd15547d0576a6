"""Old pickles name this module. Its code has moved."""

from nx_mec._support._pickles import moved as __getattr__  # noqa: F401
