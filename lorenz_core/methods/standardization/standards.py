"""Standard populations, and matching their age bands to a table's."""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import Any

import pandas as pd

from lorenz_core.checks import Floats, Rows, check_choice, label_text, to_numbers
from lorenz_core.results import DataError, first_few
from lorenz_core.tables.ages import Span, age_spans, overlap

# People aged 0, 1-4, 5-9 and on by five years, of which the last band is open. The first is from Eurostat
# (2013). The others are the single ages of SEER's "Standard Populations" (National Cancer Institute), summed:
# WHO's world standard (Ahmad and others, 2001) as a standard million, and the Census Bureau's P25-1130.
_BUILT_IN = {
    "ESP2013": (
        1000, 4000, 5500, 5500, 5500, 6000, 6000, 6500, 7000, 7000, 7000, 7000, 6500, 6000, 5500, 5000, 4000,
        2500, 1500, 800, 200,
    ),
    "WHO2000-2025": (
        17917, 70652, 86870, 85970, 84670, 82171, 79272, 76073, 71475, 65877, 60379, 53681, 45484, 37187,
        29590, 22092, 15195, 9097, 4398, 1500, 400, 50,
    ),
    "US2000": (
        3794901, 15191619, 19919840, 20056779, 19819518, 18257225, 17722067, 19511370, 22179956, 22479229,
        19805793, 17224359, 13307234, 10654272, 9409940, 8725574, 7414559, 4900234, 2678567, 1152555, 356436,
        71615,
    ),
}  # fmt: skip
MOST_BANDS = 300  # even single years of age make far fewer
_FINE_CUTS = (1, 90, 95, 100)  # ages at which a standard is divided only for a table that is


def standard_weights(standard: str | pd.DataFrame, age: str | None) -> dict[Span, float]:
    """The standard's people in each of its bands. `age` is what the main table calls its ages."""
    if isinstance(standard, pd.DataFrame):
        return _own_weights(standard, age)
    check_choice(standard, "the standard", _BUILT_IN)
    people = _BUILT_IN[standard]
    edges = [0, 1, *range(5, 5 * (len(people) - 1), 5), math.inf]
    return dict(zip(pairwise(edges), people, strict=True))


def without_needless_cuts(weights: dict[Span, float], spans: Sequence[Span | None]) -> dict[Span, float]:
    """The standard with its end bands joined wherever one of the table's bands runs across them."""
    joined: list[Span] = []
    for low, high in sorted(weights):
        is_crossed = low in _FINE_CUTS and any(span[0] < low < span[1] for span in spans if span)
        if is_crossed and joined and joined[-1][1] == low:
            low = joined.pop()[0]
        joined.append((low, high))
    return {span: weight_of(span, weights) for span in joined}


def _own_weights(table: pd.DataFrame, age: str | None) -> dict[Span, float]:
    if table.shape[1] < 2 or not table.columns.is_unique:
        remedy = "Give it the age bands first, and their people or weights last."
        raise DataError("the standard population needs two different columns", remedy)
    ages = table[next((name for name in (age, "age_from") if name in table), table.columns[0])]
    weights = table["weight" if "weight" in table else table.columns[-1]]
    rows = Rows({"weight": weights}, {"age": ages}, may_be_blank=("weight", "age"))
    remedy = "Give the standard population one row for each age band, with no total."
    rows.require(
        "weight", (rows["weight"] >= 0) & (rows["weight"] < math.inf), "a weight is blank or negative", remedy
    )
    rows.require_some("weight", "the standard population has no people")
    rows.require("age", ~ages.duplicated().to_numpy(), "the standard population repeats an age band", remedy)
    spans = spans_of(ages.tolist(), table.get("age_to"))
    if unread := [label_text(label) for label, span in zip(ages, spans, strict=True) if span is None]:
        cause = f"the standard population's {first_few(unread, quote=True)} cannot be read as an age band"
        raise DataError(cause, remedy, column=str(ages.name))
    read = [span for span in spans if span]
    if overlap(read):
        raise DataError("the standard population's age bands overlap", remedy, column=str(ages.name))
    return dict(zip(read, rows["weight"].tolist(), strict=True))


def distinct_bands(rows: Rows) -> tuple[pd.DataFrame, Floats]:
    """Each different "age", with any "age_to", and each row's place among them."""
    bands = pd.DataFrame({role: rows[role].to_numpy() for role in ("age", "age_to") if role in rows})
    place = bands.groupby(list(bands), sort=False, dropna=False).ngroup().to_numpy()
    return bands.drop_duplicates(), place


def spans_of(labels: list[Any], ends: pd.Series | None) -> list[Span | None]:
    """Each band's ages. `ends` may be in completed years (19 for 15 to 19), and is blank for an open band."""
    spans = age_spans(labels)
    if ends is None:
        return spans
    tops = [math.inf if math.isnan(end) else end for end in to_numbers(ends, "age_to").tolist()]
    starts = {span[0] for span in spans if span}
    wide = [top for top, span in zip(tops, spans, strict=True) if span and top > span[0]]
    completed = not starts.intersection(wide) and any(top + 1 in starts for top in tops)
    return [(span[0], top + completed) if span else None for span, top in zip(spans, tops, strict=True)]


def match_bands(spans: Sequence[Span | None], weights: dict[Span, float]) -> list[Span | None]:
    """For each of a table's bands, the narrowest span that holds it and is whole bands of both, or None.

    A band may be several of the standard's, or may fill one of the standard's together with its neighbours.
    No band of the standard is ever divided.
    """
    read = [span for span in spans if span]

    def match(span: Span) -> Span | None:
        if _fills(list(weights), span):
            return span if _fills(read, span) else None
        around = next((band for band in weights if band[0] <= span[0] and span[1] <= band[1]), None)
        return around if around and _fills(read, around) else None

    return [match(span) if span else None for span in spans]


def weight_of(span: Span, weights: dict[Span, float]) -> float:
    return sum(people for band, people in weights.items() if span[0] <= band[0] and band[1] <= span[1])


def _fills(bands: Sequence[Span], span: Span) -> bool:
    """Whether the bands that reach into the span make it up exactly."""
    inside = sorted(band for band in bands if band[0] < span[1] and band[1] > span[0])
    return [*(low for low, _ in inside), span[1]] == [span[0], *(high for _, high in inside)]
