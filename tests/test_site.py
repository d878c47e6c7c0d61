"""The site's reference and menu follow the manual. `make docs` builds the site itself."""

import pytest

import lorenz_core as lc
from docs.site import contents
from tests.helpers import ROOT

LIBRARY = (ROOT / "docs/library.md").read_text("utf-8")


def test_every_public_name_is_in_one_group():
    groups = contents.reference_groups(LIBRARY)
    assert sorted(name for names in groups.values() for name in names) == sorted(lc.__all__)


def test_a_class_goes_with_the_function_that_gives_it():
    (names,) = (names for names in contents.reference_groups(LIBRARY).values() if "compare_models" in names)
    assert {"ModelComparison", "ComparedModel"} <= set(names)
    assert "Estimate" not in names


def test_a_public_name_without_a_row_is_refused():
    with pytest.raises(ValueError, match=r"Diagnostic.*diagnostic_lorenz, diagnostic_marker"):
        contents.reference_groups(LIBRARY.replace("`diagnostic_", "diagnostic_"))


def test_a_row_for_a_name_that_is_not_public_is_refused():
    with pytest.raises(ValueError, match="lists gone, which is not public"):
        contents.reference_groups(LIBRARY.replace("`difference(", "`gone("))


def test_the_menu_lists_every_page_of_the_manual():
    menu = contents.menu((ROOT / "docs/README.md").read_text("utf-8"), []).splitlines()
    pages = {page.stem for page in (ROOT / "docs").iterdir() if page.suffix in (".md", ".ipynb")}
    assert pages - set(menu) == {"README"}
