"""The Report for the variability of life spans."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

import lorenz_core as lc
from lorenz_dashboard.methods.grouped_lorenz.report import LEE
from lorenz_dashboard.reports.curves import band, complement, curve_figure, curve_line, mark
from lorenz_dashboard.reports.figure import GREY, Axis, Figure, Trace
from lorenz_dashboard.reports.formats import percent, share_of
from lorenz_dashboard.reports.report import (
    Block,
    Comparable,
    Method,
    Readout,
    Report,
    Section,
    Sheet,
    View,
    curve_sheet,
    extra_section,
    readout_sheet,
    sheet,
)

METHOD = Method(
    "A period life table gave the share dying in each age band, at its start plus ax. The cumulative share of"
    " years lived was plotted against that of deaths. A cause with the share R of a band's deaths was removed"
    " by Chiang's rule. Intervals come from resampling the deaths as Poisson counts.",
    (
        r"q = \frac{n\,m}{1 + (n - a_x)\,m} \qquad q_\text{without} = 1 - (1 - q)^{1 - R}",
        (
            r"\text{variability 1} = 2\,\text{Pietra} \cdot e \qquad \text{variability 2} = 2\,\text{Gini}"
            r" \cdot e"
        ),
    ),
    LEE,
)


def _years(value: float) -> str:
    return f"{value:,.2f}"


def _changes(table: pd.DataFrame, title: str, first: str, caption: str) -> Sheet:
    headings = {"name": first}
    for name, heading in (
        ("life_expectancy", "Life expectancy"),
        ("variability_2", "Variability 2"),
        ("variability_1", "Variability 1"),
        ("gini", "Gini"),
    ):
        headings |= {
            name: heading,
            f"{name}_relative": f"{heading}, relative change%",
            f"{name}_change": f"{heading}, change",
            f"{name}_low": f"{heading}, low",
            f"{name}_high": f"{heading}, high",
        }
    return sheet(title, table, headings, f"{caption} Low and high are the limits of the change.")


def _periods(result: lc.LifespanChanges) -> Iterator[Block]:
    table, places = result.table, np.arange(len(result.table), dtype=float)
    step = -(-len(table) // 8)
    axis = Axis(ticks=dict(zip(places[::step].tolist(), table["name"][::step], strict=True)))
    yield Figure(
        "Life expectancy", axis, Axis("Years"), [Trace("Life expectancy", places, table["life_expectancy"])]
    )
    yield Figure(
        "Life variability",
        axis,
        Axis("Years"),
        [Trace(f"Variability {n}", places, table[f"variability_{n}"], series=n) for n in (2, 1)],
    )
    yield _changes(table, "Change over periods", "Period", "Each period against the first.")


def _causes(result: lc.LifespanChanges) -> Iterator[Block]:
    table = result.table.sort_values("life_expectancy_change", ascending=False)
    gain, spread = table["life_expectancy_change"], table["variability_2_change"]
    fairer = (gain > 0) & (spread < 0) & ~(table["variability_2_high"] >= 0)
    traces = [Trace("No change", [0, 1.1 * gain.max()], [0, 0], series=GREY, legend=False)]
    largest = set(table["name"][np.hypot(gain, spread).rank(ascending=False) <= 6])
    for series, (name, rows) in enumerate(
        (("Longer and more equal", table[fairer]), ("Longer, but not more equal", table[~fairer]))
    ):
        hover = [
            f"{r.name}\n{r.life_expectancy_change:+.2f} years of life, {r.variability_2_change:+.2f} of"
            " variability"
            for r in rows.itertuples()
        ]
        labels = [cause * (cause in largest) for cause in rows["name"]]
        traces.append(
            Trace(
                name,
                rows["life_expectancy_change"],
                rows["variability_2_change"],
                "points",
                series,
                hover=hover,
                labels=labels,
            )
        )
    names = ", ".join(table[fairer].sort_values("variability_2_change")["name"])
    yield (
        f"Removing these would make lives both longer and more equal, the most equalising first: {names}."
        if names
        else "Removing none of these would clearly make lives more equal."
    )
    yield Figure(
        "Without each cause",
        Axis("Gain in life expectancy (years)"),
        Axis("Change in variability 2 (years)"),
        traces,
        height=420,
    )
    yield _changes(table, "Change by cause", "Cause removed", "Each against the table with every cause.")


def report(result: lc.Lifespan, view: View) -> Report:
    q, curve, table = view.at, result.curve, result.table
    share = complement(curve.top_share_estimate(1 - q))
    ages, dead = table["age_from"].to_numpy(), 1 - table["survivors"].to_numpy()
    when = (
        f"die by about {np.interp(q, dead, ages):.0f}"
        if q <= dead[-1]
        else f"include all who die before {ages[-1]:g}"
    )
    start = f" at {result.from_age:g}" if result.from_age else ""
    gini = Readout(
        "Gini of life span", result.gini, "0 if everyone lived equally long.", lambda v: f"{v:.4f}"
    )
    readouts = [
        Readout(
            f"Life expectancy{start}",
            result.life_expectancy,
            "The mean years of life left, if these death rates held for a lifetime.",
            _years,
        ),
        gini,
        Readout(
            "Variability 1 (years)",
            result.variability_1,
            "The mean gap between one life and the life expectancy: 2 × Pietra × life expectancy.",
            _years,
        ),
        Readout(
            "Variability 2 (years)",
            result.variability_2,
            "The mean gap between two lives: 2 × Gini × life expectancy.",
            _years,
        ),
    ]
    names = [f"Deaths from age {age:g}" for age in ages]
    line, own = (
        curve_line("Life spans", curve, groups=names, of="the years"),
        [*band(view.interval, curve.band), *mark(q, curve.at(q))],
    )
    headings = {
        "age_from": "Age",
        "death_probability": "Chance of dying (q)",
        "ax": "ax",
        "survivors": "Survivors (l)%",
        "deaths": "Deaths (d)%",
        "years_lived": "Years lived (L)",
        "life_expectancy": "Life expectancy (e)",
    }
    return Report(
        finding=(
            f"The {q:.0%} with the shortest lives {when}, and live"
            f" {share_of(share, 'all the years' + (f' after {result.from_age:g}' if start else ''))}."
        ),
        aside=f"Two lives differ by {result.variability_2.value:.1f} years on average."
        + (f" This is for {period}." if (period := view.words.get("period")) else ""),
        readouts=readouts,
        figures=[
            curve_figure(
                "Lorenz curve of life spans",
                "Share of deaths, youngest first",
                "Share of years lived",
                line,
                own,
            )
        ],
        notes=result.notes,
        sections=[
            *extra_section("Removing each cause of death", view, "causes", _causes),
            *extra_section("Change over periods", view, "periods", _periods),
            Section(
                "Tables",
                lambda: [
                    sheet("Life table", table, headings),
                    curve_sheet(curve),
                    readout_sheet([*readouts, Readout("Pietra", result.pietra, "")]),
                ],
            ),
        ],
        method=METHOD,
        script=[f"print(result.curve.at({q}))"],
        comparable=Comparable(
            gini,
            Readout(f"Years lived by the shortest-lived {q:.0%}", share, "", percent),
            lambda: [line, *own],
            beside=readouts[0],
        ),
    )
