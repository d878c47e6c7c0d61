"""The side panel of the life-span page."""

from dataclasses import dataclass, replace

import lorenz_core as lc
from lorenz_dashboard.analysis.calls import Call, Data, for_each, optional_column
from lorenz_dashboard.analysis.compute import Analysis, Extra, Step
from lorenz_dashboard.data_step import roles
from lorenz_dashboard.data_step.accounting import RowUse
from lorenz_dashboard.data_step.columns import Picker
from lorenz_dashboard.methods.contract import Setup, ShareSlider, choose_level
from lorenz_dashboard.methods.shared.counts import AgeBands, choose_bands, choose_per, own_up_to_guess

from . import report

_LAYOUTS = {"deaths": "Deaths and population", "rates": "Death rates", "table": "A ready life table"}
_TELLTALES = {"table": roles.SURVIVORS, "deaths": roles.POPULATION, "rates": roles.DEATH_RATE}
_MOST_COMPARED = 60  # as many groups as `split_rows` makes
LifespanSetup = Setup[lc.Lifespan, report.Details, float]


@dataclass(frozen=True)
class _Scope:
    """Whose lives are counted: in which period, from what age, and in which groups."""

    period_column: str | None
    periods: list[str]
    period_shown: str | None
    from_age: float
    split: str | None

    def groups(self, ages: AgeBands) -> list[str | None]:
        return [ages.column, self.period_column, self.split]


def choose(pick: Picker) -> LifespanSetup:
    layout = pick.layout("layout", "The table holds", _LAYOUTS, pick.first_fitting(_TELLTALES) or "deaths")
    ages = choose_bands(pick, ends_needed=False)
    if layout == "table":
        return _choose_life_table(pick, ages)
    return _choose_deaths(pick, ages, rates=layout == "rates")


def _choose_life_table(pick: Picker, ages: AgeBands) -> LifespanSetup:
    survivors = pick.column("survivors", "Survivors (lx)", roles.SURVIVORS)
    kinds = {"years_lived": "Years lived (Lx)", "expectancy": "Expectancy (ex)"}
    guess = "years_lived" if pick.guess(roles.YEARS_LIVED) else "expectancy"
    kind = pick.controls.choice("with", "With its", kinds, guess, style="buttons")
    beside = pick.profiles.get(survivors)
    years_lived = expectancy = None
    if kind == "years_lived":
        years_lived = Data(pick.column(kind, kinds[kind], roles.YEARS_LIVED.beside(beside)))
    else:
        expectancy = Data(pick.column(kind, kinds[kind], roles.EXPECTANCY.beside(beside)))
    scope = _choose_scope(pick)
    with pick.controls.fold("More options"):
        level = choose_level(pick)
    call = Call(
        lc.lifespan_from_table,
        ages.start,
        Data(survivors),
        years_lived=years_lived,
        expectancy=expectancy,
        from_age=scope.from_age,
        age_to=ages.end,
    )
    return _setup(call, scope, level, RowUse(scope.groups(ages), rates=[survivors]))


def _choose_deaths(pick: Picker, ages: AgeBands, *, rates: bool) -> LifespanSetup:
    people, per = None, 1
    if rates:
        column = pick.column("rate", "Death rate", roles.DEATH_RATE)
        per = choose_per(pick, column)
    else:
        column = pick.column("deaths", "Deaths", roles.DEATHS)
        people = pick.column("population", "Population or person-years", roles.POPULATION)
        own_up_to_guess(pick, "deaths", column, people)
    scope = _choose_scope(pick)
    with pick.controls.fold("Causes of death"):
        causes, all_causes = _choose_causes(pick)
    with pick.controls.fold("More options"):
        label = "Years lived in the band by those who die (ax)"
        ax = optional_column(pick.optional("ax", label, roles.AX, placeholder="Half the band"))
        level = choose_level(pick)

    rows = RowUse(scope.groups(ages), counts=[column, *causes, all_causes], population=people)
    if rates:
        rows = RowUse(scope.groups(ages), rates=[column])
    deaths, population = Data(column), None if rates else Data(people)
    start, end, from_age = ages.start, ages.end, scope.from_age
    if rates:
        call = Call(lc.lifespan_from_rates, start, deaths, per=per, from_age=from_age, age_to=end, ax=ax)
    else:
        call = Call(lc.lifespan_lorenz, start, deaths, population, from_age=from_age, age_to=end, ax=ax)
    if not causes:
        return _setup(call, scope, level, rows)
    removal = Call(
        lc.eliminate_causes,
        start,
        deaths,
        population,
        Data(tuple(causes)),
        all_causes=optional_column(all_causes),
        per=per,
        from_age=from_age,
        age_to=end,
        ax=ax,
    )
    return _setup(call, scope, level, rows, Extra("causes", removal, after_steps=True))


def _choose_scope(pick: Picker) -> _Scope:
    hint = "The curve shows one period, and a section compares them all."
    column = pick.optional("period", "Period", roles.YEAR, help=hint)
    periods = pick.levels(column, most=1000)
    shown = pick.controls.choice("shown", "Period shown", periods, periods[-1]) if periods else None
    if len(periods) > 1 and "shown" not in pick.controls.values and not pick.data.source.is_example:
        message = (
            f'This is for {shown} alone. The table has {len(periods):,} periods in "{column}", {periods[0]}'
            f' to {periods[-1]}: see "Period shown" in the side panel.'
        )
        pick.doubts.append(lc.Note("period", message, "warning"))
    if len(periods) > _MOST_COMPARED:
        message = f"To compare periods, keep {_MOST_COMPARED} of them or fewer with the row filter."
        pick.doubts.append(lc.Note("many-periods", message))
    from_age = pick.controls.number("from_age", "Count from age", 0, step=5.0)
    return _Scope(column, periods, shown, from_age, split=pick.split())


def _choose_causes(pick: Picker) -> tuple[list[str], str | None]:
    """The columns of the causes to remove, and that of all causes together."""
    causes = pick.columns("causes", "Causes to remove, one at a time", but=pick.used, for_curve=False)
    all_causes = pick.optional(
        "all_causes",
        "All causes, in the same unit",
        roles.ALL_CAUSES,
        for_curve=False,
        placeholder="The deaths column",
        help="Needed when the causes are rates and the deaths are counts.",
    )
    return causes, all_causes


def _setup(
    call: Call[lc.Lifespan],
    scope: _Scope,
    level: float,
    rows: RowUse,
    causes: Extra[lc.LifespanChanges] | None = None,
) -> LifespanSetup:
    steps: tuple[Step, ...] = ()
    periods = None
    if scope.period_column and scope.period_shown:
        steps = (Call(lc.filter_rows, Data(), {scope.period_column: [scope.period_shown]}),)
    if scope.period_column and 1 < len(scope.periods) <= _MOST_COMPARED:
        periods = Extra("periods", Call(lc.compare_lifespans, for_each(scope.period_column, call)))
    extras = tuple(extra for extra in (causes, periods) if extra)
    return Setup(
        analysis=Analysis(call, steps, scope.split, extras, level),
        details=report.Details(scope.period_shown, causes, periods),
        slider=ShareSlider("Share with the shortest lives"),
        build_report=report.build,
        rows=replace(rows, picks_period=bool(scope.period_column)),
    )
