"""The result of `risk_percentile`, whose curves can be read at any percentile."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import pandas as pd

from lorenz_core.checks import check_choice, check_share
from lorenz_core.curve import as_shares, scalar_or_array
from lorenz_core.inference.intervals import estimate
from lorenz_core.results import DataError, Estimate, Result

from .bands import METHOD
from .profile import RiskProfile


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class RiskPercentile(Result):
    """Risk along the percentiles of an exposure: the result of `risk_percentile`.

    Every relative risk, and so the attributable risk, depends on `reference`: report it beside them.

    Attributes
    ----------
    knots : tuple of float
        The exposures at which the spline's pieces join. Empty for a straight line.
    reference : float
        The exposure that relative risks compare with.
    measure : str
        The kind of relative risk: "odds ratio", "risk ratio" or "hazard ratio".
    protective : bool
        Whether more exposure is taken to mean less risk.
    horizon : float or None
        For a Cox model, the time after entry that absolute risks cover.
    attributable_risk : Estimate
        The share of cases in excess of those expected if everyone had the reference's risk.
    mean_relative_risk : Estimate
        The population's mean relative risk, m. The attributable risk is (m - 1) / m.
    mean_risk : Estimate or None
        Its mean absolute risk. None for a case-control study without a prevalence.
    case_based_risk : Estimate or None
        Bruzzi's attributable risk, from the cases' own exposures. Given when there are covariates.
    prevented_fraction : Estimate or None
        1 - m, given when m is below 1.
    preventable_fraction : Estimate or None
        The share of the risk at the lowest exposure that is gone at the highest. Given if `protective`.
    rows, cases : int
        How many people were used, and how many of them are cases.
    interval_method : str or None
        How the intervals and bands were made. None when there are none.
    table : DataFrame
        One row for each whole `percentile`: its `exposure`, `relative_risk`, `risk` (where known), `parrc`
        and `arrc`. Each curve's band is in columns that end in `_low` and `_high`.
    dose_response : DataFrame
        The `relative_risk` and its band at evenly spaced values of `exposure`.
    steps : DataFrame
        One row a quantile group: its range of percentiles and of exposures, its `share` of people and its
        mean `relative_risk`.
    %(notes)s

    References
    ----------
    %(chatterjee)s

    Examples
    --------
    %(example_cohort)s
    >>> result.measure, result.reference, round(result.mean_relative_risk.value, 2)
    ('risk ratio', 0.0, 2.0)
    """

    knots: tuple[float, ...]
    reference: float
    measure: str
    protective: bool
    horizon: float | None
    attributable_risk: Estimate
    mean_relative_risk: Estimate
    mean_risk: Estimate | None
    case_based_risk: Estimate | None
    prevented_fraction: Estimate | None
    preventable_fraction: Estimate | None
    rows: int
    cases: int
    interval_method: str | None
    table: pd.DataFrame
    dose_response: pd.DataFrame
    steps: pd.DataFrame
    _profile: RiskProfile

    @cached_property
    def _rows(self) -> list[dict[str, float]]:
        """`table` as plain rows, which are far quicker to look up one at a time."""
        return self.table.to_dict("records")

    def estimate(self, curve: str, q: float) -> Estimate:
        """One curve's value at a whole percent, with its interval.

        Parameters
        ----------
        curve : {"relative_risk", "risk", "parrc", "arrc"}
            The curve, as named in `table`.
        q : float
            The percentile or, for PARRC and ARRC, the share of people changed: 0, 0.01 and so on up to 1.

        Returns
        -------
        Estimate
            The value, with limits if there were resamples.

        Examples
        --------
        >>> import pandas as pd
        >>> import lorenz_core as lc
        >>> cohort = pd.DataFrame({"dose": [0] * 100 + [1] * 100})
        >>> cohort["ill"] = [1] * 10 + [0] * 90 + [1] * 30 + [0] * 70
        >>> result = lc.risk_percentile(cohort, exposure="dose", outcome="ill", design="cohort", knots=0)
        >>> top = result.estimate("relative_risk", 0.9)
        >>> round(top.value, 2), top.low > 1
        (3.0, True)
        """
        curves = [name for name in ("relative_risk", "risk", "parrc", "arrc") if name in self.table]
        check_choice(curve, "the curve", curves)
        percent = 100 * check_share(q, "the share", ends=True)
        if abs(percent - round(percent)) > 1e-6:
            raise DataError(f"there is no interval at {q:g}", "Give a whole percent, such as 0.9 or 0.91.")
        row = self._rows[round(percent)]
        return estimate(row[curve], row[f"{curve}_low"], row[f"{curve}_high"], METHOD)

    def exposure(self, q: Any) -> Any:
        """The exposure at a percentile of the population.

        Parameters
        ----------
        q : float or array_like
            The percentile as a share from 0 to 1: 0.9 for the 90th.

        Returns
        -------
        float or ndarray
            The exposure, after any adjustment by `per` or `relative_to_age`.

        Examples
        --------
        %(example_cohort)s
        >>> result.exposure([0.25, 0.75]).tolist()
        [0.0, 1.0]
        """
        return scalar_or_array(self._profile.values[self._profile.position(as_shares(q))])

    def relative_risk(self, q: Any) -> Any:
        """The relative risk at a percentile: the relative risk percentile curve (RRPC).

        Parameters
        ----------
        q : float or array_like
            The percentile as a share from 0 to 1: 0.9 for the 90th.

        Returns
        -------
        float or ndarray
            The ratio to the reference exposure, of the kind that `measure` names.

        Examples
        --------
        %(example_cohort)s
        >>> round(result.relative_risk(0.9), 2)
        3.0
        """
        return scalar_or_array(self._profile.relative[self._profile.position(as_shares(q))])

    def risk(self, q: Any) -> Any:
        """The absolute risk at a percentile: the risk percentile curve (RPC).

        Parameters
        ----------
        q : float or array_like
            The percentile as a share from 0 to 1: 0.9 for the 90th.

        Returns
        -------
        float or ndarray
            The risk, averaged over any covariates. For a Cox model, within `horizon` of entry.

        Raises
        ------
        DataError
            For a case-control study without a prevalence.

        Examples
        --------
        %(example_cohort)s
        >>> round(result.risk(0.9), 2)
        0.3
        """
        if self._profile.absolute is None:
            raise DataError(
                "a case-control study alone gives no absolute risk", "Give the disease's prevalence."
            )
        return scalar_or_array(self._profile.absolute[self._profile.position(as_shares(q))])

    def parrc(self, s: Any) -> Any:
        """The share of all cases removed by capping the highest exposures (PARRC).

        The top share `s` of people is lowered to the highest exposure among the rest. If `protective`, the
        bottom share is raised instead. The figure takes the association to be causal.

        Parameters
        ----------
        s : float or array_like
            The share of people whose exposure is changed, from 0 to 1.

        Returns
        -------
        float or ndarray
            The share of cases removed. It is negative where the change would add cases.

        Examples
        --------
        %(example_cohort)s
        >>> round(result.parrc(0.5), 2)
        0.5
        """
        return scalar_or_array(self._profile.parrc(as_shares(s)))

    def arrc(self, s: Any) -> Any:
        """The share of the excess cases removed by capping the highest exposures (ARRC).

        This is `parrc` over the attributable risk.

        Parameters
        ----------
        s : float or array_like
            The share of people whose exposure is changed, from 0 to 1.

        Returns
        -------
        float or ndarray
            The share removed. NaN unless the mean relative risk is above 1.01, for want of an excess.

        Examples
        --------
        %(example_cohort)s
        >>> round(result.arrc(0.5), 2)
        1.0
        """
        return scalar_or_array(self._profile.arrc(as_shares(s)))
