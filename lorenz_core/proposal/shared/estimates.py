"""A table of published estimates: recognising one, and its columns."""

from collections.abc import Sequence

from lorenz_core.proposal.inspected import Inspected
from lorenz_core.proposal.parts import Remedy
from lorenz_core.proposal.reading import Reading, RowUse
from lorenz_core.proposal.roles.counts import POPULATION
from lorenz_core.proposal.roles.estimates import (
    ESTIMATE,
    STANDARD_ERROR,
    error_of,
    level_in_name,
    limits_of,
    possible_error_of,
)
from lorenz_core.proposal.roles.role import Role, is_named
from lorenz_core.vocabulary import headings as words

from .counts import guess_counts_layout, read_population

LAYOUT = {"estimates": "A published estimate"}
_ERRORS = {"se": "Standard errors", "limits": "Lower and upper limits", "none": "Neither"}
_LEVELS = {90: "90%", 95: "95%", 99: "99%", 99.8: "99.8%"}
_LOW, _HIGH = Role("Which column is the lower limit?"), Role("Which column is the upper limit?")


def holds_estimates(table: Inspected) -> bool:
    """Whether rows are groups' estimates. Cases are preferred where the estimate is only their crude rate."""
    estimate = ESTIMATE.guess(table)
    if not estimate or not POPULATION.guess(table, [estimate]):
        return False
    column = table.profiles[estimate]
    if is_named(column, words.CASES, words.DEATHS) and not is_named(column, words.RATE):
        return False  # modelled deaths have limits too, but are a group's total and not its level
    if not (limits_of(table, estimate) or error_of(table, estimate)):
        return bool(table.structure.keys) and not guess_counts_layout(table)
    crude = any(estimate in (found.rate, found.cases) for found in table.structure.rates)
    other_cases = table.structure.rates and guess_counts_layout(table) == "counts"
    return not (crude or other_cases)


def read_estimates(reading: Reading) -> None:
    hint = "A rate, a percentage or an amount such as life expectancy."
    estimate = reading.column("estimate", "Estimate", ESTIMATE, hint=hint)
    population = read_population(reading)
    error, limits = error_of(reading.table, estimate), limits_of(reading.table, estimate)
    possible = possible_error_of(reading.table, estimate, population)
    guess = "se" if error else "limits" if limits else None if possible else "none"
    kind = reading.layout_within("errors", "Its precision is given by", _ERRORS, guess, se="se", low="limits")
    if kind is None:
        answers = [Remedy("Yes", {"errors": "se", "se": possible}), Remedy("No", {"errors": "none"})]
        reading.ask("errors", f'Does "{possible}" hold the standard errors of "{estimate}"?', answers)
    elif kind == "se":
        reading.column("se", "Standard error", STANDARD_ERROR, default=error)
    elif kind == "limits":
        low, high = limits or (None, None)
        low = reading.column("low", "Lower limit", _LOW, default=low)
        reading.column("high", "Upper limit", _HIGH, default=high)
        reading.option("limits_level", "Level of the limits", _LEVELS, level_in_name(low) or 95)


def pool_estimates(reading: Reading, groups: Sequence[str | None]) -> None:
    reading.use = RowUse(groups, values=[reading["estimate"]], population=reading["population"])
