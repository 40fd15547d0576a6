"""A Sphinx extension: the index of all public names, a page for each, and links to it.

It goes by the package's own list of names, so no list is kept by hand.
"""

import ast
import inspect
import pkgutil
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from docutils import nodes
from sphinx.addnodes import pending_xref
from sphinx.application import Sphinx

import nx_mec

INDEX_GOES_HERE = "<!-- The built manual has the index here. -->"
FOLDER = "reference"

# In the order of the index. A name goes under the longest prefix of its module.
TOPICS = {
    "_classes": "Count, sample and list",
    "_classes._equivalence": "Equivalence",
    "_discovery": "Learning from data",
    "_knowledge": "Knowledge and repair",
    "_effects": "Effects and adjustment",
    "_ensembles": "Many graphs",
    "_evidence": "Evidence",
    "_design": "Experiments",
    "_comparing": "Distances and scores",
    "_classes._undirected": "Chordal graphs",
    "core._api": "Chordal graphs",
    "_io": "Input and output",
    "_drawing": "Input and output",
    "adapters": "Input and output",
    "core._base._errors": "Errors and warnings",
    "core._base._arrays": "The build",
}
SUBMODULES = {
    "generators": "Random graphs",
    "core": "The core, without a graph library",
    "reference": "The paper's algorithms as printed",
}
OPERATORS = "__contains__", "__iter__", "__getitem__", "__eq__"


def _value(name: str) -> Any:
    return pkgutil.resolve_name(f"nx_mec.{name}")


def _is_error(value: Any) -> bool:
    return inspect.isclass(value) and issubclass(value, Exception)


def _topic(module: str, name: str) -> str:
    if _is_error(_value(name)):
        return "Errors and warnings"
    if name.startswith("count_"):
        return TOPICS["_classes"]
    return TOPICS[max((x for x in TOPICS if module.startswith(x)), key=len)]


def names_by_topic() -> dict[str, list[str]]:
    """Functions first, and each name without the leading ``nx_mec.``."""
    topics: dict[str, list[str]] = {topic: [] for topic in TOPICS.values()}
    stub = Path(nx_mec.__file__).with_suffix(".pyi").read_text("utf-8")
    for line in ast.parse(stub).body:
        if isinstance(line, ast.ImportFrom) and line.module:
            name = line.names[0].name
            topics[_topic(line.module, name)].append(name)
    for module, topic in SUBMODULES.items():
        # The core repeats some classes of the top level.
        own = [
            name
            for name in getattr(nx_mec, module).__all__
            if _value(f"{module}.{name}") is not getattr(nx_mec, name, None)
        ]
        topics[topic] = [f"{module}.{name}" for name in own]
    return {topic: sorted(names, key=str.swapcase) for topic, names in topics.items()}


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
    for names in names_by_topic().values():
        for name in names:
            (folder / f"nx_mec.{name}.rst").write_text(page(name), "utf-8")


def insert_index(app: Sphinx, docname: str, source: list[str]) -> None:
    if INDEX_GOES_HERE in source[0]:
        sections = [
            f"## {topic}\n\n```{{eval-rst}}\n.. currentmodule:: nx_mec\n"
            f".. autosummary::\n   :toctree: {FOLDER}\n   :nosignatures:\n\n"
            + "".join(f"   {name}\n" for name in names)
            + "```\n"
            for topic, names in names_by_topic().items()
        ]
        source[0] = source[0].replace(INDEX_GOES_HERE, "\n".join(sections))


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
        if name in nx_mec.__all__ and name not in SUBMODULES and not is_link:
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
    app.connect("source-read", insert_index)
    app.connect("autodoc-process-docstring", describe_flag)
    app.connect("doctree-read", link_names)
    app.connect("doctree-read", keep_plain_words_unlinked)
