"""The Report for a lognormal fit to age bands, with the count regression beside it."""

from collections.abc import Iterator

import numpy as np

import lorenz_core as lc
from lorenz_dashboard.reports import formats
from lorenz_dashboard.reports.curves import band, curve_figure, curve_line, mark
from lorenz_dashboard.reports.figure import Axis, Figure, Trace
from lorenz_dashboard.reports.forest import TERMS, ratio_forest
from lorenz_dashboard.reports.formats import number, percent, share_of
from lorenz_dashboard.reports.report import (
    Block,
    Comparable,
    Method,
    Readout,
    Report,
    Section,
    View,
    curve_sheet,
    extra_section,
    readout_sheet,
    sheet,
)

METHOD = Method(
    "A lognormal distribution of age was fitted to the cases in each band by maximum likelihood. Its Lorenz"
    " curve and Gini index depend only on sigma, and describe the spread of age among cases. Intervals come"
    " from a bias-corrected and accelerated (BCa) bootstrap of cases, and the fit was tested by its"
    " deviance.",
    (
        r"L(p) = \Phi\left(\Phi^{-1}(p) - \sigma\right)",
        r"\text{Gini} = 2\,\Phi\left(\sigma / \sqrt 2\right) - 1",
    ),
    "Abdalla IM. Estimating disease risk using Lorenz curve and negative binomial regression. United Arab"
    " Emirates University.",
)
_MEANING = "This Gini measures the spread of age among cases, not of risk among people."


def _years(value: float) -> str:
    return f"{value:,.1f}"


def _more(result: lc.Lognormal) -> list[Readout]:
    readouts = [
        Readout("Mean age", result.mean, "The mean of the fitted distribution.", _years),
        Readout(
            "Skewness",
            result.skewness,
            "How far the fitted ages trail towards the old; 0 is symmetric.",
            formats.ratio,
        ),
        Readout("Pietra", result.pietra, "The largest gap between the curve and the line of equality."),
    ]
    if result.cuts and result.shares:
        young, old = (f"{cut:.3g}" for cut in result.cuts)
        labels = (f"Cases under {young}", f"Cases from {young} to {old}", f"Cases over {old}")
        readouts += [
            Readout(label, share, "From the fitted distribution.", percent)
            for label, share in zip(labels, result.shares, strict=True)
        ]
    return readouts


def _fit(result: lc.Lognormal) -> Iterator[Block]:
    table = result.table
    places = np.arange(len(table), dtype=float)
    step = -(-len(table) // 20)
    traces = [
        Trace(
            name,
            places,
            table[column],
            "points" if series else "bars",
            series,
            hover=[f"{b}\n{name}: {n:,.0f}" for b, n in zip(table["band"], table[column], strict=True)],
        )
        for series, (name, column) in enumerate((("Observed", "cases"), ("Fitted", "fitted")))
    ]
    yield Figure(
        "Observed and fitted cases",
        Axis("Age", ticks=dict(zip(places[::step].tolist(), table["band"][::step], strict=True))),
        Axis("Cases"),
        traces,
    )
    p_value = None if result.p_value is None else lc.Estimate(result.p_value)
    remark = f"deviance {number(result.deviance)} on {result.degrees_of_freedom} df"
    yield Readout(
        "Fit test (p)",
        p_value,
        "Below 0.05, the counts differ from the fit by more than chance.",
        formats.p_value,
        remark,
    )
    yield sheet("Cases by band", table, {"band": "Age", "cases": "Observed", "fitted": "Fitted"})


def _regression(result: lc.CountRegression, view: View) -> Iterator[Block]:
    p_value = None if result.p_value is None else lc.Estimate(result.p_value)
    yield Readout(
        "Dispersion (k)",
        result.dispersion,
        "Extra spread beyond Poisson: the variance is mu + k mu².",
        number,
    )
    explanation = "Below 0.05, the counts vary more than Poisson allows, and the negative binomial is needed."
    yield Readout(
        "Test of k = 0 (p)", p_value, explanation, formats.p_value, f"statistic {number(result.lr_statistic)}"
    )
    adjusted = None if result.adjusted_p_value is None else lc.Estimate(result.adjusted_p_value)
    explanation = (
        "The usual test rejects too seldom, since fitting the predictors hides some spread. This one allows"
        " for that."
    )
    yield Readout("Adjusted test (p)", adjusted, explanation, formats.p_value, "the one to rely on")
    yield ratio_forest(
        f"Rate ratios from the {result.model} model, with {view.interval}s",
        "Rate ratio",
        result.table,
        "rate_ratio",
    )
    yield sheet(
        "Rate ratios",
        result.ratios,
        {"model": "Model", **TERMS, "rate_ratio": "Rate ratio", "low": "Low", "high": "High"},
    )
    headings = {
        "model": "Model",
        "log_likelihood": "Log likelihood",
        "degrees_of_freedom": "Degrees of freedom (df)",
        "deviance_per_df": "Deviance / df",
        "pearson_per_df": "Pearson chi-square / df",
    }
    yield sheet(
        "How well each model fits", result.fits, headings, "The last two are near 1 when a model fits."
    )


def _trend(result: lc.LognormalTrend, view: View) -> Iterator[Block]:
    table = result.table
    periods = {period: float(place) for place, period in enumerate(result.periods)}
    traces = []
    for series, (name, rows) in enumerate(list(table.groupby("group", sort=False))[:12]):
        x, label = rows["period"].map(periods), str(name) or "Gini"
        traces.append(Trace(label, x, rows["gini"], series=series))
        traces.append(
            Trace(label, x, rows["gini"], "points", series, rows["low"], rows["high"], legend=False, size=6)
        )
    ticks = {place: period for period, place in list(periods.items())[:: -(-len(periods) // 15)]}
    yield Figure(
        f"Gini of age among cases, with {view.interval}s", Axis(ticks=ticks), Axis("Gini"), traces, height=420
    )
    headings = {
        "group": "Group",
        "period": "Period",
        "cases": "Cases",
        "gini": "Gini",
        "low": "Low",
        "high": "High",
        "median": "Median age",
        "p_value": "Fit test (p)",
    }
    yield sheet("Gini by group and period", table, headings)


def report(result: lc.Lognormal, view: View) -> Report:
    q, curve = view.at, result.curve
    share = curve.top_share_estimate(q)
    age = result.quantile(1 - q)
    gini = Readout("Gini of age", result.gini, f"0 when all cases are the same age. {_MEANING}")
    readouts = [
        gini,
        Readout("Median age", result.median, "Half of the fitted cases are younger.", _years),
        Readout("Mean of log age (mu)", result.mu, "The lognormal's location.", lambda v: f"{v:.4f}"),
        Readout(
            "Spread of log age (sigma)",
            result.sigma,
            "The lognormal's spread, which alone sets the curve.",
            lambda v: f"{v:.4f}",
        ),
    ]
    line, own = (
        curve_line("Fitted lognormal", curve),
        [*band(view.interval, curve.band), *mark(1 - q, curve.at(1 - q))],
    )
    figure = curve_figure(
        "Lorenz curve of age", "Share of cases, youngest first", "Share of their years of age", line, own
    )
    return Report(
        finding=(
            f"On the fitted curve, the oldest {q:.0%} of cases are over {age:,.0f}, and hold "
            f"{share_of(share, 'the summed ages of all cases')}."
        ),
        aside=_MEANING,
        readouts=readouts,
        figures=[figure],
        notes=result.notes,
        sections=[
            Section("Observed against fitted counts", lambda: _fit(result)),
            Section("Mean, skewness and shares by age", lambda: _more(result)),
            *extra_section("Gini by group and year", view, "trend", lambda extra: _trend(extra, view)),
            *extra_section(
                "Poisson and negative binomial regression",
                view,
                "regression",
                lambda extra: _regression(extra, view),
            ),
            Section("Tables", lambda: [curve_sheet(curve), readout_sheet([*readouts, *_more(result)])]),
        ],
        method=METHOD,
        script=[f"print(result.curve.top_share_estimate({q}))"],
        comparable=Comparable(
            gini,
            Readout(f"Years of age held by the oldest {q:.0%}", share, "", percent),
            lambda: [line, *own],
        ),
    )
