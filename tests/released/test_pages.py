"""Links and saved analyses of each locked release open to the numbers that they had, whatever the wording."""

import dataclasses
import math
import re
from unittest.mock import patch

import pytest
import streamlit as st

import lorenz_core as lc
from tests.pages.driver import Visitor
from tests.released.releases import FOLDERS, entries, fixture

TEACHING = fixture("efd086e", "teaching_links.json")


def close(released, today):
    return today is not None and math.isclose(released, today, rel_tol=1e-5, abs_tol=1e-12)


def numbers_of(released):
    """An estimate that was released without limits may gain them."""
    if released.get("was") == "Cases missed":  # its limits gave all the cases a second interval
        return {"value": released["value"]}
    return {part: released[part] for part in ("value", "low", "high") if part in released}


def is_same(released, estimate):
    return all(close(number, getattr(estimate, part)) for part, number in numbers_of(released).items())


def is_in_row(released, row):
    return all(any(close(number, cell) for cell in row) for number in numbers_of(released).values())


def estimates_in(part):
    """Every Estimate that a report or a block holds, however deep."""
    if isinstance(part, lc.Estimate):
        yield part
    elif dataclasses.is_dataclass(part):
        yield from estimates_in([getattr(part, field.name) for field in dataclasses.fields(part)])
    elif isinstance(part, list | tuple):
        for item in part:
            yield from estimates_in(item)


def lost_estimates(released, document):
    """The released estimates that today's report lacks. "was" is the old label, to help read a failure.

    Only those that came from a table may be found in one. A table of the whole curve holds the figure for
    any place of the slider, and would hide a lost setting.
    """
    blocks = list(document.blocks(object))
    estimates = list(estimates_in([document.report, blocks]))
    tables = [block.frame.select_dtypes("number") for block in blocks if hasattr(block, "frame")]
    rows = [row for table in tables for row in table.astype(float).to_numpy().tolist()]
    return [
        entry
        for entry in released
        if not any(is_same(entry, estimate) for estimate in estimates)
        and not ("table" in entry and any(is_in_row(entry, row) for row in rows))
    ]


def mapped_areas(document):
    """The names of the map's areas, in their order along the curve."""
    return [area.name for area in sorted(document.report.area_map.areas, key=lambda area: area.place)]


def is_on_screen(value, screen):
    """Whether the text has the value, as it is or in percent, rounded to two significant figures or more."""
    for written in re.findall(r"-?\d[\d,]*(?:\.\d+)?", screen.replace("−", "-")):
        number, decimals = float(written.replace(",", "")), len(written.partition(".")[2])
        figures = len(re.sub(r"\D", "", written).lstrip("0"))
        if figures >= 2 and number in (round(value, decimals), round(100 * value, decimals)):
            return True
    return False


@pytest.mark.parametrize(("release", "name", "case"), entries("saved.json"))
def test_a_saved_analysis_reopens_to_the_same_numbers(release, name, case):
    folder = FOLDERS[release]
    visitor = Visitor().reopen((folder / "saved" / f"{name}.lorenz.json").read_bytes())
    assert not visitor.errors
    visitor.go(case["page"])
    if table := case.get("asks_for"):
        visitor.upload(table, (folder / "tables" / table).read_bytes())
    document = visitor.takeaway().document
    assert lost_estimates(case["estimates"], document) == []
    if "map" in case:
        assert mapped_areas(document) == case["map"]


@pytest.mark.parametrize(("release", "name", "case"), entries("links.json"))
def test_a_link_opens_to_the_same_numbers(release, name, case):
    document = Visitor(case["page"], case["query"]).takeaway().document
    assert lost_estimates(case["estimates"], document) == []


@pytest.mark.parametrize("name", TEACHING)
def test_a_link_to_a_teaching_page_shows_the_same_numbers(name):
    """These pages have no downloads, so their numbers are read from the screen."""
    case = TEACHING[name]
    visitor = Visitor(case["page"], case["query"])
    screen = " ".join([*visitor.readouts.values(), visitor.text])
    assert [entry for entry in case["estimates"] if not is_on_screen(entry["value"], screen)] == []


def test_a_link_to_the_home_page_opens_whatever_its_settings():
    visitor = Visitor("home", {"example": "leukaemia", "at": "35"})
    assert visitor.app.file_uploader and not visitor.errors


def test_every_page_keeps_its_address():
    with patch("streamlit.navigation", wraps=st.navigation) as navigation:
        Visitor()
    menus = navigation.call_args.args[0]
    addresses = {page.url_path for pages in menus.values() for page in pages}
    links = [case for release in FOLDERS for case in fixture(release, "links.json").values()]
    released = {"", *(case["page"] for case in (*links, *TEACHING.values()))}
    assert released - addresses == set()
