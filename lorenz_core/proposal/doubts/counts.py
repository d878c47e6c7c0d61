"""Whether what is added up is a count of new cases, and not rows, rates or a running total."""

from collections.abc import Iterator

import numpy as np

from lorenz_core.proposal.keys import PREFIX
from lorenz_core.proposal.parts import Doubt, Remedy
from lorenz_core.proposal.reading import Reading
from lorenz_core.proposal.roles.counts import CASES_ON_A_DATE, lists_people
from lorenz_core.proposal.roles.role import is_named
from lorenz_core.results import first_few
from lorenz_core.structure.across import Roles
from lorenz_core.structure.across import running_totals as running_totals_along
from lorenz_core.structure.options import ONLY
from lorenz_core.vocabulary import headings as words

_FEWEST_DATES = 8  # fewer may have as many rows each by chance
_NEARLY_ALL = 0.9  # a grid may start late for some of its series
_MOST_OFFERED = 4


def rows_counted_as_cases(reading: Reading) -> Iterator[Doubt]:
    dates = reading.first("dates")
    if not dates or reading.first("count"):
        return
    table, rows = reading.table, len(reading.frame)
    named = [
        name for name in CASES_ON_A_DATE.candidates(table, reading.used) if table.profiles[name].high > 1
    ]
    whole = [c.name for c in table.profiles.values() if c.kind in ("count", "codes") and not c.binary]
    unused = [name for name in whole if name in table.structure.measures and name not in table.structure.keys]
    each = _rows_on_every_date(reading, dates)
    if each:
        sign = (
            f'nearly every "{dates}" has {each:,} {"row" if each == 1 else "rows"}, as in a table of counts'
        )
    elif named:
        sign = f'"{named[0]}" looks like a count of cases'
    elif unused and dates in table.structure.keys and len(table.structure.keys) > 1:
        sign = (
            f"the table has one row for each {first_few(table.structure.keys, 8, quote=True)}, as a table of"
            " counts does"
        )
    else:
        return
    counts = list(dict.fromkeys([*named, *unused]))[:_MOST_OFFERED]
    yield Doubt(
        "rows-counted",
        f"Each of the {rows:,} rows is counted as one case, but {sign}.",
        columns=(dates,),
        remedies=tuple(Remedy(f"Count the cases in {name}", {"count": name}) for name in counts),
    )


def _rows_on_every_date(reading: Reading, dates: str) -> int | None:
    """Cases fall on dates unevenly. A grid has as many rows on each, and its dates are evenly spaced."""
    sizes = reading.table.for_guessing[dates].value_counts().sort_index()
    if len(sizes) < _FEWEST_DATES:
        return None
    usual = int(sizes.mode().iloc[0])
    if (sizes == usual).mean() < _NEARLY_ALL:
        return None
    if usual == 1 and sizes.index.dtype.kind in "iufM":
        steps = np.diff(sizes.index.to_numpy()).astype(float)
        as_a_rule = np.isclose(steps, np.median(steps), rtol=1 - _NEARLY_ALL)  # months differ in length
        return usual if as_a_rule.mean() >= _NEARLY_ALL else None
    return usual if usual > 1 else None


def rate_counted_as_cases(reading: Reading) -> Iterator[Doubt]:
    role = next((role for role in ("cases", "count", "deaths") if reading.first(role)), None)
    if role is None:
        return
    column, remedies = reading.profiles[reading.roles[role][0]], []
    sources = reading.table.behind([column.name])
    rates = () if lists_people(reading.table) else reading.table.structure.rates
    if found := next((each for each in rates if each.rate in sources), None):
        sign = f'it is a rate: "{found.cases}" divided by "{found.population}"'
        remedies = [Remedy(f"Use {found.cases}", {role: found.cases})]
    elif is_named(column, words.QUOTIENT, words.RATE) and column.numeric and not column.whole:
        sign = "its name and its decimals suggest a rate"
    else:
        return
    message = (
        f'"{column.name}" is added up as a count of cases, but {sign}. Rates cannot be added up, and'
        " confidence intervals need counts. Choose a column of counts."
    )
    yield Doubt("rate-as-cases", message, columns=(column.name,), remedies=tuple(remedies), lasting=True)


def running_totals(reading: Reading) -> Iterator[Doubt]:
    """Where the keys are settled, this is only a warning. It needs an answer unless it has had one."""
    for note in reading.rows.notes if reading.rows else ():
        if note.code != "running-total":
            continue
        name, time = note.columns
        choice = reading.choices.get(f"{PREFIX}across:{time}")
        if choice and _was_asked(reading, name, time):
            continue
        remedies = []
        if choice:
            latest = next(option for option in choice.options if option.startswith(ONLY))
            remedies = [Remedy("Use only the latest", {choice.name: latest})]
        yield Doubt("running-total", note.message, columns=note.columns, remedies=tuple(remedies))


def _was_asked(reading: Reading, name: str, time: str) -> bool:
    """The settling of keys asks where the values leave it open, and otherwise takes the latest unasked."""
    roles = Roles(counts=[name], population=reading.first("population"))
    found = running_totals_along(reading.profiles[time], reading.table.structure, roles)
    return found.get(name) is False
