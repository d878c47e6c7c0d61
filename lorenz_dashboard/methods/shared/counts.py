"""Choosing the columns of a table of counts: cases or rates, population, and age bands."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Literal, cast

import lorenz_core as lc
from lorenz_dashboard.analysis.calls import Attribute, Call, Data
from lorenz_dashboard.analysis.compute import Step
from lorenz_dashboard.data_step import advice, roles
from lorenz_dashboard.data_step.accounting import RowUse, taken_as_given
from lorenz_dashboard.data_step.columns import Picker
from lorenz_dashboard.data_step.format_1 import from_format_1
from lorenz_dashboard.data_step.reading import Prepared

LAYOUTS = {
    "counts": "Cases and population",
    "rates": "A rate and population",
    "expected": "Cases and expected cases",
}
_PER = {
    100_000: "100,000",
    1000: "1,000",
    100: "100 (percent)",
    10_000: "10,000",
    1_000_000: "1,000,000",
    1: "1",
}


@dataclass(frozen=True)
class Counts:
    """`column` holds the cases, or the rates if `per` is set. With `expected`, the population may be ""."""

    column: str
    population: str
    denominator: Literal["people", "person-time"]
    per: int | None = None
    expected: str | None = None

    @property
    def cases(self) -> Data | Call[object]:
        if self.per is None:
            return Data(self.column)
        return Call(lc.cases_from_rates, Data(self.column), Data(self.population), per=self.per)

    def rows_by(self, *groups: str | None, adjust_for: Sequence[str] | None = None) -> RowUse:
        if self.expected is not None:
            return RowUse(groups, counts=[self.column, self.expected], population=self.population or None)
        if self.per is None:
            return RowUse(groups, counts=[self.column], population=self.population, adjust_for=adjust_for)
        return RowUse(groups, rates=[self.column], population=self.population, adjust_for=adjust_for)

    def choose_summing(self, pick: Picker, by: str | None) -> tuple[Step, ...]:
        """The step that sums rows of the same group, if any group repeats."""
        if not by or pick.profiles[by].unique:
            return ()
        hint = "For a total, such as a country's population, that is repeated on each of its rows."
        # Where the table's keys are known and accounted for, a repeated population is found without asking.
        by_hand = self.per is None and (taken_as_given(pick.controls) or not pick.data.structure.keys)
        once = by_hand and pick.controls.switch("once", "Take each group's population once", help=hint)
        step = Call(
            lc.sum_groups,
            Data(),
            by=[by],
            columns=[self.column, self.population],
            once=[self.population] if once else [],
            averaged=None if self.per is None else {self.column: self.population},
        )
        return (step,)


def guess_layout(data: Prepared) -> str | None:
    """The layout "counts" or "rates", if the table looks grouped and may have a population."""
    cases = roles.CASES.guess(data)
    population = roles.POPULATION.guess(data, [cases])
    if cases and (population or (roles.POPULATION.likely(data, [cases]) and not data.profiles[cases].binary)):
        return "counts"
    if population and roles.RATE.guess(data):
        return "rates"
    # A rate that is named as one is no population, but shows that the table is about risk.
    return "counts" if cases and data.structure.keys and roles.RATE.guess(data) else None


def has_expected_cases(data: Prepared) -> bool:
    cases = roles.CASES.guess(data)
    return bool(cases and not data.profiles[cases].binary and roles.EXPECTED.guess(data, [cases]))


def guess_layout_or_expected(pick: Picker) -> str | None:
    """One of `LAYOUTS`, for a page that can take ready-made expected cases."""
    if has_expected_cases(pick.data) and not from_format_1(pick.controls):
        return "expected"
    return guess_layout(pick.data)


def choose_layout_counts(pick: Picker, layout: str) -> Counts:
    """The columns for one of `LAYOUTS`."""
    if layout != "expected":
        return choose_counts(pick, rates=layout == "rates")
    cases = pick.column("cases", "Cases", roles.CASES)
    expected = pick.column("expected", "Expected cases", roles.EXPECTED)
    hint = "Only for the crude figures, which stand beside the adjusted ones."
    population = pick.optional("crude_population", "Population, if known", roles.NAMED_POPULATION, help=hint)
    timed = population in roles.PERSON_TIME.likely(pick.data)
    return Counts(cases, population or "", "person-time" if timed else "people", expected=expected)


def warn_of_expected(pick: Picker, population: str) -> None:
    if population in roles.EXPECTED.likely(pick.data)[:1] and roles.EXPECTED.guess(pick.data):
        message = (
            f'"{population}" looks like expected cases, but is taken as the population, so what this page'
            " says of people is not true. Give it as the expected cases: on the grouped and concentration"
            f' pages, choose "{LAYOUTS["expected"]}".'
        )
        pick.doubts.append(lc.Note("expected-as-population", message, "warning", (population,)))


def choose_per(pick: Picker, rate: str) -> int:
    evident = next((found.per for found in pick.data.structure.rates if found.rate == rate), None)
    return pick.one_of("per", "The rates are per", _PER, evident, f'"{rate}" is per how many people?') or 1


def own_up_to_guess(pick: Picker, setting: str, cases: str, population: str) -> None:
    """A small count beside a large one may be anything, such as doctors and beds."""
    if population and setting not in pick.controls.values and roles.is_told_by_size_alone(pick.data, cases):
        message = (
            f'"{cases}" is taken as the {setting} and "{population}" as the population, from their sizes'
            " alone. If that is wrong, change them in the side panel."
        )
        pick.doubts.append(lc.Note("guessed-from-sizes", message, "warning", (cases, population)))


def choose_counts(pick: Picker, *, rates: bool = False) -> Counts:
    column = pick.column("rate", "Rate", roles.RATE) if rates else pick.column("cases", "Cases", roles.CASES)
    per = choose_per(pick, column) if rates else None
    population = pick.column("population", "Population", roles.POPULATION)
    if not rates:
        pick.doubts += advice.swapped(pick.data, column, population)
        own_up_to_guess(pick, "cases", column, population)
    warn_of_expected(pick, population)
    timed = population in roles.PERSON_TIME.likely(pick.data)
    kinds = {"people": "People", "person-time": "Person-time"}
    hint = "People: each can be a case only once. Person-time: years or days at risk."
    denominator = pick.controls.choice(
        "denominator",
        "The population counts",
        kinds,
        "person-time" if timed else "people",
        style="buttons",
        help=hint,
    )
    return Counts(column, population, denominator, per)


@dataclass(frozen=True)
class AgeBands:
    """Where each band starts and ends, and the `column` that names it."""

    column: str
    start: Data | Attribute
    end: Data | Attribute | None


def choose_bands(pick: Picker, *, ends_needed: bool = True) -> AgeBands:
    start = pick.column(
        "age",
        "Age band, or where it starts",
        roles.AGE_START,
        help="Labels such as 15-19 and 85+, or numbers.",
    )
    if start and not pick.profiles[start].numeric:
        bands = Call(lc.parse_bands, cast(Iterable[str], Data(start)))
        return AgeBands(start, Attribute(bands, "lower"), Attribute(bands, "upper"))
    hint = "The first age that is not in the band: 20 for ages 15 to 19. Blank for an open last band."
    choose = pick.column if ends_needed else pick.optional
    end = choose("age_to", "Where it ends", roles.AGE_TO, help=hint)
    if not end:
        return AgeBands(start, Data(start), None)
    hint = "For ends in completed years, such as 19 for ages 15 to 19."
    inclusive = _ends_early(pick, start, end) and pick.controls.switch(
        "inclusive", "Add 1 to each end", help=hint
    )
    return AgeBands(start, Data(start), Data(end, plus=1 if inclusive else 0))


def _ends_early(pick: Picker, start: str, end: str) -> bool:
    """Whether some band ends one year before another starts, and none ends where another starts."""
    frame = pick.data.frame
    if not start or frame[end].dtype.kind not in "iuf":
        return False
    wide = frame[end] != frame[start]
    return bool((frame[end] + 1).isin(frame[start]).any() and not frame[end][wide].isin(frame[start]).any())
