"""Sphinx configuration."""

import sys
from pathlib import Path

import nx_mec

sys.path.append(str(Path(__file__).parent))

project = "nx_mec"
author = "The nx_mec developers"
release = nx_mec.__version__

extensions = [
    "myst_parser",
    "sphinx.ext.autodoc",
    "sphinx.ext.autosummary",
    "sphinx.ext.napoleon",
    "public_names",
]
myst_heading_anchors = 3
default_role = "py:obj"
napoleon_use_ivar = True
autodoc_typehints = "none"
# `public_names` writes the pages.
autosummary_generate = False

html_theme = "furo"
html_show_copyright = False
