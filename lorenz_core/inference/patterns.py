"""Patterns of true rates that could have given the observed counts, for test inversion to scale.

How much noise adds to a Gini depends on the pattern: one hot spot among equal groups gains far more than
a smooth gradient does. Observed rates are a poor guide, because they hold the noise already. So patterns
are drawn from the posterior of an empirical-Bayes model: most groups vary round a common risk, and a few
may be outliers.
"""

import numpy as np
from scipy.special import betaln, expit, logit, softmax

from lorenz_core.checks import Floats

_RARE = 1e-4  # person-time is treated as so many people that counts are Poisson
_OUTLIER_SHARE = 0.1
_OUTLIER_SPREAD = 1.0
_NEARLY_EQUAL = 0.03  # spread of an "equal" bulk, as a share of the smallest spread that the data could show


def _beta(risk: Floats, spread: Floats) -> tuple[Floats, Floats]:
    """The beta distribution with this mean whose log odds have about this standard deviation."""
    return 1 / (spread**2 * (1 - risk)), 1 / (spread**2 * risk)


class RatePatterns:
    """The model fitted to one table. `draw` gives patterns of true rates from its posterior."""

    def __init__(self, cases: Floats, population: Floats, people: bool) -> None:
        size = population if people else population * cases.sum() / population.sum() / _RARE
        self._cases, self._others = cases, np.maximum(size - cases, 0)
        mean = cases.sum() / size.sum()
        faintest = min(np.sqrt(np.sqrt(len(cases)) / (cases.sum() * (1 - mean))), 0.7)
        spreads = np.geomspace(faintest / 2, 2.5, 12)
        # The models: a smooth spread alone; the same with outliers; equal groups with outliers.
        spread = np.concatenate([spreads, spreads, [_NEARLY_EQUAL * faintest]])[:, None]
        share = np.concatenate([np.zeros(12), np.full(13, _OUTLIER_SHARE)])[:, None]
        prior = np.concatenate([np.full(12, 0.5 / 12), np.full(12, 0.1 / 12), [0.4]])

        self._outlier = _beta(np.array(expit(logit(mean) + 0.4)), np.array(_OUTLIER_SPREAD))
        as_outlier = self._log_likelihood(*self._outlier) + np.log(np.maximum(share, 1e-300))
        centre = np.full_like(spread, mean)
        for _ in range(5):
            self._bulk = _beta(centre, spread)
            as_bulk = self._log_likelihood(*self._bulk) + np.log1p(-share)
            self._outlying = np.where(share > 0, expit(as_outlier - as_bulk), 0)
            weight = (1 - self._outlying + 1e-12) / (1 + size / sum(self._bulk))
            centre = np.clip(weight @ cases / (weight @ size), mean / 50, 1 - (1 - mean) / 50)[:, None]
        evidence = np.where(share > 0, np.logaddexp(as_bulk, as_outlier), as_bulk).sum(axis=1)
        self._posterior = softmax(evidence + np.log(prior))
        self._faintest = faintest
        self._share = population / population.sum()

    def _log_likelihood(self, a: Floats, b: Floats) -> Floats:
        return betaln(a + self._cases, b + self._others) - betaln(a, b)

    def draw(self, rng: np.random.Generator, size: int) -> Floats:
        """Log odds (or log rates), one row a draw, each with enough spread for its powers to matter."""
        model = rng.choice(len(self._posterior), size, p=self._posterior)
        outlying = rng.random((size, len(self._cases))) < self._outlying[model]
        a, b = (
            np.where(outlying, far, near[model]) for far, near in zip(self._outlier, self._bulk, strict=True)
        )
        odds = [np.log(rng.standard_gamma(shape) + 1e-300) for shape in (a + self._cases, b + self._others)]
        pattern = odds[0] - odds[1]
        pattern -= (pattern @ self._share)[:, None]
        spread = np.sqrt(pattern**2 @ self._share)[:, None]
        return pattern * np.maximum(spread.mean(), self._faintest) / spread
