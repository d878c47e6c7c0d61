"""The Report for a concentration curve of published estimates, with the slope index's plot."""

from dataclasses import dataclass

import numpy as np

import lorenz_core as lc
from lorenz_dashboard.methods.shared.estimates_report import HEADINGS, against_average, holding, mean_readout
from lorenz_dashboard.methods.shared.funnel import estimate_sections
from lorenz_dashboard.reports import formats
from lorenz_dashboard.reports.curves import (
    MOST_POINTS,
    SHARES,
    band,
    complement,
    curve_figure,
    curve_line,
    groups_in_share,
    share_mark,
)
from lorenz_dashboard.reports.figure import Axis, Figure, Trace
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

from .shared_report import Position, end_words, lean_aside, levels_along

METHOD = Method(
    "Groups were ranked by exposure, and each took the middle rank r of its share w of the people. The slope"
    " index SII is the slope of the estimates y on r, by population-weighted least squares. The concentration"
    " index CI is twice the area between the curve and the diagonal. The relative index is given both as the"
    " slope over the mean and as the fitted top over the fitted bottom. Intervals come from the published"
    " errors, taken as independent, by the delta method, and not from the scatter about the line. Each side"
    " of an asymmetric interval is carried through separately.",
    (
        r"SII = \frac{\sum_k w_k (r_k - 1/2)\, y_k}{\sum_k w_k (r_k - 1/2)^2}"
        r" \qquad CI = \frac{2}{\bar y} \sum_k w_k (r_k - 1/2)\, y_k",
        r"\text{slope over mean} = \frac{SII}{\bar y}"
        r" \qquad \text{top over bottom} = \frac{\bar y + SII/2}{\bar y - SII/2}",
    ),
    "Mackenbach JP, Kunst AE. Measuring the magnitude of socio-economic inequalities in health. Soc Sci Med"
    " 1997; 44: 757-771.",
)
_MOST_WITH_BARS = 60


@dataclass(frozen=True)
class Details:
    estimate: str
    exposure: str


def _readouts(result: lc.ConcentrationOfEstimates, low_end: str, high_end: str) -> list[Readout]:
    return [
        Readout(
            "Concentration index (CI)",
            result.index,
            f"From −1 to 1. Above 0, estimates are higher towards {high_end}; below 0, towards {low_end}.",
        ),
        Readout(
            "Slope index (SII)",
            result.slope_index,
            f"The fitted value at {high_end} less that at {low_end}, in the estimate's own unit.",
            formats.number,
        ),
        Readout(
            "Relative index: slope over mean",
            result.relative_index,
            "The slope index as a share of the average. It is 0 where there is no slope.",
        ),
        Readout(
            "Relative index: top over bottom",
            result.top_to_bottom,
            f"The fitted value at {high_end} over that at {low_end}, as English public-health reports give"
            " it. It is 1 where there is no slope.",
            formats.ratio,
        ),
    ]


def _slope_figure(result: lc.ConcentrationOfEstimates, name: str, first: str, interval: str) -> Figure:
    table = result.table.iloc[:: -(-len(result.table) // MOST_POINTS)]
    bars = "estimate_low" in table and len(table) <= _MOST_WITH_BARS
    drawn = "Groups" if len(table) == len(result.table) else f"{len(table):,} of the groups"
    points = Trace(
        f"{drawn}, with {interval}s" if bars else drawn,
        table["mid_rank"],
        table["estimate"],
        "points",
        low=table["estimate_low"] if bars else None,
        high=table["estimate_high"] if bars else None,
        hover=[f"{row.level}\n{formats.number(row.estimate)}" for row in table.itertuples()],
        size=9 if len(table) <= _MOST_WITH_BARS else 5,
    )
    ends = result.mean.value + result.slope_index.value * np.array([-0.5, 0.5])
    line = Trace(f"Fitted, {' to '.join(map(formats.number, ends))}", SHARES, ends, series=1)
    across = Axis(f"Rank among people, {first} first", True, range=SHARES)
    return Figure("Estimates by rank, with the fitted line", across, Axis(name), [points, line])


def build(result: lc.ConcentrationOfEstimates, details: Details, view: View[Position]) -> Report:
    name, curve, table, q, top = (
        details.estimate,
        result.curve,
        result.table,
        view.at.share,
        not view.at.low_end,
    )
    held = curve.top_share_estimate(q) if top else complement(curve.top_share_estimate(1 - q))
    words = end_words(result, details.exposure, view.at, "people")
    readouts = _readouts(result, words.low_end, words.high_end)
    every_readout = [*readouts, mean_readout(result.mean)]

    def traces() -> list[Trace]:
        line = curve_line("By exposure", curve, groups=table["level"], of="the total")
        return [line, *band(view.interval, curve.band)]

    def figure() -> Figure:
        line, *others = traces()
        axes = f"Share of people, {words.comes_first} first", "Share of the total"
        return curve_figure("Concentration curve", *axes, line, others, area="The index's area")

    def slope() -> list[Block]:
        plot = _slope_figure(result, name, words.comes_first, view.interval)
        return [plot, sheet("Levels, in order of exposure", table, HEADINGS)]

    lead = f"Levels of {details.exposure} in this share"
    return Report(
        finding=f"For the {words.marked_people}, {name} is {against_average(held, q)}.",
        aside=f"{holding(held)} {lean_aside(result.index, words)}".strip(),
        readouts=readouts,
        figure=figure,
        marks=[share_mark(q, held, "people", "the total", top=top)],
        named=groups_in_share(table["level"], table["cumulative_population"], q, top=top, lead=lead),
        along=levels_along(result, view.at),
        notes=result.notes,
        sections=[
            Section("Slope index", slope),
            *estimate_sections(result.comparison, result.mean.value, name, view),
            Section("Tables", lambda: [curve_sheet(curve), readout_sheet(every_readout)]),
        ],
        method=METHOD,
        script=[
            f"print(result.curve.at({q}), result.curve.top_share_estimate({q}))",
            "print(result.table.to_string())",
        ],
        comparable=Comparable(
            Readout("concentration index", result.index, readouts[0].help),
            Readout(f"Share of the total in the {words.marked_share}", held, "", formats.percent),
            traces,
            beside=readouts[1],
            towards=words.high_end if top else words.low_end,
            sign=1 if top else -1,
        ),
    )
