"""The Report for a concentration curve: of counts, adjusted counts, people, or published estimates."""

from dataclasses import replace

import lorenz_core as lc
from lorenz_dashboard.methods.shared.adjusted_report import SCRIPT, Basis, how_much_is_explained
from lorenz_dashboard.methods.shared.estimates_report import against_average, holding
from lorenz_dashboard.reports.area_map import Along
from lorenz_dashboard.reports.curves import (
    band,
    complement,
    curve_figure,
    curve_line,
    groups_in_share,
    lit_by_share,
    share_mark,
)
from lorenz_dashboard.reports.figure import Figure, Trace
from lorenz_dashboard.reports.formats import percent, share_of
from lorenz_dashboard.reports.report import (
    Comparable,
    Readout,
    Report,
    Section,
    View,
    curve_sheet,
    readout_sheet,
    still,
)

from .details import Details, Position, Result
from .ends import EndWords, end_words, lean_aside
from .method import method_of
from .readouts import readouts_of
from .sections import sections_of

_BESIDE_THE_CURVE = 4  # readouts; the rest go below it


def build(result: Result, details: Details, view: View[Position]) -> Report:
    curve, basis, q, top = result.curve, details.basis, view.at.share, not view.at.low_end
    held = curve.top_share_estimate(q) if top else complement(curve.top_share_estimate(1 - q))
    words, amount = end_words(result, details.exposure, view.at, details.unit), _amount(result, details)
    readouts = readouts_of(result, basis, words, amount)
    of_estimates = isinstance(result, lc.ConcentrationOfEstimates)
    asides = [
        holding(held) if of_estimates else "",
        lean_aside(result.index, words),
        _explained(result, basis),
    ]
    marked = f"Share of the {amount} in the {words.marked_share}"
    if basis:
        marked = f"Share of cases where {q:.0%} would be expected"
    on_axis = "the total" if of_estimates else amount

    def traces() -> list[Trace]:
        levels = result.table["level"] if _has_a_segment_for_each_level(result) else None
        return [
            curve_line("By exposure", curve, groups=levels, of=f"the {amount}"),
            *band(view.interval, curve.band),
        ]

    def figure() -> Figure:
        line, *others = traces()
        if isinstance(result, lc.GroupedConcentration):
            lorenz = curve_line(f"By {'ratio' if basis else 'rate'} (Lorenz)", result.lorenz_curve, 1)
            others.append(replace(lorenz, optional=True))
        axes = f"Share of {details.unit}, {words.comes_first} first", f"Share of {on_axis}"
        return curve_figure("Concentration curve", *axes, line, others, area="The index's area")

    return Report(
        finding=_finding(result, details, words, held, q),
        aside=" ".join(filter(None, asides)),
        readouts=readouts[:_BESIDE_THE_CURVE],
        figure=figure,
        marks=[share_mark(q, held, details.unit, on_axis, top=top)],
        named=_named(result, details.exposure, view.at),
        along=_along(result, basis, view.at),
        notes=result.notes,
        sections=still(
            *sections_of(result, details, words, readouts[_BESIDE_THE_CURVE:], view),
            Section("Tables", lambda: [curve_sheet(curve), readout_sheet(readouts)]),
        ),
        method=method_of(result, basis),
        script=[
            f"print(result.curve.at({q}), result.curve.top_share_estimate({q}))",
            SCRIPT if basis else "print(result.table.to_string())",
        ],
        comparable=Comparable(
            replace(
                readouts[0], label=f"concentration index {basis.adjusted}" if basis else "concentration index"
            ),
            Readout(marked, held, "", percent),
            traces,
            beside=readouts[1] if of_estimates or _crude_index(result) else None,
            explained=_explained(result, basis, briefly=True),
            towards=words.high_end if top else words.low_end,
            sign=1 if top else -1,
        ),
    )


def _amount(result: Result, details: Details) -> str:
    """What the curve adds up, to follow "the"."""
    if isinstance(result, lc.ConcentrationOfEstimates):
        return "total"
    if isinstance(result, lc.Concentration) and not result.binary:
        return f"total {details.outcome}"
    return "cases"


def _finding(result: Result, details: Details, words: EndWords, held: lc.Estimate, q: float) -> str:
    if isinstance(result, lc.ConcentrationOfEstimates):
        return f"For the {words.marked_people}, {details.outcome} is {against_average(held, q)}."
    if details.basis:
        return details.basis.finding(words.marked_groups, held, q)
    verb = "have" if details.unit == "people" else "has"
    return f"The {words.marked_people} {verb} {share_of(held, f'the {_amount(result, details)}')}."


def _crude_index(result: Result) -> lc.Estimate | None:
    return result.crude.index if isinstance(result, lc.GroupedConcentration) and result.crude else None


def _explained(result: Result, basis: Basis | None, *, briefly: bool = False) -> str:
    crude = _crude_index(result)
    return (
        how_much_is_explained(basis, "index", crude, result.index, briefly=briefly) if basis and crude else ""
    )


def _has_a_segment_for_each_level(result: Result) -> bool:
    """Not where a person's exposure takes so many values that the table holds bands of them."""
    return not isinstance(result, lc.Concentration) or len(result.table) == len(result.curve.x) - 1


def _named(result: Result, exposure: str, position: Position) -> str:
    if not _has_a_segment_for_each_level(result):
        return ""
    table, lead = result.table, f"Levels of {exposure} in this share"
    reached = result.curve.x[1:] if isinstance(result, lc.Concentration) else table["cumulative_population"]
    return groups_in_share(table["level"], reached, position.share, top=not position.low_end, lead=lead)


def _along(result: Result, basis: Basis | None, position: Position) -> Along | None:
    if isinstance(result, lc.Concentration):
        return None
    table = result.table
    lit = lit_by_share(table["cumulative_population"], position.share, top=not position.low_end)
    comparison = result.comparison if isinstance(result, lc.ConcentrationOfEstimates) else None
    keys = "exposure" if "exposure" in table else "level"
    return Along(table, "level", keys, lit, comparison, basis.against if basis else "own")
