"""The settings that hold one period of a table, and whether that is its latest."""

from dataclasses import dataclass

from lorenz_core.proposal.keys import PREFIX
from lorenz_core.proposal.reading import Reading
from lorenz_core.structure.across import latest_full_period
from lorenz_core.structure.options import ONLY
from lorenz_core.structure.profile import BLANK

ACROSS = f"{PREFIX}across:"
"""With a column after it, the name of the setting that says what is done about that key."""
_SHOWN = "shown"  # the life-span page's period
_MOVING_ON = ("date", "year", "period")  # months and weeks come round again, so none is the latest


@dataclass(frozen=True)
class Periods:
    """Values of one setting. `latest` holds the latest period with figures; `unfilled` hold any after it."""

    latest: str
    unfilled: tuple[str, ...] = ()

    def count_as_latest(self, value: object) -> bool:
        return value == self.latest or value in self.unfilled


def periods_of(reading: Reading) -> dict[str, Periods]:
    """For each setting that can hold one period, by its name."""
    found = {name: _periods_of_key(reading, name) for name in reading.choices if name.startswith(ACROSS)}
    if _SHOWN in reading.choices:
        found[_SHOWN] = Periods(reading["periods"][-1])
    return {name: periods for name, periods in found.items() if periods}


def holding_the_latest(reading: Reading) -> list[str]:
    """The names of the settings that now hold their table's latest period."""
    return [name for name, each in periods_of(reading).items() if each.count_as_latest(reading[name])]


def _periods_of_key(reading: Reading, name: str) -> Periods | None:
    column = name.removeprefix(ACROSS)
    key, use = reading.profiles[column], reading.use
    if key.kind not in _MOVING_ON or use is None:
        return None
    totals = reading.table.structure.parents.get(column)
    no_periods = {BLANK, *(totals.levels if totals else ())}
    levels = [level for level in reversed(reading.table.ordered_levels(column)[0]) if level not in no_periods]
    newest_first = [ONLY + level for level in levels if ONLY + level in reading.choices[name].options]
    if not newest_first:
        return None
    measure = next(filter(None, (*use.counts, *use.rates, *use.values)), None)
    full = ONLY + latest_full_period(key, reading.profiles[measure]) if measure else None
    place = newest_first.index(full) if full in newest_first else 0
    return Periods(newest_first[place], tuple(newest_first[:place]))
