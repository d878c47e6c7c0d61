"""The figures of a risk percentile curve, from the fit and from each bootstrap refit."""

from collections.abc import Callable

import numpy as np

from lorenz_core.checks import Floats
from lorenz_core.curve import GRID
from lorenz_core.inference.intervals import bca_limits, estimate
from lorenz_core.inference.resampling import Resampling, usable
from lorenz_core.results import Estimate, Note

from .dose_response import DoseResponse
from .population import Population
from .profile import RiskProfile

METHOD = "bias-corrected percentile bootstrap, refitting each time"


class ProfileMaker:
    """Turns coefficients into a RiskProfile. The knots and a given reference are the same in every refit."""

    def __init__(
        self,
        model: DoseResponse,
        own: Population,
        standard: Population | None,
        reference: float | None,
        protective: bool | None,
    ) -> None:
        self._model, self._own, self._standard = model, own, standard
        self._population = population = standard or own
        present = population.values[population.weights > 0]
        self.doses = np.linspace(present[0], present[-1], 101)
        self._cases = np.flatnonzero(model.study.event)
        # The point of least risk is sought inside the study's middle 98%, away from the spline's loose ends.
        self._candidates = (
            own.percentile(np.linspace(0.01, 0.99, 981)) if reference is None else np.array([reference])
        )
        parts = [population.values, self.doses, model.study.exposure[self._cases], self._candidates]
        self._basis = model.basis(np.concatenate(parts))
        self._breaks = np.cumsum([len(part) for part in parts])[:-1]
        scores, _, _, candidates = np.split(model.score(self._basis, model.coefficients), self._breaks)
        self.reference = float(self._candidates[candidates.argmin()])
        if protective is None:
            along = scores[np.searchsorted(population.values, population.percentile(GRID[1:-1]))]
            protective = bool(along[:25].mean() > along[-25:].mean())  # the bottom quarter against the top
        self._protective = protective
        self.profile, self._figures = self._evaluate(model.coefficients, model.counts, population.weights)

    def _evaluate(
        self, coefficients: Floats, counts: Floats, weights: Floats, *, rough: bool = False
    ) -> tuple[RiskProfile, dict[str, Floats]]:
        """One fit's profile and figures, of which ARRC is the last. `rough` is quicker, for resamples."""
        model, study = self._model, self._model.study
        everything = model.score(self._basis, coefficients)
        scores, doses, cases, candidates = np.split(everything, self._breaks)
        base, present = candidates.min(), weights > 0
        scores = scores[present]
        risk: Callable[[Floats], Floats] | None = None
        if model.absolute:
            risk = model.risk_of_score(coefficients, counts, everything, rough=rough)

        def relative(score: Floats) -> Floats:
            if risk and not study.case_control and study.exit_time is None:
                return np.maximum(risk(score), 1e-100) / max(float(risk(base)), 1e-100)
            return np.exp(np.clip(score - base, -200, 200))

        values, absolute = self._population.values[present], risk(scores) if risk else None
        profile = RiskProfile(values, weights[present], relative(scores), absolute, self._protective)
        position, mean = profile.position(GRID), np.array([profile.mean])
        figures = {
            "mean_relative_risk": mean,
            "attributable_risk": 1 - 1 / mean,
            "prevented_fraction": 1 - mean,
            "case_based_risk": np.array([1 - np.average(1 / relative(cases), weights=counts[self._cases])]),
            # The ends of a sample are held fixed, since resampling can only pull them inwards.
            "preventable_fraction": 1 - relative(doses[-1:]) / relative(doses[:1]),
            "dose_response": relative(doses),
            "relative_risk": profile.relative[position],
        }
        if profile.absolute is not None:
            figures["mean_risk"] = np.array([np.average(profile.absolute, weights=profile.weights)])
            figures["risk"] = profile.absolute[position]
        return profile, figures | {"parrc": profile.parrc(GRID), "arrc": profile.arrc(GRID)}

    def _draws(self, resampling: Resampling) -> Floats:
        draws = np.full((resampling.resamples, sum(map(len, self._figures.values()))), np.nan)
        for row, (coefficients, counts) in zip(draws, self._model.resamples(resampling), strict=True):
            if self._standard is None:
                weights = self._own.reweighted(counts)
            elif self._standard.mass is None:
                weights = self._standard.weights
            else:
                weights = self._standard.reweighted(
                    resampling.redraw(np.ones(len(self._standard.mass)), 1)[0]
                )
            if np.isfinite(coefficients).all():
                _, figures = self._evaluate(coefficients, counts, weights, rough=True)
                row[:] = np.concatenate(list(figures.values()))
        return draws

    def _limits(self, values: Floats, resampling: Resampling, notes: list[Note]) -> Floats:
        """Low and high limits for the figures laid end to end; NaN where there are none."""
        draws = usable(self._draws(resampling), resampling, notes) if resampling.resamples else None
        if draws is None:
            return np.full((2, len(values)), np.nan)
        limits = bca_limits(np.nan_to_num(values), np.nan_to_num(draws), resampling)
        # ARRC is undefined in a resample with no excess; it has a band only if those are rare.
        arrc, defined = slice(-len(GRID), None), np.isfinite(draws[:, -1])
        limits[:, arrc] = np.nan
        if defined.mean() >= 1 - resampling.tail:
            limits[:, arrc] = bca_limits(values[arrc], draws[defined, arrc], resampling)
        elif np.isfinite(values[-1]):
            message = (
                "The data cannot rule out that there are no excess cases at all. So the share of the excess"
                " removed (ARRC) has no interval."
            )
            notes.append(Note("uncertain-excess", message))
        return limits

    def summarise(
        self, resampling: Resampling, notes: list[Note]
    ) -> tuple[dict[str, Estimate], dict[str, Floats]]:
        """The single figures as estimates, and each curve as three columns: value, low and high."""
        values = np.concatenate(list(self._figures.values()))
        low, high = self._limits(values, resampling, notes)
        columns = np.column_stack([values, np.minimum(low, values), np.maximum(high, values)])
        parts = np.split(columns, np.cumsum([len(figure) for figure in self._figures.values()])[:-1])
        named = dict(zip(self._figures, parts, strict=True))
        singles = {
            name: estimate(p[0, 0], p[0, 1], p[0, 2], METHOD) for name, p in named.items() if len(p) == 1
        }
        return singles, {name: part for name, part in named.items() if len(part) > 1}
