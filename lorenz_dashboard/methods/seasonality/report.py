"""The Report for seasonality."""

import datetime
from collections.abc import Iterator
from dataclasses import replace

import pandas as pd

import lorenz_core as lc
from lorenz_dashboard.methods.shared import noisy_curve
from lorenz_dashboard.methods.shared.citations import GINI_FORMULA, LEE
from lorenz_dashboard.methods.shared.noisy_curve import AS_OBSERVED, NOISE
from lorenz_dashboard.reports import formats
from lorenz_dashboard.reports.curves import share_mark
from lorenz_dashboard.reports.figure import GREY, Axis, Figure, Trace
from lorenz_dashboard.reports.formats import share_of
from lorenz_dashboard.reports.lit_bars import COMPANION_HEIGHT, marks_on_bars
from lorenz_dashboard.reports.report import (
    Block,
    Companion,
    Method,
    Readout,
    Report,
    Section,
    Sheet,
    View,
    readout_sheet,
    sheet,
)

METHOD = Method(
    "Months or weeks were lined up from the fewest cases a day to the most. The curve plots their running"
    " share of the cases (L) against their running share of the days (F). The Gini index is twice the area"
    " between this curve and the diagonal.\n"
    f"{NOISE}\n"
    "Two classical tests are also given: the chi-square test, and Edwards' test for one smooth wave a year"
    " (in Walter and Elwood's form, which allows for months of unequal length).",
    (GINI_FORMULA, r"\text{clustering probability} = (1 + \text{Gini})/2"),
    LEE,
)
_MONTHS = {(month - 0.5) / 12: f"{datetime.date(2001, month, 1):%b}" for month in range(1, 13)}


def _seasons_in_a_year(result: lc.Seasonality) -> tuple[str, int]:
    return ("week", 52) if result.rates["season"].iloc[0].startswith("week") else ("month", 12)


def _part_of_the_year(result: lc.Seasonality) -> str | None:
    """Such as "the 4 months recorded". None if every month or week is there."""
    seasons = result.rates["season"]
    unit, in_a_year = _seasons_in_a_year(result)
    return f"the {len(seasons)} {unit}s recorded" if len(seasons) < in_a_year else None


def _busiest(result: lc.Seasonality, share: float) -> pd.Series:
    """Whether each season lies, in whole or in part, in the busiest `share` of the year as observed."""
    table = result.table
    inside = table["cumulative_population"] > 1 - share + 1e-9
    return result.rates["season"].isin(table["group"][inside])


def _hover(rates: pd.DataFrame) -> list[str]:
    return [
        f"{row.season}\n{formats.count(row.cases)} cases in {formats.count(row.days)} days"
        for row in rates.itertuples()
    ]


def _calendar(result: lc.Seasonality, share: float) -> Companion:
    rates, width = result.rates, 1 / _seasons_in_a_year(result)[1]

    def figure() -> Figure:
        # Evenly spaced, or a short week 53 would make every bar as thin as itself.
        bars = Trace("Cases a day", places, rates["rate"], "bars", hover=_hover(rates))
        across = Axis(ticks={place: name[0] for place, name in _MONTHS.items()}, range=(0, 1 + width / 2))
        up = Axis("Cases a day", range=(0, 1.1 * rates["rate"].max()))
        return Figure("The calendar year", across, up, [bars], height=COMPANION_HEIGHT)

    steps = (rates["position"].diff() / width).round().clip(lower=1).fillna(0)
    places = rates["position"].iloc[0] + width * steps.cumsum()
    marks = marks_on_bars(places, rates["rate"], _busiest(result, share), "busiest", width)
    return Companion(figure, marks)


def _season_points(name: str, rates: pd.DataFrame, series: int) -> Trace:
    hover = _hover(rates)
    return Trace(name, rates["position"], rates["rate"], "points", series, rates["low"], rates["high"], hover)


def _round_the_year(result: lc.Seasonality, view: View[float]) -> Iterator[Block]:
    rates, busiest = result.rates, _busiest(result, view.at)
    mean = rates["cases"].sum() / rates["days"].sum()
    traces = [
        Trace("Average", [0, 1], [mean, mean], series=GREY),
        _season_points(f"Busiest {view.at:.0%}, as observed", rates[busiest], 1),
        _season_points("The rest", rates[~busiest], 0),
    ]
    up = Axis("Cases a day", range=(0, 1.05 * rates[["rate", "high"]].max().max()))
    yield Figure(
        f"Cases round the year, with {view.interval}s", Axis(ticks=_MONTHS, range=(0, 1)), up, traces
    )
    headings = {
        "season": "Season",
        "cases": "Cases",
        "days": "Days",
        "rate": "Cases a day",
        "low": "Low",
        "high": "High",
    }
    yield sheet("Rates round the year", rates, headings)


def _tests(result: lc.Seasonality) -> Sheet:
    rows = [
        ("Gini", result.gini.value, result.p_value, "Any uneven pattern"),
        ("Edwards", result.edwards, result.edwards_p_value, "One smooth wave a year"),
        ("Chi-square", result.chi_square, result.chi_square_p_value, "Any uneven pattern, above all a spike"),
    ]
    frame = pd.DataFrame(rows, columns=["Test", "Statistic", "p", "Looks for"]).astype({"p": float})
    return Sheet(
        "Three tests",
        frame,
        caption="A p below 0.05 means that the pattern is unlikely to be chance. Choose your test before you"
        " look, because picking the smallest p overstates the evidence.",
    )


def _readouts(result: lc.Seasonality) -> tuple[list[Readout], list[Readout]]:
    """Those that stand above the figures, and the rest."""
    readouts = [
        *noisy_curve.gini_readouts(result, "rate"),
        Readout(
            "Clustering probability",
            result.clustering_probability,
            "The chance that a random case falls at a busier time of year than a random day does. It is 0.5"
            " if cases are spread evenly over the year.",
            remark=AS_OBSERVED,
        ),
        replace(noisy_curve.chance_readout(result.p_value), label="Gini test (p)"),
    ]
    return readouts, noisy_curve.other_indices(result)


def _aside(result: lc.Seasonality, share: float) -> str:
    aside = noisy_curve.noise_aside(result, share)
    has_a_wave = result.edwards_p_value is not None and result.edwards_p_value <= 0.05
    if has_a_wave and not _part_of_the_year(result):  # a part cannot place the peak of the whole
        peak = datetime.date(2001, 1, 1) + datetime.timedelta(days=int(365 * result.peak))
        aside += f" A smooth wave would peak in {peak:%B}."
    return f"{aside} {noisy_curve.named_groups(result, share)}"


def build(result: lc.Seasonality, details: None, view: View[float]) -> Report:
    share = noisy_curve.top_share(result, view.at)
    total = formats.count(result.rates["cases"].sum())
    readouts, more = _readouts(result)
    period = _part_of_the_year(result) or "the year"
    return Report(
        finding=f"The busiest {view.at:.0%} of {period} has {share_of(share, f'the {total} cases')}.",
        aside=_aside(result, view.at),
        readouts=readouts,
        figure=lambda: noisy_curve.noisy_figure(
            result, view, "Lorenz curve", "Share of days, lowest rate first"
        ),
        marks=[share_mark(view.at, share, "days")],
        companion=_calendar(result, view.at),
        notes=result.notes,
        sections=[
            Section("Round the year", lambda: _round_the_year(result, view)),
            Section("Three tests of seasonality", lambda: [_tests(result)], tab="Is it chance?"),
            Section(
                "Tables", lambda: [*noisy_curve.top_share_sheets(result), readout_sheet([*readouts, *more])]
            ),
        ],
        method=METHOD,
        script=["print(result.clustering_probability)", *noisy_curve.script(view)],
        comparable=noisy_curve.comparable(result, view),
    )
