"""The result of `fit_lognormal`."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import ndtri

from lorenz_core.curve import Curve, as_shares, scalar_or_array
from lorenz_core.results import Estimate, Result


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Lognormal(Result):
    """A lognormal distribution of age among cases: the result of `fit_lognormal`.

    Its curve and indices measure the spread of age among cases, not of risk among people.

    Attributes
    ----------
    curve : Curve
        The share of the cases' summed ages against the share of cases, youngest first.
    mu, sigma : Estimate
        The mean and the standard deviation of log age.
    gini : Estimate
        Twice the area between the curve and the diagonal: 0 when all cases are the same age.
    pietra : Estimate
        The largest gap between the curve and the diagonal.
    mean, median : Estimate
        The fitted mean and median age.
    skewness : Estimate
        How far the fitted ages trail towards the old; 0 is symmetric.
    deviance : float
        How far the counts lie from the fit. NaN for a list of ages, which has another test.
    degrees_of_freedom : int
        The deviance's degrees of freedom: the number of bands less 3, or 0 for a list.
    p_value : float or None
        The test of the fit, which is poor if this is small. None with three bands, fractional counts or a
        list of under 20 ages.
    poor_fit : bool
        Whether the counts depart from the fit. If so, rely on the `observed_` figures.
    observed_curve : Curve
        The curve straight from the list, or from the bands with the cases spread evenly within each.
    observed_gini, observed_median : Estimate
        The Gini and the median age, likewise.
    observed_quantiles : DataFrame
        Likewise, the `age` that each whole percent (`share`) of cases is under, with `low` and `high`.
    open_band_end : float or None
        The age at which those figures take the open band to end. None if no cases are in an open band.
    cuts : tuple of float or None
        The two ages that divide the cases for `shares`.
    shares : tuple of Estimate or None
        The fitted shares of cases below, between and above the cuts. None without cuts.
    table : DataFrame
        One row a band: `band`, `lower`, `upper`, `cases`, any `population`, and the `fitted` cases. A list is
        put into bands for this table alone.
    listed : bool
        Whether the fit is to a list of ages.
    %(notes)s

    References
    ----------
    %(abdalla)s

    Examples
    --------
    >>> import lorenz_core as lc
    >>> fit = lc.fit_lognormal([0, 20, 30, 45], [20, 30, 45, None], [8, 30, 42, 40], resamples=0)
    >>> fit.table["fitted"].round().tolist()
    [9.0, 28.0, 44.0, 39.0]
    """

    curve: Curve
    mu: Estimate
    sigma: Estimate
    gini: Estimate
    pietra: Estimate
    mean: Estimate
    median: Estimate
    skewness: Estimate
    deviance: float
    degrees_of_freedom: int
    p_value: float | None
    poor_fit: bool
    observed_curve: Curve
    observed_gini: Estimate
    observed_median: Estimate
    observed_quantiles: pd.DataFrame
    open_band_end: float | None
    cuts: tuple[float, float] | None
    shares: tuple[Estimate, ...] | None
    table: pd.DataFrame
    listed: bool = False

    def quantile(self, q: Any) -> Any:
        """The age that a given share of the fitted cases are under.

        Parameters
        ----------
        q : float or array_like
            The share of cases, from 0 to 1.

        Returns
        -------
        float or ndarray
            The age, in the unit of the bands: 0 at a share of 0, and infinite at 1.

        Examples
        --------
        >>> import lorenz_core as lc
        >>> fit = lc.fit_lognormal([0, 20, 30, 45], [20, 30, 45, None], [8, 30, 42, 40], resamples=0)
        >>> round(fit.quantile(0.8))  # the oldest fifth of cases are over this age
        53
        """
        return scalar_or_array(np.exp(self.mu.value + self.sigma.value * ndtri(as_shares(q))))
