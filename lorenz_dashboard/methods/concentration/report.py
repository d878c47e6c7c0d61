"""The Report for a concentration curve, of groups or of people."""

import re
from collections.abc import Iterator

import lorenz_core as lc
from lorenz_dashboard.methods.grouped_lorenz.report import ADJUSTED, adjusted_remark, chance_readout
from lorenz_dashboard.reports import formats
from lorenz_dashboard.reports.curves import band, complement, curve_figure, curve_line, mark
from lorenz_dashboard.reports.figure import Trace
from lorenz_dashboard.reports.forest import TERMS, forest, row_estimate
from lorenz_dashboard.reports.formats import percent, share_of
from lorenz_dashboard.reports.report import (
    Block,
    Comparable,
    Method,
    Readout,
    Report,
    Section,
    View,
    curve_sheet,
    readout_sheet,
    sheet,
)

METHOD = Method(
    "People were ranked by exposure, with ties pooled, and the cumulative share of cases L was plotted"
    " against the cumulative share of people F. The concentration index CI is twice the area between this"
    " curve and the diagonal; the Gini index GI ranks by rate instead. The curve's slope at a level is its"
    " relative risk RR, and its attributable risk AR is the share of cases that would go if all higher levels"
    " had its rate. Intervals come from the delta method for groups, and from a linearised survey variance"
    " for people.",
    (
        r"CI = 1 - \sum_k (F_k - F_{k-1})(L_k + L_{k-1})",
        r"RR_k = \frac{L_k - L_{k-1}}{F_k - F_{k-1}} \qquad AR_k = 1 - L_{k-1} - RR_k (1 - F_{k-1})",
    ),
    "Zhao Y, Lee AH. Revisiting the concentration curves and indices as useful tools for assessing relative"
    " and attributable risks. J Biomet Biostat 2012; S7-019.",
)
_RISKS = {
    "level": "Level",
    "cases": "Cases",
    "population": "Population",
    "share": "Share of people%",
    "rate": "Rate",
    "mean": "Mean outcome",
    "relative_risk": "Relative risk",
    "attributable_risk": "Attributable risk%",
    "cumulative_population": "Cumulative population%",
    "cumulative_cases": "Cumulative cases%",
}
_RISKS_CAPTION = (
    "Relative risk is against the overall rate. Attributable risk is the share of cases that would go if"
    " every higher level had this level's rate; it is a reduction only if the association is causal."
)
Result = lc.GroupedConcentration | lc.Concentration


def _report(
    result: Result,
    view: View,
    what: str,
    unit: str,
    line: Trace,
    others: list[Trace],
    sections: list[Section],
) -> Report:
    curve, q, exposure = result.curve, view.at, view.words["exposure"]
    # A split compares every group at the same end of the ranking.
    low_end = sum(each.index.value for each in view.peers or [result]) < 0
    share = complement(curve.top_share_estimate(1 - q)) if low_end else curve.top_share_estimate(q)
    at, end = (q, "lowest") if low_end else (1 - q, "highest")
    own = [*band(view.interval, curve.band), *mark(at, curve.at(at))]
    readouts = _headline(result)
    unclear = (
        result.index.low is not None
        and result.index.high is not None
        and result.index.low <= 0 <= result.index.high
    )
    levels = result.table["level"]
    named = any(re.search(r"[^\W\d]{3}", level) for level in levels.iloc[[0, -1]])
    # "The lowest deprivation" would be wrong for a first level called "most deprived".
    side = (
        f'the "{levels.iloc[0 if low_end else -1]}" end of {exposure}' if named else f"the {end} {exposure}"
    )
    first = f'"{levels.iloc[0]}"' if named else f"lowest {exposure}"
    across = f"Share of {unit}, {first} first"
    place = f"{q:.0%} at that end" if named else f"{end} {q:.0%}"
    marked = Readout(f"Share of {what} in the {place}", share, "", percent)
    return Report(
        finding=(
            f"The {q:.0%} of {unit} {'at' if named else 'with'} {side}"
            f" {'have' if unit == 'people' else 'has'} {share_of(share, what)}."
        ),
        aside=f"The ranking runs from {levels.iloc[0]} up to {levels.iloc[-1]}." * named
        + " The overall lean towards one end could be chance." * unclear,
        readouts=readouts,
        figures=[
            curve_figure(
                "Concentration curve", across, f"Share of {what.removeprefix('the ')}", line, [*own, *others]
            )
        ],
        notes=result.notes,
        sections=sections,
        method=METHOD,
        script=[
            f"print(result.curve.at({q}), result.curve.top_share_estimate({q}))",
            "print(result.table.to_string())",
        ],
        comparable=Comparable(
            Readout("concentration index", result.index, readouts[0].help),
            marked,
            lambda: [line, *own],
            towards=side,
            sign=-1 if low_end else 1,
        ),
    )


def _headline(result: Result) -> list[Readout]:
    grouped = isinstance(result, lc.GroupedConcentration)
    adjusted = adjusted_remark(result.adjusted_gini) if isinstance(result, lc.GroupedConcentration) else ""
    gini = (
        "All the inequality between the"
        f" {'levels, ranked by rate' if grouped else 'people, ranked by outcome'}. CI cannot exceed it."
    )
    return [
        Readout(
            "Concentration index (CI)",
            result.index,
            "From −1 to 1. Above 0, cases gather at high exposure; below 0, at low exposure.",
        ),
        Readout("Gini (GI)", result.gini, gini, remark=adjusted),
        Readout(
            "CI/GI",
            result.ratio,
            "The share of that inequality that follows the order of exposure. It describes this table, and"
            " has no interval.",
            percent,
        ),
        Readout(
            "Rank correlation (rho)",
            result.rho,
            "How closely the ranking by exposure matches the ranking by risk, from −1 to 1. It describes this"
            " table, and has no interval.",
        ),
    ]


def grouped_report(result: lc.GroupedConcentration, view: View) -> Report:
    def ratios() -> Iterator[Block]:
        estimates = {
            row["level"]: row_estimate(row, "rate_ratio", "rate_ratio_low", "rate_ratio_high")
            for _, row in result.table.head(100).iterrows()
        }
        yield forest(
            f"Rate ratio against {result.reference}, with {view.interval}s",
            "Rate ratio",
            estimates,
            ratios=True,
        )
        headings = {"level": "Level"}
        for name, heading in (("rate_ratio", "Rate ratio"), ("odds_ratio", "Odds ratio")):
            headings |= {name: heading, f"{name}_low": f"{heading}, low", f"{name}_high": f"{heading}, high"}
        headings["population_odds_ratio"] = "Odds ratio against everyone"
        yield sheet(
            "Rate and odds ratios",
            result.table,
            headings,
            f"Against {result.reference}, with Wald intervals on the log scale.",
        )

    more = [
        Readout("Gini, noise-adjusted", result.adjusted_gini, ADJUSTED),
        chance_readout(result.p_value),
        Readout(
            "Rho squared",
            result.rho_squared,
            "The share of the ranking by risk that the ranking by exposure accounts for.",
            percent,
        ),
        Readout(
            "Inequality between people",
            result.total_inequality,
            "1 less the overall risk: the Gini if each person were a group.",
        ),
        Readout(
            "GI's share of that",
            result.gini_share,
            "How much of the inequality between people these levels capture.",
            percent,
        ),
    ]

    def model() -> Iterator[Block]:
        yield from more
        if result.logistic:
            intercept, slope = map(formats.number, result.logistic)
            yield f"The logistic model's log odds have intercept {intercept} and slope {slope}."
        yield sheet(
            "Model and residual parts",
            result.decomposition,
            {"measure": "Measure", "total": "Total", "model": "Model", "residual": "Residual"},
        )
        headings = {
            "level": "Level",
            "index_contribution": "Contribution to CI",
            "gini_contribution": "Contribution to GI",
            "model_relative_risk": "Model's relative risk",
            "model_rate_ratio": "Model's rate ratio",
        }
        yield sheet("Each level's part", result.table, headings)

    sections = [
        Section(
            "Relative and attributable risks",
            lambda: [sheet("Risks by level", result.table, _RISKS, _RISKS_CAPTION)],
        ),
        Section("Rate and odds ratios", ratios),
        Section("More indices, and the logistic model", model),
        Section("Tables", lambda: [curve_sheet(result.curve), readout_sheet([*_headline(result), *more])]),
    ]
    unit = "person-time" if view.words.get("denominator") == "person-time" else "people"
    line = curve_line("By exposure", result.curve, groups=result.table["level"])
    return _report(
        result,
        view,
        "the cases",
        unit,
        line,
        [curve_line("By rate (Lorenz)", result.lorenz_curve, 1)],
        sections,
    )


def people_report(result: lc.Concentration, view: View) -> Report:
    unbounded = "" if result.erreygers else "needs bounds"
    more = [
        Readout(
            "Wagstaff's index",
            result.wagstaff,
            "CI rescaled by the largest value that it could take at this mean.",
            remark=unbounded,
        ),
        Readout(
            "Erreygers' index",
            result.erreygers,
            "The absolute index rescaled to run from −1 to 1.",
            remark=unbounded,
        ),
        Readout(
            "Absolute index",
            result.absolute_index,
            "CI times the mean, in the outcome's own units.",
            formats.number,
        ),
        Readout(
            "Slope index",
            result.slope_index,
            "The fitted difference in outcome from the very lowest rank to the very highest.",
            formats.number,
        ),
        Readout("Relative index", result.relative_index, "The slope index over the mean outcome."),
        Readout(
            "Mean outcome",
            lc.Estimate(result.mean),
            "Weighted, if there are weights.",
            formats.number,
            f"{result.rows:,} rows",
        ),
    ]
    sections = [
        Section(
            "Relative and attributable risks",
            lambda: [sheet("Risks by level", result.table, _RISKS, _RISKS_CAPTION)],
        ),
        Section("More indices", lambda: more),
    ]
    if (parts := result.decomposition) is not None:
        headings = TERMS | {
            "coefficient": "Coefficient",
            "contribution": "Contribution",
            "share": "Share of CI%",
        }
        caption = (
            "From a linear model. A predictor contributes when it goes with both the outcome and the ranking."
        )
        sections.append(
            Section(
                "The index, split among predictors",
                lambda: [sheet("Contributions", parts, headings, caption)],
            )
        )
    sections.append(
        Section("Tables", lambda: [curve_sheet(result.curve), readout_sheet([*_headline(result), *more])])
    )
    named = len(result.table) == len(result.curve.x) - 1
    line = curve_line("Concentration curve", result.curve, groups=result.table["level"] if named else None)
    what = "the cases" if result.binary else f"the total {view.words['outcome']}"
    return _report(result, view, what, "people", line, [], sections)
