"""The figure to report comes first, and the line under a number speaks of that number alone."""

import re

import pytest

from tests.pages.plain import choices_for, report_of


@pytest.mark.parametrize(
    ("page", "example", "first"),
    [
        ("grouped_lorenz", "scotland_lip_cancer", "Gini, adjusted for chance"),
        ("grouped_lorenz", "pennsylvania_lung_cancer", "Gini, adjusted for age and chance"),
        ("concentration", "leukaemia", "Concentration index (CI)"),
        ("seasonality", "uk_lung_deaths", "Gini, adjusted for chance"),
        ("diagnostic", "invented_two_sided_test", "Gini, adjusted for chance"),
    ],
)
def test_the_figure_to_report_leads_and_no_line_holds_another_figure(page, example, first):
    choices = choices_for(page, example)
    readouts = report_of(choices, intervals=True).readouts
    assert readouts[0].label == first and " to " in readouts[0].detail
    assert [readout.label for readout in readouts if re.search(r"\d", readout.remark)] == []
    assert report_of(choices).readouts[0].estimate, "a figure leads before the intervals arrive, too"
