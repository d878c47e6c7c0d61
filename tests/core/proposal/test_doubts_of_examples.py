"""The examples and templates raise no doubt."""

import tomllib

import pytest

import lorenz_core as lc
from lorenz_core.proposal.inspected import Inspected
from lorenz_core.proposal.propose import check, read
from lorenz_core.proposal.reading import Reading
from tests.helpers import ROOT, example

PAGES = tomllib.loads((ROOT / "data" / "catalogue.toml").read_text())["pages"]
EXAMPLES = [(method, name) for method, page in PAGES.items() for name in page.get("examples", ())]


@pytest.mark.parametrize(("method", "name"), EXAMPLES)
def test_an_example_raises_no_doubt(method, name):
    settings, rows = PAGES[method]["examples"][name], example(name)
    for column in settings.get("filter", ()):
        if kept := settings.get(f"keep.{column}"):
            rows = rows[rows[column].astype(str).isin(kept)]
        else:
            rows = rows[rows[column] >= settings[f"from.{column}"]]
    reading = Reading(method, Inspected.of(rows), settings, lenient=True)  # a page has further settings
    read(reading)
    assert check(reading) is not None
    assert reading.doubts == []


@pytest.mark.parametrize("method", [method for method, page in PAGES.items() if "template" in page])
def test_a_template_raises_no_doubt(method):
    assert lc.propose(lc.read_table(PAGES[method]["template"].encode()), method).doubts == ()
