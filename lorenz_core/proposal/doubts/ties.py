"""Whether rows that are counted as separate people are tied together, as one person's visits are."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from lorenz_core.checks import Floats
from lorenz_core.proposal.inspected import Inspected, remembered
from lorenz_core.proposal.parts import Doubt, Remedy
from lorenz_core.proposal.reading import Reading
from lorenz_core.proposal.roles.people import PERSON
from lorenz_core.proposal.values import numbers, takes_people
from lorenz_core.results import first_few
from lorenz_core.structure.profile import ColumnProfile, has_at_most

_ROWS_LOOKED_AT = 3000  # some hundreds of people, with all their rows
_FEWEST_PEOPLE = 20  # a column with fewer values sorts people into classes
_ROWS_EACH = (1.05, 15)  # on average: fewer are stray repeats, and more make a class, a clinic or an age
_MOST_ROWS_OF_ONE = 0.05  # a value in a larger share of the rows is nobody's identifier
_NEARLY_ALWAYS = 0.99  # a person's sex is now and then mistyped
_MOST_PEOPLE = 0.5  # some miss the first visit
_FEWEST_SURPRISES = 15  # chance would have made so many of the rows differ, where none does
_MOST_COLUMNS = 60  # what is fixed about a person stands near the identifier
_SCATTERED = 2  # along the numbers, a band cut from them changes once a level; a trait, this many times more


@dataclass(frozen=True)
class _Tie:
    """The columns that are `fixed` among rows with one value, and one that `counts_up` in them."""

    fixed: tuple[str, ...] = ()
    counts_up: str | None = None


def tied_rows(reading: Reading) -> Iterator[Doubt]:
    if not takes_people(reading) or reading.first("row_counts", "matched_by", "person"):
        return
    table = reading.table
    accounted = {reading.first(role) for role in ("clusters", "strata", "weights")}
    accounted |= {name for doubt in reading.doubts if doubt.code == "looks-matched" for name in doubt.columns}
    ties = {
        name: tie for name, tie in _ties(table, reading.first("outcome")).items() if name not in accounted
    }
    if not reading.first("clusters"):  # within clusters, people may be numbered afresh
        named = [name for name in PERSON.best(table, accounted) if _has_repeats(table, name)]
        ties = {name: _Tie() for name in named} | ties
    elif ties:
        clusters = reading.first("clusters")
        ties = {name: tie for name, tie in ties.items() if clusters not in tie.fixed}
    if ties:
        name = max(ties, key=lambda name: (len(ties[name].fixed), table.profiles[name].distinct))
        yield _doubt(reading, name, ties[name])


def _has_repeats(table: Inspected, name: str) -> bool:
    column = table.profiles[name]
    return not column.unique and column.distinct < table.frame[name].count()


def _doubt(reading: Reading, name: str, tie: _Tie) -> Doubt:
    sign = ""
    if tie.fixed:
        sign = f' Rows with the same "{name}" also have the same {first_few(tie.fixed, 3, quote=True)}.'
    elif tie.counts_up:
        sign = f' Among rows with the same "{name}", "{tie.counts_up}" counts up as visits do.'
    message = (
        f'"{name}" has {reading.profiles[name].distinct:,} different values in'
        f" {reading.frame[name].count():,} rows, yet each row is counted as a separate person.{sign} If"
        f' "{name}" identifies people, some are counted more than once, so the confidence intervals are too'
        " narrow and the result may be biased."
    )
    in_order = {"rows_in_order_of": tie.counts_up} if tie.counts_up else {}
    remedies = [
        Remedy(f"Keep each person's {which} row", {"one_row_per": name, "row_kept": which, **in_order})
        for which in ("first", "last")
    ]
    if reading.first("entry"):
        remedies.insert(0, Remedy("The rows are parts of one person's follow-up", {"person": name}))
    if "clusters" in reading.choices and not reading.first("clusters"):
        remedies.append(Remedy("Keep every row, with each person as a cluster", {"clusters": name}))
    return Doubt("tied-rows", message, columns=(name,), remedies=tuple(remedies))


@remembered
def _ties(table: Inspected, outcome: str | None) -> dict[str, _Tie]:
    columns = [column for column in table.profiles.values() if column.kind not in ("empty", "constant")]
    others = list(dict.fromkeys([*filter(None, [outcome]), *(c.name for c in columns[:_MOST_COLUMNS])]))
    found = {}
    for column in filter(_could_identify, columns[:_MOST_COLUMNS]):
        at = _rows_of_some_values(column)
        person = pd.factorize(table.frame[column.name].iloc[at])[0]
        at, person = at[person >= 0], person[person >= 0]
        sizes = np.bincount(person)
        if len(sizes) < _FEWEST_PEOPLE or not _ROWS_EACH[0] <= sizes.mean() <= _ROWS_EACH[1]:
            continue
        if sizes.max() > max(_MOST_ROWS_OF_ONE * len(person), _ROWS_EACH[1]):
            continue
        rows = table.frame.iloc[at][others].iloc[np.argsort(person, kind="stable")]
        tie = _tie(table, rows, column, np.sort(person), outcome)
        # One fixed column among many may have gone into the values, as a race does into a survey's weight.
        are_together = np.count_nonzero(np.diff(person)) < len(sizes)
        if tie.counts_up or len(tie.fixed) > 1 or outcome in tie.fixed or (tie.fixed and are_together):
            found[column.name] = tie
    return found


def _could_identify(column: ColumnProfile) -> bool:
    names_things = column.whole if column.numeric else column.kind == "label"
    return (
        names_things and column.kind not in ("index", "date") and not has_at_most(column, _FEWEST_PEOPLE - 1)
    )


def _rows_of_some_values(column: ColumnProfile) -> Floats:
    """The positions of all the rows that hold the lowest values, wherever in the table they stand."""
    values = column._stored if column.numeric else column._codes
    if len(values) <= _ROWS_LOOKED_AT:
        return np.arange(len(values))
    spread = np.sort(values[:: len(values) // _ROWS_LOOKED_AT])
    highest = spread[min(len(spread) * _ROWS_LOOKED_AT // len(values), len(spread) - 1)]
    at = np.flatnonzero(~np.isnan(values) if np.isnan(highest) else values <= highest)
    return at[: _ROWS_LOOKED_AT * _ROWS_EACH[1]]


def _tie(
    table: Inspected, rows: pd.DataFrame, column: ColumnProfile, person: Floats, outcome: str | None
) -> _Tie:
    """`rows` are in the order of `person`."""
    same = person[1:] == person[:-1]
    fixed, counts_up = [], None
    for name in rows.columns.drop(column.name):
        if column.name in table.behind([name]) or name in table.behind([column.name]):
            continue
        level = pd.factorize(rows[name])[0]
        pairs = same & (level[1:] >= 0) & (level[:-1] >= 0)
        if pairs.sum() < _FEWEST_SURPRISES:
            continue
        if (level[1:] == level[:-1])[pairs].mean() >= _NEARLY_ALWAYS:
            shares = np.bincount(level[level >= 0]) / (level >= 0).sum()
            is_surprising = pairs.sum() * (1 - shares @ shares) >= _FEWEST_SURPRISES
            if is_surprising and not _is_worked_out(rows[column.name], level, is_outcome=name == outcome):
                fixed.append(name)
        elif counts_up is None and table.profiles[name].numeric and _counts_up(numbers(rows[name]), same):
            counts_up = name
    return _Tie(tuple(fixed), counts_up)


def _is_worked_out(values: pd.Series, level: Floats, *, is_outcome: bool) -> bool:
    """Whether a column is the same values in other words or units, or bands that were cut from them."""
    levels = level.max() + 1
    if values.dtype.kind not in "iuf":
        return bool(levels == values.nunique())
    in_order = level[np.argsort(numbers(values), kind="stable")]
    is_cut = np.count_nonzero(np.diff(in_order[in_order >= 0])) < _SCATTERED * levels
    # Cases are often numbered before controls, and then each person's rows follow one another.
    return bool(is_cut and not (is_outcome and (values.index[1:] > values.index[:-1]).all()))


def _counts_up(values: Floats, same: Floats) -> bool:
    """Whether a column rises through each person's rows and starts again with the next, as a visit does."""
    steps = np.diff(values)
    starts = values[np.append(True, ~same)]
    rises = (steps[same] > 0).mean() >= _NEARLY_ALWAYS
    return bool(rises and (starts == np.nanmin(values)).mean() > _MOST_PEOPLE)
