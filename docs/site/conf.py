"""Sphinx's settings for `make docs`. Its source is the whole repository, so links work as they do there."""

import inspect
import re
import shutil
import sys
from pathlib import Path
from typing import Any

from numpydoc.xref import DEFAULT_LINKS
from sphinx.application import Sphinx

ROOT = Path(__file__).parents[2]
sys.path.insert(0, str(ROOT))

import lorenz_core as lc  # noqa: E402
from docs.site import contents  # noqa: E402
from lorenz_core.results import Result  # noqa: E402

REFERENCE = ROOT / "docs/reference"  # written afresh by each build, and ignored by git

project = "Lorenz Lab"
release = lc.__version__
extensions = ["myst_nb", "numpydoc", "sphinx.ext.autodoc", "sphinx.ext.autosummary"]
root_doc = "docs/README"
include_patterns = ["*.md", "**/README.md", "docs/**"]
exclude_patterns = [".*", "build", "dist"]
suppress_warnings = [
    "toc.not_included",  # a folder's README is reached by links, not from the menu
    "ref.citation",  # a docstring may list a paper without pointing to it
]

myst_heading_anchors = 6
myst_enable_extensions = ["html_image"]
nb_execution_mode = "force"
nb_execution_raise_on_error = True
nb_execution_timeout = 120

default_role = "py:obj"
add_module_names = False
autodoc_default_options = {"members": True}
autodoc_typehints = "none"  # the docstrings give each type in words
autosummary_generate = False
numpydoc_show_class_members = False
numpydoc_xref_param_type = True
numpydoc_xref_ignore = "all"
# A type links to our own classes only. numpydoc's links to other manuals would need the network.
numpydoc_xref_aliases = {word: word for word in DEFAULT_LINKS} | {
    name: f"lorenz_core.{name}" for name in lc.__all__ if not name.islower()
}
toc_object_entries_show_parents = "hide"

html_theme = "furo"  # it uses the reader's own fonts, and asks nothing of any other site
html_title = f"{project} {release}"
html_favicon = str(ROOT / "lorenz_dashboard/pictures/mark.svg")
html_extra_path = ["index.html"]
html_static_path = ["notebook.css"]
html_css_files = ["notebook.css"]
html_copy_source = False
html_show_copyright = False


def write_reference(app: Sphinx) -> None:
    shutil.rmtree(REFERENCE, ignore_errors=True)
    REFERENCE.mkdir()
    for task, names in _groups().items():
        (REFERENCE / f"{_file_name(task)}.rst").write_text(contents.reference_page(task, names), "utf-8")


def add_menu(app: Sphinx, page: str, source: list[str]) -> None:
    if page == root_doc:
        source[0] += contents.menu(source[0], [f"reference/{_file_name(task)}" for task in _groups()])


def hide_constructor(app: Sphinx, what: str, name: str, thing: Any, *_: Any) -> tuple[str, None] | None:
    """Users never build a result, so its constructor's arguments would only be in their way."""
    return ("", None) if inspect.isclass(thing) and issubclass(thing, Result) else None


def _groups() -> dict[str, list[str]]:
    return contents.reference_groups((ROOT / "docs/library.md").read_text("utf-8"))


def _file_name(task: str) -> str:
    return re.sub(r"\W+", "_", task.lower())


def setup(app: Sphinx) -> None:
    app.connect("builder-inited", write_reference)
    app.connect("source-read", add_menu)
    app.connect("autodoc-process-signature", hide_constructor, priority=400)
