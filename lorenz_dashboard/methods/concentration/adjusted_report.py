"""The Report for a concentration curve of groups, where expected cases stand for the population."""

from collections.abc import Iterator
from dataclasses import replace

import lorenz_core as lc
from lorenz_dashboard.methods.shared.adjusted_report import (
    EXPECTED,
    SCRIPT,
    Basis,
    adjusted_method,
    how_much_is_explained,
    rates_sheet,
)
from lorenz_dashboard.methods.shared.funnel import level_sections
from lorenz_dashboard.methods.shared.noisy_curve import ADJUSTED, chance_readout
from lorenz_dashboard.reports.curves import band, curve_figure, curve_line, share_mark
from lorenz_dashboard.reports.figure import Figure, Trace
from lorenz_dashboard.reports.forest import forest, row_estimate
from lorenz_dashboard.reports.formats import percent
from lorenz_dashboard.reports.report import (
    Block,
    Comparable,
    Readout,
    Report,
    Section,
    View,
    curve_sheet,
    readout_sheet,
    sheet,
)

from . import shared_report
from .shared_report import (
    LEVELS_TAB,
    Position,
    end_words,
    headline,
    lean_aside,
    levels_along,
    levels_in_share,
    marked_share,
)

_METHOD = replace(
    shared_report.METHOD,
    text=(
        "Groups were ranked by exposure, with ties pooled, and the cumulative share of cases L was plotted"
        " against the cumulative share of expected cases F. The concentration index CI is twice the area"
        " between this curve and the diagonal; the Gini index GI ranks by O/E instead. The curve's slope at a"
        " level is its relative risk RR, and its attributable risk AR is the share of cases that would go if"
        " all higher levels had its O/E. The index's interval comes from the delta method."
    ),
)
_RISKS = {
    "level": "Level",
    "relative_risk": "Relative risk",
    "attributable_risk": "Attributable risk%",
    "rate_ratio": "Against the reference",
    "rate_ratio_low": "Low",
    "rate_ratio_high": "High",
    "cumulative_population": "Cumulative expected cases%",
    "cumulative_cases": "Cumulative cases%",
    "index_contribution": "Contribution to CI",
}


def _levels(
    result: lc.GroupedConcentration, rates: lc.StandardizedRates, basis: Basis, view: View[Position]
) -> Iterator[Block]:
    estimates = {
        row["level"]: row_estimate(row, "rate_ratio", "rate_ratio_low", "rate_ratio_high")
        for _, row in result.table.head(100).iterrows()
    }
    title = f"Each level's ratio against that of {result.reference}, with {view.interval}s"
    yield forest(title, "Observed over expected, against the reference", estimates, ratios=True)
    yield rates_sheet(rates, basis, view.interval, "Level")
    caption = (
        "Relative risk is a level's ratio of observed to expected cases, over the overall ratio. Attributable"
        " risk is the share of cases that would go if every higher level had this level's ratio; it is a"
        f" reduction only if the association is causal. The reference is {result.reference}."
    )
    yield sheet("Risks by level", result.table, _RISKS, caption)


def adjusted_report(
    result: lc.GroupedConcentration,
    rates: lc.StandardizedRates,
    exposure: str,
    basis: Basis,
    view: View[Position],
) -> Report:
    curve, q, share = result.curve, view.at.share, marked_share(result.curve, view.at)
    words = end_words(result, exposure, view.at, EXPECTED)
    index, gini, *others = headline(result, words, "cases")
    index = replace(index, label=f"Concentration index, {basis.adjusted}")
    gini = replace(gini, help="All the inequality between the levels' ratios. CI cannot exceed it.")
    crude, explained, in_brief = None, "", ""
    if result.crude:
        explanation = f"The index of the same rows' plain rates, with no allowance for {basis.what}."
        crude = Readout("Concentration index, crude", result.crude.index, explanation)
        explained = how_much_is_explained(basis, "index", result.crude.index, result.index)
        in_brief = how_much_is_explained(basis, "index", result.crude.index, result.index, briefly=True)
    readouts = [
        *filter(None, [index, crude, gini, *others]),
        Readout("Gini, noise-adjusted", result.adjusted_gini, ADJUSTED),
        chance_readout(result.p_value),
    ]

    def traces() -> list[Trace]:
        return [
            curve_line("By exposure", curve, groups=result.table["level"]),
            *band(view.interval, curve.band),
        ]

    def figure() -> Figure:
        axes = f"Share of {EXPECTED}, {words.comes_first} first", "Share of cases"
        lead, *rest = traces()
        rest.append(replace(curve_line("By ratio (Lorenz)", result.lorenz_curve, 1), optional=True))
        return curve_figure("Concentration curve", *axes, lead, rest, area="The index's area")

    return Report(
        finding=basis.finding(words.marked_groups, share, q),
        aside=f"{lean_aside(result.index, words)} {explained}".strip(),
        readouts=readouts[:4],
        figure=figure,
        marks=[share_mark(q, share, EXPECTED, top=not view.at.low_end)],
        named=levels_in_share(result, exposure, view.at),
        along=replace(along, against=basis.against) if (along := levels_along(result, view.at)) else None,
        notes=result.notes,
        sections=[
            Section(
                "Observed and expected cases", lambda: _levels(result, rates, basis, view), tab=LEVELS_TAB
            ),
            *level_sections(result.table, view, people=False, against=basis.against),
            Section("More indices", lambda: readouts[4:]),
            Section("Tables", lambda: [curve_sheet(curve), readout_sheet(readouts)]),
        ],
        method=adjusted_method(_METHOD, basis),
        script=[f"print(result.curve.at({q}), result.curve.top_share_estimate({q}))", SCRIPT],
        comparable=Comparable(
            Readout(f"{basis.adjusted} concentration index", result.index, index.help),
            Readout(f"Share of cases where {q:.0%} would be expected", share, "", percent),
            traces,
            beside=crude,
            explained=in_brief,
            towards=words.low_end if view.at.low_end else words.high_end,
            sign=-1 if view.at.low_end else 1,
        ),
    )
