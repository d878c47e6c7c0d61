"""Reading a table for the lognormal fit of age."""

from lorenz_core.proposal.reading import Reading, RowUse
from lorenz_core.proposal.roles.ages import BAND_POPULATION
from lorenz_core.proposal.roles.counts import CASES_ALONE
from lorenz_core.proposal.shared.bands import read_bands
from lorenz_core.proposal.shared.groups import read_split
from lorenz_core.proposal.shared.model import read_categorical

_FEWEST_BANDS = 3  # a lognormal has two parameters, and the shares of the bands add up to 1


def read(reading: Reading) -> None:
    ages = read_bands(reading, ends_needed=True)
    cases = reading.column("cases", "Cases", CASES_ALONE)
    split = read_split(reading)
    hint = "Each band's own population or person-years. Its quartiles become the cut ages."
    population = reading.optional("population", "Population of each band", BAND_POPULATION, hint=hint)
    reading.values["trend_group"] = None
    if reading.optional("period", "Year or period", for_curve=False, place="extra"):
        reading.optional("trend_group", "One line for each", for_curve=False, place="extra")
    predictors = reading.columns(
        "predictors", "Predictors of the rate", but=[cases, population], for_curve=False, place="extra"
    )
    read_categorical(reading, predictors, default=[ages])
    reading.use = RowUse([ages, split], counts=[cases], population=population)
    if ages and not (reading.table.structure.keys and cases):
        reading.lacks = "a count of cases for each age band"
    elif ages and reading.profiles[ages].distinct < _FEWEST_BANDS:
        reading.lack("three age bands or more")
