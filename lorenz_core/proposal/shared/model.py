"""A model of risk: its outcome, its predictors or ready score, and any matched sets."""

from collections.abc import Collection, Sequence

from lorenz_core.methods.case_control.pairing import MatchedSets, find_matched_sets
from lorenz_core.proposal.inspected import Inspected, remembered
from lorenz_core.proposal.parts import Doubt, Remedy
from lorenz_core.proposal.reading import Reading
from lorenz_core.proposal.roles.identifiers import identifiers
from lorenz_core.proposal.roles.people import OUTCOME, PREDICTOR, WEIGHTS, is_category
from lorenz_core.proposal.roles.role import is_amount
from lorenz_core.proposal.roles.times import follow_up_columns
from lorenz_core.results import DataError
from lorenz_core.structure.profile import has_at_most

from .codes import read_case

_MOST_PROPOSED = 12  # a table with more was not made for one model, so its owner must pick
_MOST_TAKEN_UNASKED = 3  # so few columns beside an outcome are there to predict it
_MOST_CODES = 100  # a column with more numbers than this is not offered as categories


def read_outcome(reading: Reading, label: str, *, may_be_amount: bool = False, hint: str = "") -> str:
    outcome = reading.column("outcome", label, OUTCOME, hint=hint)
    read_case(reading, outcome, may_be_amount=may_be_amount)
    return outcome


def read_direction(reading: Reading) -> None:
    """Sets "reverse", for a ready score."""
    hint = (
        "Switch this on if a low value means a high risk. A chance of survival is then turned into a risk,"
        " and any other score has its sign reversed."
    )
    reading.switch("reverse", "Low values are the risky ones", place="rare", hint=hint)


def read_predictors(reading: Reading, unproposed: Collection[str] = ()) -> None:
    """Sets "predictors", from a list of them or of those to leave out."""
    outcome = reading["outcome"]
    hint = "Every column that could be a predictor, apart from those that you list."
    if reading.switch("all_but", "Use every column as a predictor", place="explored", hint=hint):
        possible = PREDICTOR.likely(reading.table, reading.used)
        left_out = reading.some_of("left_out", "Columns to leave out", possible, place="explored")
        reading.found("predictors", [name for name in possible if name not in left_out])
    else:
        possible = [name for name in _likely_predictors(reading, outcome) if name not in unproposed]
        likely = [name for name in possible if name not in identifiers(reading.table)]
        reading.columns(
            "predictors",
            "Predictors",
            likely if len(likely) <= _MOST_PROPOSED else [],
            role=PREDICTOR,
            but=[outcome],
            sure=likely == possible and len(likely) <= _MOST_TAKEN_UNASKED,
            place="explored",
            if_empty="Choose columns",
        )
    if not reading["predictors"]:
        reading.ask("predictors", PREDICTOR.question)
        if not PREDICTOR.likely(reading.table, reading.used):
            reading.lack(PREDICTOR.lack)
    read_categorical(reading, reading["predictors"], place="explored")


def _likely_predictors(reading: Reading, outcome: str) -> list[str]:
    """A follow-up time, or a column named after the outcome such as its subtype, gives the answer away."""
    table = reading.table
    outcome_words = set(reading.profiles[outcome].words.split()) if outcome else set()
    taken = [*reading.mentioned, WEIGHTS.guess(table), *follow_up_columns(table, outcome)]
    likely = PREDICTOR.likely(table, taken)
    return [name for name in likely if outcome_words.isdisjoint(reading.profiles[name].words.split())]


def read_categorical(
    reading: Reading, predictors: Sequence[str], *, place: str = "extra", default: Sequence[str] = ()
) -> None:
    """Sets "categorical": which of the numeric predictors are codes for categories."""
    columns = [reading.profiles[name] for name in predictors]
    numeric = [column for column in columns if is_amount(column) and has_at_most(column, _MOST_CODES)]
    reading.values["categorical"] = []
    if numeric:
        proposed = [c.name for c in numeric if (c.name in default if default else is_category(c))]
        hint = (
            "Text columns are always categories. List a column of numbers here if the numbers are only"
            " codes. Otherwise it is treated as an amount, and fitted as a straight line."
        )
        names = [column.name for column in numeric]
        reading.some_of("categorical", "Treat as categories", names, proposed, place=place, hint=hint)


@remembered
def matched_sets(table: Inspected, outcome: str, case: str | None) -> MatchedSets | None:
    try:
        return find_matched_sets(table.frame, outcome=outcome, case=case)
    except DataError:  # what a case is has yet to be said
        return None


def read_sets(reading: Reading) -> tuple[str, ...]:
    """Sets "matched_by", and gives the columns that the sets were matched on."""
    outcome = reading["outcome"]
    found = (
        matched_sets(reading.table, outcome, reading["case"])
        if outcome and not reading["row_counts"]
        else None
    )
    chosen = reading.optional(
        "matched_by",
        "Matched sets",
        default=found.column if found and found.evident else None,
        place="main" if found else "rare",
        hint="A column that gives each case and its own controls the same value.",
        if_empty="Not matched",
    )
    if found and not chosen:
        message = (
            f'"{found.column}" pairs cases with controls, in {found.sets:,} sets, as in a matched study.'
        )
        remedy = Remedy("These are the matched sets", {"matched_by": found.column})
        reading.doubts.append(Doubt("looks-matched", message, columns=(found.column,), remedies=(remedy,)))
    return found.matched_on if found and chosen == found.column else ()


def warn_of_sets(reading: Reading) -> None:
    """For a method that takes the controls as a sample of the population."""
    outcome = reading["outcome"]
    if outcome and (found := matched_sets(reading.table, outcome, reading["case"])):
        message = (
            f'"{found.column}" seems to pair cases with controls, but this method ignores the matching. If'
            " the study was matched, its controls do not represent the population, and these figures are"
            " biased. The case-control page allows for matching."
        )
        reading.doubts.append(Doubt("looks-matched", message, columns=(found.column,), lasting=True))
