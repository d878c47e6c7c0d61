"""Levels of a key whose seasons are opposed, so that their sum has hardly any."""

import math
import re
from collections.abc import Sequence

import numpy as np
import pandas as pd

from lorenz_core.checks import Floats
from lorenz_core.tables.labels import normalized
from lorenz_core.vocabulary.labels import MONTHS_IN_ANY_LANGUAGE

from .profile import ColumnProfile

_IN_A_YEAR = {"month": 12, "week": 52.18, "date": 365.25}
_BEYOND_NOISE = 4  # times the squared swing that noise gives, which one series in fifty reaches by chance
_MOST_CASES = 0.5  # among many levels a few have a season by chance, but those hold few of the cases
_CANCELLED = 0.5  # two equal seasons keep less than this share of their swing if four months or more apart


def opposite_seasons(
    key: ColumnProfile, groups: Sequence[ColumnProfile], count: ColumnProfile
) -> tuple[str, str] | None:
    """Two levels that peak far apart, if the `groups` are times of year and most of the swing cancels out.

    Each level's swing is the first harmonic of its counts: an arrow that points to its peak in the year.
    """
    time = next((group for group in groups if group.kind in _IN_A_YEAR), None)
    if time is None:
        return None
    angles = 2 * np.pi * _places_in_the_year(time) / _IN_A_YEAR[time.kind]
    known = ~np.isnan(angles)[time._codes] & ~np.isnan(count._numbers)
    level, when, cases = key._codes[known], time._codes[known], count._numbers[known]

    def by_level(figures: Floats | None) -> Floats:
        return np.bincount(level, figures, len(key._labels))

    totals = by_level(cases)
    departures = cases - (totals / by_level(None).clip(1))[level]
    east, north = (by_level(departures * part(angles)[when]) for part in (np.cos, np.sin))
    seasonal = east**2 + north**2 > _BEYOND_NOISE * by_level(departures**2)
    swings = np.where(seasonal, east + 1j * north, 0)
    if totals[seasonal].sum() <= _MOST_CASES * totals.sum():
        return None
    if abs(swings.sum()) >= _CANCELLED * np.abs(swings).sum():
        return None
    strongest = int(np.abs(swings).argmax())
    most_opposed = int((swings * swings[strongest].conjugate()).real.argmin())
    return key._labels[strongest], key._labels[most_opposed]


def _places_in_the_year(time: ColumnProfile) -> Floats:
    """Each level's day, week or month, by its number. NaN for a level that has none."""
    if time.kind == "date":
        dates = pd.to_datetime(time._labels, format="ISO8601", errors="coerce", utc=True)
        return dates.day_of_year.to_numpy(dtype=float)
    numbers = np.array([_month_or_week(normalized(label)) for label in time._labels])
    return np.where(numbers <= math.ceil(_IN_A_YEAR[time.kind]), numbers, np.nan)  # week 99 is "unknown"


def _month_or_week(label: str) -> float:
    """From a label such as "March", "7" or "2019-W07"."""
    if month := MONTHS_IN_ANY_LANGUAGE.get(re.sub(r"[\d\W]", "", label)):
        return month
    numbers = re.findall(r"(?<!\d)\d\d?(?!\d)", label)
    return int(numbers[0]) if len(numbers) == 1 else math.nan
