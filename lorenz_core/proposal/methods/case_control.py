"""Reading a table for the case-control curves."""

from lorenz_core.proposal.reading import Reading
from lorenz_core.proposal.roles.people import READY_RISK, SCORE
from lorenz_core.proposal.shared import model, people
from lorenz_core.proposal.shared.groups import read_split

_RISK_SOURCES = {"predictors": "Predictors", "score": "A ready score"}
_SCALES = {"risk": "A risk or relative risk", "log-risk": "A log risk or log odds"}


def read(reading: Reading) -> None:
    people.read_repeats(reading)
    people.read_row_counts(reading)
    model.read_outcome(reading, "Case or control")
    matched_on = model.read_sets(reading)
    guess = "score" if reading.guess(READY_RISK) else "predictors"
    source = reading.layout_within(
        "risk_from", "Risk comes from", _RISK_SOURCES, guess, score="score", predictors="predictors"
    )
    reading.values |= dict.fromkeys(("score", "score_scale", "subtype", "holdout"))
    if source == "score":
        reading.values |= {"predictors": [], "categorical": []}
        _read_score(reading)
    else:
        model.read_predictors(reading, unproposed=matched_on)
    read_split(reading)
    if reading["predictors"]:
        reading.optional("subtype", "Subtype of each case", place="extra")
        if not reading["matched_by"]:
            hint = "A yes/no column. Its yes rows only validate the fit."
            reading.optional("holdout", "Held-out sample", place="extra", hint=hint)
    people.need_people(reading)


def _read_score(reading: Reading) -> None:
    score = reading.column("score", "Score", SCORE, place="explored")
    if column := reading.profiles.get(score):
        evident = "risk" if column.low >= 0 and column.high <= 1 else None
        reading.option("score_scale", "The score is", _SCALES, evident, f'What kind of score is "{score}"?')
