"""The one screen on which a table's owner checks how it is read: the choices, the doubts and the facts."""

from collections.abc import Sequence
from numbers import Real

import pandas as pd

import lorenz_core as lc
from lorenz_core.checks import label_text
from lorenz_core.proposal.reading import Reading
from lorenz_dashboard.catalogue import PAGE_ENTRIES
from lorenz_dashboard.forms.controls import Controls
from lorenz_dashboard.forms.form import SmallTable

from . import preview
from .checking import Check
from .requests import offer

TITLE = "Check how your table is read"
_FIRST_ROWS, _FIRST_VALUES, _LONGEST_VALUE = 5, 3, 24
_LEAST_WITH_COMMAS = 10_000  # a year has none
_ROWS_LOOKED_AT = 20_000
_NARROWEST_CHOICE = 200  # pixels: four stand side by side on a laptop


def show_check(
    check: Check, facts: lc.Facts | None, about_the_file: Sequence[lc.Decision], problem: lc.DataError | None
) -> None:
    """`about_the_file` are the reader's open questions, and `problem` is a step that failed."""
    reading, controls = check.reading, check.controls
    form, as_read = controls.form, reading.table.as_read
    with controls.into(form.place(gap="xxsmall")) as heading:
        heading.say("heading", TITLE)
        size = f"{check.source.name} has {len(as_read.frame):,} rows."
        heading.caption(controls.names.in_text(f"{size} {reading.table.structure.row}"))
    _show_choices(reading, controls)

    preview.ask(form, check.source, about_the_file)
    if problem:
        form.error(problem, controls.names)
    if reading.lacks and reading.questions:
        form.caption(f"The table seems to lack {reading.lacks}. {PAGE_ENTRIES[reading.method].needs}")
    for number, doubt in enumerate([*reading.questions, *reading.doubts]):
        _show_doubt(doubt, controls, f"doubt/{number}", is_question=doubt in reading.questions)

    waiting = bool(about_the_file or problem or reading.questions or reading.doubts)
    with controls.into(form.place(border=True)) as box:
        words, button = box.columns([4, 1], vertical_alignment="center")
    if facts:
        words.say("text", controls.names.in_text(f"{facts} {what_is_done_to_rows(reading)}".strip()))
    if waiting:
        words.caption("Answer the points above to see the curve.")
    button.button(
        "Show the curve",
        check.confirm,
        key="check/confirm",
        type="primary",
        disabled=waiting,
        width="stretch",
    )
    for number, doubt in enumerate(reading.accepted):
        with controls.row(vertical_alignment="center", wrap=False) as row:
            row.say(
                "caption",
                controls.names.in_text(f"You said that this is right: {doubt.message}"),
                width="stretch",
            )
            undo = dict.fromkeys(doubt.acceptance, False)
            controls.button("Ask again", undo, key=f"accepted/{number}", type="tertiary")
    if facts and (used := [name for name in reading.frame if name in reading.used]):
        description = "The first rows, as they will be analysed"
        form.caption(f"{description}:")
        rows = reading.frame[used].head(_FIRST_ROWS)
        form.add(SmallTable(controls.names.throughout(rows), description, 38 + 35 * len(rows)))


def what_is_done_to_rows(reading: Reading) -> str:
    """The sentences on totals that are left out, and on levels that are added up or held."""
    return reading.rows.summary.removeprefix(reading.table.structure.row).strip() if reading.rows else ""


def _show_choices(reading: Reading, controls: Controls) -> None:
    """An extra is shown only if it has a value, and a rare choice is folded away unless it has one."""
    usual = controls.form.grid(min_column_width=_NARROWEST_CHOICE, gap="small")
    folded = [choice for choice in reading.choices.values() if choice.place == "rare" and not choice.value]
    for choice in reading.choices.values():
        if choice not in folded and (choice.value or choice.place != "extra"):
            with controls.into(usual.place(gap="xxsmall")):
                _show_choice(choice, reading, controls)
    if folded:
        rare = controls.form.fold("More about the rows", type="compact").grid(
            min_column_width=_NARROWEST_CHOICE
        )
        for choice in folded:
            with controls.into(rare.place(gap="xxsmall")):
                _show_choice(choice, reading, controls)


def _show_choice(choice: lc.Choice, reading: Reading, controls: Controls) -> None:
    controls.show(choice)
    said = [] if choice.sure or choice.value is None else ["A guess."]
    columns = choice.value if choice.kind == "columns" else [choice.value] if choice.kind == "column" else []
    if len(columns) == 1 and columns[0] in reading.table.frame:
        said.append(_describe(reading, columns[0]))
    if said:
        controls.form.caption(" ".join(said))


def _describe(reading: Reading, name: str) -> str:
    """A column's variable label, range and first values, in the rows that are kept."""
    table = reading.kept if name in reading.frame else reading.table
    column, values = table.profiles[name], table.frame[name].head(_ROWS_LOOKED_AT).dropna().unique()
    first = "; ".join(map(_briefly, values[:_FIRST_VALUES])) + ("…" if len(values) > _FIRST_VALUES else "")
    if column.numeric and len(values) > _FIRST_VALUES:
        first = f"{_briefly(column.low)} to {_briefly(column.high)}. It starts {first}"
    return ". ".join(filter(None, [reading.table.labels.get(name, "").rstrip("."), first]))


def _briefly(value: object) -> str:
    if isinstance(value, Real) and abs(float(value)) >= _LEAST_WITH_COMMAS:
        return f"{value:,.0f}"
    if isinstance(value, float) and not value.is_integer():
        # Four figures alone would write the codes 9501.01 and 9501.02 alike.
        return f"{value:.4g}" if abs(value) < 100 else f"{value:.2f}".rstrip("0").rstrip(".")
    text = f"{value:%Y-%m-%d}" if isinstance(value, pd.Timestamp) else label_text(value)
    return text if len(text) <= _LONGEST_VALUE else f"{text[:_LONGEST_VALUE]}…"


def _show_doubt(doubt: lc.Doubt, controls: Controls, place: str, *, is_question: bool) -> None:
    answers = list(doubt.remedies)
    if doubt.acceptable:
        answers.append(lc.Remedy("It is right as it is", doubt.acceptance))
    with controls.into(controls.form.place(gap="xsmall")) as form:
        message = controls.names.in_text(doubt.message)
        form.say("info" if is_question else "warning", message, icon="help" if is_question else "warning")
        offer(answers, controls, place)
