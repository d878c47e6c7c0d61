"""Reading a table for the risk percentile curve."""

from lorenz_core.proposal.reading import Reading
from lorenz_core.proposal.roles.people import EXPOSURE, PERSON
from lorenz_core.proposal.roles.role import named
from lorenz_core.proposal.roles.times import ENTRY, exit_time
from lorenz_core.proposal.shared import model, people
from lorenz_core.proposal.shared.groups import read_split
from lorenz_core.vocabulary import headings as words

_DESIGNS = {
    "case-control": "Case-control",
    "cohort": "Cohort, outcome only",
    "cox": "Cohort with follow-up time (Cox)",
}


def read(reading: Reading) -> None:
    people.read_repeats(reading)
    timed = set(named(words.EXIT, words.FOLLOW_UP)(reading.table)) & set(exit_time(None).best(reading.table))
    design = reading.layout(
        "design", "Study design", _DESIGNS, "cox" if timed else "case-control", time="cox"
    )
    outcome = model.read_outcome(reading, "Outcome")
    reading.values |= dict.fromkeys(("time", "entry", "person"))
    if design == "cox":
        reading.column("time", "Time or age at exit", exit_time(outcome or None))
        reading.optional("entry", "Time or age at entry", ENTRY, if_empty="Everyone at 0")
        hint = "Needed only if a person's follow-up is cut into several rows."
        reading.optional("person", "Person's identifier", PERSON, hint=hint, if_empty="One row each")
    else:
        model.warn_of_sets(reading)
    reading.column("exposure", "Exposure", EXPOSURE, place="explored")
    read_split(reading)
    model.read_categorical(
        reading, reading.columns("covariates", "Covariates", but=reading.used, place="extra")
    )
    reading.optional(
        "per",
        "Exposure per unit of",
        place="extra",
        hint="Divides the exposure by this column, to give grams per calorie, for example.",
    )
    hint = "Divides each person's exposure by the median exposure of people of the same age."
    reading.optional("age", "Age, for exposure relative to age", place="extra", hint=hint)
    people.need_people(reading)
    if people.guess_counts(reading.table)[1]:
        reading.lack("one row for each person")
