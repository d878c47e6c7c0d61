"""Reading a table for the lognormal fit of age."""

from lorenz_core.proposal.parts import Doubt, Remedy
from lorenz_core.proposal.reading import Reading, RowUse
from lorenz_core.proposal.roles.ages import AGE_END, AGE_OF_A_CASE, BAND_POPULATION
from lorenz_core.proposal.roles.counts import CASES_ALONE, figures
from lorenz_core.proposal.roles.people import OUTCOME
from lorenz_core.proposal.shared.bands import read_bands
from lorenz_core.proposal.shared.groups import read_split
from lorenz_core.proposal.shared.model import read_categorical

_LAYOUTS = {"bands": "The cases in an age band", "list": "One case, with its age"}
_FEWEST_BANDS = 3  # a lognormal has two parameters, and the shares of the bands add up to 1


def read(reading: Reading) -> None:
    guess = "list" if _lists_cases(reading) else "bands"
    layout = reading.layout("layout", "Each row holds", _LAYOUTS, guess, cases="bands", age_to="bands")
    if layout == "list":
        _read_list(reading)
    else:
        _read_counts_in_bands(reading)


def _lists_cases(reading: Reading) -> bool:
    """Whether there are ages as numbers, with no ends of bands and no count of cases beside them."""
    table = reading.table
    age = AGE_OF_A_CASE.guess(table)
    if not age or reading.given.get("age_to") or reading.given.get("cases") or AGE_END.guess(table, [age]):
        return False
    return not (age in table.structure.keys and figures(table))


def _read_list(reading: Reading) -> None:
    age = reading.column("age", "Age", AGE_OF_A_CASE)
    read_split(reading)
    _read_trend(reading)
    if OUTCOME.guess(reading.table, [age]):
        reading.lack("a row for each case and for nobody else, or a count of cases for each age band")
    if age and (counts := CASES_ALONE.guess(reading.table, [age])):
        message = f'Each row is counted as one case, whatever "{counts}" holds.'
        remedies: tuple[Remedy, ...] = ()
        if reading.profiles[counts].binary:
            message += " If some of these people are not cases, leave them out with the row filter."
        else:
            remedies = (Remedy(f"Count the cases in {counts}", {"layout": "bands", "cases": counts}),)
        reading.doubts.append(Doubt("rows-counted", message, columns=(age,), remedies=remedies))


def _read_trend(reading: Reading) -> None:
    reading.values["trend_group"] = None
    if reading.optional("period", "Year or period", for_curve=False, place="extra"):
        reading.optional("trend_group", "One line for each", for_curve=False, place="extra")


def _read_counts_in_bands(reading: Reading) -> None:
    reading.follows = "offered"
    ages = read_bands(reading, ends_needed=True)
    cases = reading.column("cases", "Cases", CASES_ALONE)
    split = read_split(reading)
    hint = (
        "Each band's own population or person-years. The ages that divide this population into quarters"
        " become the cut ages."
    )
    population = reading.optional("population", "Population of each band", BAND_POPULATION, hint=hint)
    _read_trend(reading)
    predictors = reading.columns(
        "predictors", "Predictors of the rate", but=[cases, population], for_curve=False, place="extra"
    )
    read_categorical(reading, predictors, default=[ages])
    reading.use = RowUse([ages, split], counts=[cases], population=population)
    if ages and not (reading.table.structure.keys and cases):
        reading.lacks = "a count of cases for each age band"
    elif ages and reading.profiles[ages].distinct < _FEWEST_BANDS:
        reading.lack("three age bands or more")
