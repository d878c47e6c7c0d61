"""Numbers in a column of ages that may only number the age groups, and the ages that they then stand for."""

from lorenz_core.proposal.inspected import Step
from lorenz_core.proposal.parts import Remedy
from lorenz_core.proposal.reading import Reading
from lorenz_core.structure.profile import ColumnProfile
from lorenz_core.tables.shaping.age_groups import band_labels, name_age_groups

SETTING = "age_groups"
_YEARS, _OWN = "years", "own"
_FEWEST_GROUPS = 3
_MOST_GROUPS = 25  # five-year bands, with infants apart, cover a life in fewer
_OPEN_BAND_STARTS = range(60, 111)  # a grouping that would end elsewhere is not worth offering
# The usual groupings: the starts of the first bands, and the width of the rest.
_GROUPINGS = {
    "fives": ((0,), 5),
    "infants-fives": ((0, 1, 5), 5),
    "tens": ((0,), 10),
    "infants-tens": ((0, 1, 5), 10),
    "adult-fives": ((15,), 5),
    "adult-tens": ((15,), 10),
}


def may_number_groups(column: ColumnProfile) -> bool:
    """Whether it holds every whole number from 0 or 1 up to a small one."""
    if not (column.numeric and column.whole and column.low in (0, 1) and column.high <= _MOST_GROUPS):
        return False
    return _FEWEST_GROUPS <= column.distinct == column.high - column.low + 1


def read_age_groups(reading: Reading, name: str) -> None:
    """If told what the numbers stand for, put the ages in their place."""
    column = reading.profiles[name]
    if not may_number_groups(column):
        return
    numbers = range(int(column.low), int(column.high) + 1)
    usual = _usual_starts(len(numbers))
    options = {key: _in_brief(starts) for key, starts in usual.items()}
    options |= {_OWN: "Other age groups", _YEARS: "Ages in years"}
    grouping = reading.option(SETTING, f"The numbers in {name} stand for", options, None, place="rare")
    starts = _read_own_starts(reading, numbers) if grouping == _OWN else usual.get(grouping)
    if starts:
        reading.apply(Step(name_age_groups, (name, dict(zip(numbers, starts, strict=True))), reads=[name]))


def groupings_to_offer(reading: Reading) -> tuple[Remedy, ...]:
    """The answers for a column that may number its groups. There are none once the matter is settled."""
    choice = reading.choices.get(SETTING)
    if choice is None or choice.value:
        return ()
    return tuple(Remedy(text, {SETTING: key}) for key, text in choice.options.items() if key != _YEARS)


def _usual_starts(groups: int) -> dict[str, list[float]]:
    fitting: dict[str, list[float]] = {}
    for key, (first, width) in _GROUPINGS.items():
        rest = [first[-1] + width * step for step in range(1, groups - len(first) + 1)]
        if rest and rest[-1] in _OPEN_BAND_STARTS:
            fitting[key] = [*first, *rest]
    return fitting


def _in_brief(starts: list[float]) -> str:
    labels = band_labels(starts)
    return f"{', '.join(labels[:3])} … {labels[-1]}"


def _read_own_starts(reading: Reading, numbers: range) -> list[float] | None:
    starts = [reading.number(f"{SETTING}.{each}", f"Group {each} starts at age") for each in numbers]
    if None in starts:
        lacking = numbers[starts.index(None)]
        reading.ask(f"{SETTING}.{lacking}", f"At what age does group {lacking} start?")
        return None
    return [start for start in starts if start is not None]
