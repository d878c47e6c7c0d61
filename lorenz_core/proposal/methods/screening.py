"""Reading a table for the screening planner: its risks come from people, from groups or from a model."""

from collections.abc import Collection
from dataclasses import replace

from lorenz_core.proposal.inspected import Inspected, remembered
from lorenz_core.proposal.reading import Reading
from lorenz_core.proposal.roles.counts import CASES, EXPECTED, NAMED_POPULATION, POPULATION
from lorenz_core.proposal.roles.people import OUTCOME, SCORE, SUBGROUP
from lorenz_core.proposal.roles.role import Role
from lorenz_core.proposal.roles.times import ENDING, follow_up_columns
from lorenz_core.proposal.shared import counts, model, people
from lorenz_core.proposal.shared.groups import read_group, repeats

from .follow_up import read_followed_outcome, refuse_follow_up_in_a_model

_LAYOUTS = {
    "people": "A risk or score for each person",
    "groups": "Cases and population by group",
    "model": "Cases, controls and predictors",
}
_SCALES = {
    "risk": "A risk, from 0 to 1",
    "percent": "A risk in percent",
    "relative": "A relative risk",
    "score": "A score that only ranks people",
}


def read(reading: Reading) -> None:
    guess = _guess_layout(reading.table)
    layout = reading.layout(
        "layout", "The table holds", _LAYOUTS, guess, score="people", cases="groups", predictors="model"
    )
    {"people": _read_people, "groups": _read_groups, "model": _read_model}[layout](reading)
    if reading.lacks:
        reading.lacks = SCORE.lack


def _guess_layout(table: Inspected) -> str:
    if people.guess_pair(table) and not POPULATION.guess(table):
        return "model"
    if counts.guess_layout(table) in ("counts", "expected"):
        return "groups"
    if SCORE.guess(table):
        return "people"
    # Cases may go by the disease's own name, such as "Measles", so their column has to be asked for.
    lists_groups = table.structure.keys and NAMED_POPULATION.guess(table) and not OUTCOME.best(table)
    return "groups" if lists_groups else "model"


@remembered
def _score_role(table: Inspected) -> Role:
    """A follow-up time is known only afterwards, so it is not suggested as the score."""
    ending = next(iter(ENDING.likely(table)), None)
    times = set(follow_up_columns(table, ending)).difference(SCORE.best(table))
    return replace(SCORE, fits=lambda column: SCORE.fits(column) and column.name not in times)


def _read_people(reading: Reading) -> None:
    people.read_repeats(reading)
    people.read_row_counts(reading, takes_weights=True)
    score = reading.column("score", "Risk or score", _score_role(reading.table))
    if column := reading.profiles.get(score):
        evident = "risk" if column.low >= 0 and column.high <= 1 else None
        reading.option(
            "scale", "That column holds", _SCALES, evident, f'Is "{score}" a risk, a percentage or a score?'
        )
    model.read_direction(reading)
    read_followed_outcome(reading, score)
    _read_comparisons(reading, but=[reading["outcome"], score])
    people.read_survey(reading)


def _read_model(reading: Reading) -> None:
    people.read_repeats(reading)
    people.read_row_counts(reading)
    outcome = model.read_outcome(reading, "Case or control")
    refuse_follow_up_in_a_model(reading, outcome)
    model.read_predictors(reading)
    model.warn_of_sets(reading)
    _read_comparisons(reading, but=[outcome, "risk"])
    people.need_people(reading)


def _read_groups(reading: Reading) -> None:
    reading.column("cases", "Cases", CASES)
    hint = (
        "Groups are then invited in order of their cases divided by their expected cases. Each group's"
        " population is still needed, to work out how many cases are found."
    )
    guess = reading.guess(EXPECTED) if counts.has_expected_cases(reading.table) else None
    reading.optional("expected", "Expected cases, if known", default=guess, hint=hint)
    counts.read_population(reading)
    groups = read_group(reading, "summed")
    counts.pool_counts(reading, groups)
    counts.read_summing(reading, groups)
    reading.values |= {"alternatives": [], "groups": None, "ages": None}
    if reading["adjusted"]:
        return
    if reading["summed"]:  # only the group's own name is then left to rank or compare by
        _read_other_scores(reading, but=[name for name in reading.profiles if [name] != groups])
    else:
        _read_other_scores(reading, but=["risk"])
        _read_subgroups(reading)
    age = reading.table.structure.age
    if age and ([age] == groups or not repeats(reading.table, groups)):  # each group lies within one band
        reading.found("ages", [age], for_curve=False)
        reading.values["ages"] = age


def _read_comparisons(reading: Reading, but: Collection[str | None]) -> None:
    _read_other_scores(reading, but)
    _read_subgroups(reading)
    ages = [name for name, column in reading.profiles.items() if column.numeric and column.ages]
    reading.optional(
        "ages",
        "Age, for eligibility",
        default=ages[0] if len(ages) == 1 else None,
        for_curve=False,
        place="extra",
        hint="Lets you invite only people in an age range, and shows which ages gain or lose invitations.",
    )


def _read_other_scores(reading: Reading, but: Collection[str | None]) -> None:
    hint = "Such as age alone. Higher values are invited first."
    reading.columns("alternatives", "Other scores to compare", but=but, place="extra", hint=hint)


def _read_subgroups(reading: Reading) -> None:
    reading.optional("groups", "Check fairness across", SUBGROUP, place="extra")
