"""Whether the rows that are added into one group belong together, and cover the same in every group."""

from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd

from lorenz_core.checks import Floats, label_text
from lorenz_core.proposal.keys import PREFIX
from lorenz_core.proposal.parts import Doubt, Remedy
from lorenz_core.proposal.reading import Reading
from lorenz_core.proposal.roles.role import is_named
from lorenz_core.proposal.values import level_codes, numbers
from lorenz_core.results import Note, first_few
from lorenz_core.structure.keys import cells, constant_within
from lorenz_core.structure.options import ONLY, SUM
from lorenz_core.structure.profile import TIME_KINDS, ColumnProfile
from lorenz_core.structure.seasons import opposite_seasons
from lorenz_core.vocabulary import headings as words

_MOST_FILLED = 0.7  # sexes and causes recur in nearly every group, but a name only in some states
_MOST_PER_NAME = 2  # with more places to a name on average, the name is that of a larger area
_NEARLY_ALL = 0.9
_LEAST_FILLED = 0.5  # in an emptier grid the levels lie within the groups, as districts do in regions
_WORTH_SAYING = 0.1  # the share of a group that its absent rows must be likely to hold
_SMALL_SHARE = 0.1  # an absent level is taken to be as small as in this quantile of the groups that have it
_NEVER_ZERO = 10  # a count that is likely to be this large is not absent for being 0
_MOST_COLUMNS = 12  # the columns that tell places apart stand near their names
_MOST_CELLS = 5_000_000  # a larger grid takes too long to fill


def check_pooling(reading: Reading) -> Iterator[Doubt]:
    groups = [name for name in (reading.use.groups if reading.use else ()) if name and name in reading.frame]
    if not groups or reading.frame.empty:
        return
    group = pd.factorize(cells((level_codes(reading, name) for name in groups), len(reading.frame))[0])[0]
    if group.max() + 1 == len(group):
        return
    if doubt := _namesakes(reading, group) or _uneven(reading, groups, group) or _averaged(reading):
        yield doubt


def _namesakes(reading: Reading, group: Floats) -> Doubt | None:
    """One population for all of a name's rows shows that they are one place."""
    names, population = reading.roles.get("group"), reading.first("population", "crude_population")
    if not names or (population and constant_within(group, numbers(reading.frame[population]))):
        return None
    found = {}
    for column in _could_tell_places_apart(reading):
        level = level_codes(reading, column.name)
        if places := _places_by(column, group, level):
            found[column.name] = (places, level.max() + 1)
    if not found:
        return None
    # A state, which has fewer levels than there are names, is easier to read than a code.
    best = sorted(found, key=lambda name: (found[name][1] > group.max() + 1, -found[name][0]))
    per_group = pd.Series(level_codes(reading, best[0])).groupby(group).nunique()
    example = label_text(reading.frame[names[0]].iloc[int(np.argmax(group == per_group.idxmax()))])
    usable = group[
        reading.frame[[name for name in reading.frame if name in reading.used]].notna().all(axis=1)
    ]
    message = (
        f"{len(usable):,} rows would become {len(np.unique(usable)):,} groups, because the same name in"
        f' "{names[0]}" appears with more than one "{best[0]}". For example, {per_group.max():,} places'
        f' called "{example}" would be treated as one.'
    )
    remedies = tuple(Remedy(f"Tell them apart by {name}", {"group": [*names, name]}) for name in best[:2])
    return Doubt("namesakes", message, columns=(names[0], best[0]), remedies=remedies)


def _places_by(column: ColumnProfile, group: Floats, level: Floats) -> int:
    """How many places the column makes of the groups; 0 if it is a breakdown of them, as sex is."""
    groups, levels = group.max() + 1, level.max() + 1
    places = len(pd.unique(group * levels + level))
    is_sparse = groups < places <= min(_MOST_PER_NAME * groups, _MOST_FILLED * groups * levels)
    return (
        places if is_sparse and (is_named(column, words.PLACE) or not _has_a_usual_level(group, level)) else 0
    )


def namesakes_among_values(reading: Reading) -> Iterator[Doubt]:
    """With one value to a group, the rows have been added already, and only one column can name a group."""
    unit = reading.first("unit")
    if not (unit and reading.rows):
        return
    group = reading.profiles[unit]._codes
    for column in (reading.profiles[key] for key in reading.rows.summed):
        if column.kind == "label" and (places := _places_by(column, group, column._codes)):
            message = (
                f"{places:,} places would become {group.max() + 1:,} groups, because the same name in"
                f' "{unit}" appears with more than one "{column.name}".'
            )
            others = (each for each in reading.profiles.values() if each.name not in reading.used)
            codes = [each.name for each in others if not each.numeric and each.distinct == places]
            remedies = tuple(Remedy(f"Tell them apart by {name}", {"unit": name}) for name in codes[:1])
            yield Doubt("namesakes", message, columns=(unit, column.name), remedies=remedies)


def _could_tell_places_apart(reading: Reading) -> list[ColumnProfile]:
    """Where the keys are known, any other column only remarks on a row."""
    structure = reading.table.structure
    followers = (
        name for each in (structure.aliases, structure.groupings) for own in each.values() for name in own
    )
    of_keys = {*structure.keys, *followers}

    def names_things(column: ColumnProfile) -> bool:
        if column.ages or (of_keys and column.name not in of_keys):
            return False
        if not column.numeric:
            return column.kind == "label"
        is_code = column.name in of_keys or is_named(column, words.AREA_CODE, words.CODE)
        return column.whole and is_code and column.kind not in TIME_KINDS

    unused = (reading.profiles[name] for name in reading.frame if name not in reading.used)
    return [column for column in unused if names_things(column)][:_MOST_COLUMNS]


def _has_a_usual_level(group: Floats, level: Floats) -> bool:
    """Nearly every group has the commonest cause or race, and lacks only the rare ones."""
    pairs = pd.unique(group * (level.max() + 1) + level)
    return bool(np.bincount(pairs % (level.max() + 1)).max() > _NEARLY_ALL * (group.max() + 1))


def _uneven(reading: Reading, groups: Sequence[str], group: Floats) -> Doubt | None:
    """An absent row takes its people with it. With no population, it matters only if it had many cases."""
    population, counts = reading.first("population"), reading.first("cases", "count", "deaths")
    size = population or counts
    if not (reading.rows and size):
        return None
    varies_with = reading.table.structure.depends_on.get(size, reading.rows.summed)
    for key in (key for key in reading.rows.summed if key in varies_with and key in reading.frame):
        level = level_codes(reading, key)
        shape = (group.max() + 1, level.max() + 1)
        if shape[0] * shape[1] > min(_MOST_CELLS, len(group) / _LEAST_FILLED):
            continue
        cell, sizes = group * shape[1] + level, np.nan_to_num(numbers(reading.frame[size])).clip(min=0)
        present = np.bincount(cell, minlength=shape[0] * shape[1]).reshape(shape) > 0
        if present.all() or present.mean() < _LEAST_FILLED or present.mean(axis=1).max() < _NEARLY_ALL:
            continue
        grid = np.bincount(cell, sizes, present.size).reshape(shape)
        totals = grid.sum(axis=1)
        shares = pd.DataFrame(grid / np.where(totals > 0, totals, np.nan)[:, None]).where(present)
        lacking = ~present @ shares.quantile(_SMALL_SHARE).fillna(0).to_numpy()
        if not population:
            lacking[lacking * totals < _NEVER_ZERO * (~present).sum(axis=1)] = 0
        if lacking.max() >= _WORTH_SAYING:
            return _uneven_doubt(reading, groups, group, key, present, worst=int(lacking.argmax()))
    return None


def _uneven_doubt(
    reading: Reading, groups: Sequence[str], group: Floats, key: str, present: Floats, *, worst: int
) -> Doubt:
    frame = reading.frame
    levels = [label_text(each) for each in frame[key].drop_duplicates()]
    name = ", ".join(label_text(frame[column].iloc[int(np.argmax(group == worst))]) for column in groups)
    absent = [level for level, has in zip(levels, present[worst], strict=True) if not has]
    consequence = (
        "If rows with few or no cases were left out, their people are missing too, which makes those groups'"
        " rates too high. Add the missing rows to the table."
        if reading.first("population")
        else "The totals of those groups are then too low compared with the others."
    )
    message = (
        f'Rows are added up across "{key}", but {(~present.all(axis=1)).sum():,} of {len(present):,} groups'
        f" lack a row for some of its values. For example, {name} has no row for {first_few(absent, 3)}."
        f" {consequence}"
    )
    choice = reading.choices.get(f"{PREFIX}across:{key}")
    complete = {ONLY + levels[at] for at in np.flatnonzero(present.all(axis=0))}
    remedies = []
    if choice and reading.profiles[key].kind in TIME_KINDS:
        options = [option for option in choice.options if option in complete][:1]
        remedies = [Remedy(f"Use {each}, which every group has", {choice.name: each}) for each in options]
    return Doubt("uneven-levels", message, columns=(key,), remedies=tuple(remedies), lasting=True)


def _averaged(reading: Reading) -> Doubt | None:
    """Without known keys, nothing asks whether a group's rows are different years or indicators."""
    names = reading.roles.get("group")
    if not (names and reading.first("estimate")) or reading.table.structure.keys:
        return None
    message = (
        f"Rows with the same {first_few(names, quote=True)} are averaged. If they are different years,"
        " indicators or breakdowns, keep one with the row filter."
    )
    return Doubt("estimates-averaged", message, columns=tuple(names), lasting=True)


def opposite_seasons_added(reading: Reading) -> Iterator[Note]:
    """The settling of keys has asked about these, so the answer only leaves a warning."""
    cases = reading.first("cases", "count")
    if reading.method != "seasonality" or not (reading.rows and reading.use and cases):
        return
    groups = [reading.profiles[name] for name in reading.use.groups if name]
    for key in reading.rows.summed:
        if reading.given.get(f"{PREFIX}across:{key}") != SUM or reading.profiles[key].kind in TIME_KINDS:
            continue
        if pair := opposite_seasons(reading.profiles[key], groups, reading.profiles[cases]):
            message = (
                f'Rows are added up across "{key}", though "{pair[0]}" and "{pair[1]}" peak at different'
                " times of year. The sum hides the season of each."
            )
            yield Note("opposite-seasons", message, "warning", (key,))
