"""A Sphinx extension: a page for each public name, and links to it.

It goes by the list of names in ``api.md``, which a test keeps complete.
"""

import inspect
import pkgutil
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from docutils import nodes
from sphinx.addnodes import pending_xref
from sphinx.application import Sphinx

import nx_mec

INDEX = "api"
TOPIC_LINE = re.compile(r"^- \*\*(?P<topic>.+):\*\* (?P<names>`.+`)$", re.MULTILINE)
FOLDER = "reference"
OPERATORS = "__contains__", "__iter__", "__getitem__", "__eq__"


def _value(name: str) -> Any:
    return pkgutil.resolve_name(f"nx_mec.{name}")


def _is_error(value: Any) -> bool:
    return inspect.isclass(value) and issubclass(value, Exception)


def _names_in(line: re.Match[str]) -> list[str]:
    """The names under one topic, each without the leading ``nx_mec.``."""
    return line["names"].replace("`", "").split(", ")


def listed_names() -> list[str]:
    index = Path(__file__).with_name(f"{INDEX}.md").read_text("utf-8")
    return [name for line in TOPIC_LINE.finditer(index) for name in _names_in(line)]


def members(kind: type) -> Iterator[str]:
    """Its methods and properties, inherited or not. Its docstring has its fields."""
    for name in dir(kind):
        is_public = not name.startswith("_") and name not in kind.__annotations__
        if is_public or name in OPERATORS:
            owner = next(base for base in kind.__mro__ if name in vars(base))
            if owner.__module__.startswith("nx_mec") and vars(owner)[name].__doc__:
                yield name


def page(name: str) -> str:
    value = _value(name)
    if _is_error(value):
        entry = f".. autoexception:: nx_mec.{name}\n   :show-inheritance:"
    elif inspect.isclass(value):
        entry = f".. autoclass:: nx_mec.{name}"
        if found := list(members(value)):
            entry += f"\n   :members: {', '.join(found)}\n   :inherited-members:"
        if special := [x for x in found if x in OPERATORS]:
            entry += f"\n   :special-members: {', '.join(special)}"
    elif inspect.isroutine(value):
        entry = f".. autofunction:: nx_mec.{name}"
    else:
        entry = f".. autodata:: nx_mec.{name}\n   :no-value:"
    return f"{name}\n{'=' * len(name)}\n\n.. currentmodule:: nx_mec\n\n{entry}\n"


def write_pages(app: Sphinx, config: object) -> None:
    folder = Path(app.srcdir, FOLDER)
    folder.mkdir(exist_ok=True)
    for old in folder.glob("*.rst"):
        old.unlink()
    for name in listed_names():
        (folder / f"nx_mec.{name}.rst").write_text(page(name), "utf-8")


def _section(line: re.Match[str]) -> str:
    return (
        f"## {line['topic']}\n\n```{{eval-rst}}\n.. currentmodule:: nx_mec\n"
        f".. autosummary::\n   :toctree: {FOLDER}\n   :nosignatures:\n\n"
        + "".join(f"   {name}\n" for name in _names_in(line))
        + "```\n"
    )


def expand_index(app: Sphinx, docname: str, source: list[str]) -> None:
    """Turn each topic's line into a section that says what each name does."""
    if docname == INDEX:
        source[0] = TOPIC_LINE.sub(_section, source[0])


def describe_flag(app: Sphinx, kind: str, name: str, *more: Any) -> None:
    """A truth value has no docstring of its own."""
    if name == "nx_mec.COMPILED":
        *_, lines = more
        lines[:] = ["Whether the install compiled the fast modules.", ""]


def link_names(app: Sphinx, doctree: nodes.document) -> None:
    """In the manual's text, make each public name a link to its page."""
    for code in list(doctree.findall(nodes.literal)):
        name = code.astext()
        is_link = isinstance(code.parent, nodes.reference | pending_xref)
        is_page = name in nx_mec.__all__ and not inspect.ismodule(_value(name))
        if is_page and not is_link:
            link = pending_xref(
                "",
                code.deepcopy(),
                refdomain="py",
                reftype="obj",
                reftarget=f"nx_mec.{name}",
                refdoc=app.env.docname,
            )
            code.replace_self(link)


def keep_plain_words_unlinked(app: Sphinx, doctree: nodes.document) -> None:
    """In a type such as "graph or MEC", "graph" is not the attribute `MEC.graph`."""
    for link in doctree.findall(pending_xref):
        if link.get("reftype") == "class" and link["reftarget"].islower():
            link.attributes.pop("refspecific", None)


def setup(app: Sphinx) -> None:
    app.connect("config-inited", write_pages)
    app.connect("source-read", expand_index)
    app.connect("autodoc-process-docstring", describe_flag)
    app.connect("doctree-read", link_names)
    app.connect("doctree-read", keep_plain_words_unlinked)
