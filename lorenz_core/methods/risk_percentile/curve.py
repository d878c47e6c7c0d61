"""Risk percentile curves: RPC, RRPC, PARRC and ARRC (Chatterjee, Graubard and Gastwirth 2009)."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from lorenz_core.checks import Column, Rows, check_share
from lorenz_core.curve import GRID, as_shares, scalar_or_array
from lorenz_core.inference.resampling import Progress, Resampling, Seed
from lorenz_core.models.spline import choose_knots
from lorenz_core.results import DataError, Estimate, Note, Result

from .bands import METHOD, ProfileMaker
from .dose_response import DoseResponse
from .population import Population, standard_rows
from .profile import LEAST_EXCESS, RiskProfile
from .study import build_study, populations, study_rows


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class RiskPercentile(Result):
    """Relative risks compare with the exposure `reference`; `measure` says what kind of ratio they are.

    `table` holds each curve with its band at every whole percentile, `dose_response` the relative risk on
    the exposure's own scale, and `steps` its mean in quantile groups. `case_based_risk` is Bruzzi's
    attributable risk, given with covariates; the two fractions are given for a protective exposure.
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

    def exposure(self, q: Any) -> Any:
        """The exposure at percentile `q`, from 0 to 1."""
        return scalar_or_array(self._profile.values[self._profile.position(as_shares(q))])

    def relative_risk(self, q: Any) -> Any:
        """RRPC: the relative risk at percentile `q`."""
        return scalar_or_array(self._profile.relative[self._profile.position(as_shares(q))])

    def risk(self, q: Any) -> Any:
        """RPC: the absolute risk at percentile `q`; for Cox, within `horizon` of entry."""
        if self._profile.absolute is None:
            raise DataError(
                "a case-control study alone gives no absolute risk", "Give the disease's prevalence."
            )
        return scalar_or_array(self._profile.absolute[self._profile.position(as_shares(q))])

    def parrc(self, s: Any) -> Any:
        """The share of all cases removed by capping the top share `s` (if protective, raising the bottom)."""
        return scalar_or_array(self._profile.parrc(as_shares(s)))

    def arrc(self, s: Any) -> Any:
        """As `parrc`, but as a share of the excess cases. NaN where there is no excess to share."""
        return scalar_or_array(self._profile.arrc(as_shares(s)))


def risk_percentile(
    data: pd.DataFrame,
    *,
    exposure: str,
    outcome: str,
    design: str,
    time: str | None = None,
    entry: str | None = None,
    covariates: Sequence[str] = (),
    categorical: Collection[str] = (),
    case: object = None,
    reference: float | str | None = None,
    reference_percentile: float | None = None,
    knots: int | Sequence[float] = 5,
    standard: Column = None,
    standard_weights: Column = None,
    standard_percentiles: Column = None,
    per: str | None = None,
    relative_to_age: str | None = None,
    protective: bool | None = None,
    horizon: float | None = None,
    prevalence: float | None = None,
    steps: int = 4,
    level: float = 0.95,
    resamples: int = 500,
    rng: Seed = 0,
    progress: Progress = None,
) -> RiskPercentile:
    """Risk along the percentiles of an exposure, from a restricted cubic spline.

    `design` is "cohort" or "case-control"; `time` makes a cohort Cox, at risk over (`entry`, `time`].
    `reference` is an exposure or "least-risk"; otherwise the study's `reference_percentile` (0.05) serves.
    `knots` is a number (0 for a line) or a list of exposures.

    `standard` is another population's exposures, or a DataFrame with the same column names; it may have
    `standard_weights`, or be the exposures at `standard_percentiles`. The exposure is first divided by the
    column `per`, and then by its median at the same value of the column `relative_to_age`, if named.
    `protective` is judged from the fitted curve unless given.
    """
    resampling = Resampling.checked(level, resamples, rng, progress)
    adjusting = {"exposure": exposure, "per": per, "age": relative_to_age}
    rows = study_rows(
        data, {**adjusting, "time": time, "entry": entry}, outcome, case, design, covariates, categorical
    )
    if standard is None and (standard_weights is not None or standard_percentiles is not None):
        raise DataError("standard weights or percentiles need a standard population", "Give it too.")
    if steps not in range(2, 21):
        raise DataError(f"there cannot be {steps} quantile steps", "Choose from 2 to 20.")
    other = None
    if standard is not None:
        other = standard_rows(standard, adjusting, standard_weights, standard_percentiles)
    case_control, notes = design == "case-control", rows.notes
    counted, standard_population = populations(rows, other, case_control)
    study = build_study(rows, covariates, case_control, horizon, prevalence)
    own = Population.of_sample(study.exposure, 1 - study.event if case_control else np.ones(len(rows)))
    model = DoseResponse(study, choose_knots(rows["exposure"][counted], knots, study.name, notes))
    fixed_reference = _reference(reference, reference_percentile, own, rows)
    maker = ProfileMaker(model, own, standard_population, fixed_reference, protective)
    return _result(model, maker, steps, resampling, notes, judged=protective is None)


def _result(
    model: DoseResponse,
    maker: ProfileMaker,
    steps: int,
    resampling: Resampling,
    notes: list[Note],
    *,
    judged: bool,
) -> RiskPercentile:
    """Resample the fit and lay out its figures. `judged` means that the fit said whether it is protective."""
    profile, study = maker.profile, model.study
    figures, bands = maker.summarise(resampling, notes)
    dose_response = pd.DataFrame({"exposure": maker.doses})
    dose_response[["relative_risk", "relative_risk_low", "relative_risk_high"]] = bands.pop("dose_response")
    table = pd.DataFrame({"percentile": GRID, "exposure": profile.values[profile.position(GRID)]})
    for name, columns in bands.items():
        table[[name, f"{name}_low", f"{name}_high"]] = columns
    notes += [*model.notes, *_shape_notes(profile, judged), *_study_notes(model, profile)]
    groups = pd.DataFrame(profile.steps(steps))
    if len(groups) < steps:
        message = f"Tied exposures merge the {steps} quantile groups into {len(groups)}."
        notes.append(Note("merged-steps", message, columns=(study.name,)))
    return RiskPercentile(
        knots=tuple(map(float, model.knots)),
        reference=maker.reference,
        measure=study.measure,
        protective=profile.protective,
        horizon=study.horizon,
        attributable_risk=figures["attributable_risk"],
        mean_relative_risk=figures["mean_relative_risk"],
        mean_risk=figures["mean_risk"] if model.absolute else None,
        case_based_risk=figures["case_based_risk"] if study.covariates.terms else None,
        prevented_fraction=figures["prevented_fraction"] if profile.mean < 1 else None,
        preventable_fraction=figures["preventable_fraction"] if profile.protective else None,
        rows=len(study.event),
        cases=int(study.event.sum()),
        interval_method=None if figures["attributable_risk"].low is None else METHOD,
        table=table,
        dose_response=dose_response,
        steps=groups,
        _profile=profile,
        notes=tuple(notes),
    )


def _reference(
    reference: float | str | None, percentile: float | None, own: Population, rows: Rows
) -> float | None:
    """The reference exposure; None for the point of least risk, which each fit finds for itself."""
    if reference is None:
        share = check_share(0.05 if percentile is None else percentile, "the reference percentile", ends=True)
        reference = float(own.percentile(share))
    elif percentile is not None:
        raise DataError("the reference is given both as a value and as a percentile", "Give one.")
    if reference == "least-risk":
        message = (
            "The reference is the lowest point of the fitted curve. Chance helps pick it, which inflates the"
            " attributable risk."
        )
        rows.note("least-risk-reference", message, "warning")
        return None
    if isinstance(reference, str) or not np.isfinite(reference):
        raise DataError(f'the reference cannot be "{reference}"', 'Give an exposure, or "least-risk".')
    seen = rows["exposure"]
    if not seen.min() <= reference <= seen.max():
        message = (
            f"The reference, {reference:g}, is outside the exposures seen ({seen.min():g} to {seen.max():g}),"
            " so every ratio is extrapolated."
        )
        rows.note("extrapolation", message, "warning", about=["exposure"])
    elif min(np.mean(seen <= reference), np.mean(seen >= reference)) < 0.01:
        message = (
            "Under 1% of people lie beyond the reference, so every ratio rests on the curve's uncertain end."
        )
        rows.note("extreme-reference", message, "warning", about=["exposure"])
    return float(reference)


def _shape_notes(profile: RiskProfile, judged: bool) -> list[Note]:
    notes = []
    middle = profile.relative[profile.position(GRID[2:-2])]
    if min(middle[0], middle[-1]) > 1.15 * middle.min():
        message = (
            "The fitted risk is U-shaped: higher at both ends than between. Consider the point of least risk"
            " as the reference."
        )
        notes.append(Note("u-shaped", message))
    if profile.protective and judged:
        message = (
            "The fitted risk is higher at low exposures, so the reduction curves raise the bottom share"
            " instead of capping the top."
        )
        notes.append(Note("protective", message))
    if not profile.mean - 1 > LEAST_EXCESS:
        message = (
            "The mean risk is hardly above the reference's, or below it, so there is no excess to reduce and"
            " ARRC is undefined."
        )
        notes.append(Note("no-excess", message))
    return notes


def _study_notes(model: DoseResponse, profile: RiskProfile) -> list[Note]:
    notes, study = [], model.study
    cases, terms = study.event.sum(), len(model.coefficients) - 1
    if study.exit_time is not None and study.event.mean() > 0.1:
        message = (
            f"{study.event.mean():.0%} of the cohort had the event. A Cox model's attributable risk assumes"
            " that few do: it describes the hazard at the start, and overstates the share of all events."
        )
        notes.append(Note("common-outcome", message, "warning"))
    if cases < 20 * terms:
        message = (
            f"{cases:.0f} cases are few for a model of {terms} terms, so the curve and its band are rough."
            " Try fewer knots."
        )
        notes.append(Note("few-cases", message, "warning"))
    burden = profile.weights * profile.relative
    if (top := burden[profile.shares[:-1] >= 0.99].sum() / burden.sum()) > 0.2:
        message = (
            f"The top 1% of exposures carry {top:.0%} of the fitted risk, so the attributable risk rests on a"
            " few extreme values. Check them."
        )
        notes.append(Note("long-tail", message, "warning", (study.name,)))
    return notes
