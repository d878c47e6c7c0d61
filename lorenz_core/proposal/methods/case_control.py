"""Reading a table for the case-control curves."""

from lorenz_core.proposal.reading import Reading
from lorenz_core.proposal.roles.people import READY_RISK, SCORE
from lorenz_core.proposal.roles.role import is_named
from lorenz_core.proposal.shared import model, people
from lorenz_core.proposal.shared.groups import read_split
from lorenz_core.vocabulary import headings as words

_RISK_SOURCES = {"predictors": "Predictors", "score": "A ready score"}
_SCALES = {"risk": "A risk or relative risk", "log-risk": "A log risk or log odds"}
_SAMPLING = {"separately": "Yes: a case-control study", "together": "No: a cohort or survey"}


def read(reading: Reading) -> None:
    people.read_repeats(reading)
    people.read_row_counts(reading)
    model.read_outcome(reading, "Case or control")
    matched_on = model.read_sets(reading)
    _read_sampling(reading)
    guess = "score" if reading.guess(READY_RISK) else "predictors"
    source = reading.layout_within(
        "risk_from", "Risk comes from", _RISK_SOURCES, guess, score="score", predictors="predictors"
    )
    reading.values |= dict.fromkeys(("score", "score_scale", "reverse", "subtype", "holdout"))
    if source == "score":
        reading.values |= {"predictors": [], "categorical": []}
        _read_score(reading)
    else:
        model.read_predictors(reading, unproposed=matched_on)
    read_split(reading)
    if reading["predictors"]:
        reading.optional("subtype", "Subtype of each case", place="extra")
        if not reading["matched_by"]:
            hint = "A yes/no column. Rows marked yes are not used to fit the model, only to test it."
            reading.optional("holdout", "Held-out sample", place="extra", hint=hint)
    people.need_people(reading)


def _read_sampling(reading: Reading) -> None:
    """Sets "sampling". No values can tell, so it is for the owner to say unless the table names controls."""
    outcome = reading["outcome"]
    reading.values["sampling"] = "separately"
    if reading["matched_by"] or not outcome:
        return
    labels = [*reading.levels(outcome), *reading.table.origin.get(outcome, ())]
    names_controls = any(words.JUST_CONTROL.search(words.split(label)) for label in labels)
    likely = names_controls or is_named(reading.profiles[outcome], words.CASES)
    reading.option(
        "sampling",
        "Cases sampled separately?",
        _SAMPLING,
        "separately" if likely else "together",
        sure=names_controls,
        place="explored",
        hint="Choose No if people were included whether or not they were cases. The table then shows how"
        " common the disease is (its prevalence).",
    )


def _read_score(reading: Reading) -> None:
    score = reading.column("score", "Score", SCORE, place="explored")
    if column := reading.profiles.get(score):
        evident = "risk" if column.low >= 0 and column.high <= 1 else None
        reading.option("score_scale", "The score is", _SCALES, evident, f'What kind of score is "{score}"?')
    model.read_direction(reading)
