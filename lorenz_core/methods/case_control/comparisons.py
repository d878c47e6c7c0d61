"""Several case-control models on the same people (Mauguen and Begg 2016, Figures 1 and 2)."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import combinations

import pandas as pd

from lorenz_core.checks import Floats, Rows, as_names, check_share, label_text, pick
from lorenz_core.inference.resampling import Progress, Resampling, Seed
from lorenz_core.inputs.people import outcome_rows, require_both
from lorenz_core.models.design import Design, build_design, levels_of, predictor_columns
from lorenz_core.results import DataError, Estimate, Note, Result

from . import refitting
from .curve import RiskCurve, design_notes, summarise
from .risk_score import GINI_A, GINI_B, RiskScore

_MOST_MODELS = 20


@dataclass(frozen=True, eq=False)
class ComparedModel:
    method_a: RiskCurve
    method_b: RiskCurve
    k_squared: Estimate
    validated_gini: Estimate | None
    cases: int


@dataclass(frozen=True, eq=False)
class GiniDifference:
    """The Gini of `second` less that of `first`."""

    first: str
    second: str
    method_a: Estimate
    method_b: Estimate


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class ModelComparison(Result):
    """`ranking` names the models from the highest Gini down: the validated one, where there are resamples."""

    models: dict[str, ComparedModel]
    differences: tuple[GiniDifference, ...]
    ranking: tuple[str, ...]


def compare_models(
    data: pd.DataFrame,
    *,
    outcome: str,
    models: Mapping[str, Sequence[str]],
    categorical: Collection[str] = (),
    prevalence: float | None = None,
    case: object = None,
    level: float = 0.95,
    resamples: int = 500,
    rng: Seed = 0,
    progress: Progress = None,
) -> ModelComparison:
    """Fit each named set of predictors to the rows that are complete for all of them.

    Nested sets show what each step adds. Sets of one predictor each rank exposures by their Gini.
    """
    resampling = Resampling.checked(level, resamples, rng, progress)
    sets = {name: as_names(predictors) for name, predictors in models.items()}
    if not 2 <= len(sets) <= _MOST_MODELS or not all(sets.values()):
        cause = f"from 2 to {_MOST_MODELS} models are needed, each with a predictor"
        raise DataError(cause, "Change the predictors.")
    if prevalence is not None:
        check_share(prevalence, "the prevalence")
    names = as_names([name for predictors in sets.values() for name in predictors])
    rows, design = model_rows(data, outcome, names, categorical, case, {})
    ill = rows["outcome"]
    scores = {name: RiskScore.fitted(design.only(sets[name]), ill, 1 - ill, prevalence) for name in sets}
    result = _compare(scores, ill, [[1]] * len(scores), resampling, rows.notes)
    nested = [gap.method_b for gap in result.differences if set(sets[gap.first]) < set(sets[gap.second])]
    if any(gain.low is not None and gain.low < 0 for gain in nested):
        message = (
            "Where a step adds little or nothing, the interval for its gain is too wide, and so is cautious"
            " as a test."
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
    level: float = 0.95,
    resamples: int = 500,
    rng: Seed = 0,
    progress: Progress = None,
) -> ModelComparison:
    """Fit all cases, and then each subtype of case, against all the controls, whose `subtype` is ignored."""
    resampling = Resampling.checked(level, resamples, rng, progress)
    names = as_names(predictors)
    if subtype in names or not names:
        cause = "the subtypes need predictors other than this"
        raise DataError(cause, "Change the predictors.", column=subtype)
    rows, design = model_rows(data, outcome, names, categorical, case, {"subtype": pick(data, subtype)})
    ill, column = rows["outcome"], rows.series("subtype")
    levels = levels_of(column[ill == 1].dropna())
    if not 2 <= len(levels) <= _MOST_MODELS:
        cause = f"from 2 to {_MOST_MODELS} subtypes are needed, but the cases have {len(levels)}"
        raise DataError(cause, "Choose another column.", column=subtype)
    kind = ill * (len(levels) + 1)  # 0 for a control; a case keeps this last number if it has no subtype
    scores = {"all cases": RiskScore.fitted(design, ill, 1 - ill, None)}
    for number, name in enumerate(levels, start=1):
        members = ill * (column == name).to_numpy(dtype=bool, na_value=False)
        kind[members == 1] = number
        try:
            scores[f"{subtype} = {label_text(name)}"] = RiskScore.fitted(design, members, 1 - ill, None)
        except DataError as error:
            raise DataError(f'for the subtype "{label_text(name)}", {error.cause}', error.remedy) from error
    if unknown := int((kind > len(levels)).sum()):
        message = f'{unknown:,} cases have no subtype, and count only in "all cases".'
        rows.note("no-subtype", message, about=["subtype"])
    kinds = [list(range(1, int(kind.max()) + 1)), *([number] for number in range(1, len(levels) + 1))]
    return _compare(scores, kind, kinds, resampling, rows.notes)


def model_rows(
    data: pd.DataFrame,
    outcome: str,
    names: list[str],
    categorical: Collection[str],
    case: object,
    extra: dict[str, pd.Series],
) -> tuple[Rows, Design]:
    """The complete rows and their design matrix. The `extra` columns come along, and may be blank."""
    numbers, categories = predictor_columns(data, names, categorical, taken=[outcome])
    rows = outcome_rows(pick(data, outcome), case, numbers, categories | extra, may_be_blank=tuple(extra))
    require_both(rows)
    return rows, build_design(rows, names)


def _compare(
    scores: dict[str, RiskScore],
    kind: Floats,
    kinds: list[list[int]],
    resampling: Resampling,
    notes: list[Note],
) -> ModelComparison:
    """Summarise the scores on shared resamples. `kind` and `kinds` are as for `resample_scores`."""
    draws = None
    if resampling.resamples:
        draws = refitting.resample_scores(list(scores.values()), kind, kinds, resampling, notes)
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
