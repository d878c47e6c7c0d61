"""The Report for a Lorenz curve: of counts, adjusted counts, published estimates, or one value a row."""

from dataclasses import replace

import lorenz_core as lc
from lorenz_dashboard.methods.shared import noisy_curve
from lorenz_dashboard.methods.shared.adjusted_report import SCRIPT, Basis, adjusted_for, how_much_is_explained
from lorenz_dashboard.methods.shared.estimates_report import against_average, holding, mean_readout
from lorenz_dashboard.methods.shared.funnel import count_script
from lorenz_dashboard.reports.area_map import Along
from lorenz_dashboard.reports.curves import band, curve_figure, curve_line, lit_by_share, share_mark
from lorenz_dashboard.reports.figure import Figure, Trace
from lorenz_dashboard.reports.formats import number, percent, share_of
from lorenz_dashboard.reports.report import (
    Comparable,
    Readout,
    Report,
    Section,
    Sheet,
    View,
    readout_sheet,
    still,
)

from .details import Details, Result
from .method import method_of
from .sections import sections_of

_BESIDE_THE_CURVE = 4  # readouts; the rest go below it


def build(result: Result, details: Details, view: View[float]) -> Report:
    q = view.at
    held = (
        result.curve.top_share_estimate(q)
        if isinstance(result, lc.Lorenz)
        else noisy_curve.top_share(result, q)
    )
    readouts = _readouts(result, details, q)
    sections = still(*sections_of(result, details, view))
    if more := readouts[_BESIDE_THE_CURVE:]:
        sections.append(Section("More indices", lambda: more, tab="Tables"))
    return Report(
        finding=_finding(result, details, held, q),
        aside=_aside(result, details, held, q),
        readouts=readouts[:_BESIDE_THE_CURVE],
        figure=lambda: _figure(result, details, view),
        marks=[share_mark(q, held, details.unit, details.amount)],
        named="" if isinstance(result, lc.Lorenz) else noisy_curve.named_groups(result, q),
        along=_along(result, details, q),
        notes=result.notes,
        sections=[*sections, Section("Tables", lambda: _tables(result, readouts))],
        method=method_of(result, details.basis),
        script=_script(result, details, view),
        comparable=_comparable(result, details, readouts, view),
    )


def _tables(result: Result, readouts: list[Readout]) -> list[Sheet]:
    top_shares = [] if isinstance(result, lc.Lorenz) else noisy_curve.top_share_sheets(result)
    return [*top_shares, readout_sheet(readouts)]


def _finding(result: Result, details: Details, held: lc.Estimate, q: float) -> str:
    if isinstance(result, lc.Lorenz):
        return f"The {q:.0%} of rows with the highest {details.measure} hold {share_of(held, 'its total')}."
    if isinstance(result, lc.LorenzOfEstimates):
        times = against_average(held, q)
        return f"For the {q:.0%} of people in the highest groups, {details.measure} is {times}."
    if details.basis:
        return details.basis.finding("groups at highest risk", held, q)
    verb = "have" if details.unit == "people" else "has"
    return f"The {q:.0%} of {details.unit} at the highest rates {verb} {share_of(held, 'the cases')}."


def _aside(result: Result, details: Details, held: lc.Estimate, q: float) -> str:
    if isinstance(result, lc.Lorenz):
        return ""
    chance = noisy_curve.noise_aside(result, q)
    if isinstance(result, lc.LorenzOfEstimates):
        return f"{holding(held)} {chance}"
    return f"{chance} {_explained(result, details.basis)}".rstrip()


def _explained(result: lc.GroupedLorenz, basis: Basis | None, *, briefly: bool = False) -> str:
    if not (basis and result.crude):
        return ""
    return how_much_is_explained(basis, "Gini", result.crude.gini, result.gini, briefly=briefly)


def _readouts(result: Result, details: Details, q: float) -> list[Readout]:
    if isinstance(result, lc.Lorenz):
        return [
            Readout(
                "Gini", result.gini, "0 when every row has the same value; near 1 when one row has it all."
            ),
            Readout(
                "Pietra",
                result.pietra,
                "The share of the total that would have to move to make all the rows equal.",
            ),
            Readout(
                f"Share of the top {q:.0%}",
                result.curve.top_share_estimate(q),
                "The share of the total that is in the rows with the highest values.",
                percent,
            ),
            Readout(
                "Mean", lc.Estimate(result.mean), "The average of the rows.", number, f"{result.rows:,} rows"
            ),
        ]
    chance = noisy_curve.chance_readout(result.p_value)
    if isinstance(result, lc.LorenzOfEstimates):
        return [*noisy_curve.gini_readouts(result, "estimate"), mean_readout(result.mean), chance]
    keys = details.basis.keys if details.basis else ()
    ginis = noisy_curve.gini_readouts(result, details.measure, keys)
    others = noisy_curve.other_indices(result, details.measure, keys)
    third, *rest = [crude, *others] if (crude := _crude(result, details.basis)) else others
    return [*ginis, third, chance, *rest]


def _crude(result: lc.GroupedLorenz, basis: Basis | None) -> Readout | None:
    if not (basis and result.crude):
        return None
    explanation = f"The Gini of the plain (crude) rates, with no allowance for {basis.what} or for chance."
    return Readout("Gini, crude", result.crude.gini, explanation, remark="plain rates, includes chance")


def _traces_of_values(result: lc.Lorenz, view: View[float]) -> list[Trace]:
    return [curve_line("Lorenz curve", result.curve), *band(view.interval, result.curve.band)]


def _figure(result: Result, details: Details, view: View[float]) -> Figure:
    across = f"Share of {details.unit}, lowest {details.measure} first"
    if not isinstance(result, lc.Lorenz):
        return noisy_curve.noisy_figure(result, view, "Lorenz curve", across)
    line, *others = _traces_of_values(result, view)
    return curve_figure(
        "Lorenz curve", across, f"Share of total {details.measure}", line, others, pietra=True
    )


def _along(result: Result, details: Details, q: float) -> Along | None:
    if result.table is None:
        return None
    lit = lit_by_share(result.table["cumulative_population"], q)
    comparison = result.comparison if isinstance(result, lc.LorenzOfEstimates) else None
    return Along(
        result.table, "group", "group", lit, comparison, details.basis.against if details.basis else "own"
    )


def _script(result: Result, details: Details, view: View[float]) -> list[str]:
    if isinstance(result, lc.Lorenz):
        return [f"print(result.curve.top_share_estimate({view.at}))"]
    if isinstance(result, lc.LorenzOfEstimates):
        tables = ["print(result.comparison and result.comparison.table.to_string())"]
    else:
        tables = [SCRIPT, *count_script(view, details.basis.against)] if details.basis else count_script(view)
    return [*noisy_curve.script(view), *tables]


def _comparable(result: Result, details: Details, readouts: list[Readout], view: View[float]) -> Comparable:
    if isinstance(result, lc.Lorenz):
        gini, _, marked, _ = readouts
        return Comparable(gini, marked, lambda: _traces_of_values(result, view))
    compared, basis = noisy_curve.comparable(result, view), details.basis
    if not (basis and isinstance(result, lc.GroupedLorenz)):
        return compared
    name = f"Gini {adjusted_for(*basis.keys, 'chance') if result.adjusted_gini else basis.adjusted}"
    return replace(
        compared,
        index=replace(compared.index, label=name),
        marked=replace(compared.marked, label=f"Share of cases where {view.at:.0%} would be expected"),
        beside=_crude(result, basis),
        explained=_explained(result, basis, briefly=True),
    )
