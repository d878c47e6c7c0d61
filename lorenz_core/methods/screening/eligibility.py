"""The rows behind a ranking, and which of them may be invited."""

from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
import pandas as pd

from lorenz_core.checks import Column, Floats, as_series, column_name, row_numbers, to_numbers
from lorenz_core.results import DataError, Note
from lorenz_core.tables.ages import Span, age_spans

from .sampling import Sample


def band_name(start: float, end: float) -> str:
    if end == np.inf:
        return f"{start:g} and over"
    return f"{start:g} to {end - 1:g}" if end - start > 1 else f"{start:g}"


@dataclass(frozen=True, eq=False)
class Source:
    """`kept` marks the rows analysed among those given. The other fields have a value for each of them.

    Where the rows given were summed, `pooled_into` numbers the sum that each kept row went to. Where a row
    is a band of ages, `ages` holds its start, and `band_ends` the first age beyond it.
    """

    scores: Floats
    kept: Floats
    subgroups: pd.Series | None
    ages: pd.Series | None = None
    allowed: Floats | bool = True
    band_ends: pd.Series | None = None
    pooled_into: Floats | slice = field(default_factory=lambda: slice(None))

    def for_rows_given(self, values: Floats) -> Floats:
        spread = np.full(len(self.kept), np.nan)
        spread[self.kept] = values[self.pooled_into]
        return spread

    def analysed(self, values: Column, role: str) -> pd.Series:
        """The analysed rows of a column that has a value for each row given."""
        if not isinstance(self.pooled_into, slice):
            raise DataError(
                "the rows were summed into groups, so single rows cannot be made eligible",
                "Limit the ages instead, with `aged`.",
            )
        series = as_series(values, role)
        if len(series) != len(self.kept):
            cause = f"the columns differ in length: {role} has {len(series):,}, risk has {len(self.kept):,}"
            raise DataError(cause, "Give every column one value for each row.")
        return series.set_axis(pd.Index(row_numbers(series), name="row"))[self.kept]

    def with_ages(self, ages: Column) -> "Source":
        if ages is None:
            return self
        series = self.analysed(ages, "ages")
        numbers = pd.Series(to_numbers(series, "ages"), series.index, name=column_name(series, "ages"))
        return replace(self, ages=numbers)

    def with_bands(self, labels: pd.Series) -> "Source":
        """`labels` name each analysed row's band of ages. One that cannot be read is a blank."""
        band, names = pd.factorize(labels)
        spans = [span or (np.nan, np.nan) for span in (*age_spans(names.tolist()), None)]
        starts, ends = (
            pd.Series(edges[band], name=column_name(labels, "ages")) for edges in np.array(spans).T
        )
        return replace(self, ages=starts, band_ends=ends) if starts.notna().any() else self

    @cached_property
    def bands(self) -> tuple[Span, ...]:
        if self.ages is None or self.band_ends is None:
            return ()
        spans = pd.DataFrame({"start": self.ages, "end": self.band_ends}).dropna().drop_duplicates()
        return tuple(sorted((float(start), float(end)) for start, end in spans.to_numpy()))

    def _require_whole_bands(self, low: float, beyond: float, column: str) -> None:
        for start, end in self.bands:
            if start < low < end or start < beyond < end:
                cause = f"an age limit falls inside the band {band_name(start, end)}"
                raise DataError(cause, "Move the limit to where a band starts or ends.", column=column)

    def aged(self, youngest: float | None, oldest: float | None) -> pd.Series:
        """Which rows analysed are of these ages; blank where the age is."""
        if self.ages is None:
            raise DataError("the analysis has no ages", "Pass `ages` to `screening` or `screening_groups`.")
        low, high = -np.inf if youngest is None else youngest, np.inf if oldest is None else oldest
        self._require_whole_bands(low, np.floor(high) + 1, str(self.ages.name))
        young_enough = np.floor(self.ages) <= high if float(high).is_integer() else self.ages <= high
        inside = (self.ages >= low) & young_enough
        if not inside.any():
            remedy = f"Widen the limits: the ages run from {self.ages.min():g} to {self.ages.max():g}."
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
                " unknown. Those people stay in the population and are not invited."
            )
            notes.append(Note("eligibility-unknown", message, "warning", (name,)))
        return allowed, notes
