"""Risk percentile curves: RPC, RRPC, PARRC and ARRC (Chatterjee, Graubard and Gastwirth 2009)."""

from collections.abc import Collection, Sequence

import numpy as np
import pandas as pd

from lorenz_core.checks import Column, Rows, TableLike, check_share
from lorenz_core.curve import GRID
from lorenz_core.inference.resampling import Progress, Resampling, Seed
from lorenz_core.models.spline import choose_knots
from lorenz_core.results import DataError, Note

from .bands import METHOD, ProfileMaker
from .dose_response import DoseResponse
from .population import Population, standard_rows
from .profile import LEAST_EXCESS, RiskProfile
from .result import RiskPercentile
from .study import build_study, populations, study_rows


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
    standard: TableLike = None,
    standard_weights: Column | str = None,
    standard_percentiles: Column | str = None,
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
    person: str | None = None,
) -> RiskPercentile:
    """Trace the risk along the percentiles of an exposure, and find the share of cases that goes with it.

    Risk is fitted as a smooth curve of the exposure (a restricted cubic spline), by logistic or Cox
    regression. On the percentile scale every person takes up the same width, so areas under the curve are
    shares of cases [1]_.

    Parameters
    ----------
    data : DataFrame
        One row a person. Rows with a blank in a column that is used are left out, with a note.
    exposure : str
        The column of the exposure, a number.
    %(outcome_column)s
    design : {"cohort", "case-control"}
        How people were sampled. In a case-control study the controls stand for the population.
    time : str, optional
        The column for the end of follow-up. With it, a cohort is fitted by Cox regression.
    entry : str, optional
        The column for the start of follow-up, on the scale of `time`, such as age. By default, 0.
    covariates : sequence of str, optional
        Columns to adjust for.
    %(categorical)s
    %(case)s
    reference : float or "least-risk", optional
        The exposure that relative risks compare with, or the lowest point of the fitted curve.
    reference_percentile : float, optional
        The reference as a percentile of the study, from 0 to 1. With neither, it is 0.05.
    knots : int or sequence of float, default 5
        How many knots the spline has (3 to 7, or 0 for a straight line), or the exposures to put them at.
    standard : array_like or DataFrame, optional
        Another population, whose exposures give the percentiles in place of the study's. A DataFrame needs
        the study's column names.
    standard_weights : array_like or str, optional
        Its sampling weights, or their column in `standard`.
    standard_percentiles : array_like or str, optional
        If `standard` lists the exposures at some percentiles: those, from 0 to 1, or their column.
    per : str, optional
        A column to divide the exposure by, as in grams per calorie.
    relative_to_age : str, optional
        A column of ages. The exposure, after `per`, is divided by its median at the same age.
    protective : bool, optional
        Whether more exposure means less risk. By default, it is judged from the fitted curve.
    horizon : float, optional
        With `time`, how long after entry the absolute risks cover. By default, about the median follow-up.
    prevalence : float, optional
        For a case-control study, the share of the population with the disease. It gives absolute risks.
    steps : int, default 4
        How many quantile groups to average the relative risk in, from 2 to 20.
    %(level)s
    resamples : int, default 500
        How many bootstrap resamples give the intervals. 0 skips them, and is much quicker.
    %(rng)s
    %(progress)s
    person : str, optional
        The column that identifies people. A person's rows are joined if each starts where the last stopped,
        with the same exposure and covariates. Any other repeat is refused.

    Returns
    -------
    RiskPercentile
        The curves and the attributable risk.

    Raises
    ------
    DataError
        If the options do not suit the design, the model has no finite estimate (separation), only cases have
        a time, or rows seem to be parts of one person's follow-up and `person` is not given.

    References
    ----------
    %(chatterjee)s

    Examples
    --------
    %(example_cohort)s
    >>> round(result.relative_risk(0.9), 2), round(result.attributable_risk.value, 2)
    (3.0, 0.5)
    """
    resampling = Resampling.checked(level, resamples, rng, progress)
    adjusting = {"exposure": exposure, "per": per, "age": relative_to_age}
    rows = study_rows(
        data,
        {**adjusting, "time": time, "entry": entry},
        outcome,
        case,
        design,
        covariates,
        categorical,
        person,
    )
    if standard is None and (standard_weights is not None or standard_percentiles is not None):
        raise DataError(
            "weights or percentiles are given for a standard population, but that population is missing",
            "Give the standard population too.",
        )
    if steps not in range(2, 21):
        raise DataError(
            f"there cannot be {steps} groups of equal size (quantile steps)", "Choose from 2 to 20."
        )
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
        message = (
            f"Many people have the same exposure, so they fall into {len(groups)} groups (quantile groups)"
            f" instead of {steps}."
        )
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
        raise DataError(
            "the reference is given both as a value and as a percentile", "Give only one of the two."
        )
    if reference == "least-risk":
        message = (
            "The reference is the lowest point of the fitted curve. Chance partly decides where that point"
            " lies, which makes the attributable risk too high."
        )
        rows.note("least-risk-reference", message, "warning")
        return None
    if isinstance(reference, str) or not np.isfinite(reference):
        raise DataError(f'the reference cannot be "{reference}"', 'Give an exposure, or "least-risk".')
    seen = rows["exposure"]
    if not seen.min() <= reference <= seen.max():
        message = (
            f"The reference, {reference:g}, is outside the exposures seen ({seen.min():g} to"
            f" {seen.max():g}), so every relative risk depends on extending the curve beyond the data"
            " (extrapolation)."
        )
        rows.note("extrapolation", message, "warning", about=["exposure"])
    elif min(np.mean(seen <= reference), np.mean(seen >= reference)) < 0.01:
        message = (
            "Fewer than 1% of people have an exposure more extreme than the reference. The curve is"
            " uncertain there, and so is every relative risk."
        )
        rows.note("extreme-reference", message, "warning", about=["exposure"])
    return float(reference)


def _shape_notes(profile: RiskProfile, judged: bool) -> list[Note]:
    notes = []
    middle = profile.relative[profile.position(GRID[2:-2])]
    if min(middle[0], middle[-1]) > 1.15 * middle.min():
        message = (
            "The fitted risk is U-shaped: higher at both ends than in the middle. Consider using the point"
            " of least risk as the reference."
        )
        notes.append(Note("u-shaped", message))
    if profile.protective and judged:
        message = (
            "The fitted risk is higher at low exposures, so the cases removed are worked out by raising the"
            " lowest exposures, instead of lowering the highest."
        )
        notes.append(Note("protective", message))
    if not profile.mean - 1 > LEAST_EXCESS:
        message = (
            "On average, people's risk is hardly above that at the reference, or is below it. So there are"
            " no excess cases to remove, and no share of the excess removed (ARRC)."
        )
        notes.append(Note("no-excess", message))
    return notes


def _study_notes(model: DoseResponse, profile: RiskProfile) -> list[Note]:
    notes, study = [], model.study
    cases, terms = study.event.sum(), len(model.coefficients) - 1
    if study.exit_time is not None and study.event.mean() > 0.1:
        message = (
            f"{study.event.mean():.0%} of the cohort had the event. The attributable risk from this (Cox)"
            " model assumes that the event is rare. Here it describes the start of follow-up, and overstates"
            " the share of all events that goes with the exposure."
        )
        notes.append(Note("common-outcome", message, "warning"))
    if cases < 20 * terms:
        message = (
            f"{cases:.0f} cases are few for a model of {terms} terms, so the curve and its band are rough."
            " Try a simpler curve, with fewer knots."
        )
        notes.append(Note("few-cases", message, "warning"))
    burden = profile.weights * profile.relative
    if (top := burden[profile.shares[:-1] >= 0.99].sum() / burden.sum()) > 0.2:
        message = (
            f"The 1% of people with the highest exposures carry {top:.0%} of the fitted risk, so the"
            " attributable risk rests on a few extreme values. Check those values."
        )
        notes.append(Note("long-tail", message, "warning", (study.name,)))
    return notes
