"""The Report for the variability of life spans."""

from collections.abc import Iterator
from dataclasses import dataclass

import lorenz_core as lc
from lorenz_dashboard.analysis.compute import Extra
from lorenz_dashboard.methods.shared.citations import LEE
from lorenz_dashboard.reports.curves import band, complement, curve_figure, curve_line, share_mark
from lorenz_dashboard.reports.figure import Figure, Trace
from lorenz_dashboard.reports.formats import fixed, percent, share_of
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

from .changes import over_periods, over_time, without_causes
from .survival import companion

METHOD = Method(
    "A life table follows imaginary people who meet these death rates at every age (a period life table). In"
    " an age band of n years with death rate m, the chance of dying is q. Those who die in a band are taken"
    " to live ax years into it. The curve lines up the deaths from the youngest to the oldest, and plots"
    " their running share of the years lived. Life expectancy is e.\n"
    "To remove a cause that has the share R of a band's deaths, q was lowered by Chiang's rule, which is"
    " shown below. The intervals come from redrawing the numbers of deaths at random many times (as Poisson"
    " counts).",
    (
        r"q = \frac{n\,m}{1 + (n - a_x)\,m} \qquad q_\text{without} = 1 - (1 - q)^{1 - R}",
        r"\text{mean gap from } e = 2\,\text{Pietra} \cdot e",
        r"\text{mean gap between two lives} = 2\,\text{Gini} \cdot e",
    ),
    LEE,
)
_YEARS = fixed(2)
_CHANGES_TAB = "Causes and trends"


@dataclass(frozen=True)
class Details:
    period_shown: str | None
    causes: Extra[lc.LifespanChanges] | None
    periods: Extra[lc.LifespanChanges] | None
    trend: Extra[lc.OverTime] | None


def _headline(result: lc.Lifespan) -> list[Readout]:
    start = f" at {result.from_age:g}" if result.from_age else ""
    return [
        Readout(
            f"Life expectancy{start}",
            result.life_expectancy,
            "The average years of life left, if these death rates held for a lifetime.",
            _YEARS,
        ),
        Readout(
            "Gini of life span",
            result.gini,
            "It would be 0 if everyone lived equally long, and grows as lives differ more.",
            fixed(4),
        ),
        Readout(
            "Years from the average life",
            result.variability_1,
            "How much longer or shorter a life is than the life expectancy, on average. It equals 2 × Pietra"
            " × life expectancy, and Lee's paper calls it variability 1.",
            _YEARS,
        ),
        Readout(
            "Years between two lives",
            result.variability_2,
            "How much two lives differ in length, on average. It equals 2 × Gini × life expectancy, and"
            " Lee's paper calls it variability 2.",
            _YEARS,
        ),
    ]


def _finding(result: lc.Lifespan, q: float, share: lc.Estimate) -> str:
    age = result.age_when_dead(q)
    if age is None:
        when = f"include all who die before {result.table['age_from'].iloc[-1]:g}"
    else:
        when = f"die by about {age:.0f}"
    years = f"all the years after {result.from_age:g}" if result.from_age else "all the years"
    return f"The {q:.0%} with the shortest lives {when}, and live {share_of(share, years)}."


def _life_table(result: lc.Lifespan) -> Iterator[Block]:
    headings = {
        "age_from": "Age",
        "death_probability": "Chance of dying (q)",
        "ax": "Years in the band before dying (ax)",
        "survivors": "Survivors (l)%",
        "deaths": "Deaths (d)%",
        "years_lived": "Years lived (L)",
        "life_expectancy": "Life expectancy (e)",
    }
    yield sheet("Life table", result.table, headings)


def _tables(result: lc.Lifespan) -> Iterator[Block]:
    yield curve_sheet(result.curve)
    yield readout_sheet([*_headline(result), Readout("Pietra", result.pietra, "")])


def _traces(result: lc.Lifespan, view: View[float]) -> list[Trace]:
    names = [f"Deaths from age {age:g}" for age in result.table["age_from"]]
    line = curve_line("Life spans", result.curve, groups=names, of="the years")
    return [line, *band(view.interval, result.curve.band)]


def _figure(result: lc.Lifespan, view: View[float]) -> Figure:
    line, *others = _traces(result, view)
    axes = "Share of deaths, youngest first", "Share of years lived"
    return curve_figure("Lorenz curve of life spans", *axes, line, others, pietra=True)


def build(result: lc.Lifespan, details: Details, view: View[float]) -> Report:
    q, curve = view.at, result.curve
    share = complement(curve.top_share_estimate(1 - q))
    readouts = _headline(result)
    life_expectancy, gini = readouts[:2]
    aside = f"Two lives differ by {result.variability_2.value:.1f} years on average."
    if details.period_shown:
        aside += f" This is for {details.period_shown}."
    return Report(
        finding=_finding(result, q, share),
        aside=aside,
        readouts=readouts,
        figure=lambda: _figure(result, view),
        marks=[share_mark(q, share, "deaths", "years", top=False)],
        companion=companion(result, q),
        notes=result.notes,
        sections=still(
            *extra_section(
                "Removing each cause of death", view, details.causes, without_causes, _CHANGES_TAB
            ),
            *extra_section("Over time", view, details.trend, over_time, _CHANGES_TAB),
            *extra_section("Since the first period", view, details.periods, over_periods, _CHANGES_TAB),
            Section("Life table", lambda: _life_table(result)),
            Section("Tables", lambda: _tables(result)),
        ),
        method=METHOD,
        script=[f"print(result.curve.at({q}))"],
        comparable=Comparable(
            gini,
            Readout(f"Years lived by the shortest-lived {q:.0%}", share, "", percent),
            lambda: _traces(result, view),
            beside=life_expectancy,
        ),
    )
