"""Accounting for every key of a table before a number is shown: one sentence, or else one question."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, replace

import streamlit as st

import lorenz_core as lc
from lorenz_dashboard.analysis.calls import Call, Data
from lorenz_dashboard.visit.cache import Cache
from lorenz_dashboard.widgets.controls import Controls
from lorenz_dashboard.widgets.text import escape_markdown

from .format_1 import from_format_1
from .reading import Prepared

AS_GIVEN = "as_given"
"""The setting that takes the rows as they stand. An analysis saved in format 1 has it on."""
_PREFIX = "rows."
_ADJUST = "adjust for it"
_ACCOUNTED: Cache[lc.Accounted] = Cache()


@dataclass(frozen=True)
class RowUse:
    """How a method uses its columns, as in `lorenz_core.account_for_keys`. A None is skipped."""

    groups: Sequence[str | None]
    counts: Sequence[str | None] = ()
    population: str | None = None
    rates: Sequence[str | None] = ()
    values: Sequence[str | None] = ()
    adjust_for: Sequence[str] | None = None  # None where the method cannot adjust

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
    call = use.call(mentioned, _answers(data, controls))
    rows = _ACCOUNTED.get(
        (*data.key, repr(call)), lambda: call.run({"data": data.frame}, []), shared=data.shared
    )
    if taken_as_given(controls):
        return _as_given(data, rows, controls)

    settled = [decision for decision in rows.decisions if not decision.question]
    if settled or rows.summary != data.structure.row:
        _show_summary(rows.summary, settled, controls)
    if question := rows.question:
        st.warning(escape_markdown(controls.names.in_text(question.question or "")), icon=":material/help:")
        controls.choice(
            _PREFIX + question.key, question.label, _wording(question), None, placeholder="Choose", width=420
        )
        return None
    # The reader's warning about a level that may be a total has now been dealt with.
    data = replace(data, notes=tuple(note for note in data.notes if note.code != "total-level"))
    if not settled and not rows.notes:
        return data
    # A script spells out every decision, so that it gives these numbers whatever later versions would guess.
    step = use.call(mentioned, {decision.key: decision.value for decision in settled})
    return data.with_rows(step, rows.frame, rows.notes)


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


def _show_summary(summary: str, decisions: Sequence[lc.Decision], controls: Controls) -> None:
    with st.container(horizontal=True, vertical_alignment="center", gap="small", wrap=False):
        st.markdown(escape_markdown(controls.names.in_text(summary)), width="stretch")
        with st.popover("Change", type="tertiary", icon=":material/tune:"):
            for decision in decisions:
                controls.choice(_PREFIX + decision.key, decision.label, _wording(decision), decision.value)
            hint = "Nothing is left out or counted once, as in a table that you have prepared yourself."
            controls.switch(AS_GIVEN, "Take the rows as they stand", help=hint)


def _wording(decision: lc.Decision) -> dict[str, str]:
    return {option: option[0].upper() + option[1:] for option in decision.options}
