import io
import json

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import lorenz_core as lc
from lorenz_dashboard import pipeline
from lorenz_dashboard.exports.webpage import to_html
from lorenz_dashboard.exports.workbook import to_workbook
from lorenz_dashboard.reports.figure import Figure
from tests.pages.plain import (
    choices_for,
    confirmed,
    field_named,
    reopened,
    report_of,
    saved_file,
    set_named,
    takeaway_of,
    text_of,
    values_of,
)
from tests.pages.test_exports import run_script

FOLLOW, YEAR = "follow them", "rows.across:year"
GRADIENTS = {2010: 0.1, 2012: 0.2, 2015: 0.35, 2016: 0.4}
FIFTHS = np.arange(1, 6)
BY_FIFTH = {"grouped_lorenz": {"group": "quintile"}, "concentration": {"exposure": "quintile"}}


def counts():
    """Five equal groups whose rates lie on a line, so that both indices are 0.8 times its gradient."""
    rows = [
        (year, fifth, round(20_000 * (1 + gradient * (fifth - 3))), 10_000_000)
        for year, gradient in GRADIENTS.items()
        for fifth in FIFTHS
    ]
    return pd.DataFrame(rows, columns=["year", "quintile", "cases", "population"])


def counts_by_age():
    """The groups differ in age, so only the adjusted indices are those of `counts`."""
    table = counts()
    old = 1_000_000 * table.quintile
    bands = (("0-64", 10_000_000 - old, 1), ("65+", old, 5))
    return pd.concat(
        table.assign(age=age, population=people, cases=table.cases * risk * people // 10_000_000)
        for age, people, risk in bands
    )


def estimates():
    table = counts()
    return table.assign(estimate=table.cases / 1000, se=0.05).drop(columns="cases")


def followed(choices):
    return pipeline.work_out(choices).over_time


@pytest.mark.parametrize("page", BY_FIFTH)
@pytest.mark.parametrize("table", [counts, estimates])
def test_counts_and_estimates_are_followed_unasked(page, table):
    choices = confirmed(page, table(), BY_FIFTH[page])
    assert list(followed(choices).table.observed) == approx([0.8 * each for each in GRADIENTS.values()])
    assert followed(choices).trend.slope.value == approx(0.04, abs=0.001)
    assert report_of(choices, intervals=True).finding.startswith("From 2010 to 2016 the inequality widened")


@pytest.mark.parametrize("page", BY_FIFTH)
def test_each_period_is_adjusted_for_age(page):
    choices = confirmed(page, counts_by_age(), BY_FIFTH[page])
    alone = pipeline.estimate(set_named(choices, YEAR, "only 2012")).results[""]
    choices = set_named(choices, YEAR, FOLLOW)
    assert alone.standardized and alone.gini.value < alone.crude.gini.value
    assert followed(choices).table.observed[1] == approx(alone.gini.value)
    assert "crude rate" in report_of(choices).finding


def test_a_repeated_survey_is_followed_by_its_waves():
    rng, income = np.random.default_rng(0), np.arange(1500)
    waves = {
        wave: (rng.random(1500) < 0.3 - gradient * (income / 1500 - 0.5)).astype(int)
        for wave, gradient in ((1, 0.1), (2, 0.3), (4, 0.55))
    }
    table = pd.concat(
        pd.DataFrame({"wave": wave, "income": income + wave / 10, "ill": ill}) for wave, ill in waves.items()
    )
    choices = confirmed("concentration", table, {"outcome": "ill", "exposure": "income"})
    ranks = (income + 0.5) / 1500
    assert list(followed(choices).table["index"]) == approx(
        [2 * ranks[ill == 1].mean() - 1 for ill in waves.values()]
    )
    assert followed(choices).trend.slope.value < 0 and "Change per period" in values_of(choices)


def test_a_group_that_comes_late_is_told_and_can_be_left_out():
    late = pd.DataFrame({"year": [2016], "quintile": [6], "cases": [90_000], "population": [10_000_000]})
    table = pd.concat([counts(), late]).rename(columns={"quintile": "area"})
    choices = confirmed("grouped_lorenz", table.assign(area="Area " + table.area.astype(str)))
    assert "can create a false trend" in text_of(choices)
    choices = set_named(choices, "same_groups", True)
    assert "can create a false trend" not in text_of(choices) and '"Area 6"' in text_of(choices)
    assert followed(choices).table.observed.iloc[-1] == approx(0.32)


def test_a_period_that_fails_is_left_out_and_too_few_give_a_message():
    def without_cases_in(*years):
        table = counts()
        table.loc[table.year.isin(years), "cases"] = 0
        return choices_for("grouped_lorenz", table, {"group": "quintile", YEAR: FOLLOW})

    choices = without_cases_in(2012)
    assert "2012: Left out" in text_of(choices) and len(followed(choices).table) == 3
    with pytest.raises(lc.DataError, match=r"needs two periods.*Pick one period.*could not be analysed"):
        pipeline.estimate(without_cases_in(2010, 2012, 2015))


def test_the_exports_hold_every_period(tmp_path):
    choices = confirmed("concentration", counts(), BY_FIFTH["concentration"])
    away = takeaway_of(choices)
    counts().to_csv(tmp_path / "table.csv", index=False)
    names, _ = run_script(away.script, tmp_path / "table.csv")
    assert names["over_time"].trend.slope == away.document.report.readouts[0].estimate
    sheets = pd.read_excel(io.BytesIO(to_workbook(away.document)), sheet_name=None, engine="calamine")
    cells = (
        next(sheet for name, sheet in sheets.items() if "Each period" in name)
        .apply(pd.to_numeric, errors="coerce")
        .round(6)
        .to_numpy()
    )
    assert {0.08, 0.16, 0.28, 0.32} <= set(cells.flat)
    html = to_html(away.document).decode()
    assert all(f"Concentration index, {year}" in html for year in GRADIENTS)


def test_a_saved_analysis_keeps_following_and_an_older_one_keeps_pooling():
    choices = confirmed("concentration", counts(), BY_FIFTH["concentration"])
    pipeline.scale_of(choices, pipeline.estimate(choices)).keep("2012")
    content = saved_file(choices)
    assert values_of(reopened(content))["Concentration index, 2012"] == approx(0.16)

    older = json.loads(content) | {"version": 2}
    older["settings"] = {"exposure": "quintile", "cases": "cases", "population": "population"}
    pooled = pipeline.estimate(reopened(json.dumps(older).encode()))
    assert pooled.results[""].index.value == approx(0.8 * np.mean(list(GRADIENTS.values())))


def ages():
    cases = {2000: [80, 300, 420, 400], 2005: [140, 280, 360, 420], 2010: [200, 250, 300, 450]}
    bands = ["0-19", "20-29", "30-44", "45+"]
    rows = [(year, band, n) for year in cases for band, n in zip(bands, cases[year], strict=True)]
    return pd.DataFrame(rows, columns=["year", "age", "cases"])


def section(choices, title):
    return list(
        next(each for each in report_of(choices, intervals=True).sections if each.title == title).blocks()
    )


def test_the_lognormal_page_has_the_one_view_of_time():
    choices = confirmed("lognormal", ages())
    assert field_named(choices, YEAR).value != FOLLOW
    blocks = section(set_named(choices, "period", "year"), "Gini by group and year")
    assert any(str(block).startswith("From 2000 to 2010") for block in blocks)
    figure = next(block for block in blocks if isinstance(block, Figure))
    choices = set_named(set_named(choices, "period", None), YEAR, FOLLOW)
    assert list(figure.traces[-1].y) == approx(list(followed(choices).table["index"]))
    assert "Gini of age" in report_of(choices).finding


def test_the_life_span_page_has_the_one_view_of_time():
    choices = choices_for("lifespan", "denmark_mortality")
    gini = values_of(choices)["Gini of life span"]
    sentence = next(block for block in section(choices, "Over time") if isinstance(block, str))
    choices = set_named(choices, "shown", FOLLOW)
    report = report_of(choices, intervals=True)
    assert sentence.startswith(report.finding) and "narrowed" in report.finding
    assert gini in list(followed(choices).table["index"]) and "show one period" in text_of(choices)
    assert values_of(reopened(saved_file(choices))) == values_of(choices)
