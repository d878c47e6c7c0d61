"""What is done about each key of a table whose rows a method pools. Each decision becomes a choice."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

from lorenz_core.results import DataError, Note, first_few
from lorenz_core.structure.account import Settled, settle_keys
from lorenz_core.structure.options import ADJUST, ALL, BOTH, KEEP, ONLY, SUM
from lorenz_core.structure.profile import TIME_KINDS
from lorenz_core.tables.table import Decision

from .following import FOLLOW, FOLLOW_WORDING, can_follow, follow, is_proposed
from .parts import Choice, Doubt, Place, Remedy
from .reading import MOST_ANSWERS, Reading

PREFIX = "rows."
"""With a decision's key after it, the name of its choice."""
AS_GIVEN = "as_given"
UNASKED_ROWS = "unasked_rows"
"""Given as "keep", totals and tiers that no setting speaks of are kept and doubted, and not asked about."""


def is_taken_as_given(reading: Reading) -> bool:
    return reading.given.get(AS_GIVEN) is True


def arguments_for_keys(reading: Reading) -> dict[str, Any]:
    """The arguments of `account_for_keys`, apart from its choices."""
    use = reading.use
    assert use is not None
    roles = {*use.groups, *use.counts, use.population, *use.rates, *use.values, *(use.adjust_for or ())}
    return {
        "groups": _listed(use.groups),
        "counts": _listed(use.counts),
        "population": use.population,
        "rates": _listed(use.rates),
        "values": _listed(use.values),
        "also": sorted(reading.mentioned - roles),
        "adjust_for": None if use.adjust_for is None else tuple(use.adjust_for),
    }


def _listed(names: Iterable[str | None]) -> list[str]:
    return list(dict.fromkeys(name for name in names if name))


def read_keys(reading: Reading) -> None:
    """Sets `reading.rows`, unless they are taken as they stand."""
    if reading.use is None or not reading.table.structure.keys:
        return
    hint = (
        "For a table that you have prepared yourself. Totals are not left out, and a repeated population is"
        " counted on every row."
    )
    as_given = reading.switch(AS_GIVEN, "Take the rows as they stand", place="rare", hint=hint)
    if reading.is_waiting:
        return

    try:
        followed = None if as_given else _decision_to_follow(reading)
        if followed:
            follow(reading, followed.column or "")
        answers = _answers(reading) | ({followed.key: ALL} if followed else {})
        rows = _settled(reading, answers)
        if reading.given.get(UNASKED_ROWS) == KEEP:
            rows = _with_unasked_rows_kept(reading, rows, answers)
    except DataError as error:
        if not reading.lenient:
            raise
        reading.problem = error
        return

    if as_given:
        _warn_of_rows_as_given(reading, rows)
    else:
        reading.rows = rows
        _add_choices(reading, rows, followed)


def _given(reading: Reading) -> dict[str, Any]:
    """What has been given about the rows, by the key of its decision."""
    given = reading.given.items()
    return {name.removeprefix(PREFIX): value for name, value in given if name.startswith(PREFIX) and value}


def _answers(reading: Reading) -> dict[str, Any]:
    """The same, less any wish to follow periods, which is no option of `settle_keys`."""
    return {key: answer for key, answer in _given(reading).items() if answer != FOLLOW}


def _decision_to_follow(reading: Reading) -> Decision | None:
    """The one decision about time whose periods are followed, as it stands while they are not.

    The other decisions may leave periods out, so it takes a trial settling to know which remain.
    """
    answers = _answers(reading)
    asked = _given(reading).keys() - answers.keys()
    possible = [each for each in _settled(reading, answers).decisions if can_follow(reading, each)]
    if not reading.lenient and (refused := asked - {decision.key for decision in possible}):
        remedy = (
            "Choose a column of years or periods, use a page that can follow them, and leave"
            ' "Compare groups by" empty.'
        )
        raise DataError(f"{first_few(sorted(refused), quote=True)} cannot be followed over time", remedy)
    proposed = (each for each in possible if each.key not in answers and is_proposed(reading, each))
    return next((each for each in possible if each.key in asked), next(proposed, None))


def _settled(reading: Reading, answers: Mapping[str, Any]) -> Settled:
    table, arguments = reading.table, arguments_for_keys(reading)
    choices = {key: str(answer) for key, answer in answers.items()}
    return table.remember_rows(
        ("keys", repr(arguments), repr(choices), reading.lenient),
        lambda: settle_keys(
            table.frame, table.structure, **arguments, choices=choices, lenient=reading.lenient
        ),
    )


def _with_unasked_rows_kept(reading: Reading, rows: Settled, answers: Mapping[str, Any]) -> Settled:
    """For settings that were complete once: totals and tiers that are noticed now are only doubted."""
    kept = {"parents": KEEP, "tier": ALL, "parts": BOTH}
    new = [each for each in rows.decisions if each.question and each.key.partition(":")[0] in kept]
    if not new:
        return rows
    for each in new:
        reading.doubts.append(
            Doubt(
                "rows-kept",
                f"{each.question} For now, all these rows are kept.",
                columns=(each.column or "",),
            )
        )
    return _settled(reading, {**answers, **{each.key: kept[each.key.partition(":")[0]] for each in new}})


def _add_choices(reading: Reading, rows: Settled, followed: Decision | None) -> None:
    decisions, answers = {decision.key: decision for decision in rows.decisions}, _answers(reading)
    if followed:
        decisions[followed.key] = replace(followed, value=FOLLOW, question=None)
        answers[followed.key] = FOLLOW
    for key, decision in decisions.items():
        _add_choice(reading, decision, is_given=answers.get(key) == decision.value)


def _add_choice(reading: Reading, decision: Decision, *, is_given: bool) -> None:
    name, is_across = PREFIX + decision.key, decision.key.startswith("across:")
    column = reading.profiles.get(decision.column or "")
    is_period = is_across and column is not None and column.kind in TIME_KINDS
    options = _period_wording(decision) if is_period else _wording(decision)
    if can_follow(reading, decision) and reading.values.get("followed") in (None, decision.column):
        following = {FOLLOW: FOLLOW_WORDING}
        is_last = decision.question or reading.profiles[decision.column or ""].kind == "date"
        options = options | following if is_last else following | options
    value = None if decision.question else decision.value
    # What the values prove needs no second look, but adding levels up or picking one is a matter of intent.
    parents = reading.table.structure.parents.get(decision.column or "")
    is_total = parents is not None and value == f"{ONLY}{parents.total}"
    sure = is_given or (value is not None and (not is_across or is_total or value in (ADJUST, ALL)))
    place: Place = (
        "explored" if is_period and column is not None and column.kind not in ("month", "week") else "main"
    )
    reading.values[name] = value
    reading.choices[name] = Choice(name, decision.label, "option", value, options, sure, place, "", "Choose")
    if decision.question:
        answers = [Remedy(text, {name: option}) for option, text in options.items()]
        reading.ask(name, decision.question, answers if len(answers) <= MOST_ANSWERS else answers[:1])


def _wording(decision: Decision) -> dict[str, str]:
    return {option: option[0].upper() + option[1:] for option in decision.options}


def _period_wording(decision: Decision) -> dict[str, str]:
    levels = [option.removeprefix(ONLY) for option in decision.options if option.startswith(ONLY)]
    dated = [level for level in levels if any(map(str.isdigit, level))] or levels
    pooled = f"All, {dated[-1]} to {dated[0]}"
    return {option: pooled if option in (SUM, ALL) else text for option, text in _wording(decision).items()}


def _warn_of_rows_as_given(reading: Reading, rows: Settled) -> None:
    question = next((decision.question for decision in rows.decisions if decision.question), None)
    if question or len(rows.frame) != len(reading.table.frame):
        otherwise = (
            question
            or "With that switched off, this would be"
            f" done:{rows.summary.removeprefix(reading.table.structure.row)}"
        )
        message = f"The rows are taken as they stand, which may count people twice. {otherwise}"
        reading.notes.append(Note("as-given", message, "warning"))
