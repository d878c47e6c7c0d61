"""Accounting for every key of a table before a number is shown: one sentence, or else one question."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, replace

import lorenz_core as lc
from lorenz_dashboard.analysis.calls import Call, Data
from lorenz_dashboard.forms.controls import Controls

from .format_1 import from_format_1
from .reading import Prepared

AS_GIVEN = "as_given"
"""The setting that takes the rows as they stand. An analysis saved in format 1 has it on."""
_PREFIX = "rows."
_ADJUST = "adjust for it"
_AS_LEVEL = "keep those that recur"
_POOLED = ("sum them", "all")
_PERIODS = ("year", "period", "date")


class ReadAgain(Exception):
    """The choices about reading the file have changed, so whatever was chosen from it is out of date."""


@dataclass(frozen=True)
class RowUse:
    """How a method uses its columns, as in `lorenz_core.account_for_keys`. A None is skipped."""

    groups: Sequence[str | None]
    counts: Sequence[str | None] = ()
    population: str | None = None
    rates: Sequence[str | None] = ()
    values: Sequence[str | None] = ()
    adjust_for: Sequence[str] | None = None  # None where the method cannot adjust
    picks_period: bool = False  # the method has a control of its own for the period that it shows

    def call(self, mentioned: Collection[str], choices: dict[str, str]) -> Call[lc.Accounted]:
        """`mentioned` holds every column that the page uses, all of which must stay in the table."""
        roles = {
            *self.groups,
            *self.counts,
            self.population,
            *self.rates,
            *self.values,
            *(self.adjust_for or ()),
        }
        return Call(
            lc.account_for_keys,
            Data(),
            groups=_given(self.groups),
            counts=_given(self.counts),
            population=self.population,
            rates=_given(self.rates),
            values=_given(self.values),
            also=sorted(name for name in mentioned if name not in roles),
            adjust_for=None if self.adjust_for is None else tuple(self.adjust_for),
            choices=choices or None,
        )


def _given(names: Iterable[str | None]) -> list[str]:
    return list(dict.fromkeys(name for name in names if name))


def taken_as_given(controls: Controls) -> bool:
    return controls.value(AS_GIVEN, False, lambda value: type(value) is bool)


def keys_to_adjust_for(
    data: Prepared, controls: Controls, population: str, groups: Sequence[str | None]
) -> list[str]:
    """Age unless the visitor has said otherwise, and any other key that they have asked to adjust for.

    A key must divide the `population`, and must vary within the `groups`.
    """
    if taken_as_given(controls):
        return []
    structure, answers = data.structure, _answers(data, controls)
    by_default = {} if from_format_1(controls) else {f"across:{structure.age}": _ADJUST}
    keys = structure.depends_on.get(population, structure.keys)
    wanted = [key for key in keys if (by_default | answers).get(f"across:{key}") == _ADJUST]
    within = data.frame.groupby(_given(groups))
    varying = [key for key in wanted if key not in groups and within[key].nunique().max() > 1]
    return sorted(varying, key=lambda key: key != structure.age)


def account_for_rows(
    data: Prepared, use: RowUse, mentioned: Collection[str], controls: Controls
) -> Prepared | None:
    """The table with nothing counted twice, under a sentence that says how. None while a question is open."""
    if not data.structure.keys:
        return data
    _bring_back_total_levels(data, use, controls)
    call = use.call(mentioned, _answers(data, controls))
    rows = data.remember(repr(call), lambda: call.run({"data": data.frame}, []), large=True)
    if taken_as_given(controls):
        return _as_given(data, rows, controls)

    settled = [decision for decision in rows.decisions if not decision.question]
    if settled or rows.summary != data.structure.row:
        timed = [f"across:{key}" for key in data.structure.keys if data.profiles[key].kind in _PERIODS]
        periods = [decision for decision in settled if decision.key in timed and not use.picks_period]
        _show_summary(rows.summary, settled, controls, period=next(iter(periods), None))
    if question := rows.question:
        controls.form.say("warning", controls.names.in_text(question.question or ""), icon="help")
        controls.choice(
            _PREFIX + question.key, question.label, _wording(question), None, placeholder="Choose", width=420
        )
        return None
    data = data.without_total_levels()
    if not settled and not rows.notes:
        return data
    # A script spells out every decision, so that it gives these numbers whatever later versions would guess.
    step = use.call(mentioned, {decision.key: decision.value for decision in settled})
    notes = [note for note in rows.notes if not (note.code == "period" and data.source.is_example)]
    return data.with_rows(step, rows.frame, notes)  # an example's own story gives its years


def _bring_back_total_levels(data: Prepared, use: RowUse, controls: Controls) -> None:
    """The reader leaves out "Both sexes" if its counts are sums. But its rates cannot be rebuilt."""
    averages = any(use.values) or (any(use.rates) and not use.population)
    offered = any(_AS_LEVEL in d.options for d in data.table.decisions if d.key == "total_row")
    if averages and offered and "total_row" not in data.source.choices and not taken_as_given(controls):
        data.source.choices = data.source.choices | {"total_row": _AS_LEVEL}
        raise ReadAgain


def _answers(data: Prepared, controls: Controls) -> dict[str, str]:
    answers = {}
    if data.source.choices.get("total_row") == "keep":  # the visitor has said so to the reader already
        answers = {f"parents:{key}": "keep" for key in data.structure.parents}
    for name, value in {**controls.presets, **controls.values}.items():
        if name.startswith(_PREFIX) and isinstance(value, str):
            answers[name.removeprefix(_PREFIX)] = value
    return answers


def _as_given(data: Prepared, rows: lc.Accounted, controls: Controls) -> Prepared:
    if not rows.question and len(rows.frame) == len(data.frame):
        return data
    _show_summary(f"{data.structure.row} The rows are taken as they stand.", [], controls)
    doubt = (
        rows.question.question
        if rows.question
        else f"Otherwise: {rows.summary.removeprefix(data.structure.row)}"
    )
    message = f'The rows are taken as they stand, which may count people twice: see "Change". {doubt}'
    return replace(data, notes=(*data.notes, lc.Note("as-given", message, "warning")))


def _show_summary(
    summary: str, decisions: Sequence[lc.Decision], controls: Controls, period: lc.Decision | None = None
) -> None:
    """The choice of `period` stands beside the sentence, and the other decisions are folded away."""
    if period:  # columns, unlike a row, stack on a narrow screen
        left, right = controls.form.columns([7, 3], vertical_alignment="center")
        row = right.row(vertical_alignment="center", gap="xsmall", wrap=False)
    else:
        left = row = controls.form.row(vertical_alignment="center", gap="small", wrap=False)
    left.say("text", controls.names.in_text(summary), width="stretch")
    with controls.into(row):
        if period:
            name, wording = _PREFIX + period.key, _period_wording(period)
            controls.choice(name, period.label, wording, period.value, label_visibility="collapsed")
        with controls.into(row.popover("Change", type="tertiary", icon="tune")):
            for decision in decisions:
                if decision is not period:
                    controls.choice(
                        _PREFIX + decision.key, decision.label, _wording(decision), decision.value
                    )
            hint = "Nothing is left out or counted once, as in a table that you have prepared yourself."
            controls.switch(AS_GIVEN, "Take the rows as they stand", help=hint)


def _period_wording(decision: lc.Decision) -> dict[str, str]:
    levels = [option.removeprefix("only ") for option in decision.options if option.startswith("only ")]
    dated = [level for level in levels if any(map(str.isdigit, level))] or levels
    pooled = f"All, {dated[-1]} to {dated[0]}"
    return {option: pooled if option in _POOLED else text for option, text in _wording(decision).items()}


def _wording(decision: lc.Decision) -> dict[str, str]:
    return {option: option[0].upper() + option[1:] for option in decision.options}
