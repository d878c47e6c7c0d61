"""The Report for seasonality."""

import datetime
from collections.abc import Iterator
from dataclasses import replace

import pandas as pd

import lorenz_core as lc
from lorenz_dashboard.methods.grouped_lorenz import report as grouped
from lorenz_dashboard.reports import formats
from lorenz_dashboard.reports.figure import GREY, Axis, Figure, Trace
from lorenz_dashboard.reports.formats import share_of
from lorenz_dashboard.reports.report import (
    Block,
    Method,
    Readout,
    Report,
    Section,
    Sheet,
    View,
    curve_sheet,
    readout_sheet,
    sheet,
)

METHOD = Method(
    "Months or weeks were sorted by their cases a day, and the cumulative share of cases L was plotted"
    f" against that of days F. {grouped.NOISE} The chi-square test and Edwards' test, in Walter and Elwood's"
    " form for unequal days, are given beside it.",
    (grouped.GINI_FORMULA, r"\text{clustering probability} = (1 + \text{Gini})/2"),
    grouped.LEE,
)
_MONTHS = {(month - 0.5) / 12: f"{datetime.date(2001, month, 1):%b}" for month in range(1, 13)}


def _round_the_year(result: lc.Seasonality, view: View) -> Figure:
    rates = result.rates
    mean = rates["cases"].sum() / rates["days"].sum()
    hover = [
        f"{row.season}\n{formats.count(row.cases)} cases in {formats.count(row.days)} days"
        for row in rates.itertuples()
    ]
    traces = [
        Trace("Whole year", [0, 1], [mean, mean], series=GREY),
        Trace("Rate", rates["position"], rates["rate"], legend=False, hover=hover),
        Trace(
            f"Rate, with {view.interval}",
            rates["position"],
            rates["rate"],
            "points",
            0,
            rates["low"],
            rates["high"],
            hover,
            size=7,
        ),
    ]
    top = 1.05 * rates[["rate", "high"]].max().max()
    return Figure(
        "Round the year",
        Axis(ticks=_MONTHS, range=(0, 1)),
        Axis("Cases a day", range=(0, top)),
        traces,
        height=335,
    )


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
        caption="Choose the test before looking: picking the smallest p overstates the evidence.",
    )


def report(result: lc.Seasonality, view: View) -> Report:
    figure, comparable = grouped.noisy_figure(
        result, view, "Lorenz curve", "Share of days, lowest rate first"
    )
    share = (result.adjusted_curve or result.curve).top_share_estimate(view.at)
    observed, adjusted, pietra, chance = grouped.headline(result)
    others = (("Edwards", result.edwards_p_value), ("χ²", result.chi_square_p_value))
    readouts = [
        observed,
        adjusted,
        Readout(
            "Clustering probability",
            result.clustering_probability,
            "The chance that a random case falls at a busier time of year than a random day does; 0.5 without"
            " seasons.",
            remark=grouped.adjusted_remark(result.adjusted_clustering_probability),
        ),
        replace(
            chance,
            label="Gini test (p)",
            remark=", ".join(f"{name} {formats.p_value(p)}" for name, p in others if p is not None),
        ),
    ]
    total = formats.count(result.rates["cases"].sum())
    aside = grouped.noise_aside(result, view.at)
    if result.edwards_p_value is not None and result.edwards_p_value <= 0.05:
        aside += (
            " A smooth wave would peak in"
            f" {datetime.date(2001, 1, 1) + datetime.timedelta(int(365 * result.peak)):%B}."
        )

    def tables() -> Iterator[Block]:
        yield sheet(
            "Rates round the year",
            result.rates,
            {
                "season": "Season",
                "cases": "Cases",
                "days": "Days",
                "rate": "Cases a day",
                "low": "Low",
                "high": "High",
            },
        )
        yield curve_sheet(result.curve, "Top shares, observed")
        if result.adjusted_curve:
            yield curve_sheet(result.adjusted_curve, "Top shares, noise-adjusted")
        yield readout_sheet([*readouts, pietra, *grouped.more_readouts(result)])

    return Report(
        finding=f"The busiest {view.at:.0%} of the year has {share_of(share, f'the {total} cases')}.",
        aside=aside,
        readouts=readouts,
        figures=[_round_the_year(result, view), replace(figure, height=335)],
        notes=result.notes,
        sections=[Section("Three tests of seasonality", lambda: [_tests(result)]), Section("Tables", tables)],
        method=METHOD,
        script=grouped.script(view),
        comparable=comparable,
    )
