"""The population whose exposures give the percentile scale, and pre-adjustment of those exposures."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from lorenz_core.checks import Column, Floats, Rows, pick
from lorenz_core.curve import cumulative, quantile, rank
from lorenz_core.results import DataError

_SLICES = 10_000


@dataclass(frozen=True, eq=False)
class Population:
    """Sorted distinct exposures with their weights. A sampled row has value `member` and weight `mass`."""

    values: Floats
    weights: Floats
    member: Floats | None = None
    mass: Floats | None = None

    @classmethod
    def of_sample(cls, exposure: Floats, weights: Floats) -> "Population":
        ranking = rank(exposure, weights, weights)
        return cls(ranking.ranks, ranking.size, ranking.group, weights)

    def percentile(self, q: Floats | float) -> Floats:
        return quantile(self.values, cumulative(self.weights), q)

    def reweighted(self, counts: Floats) -> Floats:
        """The weights of `values` when each sampled row is counted so many times."""
        assert self.member is not None
        return np.bincount(self.member, counts * self.mass, len(self.values))


def standard_rows(
    standard: Column, names: dict[str, str | None], weights: Column, percentiles: Column
) -> Rows:
    """The standard population's complete rows. `names` gives the study's column for each role."""
    named = {role: name for role, name in names.items() if name is not None}
    if isinstance(standard, dict):
        standard = pd.DataFrame(standard)
    try:
        if isinstance(standard, pd.DataFrame):
            columns = {role: pick(standard, name) for role, name in named.items()}
            weights, percentiles = (
                pick(standard, v) if isinstance(v, str) else v for v in (weights, percentiles)
            )
        elif len(named) > 1:
            cause = "the columns that adjust the exposure, such as age, are missing"
            raise DataError(cause, "Give the standard population as a table that has those columns.")
        else:
            columns = {"exposure": standard}
        if percentiles is not None and (weights is not None or len(named) > 1):
            cause = (
                "a table of percentiles cannot be used with weights, or with an exposure that is divided by"
                " another column or by its median at each age"
            )
            raise DataError(cause, "Give one row for each person instead.")
        rows = Rows({**columns, "weights": weights, "percentiles": percentiles})
        rows["mass"] = rows.weights()
    except DataError as error:
        raise DataError(
            f"in the standard population, {error.cause}", error.remedy, column=error.column, rows=error.rows
        ) from error
    if len(rows) < 30 and percentiles is None:
        advice = "If it lists percentiles or counts, choose that column."
        if weights is not None:
            advice = (
                "If the weights are counts of people, the estimates are right but the intervals are too wide."
            )
        message = f"It has only {len(rows)} rows, and each is taken as one sampled person. {advice}"
        rows.note("small-standard", message, "warning")
    rows.notes = [replace(note, message=f"Standard population: {note.message}") for note in rows.notes]
    return rows


def from_percentiles(rows: Rows) -> Population:
    """A population whose exposure rises in a straight line from each given percentile to the next."""
    shares = rows["percentiles"]
    remedy = "Give percentiles as proportions: 0.95 for the 95th."
    rows.require("percentiles", (shares >= 0) & (shares <= 1), "a percentile is outside 0 to 1", remedy)
    order = np.argsort(shares)
    shares, values = shares[order], rows["exposure"][order]
    if len(shares) < 3 or np.any(np.diff(shares) == 0) or np.any(np.diff(values) < 0):
        cause = (
            "the standard population needs three different percentiles or more, and the exposure must not"
            " fall as the percentile rises"
        )
        raise DataError(cause, "Check the two columns.", column=rows.names["percentiles"])
    message = (
        "Between the standard population's percentiles, the exposure is taken to rise in a straight line."
    )
    if open_ended := shares[0] > 0 or shares[-1] < 1:
        message += (
            " Below the first percentile and above the last it is taken to stay the same, which leaves out"
            " the most extreme exposures. Add the lowest and highest values (percentiles 0 and 100)."
        )
    rows.note("percentile-table", message, "warning" if open_ended else "info", about=["percentiles"])
    # The trapezoid rule: every slice's edge is a value, and the two ends count half.
    weights = np.r_[0.5, np.ones(_SLICES - 1), 0.5]
    sampled = Population.of_sample(np.interp(np.arange(_SLICES + 1) / _SLICES, shares, values), weights)
    return Population(sampled.values, sampled.weights)


def divide_by_unit(rows: Rows) -> None:
    """Express the exposure per unit of the "per" column, as in grams per calorie."""
    if "per" in rows:
        cause = "the exposure cannot be divided by zero or less"
        rows.require("per", rows["per"] > 0, cause, "Correct or empty it.")
        rows["exposure"] = rows["exposure"] / rows["per"]


def divide_by_median(tables: list[Rows], source: Rows, weights: Floats) -> None:
    """Express each table's exposure as a ratio to the median in `source` at the same "age".

    The median is weighted by a normal kernel with Silverman's bandwidth (Korn and Graubard 1999).
    """
    order = np.argsort(source["exposure"])
    order = order[weights[order] > 0]
    values, age, weights = source["exposure"][order], source["age"][order], weights[order]
    bandwidth = max(1.06 * age.std() * len(age) ** -0.2, 1e-9)
    grid = np.unique(age)
    grid = grid if len(grid) <= 120 else np.linspace(grid[0], grid[-1], 120)
    medians = []
    for at in grid:
        distance = ((age - at) / bandwidth) ** 2 / 2
        medians.append(quantile(values, cumulative(weights * np.exp(distance.min() - distance)), 0.5))
    if min(medians) <= 0:
        cause = "the median exposure is zero or less at some ages, so the exposure cannot be divided by it"
        raise DataError(cause, "Use age as a covariate instead.", column=source.names["exposure"])
    for rows in tables:
        rows["exposure"] = rows["exposure"] / np.interp(rows["age"], grid, medians)
        if outside := int(np.sum((rows["age"] < grid[0]) | (rows["age"] > grid[-1]))):
            message = (
                f"{outside:,} rows have an age for which no median exposure is known. They use the median at"
                " the nearest age."
            )
            rows.note("age-outside", message, about=["age"])
