"""Joining a second table to a visitor's own."""

from dataclasses import replace

import pandas as pd

import lorenz_core as lc
from lorenz_dashboard.analysis.calls import Call, Data
from lorenz_dashboard.data_step import preview
from lorenz_dashboard.data_step.chooser import upload
from lorenz_dashboard.data_step.reading import Prepared, load
from lorenz_dashboard.forms.form import Field, Form, SmallTable

from .filtering import filter_rows
from .shaper import Shaper
from .tidying import split_key, stacks_unasked, turn_long

_WHERE = 'under "Filter or reshape the rows" in the side panel'
_MOST_SHOWN = 500


def join_second_table(table: Shaper, page: str) -> None:
    label, controls = "Join a second table", table.controls
    if table.data.source.example:  # whose settings go into a link, and whose results all visitors share
        look = {"disabled": True, "help": "Upload or paste your own table first."}
        controls.form.add(Field("switch", "join/unavailable", label, False, look=look))
        return
    hint = "Adds columns from another file, such as populations or deprivation, to the rows that match."
    if not controls.switch("step.join", label, help=hint):
        return
    source = upload(controls, "joined", "Second table")
    if source is None:
        if awaited := controls.visit.awaited.get("joined"):
            cause = f"this analysis needs its second table, {awaited.name}"
            table.fail(lc.DataError(cause, f"Upload it {_WHERE}."))
        return
    try:
        data = load(source)
    except lc.DataError as error:
        table.fail(_about_second_table(error))
        preview.offer_reset(controls.form, source)
        return
    second = Shaper(data, controls.for_scope(f"joined:{data.scope}"), suffix=" (second table)")
    with controls.into(controls.form.place(border=True)) as box:
        keys_place = box.place()
        filter_place = box.place()
        split_key(second)
        turn_long(second, unasked=stacks_unasked(second.data, page), values_default="value")
        with controls.into(filter_place):
            filter_rows(second)
        with controls.into(keys_place):
            _join(table, second)
        preview.preview(
            box, controls.visit, source, second.data.table, title="The second table, as it was read"
        )
    table.joined = second.shaped()


def _join(table: Shaper, second: Shaper) -> None:
    on = _choose_keys(table, second)
    offered = [name for name in second.columns if name not in on.values()]
    added = second.controls.several("add", "Columns to add", offered, placeholder="All")
    hint = (
        "When this is off, names match even if their accents or punctuation differ, or only one has a word"
        ' such as "County".'
    )
    exact = second.controls.switch("exact", "Match only names that are spelt alike", help=hint)
    table.columns_read += on
    if questions := second.data.inspected.questions(
        {*second.columns_read, *on.values(), *(added or offered)}
    ):
        preview.ask(table.controls.form, second.data.source, questions)
        table.fail(lc.DataError("there is a question about the second table", f"Answer it {_WHERE}."))
    elif second.problem:
        table.fail(_about_second_table(second.problem))
    elif not on or not all(on.values()):
        table.fail(lc.DataError("the join needs a column that the two tables share", f"Choose it {_WHERE}."))
    else:
        try:
            table.data = _joined(table, second.data, on, added, exact=exact)
        except lc.DataError as error:
            table.fail(error)


def _choose_keys(table: Shaper, second: Shaper) -> dict[str, str]:
    """The second table's column for each key of the first; "" while it is still to be chosen."""
    first, other, controls = table.data.frame, second.data.frame, second.controls
    suggested = second.data.remember(("keys", table.data.key), lambda: lc.suggest_keys(first, other))
    hint = "Suggested from the values that the tables share. Leading zeros and letter case do not matter."
    on = {}
    for key in controls.several("keys", "Match rows by", table.columns, list(suggested), help=hint):
        guess = suggested.get(key, key if key in other else None)
        label = f"{key} in the second table"
        on[key] = controls.optional(f"key.{key}", label, second.columns, guess, placeholder="Choose") or ""
    return on


def _joined(
    table: Shaper, second: Prepared, on: dict[str, str], added: list[str], *, exact: bool
) -> Prepared:
    """Make the join, and show what did not match, and what matched loosely."""
    first, form = table.data, table.controls.form
    step = Call(lc.join_tables, Data(), Data(table="joined"), on, columns=added, loose=not exact)

    def run() -> tuple[Prepared, pd.DataFrame, pd.DataFrame, pd.DataFrame]:
        result = step.run({"data": first.frame, "joined": second.frame}, [])
        theirs = [lc.Note(n.code, f"Second table: {n.message}", n.severity) for n in second.notes]
        data = replace(first, key=(*first.key, second.key))
        data = data.with_step(step, first.inspected.followed_by(result.frame), [*result.notes, *theirs])
        return data, result.unmatched, result.unused, result.loose

    data, unmatched, unused, loose = first.remember((second.key, repr(step)), run, large=True)
    for side, keys in (("first", unmatched), ("second", unused)):
        if keys.empty:
            form.caption(f"Every row of the {side} table has a match.")
        else:
            _list(form, f"Names or codes in the {side} table with no match", keys)
    if not loose.empty:
        spellings = loose[["first", "second"]].set_axis(["First table", "Second table"], axis="columns")
        _list(form, "Names matched loosely", spellings.set_index("First table"))
    return data


def _list(form: Form, what: str, keys: pd.DataFrame) -> None:
    title, shown = f"{what}: {len(keys):,}", keys.head(_MOST_SHOWN)
    form.caption(title)
    form.add(SmallTable(shown, title, height=min(180, 38 + 35 * len(shown))))


def _about_second_table(error: lc.DataError) -> lc.DataError:
    return lc.DataError(f"the second table cannot be used. {str(error).removesuffix('.')}")
