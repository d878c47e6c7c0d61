"""What names the groups, in what order they go, and which of them get curves of their own."""

from collections.abc import Collection, Sequence
from functools import partial
from itertools import pairwise

from lorenz_core.proposal.inspected import Inspected, Step
from lorenz_core.proposal.reading import MOST_LEVELS, Reading
from lorenz_core.proposal.roles.groups import GROUP, ORDER
from lorenz_core.results import Note
from lorenz_core.structure.profile import has_at_most
from lorenz_core.tables.shaping.naming import name_groups
from lorenz_core.tables.shaping.step import free_name


def read_group(reading: Reading, pooled: str) -> list[str]:
    """The columns that name a group. The one column that the method takes for it is "group_name"."""
    guess = reading.guess(GROUP)
    # With several keys, to rank each row is one of several things that could be meant.
    is_plain = len(reading.table.structure.keys) <= 1
    columns = reading.columns(
        "group",
        "Groups",
        [guess] if guess else [],
        role=GROUP,
        sure=GROUP.is_sure_of(guess, reading.table, reading.used) if guess else is_plain,
        hint=f"Rows with the same name are {pooled}. A name can have several parts: county and state.",
        if_empty="Each row",
    )
    name = columns[0] if columns else None
    if len(columns) > 1:
        name = free_name(", ".join(columns), reading.profiles)
        reading.naming = Step(name_groups, (columns,), {"name": name}, reads=columns)
    reading.values["group_name"] = name
    return columns


def repeats(table: Inspected, columns: Sequence[str]) -> bool:
    """Whether some rows agree in all these columns."""
    if len(columns) < 2:
        return bool(columns) and not table.profiles[columns[0]].unique
    return table.remember(("repeats", *columns), lambda: bool(table.frame.duplicated(list(columns)).any()))


def read_split(reading: Reading, also: Collection[str | None] = ()) -> str | None:
    """A column that has no other role, unless it is one of `also`."""
    taken = reading.used.difference(also)
    among = [
        name
        for name, column in reading.profiles.items()
        if name not in taken
        and has_at_most(column, MOST_LEVELS)
        and column.distinct > 1
        and not column.unique
    ]
    return reading.optional(
        "split", "Compare groups by", among=among, place="extra", hint="One curve for each value."
    )


def read_order(reading: Reading, column: str | None, *, always: bool = False) -> None:
    """Sets "order" for a column of labels. Unless `always`, it is None where the method finds the same."""
    reading.values["order"] = None
    if not column or not (levels := reading.levels(column)):
        return
    if reading.profiles[column].numeric:
        reading.values["order"] = levels if always else None
        return
    placed, told = reading.table.ordered_levels(column)
    numbers = {} if told else _numbers_for(reading.table, column)
    if numbers.keys() >= set(placed):
        placed = sorted(placed, key=numbers.__getitem__)
    name = f"order.{column}"
    order = reading.some_of(
        name,
        "Order, lowest first",
        levels,
        placed,
        sure=told or bool(numbers),
        place="explored",
        hint="To change the order, clear the box and pick the values again. Any value that you leave out is"
        " not analysed.",
    )
    if not order:
        reading.ask(name, f'In what order do the values of "{column}" go? Pick them, lowest first.')
    elif order == placed and not told:
        reading.later.append(partial(_warn_of_guessed_order, reading, column, order))
    if reading.switch(f"reversed.{column}", "Reverse that order", place="explored"):
        order = order[::-1]
    reading.values["order"] = order if always or order != placed or not told else None


def _numbers_for(table: Inspected, column: str) -> dict[str, float]:
    """Each level's number in a column that gives the order, such as "subgroup_order", if there is one."""
    for name in ORDER.likely(table, [column]):
        pairs = table.frame[[column, name]].dropna().drop_duplicates()
        if len(pairs) == table.profiles[column].distinct and pairs[column].is_unique:
            return dict(zip(pairs[column].astype(str), pairs[name], strict=True))
    return {}


def _warn_of_guessed_order(reading: Reading, column: str, order: Sequence[str]) -> None:
    """Unless the rows that are kept bear the order out, by their labels or by a column of numbers."""
    table = reading.kept
    levels, told = table.ordered_levels(column)
    kept, numbers = [level for level in order if level in levels], _numbers_for(table, column)
    numbered = numbers.keys() >= set(kept) and all(numbers[a] < numbers[b] for a, b in pairwise(kept))
    if not (numbered or (told and kept == levels)):
        message = (
            f'The labels of "{column}" have no obvious order, so they are ranked as they appear in the file.'
            ' Check "Order, lowest first".'
        )
        reading.notes.append(Note("order-guessed", message, "warning", (column,)))
