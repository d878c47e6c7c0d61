"""Splitting a packed key and stacking a wide table, which a visitor's own table may get unasked."""

import lorenz_core as lc
from lorenz_core.proposal import shape
from lorenz_dashboard.analysis.calls import Call, Data
from lorenz_dashboard.data_step.reading import Prepared

from .shaper import Shaper


def stacks_unasked(data: Prepared, page: str) -> bool:
    return not data.source.example and shape.stacks_unasked(data.inspected, page)


def split_key(table: Shaper) -> None:
    controls, frame, packed = table.controls, table.data.frame, shape.packed(table.data.inspected)
    unasked = bool(packed) and not table.data.source.example
    hint = 'For cells that hold several labels, such as "F,NR,AD". Each gets a column of its own.'
    if not controls.switch("step.split", f"Split a packed column{table.suffix}", unasked, help=hint):
        return
    texts = [name for name, kind in frame.dtypes.items() if kind.kind == "O"]
    for name in controls.several("step.split.columns", f"Columns to split{table.suffix}", texts, packed):
        table.apply(Call(lc.split_key, Data(), name), reads=[name])


def turn_long(table: Shaper, *, unasked: bool, values_default: str = "") -> None:
    controls, frame, suffix = table.controls, table.data.frame, table.suffix
    is_own = not table.data.source.example
    wide = shape.wide(table.data.inspected)
    hint = "For a table with a column for each year, month, week or place. They become rows."
    if not controls.switch("wide", f"Turn a wide table long{suffix}", unasked, help=hint):
        return
    stacked = _choose_stacked(table, wide.columns)
    hint = (
        'A heading such as "2019W01" gives a year and a week. A Total column is dropped, so that it is not'
        " mistaken for one of the values."
    )
    label = f"Read the headings, and drop totals{suffix}"
    # Off for an example, since a link to one counts on the plain stack's columns and names.
    tidy = controls.switch("stack_tidy", label, is_own, help=hint)
    more = {"placeholder": "Automatic"}
    names = controls.text("stack_names", f"Name for the column of headings{suffix}", **more).strip()
    values = controls.text(
        "stack_values", f"Name for the column of values{suffix}", values_default, **more
    ).strip()
    if not stacked:
        return
    if tidy:
        step = Call(lc.stack_columns, Data(), stacked, names=names or None, values=values or None)
        if stacked == wide.columns:  # which keeps a thousand weeks out of the script
            step = Call(lc.stack_columns, Data(), names=names or None, values=values or None)
    else:
        names = names or ("year" if all(name.isdigit() for name in stacked) else "group")
        counts = "count" if "cases" in frame else "cases"
        is_whole = frame[stacked].select_dtypes("number").mod(1).fillna(0).eq(0).all(axis=None)
        values = values or (counts if is_whole or not is_own else "value")
        step = Call(lc.to_long, Data(), stacked, names=names, values=values)
    table.apply(step, reads=stacked)


def _choose_stacked(table: Shaper, found: list[str]) -> list[str]:
    """A list of many columns would fill the side panel, so it is shown only on request."""
    controls = table.controls
    if len(found) > 12:
        label = f"Stack all {len(found):,}, {found[0]} to {found[-1]}{table.suffix}"
        if controls.switch("stack_all", label, controls.values.get("stack", found) == found):
            return found
        found = []
    return controls.several("stack", f"Columns to stack{table.suffix}", table.columns, found)
