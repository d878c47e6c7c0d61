"""The result of a diagnostic test's analysis, and what the test does to the chance of disease."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from lorenz_core.checks import check_share
from lorenz_core.curve import Curve
from lorenz_core.inference.intervals import rescale
from lorenz_core.results import Estimate, Result


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Diagnostic(Result):
    """The result of `diagnostic_lorenz` and `diagnostic_marker`: how well a test tells disease from health.

    `curve`, `gini` and `pietra` are as observed, noise included, and have no interval. The ``adjusted_``
    figures allow for that noise. They and `p_value` are None with ``resamples=0``, or with counts that are
    not whole.

    Attributes
    ----------
    curve : Curve
        The cumulative share of the diseased against that of the healthy, with the test's results in order of
        likelihood ratio, lowest first.
    gini : Estimate
        The Gini index of that curve: 0 for a useless test, and 1 for a perfect one.
    pietra : Estimate
        The Pietra index: the largest vertical gap between the curve and the diagonal.
    auc : Estimate
        The area under the ROC curve, with DeLong's interval: the chance that a diseased person has a more
        positive result than a healthy one, with ties counted as half.
    roc : Curve
        The ROC curve: sensitivity (``y``) against the false-positive rate (``x``). It keeps the results in
        the order given.
    table : pandas.DataFrame
        One row a result: ``result``, ``diseased``, ``healthy``, ``diseased_share``, ``healthy_share``, and
        the ``likelihood_ratio`` (the first share over the second) with its limits ``low`` and ``high``.
    adjusted_gini, adjusted_pietra : Estimate or None
        The indices without the noise, with intervals.
    adjusted_curve : Curve or None
        The curve without the noise, with a band.
    p_value : float or None
        The chance of so large a Gini index from a useless test.
    other : Diagnostic or None
        The result for a second marker on the same people, if one was given.
    auc_difference : Estimate or None
        This marker's AUC less the other's, with an interval that allows for the pairing.
    gini_difference : Estimate or None
        This marker's Gini less the other's, adjusted for chance where both are. Its interval ignores the
        pairing.
    %(notes)s

    References
    ----------
    %(lee)s

    Examples
    --------
    A test is positive in 90 of 100 diseased people, and in 20 of 100 healthy people.

    >>> import lorenz_core as lc
    >>> result = lc.diagnostic_lorenz([10, 90], [80, 20], resamples=0)
    >>> result.gini
    Estimate(0.7)
    >>> result.table["likelihood_ratio"].round(3).tolist()
    [0.125, 4.5]
    """

    curve: Curve
    gini: Estimate
    pietra: Estimate
    auc: Estimate
    roc: Curve
    table: pd.DataFrame
    adjusted_gini: Estimate | None = None
    adjusted_pietra: Estimate | None = None
    adjusted_curve: Curve | None = None
    p_value: float | None = None
    other: "Diagnostic | None" = None
    auc_difference: Estimate | None = None
    gini_difference: Estimate | None = None

    def posteriors(self, prevalence: float) -> np.ndarray:
        """The probability of disease after each result of the test.

        Parameters
        ----------
        prevalence : float
            The probability of disease before the test, between 0 and 1.

        Returns
        -------
        numpy.ndarray
            One probability a result, in the order of `table`.

        Examples
        --------
        >>> import lorenz_core as lc
        >>> result = lc.diagnostic_lorenz([10, 90], [80, 20], resamples=0)
        >>> result.posteriors(0.1).round(3).tolist()
        [0.014, 0.333]
        """
        ill = check_share(prevalence, "the prevalence") * self.table["diseased_share"].to_numpy()
        return ill / (ill + (1 - prevalence) * self.table["healthy_share"].to_numpy())

    def mean_shift(self, prevalence: float, *, adjusted: bool = False) -> Estimate:
        """How far the test moves a person's probability of disease, on average.

        Parameters
        ----------
        prevalence : float
            The probability of disease before the test, between 0 and 1.
        adjusted : bool, default False
            Whether to use `adjusted_pietra`, which has an interval, where there is one.

        Returns
        -------
        Estimate
            The mean size of the move, up or down: ``2 * prevalence * (1 - prevalence) * pietra``.

        Examples
        --------
        >>> import lorenz_core as lc
        >>> result = lc.diagnostic_lorenz([10, 90], [80, 20], resamples=0)
        >>> result.mean_shift(0.1)
        Estimate(0.126)
        """
        return _shift(self.adjusted_pietra if adjusted and self.adjusted_pietra else self.pietra, prevalence)

    def mean_difference(self, prevalence: float, *, adjusted: bool = False) -> Estimate:
        """How far apart the test leaves two people's probabilities of disease, on average.

        Parameters
        ----------
        prevalence : float
            The probability of disease before the test, between 0 and 1.
        adjusted : bool, default False
            Whether to use `adjusted_gini`, which has an interval, where there is one.

        Returns
        -------
        Estimate
            The mean gap between them: ``2 * prevalence * (1 - prevalence) * gini``.

        Examples
        --------
        >>> import lorenz_core as lc
        >>> result = lc.diagnostic_lorenz([10, 90], [80, 20], resamples=0)
        >>> result.mean_difference(0.1)
        Estimate(0.126)
        """
        return _shift(self.adjusted_gini if adjusted and self.adjusted_gini else self.gini, prevalence)


def _shift(index: Estimate, prevalence: float) -> Estimate:
    return rescale(index, 2 * check_share(prevalence, "the prevalence") * (1 - prevalence))
