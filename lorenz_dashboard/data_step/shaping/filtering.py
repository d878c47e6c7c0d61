"""Keeping only some rows: by a list of values, or by a range of numbers or dates."""

import lorenz_core as lc
from lorenz_dashboard.analysis.calls import Call, Data
from lorenz_dashboard.data_step.reading import Prepared
from lorenz_dashboard.forms.controls import Controls

from .shaper import MOST_LISTED, Shaped, Shaper

_MOST_NUMBERS_LISTED = 200


def keep_rows(data: Prepared, controls: Controls) -> Shaped:
    """The filter alone, for a table that has no other steps. A fault is raised."""
    table = Shaper(data, controls)
    filter_rows(table)
    if table.problem:
        raise table.problem
    return table.shaped()


def filter_rows(table: Shaper) -> None:
    keep, between = {}, {}
    label = f"Keep only some rows{table.suffix}, by"
    for name in table.controls.several("filter", label, table.columns, placeholder="Choose columns"):
        if values := _choose_values(table, name):
            keep[name] = values
        if (ends := _choose_range(table, name)) != (None, None):
            between[name] = ends
    if keep or between:
        step = Call(lc.filter_rows, Data(), keep=keep or None, between=between or None)
        table.apply(step, reads=[*keep, *between])


def _choose_values(table: Shaper, name: str) -> list[str]:
    kind = table.data.frame[name].dtype.kind
    if table.count_levels(name) <= (_MOST_NUMBERS_LISTED if kind in "iuf" else MOST_LISTED):
        label = f"Keep {name}{table.suffix}"
        return table.controls.several(
            f"keep.{name}", label, table.data.inspected.levels(name), placeholder="All"
        )
    if kind not in "iufM":
        table.columns_read.append(name)  # it may be numbers that wait for an answer
        table.controls.form.caption(f'"{name}" has too many different values to choose from.')
    return []


def _choose_range(table: Shaper, name: str) -> tuple[object, object]:
    column, controls = table.data.frame[name], table.controls
    if column.dtype.kind not in "iufM" or column.isna().all():
        return None, None
    ends = []
    with controls.row():
        for end, limit in (("from", column.min()), ("to", column.max())):
            setting, label = f"{end}.{name}", f"{name} {end}{table.suffix}"
            if column.dtype.kind == "M":
                ends.append(controls.text(setting, label, placeholder=str(limit.date())).strip() or None)
            else:
                ends.append(controls.number(setting, label, placeholder=f"{limit:.10g}"))
    return ends[0], ends[1]
