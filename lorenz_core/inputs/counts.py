"""Checks for tables of cases and population, which several methods take."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from lorenz_core.checks import Column, Floats, Rows, as_series, check_choice, label_text, to_numbers
from lorenz_core.results import DataError


def cases_from_rates(rates: Column, population: Column, *, per: float = 1.0) -> pd.Series:
    """Turn rates into the numbers of cases that they imply.

    Parameters
    ----------
    rates : array_like
        Each group's cases per `per` people or person-years.
    population : array_like
        Each group's people or person-years, in the same order.
    per : float, default 1
        The unit of the rates, such as 100000.

    Returns
    -------
    pandas.Series
        The cases, with the name and index of `rates`. A blank stays blank.

    Raises
    ------
    DataError
        If a value is not a number, the columns differ in length, or `per` is not positive.

    Notes
    -----
    The cases are not rounded, and are seldom whole numbers. From such cases the methods give estimates, but
    no intervals or tests.

    Examples
    --------
    >>> import lorenz_core as lc
    >>> lc.cases_from_rates([12, 30], [50_000, 25_000], per=100_000).tolist()
    [6.0, 7.5]
    """
    check_rate_unit(per)
    series = as_series(rates, "rates")
    size = to_numbers(population, "population")
    if len(size) != len(series):
        raise DataError("rates and population differ in length", "Give both columns one value for each row.")
    # The sign stays the rate's, so that a negative population is reported as such.
    cases = to_numbers(series, "rates") * np.abs(size) / per
    return pd.Series(cases, index=series.index, name=series.name)


def check_rate_unit(per: float) -> None:
    if not per > 0:
        raise DataError(
            "the number of people that the rates are per must be above 0",
            "Give, for example, 1000 or 100000.",
        )


def count_rows(
    cases: Column, population: Column, denominator: str, labels: Mapping[str, Column] | None = None
) -> Rows:
    """Complete rows of "cases" and "population". A blank in "labels" or "groups" keeps its row."""
    check_choice(denominator, "the denominator", ("person-time", "people"))
    rows = Rows(
        {"cases": cases, "population": population},
        labels,
        may_be_blank=("labels", "groups"),
        required=("cases", "population"),
    )
    check_counts(rows, denominator == "people")
    return rows


def check_counts(rows: Rows, people: bool = False) -> None:
    """Refuse impossible "cases" and "population", and drop the groups that hold neither."""
    rows.require_non_negative("cases", "population")
    if "population" in rows:
        rows.require(
            "population",
            (rows["population"] > 0) | (rows["cases"] == 0),
            "there are cases in a group of no people",
            "Correct the population, or check that the two columns are not swapped.",
        )
        rows.drop(
            rows["population"] == 0, "empty-group", "no people and no cases", about=["cases", "population"]
        )
    rows.require_some("cases", "there are no cases at all")
    if people:
        rows.require(
            "cases",
            rows["cases"] <= rows["population"] * (1 + 1e-12),
            "there are more cases than people",
            "Check that the columns are not swapped. If one person can be a case more than once, choose"
            " person-time.",
        )


def group_names(rows: Rows, word: str = "row") -> Floats:
    """Each row's label as text; its row number where it has none."""
    given = rows["labels"] if "labels" in rows else [None] * len(rows)
    pairs = zip(given, rows.numbers, strict=True)
    return np.array([f"{word} {n}" if pd.isna(label) else label_text(label) for label, n in pairs], object)


def attributable_risks(x: Floats, y: Floats, relative_risk: Floats) -> Floats:
    """The share of cases that would go if each level and all later ones had that level's rate."""
    return 1 - y[:-1] - relative_risk * (1 - x[:-1])
