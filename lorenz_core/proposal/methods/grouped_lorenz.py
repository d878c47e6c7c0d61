"""Reading a table for the grouped Lorenz curve."""

from dataclasses import replace

from lorenz_core.proposal.keys import is_taken_as_given
from lorenz_core.proposal.reading import Reading, RowUse
from lorenz_core.proposal.roles.counts import CASES_ALONE
from lorenz_core.proposal.roles.groups import UNIT
from lorenz_core.proposal.roles.people import VALUE, WEIGHTS
from lorenz_core.proposal.shared import counts, estimates
from lorenz_core.proposal.shared.groups import read_group, read_split
from lorenz_core.results import Note

_LAYOUTS = counts.LAYOUTS | {"values": "One value"} | estimates.LAYOUT


def read(reading: Reading) -> None:
    table, reading.follows = reading.table, "proposed"
    guess = "estimates" if estimates.holds_estimates(table) else counts.guess_layout(table) or "values"
    layout = reading.layout(
        "layout", "Each row holds", _LAYOUTS, guess, value="values", estimate="estimates", **counts.TELLTALES
    )
    if layout == "values":
        _read_values(reading)
    elif layout == "estimates":
        estimates.read_estimates(reading)
        groups = read_group(reading, "averaged")
        estimates.pool_estimates(reading, [*(groups or table.structure.keys), read_split(reading)])
    else:
        counts.read_counts(reading, layout)
        groups = read_group(reading, "summed")
        counts.pool_counts(reading, groups, read_split(reading), takes_reference=True)
        counts.read_summing(reading, groups)


def _read_values(reading: Reading) -> None:
    reading.follows = "offered"  # such values have no errors to weigh the periods by
    value = reading.column("value", "Value", VALUE)
    keys = reading.table.structure.keys
    if keys and value in CASES_ALONE.likely(reading.table)[:1] and reading.profiles[value].whole:
        message = (
            "No population is used, so a large group has many cases even if its risk is ordinary. To compare"
            " risks, add each group's population."
        )
        reading.notes.append(Note("counts-alone", message, "warning"))
        reading.choices["value"] = replace(reading.choices["value"], sure="value" in reading.given)
    reading.optional("weights", "Sampling weights", WEIGHTS)
    unit = (
        reading.column("unit", "What is a group?", UNIT) if keys and not is_taken_as_given(reading) else None
    )
    reading.use = RowUse([unit, read_split(reading)], values=[value])
