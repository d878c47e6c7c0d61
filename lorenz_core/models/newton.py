"""Logistic fits to many resamples at once, by Newton's method from a warm start."""

import numpy as np

from lorenz_core.checks import Floats

# Far too weak to move an ordinary fit. It keeps a coefficient finite when a resample leaves a category
# without cases, where the fitted risks are then at their limit of zero.
_RIDGE = 1e-7
_MOST_PRODUCTS = 20_000_000


class LogisticRefitter:
    """Refits one design matrix (standardised, with its intercept) to new counts of cases and controls.

    The products of its columns are kept to speed up many refits, unless it is to be fitted only `once`.
    """

    def __init__(self, matrix: Floats, *, once: bool = False) -> None:
        self.matrix = matrix
        self._transposed = np.ascontiguousarray(matrix.T)
        self._pairs = np.triu_indices(matrix.shape[1])
        keep_products = not once and len(matrix) * len(self._pairs[0]) <= _MOST_PRODUCTS
        self._products = matrix[:, self._pairs[0]] * matrix[:, self._pairs[1]] if keep_products else None

    def scores(self, coefficients: Floats) -> Floats:
        return coefficients @ self._transposed

    def _information(self, weights: Floats) -> Floats:
        width = self.matrix.shape[1]
        if self._products is None:
            information = np.array([(self._transposed * row) @ self.matrix for row in weights])
        else:
            information = np.empty((len(weights), width, width))
            first, second = self._pairs
            information[:, first, second] = information[:, second, first] = weights @ self._products
        return information + _RIDGE * np.eye(width)

    def fit(self, cases: Floats, controls: Floats, start: Floats, *, tolerance: float = 1e-6) -> Floats:
        """Coefficients, one row a resample; NaN where the fit does not settle.

        A fit has settled when its last step promised less than `tolerance` in deviance.
        """
        fitted = np.full((len(cases), len(start)), np.nan)
        active = np.arange(len(cases))
        current, totals = np.tile(start, (len(cases), 1)), cases + controls
        target = cases @ self.matrix
        for iteration in range(100):
            # The risk is 1 / (1 + exp(-score)), worked out in place for speed. At first all share one start.
            risk = self.scores(-current if iteration else -start[None])
            np.exp(np.minimum(risk, 300, out=risk), out=risk)
            risk += 1
            np.reciprocal(risk, out=risk)
            expected = totals * risk
            gradient = target - expected @ self.matrix - _RIDGE * (current - start)
            expected *= np.subtract(1, risk, out=risk)
            step = np.linalg.solve(self._information(expected), gradient[..., None])[..., 0]
            settled = np.einsum("ij,ij->i", step, gradient) < tolerance
            # A long step from a poor start overshoots: move a typical score by 2 at most.
            reach = np.sqrt(np.einsum("ij,ij->i", step, step))
            if reach.max() > 2:
                reach = np.sqrt(np.mean(self.scores(step) ** 2, axis=1))
                step *= np.minimum(1, 2 / np.maximum(reach, 1e-300))[:, None]
            current += step
            fitted[active[settled]] = current[settled]
            if settled.all():
                break
            if settled.any():
                active, current, totals, target = (a[~settled] for a in (active, current, totals, target))
        return fitted
