"""Several case-control models on the same people (Mauguen and Begg 2016, Figures 1 and 2)."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import combinations

import pandas as pd

from lorenz_core.checks import Floats, Rows, as_names, label_text, pick
from lorenz_core.inference.resampling import Progress, Resampling, Seed
from lorenz_core.inputs.people import cases_and_controls
from lorenz_core.models.design import Design, build_design, levels_of, predictor_columns
from lorenz_core.results import DataError, Estimate, Note, Result, ShownAsTable

from . import refitting
from .curve import RiskCurve, design_notes, summarise
from .risk_score import GINI_A, GINI_B, RiskScore
from .study import Layout, Prevalence, fit_score, prevalence_in, resample, study_rows

_MOST_MODELS = 20


@dataclass(frozen=True, eq=False)
class ComparedModel(ShownAsTable):
    """One model's figures in a `ModelComparison`.

    Attributes
    ----------
    method_a : RiskCurve
        The Lorenz curve of the controls' fitted risks.
    method_b : RiskCurve
        The share of cases against the share of controls at or below each score.
    k_squared : Estimate
        The variance of Method A's risks over their squared mean.
    validated_gini : Estimate or None
        The Gini that the fitted score would reach in new people. None without resamples.
    cases : int
        How many cases the model was fitted to.

    References
    ----------
    %(mauguen_begg)s

    Examples
    --------
    %(example_study)s
    %(example_comparison)s
    >>> round(result.models["age"].method_b.gini.value, 2)
    0.25
    """

    method_a: RiskCurve
    method_b: RiskCurve
    k_squared: Estimate
    validated_gini: Estimate | None
    cases: int


@dataclass(frozen=True, eq=False)
class GiniDifference(ShownAsTable):
    """The Gini of one model less that of another, with intervals from their shared resamples.

    Attributes
    ----------
    first, second : str
        The models' names. The difference is `second` less `first`.
    method_a, method_b : Estimate
        The difference by each method.

    References
    ----------
    %(mauguen_begg)s

    Examples
    --------
    %(example_study)s
    %(example_comparison)s
    >>> gain = result.differences[0]
    >>> gain.first, gain.second, round(gain.method_b.value, 2)
    ('age', 'age and smoking', 0.26)
    """

    first: str
    second: str
    method_a: Estimate
    method_b: Estimate


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class ModelComparison(Result):
    """Case-control models side by side: the result of `compare_models` and `compare_subtypes`.

    Attributes
    ----------
    models : dict of str to ComparedModel
        Each model's curves and figures, by name.
    differences : tuple of GiniDifference
        One for each pair of models.
    ranking : tuple of str
        The names from the highest Gini down: the validated Gini, or Method B's where there are no resamples.
    %(notes)s

    References
    ----------
    %(mauguen_begg)s

    Examples
    --------
    %(example_study)s
    %(example_comparison)s
    >>> result.ranking
    ('age and smoking', 'age')
    """

    models: dict[str, ComparedModel]
    differences: tuple[GiniDifference, ...]
    ranking: tuple[str, ...]


def compare_models(
    data: pd.DataFrame,
    *,
    outcome: str,
    models: Mapping[str, Sequence[str]],
    categorical: Collection[str] = (),
    prevalence: Prevalence = None,
    case: object = None,
    counts: str | None = None,
    matched_by: str | None = None,
    level: float = 0.95,
    resamples: int = 500,
    rng: Seed = 0,
    progress: Progress = None,
) -> ModelComparison:
    """Compare how well several sets of predictors concentrate the risk in one case-control study.

    Every model is fitted to the same rows: those that are complete for all of them. Sets that grow step by
    step show what each step adds (Figure 1 of [1]_). Sets of one predictor each rank the exposures.

    Parameters
    ----------
    data : DataFrame
        One row a person. Rows with a blank in a column that is used are left out, with a note.
    %(outcome_column)s
    models : mapping of str to sequence of str
        Each model's name and its predictors' columns. From 2 to 20 models.
    %(categorical)s
    prevalence : float or "sample", optional
        The share of the population that has the disease. Without it the controls stand for the population.
    %(case)s
    %(counts_column)s
    %(matched_by)s
    %(level)s
    resamples : int, default 500
        How many bootstrap resamples give the intervals. 0 skips them, and is much quicker.
    %(rng)s
    %(progress)s

    Returns
    -------
    ModelComparison
        Each model's curves, the differences between their Ginis, and their ranking.

    References
    ----------
    %(mauguen_begg)s

    Examples
    --------
    %(example_study)s
    %(example_comparison)s
    >>> {name: round(model.method_b.gini.value, 2) for name, model in result.models.items()}
    {'age': 0.25, 'age and smoking': 0.51}
    """
    resampling = Resampling.checked(level, resamples, rng, progress)
    sets = {name: as_names(predictors) for name, predictors in models.items()}
    if not 2 <= len(sets) <= _MOST_MODELS or not all(sets.values()):
        cause = f"from 2 to {_MOST_MODELS} models are needed, each with a predictor"
        raise DataError(cause, "Change the predictors.")
    layout = Layout(outcome, case, counts, matched_by)
    layout.check_prevalence(prevalence)
    names = as_names([name for predictors in sets.values() for name in predictors])
    rows, design = model_rows(data, layout, names, categorical, {})
    ill, well = cases_and_controls(rows)
    share = prevalence_in(rows, prevalence)
    scores = {name: fit_score(rows, design.only(sets[name]), ill, well, share) for name in sets}
    result = _compare(rows, scores, rows["outcome"], [[1]] * len(scores), resampling)
    nested = [gap.method_b for gap in result.differences if set(sets[gap.first]) < set(sets[gap.second])]
    if any(gain.low is not None and gain.low < 0 for gain in nested):
        message = (
            "Where added predictors improve the model little or not at all, the interval for the improvement"
            " is wider than it need be. So a small real improvement may look like none."
        )
        return replace(result, notes=(*result.notes, Note("nested-null", message, "warning")))
    return result


def compare_subtypes(
    data: pd.DataFrame,
    *,
    outcome: str,
    subtype: str,
    predictors: Sequence[str],
    categorical: Collection[str] = (),
    case: object = None,
    counts: str | None = None,
    matched_by: str | None = None,
    level: float = 0.95,
    resamples: int = 500,
    rng: Seed = 0,
    progress: Progress = None,
) -> ModelComparison:
    """Compare how concentrated the risk is for each subtype of a disease.

    The model is fitted to all the cases, and then to each subtype's, always against all the controls
    (Figure 2 of [1]_). In a matched study, each subtype's cases are set against their own controls.

    Parameters
    ----------
    data : DataFrame
        One row a person. Rows with a blank outcome or predictor are left out, with a note.
    %(outcome_column)s
    subtype : str
        The column that gives each case's subtype, of which there are from 2 to 20. It is ignored for
        controls. A case with a blank counts only among all the cases.
    predictors : sequence of str
        The columns to fit the risk from.
    %(categorical)s
    %(case)s
    %(counts_column)s
    %(matched_by)s
    %(level)s
    resamples : int, default 500
        How many bootstrap resamples give the intervals. 0 skips them, and is much quicker.
    %(rng)s
    %(progress)s

    Returns
    -------
    ModelComparison
        A model named "all cases", and one for each subtype, named as in "site = lung".

    References
    ----------
    %(mauguen_begg)s

    Examples
    --------
    %(example_study)s
    >>> study["site"] = ["lung"] * 50 + ["skin"] * 45 + ["lung"] * 5 + [None] * 100
    >>> result = lc.compare_subtypes(study, outcome="ill", subtype="site", predictors=["smokes"], resamples=0)
    >>> result.ranking
    ('site = lung', 'all cases', 'site = skin')
    """
    resampling = Resampling.checked(level, resamples, rng, progress)
    names = as_names(predictors)
    if subtype in names or not names:
        cause = (
            "it gives the subtypes, so it cannot be a predictor, and at least one other predictor is needed"
        )
        raise DataError(cause, "Change the predictors.", column=subtype)
    layout = Layout(outcome, case, counts, matched_by)
    rows, design = model_rows(data, layout, names, categorical, {"subtype": pick(data, subtype)})
    ill, column = rows["outcome"], rows.series("subtype")
    levels = levels_of(column[ill == 1].dropna())
    if not 2 <= len(levels) <= _MOST_MODELS:
        cause = f"from 2 to {_MOST_MODELS} subtypes are needed, but the cases have {len(levels)}"
        raise DataError(cause, "Choose another column.", column=subtype)
    kind = ill * (len(levels) + 1)  # 0 for a control; a case keeps this last number if it has no subtype
    cases, controls = cases_and_controls(rows)
    scores = {"all cases": fit_score(rows, design, cases, controls)}
    for number, name in enumerate(levels, start=1):
        members = ill * (column == name).to_numpy(dtype=bool, na_value=False)
        kind[members == 1] = number
        try:
            scores[f"{subtype} = {label_text(name)}"] = fit_score(rows, design, members * cases, controls)
        except DataError as error:
            raise DataError(f'for the subtype "{label_text(name)}", {error.cause}', error.remedy) from error
    if unknown := int(cases[kind > len(levels)].sum()):
        message = f'{unknown:,} cases have no subtype, and count only in "all cases".'
        rows.note("no-subtype", message, about=["subtype"])
    kinds = [list(range(1, int(kind.max()) + 1)), *([number] for number in range(1, len(levels) + 1))]
    return _compare(rows, scores, kind, kinds, resampling)


def model_rows(
    data: pd.DataFrame,
    layout: Layout,
    names: list[str],
    categorical: Collection[str],
    extra: dict[str, pd.Series],
) -> tuple[Rows, Design]:
    """The complete rows and their design matrix. The `extra` columns come along, and may be blank."""
    numbers, categories = predictor_columns(data, names, categorical, taken=layout.columns)
    rows = study_rows(data, layout, numbers, categories | extra, tuple(extra))
    return rows, build_design(rows, names)


def _compare(
    rows: Rows,
    scores: dict[str, RiskScore],
    kind: Floats,
    kinds: list[list[int]],
    resampling: Resampling,
) -> ModelComparison:
    """Summarise the scores on shared resamples. `kind` and `kinds` are as for `resample_scores`."""
    notes = rows.notes
    draws = resample(rows, list(scores.values()), kind, kinds, resampling, notes)
    models = {}
    for i, (name, score) in enumerate(scores.items()):
        own = list(score.fit.notes if score.fit else ())
        figures = summarise(score, None if draws is None else draws[:, i], resampling, own)
        models[name] = ComparedModel(*figures, cases=int(score.cases.sum()))
        own += design_notes(score)
        notes += [replace(n, message=f"{name}: {n.message}") for n in own if n.severity == "warning"]
    notes += [note for note in own if note.code == "study-design"]  # the same for every model
    merit = {name: (model.validated_gini or model.method_b.gini).value for name, model in models.items()}
    ranking = tuple(sorted(models, key=lambda name: -merit[name]))
    differences = tuple(_differences(models, draws, resampling))
    return ModelComparison(models=models, differences=differences, ranking=ranking, notes=tuple(notes))


def _differences(
    models: dict[str, ComparedModel], draws: Floats | None, resampling: Resampling
) -> Iterator[GiniDifference]:
    for (i, first), (j, second) in combinations(enumerate(models), 2):
        a = Estimate(models[second].method_a.gini.value - models[first].method_a.gini.value)
        b = Estimate(models[second].method_b.gini.value - models[first].method_b.gini.value)
        if draws is not None:
            a = refitting.paired_difference(a.value, draws[:, j, GINI_A] - draws[:, i, GINI_A], resampling)
            b = refitting.paired_difference(b.value, draws[:, j, GINI_B] - draws[:, i, GINI_B], resampling)
        yield GiniDifference(first, second, a, b)
