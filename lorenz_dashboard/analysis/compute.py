"""An analysis, and the one function that works it out."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Generic, Protocol, TypeAlias

import pandas as pd

import lorenz_core as lc

from .calls import Call, Data, Result, Tables

Progress: TypeAlias = Callable[[float], None]
SURVEY = "survey"
"""The name, among the tables and in a script, of the main table before any filter or split."""


class Reshaped(Protocol):
    @property
    def frame(self) -> pd.DataFrame: ...

    @property
    def notes(self) -> tuple[lc.Note, ...]: ...


Step: TypeAlias = Call[Reshaped]
"""A call that turns the table into another, such as a filter."""


@dataclass(frozen=True)
class Extra(Generic[Result]):
    """A further analysis of all the rows, whatever the split. `name` is its variable in a script."""

    name: str
    call: Call[Result]
    after_steps: bool = False


@dataclass(frozen=True)
class Analysis(Generic[Result]):
    """`main` runs once for each value of the column `split`, after `steps` have reshaped those rows."""

    main: Call[Result]
    steps: tuple[Step, ...] = ()
    split: str | None = None
    extras: tuple[Extra[object], ...] = ()
    level: float = 0.95
    resampled: bool = True  # False where the first pass already gives every interval
    over_time: bool = False  # the split is by period, and a trend goes through the results

    @property
    def reads_survey(self) -> bool:
        return any(isinstance(value, Data) and value.table == SURVEY for value in self.main.keywords.values())


@dataclass(frozen=True, eq=False)
class Outcome(Generic[Result]):
    """Results by group (under "" without a split). An extra is missing until made, and may be a DataError.

    `rows` counts those that the intervals are worked out from, which are few once the steps have summed them.
    """

    results: Mapping[str, Result]
    notes: tuple[lc.Note, ...] = ()
    extras: Mapping[str, object] = field(default_factory=dict)
    complete: bool = False
    over_time: lc.OverTime | None = None
    rows: int = 0


def compute(analysis: Analysis[Result], tables: Tables, progress: Progress | None = None) -> Outcome[Result]:
    """Point estimates alone; or, given somewhere to report `progress`, the intervals and the extras too."""
    notes: list[lc.Note] = []
    groups = {"": tables["data"]}
    if analysis.split:
        split = lc.split_rows(tables["data"], analysis.split)
        groups, notes = split.groups, [*split.notes]
        notes += [] if analysis.over_time else _shared_clusters(analysis.main, groups)
    options = _options_for_each_call(analysis.level, len(groups) + len(analysis.extras), progress)

    results, by_group, failure = {}, {}, None
    rows_used = sum(len(frame) for name, frame in tables.items() if name not in ("data", SURVEY))
    for group, rows in groups.items():
        own: list[lc.Note] = []
        try:
            reshaped = reshape({**tables, "data": rows}, analysis.steps, own)
            own = [note for note in own if note.code != "filtered"]  # the report says what it shows
            results[group] = analysis.main.run(reshaped, own, **next(options))
            rows_used += len(reshaped["data"])
        except lc.DataError as error:
            failure = error
            own = [lc.Note("group-failed", f"Left out. {error}", "warning")]
        by_group[group] = own
    notes += _under_their_groups(by_group)
    if failure and not results:
        raise failure

    over_time = _through_the_periods(results, analysis.level, failure) if analysis.over_time else None
    if analysis.reads_survey or any(not extra.after_steps for extra in analysis.extras):
        rows_used = max(rows_used, len(tables["data"]))
    complete = progress is not None or not analysis.resampled
    extras = {}
    if progress:
        extras = {extra.name: _run_extra(extra, analysis, tables, next(options)) for extra in analysis.extras}
    return Outcome(results, tuple(dict.fromkeys(notes)), extras, complete, over_time, rows_used)


def _through_the_periods(results: Mapping[str, Any], level: float, failure: Exception | None) -> lc.OverTime:
    try:
        return lc.follow_periods(results, level=level)
    except lc.DataError as error:
        remedy = "Pick one period in place of following them."
        if failure:
            remedy += f" Some could not be analysed: {failure}"
        raise lc.DataError(error.cause, remedy) from None


def _under_their_groups(notes: Mapping[str, list[lc.Note]]) -> Iterator[lc.Note]:
    """A note that every group has needs no name."""
    for group, own in notes.items():
        for note in own:
            is_general = not group or (len(notes) > 1 and all(note in others for others in notes.values()))
            yield note if is_general else replace(note, message=f"{group}: {note.message}")


def _shared_clusters(call: Call[object], groups: Mapping[str, pd.DataFrame]) -> list[lc.Note]:
    """A warning if the groups of a split, which are compared as separate samples, meet in a cluster."""
    if "clusters" not in call.keywords:
        return []
    design = [call.keywords.get(role) for role in ("strata", "clusters")]
    columns = list({part.columns for part in design if isinstance(part, Data)})
    if not pd.concat(rows[columns].dropna().drop_duplicates() for rows in groups.values()).duplicated().any():
        return []
    message = (
        "The survey drew the compared groups from the same places (clusters). Each group's own intervals"
        " allow for that, but the interval for a difference between groups does not. It is usually too wide."
        " It is too narrow if one group tends to be high in the places where the other is low."
    )
    return [lc.Note("shared-clusters", message, "warning")]


def reshape(tables: Tables, steps: Iterable[Step], notes: list[lc.Note]) -> Tables:
    """The tables with "data" taken through the steps, whose notes are added to `notes`."""
    for step in steps:
        reshaped = step.run(tables, notes)
        notes += reshaped.notes
        tables = {**tables, "data": reshaped.frame}
    return tables


def _run_extra(
    extra: Extra[object], analysis: Analysis[object], tables: Tables, options: Mapping[str, object]
) -> object:
    try:
        if extra.after_steps:
            tables = reshape(tables, analysis.steps, [])
        return extra.call.run(tables, [], **options)
    except lc.DataError as error:
        return error.with_traceback(None)


def _options_for_each_call(
    level: float, calls: int, progress: Progress | None
) -> Iterator[dict[str, object]]:
    """Each call reports its own part of the whole progress."""
    for number in range(calls):
        if progress is None:
            yield {"level": level, "resamples": 0}
        else:
            progress(number / calls)
            yield {"level": level, "progress": lambda done, before=number: progress((before + done) / calls)}
