"""The data step that every page shares: turn a wide table long, and keep only some rows."""

import re
from dataclasses import dataclass

import streamlit as st

import lorenz_core as lc
from lorenz_dashboard.analysis.calls import Call, Data
from lorenz_dashboard.visit.source import NO_TABLE
from lorenz_dashboard.widgets.controls import Controls

from .reading import Prepared

ROW_SETTINGS = ("wide", "stack", "filter", "keep.", "from.", "to.")
"""How the names of this step's settings begin."""
_MOST_LISTED = 2000


@dataclass(frozen=True)
class Shaped:
    """A table as the visitor has shaped it with `controls`. A step that failed left its `problem`."""

    data: Prepared
    controls: Controls
    filtered_by: tuple[str, ...] = ()
    problem: lc.DataError | None = None


def shape_rows(data: Prepared, page_controls: Controls) -> Shaped:
    """Draw the controls that reshape and filter the table, and apply them."""
    if data.source is NO_TABLE:
        return Shaped(data, page_controls)
    # A visitor's own filter follows their table from page to page.
    controls = page_controls if data.source.is_example else Controls(f"rows:{data.scope}")
    with st.expander("Filter or reshape the rows", icon=":material/filter_alt:"):
        filter_place = st.container()
        try:
            data = turn_long(data, controls)
            with filter_place:
                return keep_rows(data, controls)
        except lc.DataError as error:
            return Shaped(data, controls, problem=error)


def year_columns(data: Prepared) -> list[str]:
    return [name for name in data.profiles if re.fullmatch(r"(1[89]|20)\d\d", name)]


def turn_long(data: Prepared, controls: Controls) -> Prepared:
    years = year_columns(data)
    hint = (
        "For a table with a column for each year or place. They become one column of names and one of values."
    )
    if not controls.switch("wide", "Turn a wide table long", help=hint):
        return data
    stacked = controls.several("stack", "Columns to stack", list(data.profiles), years)
    names = controls.text("stack_names", "Call their names", "year" if years else "group")
    values = controls.text(
        "stack_values", "Call their values", "count" if "cases" in data.profiles else "cases"
    )
    if not stacked:
        return data
    return data.after(Call(lc.to_long, Data(), stacked, names=names, values=values), {values: stacked})


def keep_rows(data: Prepared, controls: Controls) -> Shaped:
    usable = [
        name for name, column in data.profiles.items() if column.numeric or column.distinct <= _MOST_LISTED
    ]
    keep, between = {}, {}
    for name in controls.several("filter", "Keep only some rows, by", usable, placeholder="Choose columns"):
        column = data.profiles[name]
        if column.numeric and column.distinct > 30:
            with st.container(horizontal=True):
                low = controls.number(f"from.{name}", f"{name} from", placeholder=f"{column.low:g}")
                high = controls.number(f"to.{name}", f"{name} to", placeholder=f"{column.high:g}")
            if low is not None or high is not None:
                between[name] = (
                    float(column.low) if low is None else low,
                    float(column.high) if high is None else high,
                )
        elif values := controls.several(f"keep.{name}", f"Keep {name}", data.levels(name), placeholder="All"):
            keep[name] = values
    if keep or between:
        data = data.after(Call(lc.filter_rows, Data(), keep=keep or None, between=between or None))
    return Shaped(data, controls, (*keep, *between))
