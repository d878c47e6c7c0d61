"""Reading a table for the concentration curve."""

from lorenz_core.proposal.following import read_waves
from lorenz_core.proposal.reading import Reading
from lorenz_core.proposal.roles.groups import LEVEL_NAMES
from lorenz_core.proposal.roles.people import RANK
from lorenz_core.proposal.shared import counts, estimates, people
from lorenz_core.proposal.shared.groups import read_order, read_split
from lorenz_core.proposal.shared.model import read_categorical, read_outcome

_LAYOUTS = counts.LAYOUTS | {"people": "One person"} | estimates.LAYOUT


def read(reading: Reading) -> None:
    table, reading.follows = reading.table, "proposed"
    guess = "estimates" if estimates.holds_estimates(table) else counts.guess_layout(table) or "people"
    layout = reading.layout(
        "layout",
        "Each row holds",
        _LAYOUTS,
        guess,
        outcome="people",
        estimate="estimates",
        **counts.TELLTALES,
    )
    if layout == "people":
        _read_people(reading)
    elif layout == "estimates":
        _read_estimates(reading)
    else:
        _read_groups(reading, layout)


def _read_exposure(reading: Reading) -> str:
    exposure = reading.column("exposure", "Exposure to rank by", RANK, place="explored")
    read_order(reading, exposure)
    return exposure


def _read_groups(reading: Reading, layout: str) -> None:
    counts.read_counts(reading, layout)
    exposure = _read_exposure(reading)
    counts.pool_counts(reading, [exposure] if exposure else [], read_split(reading), takes_reference=True)
    reading.values["labels"] = None
    if exposure and reading.profiles[exposure].unique and not reading["adjusted"]:
        reading.optional("labels", "Level names", LEVEL_NAMES, place="extra")


def _read_estimates(reading: Reading) -> None:
    estimates.read_estimates(reading)
    exposure, split = _read_exposure(reading), read_split(reading)
    aliases = reading.table.structure.aliases
    named_by = next((key for key in aliases if exposure in aliases[key]), None)
    labels = reading.optional("labels", "Level names", LEVEL_NAMES, default=named_by, place="extra")
    estimates.pool_estimates(reading, [exposure, labels, split])


def _read_people(reading: Reading) -> None:
    people.read_repeats(reading)
    people.read_row_counts(reading, takes_weights=True)
    outcome = read_outcome(
        reading, "Outcome", may_be_amount=True, hint="Yes or no, or an amount such as a cost."
    )
    _read_exposure(reading)
    people.read_survey(reading, takes_replicates=True)
    split = read_split(reading)
    read_waves(reading)
    label = "Split the index among predictors"
    read_categorical(reading, reading.columns("predictors", label, but=[outcome, split], place="extra"))
    people.need_people(reading, "cases and population, or an outcome for each person")
