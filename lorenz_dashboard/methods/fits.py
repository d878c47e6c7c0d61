"""Which methods suit a table. Nothing here draws, so the home page can ask about every method."""

from collections.abc import Callable

from lorenz_dashboard.data_step import roles
from lorenz_dashboard.data_step.reading import Prepared
from lorenz_dashboard.data_step.roles.estimates import ESTIMATE, error_of

from .shared.counts import guess_layout, has_expected_cases
from .shared.estimates import holds_estimates
from .shared.row_counts import guess_counts, guess_pair

_LEAST_RATE_IN_OLD_AGE = 0.01  # deaths from all causes pass it at about 65


def what_is_lacking(page: str, data: Prepared) -> str | None:
    """None if the page fits the table, though it may have a question; or else what it lacks, as a phrase."""
    if page != "lifespan" and _is_a_life_table(data):
        return "people who were counted, since it is a life table"
    return _CHECKS[page](data)


def _is_a_life_table(data: Prepared) -> bool:
    completed = roles.YEARS_LIVED.best(data) or roles.EXPECTANCY.best(data)
    return bool(roles.AGE_START.guess(data) and roles.SURVIVORS.best(data) and completed)


def _outcome(data: Prepared) -> str | None:
    if data.structure.keys and not _plain_counts(data):
        return "one row for each person"
    return None if roles.OUTCOME.likely(data) else "a column that marks the cases"


def _grouped_lorenz(data: Prepared) -> str | None:
    if guess_layout(data) or has_expected_cases(data) or holds_estimates(data) or roles.VALUE.guess(data):
        return None
    return "a column of cases, rates or values"


def _concentration(data: Prepared) -> str | None:
    if holds_estimates(data):
        estimate = ESTIMATE.guess(data)
        taken = [estimate, error_of(data, estimate), roles.POPULATION.guess(data)]
    elif has_expected_cases(data):
        taken = [roles.CASES.guess(data), roles.EXPECTED.guess(data)]
    elif guess_layout(data):
        taken = [roles.CASES.guess(data) or roles.RATE.guess(data), roles.POPULATION.guess(data)]
        if not taken[1]:
            return "a column of populations"
    elif _outcome(data):
        return "cases and population, or an outcome for each person"
    else:
        taken = [roles.OUTCOME.guess(data)]
    return None if roles.RANK.likely(data, taken) else "a column to rank by, such as income or dose"


def _lognormal(data: Prepared) -> str | None:
    if not (ages := roles.AGE_START.guess(data)):
        return "a column of ages"
    if not data.structure.keys or not roles.CASES_ALONE.guess(data, [ages]):
        return "a count of cases for each age band"
    if data.profiles[ages].numeric and not roles.AGE_TO.guess(data, [ages]):
        return "a column that says where each age band ends"
    return None if data.profiles[ages].distinct >= 3 else "three age bands or more"


def _lifespan(data: Prepared) -> str | None:
    if not (ages := roles.AGE_START.guess(data)):
        return "a column of ages"
    deaths, population = roles.DEATHS.best(data), roles.POPULATION.guess(data)
    if roles.SURVIVORS.best(data):
        return None
    if deaths and population:
        highest = max(_highest_rate(data, ages, name, population) for name in deaths)
        too_few = highest < _LEAST_RATE_IN_OLD_AGE
        return (
            "deaths from all causes up to old age: these are under 1 in 100 at every age" if too_few else None
        )
    return (
        None
        if roles.DEATH_RATE.best(data)
        else "deaths from all causes with their population, or a life table"
    )


def _highest_rate(data: Prepared, ages: str, deaths: str, population: str) -> float:
    """Over the age bands, with a repeated population counted once."""
    frame = data.for_guessing
    varies_with = data.structure.depends_on.get(population)
    once = frame.drop_duplicates([ages, *varies_with]) if varies_with else frame
    return float((frame.groupby(ages)[deaths].sum() / once.groupby(ages)[population].sum()).max())


def _seasonality(data: Prepared) -> str | None:
    if season := roles.WEEK.guess(data) or roles.MONTH.guess(data):
        return None if roles.CASES_ALONE.likely(data, [season]) else "a count of cases"
    if not (name := roles.DATE.guess(data)):
        return "a column of months, weeks or dates"
    too_short = data.frame[name].dtype.kind == "M" and data.frame[name].dt.month.nunique() < 3
    return "dates in three months of the year or more" if too_short else None


def _case_control(data: Prepared) -> str | None:
    if pair := guess_pair(data):
        return None if roles.PREDICTOR.likely(data, pair) else "a risk factor or a score"
    factors = roles.PREDICTOR.likely(data, [roles.OUTCOME.guess(data), _plain_counts(data)])
    return _outcome(data) or (None if factors else "a risk factor or a score")


def _plain_counts(data: Prepared) -> str | None:
    column, plain = guess_counts(data)
    return column if plain else None


def _with_a_measurement(data: Prepared) -> str | None:
    if data.structure.keys or _plain_counts(data):
        return "one row for each person"
    measured = roles.EXPOSURE.guess(data, [roles.OUTCOME.guess(data)])
    return _outcome(data) or (None if measured else "a measurement for each person")


def _screening(data: Prepared) -> str | None:
    grouped = guess_layout(data) == "counts" and roles.POPULATION.guess(data)
    if grouped or (roles.SCORE.guess(data) and not data.structure.keys) or not _case_control(data):
        return None
    return "a risk for each person, or cases and population by group"


def _diagnostic(data: Prepared) -> str | None:
    if roles.HEALTHY.guess(data) and roles.DISEASED.guess(data):
        return None
    if _plain_counts(data):
        measured = roles.EXPOSURE.guess(data, [roles.OUTCOME.guess(data), _plain_counts(data)])
        return _outcome(data) or (None if measured else "a measurement or a rating")
    return "counts of the diseased and the healthy" if data.structure.keys else _with_a_measurement(data)


_CHECKS: dict[str, Callable[[Prepared], str | None]] = {
    "grouped_lorenz": _grouped_lorenz,
    "concentration": _concentration,
    "lognormal": _lognormal,
    "lifespan": _lifespan,
    "seasonality": _seasonality,
    "case_control": _case_control,
    "risk_percentile": _with_a_measurement,
    "screening": _screening,
    "diagnostic": _diagnostic,
}
