"""Whether the column that is taken as the population is one, and is the one that the cases came from."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from lorenz_core.checks import Floats
from lorenz_core.proposal.facts import either_of, in_words
from lorenz_core.proposal.parts import Doubt, Remedy
from lorenz_core.proposal.reading import Reading
from lorenz_core.proposal.roles.counts import EXPECTED, NAMED_POPULATION, POPULATION_NAMES
from lorenz_core.proposal.roles.people import SCORE
from lorenz_core.proposal.roles.role import is_named
from lorenz_core.proposal.shared.crude_rates import ways_without_a_population
from lorenz_core.proposal.values import BEYOND_CHANCE, numbers, rows_in_use, sampled
from lorenz_core.vocabulary import headings as words
from lorenz_core.vocabulary.labels import SCALED

_FEWEST_ROWS = 5  # fewer show no pattern
_FEWEST_PEOPLE = 30  # a shorter table with no keys is as likely a list of groups
_LARGEST_MEASUREMENT = 2000  # few rates or laboratory values are usually above it, and most populations are
_IN_STEP = 0.7  # on a log scale, counts go at least this closely with their populations
_HALF_AS_FAST = 0.5  # cases double with the population; at a log-log slope under this, they do not
_COMMON = 0.02  # a measurement over another gives a higher "risk" than this, and few diseases do
_WIDER = 3  # the cases of groups of one size seldom spread so many times as widely as the sizes do
_RANK_SLACK = 0.25  # ties and rows left out move the last rank by this share of the rows, at the most
_SAME_SHAPE = 0.05  # two populations whose ratio varies by less, on a log scale, give the same curve
_FAR_BETTER = 0.5  # an unnamed rival must leave the rates at most this share of their spread
_MOST_AT_RISK = 0.5  # a column that is mostly cases is another count of cases, and no rival
_FILLED = 0.5  # a rival must have a figure in this share of the rows
_MOST_RIVALS = 3
_MONTHS, _SHORTEST_MONTH, _LONGEST_MONTH = 12, 28, 31


@dataclass(frozen=True)
class _Fraction:
    """The two columns by name, and a sample of the `rows` that have both, with their numbers."""

    cases_name: str
    name: str
    rows: pd.DataFrame
    cases: Floats
    people: Floats

    @property
    def logs(self) -> tuple[Floats, Floats]:
        """Of the population and the cases. Half a case keeps the rows that have none."""
        return np.log(self.people), np.log(self.cases + 0.5)

    def doubt(self, code: str, message: str, *remedies: Remedy) -> Doubt:
        return Doubt(code, message, columns=(self.name,), remedies=remedies)


def check_population(reading: Reading) -> Iterator[Doubt]:
    """Only the first doubt is given, since the others would have the same cause."""
    cases, population = reading.first("cases", "deaths", "rate", "estimate"), reading.first("population")
    if not (cases and population) or reading.values.get("crude_rate"):  # its step gives its own caveats
        return
    if cases == population:
        message = f'"{cases}" is both the cases and the population, so every rate is 1. Change one of them.'
        yield Doubt("same-column", message, columns=(cases,))
        return
    rows = rows_in_use(reading)
    counts, people = numbers(rows[cases]), numbers(rows[population])
    known = (counts >= 0) & (people > 0)
    if not known.any():
        return
    fraction = _Fraction(cases, population, rows[known], counts[known], people[known])
    checks = [_expected_cases, _no_count, _scaled]
    if reading.first("cases", "deaths") and not reading.values.get("totals_by"):
        checks = [_rows_are_people, *checks, _outnumbered, _rival, _out_of_step]
    if doubt := next(filter(None, (check(reading, fraction) for check in checks)), None):
        yield doubt


def _rows_are_people(reading: Reading, fraction: _Fraction) -> Doubt | None:
    """A person's own events and time at risk are rightly cases and population."""
    answers = [name for name, column in reading.profiles.items() if column.binary]
    if reading.table.structure.keys or not answers or len(fraction.rows) < _FEWEST_PEOPLE:
        return None
    if np.median(fraction.cases) <= 1 or np.median(fraction.people) > _LARGEST_MEASUREMENT:
        return None
    if _correlation(*fraction.logs) >= _IN_STEP:
        return None
    message = (
        f"The {len(reading.frame):,} rows look like people, not groups. No column names the groups,"
        f' "{answers[0]}" has only two values, and "{fraction.cases_name}" does not grow with'
        f' "{fraction.name}" as cases grow with a population. Those two columns may be measurements, and not'
        " cases and a population."
    )
    layouts = {
        "concentration": "people",
        "grouped_lorenz": "values",
        "screening": "people" if SCORE.guess(reading.table) else "model",
    }
    layout = layouts.get(reading.method)
    remedies = [Remedy("Each row is one person", {"layout": layout})] if layout else []
    return fraction.doubt("rows-are-people", message, *remedies)


def _correlation(first: Floats, second: Floats) -> float:
    return float(np.corrcoef(first, second)[0, 1]) if np.ptp(first) and np.ptp(second) else 0.0


def _expected_cases(reading: Reading, fraction: _Fraction) -> Doubt | None:
    if fraction.name not in EXPECTED.candidates(reading.table):
        return None
    message = (
        f'"{fraction.name}" looks like expected cases, but is taken as the population. Rates and shares of'
        " people would then be wrong."
    )
    remedies = _other_populations(reading, fraction)
    if "layout" in reading.choices and "expected" in reading.choices["layout"].options:
        given = {"layout": "expected", "expected": fraction.name}
        remedies.insert(0, Remedy("Take it as the expected cases", given))
    return fraction.doubt("expected-as-population", message, *remedies)


def _no_count(reading: Reading, fraction: _Fraction) -> Doubt | None:
    if not (sign := _sign_of_no_count(reading, fraction)):
        return None
    message = f'"{fraction.name}" is taken as the population, but {sign}.'
    return fraction.doubt("not-a-population", message, *_other_populations(reading, fraction))


def _sign_of_no_count(reading: Reading, fraction: _Fraction) -> str | None:
    structure, column, people = reading.table.structure, reading.profiles[fraction.name], fraction.people
    span = f"from {column.low:,.6g} to {column.high:,.6g}"
    for found in structure.rates:
        if found.rate == fraction.name:
            return f'it is a rate: "{found.cases}" divided by "{found.population}"'
    rows = len(reading.table.frame)
    slack = _RANK_SLACK * rows
    counts_the_rows = column.whole and column.low <= 1 and abs(column.high - rows) <= slack
    if counts_the_rows and column.distinct >= max(rows - slack, _FEWEST_ROWS):
        return f"it runs {span} in {rows:,} rows, as a rank does"
    if not column.whole and _is_zero_without_cases(reading, fraction):
        return f'it has decimals and is 0 wherever "{fraction.cases_name}" is 0, as a rate would be'
    if np.median(people) > _LARGEST_MEASUREMENT:
        return None
    if is_named(column, words.QUOTIENT, words.STANDARDIZED, words.RANK, words.NOT_PEOPLE):
        return f"its name suggests a rate or a rank, and it runs {span}"
    if any(found.estimate in reading.table.behind([fraction.name]) for found in structure.limits):
        return f"it runs {span} and has lower and upper limits, as a rate does"
    return None


def _is_zero_without_cases(reading: Reading, fraction: _Fraction) -> bool:
    rows = sampled(reading.table.frame)
    people = numbers(rows[fraction.name])[numbers(rows[fraction.cases_name]) == 0]
    return len(people) >= _FEWEST_ROWS and not (people > 0).any()


def _scaled(reading: Reading, fraction: _Fraction) -> Doubt | None:
    if not SCALED.search(fraction.name.lower()):
        return None
    message = (
        f'"{fraction.name}" seems to be in thousands or millions, but has not been multiplied. If so, the'
        " rates are too high and the confidence intervals may be wrong. Write the full numbers in the file."
    )
    return Doubt("scaled-population", message, columns=(fraction.name,), lasting=True)


def _outnumbered(reading: Reading, fraction: _Fraction) -> Doubt | None:
    """Person-time may be in any unit, so no method can refuse more cases than population."""
    cases, people = fraction.cases.sum(), fraction.people.sum()
    if cases <= people or _counts_days(fraction):
        return None
    message = (
        f'The cases ("{fraction.cases_name}") outnumber the population ("{fraction.name}"), by'
        f" {in_words(cases / people)} to 1. Check that the two are not swapped, and that the population is"
        " not a rate or in thousands. If one person can be a case many times, nothing is wrong."
    )
    role = "cases" if reading.first("cases") else "deaths"
    swap = Remedy("Swap them", {role: fraction.name, "population": fraction.cases_name})
    return fraction.doubt("swapped", message, swap, *_other_populations(reading, fraction))


def _counts_days(fraction: _Fraction) -> bool:
    """Whether the "population" is the days in each month, of one year or of several together."""
    years = fraction.people.max() / _LONGEST_MONTH
    is_monthly = years == 1 or len(fraction.people) == _MONTHS
    return bool(is_monthly and years * _SHORTEST_MONTH <= fraction.people.min() < fraction.people.max())


def _rival(reading: Reading, fraction: _Fraction) -> Doubt | None:
    if not (rivals := _rivals(reading, fraction)):
        return None
    rates = [fraction.cases.sum() / fraction.people.sum(), _rate_among(fraction, rivals[0])]
    own, other = (in_words(1e5 * rate) for rate in rates)
    message = (
        f'"{fraction.name}" is taken as the population, but the right column could be {either_of(rivals)}.'
        f' "{fraction.name}" gives {own} cases in 100,000, and "{rivals[0]}" gives {other}.'
    )
    return fraction.doubt("rival-population", message, *map(_use, rivals))


def _rate_among(fraction: _Fraction, name: str) -> float:
    people = numbers(fraction.rows[name])
    return float(fraction.cases[people > 0].sum() / people[people > 0].sum())


def _rivals(reading: Reading, fraction: _Fraction) -> list[str]:
    """Columns with as good a claim: by a rate in the table, by name, or by going better with the cases."""
    table = reading.table
    proven = [found.population for found in table.structure.rates if found.cases == fraction.cases_name]
    if fraction.name in proven:
        return []
    named = NAMED_POPULATION.likely(table)

    def place_by_name(name: str) -> int:
        places = (at for at, clue in enumerate(POPULATION_NAMES) if name in named and name in clue(table))
        return next(places, len(POPULATION_NAMES))

    claims, own_place = {}, place_by_name(fraction.name)
    for name in dict.fromkeys([*named, *table.structure.measures]):
        if name in reading.used or name not in fraction.rows:
            continue
        if (spread := _relative_spread(fraction, numbers(fraction.rows[name]))) is None:
            continue
        place = place_by_name(name)
        by_name = name in named and (place < own_place or (place == own_place and spread <= 1))
        by_values = spread < _FAR_BETTER and len(fraction.rows) >= _FEWEST_ROWS and table.profiles[name].whole
        if name in proven or by_name or by_values:
            claims[name] = (name not in proven, place, spread)
    return sorted(claims, key=claims.__getitem__)[:_MOST_RIVALS]


def _relative_spread(fraction: _Fraction, other: Floats) -> float | None:
    """How widely the rates vary with another population, over how they do now. None if it is no rival."""
    known = other > 0
    cases = fraction.cases[known]
    if (
        known.mean() < _FILLED
        or (cases > other[known]).any()
        or cases.sum() > _MOST_AT_RISK * other[known].sum()
    ):
        return None
    log_people, log_cases = (logs[known] for logs in fraction.logs)
    log_other = np.log(other[known])
    if np.std(log_other - log_people) < _SAME_SHAPE:
        return None
    now = np.std(log_cases - log_people)
    return float(np.std(log_cases - log_other) / now) if now else np.inf


def _out_of_step(reading: Reading, fraction: _Fraction) -> Doubt | None:
    """Risk differs so much by age or dose that their cases need not follow the population."""
    structure, (log_people, log_cases) = reading.table.structure, fraction.logs
    by_age = structure.age or reading.first("age")
    if by_age or len(log_people) < 2 * _FEWEST_ROWS or not np.ptp(log_people) or not np.ptp(log_cases):
        return None
    from scipy.stats import linregress  # it would be a third of the time to import the package

    line = linregress(log_people, log_cases)
    is_small = np.median(fraction.people) < _LARGEST_MEASUREMENT
    is_flat = line.slope + BEYOND_CHANCE * line.stderr < _HALF_AS_FAST
    is_common = fraction.cases.sum() > _COMMON * fraction.people.sum()
    has_fractions = not reading.profiles[fraction.name].whole
    is_narrow = has_fractions and is_small and np.std(log_cases) > _WIDER * np.std(log_people)
    if np.median(fraction.cases) <= 1:
        return None
    if is_flat and not reading.profiles[fraction.cases_name].whole and not is_small:
        message = (
            f'"{fraction.cases_name}" is taken as a count of cases, but has decimals and does not grow with'
            f' "{fraction.name}". It may be a rate.'
        )
        return Doubt("rate-as-cases", message, columns=(fraction.cases_name,))
    if not (is_common and (is_narrow or (is_flat and is_small))):
        return None
    message = (
        f'"{fraction.name}" is taken as the population, but "{fraction.cases_name}" does not grow in step'
        f' with it. "{fraction.name}" runs from {fraction.people.min():,.6g} to'
        f" {fraction.people.max():,.6g}, and may be a rate or a measurement."
    )
    return fraction.doubt("not-a-population", message, *_other_populations(reading, fraction))


def _other_populations(reading: Reading, fraction: _Fraction) -> list[Remedy]:
    proven = [found.population for found in reading.table.structure.rates]
    names = dict.fromkeys([*proven, *NAMED_POPULATION.best(reading.table, reading.used)])
    others = [_use(name) for name in names if name not in (fraction.name, fraction.cases_name)]
    return others[:_MOST_RIVALS] or ways_without_a_population(reading)


def _use(name: str) -> Remedy:
    return Remedy(f"Use {name}", {"population": name})
