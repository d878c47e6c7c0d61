"""Values that stand far above all the others in a column, as a code for "no figure" does."""

import re

import numpy as np

from lorenz_core.checks import Floats

_MOST_CODES = 4  # refused, unknown, not asked and withheld
_FEWEST_OTHERS = 10  # different values; fewer have no range to speak of
_FAR = 3  # times the range of the others; a long tail leaves no such gap
_FEWEST_REPEATS = 3
_MORE_OFTEN = 3  # times as often as a usual value; a total's population repeats only as often as the others
_LIKE_A_CODE = re.compile(r"(\d)\1\1+\d?|99\d")


def beyond_a_gap(numbers: Floats) -> list[float]:
    """The few highest values, if a wide gap parts them from the rest. A 0 is never among them."""
    values = np.unique(numbers[~np.isnan(numbers)])
    for first in range(max(len(values) - _MOST_CODES, _FEWEST_OTHERS), len(values)):
        if values[first] - values[first - 1] > _FAR * (values[first - 1] - values[0]):
            return [float(value) for value in values[first:] if value]
    return []


def far_codes(numbers: Floats) -> list[float]:
    """Those of the values `beyond_a_gap` that are written as codes are, or that recur as no other does."""
    values, counts = np.unique(numbers[~np.isnan(numbers)], return_counts=True)
    often = max(_FEWEST_REPEATS, _MORE_OFTEN * np.median(counts))
    return [
        value
        for value in beyond_a_gap(values)
        if counts[values == value][0] >= often
        or _LIKE_A_CODE.fullmatch(f"{abs(value):.15g}".replace(".", ""))
    ]
