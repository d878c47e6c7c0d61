"""The rows behind a ranking of people, and which of them may be invited."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from lorenz_core.checks import Column, Floats, as_series, column_name, row_numbers, to_numbers
from lorenz_core.results import DataError, Note

from .sampling import Sample


@dataclass(frozen=True, eq=False)
class Source:
    """`kept` marks the rows analysed among those given. The other fields have a value for each of them."""

    scores: Floats
    kept: Floats
    subgroups: pd.Series | None
    ages: pd.Series | None = None
    allowed: Floats | bool = True

    def for_rows_given(self, values: Floats) -> Floats:
        spread = np.full(len(self.kept), np.nan)
        spread[self.kept] = values
        return spread

    def analysed(self, values: Column, role: str) -> pd.Series:
        """The analysed rows of a column that has a value for each row given."""
        series = as_series(values, role)
        if len(series) != len(self.kept):
            cause = f"the columns differ in length: {role} has {len(series):,}, risk has {len(self.kept):,}"
            raise DataError(cause, "Give each one value a row.")
        return series.set_axis(pd.Index(row_numbers(series), name="row"))[self.kept]

    def with_ages(self, ages: Column) -> "Source":
        if ages is None:
            return self
        series = self.analysed(ages, "ages")
        numbers = pd.Series(to_numbers(series, "ages"), series.index, name=column_name(series, "ages"))
        return replace(self, ages=numbers)

    def aged(self, youngest: float | None, oldest: float | None) -> pd.Series:
        """Which rows analysed are of these ages; blank where the age is."""
        if self.ages is None:
            raise DataError("the analysis has no ages", "Pass `ages` to `screening`.")
        low, high = -np.inf if youngest is None else youngest, np.inf if oldest is None else oldest
        young_enough = np.floor(self.ages) <= high if float(high).is_integer() else self.ages <= high
        inside = (self.ages >= low) & young_enough
        if not inside.any():
            remedy = f"Widen them: the ages run from {self.ages.min():g} to {self.ages.max():g}."
            raise DataError("no one's age is within the limits", remedy, column=str(self.ages.name))
        return inside.astype(float).where(self.ages.notna())

    def eligible(self, series: pd.Series, sample: Sample) -> tuple[Floats, list[Note]]:
        """Which rows analysed may be invited, and the notes that say what that leaves out."""
        name, blank = column_name(series, "eligible"), series.isna().to_numpy()
        allowed = series.isin([True, 1]).to_numpy(dtype=bool)
        if (odd := ~blank & ~allowed & ~series.isin([False, 0]).to_numpy(dtype=bool)).any():
            remedy = 'Give a condition, such as data["age"].between(50, 74).'
            raise DataError("eligibility must be true or false", remedy, column=name, rows=series.index[odd])
        allowed = allowed & self.allowed
        if not allowed.any():
            raise DataError("no one is eligible", "Widen the limits.", column=name)
        notes = []
        if not allowed.all():
            cases = sample.mass @ (sample.outcome * ~allowed) / sample.prevalence
            message = (
                f"{sample.mass @ ~allowed:.1%} of people are not eligible, and are never invited. They hold"
                f" {cases:.1%} of the cases, which count as missed."
            )
            notes.append(Note("ineligible", message))
        if blank.any():
            message = (
                f'"{name}" is blank in {blank.sum():,} of {len(blank):,} rows, so their eligibility is'
                " unknown. They stay in the population and are not invited."
            )
            notes.append(Note("eligibility-unknown", message, "warning", (name,)))
        return allowed, notes
