"""The second table of the risk percentile page: the population to standardize to."""

from dataclasses import dataclass

import lorenz_core as lc
from lorenz_dashboard.analysis.calls import Data
from lorenz_dashboard.catalogue import EXAMPLES
from lorenz_dashboard.data_step import preview, roles
from lorenz_dashboard.data_step.chooser import upload
from lorenz_dashboard.data_step.columns import Picker
from lorenz_dashboard.data_step.reading import load
from lorenz_dashboard.data_step.roles import Role
from lorenz_dashboard.data_step.shaping import Shaped, keep_rows
from lorenz_dashboard.visit.source import Source, example_source

_EXAMPLE = "nhanes_2017_income_health"


@dataclass(frozen=True)
class Standard:
    """The standard population's table and its columns. Without one, all are None."""

    table: Shaped | None = None
    exposure: Data | dict[str, Data] | None = None  # by the study's column, where others adjust the exposure
    weights: Data | None = None
    percentiles: Data | None = None


def choose_standard(pick: Picker, exposure: str, adjusting: list[str]) -> Standard:
    """`adjusting` names the columns that pre-adjust the exposure."""
    source = _choose_source(pick)
    if source is None:
        return Standard()
    try:
        data = load(source)
        # Settings that name an upload's columns stay out of the page's own, which a link may carry.
        controls = (
            pick.controls.part("standard")
            if source.example
            else pick.controls.for_scope(f"standard:{data.scope}")
        )
        table = keep_rows(data, controls)
    except lc.DataError as error:
        pick.problem = error
        preview.offer_reset(pick.controls.form, source)
        return Standard()
    standard_pick = Picker(table.data, controls)
    standard = _choose_columns(standard_pick, table, exposure, adjusting)
    pick.unanswered += standard_pick.unanswered
    if questions := table.data.questions(standard_pick.used | set(table.columns_read)):
        preview.ask(pick.controls.form, source, questions)
        pick.need(None, "The side panel has a question about the standard population's table.")
    if not source.example:
        preview.preview(
            pick.controls.form,
            pick.controls.visit,
            source,
            data.table,
            title="The standard table, as it was read",
        )
    return standard


def _choose_source(pick: Picker) -> Source | None:
    kinds = {
        "none": "The study's own people",
        "upload": "A table of my own",
        "example": EXAMPLES[_EXAMPLE].title,
    }
    kind = pick.controls.choice("standard", "Take the percentiles from", kinds)
    if kind == "upload":
        return pick.need(
            upload(pick.controls, "standard", "Standard population"),
            "Add the standard population's table in the side panel.",
        )
    return example_source(_EXAMPLE) if kind == "example" else None


def _choose_columns(pick: Picker, table: Shaped, exposure: str, adjusting: list[str]) -> Standard:
    column = Data(pick.column("exposure", "Its exposure", Role.named(exposure)), "standard")
    others = {
        name: Data(pick.column(f"for.{name}", f"Its {name}", Role.named(name)), "standard")
        for name in adjusting
    }
    columns = {exposure: column, **others} if others else column
    percentiles = pick.optional(
        "percentiles", "Its percentiles (0 to 100), if it lists them", roles.PERCENTILES
    )
    if percentiles:
        per = 100 if pick.profiles[percentiles].high > 1 else 1
        return Standard(table, columns, percentiles=Data(percentiles, "standard", per=per))
    weights = pick.optional("weights", "Its sampling weights or counts", roles.FREQUENCIES)
    return Standard(table, columns, weights=Data(weights, "standard") if weights else None)
