"""The Report for a lognormal fit to age bands, or to a list of ages."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

import lorenz_core as lc
from lorenz_dashboard.analysis.compute import Extra
from lorenz_dashboard.reports import formats
from lorenz_dashboard.reports.curves import band, curve_figure, curve_line, share_mark
from lorenz_dashboard.reports.figure import Axis, Figure, Trace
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
    still,
)

from .ages import age_of_the_oldest, companion
from .regression import regression_blocks
from .trend import trend_blocks

METHOD = Method(
    "A smooth curve with one peak and a long tail towards old age (a lognormal distribution) was fitted to"
    " the cases in each age band, by maximum likelihood. Its Lorenz curve and Gini index depend only on the"
    " spread of log age (sigma). They describe how widely the ages of the cases differ. The figures from the"
    " bands use no fitted curve: they spread the cases evenly within each band.\n"
    "The intervals come from redrawing the cases at random many times (a bias-corrected and accelerated, or"
    " BCa, bootstrap). The fit was tested by comparing the observed and the fitted counts (the deviance).",
    (
        r"L(p) = \Phi\left(\Phi^{-1}(p) - \sigma\right)",
        r"\text{Gini} = 2\,\Phi\left(\sigma / \sqrt 2\right) - 1",
    ),
    "Abdalla IM. Estimating disease risk using Lorenz curve and negative binomial regression. United Arab"
    " Emirates University.",
)
_METHOD_FOR_A_LIST = Method(
    "A smooth curve with one peak and a long tail towards old age (a lognormal distribution) was fitted to"
    " the ages of the cases, by maximum likelihood. Its Lorenz curve and Gini index depend only on the"
    " spread of log age (sigma). They describe how widely the ages of the cases differ. The figures from the"
    " ages use no fitted curve.\n"
    "The intervals come from redrawing the cases at random many times (a bias-corrected and accelerated, or"
    " BCa, bootstrap). The fit was tested by checking that log age has a bell shape (D'Agostino and"
    " Pearson's test).",
    METHOD.formulas,
    METHOD.source,
)
_MEANING = "This Gini measures the spread of age among cases, not of risk among people."
_MOST_TICKS = 10
_TRENDS_TAB = "Trends and rates"
_YEARS = formats.fixed(1)
_LOG_AGE = formats.fixed(4)


@dataclass(frozen=True)
class Details:
    trend: Extra[lc.LognormalTrend] | None
    regression: Extra[lc.CountRegression] | None


def _source(result: lc.Lognormal) -> str:
    """What the figures that use no model come from."""
    return "the ages" if result.listed else "the bands"


def _observed(result: lc.Lognormal) -> list[Readout]:
    how = f"It uses no fitted curve. {_assumption(result)}"
    return [
        Readout(f"Gini of age, from {_source(result)}", result.observed_gini, f"{_MEANING} {how}"),
        Readout(
            f"Median age, from {_source(result)}",
            result.observed_median,
            f"Half of the cases are younger than this. {how}",
            _YEARS,
        ),
    ]


def _headline(result: lc.Lognormal) -> list[Readout]:
    observed, fitted = _observed(result), _fitted(result)[:2]
    return [*observed, *fitted] if result.poor_fit else [*fitted, *observed]


def _fitted(result: lc.Lognormal) -> list[Readout]:
    return [
        Readout("Gini of age, fitted", result.gini, f"0 when all cases are the same age. {_MEANING}"),
        Readout(
            "Median age, fitted",
            result.median,
            "On the fitted curve, half of the cases are younger than this.",
            _YEARS,
        ),
        Readout(
            "Mean of log age (mu)",
            result.mu,
            "The centre of the fitted curve: the logarithm of its median age.",
            _LOG_AGE,
        ),
        Readout(
            "Spread of log age (sigma)",
            result.sigma,
            "The width of the fitted curve. The Lorenz curve and the Gini depend on this alone.",
            _LOG_AGE,
        ),
    ]


def _more_readouts(result: lc.Lognormal) -> list[Readout]:
    readouts = [
        *_fitted(result)[2:],
        Readout("Mean age", result.mean, "The average age of the cases, on the fitted curve.", _YEARS),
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
            Readout(label, share, "The share of the cases at these ages, on the fitted curve.", percent)
            for label, share in zip(labels, result.shares, strict=True)
        ]
    return readouts


def _hover(result: lc.Lognormal, name: str, column: str) -> list[str]:
    counts = zip(result.table["band"], result.table[column], strict=True)
    return [f"{ages}\n{name}: {count:,.0f}" for ages, count in counts]


def _counts_figure(result: lc.Lognormal) -> Figure:
    table = result.table
    places = np.arange(len(table), dtype=float)
    step = math.ceil(len(table) / _MOST_TICKS)
    traces = [
        Trace("Observed", places, table["cases"], "bars", hover=_hover(result, "Observed", "cases")),
        Trace(
            "Fitted", places, table["fitted"], "points", series=1, hover=_hover(result, "Fitted", "fitted")
        ),
    ]
    return Figure(
        "Observed and fitted cases",
        Axis("Age", ticks=dict(zip(places[::step].tolist(), table["band"][::step], strict=True))),
        Axis("Cases"),
        traces,
    )


def _fit(result: lc.Lognormal) -> Iterator[Block]:
    table = result.table
    p_value = None if result.p_value is None else lc.Estimate(result.p_value)
    deviance = (
        "The test measures the gap between the observed and the fitted counts (the deviance), which is"
        f" {number(result.deviance)} on {result.degrees_of_freedom} degrees of freedom."
    )
    yield _counts_figure(result)
    yield Readout(
        "Fit test (p)",
        p_value,
        "Below 0.05, the cases differ from the fit by more than chance.",
        formats.p_value,
    )
    if not result.listed:
        yield deviance
    yield sheet("Cases by band", table, {"band": "Age", "cases": "Observed", "fitted": "Fitted"})
    quantiles = result.observed_quantiles.iloc[[5, 10, 25, 50, 75, 90, 95]]
    headings = {
        "share": "Share of cases younger%",
        "age": f"Age, from {_source(result)}",
        "low": "Low",
        "high": "High",
        "fitted": "Age, fitted",
    }
    quantiles = quantiles.assign(fitted=result.quantile(quantiles["share"]))
    yield sheet("Percentiles of age", quantiles, headings, _assumption(result))


def _assumption(result: lc.Lognormal) -> str:
    if result.listed:
        return "Ages are taken as they are written."
    spread = "Cases are taken to be spread evenly within each band"
    if result.open_band_end is None:
        return f"{spread}."
    return (
        f"{spread}, and the band {result.table['band'].iloc[-1]} is taken to end at {result.open_band_end:g}."
    )


def _sections(result: lc.Lognormal, details: Details, view: View[float]) -> Iterator[Section]:
    yield Section("How well the lognormal fits", lambda: _fit(result), tab="Cases by age")
    yield Section("Mean, skewness and shares by age", lambda: _more_readouts(result), tab="Cases by age")
    yield from extra_section(
        "Gini by group and year",
        view,
        details.trend,
        lambda trend: trend_blocks(trend, view, _source(result)),
        _TRENDS_TAB,
    )
    yield from extra_section(
        "Poisson and negative binomial regression",
        view,
        details.regression,
        lambda regression: regression_blocks(regression, view),
        _TRENDS_TAB,
    )
    yield Section(
        "Tables",
        lambda: [
            curve_sheet(result.curve, "Top shares, fitted"),
            curve_sheet(result.observed_curve, f"Top shares, from {_source(result)}"),
            readout_sheet([*_headline(result), *_more_readouts(result)]),
        ],
    )


def _finding(result: lc.Lognormal, oldest: float) -> str:
    age = age_of_the_oldest(result, oldest)
    if result.poor_fit:
        source, curve = f"Straight from {_source(result)}", result.observed_curve
        ages = f"about {age:,.0f} or over"
    else:
        source, curve = "On the fitted curve", result.curve
        ages = f"over {age:,.0f}"
    held = share_of(curve.top_share_estimate(oldest), "the summed ages of all cases")
    return f"{source}, the oldest {oldest:.0%} of cases are {ages}, and hold {held}."


def _curve_traces(name: str, curve: lc.Curve, view: View[float]) -> list[Trace]:
    return [curve_line(name, curve), *band(view.interval, curve.band)]


def _figure(result: lc.Lognormal, view: View[float]) -> Figure:
    fitted, observed = ("Fitted lognormal", result.curve), (f"From {_source(result)}", result.observed_curve)
    lead, other = (observed, fitted) if result.poor_fit else (fitted, observed)
    line, *others = _curve_traces(*lead, view)
    axes = "Share of cases, youngest first", "Share of summed ages"
    return curve_figure(
        "Lorenz curve of age", *axes, line, [curve_line(*other, series=1), *others], pietra=True
    )


def build(result: lc.Lognormal, details: Details, view: View[float]) -> Report:
    oldest = view.at
    leading = result.observed_curve if result.poor_fit else result.curve
    share = result.curve.top_share_estimate(oldest)
    return Report(
        finding=_finding(result, oldest),
        aside=f"{_assumption(result)} {_MEANING}" if result.poor_fit else _MEANING,
        readouts=_headline(result),
        figure=lambda: _figure(result, view),
        marks=[share_mark(oldest, leading.top_share_estimate(oldest), "cases", "summed ages")],
        companion=companion(result, oldest),
        notes=result.notes,
        sections=still(*_sections(result, details, view)),
        method=_METHOD_FOR_A_LIST if result.listed else METHOD,
        script=[
            f"print(result.curve.top_share_estimate({oldest}))",
            f"print(result.observed_curve.top_share_estimate({oldest}))",
        ],
        # Groups are compared on one footing, whichever of them fit well.
        comparable=Comparable(
            _fitted(result)[0],
            Readout(f"Share of summed ages in the oldest {oldest:.0%}, fitted", share, "", percent),
            lambda: _curve_traces("Fitted lognormal", result.curve, view),
            beside=_observed(result)[0],
            mark=share_mark(oldest, share, "cases", "summed ages"),
        ),
    )
