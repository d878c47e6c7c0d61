"""The second table of the risk percentile page: the population to standardize to."""

from dataclasses import dataclass

from lorenz_core.proposal.shared.standards import read_exposure_standard
from lorenz_dashboard.analysis.calls import Data
from lorenz_dashboard.catalogue import EXAMPLES
from lorenz_dashboard.data_step.chooser import upload
from lorenz_dashboard.data_step.picker import Picker
from lorenz_dashboard.data_step.shaping import Shaped
from lorenz_dashboard.data_step.standard_table import read_standard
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
    read = source and read_standard(
        pick, source, lambda its: read_exposure_standard(its, exposure, adjusting)
    )
    if not read:
        return Standard()
    table, reading = read
    column = Data(reading["exposure"] or "", "standard")
    others = {name: Data(reading[f"for.{name}"] or "", "standard") for name in adjusting}
    columns = {exposure: column, **others} if others else column
    if percentiles := reading["percentiles"]:
        per = 100 if reading.profiles[percentiles].high > 1 else 1
        return Standard(table, columns, percentiles=Data(percentiles, "standard", per=per))
    return Standard(
        table, columns, weights=Data(reading["weights"], "standard") if reading["weights"] else None
    )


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
