"""Whether the event and the high risks are the right way round."""

from collections.abc import Iterator

import numpy as np

from lorenz_core.proposal.parts import Doubt, Remedy
from lorenz_core.proposal.reading import Reading
from lorenz_core.proposal.roles.role import is_named
from lorenz_core.proposal.values import BEYOND_CHANCE, Outcome, numbers, outcome_of
from lorenz_core.vocabulary import headings as words

_FEWEST_AT_THE_END = 10  # people with the very longest time; so many share it only if the study ended then
_NEARLY_ALL = 0.95


def check_direction(reading: Reading) -> Iterator[Doubt]:
    """A reversed event makes any score look reversed too, so only the first doubt is given."""
    outcome = outcome_of(reading)
    if doubt := (outcome and _event_reversed(reading, outcome)) or _score_reversed(reading, outcome):
        yield doubt


def _other_case(reading: Reading, outcome: Outcome) -> tuple[Remedy, ...]:
    choice = reading.choices.get(f"case.{outcome.name}")
    if choice is None:
        return ()
    others = (level for level in choice.options if level != choice.value)
    return tuple(Remedy(f"The event is {level}", {choice.name: level}) for level in others)


def _event_reversed(reading: Reading, outcome: Outcome) -> Doubt | None:
    column, choice = reading.profiles[outcome.name], reading.choices.get(f"case.{outcome.name}")
    if choice is None:
        return None
    if time := _ends_in_cases(reading, outcome):
        sign = (
            f'that includes nearly everyone with the longest "{time}", who would normally be the people with'
            " no event"
        )
    elif words.CENSORED.search(words.split(choice.value)):
        sign = "that word usually means that a person had no event"
    elif (
        is_named(column, words.CENSORED)
        and choice.value == column.case
        and not _ends_in_others(reading, outcome)
    ):
        sign = "the column's name suggests that it marks the people with no event"
    else:
        return None
    message = (
        f'In "{outcome.name}", {choice.value} is taken as the event, so {outcome.share:.0%} of people are'
        f" cases. But {sign}."
    )
    return Doubt("event-reversed", message, columns=(outcome.name,), remedies=_other_case(reading, outcome))


def _cases_at_the_end(reading: Reading, outcome: Outcome) -> float | None:
    """The share of cases among those who were followed to the study's end, if many were."""
    if not (time := reading.first("time")):
        return None
    at_the_end = numbers(outcome.rows[time]) == reading.profiles[time].high
    if not _FEWEST_AT_THE_END <= at_the_end.sum() < len(at_the_end):
        return None
    return float(np.mean(outcome.is_case[at_the_end]))


def _ends_in_cases(reading: Reading, outcome: Outcome) -> str | None:
    share = _cases_at_the_end(reading, outcome)
    return reading.first("time") if share is not None and share >= _NEARLY_ALL else None


def _ends_in_others(reading: Reading, outcome: Outcome) -> bool:
    share = _cases_at_the_end(reading, outcome)
    return share is not None and share <= 1 - _NEARLY_ALL


def _score_reversed(reading: Reading, outcome: Outcome | None) -> Doubt | None:
    name, is_reversed = reading.first("score", "marker"), bool(reading.values.get("reverse"))
    if not name or not reading.profiles[name].numeric:
        return None
    taken, remedies = "low" if is_reversed else "high", []
    if outcome:
        auc, error = outcome.auc(name)
        auc = 1 - auc if is_reversed else auc
        if auc >= 0.5 - BEYOND_CHANCE * error:
            return None
        sign = f"a case has a {taken}er value than a non-case only {auc:.0%} of the time"
        if not is_named(reading.profiles[outcome.name], words.OUTCOME, words.ILLNESS):
            remedies = list(_other_case(reading, outcome))
    elif not is_reversed and is_named(reading.profiles[name], words.CHANCE_OF_NO_EVENT):
        sign = "its name suggests a chance of surviving"
    else:
        return None
    meaning = "mean disease" if reading.first("marker") else "are the risky ones"
    label = f"{'High' if is_reversed else 'Low'} values {meaning}"
    remedies.insert(0, Remedy(label, {"reverse": not is_reversed}))
    message = (
        f'A {taken} "{name}" is taken to mean a high risk, but {sign}. The ranking may be the wrong way'
        " round."
    )
    return Doubt("score-reversed", message, columns=(name,), remedies=tuple(remedies))
