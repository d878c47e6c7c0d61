"""Risk as a spline of one exposure: a logistic model for cohorts and case-control studies, or Cox."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np
from scipy.special import expit, logit

from lorenz_core.checks import Floats
from lorenz_core.inference.resampling import Resampling
from lorenz_core.models.cox import Cox
from lorenz_core.models.design import Design, Term, standardise
from lorenz_core.models.glm import fit_logistic, runaway_terms, separation_notes, standard_errors
from lorenz_core.models.newton import LogisticRefitter
from lorenz_core.models.spline import basis
from lorenz_core.results import DataError, Note

_ONE_STEP_EVENTS = 1000  # with this many events, one Newton step from the full fit is as good as a refit


@dataclass(frozen=True, eq=False)
class Study:
    """Complete rows in a fixed order. `exit_time` is set for Cox; `horizon` or `prevalence` gives a risk."""

    name: str
    exposure: Floats
    event: Floats
    covariates: Design
    case_control: bool
    entry: Floats | None = None
    exit_time: Floats | None = None
    horizon: float | None = None
    horizon_end: Floats | None = None  # NaN for a person whose horizon ends past the times observed
    prevalence: float | None = None

    @property
    def measure(self) -> str:
        """The kind of ratio that this design gives."""
        if self.case_control:
            return "odds ratio"
        return "risk ratio" if self.exit_time is None else "hazard ratio"


class DoseResponse:
    """The model fitted to a study. Its coefficients are the intercept, the spline's and the covariates'."""

    def __init__(self, study: Study, knots: Floats) -> None:
        self.study, self.knots = study, knots
        spline = basis(study.exposure, knots)
        self._width = spline.shape[1]
        terms = (Term(study.name),) * self._width + study.covariates.terms
        design = Design(np.hstack([spline, study.covariates.matrix]), terms)
        self.counts = np.ones(len(spline))
        self._cox = None
        self.notes: list[Note] = []
        if study.exit_time is None or study.entry is None or study.horizon_end is None:
            fit = fit_logistic(design, study.event, 1 - study.event)
            self._matrix, self._centre, self._scale = fit.matrix, fit.centre, fit.scale
            self.coefficients, runaway = fit.coefficients, fit.runaway
            self.notes += fit.notes
        else:
            scaled, self._centre, self._scale = standardise(design)
            self._matrix = np.column_stack([self.counts, scaled])
            self._cox = Cox(scaled, study.entry, study.exit_time, study.event)
            slopes, information = self._cox.fit(self.counts, np.zeros(len(design.terms)))
            self.coefficients = np.append(0, slopes)
            runaway = runaway_terms(standard_errors(information), scaled) | np.isnan(slopes)
            self.notes += separation_notes(design, runaway, {"cases": study.event})
            self._span = np.searchsorted(self._cox.times, [study.entry, study.horizon_end], "right")
            self._seen = np.isfinite(study.horizon_end)
        if runaway[: self._width].any():
            cause = (
                "one of its values has no cases, or only cases (separation), so its effect on risk cannot be"
                " estimated"
            )
            raise DataError(cause, "Add data, or use the concentration curve.", column=study.name)

    @property
    def absolute(self) -> bool:
        """Whether the study can give absolute risks."""
        return not self.study.case_control or self.study.prevalence is not None

    def basis(self, exposure: Floats) -> Floats:
        return (basis(exposure, self.knots) - self._centre[: self._width]) / self._scale[: self._width]

    def score(self, spline: Floats, coefficients: Floats) -> Floats:
        """The exposure's part of the linear predictor, from its `basis`."""
        return spline @ coefficients[1 : 1 + self._width]

    def risk_of_score(
        self, coefficients: Floats, counts: Floats, scores: Floats, *, rough: bool = False
    ) -> Callable[[Floats], Floats]:
        """Absolute risk by score, averaged over the people's covariates and entry times.

        The average is worked out on a grid that spans `scores`, for groups of people of like risk.
        """
        study = self.study
        rest = coefficients[0] + self._matrix[:, 1 + self._width :] @ coefficients[1 + self._width :]
        link: Callable[[Floats], Floats] = expit
        if self._cox:
            hazard = self._cox.baseline(coefficients[1:], counts)
            rest = rest + np.log(np.maximum(hazard[self._span[1]] - hazard[self._span[0]], 1e-30))
            # A resample may hold none of the people whose horizon is seen; the study's own then stand in.
            rest, counts = rest[self._seen], counts[self._seen]
            counts = counts if counts.any() else np.ones(len(rest))
            link = _from_log_hazard
        elif study.prevalence is not None:
            sampled, prevalence = study.event.mean(), study.prevalence
            rest = rest + logit(prevalence) - logit(sampled)
            counts = counts * np.where(study.event, prevalence / sampled, (1 - prevalence) / (1 - sampled))
        if np.ptp(rest) == 0:
            return lambda score: link(score + rest[0])
        group = ((rest.max() - np.maximum(rest, rest.max() - 30)) * (8 if rough else 200)).astype(np.intp)
        size = np.bincount(group, counts)
        centres, size = np.bincount(group, counts * rest)[size > 0] / size[size > 0], size[size > 0]
        grid = np.linspace(max(scores.min(), -40), min(scores.max(), 40) + 1e-9, 60 if rough else 1500)
        log_risk = np.log(np.maximum(link(grid[:, None] + centres) @ size / size.sum(), 1e-300))
        return lambda score: np.exp(np.interp(score, grid, log_risk))

    def resamples(self, resampling: Resampling) -> Iterator[tuple[Floats, Floats]]:
        """Coefficients and each person's count in each resample; cases and controls are drawn separately."""
        event = self.study.event
        groups = [event == 0, event == 1] if self.study.case_control else [event >= 0]
        refitter = None if self._cox else LogisticRefitter(self._matrix)
        tolerance = np.inf if event.sum() >= _ONE_STEP_EVENTS else 1e-3
        for size in resampling.batches(len(event)):
            counts = np.empty((size, len(event)))
            for members in groups:
                counts[:, members] = resampling.redraw(self.counts[members], size)
            if refitter:
                fits = refitter.fit(counts * event, counts * (1 - event), self.coefficients, tolerance=1e-3)
            elif self._cox:
                start = self.coefficients[1:]
                slopes = [self._cox.fit(row, start, tolerance=tolerance)[0] for row in counts]
                fits = np.column_stack([np.zeros(size), slopes])
            fits[counts @ event == 0] = np.nan
            yield from zip(fits, counts, strict=True)


def _from_log_hazard(score: Floats) -> Floats:
    return -np.expm1(-np.exp(np.minimum(score, 50)))
