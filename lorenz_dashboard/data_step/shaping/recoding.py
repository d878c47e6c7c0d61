"""Saying what a column's values mean: missing, a case, or a band."""

import re

import lorenz_core as lc
from lorenz_dashboard.analysis.calls import Call, Data

from .shaper import Shaper

_MOST_CODES = 200


def mark_missing(table: Shaper) -> None:
    hint = 'For a code such as 99 or "refused" that stands in for a missing value.'
    if not table.controls.switch("step.missing", "Treat some codes as missing", help=hint):
        return
    codes = {}
    for name in table.controls.several("step.missing.columns", "Columns with such codes", table.columns):
        if chosen := _choose_codes(table, name, f"step.missing.in.{name}", f"Codes of {name} for missing"):
            codes[name] = chosen
    if codes:
        table.apply(Call(lc.mark_missing, Data(), codes), reads=list(codes))


def make_yes_no(table: Shaper) -> None:
    controls = table.controls
    hint = "A new column that is 1 for a case and 0 otherwise, from answer codes or from a cut-off."
    if not controls.switch("step.case", "Make a yes/no column", help=hint):
        return
    column = controls.optional("step.case.column", "Make it from", table.columns, placeholder="Choose")
    if not column:
        return
    measured = table.data.frame[column].dtype.kind in "iuf" and table.count_levels(column) > 10
    ways = {"codes": "Codes", "cut-off": "A cut-off"}
    way = controls.choice(
        f"step.case.by.{column}", "Define yes by", ways, "cut-off" if measured else "codes", style="buttons"
    )
    cases, others, low, high = [], [], None, None
    if way == "codes":
        cases = _choose_codes(table, column, f"step.case.yes.{column}", "Codes for yes")
        others = _choose_codes(table, column, f"step.case.no.{column}", "Codes for no", "All the others")
    else:
        with controls.row():
            low = controls.number(f"step.case.low.{column}", "Yes if at least")
            high = controls.number(f"step.case.high.{column}", "Yes if at most")
    name = controls.text("step.case.name", "Call the yes/no column", placeholder=f"{column}_case").strip()
    if cases or low is not None or high is not None:
        step = Call(
            lc.code_cases,
            Data(),
            column,
            cases=cases,
            non_cases=others,
            at_least=low,
            at_most=high,
            name=name or None,
        )
        table.apply(step, reads=[column])


def cut_number(table: Shaper) -> None:
    controls = table.controls
    hint = "A new column of ordered groups, such as age bands or fifths of the population by deprivation."
    if not controls.switch("step.cut", "Cut a number into groups", help=hint):
        return
    column = controls.optional("step.cut.column", "Number to cut", table.columns, placeholder="Choose")
    if not column:
        return
    ways = {"quantile": "Equal shares", "band": "My own edges"}
    way = controls.choice("step.cut.by", "Cut it by", ways, style="buttons")
    if way == "quantile":
        groups = controls.choice("step.cut.groups", "Number of groups", range(2, 21), 5)
        weights = controls.optional(
            "step.cut.weights", "Equal shares of", table.columns, placeholder="The rows, unweighted"
        )
        step = Call(lc.cut_quantiles, Data(), column, groups, weights=weights)
        table.apply(step, reads=[column, weights] if weights else [column])
        return
    typed = controls.text("step.cut.edges", "Each band starts at", placeholder="Such as 18.5 25 30")
    try:
        edges = [float(word) for word in _words(typed)]
    except ValueError:
        remedy = "Put spaces between them, and use a point for decimals: 18.5 25 30."
        table.fail(lc.DataError(f'the edges of the bands, "{typed}", are not all numbers', remedy))
        return
    if edges:
        table.apply(Call(lc.cut_bands, Data(), column, edges), reads=[column])


def _choose_codes(table: Shaper, column: str, setting: str, label: str, empty: str = "Choose") -> list[str]:
    """From a list where the column has few values, and otherwise typed."""
    if table.count_levels(column) <= _MOST_CODES:
        levels = [level for level in table.data.inspected.levels(column) if level != "(blank)"]
        return table.controls.several(setting, label, levels, placeholder=empty)
    hint = f'"{column}" has too many values to list. Type the codes, with spaces between.'
    return _words(table.controls.text(f"{setting}.typed", label, placeholder="Such as 777 999", help=hint))


def _words(text: str) -> list[str]:
    """A comma parts two words only before a space, since "18,5" may be one number."""
    return [word for word in re.split(r",?\s+|;", text.strip()) if word]
