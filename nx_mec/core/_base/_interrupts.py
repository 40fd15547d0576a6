"""Lets Ctrl-C into compiled loops. This module must stay uncompiled."""


def checkpoint() -> None:
    """Enter the interpreter, which runs signal handlers and switches threads."""
