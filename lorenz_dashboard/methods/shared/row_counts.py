"""Rows that stand for several people: a column of counts, or one of cases beside one of controls."""

import math
from collections.abc import Collection

import lorenz_core as lc
from lorenz_dashboard.analysis.calls import Call, Data
from lorenz_dashboard.data_step import roles
from lorenz_dashboard.data_step.columns import Picker
from lorenz_dashboard.data_step.format_1 import from_format_1
from lorenz_dashboard.data_step.questions import Answer, Question
from lorenz_dashboard.data_step.reading import Prepared
from lorenz_dashboard.data_step.roles.role import is_named

_COUNTS, _CASES, _CONTROLS = COUNT_SETTINGS = ("row_counts", "case_counts", "control_counts")
_COUNT_NAMES = (
    r"^(n|counts?|freq|frequency|fw|fweight|num|number|anzahl|haufigkeit|effectifs?|frecuencia|frequencia"
    r"|人[數数]|((n|no|num|number) (of )?)?(people|persons|subjects|patients|participants))$"
)
_MOST_LEVELS = 12
_MOST_COLUMNS = 12


def choose_row_counts(pick: Picker, *, weights: str | None = None, pairs: bool = True) -> str | None:
    """The column that says how many people each row stands for, or None if a row is one person.

    Call it before choosing other columns, so that the counts are not guessed for another role. `weights` is
    the name of the page's setting for sampling weights, if it has one. With `pairs`, a column of cases and
    one of controls are stacked, and `pick.data` then has an outcome like any table of people.
    """
    settled = from_format_1(pick.controls)
    with pick.controls.fold("Rows that count people"):
        stacked = _stack_pair(pick, guess=not settled) if pairs else None
        column, plain = (stacked, True) if stacked else guess_counts(pick.data)
        said = {**pick.controls.presets, **pick.controls.values}
        if weights and column and said.get(weights) == column:
            column = None
        hint = "For a table in which a row stands for several people. Leave it empty if a row is one person."
        default = column if stacked or (plain and not settled) else None
        chosen = pick.optional(_COUNTS, "People in each row", default=default, help=hint, placeholder="One")
    if chosen or not column:
        return chosen
    if plain:
        message = (
            f'"{column}" looks like a count of people, but each row is taken as one person. If it is a count,'
            ' choose it under "Rows that count people".'
        )
        pick.doubts.append(lc.Note("counts-unused", message, "warning", (column,)))
    elif not (settled or _COUNTS in said or pick.data.source.is_example):
        pick.unanswered.append(_question(pick, column, weights))
    return None


def guess_pair(data: Prepared) -> tuple[str, str] | None:
    """The columns that count each row's cases and controls."""
    cases = roles.DISEASED.guess(data)
    controls = roles.HEALTHY.guess(data, [cases])
    if not (cases and controls):
        return None
    # Among people, "ill" is yes or no, whatever else there is a column of.
    return (
        (cases, controls)
        if data.profiles[cases].high > 1 and not _has_outcome(data, cases, controls)
        else None
    )


def _has_outcome(data: Prepared, *taken: str) -> bool:
    return not data.structure.keys and bool(roles.NAMED_OUTCOME.best(data, taken))


def guess_counts(data: Prepared) -> tuple[str | None, bool]:
    """A column that could count people, and whether its name and the table's shape both say that it does."""
    whole = [
        name
        for name, column in data.profiles.items()
        if column.numeric and column.whole and column.low >= 0 and column.high > 1
    ]
    named = [name for name in whole if is_named(data.profiles[name], _COUNT_NAMES)]
    if named:
        return named[0], len(named) == 1 and _lists_patterns(data, named[0], least_filled=0.25)
    for name in reversed(whole):  # a table's counts tend to come last
        few = all(c.distinct <= _MOST_LEVELS for c in _other_columns(data, name))
        if few and _lists_patterns(data, name, least_filled=0.5):
            return name, False
    return None, False


def _other_columns(data: Prepared, name: str) -> list[lc.ColumnProfile]:
    return [
        c for c in data.profiles.values() if c.name != name and c.kind not in ("index", "empty", "constant")
    ]


def _lists_patterns(data: Prepared, counts: str, *, least_filled: float) -> bool:
    """Whether the other columns go through their combinations, each once. People would repeat some."""
    others = _other_columns(data, counts)
    if not 2 <= len(others) <= _MOST_COLUMNS:
        return False
    combinations = math.prod(column.distinct for column in others)
    if not least_filled * combinations <= len(data.frame) <= 2 * combinations:  # blanks make a few more
        return False
    return not data.frame.duplicated([column.name for column in others]).any()


def _question(pick: Picker, column: str, weights: str | None) -> Question:
    counted = {_COUNTS: column} | ({weights: ""} if weights else {})
    answers = [Answer("Counts: a row stands for that many people in the study", counted)]
    text = f'Does "{column}" count the people in each row?'
    if weights:
        answers.append(Answer("Sampling weights: a row is one respondent", {_COUNTS: "", weights: column}))
        text = f'Does "{column}" hold counts or sampling weights? The intervals depend on it.'
    neither = {_COUNTS: ""} | ({weights: ""} if weights else {})
    answers.append(Answer(f"{'Neither' if weights else 'No'}: a row is one person", neither))
    return Question(text, pick.controls, answers)


def _stack_pair(pick: Picker, *, guess: bool) -> str | None:
    """Stack the chosen columns of cases and controls, and give the name of the new column of counts."""
    guessed = (guess_pair(pick.data) if guess else None) or (None, None)
    numeric = [name for name, column in pick.profiles.items() if column.numeric]
    cases = pick.controls.optional(_CASES, "Cases in each row", numeric, guessed[0])
    controls = pick.controls.optional(_CONTROLS, "Controls in each row", numeric, guessed[1])
    if not (cases and controls):
        if cases or controls:
            setting, lacking = (_CONTROLS, "controls") if cases else (_CASES, "cases")
            answers = [Answer(name, {setting: name}) for name in numeric if name not in (cases, controls)]
            answers = [*answers[:5], Answer("None: the table has an outcome", {_CASES: "", _CONTROLS: ""})]
            pick.unanswered.append(Question(f"Which column counts the {lacking}?", pick.controls, answers))
        return None
    outcome, counts = _unused("case", pick.profiles), _unused("count", pick.profiles)
    step = Call(lc.stack_cases, Data(), cases=cases, controls=controls, outcome=outcome, counts=counts)
    try:
        pick.data = pick.data.after(step, made_from=[cases, controls])
    except lc.DataError as error:
        pick.problem = error
        return None
    return counts


def _unused(name: str, taken: Collection[str]) -> str:
    while name in taken:
        name += "_"
    return name
