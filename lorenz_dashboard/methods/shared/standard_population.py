"""Choosing the standard population behind directly standardized rates."""

from dataclasses import dataclass

from lorenz_core.proposal.shared.standards import read_age_standard
from lorenz_dashboard.analysis.calls import Data
from lorenz_dashboard.data_step.chooser import upload
from lorenz_dashboard.data_step.picker import Picker
from lorenz_dashboard.data_step.shaping import Shaped
from lorenz_dashboard.data_step.standard_table import read_standard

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
        "Each group's standardized rate is the rate that it would have with this population's ages. The"
        " curve and the expected cases do not depend on this choice."
    )
    options = _BUILT_IN | {_OWN: "A table of my own"}
    name = pick.controls.choice("age_standard", "Standard population", options, help=hint)
    if name != _OWN:
        return Standard(_BUILT_IN[name], name)
    source = pick.need(
        upload(pick.controls, "standard", "Its age bands and people"),
        "Add the standard population's table in the side panel: one row for each age band, with its number"
        " of people.",
    )
    if source is None or (read := read_standard(pick, source, read_age_standard)) is None:
        return None
    table, reading = read
    ends = ["age_to"] if "age_to" in reading.profiles and reading["age"] != "age_to" else []
    columns = (reading["age"] or "", *ends, reading["people"] or "")
    return Standard(source.name, Data(columns, "standard"), table)
