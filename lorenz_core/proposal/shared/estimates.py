"""A table of published estimates: recognising one, and its columns."""

from collections.abc import Sequence

from lorenz_core.proposal.inspected import Inspected
from lorenz_core.proposal.parts import Doubt, Remedy
from lorenz_core.proposal.reading import Reading, RowUse
from lorenz_core.proposal.roles.counts import POPULATION
from lorenz_core.proposal.roles.estimates import (
    ESTIMATE,
    MARGIN,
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
_ERRORS = {
    "se": "Standard errors",
    "margin": "Margins of error",
    "limits": "Lower and upper limits",
    "none": "None of these",
}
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
    if not (limits_of(table, estimate) or error_of(table, estimate) or error_of(table, estimate, MARGIN)):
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
    margin = error_of(reading.table, estimate, MARGIN)
    found = {"se": error, "limits": limits, "margin": margin, "none": not possible}
    guess = next((kind for kind, columns in found.items() if columns), None)
    telltales = {"margin": "margin", "se": "se", "low": "limits"}
    kind = reading.layout_within("errors", "Its precision is given by", _ERRORS, guess, **telltales)
    if kind is None:
        answers = [
            Remedy("Yes", {"errors": "se", "se": possible}),
            _as_margins(possible),
            Remedy("No", {"errors": "none"}),
        ]
        reading.ask("errors", f'Does "{possible}" hold the standard errors of "{estimate}"?', answers)
    elif kind == "se":
        error = reading.column("se", "Standard error", STANDARD_ERROR, default=error)
        if error in MARGIN.likely(reading.table):
            message = (
                f'"{error}" is taken as a standard error, but its name suggests a margin of error. If it is'
                " a margin of error, the confidence intervals are too wide."
            )
            reading.doubts.append(
                Doubt("margin-as-error", message, columns=(error,), remedies=(_as_margins(error),))
            )
    elif kind == "margin":
        margin = reading.column("margin", "Margin of error", MARGIN, default=margin or possible)
        question = (
            "At what confidence level are the margins of error? The American Community Survey, for example,"
            " uses 90%."
        )
        reading.option(
            "margin_level", "Confidence level of the margins", _LEVELS, level_in_name(margin), question
        )
    elif kind == "limits":
        low, high = limits or (None, None)
        low = reading.column("low", "Lower limit", _LOW, default=low)
        reading.column("high", "Upper limit", _HIGH, default=high)
        reading.option("limits_level", "Confidence level of the limits", _LEVELS, level_in_name(low) or 95)


def _as_margins(column: str | None) -> Remedy:
    return Remedy("They are margins of error", {"errors": "margin", "margin": column})


def pool_estimates(reading: Reading, groups: Sequence[str | None]) -> None:
    reading.use = RowUse(groups, values=[reading["estimate"]], population=reading["population"])
