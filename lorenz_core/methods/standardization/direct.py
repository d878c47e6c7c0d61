"""Directly standardized rates, with Fay and Feuer's gamma limits."""

import math
from itertools import pairwise

import numpy as np

from lorenz_core.checks import Floats, Rows, label_text
from lorenz_core.inference.intervals import gamma_quantile
from lorenz_core.results import first_few
from lorenz_core.tables.ages import Span

from .standards import MOST_BANDS, distinct_bands, match_bands, spans_of, weight_of, without_needless_cuts

_FEW_CASES = 10
_MOST_LACKING = 0.05  # of the whole table's standardized rate


def direct_rates(
    rows: Rows, group: Floats, names: Floats, weights: dict[Span, float], tail: float
) -> dict[str, Floats]:
    """Each group's rate, its limits and a caution; nothing, with a note, if the bands cannot be matched.

    `group` is each row's place among the `names`.
    """
    matched = _matched_bands(rows, weights)
    if matched is None:
        return {}
    band, spans = matched
    share = np.array([weight_of(span, weights) for span in spans], dtype=float)
    if not share.sum():
        rows.note(
            "unmatched-bands",
            "The standard population has no people at this table's ages, so there are no directly"
            " standardized rates.",
            "warning",
        )
        return {}
    share /= share.sum()
    _note_coverage(rows, spans, weights)

    def by_group_and_band(values: Floats) -> Floats:
        cell = group * len(spans) + band
        return np.bincount(cell, values, len(names) * len(spans)).reshape(len(names), -1)

    cases, people = by_group_and_band(rows["cases"]), by_group_and_band(rows["population"])
    unit = np.divide(share, people, out=np.zeros_like(people), where=people > 0)
    rate, variance = (unit * cases).sum(axis=1), (unit**2 * cases).sum(axis=1)
    largest = unit.max(axis=1)
    columns = {
        "rate": rate,
        "rate_low": gamma_quantile(tail, rate, variance),
        "rate_high": gamma_quantile(1 - tail, rate + largest, variance + largest**2),
    }

    # A band without people has no rate. It counts as 0 only where it would have added little.
    usual = share * cases.sum(axis=0) / np.maximum(people.sum(axis=0), 1e-300)
    empty = (people == 0) & (share > 0)
    withheld = (empty @ usual > _MOST_LACKING * usual.sum()) | (empty & (cases > 0)).any(axis=1)
    lacking, few = empty.any(axis=1) & ~withheld, (cases.sum(axis=1) < _FEW_CASES) & ~withheld
    _note_cautions(rows, names, withheld, lacking, few)
    caution = np.select(
        [withheld, few, lacking],
        ["lacks an age band", f"under {_FEW_CASES} cases", "lacks a minor age band"],
        "",
    )
    return {name: np.where(withheld, np.nan, values) for name, values in columns.items()} | {
        "rate_caution": caution
    }


def _matched_bands(rows: Rows, weights: dict[Span, float]) -> tuple[Floats, list[Span]] | None:
    """The spans that the table and the standard have in common, and each row's place among them."""
    bands, level = distinct_bands(rows)
    labels = bands["age"].tolist()
    spans: list[Span | None] = [None] * len(labels)
    if len(labels) <= MOST_BANDS:
        spans = spans_of(labels, bands.get("age_to"))
    matches = match_bands(spans, without_needless_cuts(weights, spans))
    if None not in matches:
        common = sorted({match for match in matches if match})
        return np.array([common.index(match) for match in matches if match])[level], common
    unmatched = [
        _in_words(span) if span and not isinstance(label, str) else label_text(label)
        for label, span, match in zip(labels, spans, matches, strict=True)
        if match is None
    ]
    message = (
        f'In "{rows.names["age"]}", {first_few(unmatched, 12, quote=True)} cannot be matched to the standard'
        f" population's age bands ({first_few(map(_in_words, sorted(weights)), 3)}), so there are no"
        " directly standardized rates. The expected cases, and the ratios of observed to expected cases, are"
        " not affected. To get the rates, use a standard population with the same age bands as the table."
    )
    rows.note("unmatched-bands", message, "warning", about=["age"])
    return None


def _in_words(span: Span) -> str:
    low, high = span
    if math.isinf(high):
        return f"{low:g}+"
    return f"{low:g}" if high - low == 1 else f"{low:g}-{high - 1:g}"


def _note_coverage(rows: Rows, spans: list[Span], weights: dict[Span, float]) -> None:
    covered = sum(weight_of(span, weights) for span in spans) / sum(weights.values())
    if covered > 1 - 1e-9:
        return
    gaps = any(earlier[1] < later[0] for earlier, later in pairwise(spans))
    ages = first_few(map(_in_words, spans), 8) if gaps else _in_words((spans[0][0], spans[-1][1]))
    message = (
        f"The standardized rates are for ages {ages} alone, which hold {covered:.0%} of the standard"
        " population. These rates cannot be compared with rates for all ages."
    )
    rows.note("part-of-standard", message, about=["age"])


def _note_cautions(rows: Rows, names: Floats, withheld: Floats, lacking: Floats, few: Floats) -> None:
    def listed(chosen: Floats) -> str:
        return first_few(map(label_text, names[chosen]), quote=True)

    if withheld.any():
        message = (
            f"There is no directly standardized rate for {listed(withheld)}, where an important age band has"
            " no people or no usable row."
        )
        rows.note("no-direct-rate", message)
    if lacking.any():
        message = (
            f"For {listed(lacking)}, some age bands have no people or no usable row, and count as having no"
            f" cases. In the whole table those bands make up under {_MOST_LACKING:.0%} of the standardized"
            " rate."
        )
        rows.note("lacking-bands", message)
    if few.any():
        message = (
            f"The standardized rate is unreliable for {listed(few)}, because it rests on fewer than"
            f" {_FEW_CASES} cases."
        )
        rows.note("few-cases-for-rate", message)
