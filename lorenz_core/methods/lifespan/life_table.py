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


def _lived(age: Floats, rates: Floats, ax: Floats | None) -> Floats:
    lived = default_ax(age, rates)
    return lived if ax is None else np.where(np.isnan(ax[:-1]), lived, ax[:-1])


def _constant_hazard_ax(width: Floats, rates: Floats) -> Floats:
    """The years lived in a band by those who die in it, when the rate is the same throughout."""
    hazard = np.clip(width * rates, 1e-6, None)
    return width * (1 / hazard + np.exp(-hazard) / np.expm1(-hazard))


@dataclass(frozen=True, eq=False)
class LifeTable:
    """A life table, or a batch of them over the same ages.

    `dying` is the chance of death in each band, which is 1 in the last. `ax` is the years lived in the band
    by those who die in it. `constant` marks the closed bands that were given a constant hazard.
    """

    age: Floats
    dying: Floats
    ax: Floats
    constant: Floats | None = None

    @classmethod
    def from_rates(
        cls,
        age: Floats,
        rates: Floats,
        ax: Floats | None = None,
        removed: Floats | float = 0.0,
        *,
        observed: Floats | None = None,
    ) -> "LifeTable":
        """`removed` is the share of each band's deaths that is eliminated, by Chiang's rule.

        Where the usual rule would let no one outlive a band, the band has a constant hazard. Resampled
        `rates` keep that in every band where the `observed` ones needed it.
        """
        width, closed, kept = np.diff(age), rates[..., :-1], np.broadcast_to(1 - removed, rates.shape)
        lived = _lived(age, rates, ax)
        constant = lived * closed >= 1 - 1e-9
        if observed is not None:
            constant |= _lived(age, observed, ax) * observed[:-1] >= 1 - 1e-9
        usual = 1 - width * closed / (1 + (width - lived) * closed)
        dying = 1 - np.where(constant, np.exp(-width * closed), usual) ** kept[..., :-1]
        if constant.any():
            lived = np.where(constant, _constant_hazard_ax(width, closed * kept[..., :-1]), lived)
        last = rates[..., -1:] * kept[..., -1:]
        open_ended = 1 / np.where(last > 0, last, np.nan)
        dying = np.concatenate([dying, np.ones_like(last)], -1)
        return cls(age, dying, np.concatenate([lived, open_ended], -1), constant)

    def starting_at(self, band: int) -> "LifeTable":
        constant = None if self.constant is None else self.constant[..., band:]
        return LifeTable(self.age[band:], self.dying[..., band:], self.ax[..., band:], constant)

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
