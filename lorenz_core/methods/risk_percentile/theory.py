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
    """Risk is logistic in an exponential exposure x of mean 1: log odds = `alpha` + `tau` x."""

    tau: float
    alpha: float
    mean_risk: float
    attributable_risk: Estimate

    def risk(self, q: Any) -> Any:
        with np.errstate(divide="ignore"):
            return scalar_or_array(expit(self.alpha - self.tau * np.log1p(-as_shares(q))))

    def relative_risk(self, q: Any) -> Any:
        """The risk at percentile `q` over that with no exposure."""
        return self.risk(q) / expit(self.alpha)

    def parrc(self, s: Any) -> Any:
        def removed(share: float) -> float:
            # Beyond any point an exponential starts afresh, so the top share is the same model shifted.
            edge = self.alpha - self.tau * np.log(max(share, 1e-300))
            return share * (_mean_risk(edge, self.tau) - expit(edge))

        each: Callable[[Any], Any] = np.vectorize(removed, otypes=[float])
        return scalar_or_array(each(as_shares(s)) / self.mean_risk)

    def arrc(self, s: Any) -> Any:
        return self.parrc(s) / self.attributable_risk.value


def _mean_risk(alpha: float, tau: float) -> float:
    from scipy.integrate import quad

    return float(quad(lambda x: expit(alpha + tau * x) * np.exp(-x), 0, 80, epsabs=0, limit=200)[0])


def theoretical_risk_percentile(tau: float, *, mean_risk: float = 0.05) -> TheoreticalRisk:
    """The curves for a log odds ratio `tau` per standard deviation of exposure, by quadrature."""
    from scipy.optimize import brentq

    check_share(mean_risk, "the mean risk")
    if not 0 < tau <= 5:
        raise DataError(f"tau must be above 0 and at most 5, but is {tau:g}", "Try 0.5.")
    alpha = brentq(lambda a: _mean_risk(a, tau) - mean_risk, -300, logit(mean_risk), xtol=1e-12)
    attributable = Estimate(float(1 - expit(alpha) / mean_risk))
    return TheoreticalRisk(tau=tau, alpha=alpha, mean_risk=mean_risk, attributable_risk=attributable)
