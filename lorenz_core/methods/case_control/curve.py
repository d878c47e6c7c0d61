"""The Lorenz curve of risk from a case-control study: Methods A and B (Mauguen and Begg 2016)."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from lorenz_core.checks import Floats, Rows, as_names, check_choice, pick
from lorenz_core.curve import GRID, Curve
from lorenz_core.inference.auc import auc_estimate, missing_interval_notes
from lorenz_core.inference.intervals import rescale
from lorenz_core.inference.resampling import Progress, Resampling, Seed
from lorenz_core.inputs.people import cases_and_controls, other_side_of
from lorenz_core.models.design import build_design, predictor_columns
from lorenz_core.results import DataError, Estimate, Note, Result, ShownAsTable
from lorenz_core.tables.outcomes import code_outcome, outcome_levels

from . import refitting
from .matched import MatchedScore
from .risk_score import GINI_A, GINI_B, K_SQUARED, TOP_A, TOP_B, RiskScore
from .study import Layout, Prevalence, fit_score, prevalence_in, ready_score, resample, study_rows

# A large study can tell apart two Ginis that lead to the same conclusion. Below this gap, no warning is due.
_GAP_THAT_MATTERS = 0.02
_MATCHED = Note(
    "study-design",
    "Matched controls were picked to resemble the cases, so they do not represent the population. The curves"
    " show how risk varies among people like the controls, apart from the factors that were matched on. They"
    " do not show how concentrated the risk is in the population. Method B ignores who was matched with"
    " whom, so its Gini falls below Method A's if the predictors are linked to the matching factors.",
)


@dataclass(frozen=True, eq=False)
class RiskCurve(ShownAsTable):
    """One method's curve of risk, with its Gini index.

    Attributes
    ----------
    curve : Curve
        The share of cases against the share of people, from the lowest risk to the highest.
    gini : Estimate
        Twice the area between the curve and the diagonal: 0 when everyone has the same risk.

    References
    ----------
    %(mauguen_begg)s

    Examples
    --------
    %(example_study)s
    >>> result = lc.case_control(study, outcome="ill", predictors=["smokes"], resamples=0)
    >>> round(result.method_b.curve.top_share(0.2), 2)  # the smokers: 20% of controls, 60% of cases
    0.6
    """

    curve: Curve
    gini: Estimate


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class CaseControl(Result):
    """How concentrated the risk is in a case-control study: the result of `case_control`.

    A fitted model flatters itself. The intervals of Methods A and B and of K squared take that bias out: they
    are for the true model's figures, and need not be centred on the estimate.

    Attributes
    ----------
    method_a : RiskCurve
        The Lorenz curve of the controls' fitted risks. It trusts the size of each risk.
    method_b : RiskCurve
        The share of cases against the share of controls at or below each score. It trusts only their order.
    k_squared : Estimate
        The variance of Method A's risks over their squared mean.
    auc : Estimate
        The chance that a case scores above a control, with ties counting half. B's Gini is 2 AUC - 1.
    validated_gini : Estimate or None
        The Gini that this score would reach in new people, by Method B. None for a fitted score that has
        neither resamples nor a held-out sample.
    population_gini : Estimate or None
        B's Gini times (1 - prevalence), the figure to compare with A's. None without a prevalence.
    prevalence : float or None
        The prevalence that was given, or the sample's own if that was asked for.
    population_curve : Curve or None
        Method B for the whole population: the counted share of cases against the share of everyone, cases
        included. No share of it holds more cases than people. None without a prevalence.
    cases, controls : int
        How many of each were used, held-out rows apart.
    table : DataFrame
        One row a term of the model: `predictor`, `level`, `reference`, `odds_ratio` with its limits `low` and
        `high`, and `coefficient`. With matched sets the ratios are conditional. Empty for a ready score.
    risks : Series or None
        Each row's absolute risk, blank where the row was left out. It needs predictors and a prevalence.
    sets : int or None
        How many matched sets were used. None without `matched_by`.
    %(notes)s

    References
    ----------
    %(mauguen_begg)s

    Examples
    --------
    %(example_study)s
    >>> result = lc.case_control(study, outcome="ill", predictors=["smokes"], resamples=0)
    >>> result.cases, result.controls, round(result.auc.value, 2)
    (100, 100, 0.7)
    """

    method_a: RiskCurve
    method_b: RiskCurve
    k_squared: Estimate
    auc: Estimate
    validated_gini: Estimate | None
    population_gini: Estimate | None
    prevalence: float | None
    cases: int
    controls: int
    table: pd.DataFrame
    risks: pd.Series | None
    sets: int | None = None
    population_curve: Curve | None = None


def case_control(
    data: pd.DataFrame,
    *,
    outcome: str,
    predictors: Sequence[str] = (),
    categorical: Collection[str] = (),
    prevalence: Prevalence = None,
    case: object = None,
    counts: str | None = None,
    matched_by: str | None = None,
    references: Mapping[str, object] | None = None,
    score: str | None = None,
    score_scale: str | None = None,
    reverse: bool = False,
    holdout: str | None = None,
    level: float = 0.95,
    resamples: int = 1000,
    rng: Seed = 0,
    progress: Progress = None,
) -> CaseControl:
    """Measure how much of a disease falls on the people at highest risk, from cases and controls.

    The risk comes from a logistic model of `predictors`, or from a ready `score`: give one or the other. Two
    curves are drawn from it, Methods A and B of [1]_, which agree when the risks are of the right size.

    Parameters
    ----------
    data : DataFrame
        One row a person, unless there are `counts`. Rows with a blank in a column that is used are left out,
        with a note.
    %(outcome_column)s
    predictors : sequence of str, optional
        The columns to fit the risk from.
    %(categorical)s
    prevalence : float or "sample", optional
        The share of the population that has the disease. Without it the controls stand for the population,
        which holds only for a rare disease. Give "sample" if cases and others were sampled together, as in a
        cohort or a survey: it is then the share of cases in the rows that are used.
    %(case)s
    %(counts_column)s
    %(matched_by)s
        It goes with neither `prevalence` nor `holdout`.
    %(references)s
    score : str, optional
        A column of risks that were worked out elsewhere.
    score_scale : {"risk", "log-risk"}, optional
        What the score measures. It must be given with `score`.
    reverse : bool, default False
        Whether a low `score` is the risky one. A "risk" is then read as the chance of staying well, and taken
        from 1. A "log-risk" changes its sign.
    holdout : str, optional
        A yes/no or test/train column. Its "yes" or "test" rows are kept out of the fit, and give the
        validated Gini. If a yes/no column is called "train", its "no" rows do.
    %(level)s
    resamples : int, default 1000
        How many bootstrap resamples give the intervals. 0 skips them, and is much quicker.
    %(rng)s
    %(progress)s

    Returns
    -------
    CaseControl
        Both curves with their Ginis, the validated Gini and the odds ratios.

    Raises
    ------
    DataError
        If there are no cases or no controls, or the predictors tell them apart without error (separation).

    See Also
    --------
    compare_models, compare_subtypes

    References
    ----------
    %(mauguen_begg)s

    Examples
    --------
    Of 100 cases, 60 smoke; of 100 controls, 20 do.

    %(example_study)s
    >>> result = lc.case_control(study, outcome="ill", predictors=["smokes"], resamples=0)
    >>> result.table["odds_ratio"].round(2).tolist()
    [6.0]
    >>> round(result.method_a.gini.value, 2), round(result.method_b.gini.value, 2)
    (0.4, 0.4)
    """
    resampling = Resampling.checked(level, resamples, rng, progress)
    names = as_names(predictors)
    layout = Layout(outcome, case, counts, matched_by)
    layout.check_prevalence(prevalence)
    rows = _study_rows(data, layout, names, categorical, score, holdout)
    held = rows["holdout"] == 1 if holdout is not None else np.zeros(len(rows), dtype=bool)
    ill, well = cases_and_controls(rows)
    together, prevalence = prevalence == "sample", prevalence_in(rows, prevalence)
    if names:
        if reverse:
            raise DataError(
                "only a ready score can be reversed",
                "Switch the reversal off: a fitted model works out by itself which values are risky.",
            )
        model = fit_score(rows, build_design(rows, names, references), ill * ~held, well * ~held, prevalence)
    else:
        model = ready_score(rows, _log_risks(rows, score_scale, reverse=reverse), prevalence)

    notes = [*rows.notes, *(model.fit.notes if model.fit else ())]
    draws = resample(rows, [model], np.where(held, -1, rows["outcome"]), [[1]], resampling, notes)
    a, b, k_squared, validated = summarise(model, None if draws is None else draws[:, 0], resampling, notes)
    if holdout is not None:
        auc = auc_estimate(model.scores[model.pattern][held], ill[held], well[held], resampling)
        validated = rescale(auc, 2, -1)
        notes += missing_interval_notes(auc, ill[held], well[held], "The validated Gini")
        message = (
            f"{rows['counts'][held].sum():,.0f} {'rows' if counts is None else 'people'} were kept out of"
            f' the fit to test it (held out), where "{holdout}" is {_held_level(pick(data, holdout))}. The'
            " validated Gini comes from them. The curves and odds ratios come from the rest."
        )
        notes.append(Note("held-out", message, columns=(holdout,)))
    notes += design_notes(model, has_intervals=draws is not None, sampled_together=together)
    risks = None
    if model.fit and prevalence is not None:
        risks = pd.Series(np.nan, index=data.index, name="fitted risk")
        risks[rows.kept] = model.population(model.scores, model.cases, model.controls)[1][model.pattern]
    return CaseControl(
        method_a=a,
        method_b=b,
        k_squared=k_squared,
        auc=rescale(b.gini, 0.5, 0.5),
        validated_gini=validated,
        population_gini=None if prevalence is None else rescale(b.gini, 1 - prevalence),
        prevalence=prevalence,
        cases=int(model.cases.sum()),
        controls=int(model.controls.sum()),
        table=model.fit.ratios("odds_ratio", resampling.z) if model.fit else pd.DataFrame(),
        risks=risks,
        sets=int(rows["sets"].max()) + 1 if "sets" in rows else None,
        population_curve=None if prevalence is None else _among_everyone(b.curve, prevalence),
        notes=tuple(notes),
    )


def _among_everyone(counted: Curve, prevalence: float) -> Curve:
    """Method B's curve and band, with the cases taking their place beside the controls."""

    def everyone(controls: Floats, cases: Floats) -> Floats:
        return controls + prevalence * (cases - controls)

    curve = Curve(everyone(counted.x, counted.y), counted.y)
    if (band := counted.band) is None:
        return curve
    # To be read at another share, each edge must rise. Where one dips by chance, the band is widened.
    rising = np.minimum.accumulate(band.low[::-1])[::-1], np.maximum.accumulate(band.high)
    low, high = (np.interp(GRID, everyone(band.x, edge), edge) for edge in rising)
    return curve.with_band(low, high, band.method)


def _study_rows(
    data: pd.DataFrame,
    layout: Layout,
    predictors: list[str],
    categorical: Collection[str],
    score: str | None,
    holdout: str | None,
) -> Rows:
    """The complete rows: the outcome, and either the score or the predictors with any "holdout" mark."""
    if bool(predictors) == (score is not None):
        raise DataError("either predictors or a ready score is needed", "Choose one or the other.")
    numbers, categories = predictor_columns(data, predictors, categorical, taken=[*layout.columns, holdout])
    if score is not None:
        numbers["score"] = pick(data, score)
    if holdout is not None:
        if score is not None:
            raise DataError(
                "a ready score is not fitted, so it needs no held-out sample",
                "Leave the held-out sample out.",
            )
        if layout.matched_by is not None:
            cause = (
                "a matched study cannot use a held-out sample, because its model is tested by resampling the"
                " matched sets"
            )
            raise DataError(cause, "Leave the held-out sample out.")
        column = pick(data, holdout)
        numbers["holdout"] = code_outcome(column, case=_held_level(column)).values
    rows = study_rows(data, layout, numbers, categories)
    if holdout is not None and len(set(zip(rows["holdout"], rows["outcome"], strict=True))) < 4:
        cause = "the held-out rows and the rest must each have both cases and controls"
        raise DataError(cause, "Check this column.", column=holdout)
    return rows


def _held_level(column: pd.Series) -> str:
    """The value that marks a held-out row."""
    levels, evident = outcome_levels(column)
    named = [level for level in levels if level.lower().startswith(("test", "valid", "hold", "held"))]
    if len(levels) != 2 or not (evident or len(named) == 1):
        raise DataError(
            "the values do not say which rows are held out",
            "Use yes and no, or test and train.",
            column=str(column.name),
        )
    if evident and str(column.name).lower().removeprefix("is_").startswith("train"):
        return levels[1 - levels.index(evident)]
    return evident or named[0]


def _log_risks(rows: Rows, scale: str | None, *, reverse: bool) -> Floats:
    if scale is None:
        raise DataError(
            "Method A needs to know whether the score is a risk or a log risk",
            'Say what the score is: "risk" or "log-risk".',
            column=rows.names["score"],
        )
    check_choice(scale, "the score's scale", ("risk", "log-risk"))
    values = other_side_of(rows, "score", 1 if scale == "risk" else None) if reverse else rows["score"]
    if scale == "log-risk":
        return values
    rows.require("score", values >= 0, "a risk is negative", "If these are log risks or log odds, say so.")
    rows.require_some("score", "every risk is zero")
    return np.log(np.maximum(values, 1e-300))


def summarise(
    model: RiskScore, draws: Floats | None, resampling: Resampling, notes: list[Note]
) -> tuple[RiskCurve, RiskCurve, Estimate, Estimate | None]:
    """Methods A and B, K squared and the validated Gini, with intervals where there are resamples."""
    a, b, k_squared = model.curves()
    fitted, gini_a = model.fit is not None, max(a.index, 0.0)
    if draws is None:
        gini_b = Estimate(b.index)
        validated = None if fitted else gini_b
        return RiskCurve(a, Estimate(gini_a)), RiskCurve(b, gini_b), Estimate(k_squared), validated
    gini_b = refitting.gini_estimate(b.index, draws[:, GINI_B], resampling, fitted=fitted, signed=not fitted)
    scale = 1 - (model.prevalence or 0)
    error = np.std(draws[:, GINI_A] - scale * draws[:, GINI_B])
    # In matched sets the two methods measure different things, so a gap says nothing of the model.
    if not isinstance(model, MatchedScore) and abs(gini_a - scale * b.index) > resampling.z * error + 1e-9:
        notes.append(_methods_differ(gini_a, scale * b.index))
    # A fitted slope's own error is far larger than this allowance for high risks that the sample missed.
    gini_tail, k_squared_tail = (0, 0) if fitted else model.tail_weight()
    a = refitting.with_band(a, draws[:, TOP_A], resampling, fitted=fitted)
    b = refitting.with_band(b, draws[:, TOP_B], resampling, fitted=fitted, cases=model.cases.sum())
    estimate_a = refitting.gini_estimate(
        gini_a, draws[:, GINI_A], resampling, fitted=fitted, signed=False, tail=gini_tail
    )
    spread = refitting.k_squared_estimate(
        k_squared, draws[:, K_SQUARED], resampling, fitted=fitted, tail=k_squared_tail
    )
    validated = refitting.validated_gini(b.index, draws, resampling) if fitted else gini_b
    return RiskCurve(a, estimate_a), RiskCurve(b, gini_b), spread, validated


def design_notes(
    model: RiskScore, *, has_intervals: bool = True, sampled_together: bool = False
) -> list[Note]:
    """Caveats about the score and the study, ending with the one that holds for every such study."""
    notes = []
    _, b, k_squared = model.curves()
    if b.index < 0:
        message = (
            "Cases score lower than controls, so Method B's Gini is negative. Check which value is the case,"
            " and whether high or low scores are the risky ones."
        )
        notes.append(Note("negative-gini", message, "warning"))
    fewer = min(model.cases.sum(), model.controls.sum())
    terms = len(model.fit.design.terms) if model.fit else 0
    if fewer <= max(15 * terms, 50):
        message = (
            f"The smaller group, cases or controls, has only {fewer:.0f} people, so the intervals are rough."
        )
        if terms:
            fitted = "one fitted term" if terms == 1 else f"{terms} fitted terms"
            message += (
                f" The model has {fitted}, so Methods A and B make it look better than it would be in new"
                " people. Rely on the validated Gini."
            )
        notes.append(Note("few-cases", message, "warning"))
    if has_intervals and k_squared > (2 if terms else 0.5):
        driven = "K squared" if terms else "K squared and Method A's share of cases at the top"
        message = (
            f"A few people with very high risks largely decide {driven}, so the intervals may be too narrow."
        )
        notes.append(Note("long-tail", message, "info" if terms else "warning"))
    if isinstance(model, MatchedScore):
        return [*notes, _MATCHED]
    if sampled_together:
        message = (
            "Cases and other people are taken to come from one sample, so the prevalence is the share of"
            f" cases in this table, {model.prevalence:.1%}. If cases were recruited separately, the"
            " population's prevalence will be different."
        )
        return [*notes, Note("study-design", message)]
    message = (
        "If controls were matched to cases, for example by age, these curves leave out the risk that goes"
        " with the matching factors. The odds ratios are then biased too, unless the analysis uses the"
        " matched sets or has those factors as predictors."
    )
    if model.prevalence is None:
        rare = (
            "The controls represent the population only if the disease is rare. If it is common, give its"
            " prevalence."
        )
        message = f"{rare} {message}"
    return [*notes, Note("study-design", message)]


def _methods_differ(gini_a: float, gini_b: float) -> Note:
    differ = f"Methods A and B differ by more than chance (Gini {gini_a:.3f} against {gini_b:.3f})"
    if abs(gini_a - gini_b) < _GAP_THAT_MATTERS:
        return Note("methods-differ", f"{differ}, but by too little to matter.")
    message = (
        f"{differ}. Method A takes each risk at face value, while Method B uses only who ranks above whom."
        " The risks may be too extreme or too mild, so rely on Method B."
    )
    return Note("methods-differ", message, "warning")
