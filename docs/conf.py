"""The manual's settings. Build it with `sphinx-build -W docs build/manual`."""

import importlib.util
import logging
import shutil
import sys
from pathlib import Path

import hypufunc

_DOCS = Path(__file__).parent
sys.path.insert(0, str(_DOCS / "_extensions"))

logging.basicConfig()  # or else a dependency of the theme does, and every library reports at the level INFO

project = "hypufunc"
author = copyright = "The hypufunc contributors"
release = hypufunc.__version__

extensions = [
    "myst_parser",
    "sphinx.ext.autodoc",
    "sphinx.ext.napoleon",
    "sphinx_gallery.gen_gallery",
    "api_pages",
    "formulas",
    "repository_links",
]

myst_enable_extensions = ["dollarmath"]
myst_heading_anchors = 3
smartquotes_action = "D"  # dashes alone

html_theme = "furo"
html_title = f"hypufunc {release}"
html_static_path = ["_static"]
html_css_files = ["manual.css"]
html_math_renderer = "svg"
html_copy_source = False

# A name in backquotes is a link if it is documented here, and otherwise code.
default_role = "py:obj"
autodoc_typehints = "none"
napoleon_google_docstring = False
napoleon_use_param = False  # or else "a, b, c" would have their text three times
napoleon_use_ivar = True
napoleon_use_rtype = False
toc_object_entries_show_parents = "hide"

# An example saves its pictures in its own folder, so the gallery runs copies.
_EXAMPLES = _DOCS.parent / "build" / "examples"
shutil.rmtree(_EXAMPLES, ignore_errors=True)
shutil.copytree(_DOCS.parent / "examples", _EXAMPLES)
_MISSING = [name for name in ("jax", "torch") if not importlib.util.find_spec(name)]

sphinx_gallery_conf = {
    "examples_dirs": str(_EXAMPLES),
    "gallery_dirs": "examples",
    # An example whose framework is missing is shown without its output.
    "filename_pattern": "".join(f"(?<!_{name})" for name in _MISSING) + r"\.py$",
    "within_subsection_order": "FileNameSortKey",
    "image_scrapers": ("gallery_pictures.scrape",),
    "default_thumb_file": str(_DOCS / "images" / "no_figure.png"),
    "abort_on_example_error": True,
    "download_all_examples": False,
    "notebook_extensions": set(),
    "capture_repr": (),
    "write_computation_times": False,
    "min_reported_time": 3600,
    "show_signature": False,
}
