"""Whether predicted risks are right: overall, in their spread, and tenth by tenth."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import expit, logit

from lorenz_core.checks import Floats
from lorenz_core.curve import Ranking, quantile_groups
from lorenz_core.inference.intervals import estimate, share_limits
from lorenz_core.results import Estimate, Note

from .sampling import METHOD, Sample, Spread


@dataclass(frozen=True, eq=False)
class CalibrationLine:
    """The log odds of the outcome as a line in those of the risk: an intercept and a slope, with errors."""

    coefficients: Floats
    covariance: Floats
    critical: float

    def _sum(self, *weights: float) -> Floats:
        by = np.array(weights)
        margin = self.critical * np.sqrt(max(by @ self.covariance @ by, 0))
        return np.asarray(by @ self.coefficients + np.array([0, -margin, margin]))

    @property
    def slope(self) -> Estimate:
        value, low, high = self._sum(0, 1)
        return estimate(value, low, high, METHOD)

    def risk_at(self, predicted: float) -> Estimate:
        value, low, high = expit(self._sum(1, logit(predicted)))
        return estimate(value, low, high, METHOD)


def _spread(sample: Sample, influence: Floats, weighted: Floats) -> Spread:
    """As `Sample.spread`, allowing for cases and the rest having been sampled separately."""
    if sample.kind == "by outcome":
        side = sample.outcome.astype(int)
        influence = (
            influence - (np.bincount(side, sample.mass * influence) / np.bincount(side, sample.mass))[side]
        )
    return sample.spread(influence, weighted)


def observed_over_expected(risk: Floats, sample: Sample, z: float, notes: list[Note]) -> Estimate | None:
    """The share of cases over the mean risk, with a warning if it is clearly not 1."""
    expected = float(sample.mass @ risk)
    if expected == 0:
        return None
    ratio, relative = sample.prevalence / expected, sample.outcome / sample.prevalence
    margin = _spread(sample, relative - risk / expected, relative).margin(z)
    if abs(np.log(ratio)) > margin and abs(1 / ratio - 1) > 0.1:
        message = (
            f"The risks predict {1 / ratio:.2f} times as many cases as really occurred. The numbers of cases"
            " found come from the real outcomes, so they are still right. But people at a threshold do not"
            " really have the risk that it states."
        )
        notes.append(Note("miscalibrated", message, "warning"))
    return estimate(ratio, ratio * np.exp(-margin), ratio * np.exp(margin), METHOD)


def fit_line(risk: Floats, sample: Sample, z: float, notes: list[Note]) -> CalibrationLine | None:
    """The weighted logistic fit. None where the risks separate the cases, or hardly vary."""
    usable, case = (risk > 0) & (risk < 1), sample.outcome > 0
    x, known = logit(np.where(usable, risk, 0.5)), sample.known * usable
    ill, well = x[(known > 0) & case], x[(known > 0) & ~case]
    if not (len(ill) and len(well) and ill.min() < well.max() and well.min() < ill.max()):
        return None
    weight, terms = sample.mass * known, np.array([np.ones(len(x)), x])
    coefficients = np.array([logit(weight @ case / weight.sum()), 0.0])
    for _ in range(50):
        fitted = expit(coefficients @ terms)
        inverse = np.linalg.pinv((terms * (weight * fitted * (1 - fitted))) @ terms.T)
        step = inverse @ (terms @ (weight * (case - fitted)))
        coefficients = coefficients + step / max(1, np.abs(step @ terms).max() / 8)  # no leap to overshoot
        if np.abs(step).max() < 1e-7:
            break
    else:
        return None
    if not usable.all():
        message = (
            "People with a predicted risk of exactly 0% or 100% are left out of the check on whether the"
            " risks are too extreme (the calibration slope), which cannot use such values."
        )
        notes.append(Note("certain-risks", message))
    level, slope = inverse @ terms * (known * (case - fitted))
    first, second, both = (_spread(sample, part, part) for part in (level, slope, level + slope))
    shared = (both.variance - first.variance - second.variance) / 2
    covariance = np.array([[first.variance, shared], [shared, second.variance]])
    return CalibrationLine(coefficients, covariance, second.critical(z))


def by_tenths(ranking: Ranking, risk: Floats, sample: Sample, z: float) -> pd.DataFrame:
    """Predicted against observed risk in tenths, with ties kept together.

    The observed risk is among those whose outcome is known, so that weights cannot take it above 1.
    """
    mass, y, known = sample.mass, sample.outcome, sample.known
    tenth = pd.factorize(quantile_groups(ranking.curve.x, 10))[0][ranking.group]
    share, seen = np.bincount(tenth, mass), np.bincount(tenth, mass * known)
    some = seen > 0
    seen = np.where(some, seen, 1)
    predicted, observed = np.bincount(tenth, mass * risk) / share, np.bincount(tenth, mass * y) / seen
    # A tenth's residuals sum to nothing, so the weights' being estimated hardly matters here.
    influence = (y - known * observed[tenth]) / seen[tenth]
    variance, critical = np.bincount(tenth, sample.squared * influence**2), np.full(len(share), z)
    if sample.design:
        for i in range(len(share)):
            spread = sample.spread(influence * (tenth == i))
            variance[i], critical[i] = spread.variance, spread.critical(z)
    size = seen**2 / np.where(some, np.bincount(tenth, sample.squared * known**2), 1)
    low, high = share_limits(observed, variance, size, critical)
    found = {"observed": observed, "low": low, "high": high}
    found = {name: np.where(some, values, np.nan) for name, values in found.items()}
    return pd.DataFrame({"share": share, "predicted": predicted, **found})
