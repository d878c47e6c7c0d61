"""Where an analysis of new files would not be the one that was saved. Each is given as a sentence."""

import json
from collections.abc import Iterator, Mapping
from typing import Any

from lorenz_core.proposal.parts import ACCEPT
from lorenz_core.results import first_few
from lorenz_core.structure.options import ONLY
from lorenz_dashboard.data_step.reading import read
from lorenz_dashboard.exports.saved import Saved, SavedTable
from lorenz_dashboard.forms.form import Message
from lorenz_dashboard.visit.source import Source

from .choices import Choices
from .passed_over import is_same
from .periods import ACROSS

_MOST_LISTED = 30  # of a table's columns: enough to spot one that was renamed


def reading_choices_refused(old: SavedTable, file: Source) -> Iterator[str]:
    """A choice that the new file has no call for is let go. One that it needs, such as a sheet, must fit."""
    for decision in read(file).decisions if old.choices else ():
        if (chosen := old.choices.get(decision.key)) and chosen not in decision.options:
            offered = first_few(decision.options, _MOST_LISTED, quote=True)
            yield f'"{decision.label}" was saved as "{chosen}", but {file.name} offers only {offered}.'


def missing_columns(saved: Saved, now: Saved, choices: Choices) -> list[str]:
    """The columns that the `saved` analysis used, and that the tables which it has `now` lack."""
    named = set(saved.columns_used)
    for settings, effective in _settings_and_effects(now, choices):
        for name, value in settings.items():
            if value and not name.startswith(ACCEPT) and not is_same(value, effective.get(name)):
                values = value if isinstance(value, list) else [value]
                named |= {name.partition(":")[2], *(each for each in values if isinstance(each, str))}
    reasons = []
    for slot, table in now.files.items():
        if lost := [name for name in saved.files[slot].columns if name in named - set(table.columns)]:
            reasons.append(
                f"{table.name} lacks {first_few(lost, _MOST_LISTED, quote=True)}, which the analysis uses."
                f" Its columns are {first_few(table.columns, _MOST_LISTED, quote=True)}."
            )
    return reasons


def departures(now: Saved, choices: Choices) -> Iterator[str]:
    """The saved settings that would give way to a guess, and the guesses that no setting speaks of."""
    for settings, effective in _settings_and_effects(now, choices):
        for name, value in settings.items():
            if name not in now.implied and not _is_kept(name, value, effective, choices):
                given = f'"{name}" to {json.dumps(value, ensure_ascii=False)}'
                yield f"The saved analysis sets {given}, which is not among the new table's choices."
    for name, choice in choices.pick.reading.choices.items():
        is_guess = name.startswith(ACROSS) or not (choice.sure or choice.place == "extra")
        if is_guess and choice.value and name not in now.settings:
            offered = first_few(choice.options.values(), quote=True)
            yield f'The new table needs a choice for "{choice.label}" that was not saved: {offered}.'
    if choices.ready and "boundaries" in now.attachments and choices.chosen and not choices.chosen.map:
        yield from (each.text for each in choices.forms.side.every(Message) if each.kind == "error")


def only_level(choices: Choices, name: str) -> str | None:
    """For a setting about a key, the key's level if the rows in use have just one."""
    reading, column = choices.pick.reading, name.removeprefix(ACROSS)
    if not name.startswith(ACROSS) or column not in reading.frame:
        return None
    levels = reading.kept.levels(column)
    return levels[0] if len(levels) == 1 else None


def _is_kept(name: str, value: Any, effective: Mapping[str, Any], choices: Choices) -> bool:
    if name not in effective:
        holds_a_level = name.startswith(ACROSS) and str(value).startswith(ONLY)
        return not (holds_a_level and choices.ready) or value == f"{ONLY}{only_level(choices, name)}"
    used = effective[name]
    if isinstance(value, list) and isinstance(used, list) and used:
        return all(each in value for each in used)  # a list outlives some of its levels, with a warning
    return value is None or is_same(value, used)


def _settings_and_effects(now: Saved, choices: Choices) -> Iterator[tuple[dict[str, Any], dict[str, Any]]]:
    """For the page and for each table in use, what was saved and what is now in effect."""
    yield now.settings, choices.pick.controls.effective
    tables = choices.tables | {"upload": choices.table, "joined": choices.table.joined}
    for slot, file in now.files.items():
        if table := tables.get(slot):
            yield file.settings, table.controls.effective
