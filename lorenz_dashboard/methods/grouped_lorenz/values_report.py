"""The Report for a Lorenz curve of one value a row."""

from dataclasses import dataclass

import lorenz_core as lc
from lorenz_dashboard.methods.shared.citations import GINI_FORMULA, LEE, PIETRA_FORMULA
from lorenz_dashboard.reports.curves import band, curve_figure, curve_line, share_mark
from lorenz_dashboard.reports.figure import Figure, Trace
from lorenz_dashboard.reports.formats import number, percent, share_of
from lorenz_dashboard.reports.report import (
    Comparable,
    Method,
    Readout,
    Report,
    Section,
    View,
    curve_sheet,
    readout_sheet,
)

METHOD = Method(
    "Rows were sorted by value, and their cumulative share of the total L was plotted against their"
    " cumulative share of the rows F. The Gini index is twice the area between this curve and the diagonal."
    " Intervals come from a studentized bootstrap of rows, or above 20,000 rows from the linearised"
    " variance.",
    (GINI_FORMULA, PIETRA_FORMULA),
    LEE,
)


@dataclass(frozen=True)
class Details:
    column: str


def build(result: lc.Lorenz, details: Details, view: View[float]) -> Report:
    name, q, curve = details.column, view.at, result.curve
    share = curve.top_share_estimate(q)
    gini = Readout(
        "Gini", result.gini, "0 when every row has the same value; near 1 when one row has it all."
    )
    marked = Readout(f"Share of the top {q:.0%}", share, "Their share of the total.", percent)
    readouts = [
        gini,
        Readout("Pietra", result.pietra, "The share of the total that would have to move to make all equal."),
        marked,
        Readout("Mean", lc.Estimate(result.mean), "The mean value.", number, f"{result.rows:,} rows"),
    ]

    def traces() -> list[Trace]:
        return [curve_line("Lorenz curve", curve), *band(view.interval, curve.band)]

    def figure() -> Figure:
        line, *others = traces()
        across, up = "Share of rows, lowest value first", f"Share of total {name}"
        return curve_figure("Lorenz curve", across, up, line, others, pietra=True)

    return Report(
        finding=f"The {q:.0%} of rows with the highest {name} hold {share_of(share, 'its total')}.",
        readouts=readouts,
        figure=figure,
        marks=[share_mark(q, share, "rows", "the total")],
        notes=result.notes,
        sections=[
            Section("Who holds how much", lambda: [curve_sheet(curve)]),
            Section("Tables", lambda: [readout_sheet(readouts)]),
        ],
        method=METHOD,
        script=[f"print(result.curve.top_share_estimate({q}))"],
        comparable=Comparable(gini, marked, traces),
    )
