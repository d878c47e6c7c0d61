"""What the Reports for a concentration curve of groups and of people have in common."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import lorenz_core as lc
from lorenz_dashboard.methods.shared.noisy_curve import adjusted_remark
from lorenz_dashboard.reports.area_map import Along
from lorenz_dashboard.reports.curves import (
    band,
    complement,
    curve_figure,
    groups_in_share,
    lit_by_share,
    share_mark,
)
from lorenz_dashboard.reports.figure import Figure, Trace
from lorenz_dashboard.reports.formats import percent, share_of
from lorenz_dashboard.reports.report import (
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
    " or the survey's replicate weights for people.",
    (
        r"CI = 1 - \sum_k (F_k - F_{k-1})(L_k + L_{k-1})",
        r"RR_k = \frac{L_k - L_{k-1}}{F_k - F_{k-1}} \qquad AR_k = 1 - L_{k-1} - RR_k (1 - F_{k-1})",
    ),
    "Zhao Y, Lee AH. Revisiting the concentration curves and indices as useful tools for assessing relative"
    " and attributable risks. J Biomet Biostat 2012; S7-019.",
)
LEVELS_TAB = "Risk at each level"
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
_SUPERLATIVE = re.compile(
    r"(?:(?:\w*\d|quintile \d|decile \d+)\W+)?"
    r"((?:most|least) (?:deprived|disadvantaged|advantaged|affluent|educated|exposed|vulnerable)"
    r"|poorest|richest|wealthiest|youngest|oldest)\b"
)
_FRACTIONS = {10: "tenth", 20: "fifth", 25: "quarter", 50: "half"}
Result = lc.GroupedConcentration | lc.Concentration
Ranked = Result | lc.ConcentrationOfEstimates


@dataclass(frozen=True)
class Position:
    """The `share` of people that is marked, and at which end of the ranking."""

    share: float
    low_end: bool


@dataclass(frozen=True)
class EndWords:
    """How the finding, the readouts and the axis speak of the ends of the ranking."""

    marked_people: str
    marked_groups: str
    marked_share: str
    low_end: str
    high_end: str
    comes_first: str
    aside: str = ""


def end_words(result: Ranked, exposure: str, position: Position, unit: str) -> EndWords:
    first, last = result.table["level"].iloc[[0, -1]]
    share, marked = f"{position.share:.0%}", 0 if position.low_end else 1
    if _runs_by_value(result, first, last):
        end = ("lowest", "highest")[marked]
        return EndWords(
            marked_people=f"{share} of {unit} with the {end} {exposure}",
            marked_groups=f"groups with the {end} {exposure}",
            marked_share=f"{end} {share}",
            low_end=f"the lowest {exposure}",
            high_end=f"the highest {exposure}",
            comes_first=f"lowest {exposure}",
        )
    aside = f'The ranking runs from "{first}" to "{last}".'
    names = [found[1] for level in (first, last) if (found := _SUPERLATIVE.match(level.casefold()))]
    if len(set(names)) == 2:
        part = f"{names[marked]} {_FRACTIONS.get(round(100 * position.share), share)}"
        return EndWords(
            marked_people=f"{part} of {unit}",
            marked_groups=f"{names[marked]} groups",
            marked_share=part,
            low_end=f"the {names[0]} end",
            high_end=f"the {names[1]} end",
            comes_first=names[0],
            aside=aside,
        )
    ends = [f'the "{level}" end of {exposure}' for level in (first, last)]
    return EndWords(
        marked_people=f"{share} of {unit} at {ends[marked]}",
        marked_groups=f"groups at {ends[marked]}",
        marked_share=f"{share} at that end",
        low_end=ends[0],
        high_end=ends[1],
        comes_first=f'"{first}"',
        aside=aside,
    )


def _runs_by_value(result: Ranked, first: str, last: str) -> bool:
    """Whether "lowest" and "highest" are sure to be true of the ends, as they are of rising numbers."""
    if not any(note.code == "level-order" for note in result.notes):
        return True
    try:
        ordering = lc.order_labels([first, last])
    except lc.DataError:
        return False
    return ordering.basis in ("number", "band") and ordering.levels == (first, last)


def lean_aside(index: lc.Estimate, words: EndWords) -> str:
    if index.low is not None and index.high is not None and index.low <= 0 <= index.high:
        return f"{words.aside} The overall lean towards one end could be chance.".lstrip()
    return words.aside


def headline(result: Result, words: EndWords, outcome: str) -> list[Readout]:
    ranked, adjusted = "people, ranked by outcome", ""
    if isinstance(result, lc.GroupedConcentration):
        ranked, adjusted = "levels, ranked by rate", adjusted_remark(result.adjusted_gini)
    gini = f"All the inequality between the {ranked}. CI cannot exceed it."
    return [
        Readout(
            "Concentration index (CI)",
            result.index,
            f"From −1 to 1. Above 0, the lean of the {outcome} is towards {words.high_end}; below 0, towards"
            f" {words.low_end}.",
        ),
        Readout("Gini (GI)", result.gini, gini, remark=adjusted),
        Readout(
            "Follows the ranking (CI/GI)",
            result.ratio,
            "The share of that inequality that follows the order of exposure. It describes this table, and"
            " has no interval, because chance reorders levels of similar risk and so biases it.",
            percent,
        ),
        Readout(
            "Rank correlation (rho)",
            result.rho,
            "How closely the ranking by exposure matches the ranking by risk, from −1 to 1. It describes this"
            " table, and has no interval, because chance reorders levels of similar risk and so biases it.",
        ),
    ]


def levels_in_share(result: Result, exposure: str, position: Position) -> str:
    """Nothing where a person's exposure takes so many values that the table holds bands of them."""
    table = result.table
    if isinstance(result, lc.GroupedConcentration):
        reached = table["cumulative_population"]
    elif len(table) == len(result.curve.x) - 1:
        reached = result.curve.x[1:]
    else:
        return ""
    lead = f"Levels of {exposure} in this share"
    return groups_in_share(table["level"], reached, position.share, top=not position.low_end, lead=lead)


def levels_along(result: Result | lc.ConcentrationOfEstimates, position: Position) -> Along | None:
    if isinstance(result, lc.Concentration):
        return None
    table = result.table
    lit = lit_by_share(table["cumulative_population"], position.share, top=not position.low_end)
    comparison = result.comparison if isinstance(result, lc.ConcentrationOfEstimates) else None
    return Along(table, "level", "exposure" if "exposure" in table else "level", lit, comparison)


def marked_share(curve: lc.Curve, position: Position) -> lc.Estimate:
    if position.low_end:
        return complement(curve.top_share_estimate(1 - position.share))
    return curve.top_share_estimate(position.share)


def curve_report(
    result: Result,
    view: View[Position],
    *,
    exposure: str,
    line: Callable[[], Trace],
    more_readouts: Sequence[Readout],
    more_sections: Sequence[Section],
    more_lines: Callable[[], Sequence[Trace]] = list,
    outcome: str = "cases",
    person_time: bool = False,
) -> Report:
    curve, q = result.curve, view.at.share
    share = marked_share(curve, view.at)
    unit, verb = ("person-time", "has") if person_time else ("people", "have")
    words = end_words(result, exposure, view.at, unit)
    readouts = headline(result, words, outcome)

    def figure() -> Figure:
        axes = f"Share of {unit}, {words.comes_first} first", f"Share of {outcome}"
        others = [*band(view.interval, curve.band), *more_lines()]
        return curve_figure("Concentration curve", *axes, line(), others, area="The index's area")

    return Report(
        finding=f"The {words.marked_people} {verb} {share_of(share, f'the {outcome}')}.",
        aside=lean_aside(result.index, words),
        readouts=readouts,
        figure=figure,
        marks=[share_mark(q, share, unit, outcome, top=not view.at.low_end)],
        named=levels_in_share(result, exposure, view.at),
        along=levels_along(result, view.at),
        notes=result.notes,
        sections=[
            *more_sections,
            Section(
                "Relative and attributable risks",
                lambda: [sheet("Risks by level", result.table, _RISKS, _RISKS_CAPTION)],
                tab=LEVELS_TAB,
            ),
            Section("Tables", lambda: [curve_sheet(curve), readout_sheet([*readouts, *more_readouts])]),
        ],
        method=METHOD,
        script=[
            f"print(result.curve.at({q}), result.curve.top_share_estimate({q}))",
            "print(result.table.to_string())",
        ],
        comparable=Comparable(
            Readout("concentration index", result.index, readouts[0].help),
            Readout(f"Share of the {outcome} in the {words.marked_share}", share, "", percent),
            lambda: [line(), *band(view.interval, curve.band)],
            towards=words.low_end if view.at.low_end else words.high_end,
            sign=-1 if view.at.low_end else 1,
        ),
    )
