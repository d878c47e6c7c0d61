"""Following a column back to those from which it was made."""

import pandas as pd

from lorenz_core.structure.profile import has_at_most, sample_positions

from .inspected import Inspected, remembered

_MOST_BANDS = 20  # as many as a number is ever cut into
_VALUES_IN_A_BAND = 3  # with fewer to a band, two columns may keep in step by chance


@remembered
def sources_of(table: Inspected, name: str) -> list[str]:
    """The columns behind `name` that are still in the table: by its steps, or else by the values.

    Only sources with codes for "no answer" are looked for by their values, since no other is of interest.
    """
    if name in table.origin:
        return [source for source in table.origin[name] if source in table.profiles]
    column = table.profiles[name]
    if not has_at_most(column, _MOST_BANDS) or column.distinct < 2:
        return []
    rows = table.for_guessing.iloc[sample_positions(len(table.frame))]
    coded = [other for other, each in table.profiles.items() if other != name and each.missing_codes]
    return [other for other in coded if _is_cut_from(rows[name], rows[other])]


def _is_cut_from(bands: pd.Series, numbers: pd.Series) -> bool:
    """Whether each band holds a stretch of the numbers that no other band enters."""
    if numbers.nunique() < _VALUES_IN_A_BAND * bands.nunique() or (bands.isna() & numbers.notna()).any():
        return False
    stretches = numbers.groupby(bands, observed=True).agg(["min", "max"]).dropna().sort_values("min")
    return len(stretches) > 1 and bool(
        (stretches["min"].to_numpy()[1:] > stretches["max"].to_numpy()[:-1]).all()
    )
