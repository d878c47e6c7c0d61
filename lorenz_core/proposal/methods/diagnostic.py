"""Reading a table for a diagnostic test's curve."""

from lorenz_core.proposal.reading import Reading, RowUse
from lorenz_core.proposal.roles.counts import DISEASED, HEALTHY
from lorenz_core.proposal.roles.groups import GROUP
from lorenz_core.proposal.roles.people import EXPOSURE, OUTCOME
from lorenz_core.proposal.shared import model, people
from lorenz_core.proposal.shared.groups import read_order, read_split, repeats

_LAYOUTS = {"ratings": "One result, with its counts", "people": "One person"}


def read(reading: Reading) -> None:
    structure = reading.table.structure
    two_counts = structure.keys and len(structure.measures) == 2 and not reading.guess(OUTCOME)
    guess = "ratings" if reading.guess(HEALTHY) or two_counts else "people"
    layout = reading.layout("layout", "Each row holds", _LAYOUTS, guess, healthy="ratings", marker="people")
    if layout == "ratings":
        _read_ratings(reading)
    else:
        _read_people(reading)


def _read_ratings(reading: Reading) -> None:
    counts = [reading.column("diseased", "Diseased", DISEASED), reading.column("healthy", "Healthy", HEALTHY)]
    if not all(counts):
        reading.lack(DISEASED.lack)
    result = reading.optional("result", "Result", GROUP)
    read_order(reading, result, always=True)
    reading.values["summed"] = repeats(reading.table, [result] if result else [])
    split = read_split(reading)
    reading.use = RowUse([result, split], counts=counts) if result else None


def _read_people(reading: Reading) -> None:
    people.read_repeats(reading)
    people.read_row_counts(reading, takes_pairs=False)
    model.read_outcome(reading, "Disease")
    model.warn_of_sets(reading)
    read_order(reading, reading.column("marker", "Marker or rating", EXPOSURE, place="explored"))
    reading.switch("reverse", "Low values mean disease", place="explored")
    reading.values["reverse_other"] = False
    if reading.optional("other", "Second marker to compare", place="extra"):
        reading.switch("reverse_other", "Low values of the second marker mean disease", place="extra")
    read_split(reading)
    people.need_people(reading, DISEASED.lack)
