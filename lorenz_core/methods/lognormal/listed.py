"""The ages of cases listed one by one: their checks, likelihood and bands, and the test of the fit."""

import numpy as np
import pandas as pd
from scipy.special import ndtr

from lorenz_core.checks import Floats, Rows, whole
from lorenz_core.results import DataError

FEWEST_TESTED = 20  # the test's approximation for the kurtosis needs as many
_FEWEST_AGES = 3  # different ones: a lognormal has two parameters
_MOST_CELLS = 1000  # resampling more different ages takes long, and moves no percentile by over 0.1%
_MOST_BANDS = 15  # as many bars as can be labelled
_ROUND_WIDTHS = (1, 2, 5, 10)


def checked_ages(rows: Rows) -> Floats:
    """The ages in order. An age of 0 has no logarithm, so it becomes half of 1, or of a younger age."""
    rows.require_non_negative("ages")
    ages = np.sort(rows["ages"])
    if len(np.unique(ages)) < _FEWEST_AGES:
        raise DataError(
            f"the fit needs {_FEWEST_AGES} different ages or more",
            "Check the column of ages, and any row filter.",
            column=rows.names["ages"],
        )
    if whole(ages):
        message = (
            "Ages are taken as written. If they count completed years (or months), they are half a year (or"
            " month) too low on average."
        )
        rows.note("ages-as-written", message, about=["ages"])
    if infants := int(np.sum(ages == 0)):
        stand_in = min(ages[infants], 1) / 2
        message = (
            f"The lognormal curve cannot use an age of 0, so it is taken as {stand_in:.3g} ({infants:,} of"
            f" {len(ages):,} cases). The youngest ages affect the fit strongly, so give infants' ages as"
            " fractions, such as 0.25, if you can."
        )
        rows.note("age-zero", message, "warning", about=["ages"])
        ages[:infants] = stand_in
    return ages


class ListedLognormal:
    """Fits many sets of counts (one a row) of the same sorted ages. Parameters are mu and log sigma.

    Equal ages share a cell. So do neighbours in a long list, which leaves the fit to the list itself exact.
    `ages` and `counts` describe the cells.
    """

    def __init__(self, ages: Floats) -> None:
        distinct, cell = np.unique(ages, return_inverse=True)
        if len(distinct) > _MOST_CELLS:
            cell = np.arange(len(ages)) * _MOST_CELLS // len(ages)
        self.counts = np.bincount(cell).astype(float)
        self._centre = np.log(ages).mean()
        logs = np.log(ages) - self._centre
        self.ages, self._logs, self._squares = (
            np.bincount(cell, values) / self.counts for values in (ages, logs, logs**2)
        )

    def fit(self, counts: Floats) -> Floats:
        """A row is NaN where all its cases are of one age."""
        shares = counts / counts.sum(axis=1, keepdims=True)
        shift = shares @ self._logs
        variance = shares @ self._squares - shift**2
        varies = ((counts > 0).sum(axis=1) > 1) & (variance > 0)
        fitted = np.column_stack([self._centre + shift, np.log(np.where(varies, variance, 1)) / 2])
        return np.where(varies[:, None], fitted, np.nan)


def in_bands(ages: Floats, mu: float, sigma: float) -> pd.DataFrame:
    """The observed and fitted cases in bands of a round width. The outer bands take in the fitted tails."""
    is_whole = whole(ages[ages >= 1])
    least = max((ages[-1] - ages[0]) / (_MOST_BANDS - 1), 1 if is_whole and ages[-1] >= _FEWEST_AGES else 0)
    scale = 10 ** np.floor(np.log10(least))
    width = next(scale * step for step in _ROUND_WIDTHS if scale * step >= least)
    edges = np.round(width * np.arange(ages[0] // width + 1, ages[-1] // width + 1), 10)
    # As written, a whole age stands for those that round to it.
    below = ndtr((np.log(edges - (0.5 if is_whole and width >= 1 else 0)) - mu) / sigma)
    return pd.DataFrame(
        {
            "lower": [0.0, *edges],
            "upper": [*edges, np.inf],
            "cases": np.diff([0, *np.searchsorted(ages, edges), len(ages)]).astype(float),
            "fitted": len(ages) * np.diff([0, *below, 1]),
        }
    )


def fit_test(ages: Floats) -> float | None:
    """D'Agostino and Pearson's test of the skewness and kurtosis of log age, which tied ages hardly upset."""
    from scipy.stats import normaltest  # slow to import, and no page needs it at its start

    return float(normaltest(np.log(ages)).pvalue) if len(ages) >= FEWEST_TESTED else None
