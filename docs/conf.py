"""Sphinx configuration."""

import nx_mec

project = "nx_mec"
author = "The nx_mec developers"
release = nx_mec.__version__

extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.napoleon"]
myst_heading_anchors = 2
default_role = "py:obj"
napoleon_use_ivar = True
autodoc_typehints = "none"
autodoc_member_order = "bysource"

html_theme = "furo"
html_show_copyright = False
