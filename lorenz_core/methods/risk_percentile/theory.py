"""Risk percentile curves in theory: Figure 1 of Chatterjee, Graubard and Gastwirth (2009)."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.special import expit, logit

from lorenz_core.checks import check_share
from lorenz_core.curve import as_shares, scalar_or_array
from lorenz_core.results import DataError, Estimate, Result


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class TheoreticalRisk(Result):
    """Exact risk percentile curves for a simple model: the result of `theoretical_risk_percentile`.

    The exposure x is exponential with mean 1, and the log odds of disease is `alpha` + `tau` x.

    Attributes
    ----------
    tau : float
        The log odds ratio for one standard deviation of exposure.
    alpha : float
        The log odds of disease with no exposure.
    mean_risk : float
        The population's mean risk.
    attributable_risk : Estimate
        The share of cases that would not occur if no one were exposed. It is exact, so it has no interval.
    notes : tuple of Note
        Always empty.

    References
    ----------
    %(chatterjee)s

    Examples
    --------
    >>> import lorenz_core as lc
    >>> curves = lc.theoretical_risk_percentile(0.5)
    >>> round(curves.alpha, 3)
    -3.583
    """

    tau: float
    alpha: float
    mean_risk: float
    attributable_risk: Estimate

    def risk(self, q: Any) -> Any:
        """The absolute risk at a percentile of exposure (RPC).

        Parameters
        ----------
        q : float or array_like
            The percentile as a share from 0 to 1: 0.9 for the 90th.

        Returns
        -------
        float or ndarray
            The chance of disease.

        Examples
        --------
        >>> import lorenz_core as lc
        >>> curves = lc.theoretical_risk_percentile(0.5)
        >>> round(curves.risk(0.9), 3)
        0.081
        """
        with np.errstate(divide="ignore"):
            return scalar_or_array(expit(self.alpha - self.tau * np.log1p(-as_shares(q))))

    def relative_risk(self, q: Any) -> Any:
        """The relative risk at a percentile of exposure (RRPC).

        Parameters
        ----------
        q : float or array_like
            The percentile as a share from 0 to 1: 0.9 for the 90th.

        Returns
        -------
        float or ndarray
            The risk there over the risk with no exposure.

        Examples
        --------
        >>> import lorenz_core as lc
        >>> curves = lc.theoretical_risk_percentile(0.5)
        >>> round(curves.relative_risk(0.9), 2)
        2.99
        """
        return self.risk(q) / float(expit(self.alpha))

    def parrc(self, s: Any) -> Any:
        """The share of all cases removed by capping the highest exposures (PARRC).

        Parameters
        ----------
        s : float or array_like
            The share of people whose exposure is changed, from 0 to 1.

        Returns
        -------
        float or ndarray
            The share removed when the top share `s` is lowered to the highest exposure among the rest.

        Examples
        --------
        >>> import lorenz_core as lc
        >>> curves = lc.theoretical_risk_percentile(0.5)
        >>> round(curves.parrc(0.1), 3)
        0.112
        """

        def removed(share: float) -> float:
            # Beyond any point an exponential starts afresh, so the top share is the same model shifted.
            edge = self.alpha - self.tau * np.log(max(share, 1e-300))
            return share * (_mean_risk(edge, self.tau) - expit(edge))

        each: Callable[[Any], Any] = np.vectorize(removed, otypes=[float])
        return scalar_or_array(each(as_shares(s)) / self.mean_risk)

    def arrc(self, s: Any) -> Any:
        """The share of the excess cases removed by capping the highest exposures (ARRC).

        Parameters
        ----------
        s : float or array_like
            The share of people whose exposure is changed, from 0 to 1.

        Returns
        -------
        float or ndarray
            `parrc` over the attributable risk.

        Examples
        --------
        >>> import lorenz_core as lc
        >>> curves = lc.theoretical_risk_percentile(0.5)
        >>> round(curves.arrc(0.1), 3)
        0.244
        """
        return self.parrc(s) / self.attributable_risk.value


def _mean_risk(alpha: float, tau: float) -> float:
    from scipy.integrate import quad

    return float(quad(lambda x: expit(alpha + tau * x) * np.exp(-x), 0, 80, epsabs=0, limit=200)[0])


def theoretical_risk_percentile(tau: float, *, mean_risk: float = 0.05) -> TheoreticalRisk:
    """Work out the risk percentile curves of an exponential exposure with a logistic risk.

    This is Figure 1 of [1]_. It needs no data: the curves come from numerical integration.

    Parameters
    ----------
    tau : float
        The log odds ratio for one standard deviation of exposure: above 0, and at most 5.
    mean_risk : float, default 0.05
        The population's mean risk, between 0 and 1.

    Returns
    -------
    TheoreticalRisk
        The curves and the attributable risk.

    References
    ----------
    %(chatterjee)s

    Examples
    --------
    >>> import lorenz_core as lc
    >>> curves = lc.theoretical_risk_percentile(0.5)
    >>> round(curves.attributable_risk.value, 3)
    0.459
    """
    from scipy.optimize import brentq

    check_share(mean_risk, "the mean risk")
    if not 0 < tau <= 5:
        raise DataError(f"tau must be above 0 and at most 5, but is {tau:g}", "Try 0.5.")
    alpha = brentq(lambda a: _mean_risk(a, tau) - mean_risk, -300, logit(mean_risk), xtol=1e-12)
    attributable = Estimate(float(1 - expit(alpha) / mean_risk))
    return TheoreticalRisk(tau=tau, alpha=alpha, mean_risk=mean_risk, attributable_risk=attributable)
