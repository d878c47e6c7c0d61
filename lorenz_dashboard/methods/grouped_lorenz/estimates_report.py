"""The Report for a Lorenz curve of published estimates."""

from dataclasses import dataclass

import numpy as np

import lorenz_core as lc
from lorenz_dashboard.methods.shared.citations import GINI_FORMULA, LEE
from lorenz_dashboard.methods.shared.estimates_report import HEADINGS, against_average, holding, mean_readout
from lorenz_dashboard.methods.shared.funnel import estimate_sections
from lorenz_dashboard.methods.shared.noisy_curve import chance_readout, gini_readouts, script
from lorenz_dashboard.reports import formats
from lorenz_dashboard.reports.area_map import Along
from lorenz_dashboard.reports.curves import (
    band,
    curve_figure,
    curve_line,
    groups_in_share,
    lit_by_share,
    share_mark,
)
from lorenz_dashboard.reports.figure import Figure, Trace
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
    "Groups were sorted by their estimates, and their cumulative share L of the total (each estimate times"
    " its population) was plotted against their cumulative share of the population F. The Gini index is twice"
    " the area between this curve and the diagonal. Noise in the estimates raises it, so their errors, taken"
    " as normal and independent, were added to true values from equal to very unequal. The noise-adjusted"
    " figures and their limits are the true values at which the observed one would be typical, unusually high"
    " or unusually low.",
    (GINI_FORMULA,),
    LEE,
)


@dataclass(frozen=True)
class Details:
    estimate: str


def _aside(result: lc.LorenzOfEstimates, held: lc.Estimate) -> str:
    if result.p_value is None:
        return f"{holding(held)} This is as observed, and noise in the estimates makes it too high."
    if result.p_value <= 0.05:
        return f"{holding(held)} It allows for noise, which is too small to explain the differences."
    return f"{holding(held)} It allows for noise, which alone could make differences this large."


def build(result: lc.LorenzOfEstimates, details: Details, view: View[float]) -> Report:
    name, q, table, adjusted = details.estimate, view.at, result.table, result.adjusted_curve
    held = (adjusted or result.curve).top_share_estimate(q)
    readouts = [*gini_readouts(result, "estimate"), mean_readout(result.mean), chance_readout(result.p_value)]

    def observed(series: int) -> Trace:
        x, y = (np.append(0, table[column]) for column in ("cumulative_population", "cumulative_total"))
        return curve_line("Observed", lc.Curve(x, y), series, table["group"], of="the total")

    def traces() -> list[Trace]:
        if adjusted is None:
            return [observed(0)]
        return [curve_line("Noise-adjusted", adjusted), *band(view.interval, adjusted.band)]

    def figure() -> Figure:
        lead, *others = traces()
        across = f"Share of people, lowest {name} first"
        others += [observed(1)] if adjusted else []
        return curve_figure("Lorenz curve", across, "Share of the total", lead, others, pietra=True)

    lead = "Highest as observed, which noise may have reordered"
    return Report(
        finding=f"For the {q:.0%} of people in the highest groups, {name} is {against_average(held, q)}.",
        aside=_aside(result, held),
        readouts=readouts,
        figure=figure,
        marks=[share_mark(q, held, "people", "the total")],
        named=groups_in_share(table["group"], table["cumulative_population"], q, lead=lead),
        along=Along(
            table, "group", "group", lit_by_share(table["cumulative_population"], q), result.comparison
        ),
        notes=result.notes,
        sections=[
            *estimate_sections(result.comparison, result.mean.value, name, view),
            Section("The groups", lambda: [sheet("Groups, lowest estimate first", table, HEADINGS)]),
            Section("Tables", lambda: [curve_sheet(adjusted or result.curve), readout_sheet(readouts)]),
        ],
        method=METHOD,
        script=[*script(view), "print(result.comparison and result.comparison.table.to_string())"],
        comparable=Comparable(
            Readout(
                "noise-adjusted Gini" if adjusted else "observed Gini",
                result.adjusted_gini or result.gini,
                "",
            ),
            Readout(f"Share of the total in the top {q:.0%}", held, "", formats.percent),
            traces,
        ),
    )
