"""Checking a table of published estimates, and carrying their errors into a sum of them."""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtri

from lorenz_core.checks import Column, Floats, Rows, check_share
from lorenz_core.results import DataError, name_rows


@dataclass(frozen=True, eq=False)
class Groups:
    """`errors` has two rows, the standard errors below and above each estimate, which uneven limits part."""

    estimates: Floats
    population: Floats
    errors: Floats | None

    @property
    def shares(self) -> Floats:
        return self.population / self.population.sum()

    @property
    def mean(self) -> float:
        return float(self.shares @ self.estimates)

    def pooled(self, group: Floats) -> "Groups":
        """One population-weighted average for each number in `group`, which counts from 0."""
        population = np.bincount(group, self.population)
        part = self.population / population[group]
        errors = self.errors
        if errors is not None:
            errors = np.sqrt([np.bincount(group, (part * side) ** 2) for side in errors])
        return Groups(np.bincount(group, part * self.estimates), population, errors)

    def limits(self, value: float, gradient: Floats, z: float) -> tuple[float, float]:
        """Limits for a figure that moves with each estimate by its `gradient`. NaN without errors.

        Each estimate lends the error on the side that moves the figure that way (Zou and Donner's MOVER).
        """
        if self.errors is None:
            return np.nan, np.nan
        down, up = np.linalg.norm(gradient * np.where(gradient > 0, self.errors, self.errors[::-1]), axis=1)
        return value - z * down, value + z * up

    def columns(self, z: float) -> dict[str, Floats]:
        """The columns that every table of the groups has."""
        columns = {"estimate": self.estimates}
        if self.errors is not None:
            below, above = z * self.errors
            columns |= {"estimate_low": self.estimates - below, "estimate_high": self.estimates + above}
        return columns | {"population": self.population, "ratio": self.estimates / self.mean}


def estimate_rows(
    estimates: Column, population: Column, errors: dict[str, Column], labels: dict[str, Column]
) -> Rows:
    """Complete rows of "estimates" and "population". `errors` offers "se", "low", "high" and "margin"."""
    given = {role for role, column in errors.items() if column is not None}
    if given not in (set(), {"se"}, {"margin"}, {"low", "high"}):
        remedy = "Give just one of these: standard errors, margins of error, or both limits."
        raise DataError(
            "the estimates' precision is given in more than one way, or by only one limit", remedy
        )
    rows = Rows(
        {"estimates": estimates, "population": population, **errors},
        labels,
        may_be_blank=(*errors, "labels"),
        required=("estimates", "population"),
    )
    rows.require_non_negative("estimates", "population")
    rows.drop(rows["population"] == 0, "empty-group", "no people", about=["population"])
    for role in sorted(given):
        rows.require(role, ~(np.abs(rows[role]) > 1e100), "a value is infinite", "Correct or empty it.")
    if "se" in rows:
        rows.require("se", ~(rows["se"] < 0), "a standard error is negative", "Correct or empty it.")
    if "margin" in rows:
        rows.require("margin", ~(rows["margin"] < 0), "a margin of error is negative", "Correct or empty it.")
    if "low" in rows:
        remedy = "Check that the limits belong to these estimates, in the same unit, and are not swapped."
        rows.require("low", ~(rows["low"] > rows["estimates"]), "a lower limit is above its estimate", remedy)
        rows.require(
            "high", ~(rows["high"] < rows["estimates"]), "an upper limit is below its estimate", remedy
        )
    return rows


def groups_of(rows: Rows, limits_level: float, margin_level: float | None) -> Groups:
    """The rows that remain, with a note on where their errors came from or why there are none."""
    rows.require_some("estimates", "every estimate is zero, so there are no shares to draw")
    return Groups(rows["estimates"], rows["population"], _errors(rows, limits_level, margin_level))


def _errors_of_margins(rows: Rows, level: float | None) -> Floats:
    if level is None:
        remedy = "Give the level of the margins, such as 0.9 (90%) for the American Community Survey."
        raise DataError("margins of error need their confidence level", remedy)
    z = ndtri((1 + check_share(level, "the level of the margins")) / 2)
    rows.note(
        "margin-level",
        f"The margins of error are taken to be at a confidence level of {100 * level:g}%.",
        about=["margin"],
    )
    return rows["margin"] / z


def _errors(rows: Rows, limits_level: float, margin_level: float | None) -> Floats | None:
    z = ndtri((1 + check_share(limits_level, "the level of the limits")) / 2)
    about = ["se", "low", "high", "margin"]
    if "se" in rows:
        errors = np.array([rows["se"], rows["se"]])
    elif "margin" in rows:
        errors = np.array([_errors_of_margins(rows, margin_level)] * 2)
    elif "low" in rows:
        errors = np.array([rows["estimates"] - rows["low"], rows["high"] - rows["estimates"]]) / z
    else:
        message = (
            "No standard errors or limits are given, so there are no intervals. The estimates and their"
            " populations alone do not tell how precise the estimates are."
        )
        rows.note("no-errors", message, "warning")
        return None
    if (blank := np.isnan(errors).any(axis=0)).any() or not errors.any():
        where = name_rows(rows.numbers[blank]) if blank.any() else "any row"
        message = (
            f"There is no standard error or limit for {where}, so there are no intervals. Fill them in, or"
            " leave those rows out."
        )
        rows.note("no-errors", message, "warning", about=about)
        return None
    if "low" in rows:
        message = f"The published limits are taken to be {100 * limits_level:g}% limits."
        rows.note("limits-level", message, about=about)
    if (exact := ~errors.any(axis=0)).any():
        message = (
            f"The standard error is zero in {name_rows(rows.numbers[exact])}. If that is due to rounding, or"
            " to a sample with no cases, the intervals are too narrow."
        )
        rows.note("zero-error", message, "warning", about=about)
    return errors
