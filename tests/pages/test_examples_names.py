"""Examples are shown under readable names, while links and users' own tables keep their headings."""

import json
import re

import pandas as pd
import pytest

from lorenz_dashboard.catalogue import COLUMN_NAMES, EXAMPLES, PAGE_ENTRIES
from lorenz_dashboard.reports.naming import ColumnNames
from tests.helpers import ROOT
from tests.pages.driver import Visitor, shown

HEADING = re.compile(rf"\b(?:{'|'.join(COLUMN_NAMES)})\b")


def test_every_heading_with_an_underscore_has_a_name_and_no_table_has_a_name_twice():
    for table in EXAMPLES:
        headings = list(pd.read_csv(ROOT / "data" / f"{table}.csv", nrows=0))
        names = [COLUMN_NAMES.get(heading, heading) for heading in headings]
        assert "_" not in "".join(names) and len(set(names)) == len(names), table


def test_only_a_whole_heading_is_replaced():
    names = ColumnNames({"chd": "heart disease", "chd_type": "its type"})
    assert names.in_text("chd by chd_type, not chd2") == "Heart disease by its type, not chd2"


def test_a_value_in_brackets_joins_its_unit():
    names = ColumnNames({"bp": "pressure (mmHg)", "n_kids": "children"})
    assert names.in_text("At bp (120.5) and n_kids (2)") == "At pressure (120.5 mmHg) and children (2)"


@pytest.mark.parametrize("page", [name for name, entry in PAGE_ENTRIES.items() if entry.examples])
def test_a_page_opens_with_no_raw_heading(page):
    visitor = Visitor(page).open_tabs()
    boxes = [*visitor.app.sidebar.selectbox, *visitor.app.sidebar.multiselect]
    seen = [
        visitor.text,
        re.sub(r'"setting": (\[.*?\]|".*?")', "", json.dumps(visitor.drawn)),
        *(f"{shown(box.label)} {box.options}" for box in boxes),
        *(table.value.head(50).to_csv() for table in visitor.app.dataframe),
    ]
    assert HEADING.findall(" ".join(seen)) == []


def test_the_same_file_uploaded_keeps_its_headings():
    page = Visitor("concentration").upload("nhanes_2017_income_health.csv")
    assert "lowest income_poverty_ratio" in page.confirm({"outcome": "fair_or_poor_health"}).finding


@pytest.mark.parametrize(("page", "story"), [("concentration", "polyps"), ("lognormal", "tuberculosis")])
def test_a_link_without_an_example_means_the_one_that_was_released_first(page, story):
    assert story in Visitor(page, {"at": "30"}).explorer["origin"]
    opening = Visitor(page)
    assert story not in opening.explorer["origin"] and not opening.warnings
