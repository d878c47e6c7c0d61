"""A risk score for cases and controls, fitted or ready-made, and the curves that it gives.

People with the same predictors are one pattern with a count, so ties are exact and resampling is quick.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.special import expit, logit

from lorenz_core.checks import Floats
from lorenz_core.curve import GRID, Curve, cumulative, heights, indices, rank, sort_many
from lorenz_core.models.design import Design, patterns
from lorenz_core.models.glm import Fit, fit_logistic
from lorenz_core.models.newton import LogisticRefitter

# Columns of the figures that one resample gives.
GINI_A, GINI_B, K_SQUARED, GINI_B_IN_ORIGINAL = range(4)
TOP_A, TOP_B = slice(4, 4 + len(GRID)), slice(4 + len(GRID), None)


@dataclass(frozen=True, eq=False)
class RiskScore:
    """`scores` are log relative risks, one a pattern; `pattern` is each row's."""

    pattern: Floats
    cases: Floats
    controls: Floats
    scores: Floats
    prevalence: float | None
    fit: Fit | None = None

    @classmethod
    def fitted(cls, design: Design, case: Floats, control: Floats, prevalence: float | None) -> "RiskScore":
        """Fit the people whom each row counts as `case` or `control`. A row with none still gets a score."""
        pattern, example = patterns(design.matrix)
        cases, controls = np.bincount(pattern, case), np.bincount(pattern, control)
        fit = fit_logistic(Design(design.matrix[example], design.terms), cases, controls)
        return cls(pattern, cases, controls, np.round(fit.matrix @ fit.coefficients, 10), prevalence, fit)

    @classmethod
    def ready(cls, scores: Floats, case: Floats, control: Floats, prevalence: float | None) -> "RiskScore":
        """Take each row's log risk as given."""
        distinct, pattern = np.unique(scores, return_inverse=True)
        return cls(pattern, np.bincount(pattern, case), np.bincount(pattern, control), distinct, prevalence)

    @cached_property
    def _refitter(self) -> LogisticRefitter:
        assert self.fit
        return LogisticRefitter(self.fit.matrix)

    def population(self, scores: Floats, cases: Floats, controls: Floats) -> tuple[Floats, Floats]:
        """Who stands for the population, and their risks: Method A's ingredients, along the last axis."""
        if self.prevalence is None:
            top = np.where(controls > 0, scores, -np.inf).max(axis=-1, keepdims=True)
            return controls, np.exp(np.minimum(scores - top, 0))
        share, ill, well = self.prevalence, self.cases.sum(), self.controls.sum()
        people = cases * (share / ill) + controls * ((1 - share) / well)
        if self.fit:
            return people, expit(scores + logit(share) - np.log(ill / well))
        return people, np.exp(scores - scores.max())

    def curves(self) -> tuple[Curve, Curve, float]:
        """Method A's curve, Method B's, and K squared."""
        people, risk = self.population(self.scores, self.cases, self.controls)
        some, seen = people > 0, self.cases + self.controls > 0
        return (
            rank(self.scores[some], people[some], (people * risk)[some]).curve,
            rank(self.scores[seen], self.controls[seen], self.cases[seen]).curve,
            float(_k_squared(people, risk)),
        )

    def tail_weight(self) -> tuple[float, float]:
        """How much Method A's Gini and K squared would grow with one more person at twice the top risk."""
        people, risk = self.population(self.scores, self.cases, self.controls)
        top = risk[people > 0].max()
        one = people.sum() / self.controls.sum()
        more = np.append(people, one), np.append(risk, 2 * top)
        ginis = [rank(r[n > 0], n[n > 0], (n * r)[n > 0]).curve.index for n, r in ((people, risk), more)]
        return max(ginis[1] - ginis[0], 0), max(float(_k_squared(*more) - _k_squared(people, risk)), 0)

    def resample(self, cases: Floats, controls: Floats, coefficients: Floats | None = None) -> Floats:
        """Each row of counts' figures, refitted unless `coefficients` are given; NaN where the fit fails."""
        failed = np.zeros(len(cases), dtype=bool)
        if self.fit:
            if coefficients is None:
                coefficients = self._refitter.fit(cases, controls, self.fit.coefficients, tolerance=1e-3)
            failed = np.isnan(coefficients[:, 0])
            coefficients[failed] = self.fit.coefficients
            scores = coefficients @ self.fit.matrix.T
            scores, cases, controls, original_cases, original_controls = sort_many(
                scores, scores, cases, controls, self.cases, self.controls
            )
            in_original = indices(cumulative(original_controls), cumulative(original_cases))
        else:
            scores, in_original = self.scores, np.zeros(len(cases))
        people, risk = self.population(scores, cases, controls)
        b = cumulative(controls), cumulative(cases)
        population = b[0] if people is controls else cumulative(people)
        a = population, cumulative(people * risk)
        tops = [1 - heights(*curve, 1 - GRID) for curve in (a, b)]
        figures = np.column_stack([indices(*a), indices(*b), _k_squared(people, risk), in_original, *tops])
        if self.fit:
            failed |= figures[:, GINI_B] > 1 - 1e-12  # complete separation
        figures[failed] = np.nan
        return figures

    def loses_a_level(self, counts: Floats) -> Floats:
        """Which resamples hold no one at some level of a category."""
        return np.any(counts @ self._levels == 0, axis=1)

    @cached_property
    def _levels(self) -> Floats:
        members = []
        if self.fit:
            design = self.fit.design
            for name in dict.fromkeys(term.predictor for term in design.terms if term.level is not None):
                dummies = design.only([name]).matrix
                members += [dummies, 1 - dummies.sum(axis=1, keepdims=True)]
        return np.hstack(members) if members else np.empty((len(self.scores), 0))


def _k_squared(people: Floats, risk: Floats) -> Floats:
    burden = people * risk
    square = np.einsum("...i,...i->...", burden, np.broadcast_to(risk, burden.shape))
    return np.maximum(square * people.sum(axis=-1) / np.maximum(burden.sum(axis=-1), 1e-100) ** 2 - 1, 0)
