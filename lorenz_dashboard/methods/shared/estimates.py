"""Recognising and choosing the columns of a table of published estimates."""

from dataclasses import dataclass
from typing import Any

import lorenz_core as lc
from lorenz_dashboard.analysis.calls import Data
from lorenz_dashboard.data_step import roles
from lorenz_dashboard.data_step.accounting import RowUse
from lorenz_dashboard.data_step.columns import Picker
from lorenz_dashboard.data_step.format_1 import from_format_1
from lorenz_dashboard.data_step.questions import Answer, Question
from lorenz_dashboard.data_step.reading import Prepared
from lorenz_dashboard.data_step.roles import estimates
from lorenz_dashboard.methods.shared.counts import guess_layout

ESTIMATES_LAYOUT = {"estimates": "A published estimate"}
_ERRORS = {"se": "Standard errors", "limits": "Lower and upper limits", "none": "Neither"}
_LEVELS = {90: "90%", 95: "95%", 99: "99%", 99.8: "99.8%"}


def holds_estimates(data: Prepared) -> bool:
    """Whether rows are groups' estimates. Cases are preferred where the estimate is only their crude rate."""
    estimate = estimates.ESTIMATE.guess(data)
    if not estimate or not roles.POPULATION.guess(data, [estimate]) or estimates.is_a_count(data, estimate):
        return False
    if not (estimates.limits_of(data, estimate) or estimates.error_of(data, estimate)):
        return bool(data.structure.keys) and not guess_layout(data)
    crude = any(estimate in (found.rate, found.cases) for found in data.structure.rates)
    other_cases = data.structure.rates and guess_layout(data) == "counts"
    return not (crude or other_cases)


def guess_estimates(pick: Picker) -> str | None:
    return "estimates" if holds_estimates(pick.data) and not from_format_1(pick.controls) else None


@dataclass(frozen=True)
class Estimates:
    estimate: str
    population: str
    errors: dict[str, Any]  # the core's keywords

    def rows_by(self, *groups: str | None) -> RowUse:
        return RowUse(groups, values=[self.estimate], population=self.population)


def choose_estimates(pick: Picker) -> Estimates:
    hint = "A rate, a percentage or an amount such as life expectancy."
    estimate = pick.column("estimate", "Estimate", estimates.ESTIMATE, help=hint)
    population = pick.column("population", "Population", roles.POPULATION)
    return Estimates(estimate, population, _choose_errors(pick, estimate, population))


def _choose_errors(pick: Picker, estimate: str, population: str) -> dict[str, Any]:
    error, limits = estimates.error_of(pick.data, estimate), estimates.limits_of(pick.data, estimate)
    possible = estimates.possible_error_of(pick.data, estimate, population)
    guess = "se" if error else "limits" if limits else None if possible else "none"
    kind = pick.controls.choice("errors", "Its precision is given by", _ERRORS, guess, placeholder="Choose")
    if kind is None:
        answers = [Answer("Yes", {"errors": "se", "se": possible}), Answer("No", {"errors": "none"})]
        text = f'Does "{possible}" hold the standard errors of "{estimate}"?'
        pick.unanswered.append(Question(text, pick.controls, answers))
    if kind in (None, "none"):
        return {}
    if kind == "se":
        return {"se": Data(pick.column("se", "Standard error", estimates.STANDARD_ERROR, default=error))}
    low, high = (
        pick.column(
            name, f"{side} limit", roles.Role(f"Which column is the {side.lower()} limit?"), default=found
        )
        for name, side, found in zip(("low", "high"), ("Lower", "Upper"), limits or (None, None), strict=True)
    )
    level = pick.controls.choice(
        "limits_level", "Level of the limits", _LEVELS, estimates.level_in_name(low) or 95
    )
    return {"low": Data(low), "high": Data(high), "limits_level": level / 100}


def warn_of_averaging(pick: Picker, group: str | None) -> None:
    """Without known keys, nothing asks whether a group's rows are different years or indicators."""
    if group and not pick.data.structure.keys and not pick.is_unique(group):
        message = (
            f'Rows with the same "{group}" are averaged. If they are different years, indicators or'
            " breakdowns, keep one with the row filter."
        )
        pick.doubts.append(lc.Note("estimates-averaged", message, "warning", (group,)))
