"""What stands beside the curve, what waits for a button, and which warnings stand above the finding."""

import numpy as np
import pandas as pd
import pytest

import lorenz_core as lc
from lorenz_dashboard import pipeline
from lorenz_dashboard.methods.seasonality import report as seasonality
from lorenz_dashboard.reports.report import View
from tests.pages.plain import choices_for, confirmed, report_of


def lit_bars(report):
    """The numbers of the bars under a bracket."""
    places = np.asarray(report.companion.figure().traces[0].x)
    spans = [mark.across for mark in report.companion.marks if mark.across]
    return [bar for bar, place in enumerate(places) if any(s.start < place < s.end for s in spans)]


def warnings_of(report):
    return [note.code for note in report.notes if note.severity == "warning"]


def test_the_calendar_lights_the_months_that_are_named():
    report = report_of(choices_for("seasonality", "anencephaly"))
    assert report.aside.endswith("Oct, Dec, Feb and part of Mar.")
    assert lit_bars(report) == [1, 2, 9, 11]


def test_a_calendar_of_weeks_lights_the_busy_run():
    cases = np.where(np.isin(np.arange(1, 53), range(20, 33)), 50, 10)
    weeks = lc.count_seasons(np.arange(1, 53), cases, unit="week").frame
    result = lc.seasonality(
        weeks["cases"], weeks["days"], labels=weeks["season"], positions=weeks["position"], resamples=0
    )
    report = seasonality.build(result, None, View(0.25))
    assert lit_bars(report) == list(range(19, 32))
    assert np.allclose(report.companion.figure().traces[0].x, weeks["position"], atol=0.01)


@pytest.mark.parametrize(
    ("example", "positive"), [("ct_ratings", [3, 4]), ("invented_two_sided_test", [0, 1, 4])]
)
def test_the_results_called_positive_are_lit(example, positive):
    assert lit_bars(report_of(choices_for("diagnostic", example))) == positive


def test_the_ages_are_marked_in_the_band_that_the_finding_names():
    report = report_of(choices_for("lognormal", "aids_australia"))
    (mark,), bars = report.companion.marks, report.companion.figure().traces[0]
    assert "over 45" in report.finding
    assert bars.hover[round(mark.x)].startswith("45")


def test_the_mark_is_on_the_survival_curve():
    report = report_of(choices_for("lifespan", "denmark_mortality"))
    (mark,), line = report.companion.marks, report.companion.figure().traces[0]
    assert np.interp(mark.x, line.x, line.y) == pytest.approx(0.8) == mark.y
    assert f"die by about {mark.x:.0f}" in report.finding


def test_risk_percentiles_open_on_a_rare_outcome_with_no_warning():
    report = report_of(choices_for("risk_percentile", "heart_disease_cohort"), intervals=True)
    assert not warnings_of(report)
    assert report.finding.startswith("With cholesterol (mg/dL) at 278, the 90th percentile, the odds")


def test_only_the_summed_rows_count_towards_waiting_for_intervals():
    days = pd.date_range("2021-01-01", "2021-12-31").strftime("%Y-%m-%d")
    cases = pd.DataFrame({"date": np.random.default_rng(0).choice(days, 400)})
    assert pipeline.estimate(confirmed("seasonality", cases)).rows == 12
    assert pipeline.estimate(choices_for("risk_percentile", "heart_disease_cohort")).rows == 3154


def test_the_planner_gives_its_gain_once():
    report = report_of(choices_for("screening", "diabetes_screening"))
    assert report.aside.count("252 more cases") == 1 and report.aside.endswith("unlikely to be chance.")


def test_a_dash_is_a_warning_only_in_a_column_that_is_used():
    table = pd.DataFrame({"area": list("ABCDEF"), "cases": [5, 9, 20, 31, 12, 40], "population": 9000})
    table["population"] += np.arange(6) * 137
    dashed = ["-", 7, 12, 6, 15, 9]
    roles = {"cases": "cases", "population": "population"}
    unused = report_of(confirmed("grouped_lorenz", table.assign(clinics=dashed), roles))
    assert "missing_signs" in [note.code for note in unused.notes] and "missing_signs" not in warnings_of(
        unused
    )
    used = choices_for("grouped_lorenz", table.assign(cases=dashed))
    assert [note.severity for note in used.notes() if note.code == "missing_signs"] == ["warning"]
