"""The ages that a column's labels stand for, whatever their language."""

import math
import re
from collections.abc import Sequence
from itertools import pairwise
from typing import Any, TypeAlias

from .bands import LONGEST_LABEL, looks_like_date, read_band, settle_edges
from .labels import is_unknown_in_any_language, normalized

Span: TypeAlias = tuple[float, float]
"""The ages from the first number up to, but not including, the second."""
OLDEST = 130
END_OF_LIFE = 110  # so few live longer that a last band that reaches it, as "85-120" does, is an open one
_OLDEST_CODE = 40  # 0, 1, 2 and so on that stop short of this do not end in an open band


def is_unknown_age(label: Any) -> bool:
    """Whether a label says that the age is not known, in words or by a code such as 999."""
    if isinstance(label, int | float):
        return not 0 <= label <= OLDEST
    return is_unknown_in_any_language(label)


def age_spans(labels: Sequence[Any]) -> list[Span | None]:
    """The span of each of these different labels, or None where it cannot be read.

    Lone numbers are the starts of bands. Labels in an unknown language are read from their numbers alone.
    """
    bands = [read_band(label) for label in labels]
    read = [band for band in bands if band]
    if read and all(band.single and band.scale == 1 for band in read) and not _unread_numbers(labels, bands):
        ends = _ends_of_starts(sorted({band.lower for band in read}))
        return [(band.lower, ends[band.lower]) if band else None for band in bands]
    if _unread_numbers(labels, bands) and (spans := _from_numbers_alone(labels)):
        return _with_open_end(spans)
    edges = settle_edges([band for band in read if band.scale == 1])[0]
    return _with_open_end([edges.get(band) if band else None for band in bands])


def _with_open_end(spans: list[Span | None]) -> list[Span | None]:
    end = max((span[1] for span in spans if span), default=0)
    if end < END_OF_LIFE:
        return spans
    return [(span[0], math.inf) if span and span[1] == end else span for span in spans]


def overlap(spans: Sequence[Span]) -> bool:
    return any(later[0] < earlier[1] for earlier, later in pairwise(sorted(spans)))


def _unread_numbers(labels: Sequence[Any], bands: Sequence[object]) -> bool:
    return any(band is None and _numbers(label) for label, band in zip(labels, bands, strict=True))


def _numbers(label: Any) -> tuple[int, ...]:
    text = normalized(label)
    return (
        ()
        if len(text) > LONGEST_LABEL or looks_like_date(label)
        else tuple(map(int, re.findall(r"\d+", text)))
    )


def _ends_of_starts(starts: list[float]) -> dict[float, float]:
    single_years = all(later - earlier == 1 for earlier, later in pairwise(starts))
    last = starts[-1] + 1 if single_years and starts[-1] < _OLDEST_CODE else math.inf
    return dict(zip(starts, [*starts[1:], last], strict=True))


def _from_numbers_alone(labels: Sequence[Any]) -> list[Span | None]:
    """Ranges that follow one another, with perhaps a lone number at each end; or else nothing."""
    numbers = [_numbers(label) for label in labels]
    ranges = sorted(pair for pair in numbers if len(pair) == 2)
    steps = {later[0] - earlier[1] for earlier, later in pairwise(ranges)}
    if not ranges or any(low >= high for low, high in ranges):
        return []
    lone = sorted(found[0] for found in numbers if len(found) == 1)
    if not steps and lone:
        steps = {lone[-1] - ranges[-1][1]}
    if steps not in ({0}, {1}):
        return []
    step = steps.pop()
    spans: dict[tuple[int, ...], Span] = {(low, high): (low, high + step) for low, high in ranges}
    first, last = ranges[0][0], ranges[-1][1] + step
    for number in lone:
        if first > 0 and first - step <= number <= first:
            spans[(number,)] = (0, first)
        elif last - step <= number <= last:
            spans[(number,)] = (last, math.inf)
    return [spans.get(found) for found in numbers]
