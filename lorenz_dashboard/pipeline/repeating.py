"""Repeating a saved analysis with nobody at hand to ask, perhaps on next year's table."""

from collections.abc import Mapping
from dataclasses import replace

import lorenz_core as lc
from lorenz_core.proposal import shape
from lorenz_core.structure.options import ONLY
from lorenz_dashboard.catalogue import EXAMPLES
from lorenz_dashboard.data_step import reading
from lorenz_dashboard.data_step.shaping import ROW_SETTINGS
from lorenz_dashboard.exports.saved import ATTACHMENTS, Saved, SavedTable
from lorenz_dashboard.forms.form import Message
from lorenz_dashboard.visit.source import Source, example_boundaries, example_source
from lorenz_dashboard.visit.state import Visit

from .choices import Choices, make_choices
from .departures import departures, missing_columns, only_level, reading_choices_refused
from .periods import ACROSS, holding_the_latest, periods_of
from .restoring import put_back, source_of


class CannotRepeat(lc.DataError):
    """The analysis needs its owner, for each of these `reasons`."""

    way_out = (
        "Correct the table; or reopen the analysis in Lorenz Lab, upload this table, answer what it asks"
        " and save it again."
    )

    def __init__(self, reasons: list[str]) -> None:
        super().__init__("the saved analysis cannot be repeated", " ".join([*reasons, self.way_out]))
        self.reasons = reasons


def repeat(saved: Saved, files: Mapping[str, Source]) -> Choices:
    """Choices that are ready, with `files` in place of the saved ones, by slot. Or else a DataError.

    On its own files an analysis runs as it does when reopened. On any other, nothing is left to a guess.
    """
    _check_files(saved, files)
    if saved.table and saved.table.example and "upload" in files:
        saved = _as_own_table(saved, saved.table.example)
    new = {slot: file for slot, file in files.items() if file.digest != saved.files[slot].sha256}
    tables = saved.files | {slot: _in_place_of(saved.files[slot], file, slot) for slot, file in files.items()}
    if refused := [why for slot in new for why in reading_choices_refused(saved.files[slot], new[slot])]:
        raise CannotRepeat(refused)
    notes: list[lc.Note] = []
    if "upload" in new:
        tables["upload"] = _with_new_columns_stacked(
            saved.files["upload"], tables["upload"], new["upload"], notes
        )
    now = replace(saved, table=tables.pop("upload", None), attachments=tables)

    choices = _reopened(now, is_changed=bool(new))
    if "upload" in new:
        settings = _with_periods_moved_on(saved, choices, notes)
        if settings != now.settings:
            now = replace(now, settings=settings)
            choices = _reopened(now, is_changed=True)
    reasons = _obstacles(choices)
    if new:
        # What follows from a missing column would only hide its cause.
        reasons = missing_columns(saved, now, choices) or [*departures(now, choices), *reasons]
    if reasons:
        raise CannotRepeat(reasons)
    choices.pick.notes[:0] = notes
    return choices


def _check_files(saved: Saved, files: Mapping[str, Source]) -> None:
    titles = {"upload": "table"} | {slot: title.lower() for slot, title in ATTACHMENTS.items()}
    for slot, file in files.items():
        if slot not in saved.files:
            raise lc.DataError(f"this analysis uses no {titles[slot]}", f"Leave out {file.name}.")
    wanted = [
        f"its {titles[slot]}, {file.name}, {'after SAVED' if slot == 'upload' else f'with --{slot}'}"
        for slot, file in saved.files.items()
        if slot not in files and not file.example and file.content is None
    ]
    if wanted:
        raise lc.DataError("this analysis was saved without its data", f"Give {'; and '.join(wanted)}.")


def _as_own_table(saved: Saved, example: str) -> Saved:
    """An example keeps the steps of its rows among the page's settings, and brings its own boundaries."""
    source = example_source(example)
    of_rows = {name: value for name, value in saved.settings.items() if name.startswith(ROW_SETTINGS)}
    of_page = {name: value for name, value in saved.settings.items() if name not in of_rows}
    columns = list(reading.read(source).frame)
    table = SavedTable(None, source.name, source.digest, columns, content=source.content, settings=of_rows)
    attachments = dict(saved.attachments)
    if name := EXAMPLES[example].boundaries:
        drawn = example_boundaries(name)
        attachments["boundaries"] = SavedTable(name=name, sha256=drawn.digest, content=drawn.content)
    return replace(saved, settings=of_page, table=table, attachments=attachments)


def _in_place_of(old: SavedTable, file: Source, slot: str) -> SavedTable:
    """The file with the old one's settings, and those of its reading choices that fit."""
    file.choices = dict(old.choices)
    try:
        columns = [] if slot == "boundaries" else list(reading.read(file).frame)
    except lc.DataError as error:
        raise lc.DataError(f'"{file.name}" cannot be read', str(error)) from None
    return SavedTable(None, file.name, file.digest, columns, file.choices, file.content, old.settings)


def _with_new_columns_stacked(
    old: SavedTable, table: SavedTable, file: Source, notes: list[lc.Note]
) -> SavedTable:
    """A wide table gains a column each year. If all the earlier ones were stacked, so is that."""
    stacked = old.settings.get("stack")
    if not isinstance(stacked, list):
        return table
    alike = shape.wide(reading.load(file).inspected).columns
    added = [name for name in alike if name not in old.columns]
    if not added or set(alike) != {*map(str, stacked), *added}:
        return table
    message = f"The new columns are stacked with the others: {', '.join(added)}."
    notes.append(lc.Note("columns-stacked", message, "warning"))
    return replace(table, settings=table.settings | {"stack": alike})


def _reopened(saved: Saved, *, is_changed: bool) -> Choices:
    visit = Visit()
    put_back(visit, saved)
    if is_changed:  # the owner has confirmed the choices, but has not seen this table's doubts
        visit.confirmed.update(scope for scope, _ in visit.trusted)
        visit.trusted.clear()
    return make_choices(visit, saved.page, source_of(visit, saved))


def _held_the_latest(saved: Saved) -> list[str]:
    """A file that does not record this may have its tables, which tell."""
    if saved.latest is not None:
        return saved.latest
    if any(file.content is None for file in saved.own_files):
        return []
    return holding_the_latest(_reopened(saved, is_changed=False).pick.reading)


def _with_periods_moved_on(saved: Saved, choices: Choices, notes: list[lc.Note]) -> dict[str, object]:
    """The settings, with the new table's latest period wherever they held the old table's."""
    settings, moving, said = dict(saved.settings), _held_the_latest(saved), []
    periods = periods_of(choices.pick.reading)
    for name, value in saved.settings.items():
        was = str(value).removeprefix(ONLY)
        moved = f"The analysis was saved with its table's latest period, {was}. It moves on to this table's"
        if name in periods and not periods[name].count_as_latest(value):
            latest = periods[name].latest.removeprefix(ONLY)
            if name in moving:
                settings[name] = periods[name].latest
                unfilled = ", ".join(each.removeprefix(ONLY) for each in periods[name].unfilled)
                but = f" Too few rows have figures for {unfilled}." if unfilled else ""
                said.append(f"{moved} latest, {latest}.{but}")
            elif not name.startswith(ACROSS) or was != value:
                said.append(f"This is for {was}, as saved. The table's latest period is {latest}.")
        elif name in moving and name not in periods and (level := only_level(choices, name)):
            del settings[name]  # a table of one period leaves nothing to choose
            if level != was:
                said.append(f"{moved} only period, {level}.")
    notes += [lc.Note("period-of-repeat", message, "warning") for message in said]
    return settings


def _obstacles(choices: Choices) -> list[str]:
    """Each question, doubt or fault that the page would show in place of a result."""
    if choices.ready:
        return []
    forms = choices.forms
    said = [each.text for each in forms.main.every(Message) if each.kind in ("info", "warning", "error")]
    if choices.chosen:  # a further table's questions stand in the side panel
        said += [each.text for each in forms.side.every(Message) if each.kind in ("warning", "error")]
    return said or [choices.obstacle]
