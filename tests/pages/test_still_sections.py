"""A section that is built once must say the same wherever the marker is."""

import pandas as pd
import pytest

from lorenz_dashboard import pipeline
from lorenz_dashboard.catalogue import PAGE_ENTRIES
from lorenz_dashboard.reports.browser.payload import figure_payload
from lorenz_dashboard.reports.figure import Figure
from lorenz_dashboard.reports.report import Sheet, View
from tests.pages.plain import again, choices_for, report_of

PAGES = ("grouped_lorenz", "concentration", "lognormal", "case_control", "lifespan", "diagnostic")


def contents(section):
    def spelt_out(block):
        if isinstance(block, Sheet):
            return block.title, block.caption, block.frame.to_csv()
        return figure_payload(block) if isinstance(block, Figure) else repr(block)

    return [spelt_out(block) for block in section.blocks()]


@pytest.mark.parametrize(
    ("page", "example"), [(page, example) for page in PAGES for example in PAGE_ENTRIES[page].examples]
)
def test_a_still_section_is_the_same_at_two_distant_stops(page, example):
    choices = choices_for(page, example)
    setup = choices.setup
    outcome = pipeline.work_out(choices) if setup.analysis.extras else pipeline.estimate(choices)
    result = next(iter(outcome.results.values()))
    notches = setup.slider.scale(choices.pick.controls, [result]).notches
    low, high = (
        setup.build_report(result, setup.details, View(notch.position, 0.95, outcome.extras))
        for notch in (notches[len(notches) // 5], notches[-2])
    )
    pairs = [pair for pair in zip(low.sections, high.sections, strict=True) if pair[0].still]
    assert pairs
    for one, other in pairs:
        assert contents(one) == contents(other), one.title


@pytest.mark.parametrize("page", sorted(PAGE_ENTRIES.keys() - {*PAGES, "learn", "simulation"}))
def test_no_other_page_has_a_still_section(page):
    report = report_of(choices_for(page, PAGE_ENTRIES[page].first_example))
    assert [section.title for section in report.sections if section.still] == []


def test_a_kept_section_outlasts_a_drag_but_not_an_edit():
    def rates(choices):
        return next(block for block in report_of(choices).sections[0].blocks() if isinstance(block, Sheet))

    table = pd.DataFrame({"area": ["a", "b", "c"], "cases": [9, 10, 30], "population": [900, 100, 500]})
    choices = choices_for("grouped_lorenz", table)
    first = rates(choices)
    choices.pick.controls.set("at", 50)
    assert rates(again(choices)) is first

    edited = choices.visit.add_file(
        "upload", "table.csv", table.assign(cases=[9, 10, 31]).to_csv(index=False).encode()
    )
    assert 31 in rates(pipeline.make_choices(choices.visit, choices.page, edited)).frame["Cases"].tolist()
