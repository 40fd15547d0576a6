"""Lets Ctrl-C into compiled loops. This module must stay uncompiled."""

from contextlib import nullcontext


def checkpoint() -> None:
    """Enter the interpreter, which runs signal handlers and switches threads."""


# What interpreted code has in place of Cython's `gil` and `nogil`.
INTERPRETED = nullcontext()
