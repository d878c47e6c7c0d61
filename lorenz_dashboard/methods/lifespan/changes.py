"""The sections on how life spans change: over periods, and without each cause of death."""

from collections.abc import Iterator

import pandas as pd

import lorenz_core as lc
from lorenz_dashboard.reports import timeline
from lorenz_dashboard.reports.figure import Figure
from lorenz_dashboard.reports.forest import forest, row_estimate
from lorenz_dashboard.reports.report import Block, Sheet, sheet

_BETWEEN, _FROM_AVERAGE = "Years between two lives", "Years from the average life"


def _changes(table: pd.DataFrame, title: str, name_heading: str, caption: str) -> Sheet:
    headings = {"name": name_heading}
    for name, heading in (
        ("life_expectancy", "Life expectancy"),
        ("variability_2", _BETWEEN),
        ("variability_1", _FROM_AVERAGE),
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


def over_time(result: lc.OverTime) -> Iterator[Block]:
    wording = timeline.OF_LIVES
    yield f"{timeline.finding(result, wording)} {timeline.aside(result)}".strip()
    yield timeline.timeline(wording.index, {wording.index: result.table})
    yield from timeline.blocks(result, wording)


def over_periods(result: lc.LifespanChanges) -> Iterator[Block]:
    yield _changes(result.table, "Change over periods", "Period", "Each period is compared with the first.")


def _causes_figure(table: pd.DataFrame, column: str, title: str, axis: str) -> Figure:
    changes = {
        row["name"]: row_estimate(row, f"{column}_change", f"{column}_low", f"{column}_high")
        for _, row in table.iterrows()
    }
    return forest(title, axis, changes, line_at=0)


def without_causes(result: lc.LifespanChanges) -> Iterator[Block]:
    table = result.table.sort_values("life_expectancy_change", ascending=False)
    could_be_chance = table["variability_2_high"] >= 0  # False where there is no interval
    fairer = (table["life_expectancy_change"] > 0) & (table["variability_2_change"] < 0) & ~could_be_chance
    if names := ", ".join(table[fairer].sort_values("variability_2_change")["name"]):
        yield (
            f"Removing any one of these causes would make lives both longer and more equal: {names}. The"
            " first would do most to make them equal."
        )
    else:
        yield "None of these causes would clearly make lives more equal if it were removed."
    yield _causes_figure(table, "life_expectancy", "How much longer lives would be", "Years of life gained")
    yield _causes_figure(
        table,
        "variability_2",
        "How much more or less lives would differ",
        "Change in years between two lives",
    )
    yield _changes(
        table,
        "Change by cause",
        "Cause removed",
        "Each row is compared with the life table that has every cause.",
    )
