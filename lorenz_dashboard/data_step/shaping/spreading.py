"""Spreading a column of measures, which a visitor's own table gets unasked if a population is among them."""

import lorenz_core as lc
from lorenz_core.proposal import shape
from lorenz_dashboard.analysis.calls import Call, Data

from .shaper import Shaper


def spread_measures(table: Shaper) -> None:
    controls, rows, columns = table.controls, table.data.inspected, table.columns
    unasked = not table.data.source.example and shape.evident_spread(rows) is not None
    hint = "For a table that lists deaths, populations and rates under one another, in one column of values."
    if not controls.switch("step.spread", "Give each measure a column", unasked, help=hint):
        return
    column = controls.optional(
        "step.spread.column", "Measures are named in", columns, shape.measure_column(rows)
    )
    values = controls.optional(
        "step.spread.values", "Their figures are in", columns, shape.FIGURES.guess(rows)
    )
    by = controls.several("step.spread.by", "One row for each", columns, shape.other_keys(rows, column))
    if column and values:
        table.apply(Call(lc.spread_measures, Data(), column, values=values, by=by), reads=[values])
