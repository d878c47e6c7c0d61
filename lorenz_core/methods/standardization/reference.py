"""Expected cases from outside reference rates, and cases that are known only in total."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from lorenz_core.checks import Floats, Rows, label_text, pick, to_numbers
from lorenz_core.results import DataError, Note, first_few
from lorenz_core.tables.ages import Span
from lorenz_core.tables.labels import normalized

from .standards import MOST_BANDS, distinct_bands, spans_of

_FAR_FROM_THE_REFERENCE = 3  # times, either way: a wrong unit or period is then likelier than a true excess


def expected_from_reference(rows: Rows, layers: list[str], reference: pd.Series) -> Floats:
    """Each row's population times the reference's rate in its stratum. `layers` are the strata's roles."""
    theirs = _strata_of(reference, [rows.names[role] for role in layers])
    rates = to_numbers(reference.reset_index(drop=True), "reference rates")
    if ((rates < 0) | np.isinf(rates)).any():
        raise DataError("a reference rate is negative or infinite", "Correct it in the reference.")
    if theirs.duplicated().any():
        remedy = "Keep one rate for each, by filtering the reference to one year, place and sex."
        raise DataError("the reference has several rates for one age band or other category", remedy)
    own = [
        _reference_bands(rows, labels) if role == "age" else _as_text(rows[role])
        for role, (_, labels) in zip(layers, theirs.items(), strict=True)
    ]
    listed = pd.MultiIndex.from_arrays([_as_text(labels) for _, labels in theirs.items()])
    if not listed.is_unique:
        raise DataError(
            "the reference spells one age band or other category in two ways", "Keep one rate for each."
        )
    rate = pd.Series(rates, listed).reindex(pd.MultiIndex.from_arrays(own)).to_numpy()
    if (lacking := np.isnan(rate)).any():
        strata = pd.DataFrame({role: rows[role].to_numpy() for role in layers})[lacking].drop_duplicates()
        names = (", ".join(map(label_text, stratum)) for stratum in strata.itertuples(index=False))
        raise DataError(
            f"the reference has no rate for {first_few(names, 6, quote=True)}",
            "Each of the table's age bands must lie within one of the reference's, and other categories,"
            " such as sex, must have the same labels in both tables. Add the missing rates to the reference,"
            " or leave these rows out.",
        )
    expected = rows["population"] * rate
    if not expected.sum() > 0:
        raise DataError("the reference rates give no expected cases", "Check that they are not all zero.")
    _note_overall_ratio(rows, rows["cases"].sum() / expected.sum())
    return expected


def _strata_of(reference: pd.Series, names: list[str]) -> pd.DataFrame:
    """The reference's index, with a column for each of the table's `names`, in their order."""
    index = reference.index
    if index.nlevels != len(names):
        remedy = f"Index them by {first_few(names, quote=True)}, in that order."
        raise DataError("the reference rates are not split by the same columns as the table", remedy)
    levels = names if set(index.names) == set(names) else range(len(names))
    return pd.DataFrame({at: index.get_level_values(level) for at, level in enumerate(levels)})


def _as_text(labels: Any) -> Floats:
    codes, levels = pd.factorize(np.asarray(labels, dtype=object), use_na_sentinel=False)
    return np.array([normalized(label_text(level)) for level in levels], dtype=object)[codes]


def _reference_bands(rows: Rows, labels: pd.Series) -> Floats:
    """For each row, the narrowest reference band that holds its ages. Bands that are no ages go by label."""
    bands, level = distinct_bands(rows)
    names = labels.dropna().unique().tolist()
    if max(len(bands), len(names)) > MOST_BANDS:
        raise DataError(f"there are over {MOST_BANDS} age bands", "Check that the right columns are chosen.")
    theirs = {name: span for name, span in zip(names, spans_of(names, None), strict=True) if span}

    def holder(label: Any, span: Span | None) -> Any:
        if span is None or not theirs:
            return label
        holding = [name for name, (low, high) in theirs.items() if low <= span[0] and span[1] <= high]
        return min(holding, key=lambda name: (theirs[name][1], -theirs[name][0]), default=math.inf)

    own = bands["age"].tolist()
    return _as_text(list(map(holder, own, spans_of(own, bands.get("age_to")))))[level]


def _note_overall_ratio(rows: Rows, ratio: float) -> None:
    message = f"The table as a whole has {ratio:#.3g} times the cases that the reference rates would give it."
    if 1 / _FAR_FROM_THE_REFERENCE < ratio < _FAR_FROM_THE_REFERENCE:
        rows.note(
            "reference-rates",
            f"{message} The cases and the reference rates must be for periods of the same length.",
        )
    else:
        advice = (
            "Check the unit of the rates, and that the cases and the reference rates are for periods of the"
            " same length."
        )
        rows.note("reference-rates", f"{message} {advice}", "warning")


def are_totals(data: pd.DataFrame, cases: str, group: str) -> bool:
    """Whether every group has several rows, and one count among them."""
    counts = pick(data, cases).groupby(pick(data, group).to_numpy())
    return bool(counts.size().min() > 1 and counts.nunique().max() == 1)


def on_every_row(data: pd.DataFrame, cases: str, totals_by: Sequence[str]) -> tuple[pd.Series, pd.Series]:
    """Each row's total, and a number for the total that it belongs to."""
    keys = [pick(data, name).to_numpy() for name in totals_by]
    counts = pd.Series(to_numbers(pick(data, cases), cases), data.index, name=cases)
    totals = counts.groupby(keys, dropna=False)
    if (differing := totals.transform("nunique") > 1).any():
        raise DataError(
            f"the rows of one {first_few(totals_by, quote=True)} have different totals",
            "Give the total on one row, or the same on all.",
            column=cases,
            rows=data.index[differing].to_numpy(),
        )
    return totals.transform("first"), totals.ngroup()


def count_totals_once(rows: Rows, totals_by: Sequence[str]) -> None:
    """Each total stays on the first of its rows, by the role "total"."""
    parts = pd.DataFrame({role: rows[role].to_numpy() for role in ("total", "group")})
    if parts.drop_duplicates()["total"].duplicated().any():
        raise DataError(
            "one total of cases is shared by several groups",
            "Compare larger groups, so that each total belongs to just one of them.",
        )
    rows["cases"] = np.where(parts["total"].duplicated(), 0, rows["cases"])
    message = (
        f'"{rows.names["cases"]}" is taken as the total for each {first_few(totals_by, quote=True)}, and'
        " counted once. Without cases by age there are no directly standardized rates."
    )
    rows.notes.append(Note("cases-in-total", message, columns=(rows.names["cases"],)))
