"""Sphinx configuration."""

from sphinx.addnodes import pending_xref

import nx_mec

project = "nx_mec"
author = "The nx_mec developers"
release = nx_mec.__version__

extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.napoleon"]
myst_heading_anchors = 3
default_role = "py:obj"
napoleon_use_ivar = True
autodoc_typehints = "none"
autodoc_member_order = "bysource"

html_theme = "furo"
html_show_copyright = False


def keep_plain_words_unlinked(app, doctree):
    """In a type such as "graph or MEC", "graph" is not the attribute `MEC.graph`."""
    for link in doctree.findall(pending_xref):
        if link.get("reftype") == "class" and link["reftarget"].islower():
            link.attributes.pop("refspecific", None)


def setup(app):
    app.connect("doctree-read", keep_plain_words_unlinked)
