"""The core's proposal for a shaped table, and the steps that take the table to what the method gets."""

from typing import Any

import lorenz_core as lc
from lorenz_core.proposal.following import UNASKED_PERIODS
from lorenz_core.proposal.keys import PREFIX, UNASKED_ROWS, arguments_for_keys, is_taken_as_given
from lorenz_core.proposal.propose import read
from lorenz_core.proposal.reading import Reading
from lorenz_dashboard.analysis.calls import Call, Data
from lorenz_dashboard.catalogue import EXAMPLES
from lorenz_dashboard.forms.controls import Controls
from lorenz_dashboard.visit.source import NO_TABLE

from .reading import Prepared, as_call

_AS_LEVEL = "keep those that recur"


class ReadAgain(Exception):
    """The choices about reading the file have changed, so whatever was chosen from it is out of date."""


def propose_reading(page: str, data: Prepared, controls: Controls) -> Reading:
    """The page's settings are what is given. One that no longer fits, as after an edit, is passed over."""
    reading = Reading(page, data.inspected, _taken_for_granted(page, data) | controls.given, lenient=True)
    if data.source is not NO_TABLE:
        read(reading)
        _bring_back_total_levels(data, reading)
    return reading


def _taken_for_granted(page: str, data: Prepared) -> dict[str, Any]:
    given: dict[str, Any] = {}
    if data.source.choices.get("total_row") == "keep":  # the visitor has said so to the reader already
        given |= {f"{PREFIX}parents:{key}": "keep" for key in data.inspected.structure.parents}
    if data.source.is_example:  # a link names few settings, and counts on numbers being taken as numbers
        given |= {UNASKED_ROWS: "keep", UNASKED_PERIODS: "keep"}
        if page == "concentration":
            given |= {f"meaning.{name}": "amount" for name in data.frame.select_dtypes("number")}
        if page == "case_control" and (example := EXAMPLES.get(data.source.example or "")):
            given["sampling"] = example.sampling
        if page != "lognormal":
            given["categorical"] = []
    return given


def _bring_back_total_levels(data: Prepared, reading: Reading) -> None:
    """The reader leaves out "Both sexes" if its counts are sums. But its rates cannot be rebuilt."""
    use = reading.use
    if use is None or reading.questions_about_roles or not reading.table.structure.keys:
        return
    averages = any(use.values) or (any(use.rates) and not use.population)
    offered = any(_AS_LEVEL in d.options for d in data.table.decisions if d.key == "total_row")
    if averages and offered and "total_row" not in data.source.choices and not is_taken_as_given(reading):
        data.source.choices = data.source.choices | {"total_row": _AS_LEVEL}
        raise ReadAgain


def recoded(data: Prepared, reading: Reading) -> Prepared:
    """The table after the reading's own steps, such as coding its cases."""
    for step in reading.table.steps:
        after = data.inspected.after(step)
        notes = after.notes[len(data.inspected.notes) :]
        data = data.with_step(as_call(step), after, notes)
    return data


def named(data: Prepared, reading: Reading) -> Prepared:
    """With one column that names each group, where several do so together."""
    return data.after(as_call(reading.naming), reading.naming.reads) if reading.naming else data


def for_the_method(data: Prepared, reading: Reading) -> Prepared:
    """The `recoded` table with its keys accounted for, and its groups named."""
    if rows := reading.rows:
        data = data.without_total_levels()
        if rows.decisions or rows.notes:
            # A script spells out every decision, to give these numbers whatever later versions would guess.
            choices = {decision.key: decision.value for decision in rows.decisions}
            step = Call(lc.account_for_keys, Data(), **arguments_for_keys(reading), choices=choices or None)
            data = data.with_step(step, data.inspected.followed_by(rows.frame), rows.notes)
    return named(data, reading)
