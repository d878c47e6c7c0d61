"""Spreading a column of measures, which a visitor's own table gets unasked if a population is among them."""

import pandas as pd

import lorenz_core as lc
from lorenz_dashboard.analysis.calls import Call, Data
from lorenz_dashboard.analysis.compute import Step
from lorenz_dashboard.data_step.reading import Prepared
from lorenz_dashboard.data_step.roles import names
from lorenz_dashboard.data_step.roles.role import Role, is_named, named

from .shaper import Shaper

_MOST_MEASURES = 12
_FIGURES = Role(
    clues=(
        named(r"^(obs )?(value|val|valeur|valor|wert|count|number|n)$"),
        lambda data: data.structure.measures,
    ),
    ties="ask",
)


def _lists_a_population(data: Prepared, column: str) -> bool:
    """One label is a population, and another its cases or rate. "General population" alone names a group."""
    if data.profiles[column].kind != "label" or data.profiles[column].distinct > _MOST_MEASURES:
        return False
    labels = [lc.ColumnProfile(pd.Series(name=level)) for level in data.levels(column)]
    counted = [
        is_named(label, f"{names.CASES}|{names.DEATHS}|{names.EVENTS}|{names.RATES}") for label in labels
    ]
    rest = [label for label, is_counted in zip(labels, counted, strict=True) if not is_counted]
    return any(counted) and any(is_named(label, f"{names.PEOPLE}|{names.PERSON_TIME}") for label in rest)


def _measure_column(data: Prepared) -> str | None:
    def find() -> str | None:
        structure = data.structure
        for key in structure.keys:
            for name in (key, *structure.aliases.get(key, ())):
                if _lists_a_population(data, name):
                    return name
        return None

    return data.remember("measure column", find)


def _other_keys(data: Prepared, column: str | None) -> list[str]:
    structure = data.structure
    return [key for key in structure.keys if column not in (key, *structure.aliases.get(key, ()))]


def evident_spread(data: Prepared) -> tuple[Step, list[str]] | None:
    """The step that the table gets unasked, if any, and the columns that it reads."""
    column = None if data.source.example else _measure_column(data)
    if not (column and (values := _FIGURES.guess(data)) and (by := _other_keys(data, column))):
        return None
    return Call(lc.spread_measures, Data(), column, values=values, by=by), [values]


def spread_measures(table: Shaper, *, may_be_unasked: bool) -> None:
    controls, data = table.controls, table.data
    unasked = may_be_unasked and evident_spread(data) is not None
    hint = "For a table that lists deaths, populations and rates under one another, in one column of values."
    if not controls.switch("step.spread", "Give each measure a column", unasked, help=hint):
        return
    columns = table.columns
    column = controls.optional("step.spread.column", "Measures are named in", columns, _measure_column(data))
    values = controls.optional("step.spread.values", "Their figures are in", columns, _FIGURES.guess(data))
    by = controls.several("step.spread.by", "One row for each", columns, _other_keys(data, column))
    if column and values:
        table.apply(Call(lc.spread_measures, Data(), column, values=values, by=by), reads=[values])
