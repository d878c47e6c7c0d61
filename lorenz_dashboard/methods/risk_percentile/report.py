"""The Report for risk percentile curves."""

from collections.abc import Iterator
from functools import cache

import numpy as np
import pandas as pd

import lorenz_core as lc
from lorenz_dashboard.reports import formats
from lorenz_dashboard.reports.figure import GREY, Axis, Figure, Trace
from lorenz_dashboard.reports.forest import row_estimate
from lorenz_dashboard.reports.formats import bracket, number, ordinal, percent, ratio, whole_percent
from lorenz_dashboard.reports.report import (
    Block,
    Comparable,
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
    "Risk was fitted as a restricted cubic spline of the exposure, by logistic regression or by Cox"
    " regression with Efron's ties, and drawn against the exposure's percentiles x(q). R is the risk relative"
    " to the reference exposure, and m its mean in the population. Capping the top share s at x(1 − s)"
    " removes the area A. Bands come from a bootstrap that refits the model, with the knots and the reference"
    " held fixed.",
    (
        r"RRPC(q) = R(x(q)) \qquad \text{attributable risk} = (m - 1)/m",
        r"PARRC(s) = A/m \qquad ARRC(s) = A/(m - 1)",
    ),
    "Chatterjee N, Graubard BI, Gastwirth JL. The use of the risk percentile curve in the analysis of"
    " epidemiologic data. Statistics and Its Interface 2009; 2: 123-131.",
)
_CAUSAL = "if the association were causal"
_FINE = np.arange(1001) / 1000


def _at(result: lc.RiskPercentile, name: str, share: float) -> lc.Estimate:
    row = result.table.iloc[round(100 * share)]
    return row_estimate(row, name, f"{name}_low", f"{name}_high", result.interval_method)


def _banded(
    name: str, x: pd.Series, table: pd.DataFrame, column: str, view: View, series: int = 0
) -> list[Trace]:
    low, high = table[f"{column}_low"], table[f"{column}_high"]
    band = (
        [Trace(view.interval, x, low, "band", series, low, high, legend=series == 0)]
        if low.notna().any()
        else []
    )
    return [*band, Trace(name, x, table[column], series=series)]


def _percentiles(result: lc.RiskPercentile, exposure: str) -> Axis:
    ticks = {q: f"{q:.0%}\n{number(result.exposure(q))}" for q in (0.0, 0.25, 0.5, 0.75, 0.9, 1.0)}
    return Axis(f"Percentile, and its {exposure}", True, range=(-0.01, 1.01), ticks=ticks)


def _figures(result: lc.RiskPercentile, view: View) -> tuple[list[Figure], list[Trace]]:
    exposure, q, table, measure = view.words["exposure"], view.at, result.table, result.measure.capitalize()
    fine, here, doses = result.relative_risk(_FINE), result.relative_risk(q), result.dose_response
    # The last half percent often soars, and would flatten all the rest.
    top = 1.25 * max(fine[5:-5].max(), 1)
    own = [
        *_banded("", table["percentile"], table, "relative_risk", view)[:-1],
        Trace("Fitted", _FINE, fine, legend=False),
    ]
    own.append(Trace("Marked point", [q], [here], "points", legend=False, size=13))
    steps = result.steps
    edges = steps[["percentile_from", "percentile_to"]].to_numpy().ravel()
    by_percentile = [
        Trace("Attributable area", np.r_[_FINE, 1, 0], np.r_[fine, 1, 1], "area"),
        Trace("Reference", [0, 1], [1, 1], series=GREY, legend=False),
        *own,
        Trace("Group averages", edges, steps["relative_risk"].repeat(2), series=1),
    ]
    by_dose = [
        Trace("Reference", doses["exposure"].iloc[[0, -1]], [1, 1], series=GREY),
        *_banded("Fitted", doses["exposure"], doses, "relative_risk", view),
        Trace("Marked point", [result.exposure(q)], [here], "points", legend=False, size=13),
    ]
    most = 1.15 * max(doses["relative_risk"].max(), 1)
    return [
        Figure(
            "On the exposure's own scale",
            Axis(exposure),
            Axis(measure, range=(0, max(most, top))),
            by_dose,
            height=315,
        ),
        Figure(
            "On the percentile scale (RRPC)",
            _percentiles(result, exposure),
            Axis(measure, range=(0, top)),
            by_percentile,
            height=315,
        ),
    ], own


def _reduction(result: lc.RiskPercentile, view: View, share: float) -> Iterator[Block]:
    table = result.table
    across = Axis("Bottom share raised" if result.protective else "Top share capped", True)
    for name, title in (
        ("parrc", "Share of all cases removed (PARRC)"),
        ("arrc", "Share of the excess removed (ARRC)"),
    ):
        if table[name].notna().any():
            point = Trace(
                "Marked point", [share], [_at(result, name, share).value], "points", legend=False, size=13
            )
            yield Figure(
                title,
                across,
                Axis(name.upper(), True),
                [*_banded(name.upper(), table["percentile"], table, name, view), point],
            )
    yield (
        f"These are the falls to expect {_CAUSAL}. Where the fitted risk dips, they can go down as well"
        " as up."
    )


def _absolute(result: lc.RiskPercentile, view: View) -> Iterator[Block]:
    within = "" if result.horizon is None else f" within {number(result.horizon)} units of time from entry"
    traces = _banded("Risk", result.table["percentile"], result.table, "risk", view)
    axis = Axis("Risk", True, range=(0, min(1.3 * result.table["risk"][1:-1].max(), 1)))
    yield Figure(f"Absolute risk{within} (RPC)", _percentiles(result, view.words["exposure"]), axis, traces)
    by = "" if result.horizon is None else f" by time {number(result.horizon)}"
    yield Readout(
        f"Risk{by} at the {ordinal(view.at)} percentile",
        _at(result, "risk", view.at),
        "Averaged over any covariates.",
        percent,
    )
    yield Readout(f"Mean risk{by}", result.mean_risk, "The area under the curve.", percent)
    if result.horizon is not None:
        yield (
            "Any other event that ends follow-up, such as death from another cause, is treated as if it could"
            " not happen."
        )


@cache
def _theory() -> list[Block]:
    curves = [lc.theoretical_risk_percentile(tau) for tau in (0.25, 0.5, 0.75)]
    q = _FINE[:-2]
    traces = [Trace(f"tau = {curve.tau}", q, curve.risk(q), series=i) for i, curve in enumerate(curves)]
    rows = [
        [c.tau, c.alpha, c.attributable_risk.value, c.parrc(0.1), c.arrc(0.1), c.arrc(0.5)] for c in curves
    ]
    shares = ["Attributable risk", "PARRC(0.1)", "ARRC(0.1)", "ARRC(0.5)"]
    return [
        (
            "Not your data: an exponential exposure with a mean risk of 5%, whose log odds rise by tau for"
            " each standard deviation."
        ),
        Figure(
            "Risk percentile curves in theory",
            Axis("Percentile of exposure", True),
            Axis("Risk", True),
            traces,
        ),
        Sheet("Theoretical curves", pd.DataFrame(rows, columns=["tau", "alpha", *shares]), shares),
    ]


def _tables(result: lc.RiskPercentile, readouts: list[Readout]) -> Iterator[Block]:
    headings = {"percentile": "Percentile or share%", "exposure": "Exposure"}
    for name, heading, unit in (
        ("relative_risk", "RRPC", ""),
        ("risk", "RPC", "%"),
        ("parrc", "PARRC", "%"),
        ("arrc", "ARRC", "%"),
    ):
        headings |= {
            name: heading + unit,
            f"{name}_low": f"{heading}, low{unit}",
            f"{name}_high": f"{heading}, high{unit}",
        }
    yield sheet(
        "The curves",
        result.table,
        headings,
        "For PARRC and ARRC, the first column is the share of people whose exposure is changed.",
    )
    headings = {
        "percentile_from": "From percentile%",
        "percentile_to": "To percentile%",
        "exposure_from": "From",
        "exposure_to": "To",
        "relative_risk": "Mean relative risk",
    }
    yield sheet("Quantile groups", result.steps, headings)
    yield readout_sheet(readouts)
    yield (
        f"Knots: {', '.join(map(number, result.knots)) or 'none (a straight line)'}. {result.cases:,} cases"
        f" among {result.rows:,} people."
    )


def report(result: lc.RiskPercentile, view: View) -> Report:
    exposure, q, against = view.words["exposure"], view.at, f"against {number(result.reference)}"
    share = q if result.protective else 1 - q
    change = f"{'Raising the bottom' if result.protective else 'Capping the top'} {share:.0%}"
    relative, removed = _at(result, "relative_risk", q), _at(result, "parrc", share)
    attributable = Readout(
        f"Attributable risk {against}",
        result.attributable_risk,
        f"The share of cases that would go if everyone were at the reference, {_CAUSAL}.",
        percent,
    )
    prevented = Readout(
        f"Prevented fraction {against}",
        result.prevented_fraction,
        f"The share of cases already avoided, compared with everyone at the reference, {_CAUSAL}.",
        percent,
    )
    marked = Readout(
        f"{result.measure.capitalize()} at the {ordinal(q)}",
        relative,
        f"The risk at this percentile (RRPC), {against}.",
        lambda v: ratio(v) if v >= 100 or v < 0.1 else f"{v:.3f}",
    )
    readouts = [
        prevented if result.protective and result.prevented_fraction else attributable,
        marked,
        Readout(
            "Of all cases (PARRC)", removed, f"{change} removes this share of all cases, {_CAUSAL}.", percent
        ),
        Readout(
            "Of the excess (ARRC)",
            _at(result, "arrc", share),
            f"{change} removes this share of the cases in excess of the reference. It can pass 100%"
            " where the fitted risk dips below the reference's.",
            percent,
        ),
    ]
    more = [
        Readout(
            f"Mean relative risk {against}",
            result.mean_relative_risk,
            "The area under the percentile curve.",
            formats.index,
        ),
        Readout(
            "Attributable risk from the cases (Bruzzi)",
            result.case_based_risk,
            "From the cases' own exposures, which allows for confounding by the covariates.",
            percent,
        ),
        Readout(
            "Largest preventable fraction",
            result.preventable_fraction,
            "The fall in risk from the lowest exposure to the highest.",
            percent,
        ),
    ]
    more = [readout for readout in more if readout.estimate]
    figures, own = _figures(result, view)
    quantity = {"odds ratio": "odds are", "hazard ratio": "hazard is", "risk ratio": "risk is"}[
        result.measure
    ]
    where = " in the standard population" * view.words["standardized"]
    direction = "fewer" if removed.value >= 0 else "more"
    return Report(
        finding=(
            f"At the {ordinal(q)} percentile of {exposure}{where} ({number(result.exposure(q))}), the"
            f" {quantity} {ratio(relative.value)} times{bracket(relative, ratio)} as high as at the"
            f" reference, {number(result.reference)}."
        ),
        aside=(
            f"{change} {'to' if result.protective else 'at'} this level would mean"
            f" {whole_percent(abs(removed.value))} {direction} cases, {_CAUSAL}."
            + " That could be chance."
            * ((removed.low or 0) < 0 < (removed.high or 0))
        ),
        readouts=readouts,
        figures=figures,
        notes=result.notes,
        sections=[
            Section(
                "What changing the exposure would remove", lambda: [*_reduction(result, view, share), *more]
            ),
            *([Section("Absolute risk", lambda: _absolute(result, view))] if result.mean_risk else []),
            Section("Tables", lambda: _tables(result, [*readouts, *more])),
            Section("The curves in theory", _theory, by_group=False),
        ],
        method=METHOD,
        script=[f"print(result.relative_risk({q}), result.parrc({share:.2f}), result.arrc({share:.2f}))"],
        comparable=Comparable(
            Readout("attributable risk", result.attributable_risk, attributable.help, percent),
            marked,
            lambda: own,
            basis=against,
            x=Axis(f"Percentile of {exposure} in each group", True, range=(-0.01, 1.01)),
        ),
    )
