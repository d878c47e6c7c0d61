"""Period life tables, many at once: each array's last axis runs over the age bands."""

from dataclasses import dataclass

import numpy as np

from lorenz_core.checks import Floats
from lorenz_core.curve import GRID, cumulative, heights, indices

FIGURES = ["life_expectancy", "gini", "pietra", "variability_1", "variability_2"]
"""The first columns of `LifeTable.figures`. The curve's heights follow them."""
HEIGHTS = slice(len(FIGURES), None)


def default_ax(age: Floats, rates: Floats) -> Floats:
    """The years lived in each closed band by those who die in it: half its width, except just after birth.

    For the first year, Coale and Demeny's rule averaged over the sexes; for a first band of up to five
    years, Chiang's fraction of a tenth.
    """
    width = np.diff(age)
    ax = np.broadcast_to(width / 2, (*rates.shape[:-1], len(width))).copy()
    if age[0] == 0 and width[0] == 1:
        ax[..., 0] = np.where(rates[..., 0] < 0.107, 0.049 + 2.742 * rates[..., 0], 0.34)
    elif age[0] == 0 and 1 < width[0] <= 5:
        ax[..., 0] = width[0] / 10
    return ax


@dataclass(frozen=True, eq=False)
class LifeTable:
    """A life table, or a batch of them over the same ages.

    `dying` is the chance of death in each band, which is 1 in the last. `ax` is the years lived in the band
    by those who die in it.
    """

    age: Floats
    dying: Floats
    ax: Floats

    @classmethod
    def from_rates(
        cls, age: Floats, rates: Floats, ax: Floats | None = None, removed: Floats | float = 0.0
    ) -> "LifeTable":
        """`removed` is the share of each band's deaths that is eliminated, by Chiang's rule."""
        width, closed, kept = np.diff(age), rates[..., :-1], np.broadcast_to(1 - removed, rates.shape)
        lived = default_ax(age, rates)
        if ax is not None:
            lived = np.where(np.isnan(ax[:-1]), lived, ax[:-1])
        dying = 1 - (1 - np.minimum(width * closed / (1 + (width - lived) * closed), 1)) ** kept[..., :-1]
        last = rates[..., -1:] * kept[..., -1:]
        open_ended = 1 / np.where(last > 0, last, np.nan)
        dying = np.concatenate([dying, np.ones_like(last)], -1)
        return cls(age, dying, np.concatenate([lived, open_ended], -1))

    def starting_at(self, band: int) -> "LifeTable":
        return LifeTable(self.age[band:], self.dying[..., band:], self.ax[..., band:])

    @property
    def survivors(self) -> Floats:
        start = np.ones_like(self.dying[..., :1])
        return np.concatenate([start, np.cumprod(1 - self.dying[..., :-1], axis=-1)], -1)

    @property
    def deaths(self) -> Floats:
        return self.survivors * self.dying

    @property
    def spans(self) -> Floats:
        """The years lived from the table's first age by those who die in each band, in rising order."""
        return self.age - self.age[0] + self.ax

    def figures(self) -> Floats:
        """Life expectancy, Gini, Pietra, both variabilities and the curve's heights: one row a table."""
        deaths = np.atleast_2d(self.deaths)
        years = deaths * self.spans
        expectancy, x, y = years.sum(axis=1), cumulative(deaths), cumulative(np.nan_to_num(years))
        gini, pietra = indices(x, y), (x - y).max(axis=1)
        return np.column_stack(
            [expectancy, gini, pietra, 2 * pietra * expectancy, 2 * gini * expectancy, heights(x, y, GRID)]
        )
