"""The data step that every page shares: turn a wide table long, and keep only some rows."""

import re
from dataclasses import dataclass, field

import pandas as pd
import streamlit as st

import lorenz_core as lc
from lorenz_dashboard.analysis.calls import Call, Data
from lorenz_dashboard.visit.cache import shelf
from lorenz_dashboard.visit.source import Source, own_scope
from lorenz_dashboard.widgets.controls import Controls

from .roles import Profile, profile

ROW_SETTINGS = ("wide", "stack", "filter", "keep.", "from.", "to.")
"""How the names of this step's settings begin."""
_MOST_LISTED = 2000


@dataclass(frozen=True, eq=False)
class Prepared:
    """A table after its `steps`. `key` identifies its contents, and `origin` the file's columns
    behind each.
    """

    source: Source
    table: lc.Table
    frame: pd.DataFrame
    profiles: dict[str, Profile]
    key: tuple[object, ...]
    steps: tuple[Call, ...] = ()
    notes: tuple[lc.Note, ...] = ()
    origin: dict[str, list[str]] = field(default_factory=dict)
    _levels: dict[str, list[str]] = field(default_factory=dict)

    @property
    def scope(self) -> str:
        return self.source.example or own_scope(list(self.table.frame))

    def levels(self, name: str) -> list[str]:
        if name not in self._levels:
            self._levels[name] = lc.column_levels(self.frame[name])
        return self._levels[name]

    def placed(self, name: str) -> tuple[list[str], bool]:
        """The levels that have a place in the column's order, and whether the labels themselves tell it."""
        try:
            ordering = lc.order_labels(self.frame[name])
        except lc.DataError:  # the analysis itself names the cell
            return self.levels(name), True
        return self.levels(name)[: len(ordering.levels)], ordering.basis != "appearance"

    def questions(self, used: set[str]) -> list[lc.Decision]:
        """The open questions about the whole file or the columns in use."""
        columns = {None, *used, *(column for name in used for column in self.origin.get(name, ()))}
        return [d for d in self.table.decisions if d.question and d.column in columns]

    def then(self, step: Call, origin: dict[str, list[str]] | None = None) -> "Prepared":
        key = (*self.key, repr(step))

        def make() -> Prepared:
            notes, sources = list(self.notes), self.origin | (origin or {})
            frame = step.run({"data": self.frame}, notes)
            unsettled = {
                name
                for name in frame
                if any(d.column for d in self.questions({name, *sources.get(name, ())}))
            }
            # A filter keeps the whole table's profiles, so that the guessed columns do not shift under it.
            kept = {} if origin else self.profiles
            profiles = {name: kept.get(name) or profile(frame[name], name in unsettled) for name in frame}
            return Prepared(
                self.source, self.table, frame, profiles, key, (*self.steps, step), tuple(notes), sources
            )

        return shelf("steps", shared=self.source.example is not None).get(key, make)


def load(source: Source) -> Prepared:
    table = source.read()

    def make() -> Prepared:
        frame, unsettled = table.numbered(), {d.column for d in table.decisions if d.question}
        profiles = {name: profile(frame[name], name in unsettled) for name in frame}
        settled = {d.question for d in table.decisions}
        notes = tuple(note for note in table.notes if note.message not in settled)
        return Prepared(source, table, frame, profiles, source.key, notes=notes)

    return shelf("loaded", shared=source.example is not None, most=2).get(source.key, make)


def year_columns(data: Prepared) -> list[str]:
    return [name for name in data.profiles if re.fullmatch(r"(1[89]|20)\d\d", name)]


def turn_long(data: Prepared, controls: Controls) -> Prepared:
    years = year_columns(data)
    hint = (
        "For a table with a column for each year or place. They become one column of names and one of values."
    )
    if not controls.switch("wide", "Turn a wide table long", help=hint):
        return data
    stacked = controls.several("stack", "Columns to stack", list(data.profiles), years)
    names = controls.text("stack_names", "Call their names", "year" if years else "group")
    values = controls.text(
        "stack_values", "Call their values", "count" if "cases" in data.profiles else "cases"
    )
    if not stacked:
        return data
    return data.then(
        Call("to_long", Data(), stacked, names=names, values=values, attribute="frame"), {values: stacked}
    )


def keep_rows(data: Prepared, controls: Controls) -> tuple[Prepared, list[str]]:
    """The filtered table, and the columns that filter it."""
    usable = [
        name for name, column in data.profiles.items() if column.numeric or column.distinct <= _MOST_LISTED
    ]
    keep, between = {}, {}
    for name in controls.several("filter", "Keep only some rows, by", usable, placeholder="Choose columns"):
        column = data.profiles[name]
        if column.numeric and column.distinct > 30:
            with st.container(horizontal=True):
                low = controls.number(f"from.{name}", f"{name} from", placeholder=f"{column.low:g}")
                high = controls.number(f"to.{name}", f"{name} to", placeholder=f"{column.high:g}")
            if low is not None or high is not None:
                between[name] = [
                    float(column.low) if low is None else low,
                    float(column.high) if high is None else high,
                ]
        elif values := controls.several(f"keep.{name}", f"Keep {name}", data.levels(name), placeholder="All"):
            keep[name] = values
    if keep or between:
        data = data.then(
            Call("filter_rows", Data(), keep=keep or None, between=between or None, attribute="frame")
        )
    return data, [*keep, *between]
