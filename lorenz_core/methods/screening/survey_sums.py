"""Running sums within each cluster or stratum, so that a survey's variance at any line visits no row."""

import numpy as np

from lorenz_core.checks import Floats
from lorenz_core.inference.survey import SurveyDesign

from .censoring import CensoringSums


class SurveySums:
    """The sums for some `rows` of a design, along a ranking in which `group` numbers each row's tie."""

    def __init__(
        self,
        design: SurveyDesign,
        group: Floats,
        mass: Floats,
        squared: Floats,
        outcome: Floats,
        rows: Floats | slice = slice(None),
    ) -> None:
        self._design, self._end = design, int(group.max()) + 1
        keys = design.block[rows].astype(np.int64) * self._end + group[rows]
        order = np.argsort(keys)
        self._keys = keys[order]
        mass, squared, y = (values[rows][order] for values in (mass, squared, outcome))
        parts = [mass, mass * y]
        if not design.clustered:
            parts += [squared, squared * y, squared * y**2]
        self._sums = np.pad(np.cumsum(parts, axis=1), ((0, 0), (1, 0)))
        self._latest: tuple[list[int], Floats] = ([], np.empty(0))

    def _zones(self, starts: list[int]) -> Floats:
        """Each sum, by zone and by block. The latest are kept, since one line has many figures."""
        known, zones = self._latest
        if known != starts:
            edges = np.array([*starts, self._end])[:, None] + self._end * np.arange(self._design.blocks)
            zones = np.diff(self._sums[:, np.searchsorted(self._keys, edges)], axis=1)
            self._latest = starts, zones
        return zones

    def variance(
        self, starts: Floats | list[int], slope: Floats, level: Floats, censored: CensoringSums | None
    ) -> tuple[float, float]:
        """The variance, with its degrees of freedom, of slope x outcome + level in each run of groups."""
        zones = self._zones(list(starts))
        totals = slope @ zones[1] + level @ zones[0]
        if censored:
            totals = totals + censored.by_block(starts, slope)
        if self._design.clustered:
            return self._design.of_totals(totals)
        squares = slope**2 @ zones[4] + 2 * (slope * level) @ zones[3] + level**2 @ zones[2]
        variance, freedom = self._design.of_strata(totals, squares)
        return max(variance + (censored.change(starts, slope) if censored else 0), 0), freedom
