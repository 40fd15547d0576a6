"""The one way from any layer up to the pictures."""

from importlib import import_module


def picture_html(G: object) -> str:
    """The `_repr_html_` of an object that `draw` takes, with its repr as the caption.

    The drawing package loads on use, since it stands above some of these objects.
    """
    page: str = import_module("nx_mec._drawing._notebook").html_of(G)
    return page
