"""A cohort's follow-up in the planner: noticing it, and asking for its time, its endings and the horizon."""

import re
from dataclasses import dataclass, replace

import pandas as pd

import lorenz_core as lc
from lorenz_core.results import Severity
from lorenz_dashboard.data_step import roles
from lorenz_dashboard.data_step.codes import define_case
from lorenz_dashboard.data_step.columns import Picker
from lorenz_dashboard.data_step.format_1 import from_format_1
from lorenz_dashboard.data_step.questions import Answer, Field, Question
from lorenz_dashboard.data_step.reading import Prepared
from lorenz_dashboard.data_step.roles.role import Role, is_named, named
from lorenz_dashboard.methods.shared.time_units import UNITS, time_unit
from lorenz_dashboard.reports.durations import within

_IN_A_YEAR = {"years": 1, "months": 12, "weeks": 365.25 / 7, "days": 365.25}
_ANY_UNIT = "|".join(UNITS.values())
_FOLLOWED = (
    r"follow ?up\w*|fup?|[a-z]{0,4}time|survival|tte|tt(?:cancer|death|event)|os|pfs|dfs|rfs"
    rf"|person years|pyrs|^(?:{_ANY_UNIT}|t)$|(?:{_ANY_UNIT}) (?:to|until|followed|observed|at risk)"
)
_NO_EVENT = r"0|censor\w*|alive|living|none|no event|\(blank\)"
_ANSWERS = (
    Answer("Allow for follow-up", {"follow_up": "allow", "layout": "people"}),
    Answer("Ignore it: everyone's outcome is known", {"follow_up": "ignore"}),
)
_MOST_ENDINGS = 30
_ROWS_LOOKED_AT = 5000
_TIME = Role(
    "Which column holds the time from the prediction to the event or last contact?",
    (named(_FOLLOWED),),
    lambda column: roles.is_amount(column) and column.high > 0,
    r"age|risk \d+|entry|start",
    ties="ask",
)
_EXIT = Role(
    clues=(named(r"exit|stop|last (seen|contact)|censor\w*"),), fits=lambda column: column.distinct > 9
)
_STATUS = Role(
    "Which column says how each person's follow-up ended?",
    (named(r"status|event|outcome"), *roles.OUTCOME.clues),
    lambda column: column.distinct <= _MOST_ENDINGS,
    roles.OUTCOME.never,
    ties="ask",
    hints=(named("cause"), *roles.OUTCOME.hints),
)


@dataclass(frozen=True)
class FollowUp:
    """The arguments of `lorenz_core.screening`, and the horizon in words, such as "within 5 years"."""

    outcome: str | None
    case: str | list[str] | None
    time: str | None = None
    horizon: float | None = None
    competing: str | None = None
    censored: list[str] | None = None
    by_when: str = ""


def _ends_sooner_in_cases(data: Prepared, status: str | None = None) -> list[str]:
    """Columns that behave as follow-up, whatever their name: they start near 0, and events cut them short."""
    status = status or next(iter(_STATUS.likely(data)), None)
    if status is None:
        return []
    frame, column = data.frame.iloc[:: len(data.frame) // _ROWS_LOOKED_AT + 1], data.profiles[status]
    quiet = [level for level in data.levels(status) if re.fullmatch(_NO_EVENT, level.lower())]
    if column.case:
        quiet = [level for level in column.levels if level != column.case]
    labels = frame[status].astype(str).str.strip().str.removesuffix(".0").str.lower()
    event = ~labels.isin([level.lower() for level in quiet or data.levels(status)[:1]])
    found = []
    for name, amount in data.profiles.items():
        spans = (
            amount.numeric and amount.distinct > 9 and amount.high > 1 and 0 <= amount.low <= amount.high / 10
        )
        if spans and amount.kind != "index" and not is_named(amount, "age|id|risk|score|income"):
            ranks = pd.to_numeric(frame[name], errors="coerce").rank(pct=True)
            chance = (1 / max(event.sum(), 1) + 1 / max((~event).sum(), 1)) ** 0.5
            if ranks[~event].mean() - ranks[event].mean() > max(0.15, 0.75 * chance):
                found.append(name)
    return found


def follow_up_columns(data: Prepared, status: str | None = None) -> list[str]:
    """The columns that may hold a follow-up time, the likeliest first."""
    sooner = _ends_sooner_in_cases(data, status)
    return list(dict.fromkeys([*_TIME.likely(data), *sooner, *_EXIT.likely(data)]))


def score_role(data: Prepared) -> Role:
    """A follow-up time is known only afterwards, so it is not suggested as the score."""
    times = set(follow_up_columns(data)).difference(roles.SCORE.best(data))
    return replace(roles.SCORE, fits=lambda column: roles.SCORE.fits(column) and column.name not in times)


def _suspicion(pick: Picker) -> str | None:
    """A sentence on why the table seems to be a cohort's. A chosen outcome counts under any name."""
    chosen = pick.controls.values.get("outcome")
    is_status = isinstance(chosen, str) and chosen in pick.profiles and _STATUS.fits(pick.profiles[chosen])
    status = chosen if is_status else next(iter(_STATUS.likely(pick.data)), None)
    if status is None:
        return None
    if columns := follow_up_columns(pick.data, status):
        return f'"{columns[0]}" looks like a follow-up time.'
    censored = any(level.lower().startswith("censor") for level in pick.data.levels(status))
    return f'"{status}" marks some people as censored.' if censored else None


def _choose_follow_up(pick: Picker) -> tuple[str | None, str]:
    """The choice, "allow" or "ignore" or else None while it must be asked for, and any suspicion.

    A suspicion that is ignored stays on the page: as a warning, unless the visitor chose that.
    """
    suspicion, controls = _suspicion(pick), pick.controls
    options = {"allow": "Allow for it", "ignore": "None, or ignore it"}
    default = None if suspicion and not from_format_1(controls) else "ignore"
    said = controls.choice("follow_up", "Follow-up time", options, default, placeholder="Choose")
    if suspicion and said == "ignore":
        message = f"{suspicion} That is ignored, so cases are missed if people left early."
        severity: Severity = "info" if controls.values.get("follow_up") == said else "warning"
        pick.doubts.append(lc.Note("follow-up-ignored", message, severity))
    return said, suspicion or ""


def wants_follow_up(pick: Picker) -> bool:
    """Whether to allow for follow-up. That is asked wherever the table seems to have some."""
    said, suspicion = _choose_follow_up(pick)
    if said is None:
        text = (
            f"{suspicion} If people left early, ignoring that misses cases. Should the planner allow for it?"
        )
        pick.unanswered.append(Question(text, pick.controls, _ANSWERS))
    return said == "allow"


def refuse_follow_up_in_a_model(pick: Picker) -> None:
    said, suspicion = _choose_follow_up(pick)
    if said != "ignore":
        text = (
            f"{suspicion} A model fitted here cannot allow for follow-up, and misses cases if people left"
            " early. To allow for it, rank by one column instead: a marker, or the risks from a survival"
            " model that you have fitted elsewhere and added to the table. What should the planner do?"
        )
        pick.unanswered.append(Question(text.strip(), pick.controls, _ANSWERS))


def choose_outcome(pick: Picker, score: str) -> FollowUp:
    """The outcome, with its follow-up if it has any."""
    if not wants_follow_up(pick):
        outcome = pick.optional("outcome", "Outcome, if known", roles.NAMED_OUTCOME)
        return FollowUp(outcome, define_case(pick, outcome))
    timing = Role(_TIME.question, (*_TIME.clues, _ends_sooner_in_cases), _TIME.fits, _TIME.never, "ask")
    time = pick.column("time", "Time to the event or last contact", timing)
    outcome = pick.column("outcome", "How follow-up ended", _STATUS)
    case, censored = _choose_endings(pick, outcome)
    hint = "Yes or no: another event, such as death, that rules this one out."
    competing = pick.optional("competing", "Competing event, if in its own column", help=hint)
    unit = time_unit(pick, time)
    horizon = _choose_horizon(pick, time, unit, score)
    if time and is_named(pick.profiles[time], "age|stop"):
        message = (
            f'The planner counts "{time}" from 0 for everyone. If people entered later, add a column of the'
            " time since entry, and choose that."
        )
        pick.doubts.append(lc.Note("time-from-entry", message, "warning", (time,)))
    by_when = "" if horizon is None else within(horizon, unit, time)
    return FollowUp(outcome, case, time, horizon, competing, censored, by_when)


def _choose_endings(pick: Picker, outcome: str) -> tuple[str | list[str] | None, list[str] | None]:
    """The values that mean the event and, if there are more than two, those that mean none."""
    column = pick.profiles.get(outcome)
    if not column or column.distinct > _MOST_ENDINGS:
        return None, None
    levels = pick.data.levels(outcome)
    if column.distinct < 2 or (column.binary and (column.case or "(blank)" not in levels)):
        return define_case(pick, outcome), None
    question = f'Which values of "{outcome}" are the event that the score predicts?'
    cases = pick.some_of(f"events.{outcome}", "The event", pick.levels(outcome), question)
    rest = [level for level in levels if level not in cases]
    censored = pick.some_of(
        f"censored.{outcome}",
        "No event (censored)",
        rest,
        f'Which values of "{outcome}" mean that no event was seen? Any other counts as a competing event.',
        suggested=[level for level in rest if re.fullmatch(_NO_EVENT, level.lower())],
    )
    return cases, censored


def _choose_horizon(pick: Picker, time: str, unit: str | None, score: str) -> float | None:
    hint = "A case is an event by this time. Use the period that the risk is for."
    label = f"Horizon ({unit or 'same unit as the time'})"
    horizon: float | None = pick.controls.number("horizon", label, help=hint)
    if horizon is None and time:
        answers = []
        if unit and (years := re.search(r"(\d+) ?y", score.lower())):
            value = int(years[1]) * _IN_A_YEAR[unit]
            answers = [Answer(f"{value:,g} {unit}", {"horizon": value})]
        text = f'By when does an event count as a case? "{time}" runs to {pick.profiles[time].high:,.5g}.'
        box = Field("horizon", f"Horizon, in {unit or 'the same unit'}", "number")
        pick.unanswered.append(Question(text, pick.controls, answers, box))
    return horizon
