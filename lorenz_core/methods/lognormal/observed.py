"""The ages of cases with no model: as they are listed, or spread evenly within each band."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from lorenz_core.checks import Floats
from lorenz_core.curve import GRID, Curve, cumulative
from lorenz_core.inference.intervals import bca_limits, estimate, jackknife_acceleration
from lorenz_core.inference.resampling import Resampling
from lorenz_core.results import DataError, Estimate, Note

METHOD = "BCa bootstrap of cases"


@dataclass(frozen=True, eq=False)
class Observed:
    curve: Curve
    gini: Estimate
    median: Estimate
    quantiles: pd.DataFrame


class EvenBands:
    """Figures for many sets of counts (one a row) in the same closed bands."""

    def __init__(self, lower: Floats, upper: Floats) -> None:
        self._lower, self._width, self._middle = lower, upper - lower, (lower + upper) / 2

    def gini(self, counts: Floats) -> Floats:
        """Half the mean gap between two cases, over the mean. Within a band it is a third of the width."""
        shares = counts / counts.sum(axis=1, keepdims=True)
        between = (shares * (2 * np.cumsum(shares, axis=1) - shares - 1)) @ self._middle
        return (between + shares**2 @ self._width / 6) / (shares @ self._middle)

    def ages_and_heights(self, counts: Floats, at: Floats) -> tuple[Floats, Floats]:
        """The age, and the height of the Lorenz curve, at each share of the cases."""
        edges = cumulative(counts)
        band = np.array([np.searchsorted(row, np.clip(at, 1e-12, 1 - 1e-12)) - 1 for row in edges])
        start, end = np.take_along_axis(edges, band, 1), np.take_along_axis(edges, band + 1, 1)
        ages = self._lower[band] + self._width[band] * (at - start) / (end - start)
        mean = (np.diff(edges) @ self._middle)[:, None]
        before = np.take_along_axis(cumulative(counts * self._middle), band, 1)
        return ages, np.clip(before + (at - start) * (self._lower[band] + ages) / 2 / mean, 0, 1)

    def figures(self, counts: Floats) -> Floats:
        """The Gini, then the ages and the heights at each whole percent."""
        return np.column_stack([self.gini(counts), *self.ages_and_heights(counts, GRID)])


class ExactAges(EvenBands):
    """Bands of no width. A share between two cases gets the mean of their ages, as a median does."""

    def __init__(self, ages: Floats) -> None:
        super().__init__(ages, ages)

    def ages_and_heights(self, counts: Floats, at: Floats) -> tuple[Floats, Floats]:
        just_below, heights = super().ages_and_heights(counts, at - 1e-10)
        just_above, _ = super().ages_and_heights(counts, at + 1e-10)
        return (just_below + just_above) / 2, heights


def close_open_band(table: pd.DataFrame, given: float | None, notes: list[Note]) -> float | None:
    """The age at which the open band is taken to end, with a note. None if no cases are in such a band."""
    lower, upper, counts = (table[name].to_numpy() for name in ("lower", "upper", "cases"))
    if np.isfinite(upper[-1]) or not counts[-1]:
        return None
    end = lower[-1] + upper[-2] - lower[-2] if given is None else given
    if not lower[-1] < end < 1e100:
        raise DataError(
            f"the oldest age band starts at {lower[-1]:g}, so it cannot end at {end:g}", "Give a later age."
        )
    further = 2 * end - lower[-1]
    gini, other = (EvenBands(lower, np.append(upper[:-1], e)).gini(counts[None])[0] for e in (end, further))
    effect = "hardly change" if abs(other - gini) < 0.001 else f"be {other:.3f} instead of {gini:.3f}"
    message = (
        f"Figures from the bands take the {counts[-1] / counts.sum():.1%} of cases aged {lower[-1]:g} or"
        f" over to be spread evenly up to {end:g}. If they were spread up to {further:g}, the Gini from the"
        f" bands would {effect}. The intervals do not allow for this assumption."
    )
    notes.append(Note("open-band-assumed", message))
    return float(end)


def observed_ages(table: pd.DataFrame, open_end: float | None, resampling: Resampling) -> Observed:
    """The curve, Gini and quantiles of a table of bands. Resampling needs whole counts."""
    used = table["cases"].to_numpy() > 0
    lower, upper, counts = (table[name].to_numpy()[used] for name in ("lower", "upper", "cases"))
    bands = EvenBands(lower, upper if open_end is None else np.append(upper[:-1], open_end))
    return observed_figures(bands, counts, resampling)


def observed_figures(bands: EvenBands, counts: Floats, resampling: Resampling) -> Observed:
    (values,) = bands.figures(counts[None])
    limits = np.full((2, len(values)), np.nan)
    if resampling.resamples:
        counts = np.rint(counts)
        batches = resampling.batches(len(counts) + len(values))
        draws = np.vstack([bands.figures(resampling.redraw(counts, size)) for size in batches])
        acceleration = jackknife_acceleration(bands.figures(counts - np.eye(len(counts))), counts)
        limits = bca_limits(values, draws, resampling, acceleration)
    columns = np.array([values, np.minimum(limits[0], values), np.maximum(limits[1], values)])
    gini, ages, heights = np.split(columns, [1, 1 + len(GRID)], axis=1)
    points = np.arange(1001) / 1000
    height = bands.ages_and_heights(counts[None], points)[1][0]
    height[[0, -1]] = 0, 1
    curve = Curve(points, height)
    return Observed(
        curve=curve.with_band(heights[1], heights[2], METHOD) if resampling.resamples else curve,
        gini=estimate(gini[0, 0], gini[1, 0], gini[2, 0], METHOD),
        median=estimate(ages[0, 50], ages[1, 50], ages[2, 50], METHOD),
        quantiles=pd.DataFrame({"share": GRID, "age": ages[0], "low": ages[1], "high": ages[2]}),
    )
