"""Choosing the standard population behind directly standardized rates."""

from dataclasses import dataclass

import lorenz_core as lc
from lorenz_dashboard.analysis.calls import Data
from lorenz_dashboard.data_step import preview, roles
from lorenz_dashboard.data_step.chooser import upload
from lorenz_dashboard.data_step.columns import Picker
from lorenz_dashboard.data_step.reading import load
from lorenz_dashboard.data_step.shaping import Shaped, keep_rows
from lorenz_dashboard.visit.source import Source

_BUILT_IN = {"ESP2013": "European, 2013", "WHO2000-2025": "WHO world, 2000-2025", "US2000": "US, 2000"}
_OWN = "upload"


@dataclass(frozen=True)
class Standard:
    """`argument` is what `standardize_rates` takes. The `table` is there if the visitor brought one."""

    title: str
    argument: str | Data
    table: Shaped | None = None


def choose_standard(pick: Picker) -> Standard | None:
    """None while the visitor's own table is awaited or at fault."""
    hint = (
        "For each group's directly standardized rate. The curve and the expected cases do not depend on it."
    )
    options = _BUILT_IN | {_OWN: "A table of my own"}
    name = pick.controls.choice("age_standard", "Standard population", options, help=hint)
    if name != _OWN:
        return Standard(_BUILT_IN[name], name)
    source = pick.need(
        upload(pick.controls, "standard", "Its age bands and people"),
        "Add the standard population's table in the side panel: one row an age band, with its people.",
    )
    if source is None:
        return None
    try:
        return _own_standard(pick, source)
    except lc.DataError as error:
        pick.problem = error
        preview.offer_reset(pick.controls.form, source)
        return None


def _own_standard(pick: Picker, source: Source) -> Standard:
    data = load(source)
    # Settings that name an upload's columns stay out of the page's own, which a link may carry.
    own = pick.controls.for_scope(f"standard:{data.scope}")
    table = keep_rows(data, own)
    its = Picker(table.data, own)
    columns = [its.column("age", "Its age bands", roles.STANDARD_AGE)]
    if "age_to" in its.profiles and columns != ["age_to"]:
        columns.append("age_to")
    columns.append(its.column("people", "Its people or weights", roles.STANDARD_WEIGHT))
    pick.unanswered += its.unanswered
    if questions := table.data.questions(its.used | set(table.columns_read)):
        preview.ask(pick.controls.form, source, questions)
        pick.need(None, "The side panel has a question about the standard population's table.")
    preview.preview(
        pick.controls.form,
        pick.controls.visit,
        source,
        data.table,
        title="The standard table, as it was read",
    )
    return Standard(source.name, Data(tuple(columns), "standard"), table)
