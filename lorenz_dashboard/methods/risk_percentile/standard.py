"""The second table of the risk percentile page: the population to standardize to."""

from typing import Any

import lorenz_core as lc
from lorenz_dashboard.analysis.calls import Data
from lorenz_dashboard.catalogue import EXAMPLES
from lorenz_dashboard.data_step import prepare, preview, roles
from lorenz_dashboard.data_step.chooser import upload
from lorenz_dashboard.data_step.columns import Picker
from lorenz_dashboard.data_step.roles import Role
from lorenz_dashboard.run.page import Page
from lorenz_dashboard.visit.source import example_source
from lorenz_dashboard.widgets.controls import Controls

_EXAMPLE = "nhanes_2017_income_health"


def choose_standard(page: Page, exposure: str, adjusting: list[str]) -> dict[str, Any]:
    """The `standard` keywords of `risk_percentile`.

    `adjusting` names the columns that pre-adjust the exposure.
    """
    kinds = {
        "none": "The study's own people",
        "upload": "A table of my own",
        "example": EXAMPLES[_EXAMPLE].title,
    }
    kind = page.controls.choice("standard", "Take the percentiles from", kinds)
    if kind == "none":
        return {}
    source = example_source(_EXAMPLE) if kind == "example" else upload("standard", "Standard population")
    if page.pick.need(source, "the standard population's table") is None or source is None:
        return {}
    try:
        data = prepare.load(source)
        # Settings that name an upload's columns stay out of the page's own, which a link may carry.
        controls = page.controls.part("standard") if source.example else Controls(f"standard:{data.scope}")
        data, filters = prepare.keep_rows(data, controls)
    except lc.DataError as error:
        page.problem = error
        preview.offer_reset(source)
        return {}
    pick = Picker(data, controls)
    column = pick.column("exposure", "Its exposure", Role.named(exposure))
    others = {name: pick.column(f"for.{name}", f"Its {name}", Role.named(name)) for name in adjusting}
    percentiles = pick.optional(
        "percentiles", "Its percentiles (0 to 100), if it lists them", roles.PERCENTILES
    )
    weights = (
        None if percentiles else pick.optional("weights", "Its sampling weights or counts", roles.FREQUENCIES)
    )
    if questions := data.questions(pick.used | set(filters)):
        preview.ask(source, questions)
        pick.unanswered.append("an answer about the standard population's table")
    if not source.example:
        preview.preview(source, data.table, title="The standard table, as it was read")
    page.pick.unanswered += pick.unanswered
    page.second = data, controls
    standard: Any = Data(column, "standard")
    if others:
        standard = {exposure: standard, **{name: Data(theirs, "standard") for name, theirs in others.items()}}
    listed = Data(percentiles, "standard") if percentiles else None
    if percentiles and data.profiles[percentiles].high > 1:
        listed = Data(percentiles, "standard", per=100)
    return {
        "standard": standard,
        "standard_weights": weights and Data(weights, "standard"),
        "standard_percentiles": listed,
    }
