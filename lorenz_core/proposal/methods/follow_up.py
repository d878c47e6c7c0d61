"""A cohort's follow-up in the planner: noticing it, and reading its time, its endings and the horizon."""

import re
from dataclasses import replace

from lorenz_core.methods.screening.cohort import SAME_PERIOD
from lorenz_core.proposal.parts import Doubt, Remedy
from lorenz_core.proposal.reading import MOST_ANSWERS, Reading
from lorenz_core.proposal.roles.people import NAMED_OUTCOME, OUTCOME
from lorenz_core.proposal.roles.role import is_named
from lorenz_core.proposal.roles.times import (
    ENDING,
    MOST_ENDINGS,
    exit_time,
    follow_up_columns,
    levels_without_event,
    time_unit,
)
from lorenz_core.proposal.shared.codes import read_case
from lorenz_core.results import Note, first_few
from lorenz_core.structure.profile import has_at_most
from lorenz_core.vocabulary import headings as words
from lorenz_core.vocabulary.labels import BLANK

_IN_A_YEAR = {"years": 1, "months": 12, "weeks": 365.25 / 7, "days": 365.25}
_OPTIONS = {"allow": "Allow for it", "ignore": "None, or ignore it"}
_ANSWERS = (
    Remedy("Allow for follow-up", {"follow_up": "allow", "layout": "people"}),
    Remedy("Ignore it: everyone's outcome is known", {"follow_up": "ignore"}),
)


def read_followed_outcome(reading: Reading, score: str) -> None:
    """Sets "outcome" and "case"; and with follow-up, "time", "competing", "censored" and "horizon"."""
    reading.values |= dict.fromkeys(("time", "competing", "censored", "horizon", "time_unit"))
    said, suspicion = _read_follow_up(reading, reading.given.get("outcome"))
    if said is None:
        question = (
            "If people left the study early, some cases were never seen. Should the planner allow for that?"
        )
        reading.ask("follow_up", f"{suspicion} {question}", _ANSWERS)
    if said != "allow":
        read_case(reading, reading.optional("outcome", "Outcome, if known", NAMED_OUTCOME))
        _doubt_an_unused_outcome(reading)
        return
    outcome = reading.column("outcome", "How follow-up ended", ENDING)
    _read_endings(reading, outcome)
    question = "Which column holds the time from the prediction to the event or last contact?"
    role = exit_time(outcome or None, question)
    # The planner counts from 0, so an age at exit is not suggested.
    role = replace(role, never=(*role.never, words.AGE))
    time = reading.column("time", "Time to the event or last contact", role)
    hint = "A yes/no column for another event, such as death, after which the outcome can no longer happen."
    reading.optional("competing", "Competing event, if in its own column", place="rare", hint=hint)
    if time:
        _read_horizon(reading, time, score)
    if time and is_named(reading.profiles[time], words.AGE, words.STOP):
        message = (
            f'The planner counts "{time}" from 0 for everyone. If people joined the study later than that,'
            " add a column of the time since each person joined, and choose it instead."
        )
        reading.notes.append(Note("time-from-entry", message, "warning", (time,)))


def _doubt_an_unused_outcome(reading: Reading) -> None:
    """An outcome has too many names to know it by its heading, and without it the risks go unchecked."""
    if not reading["score"] or reading["outcome"] or "outcome" in reading.given:
        return
    if possible := OUTCOME.best(reading.table, reading.used)[:MOST_ANSWERS]:
        message = (
            f'No outcome is chosen, so "{reading["score"]}" cannot be checked against who really became a'
            " case. If a column records that, choose it."
        )
        remedies = tuple(Remedy(f'"{name}" is the outcome', {"outcome": name}) for name in possible)
        reading.doubts.append(Doubt("outcome-unused", message, columns=tuple(possible), remedies=remedies))


def refuse_follow_up_in_a_model(reading: Reading, outcome: str) -> None:
    said, suspicion = _read_follow_up(reading, outcome)
    if said != "ignore":
        question = (
            f"{suspicion} A model fitted here cannot allow for follow-up, and misses cases if people left"
            " early. To allow for it, rank by one column instead: a marker, or the risks from a survival"
            " model that you have fitted elsewhere and added to the table. What should the planner do?"
        )
        reading.ask("follow_up", question.strip(), _ANSWERS)


def _read_follow_up(reading: Reading, outcome: object) -> tuple[str | None, str]:
    """The choice, "allow" or "ignore" or else None while it must be asked for, and any suspicion."""
    suspicion = _suspicion(reading, outcome)
    guess = None if suspicion else "ignore"
    said = reading.layout_within("follow_up", "Follow-up time", _OPTIONS, guess, time="allow")
    if suspicion and said == "ignore":
        message = f"{suspicion} Follow-up is ignored, so cases are missed if people left the study early."
        reading.notes.append(Note("follow-up-ignored", message, "warning"))
    return said, suspicion


def _suspicion(reading: Reading, outcome: object) -> str:
    """A sentence on why the table seems to be a cohort's, if it does. An outcome counts under any name."""
    table = reading.table
    is_ending = (
        isinstance(outcome, str) and outcome in table.profiles and ENDING.fits(table.profiles[outcome])
    )
    ending = str(outcome) if is_ending else next(iter(ENDING.likely(table)), None)
    if ending is None:
        return ""
    counts = reading.first("row_counts")
    if columns := [name for name in follow_up_columns(table, ending) if name != counts]:
        return f'"{columns[0]}" looks like a follow-up time.'
    censored = any(level.lower().startswith("censor") for level in table.levels(ending))
    return (
        f'"{ending}" marks some people as censored, which means that their follow-up ended with no event.'
        if censored
        else ""
    )


def _read_endings(reading: Reading, outcome: str) -> None:
    """The values that mean the event and, if there are more than two, those that mean none."""
    reading.values["case"] = None
    column = reading.profiles.get(outcome)
    if not column or not has_at_most(column, MOST_ENDINGS):
        return
    levels = reading.table.levels(outcome)
    if column.distinct < 2 or (column.binary and (column.case or BLANK not in levels)):
        read_case(reading, outcome)
        return
    events_name, censored_name = f"events.{outcome}", f"censored.{outcome}"
    events = reading.some_of(events_name, "The event", reading.levels(outcome))
    rest = [level for level in levels if level not in events]
    hint = (
        "Any other value counts as a competing event: one, such as death, after which the outcome can no"
        " longer happen."
    )
    censored = reading.some_of(censored_name, "No event (censored)", rest, hint=hint)
    reading.values |= {"case": events, "censored": censored}
    if not events:
        question = f'Which values of "{outcome}" are the event that the score predicts?'
        reading.ask(
            events_name, question, [Remedy(each, {events_name: [each]}) for each in reading.levels(outcome)]
        )
    elif not censored:
        likely = [level for level in levels_without_event(reading.table, outcome) if level in rest]
        question = f'Which values of "{outcome}" mean that no event was seen? {hint}'
        reading.ask(
            censored_name, question, [Remedy(first_few(likely), {censored_name: likely})] if likely else []
        )


def _read_horizon(reading: Reading, time: str, score: str) -> None:
    unit = reading.values["time_unit"] = time_unit(reading.profiles[time])
    hint = (
        "A person is a case if the event happens by this time. Use the period that the risk covers, such as"
        " 10 years for a 10-year risk."
    )
    label = f"Horizon ({unit or 'same unit as the time'})"
    if reading.number("horizon", label, place="explored", hint=hint) is None:
        answers, longest = [], float(reading.profiles[time].high)
        if unit and (years := re.search(r"(\d+) ?y", score.lower())):
            horizon = int(years[1]) * _IN_A_YEAR[unit]
            if 0 < horizon <= longest * SAME_PERIOD:  # a later one would be refused
                horizon = min(horizon, longest)
                answers = [Remedy(f"{horizon:,g} {unit}", {"horizon": horizon})]
        question = (
            f'By what time must the event happen for a person to count as a case? "{time}" runs to'
            f" {longest:,.5g}."
        )
        reading.ask("horizon", question, answers)
