"""Several case-control models on the same people (Mauguen and Begg 2016, Figures 1 and 2)."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import combinations

import numpy as np
import pandas as pd

from lorenz_core.checks import Floats, Rows, as_names, check_share, label_text, pick
from lorenz_core.inference.resampling import Progress, Resampling, Seed
from lorenz_core.inputs.people import outcome_rows, require_both
from lorenz_core.models.design import Design, build_design, levels_of, predictor_columns
from lorenz_core.results import DataError, Estimate, Note, Result

from . import refitting
from .curve import RiskCurve, design_notes, summarise
from .risk_score import GINI_A, GINI_B, RiskScore

_MOST = 20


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
    plan = Resampling.checked(level, resamples, rng, progress)
    sets = {name: as_names(predictors) for name, predictors in models.items()}
    if not 2 <= len(sets) <= _MOST or not all(sets.values()):
        raise DataError(
            f"from 2 to {_MOST} models are needed, each with a predictor", "Change the predictors."
        )
    if prevalence is not None:
        check_share(prevalence, "the prevalence")
    names = as_names([name for predictors in sets.values() for name in predictors])
    rows, design = model_rows(data, outcome, names, categorical, case, {})
    ill = rows["outcome"]
    scores = {name: RiskScore.fitted(design.only(sets[name]), ill, 1 - ill, prevalence) for name in sets}
    result = _compare(scores, ill, [[1]] * len(scores), plan, rows.notes)
    if any(
        set(sets[gap.first]) < set(sets[gap.second]) and (gap.method_b.low or 0) < 0
        for gap in result.differences
    ):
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
    plan = Resampling.checked(level, resamples, rng, progress)
    names = as_names(predictors)
    if subtype in names or not names:
        raise DataError(
            "the subtypes need predictors other than this", "Change the predictors.", column=subtype
        )
    rows, design = model_rows(data, outcome, names, categorical, case, {"subtype": pick(data, subtype)})
    ill, column = rows["outcome"], rows.series("subtype")
    levels = levels_of(column[ill == 1].dropna())
    if not 2 <= len(levels) <= _MOST:
        cause = f"from 2 to {_MOST} subtypes are needed, but the cases have {len(levels)}"
        raise DataError(cause, "Choose another column.", column=subtype)
    kind = ill * (len(levels) + 1)
    scores = {"all cases": RiskScore.fitted(design, ill, 1 - ill, None)}
    for number, name in enumerate(levels, start=1):
        members = ill * (column == name).to_numpy(dtype=bool, na_value=False)
        kind[members == 1] = number
        try:
            scores[f"{subtype} = {label_text(name)}"] = RiskScore.fitted(design, members, 1 - ill, None)
        except DataError as error:
            raise DataError(f'for the subtype "{label_text(name)}", {error.cause}', error.remedy) from error
    if unknown := int((kind > len(levels)).sum()):
        rows.notes.append(
            Note("no-subtype", f'{unknown:,} cases have no subtype, and count only in "all cases".')
        )
    kinds = [list(range(1, int(kind.max()) + 1)), *([number] for number in range(1, len(levels) + 1))]
    return _compare(scores, kind, kinds, plan, rows.notes)


def model_rows(
    data: pd.DataFrame,
    outcome: str,
    names: list[str],
    categorical: Collection[str],
    case: object,
    extra: dict[str, pd.Series],
) -> tuple[Rows, Design]:
    numbers, categories = predictor_columns(data, names, categorical, taken=[outcome])
    rows = outcome_rows(pick(data, outcome), case, numbers, categories | extra, may_be_blank=tuple(extra))
    require_both(rows)
    return rows, build_design(rows, names)


def _compare(
    scores: dict[str, RiskScore], kind: Floats, kinds: list[list[int]], plan: Resampling, notes: list[Note]
) -> ModelComparison:
    draws = (
        refitting.resample_scores(list(scores.values()), kind, kinds, plan, notes) if plan.resamples else None
    )
    models = {}
    for i, (name, score) in enumerate(scores.items()):
        own = list(score.fit.notes if score.fit else ())
        figures = summarise(score, None if draws is None else draws[:, i], plan, own)
        models[name] = ComparedModel(*figures, cases=int(score.cases.sum()))
        own += design_notes(score)
        notes += [Note(n.code, f"{name}: {n.message}", n.severity) for n in own if n.severity == "warning"]

    notes += [note for note in own if note.code == "study-design"]
    differences = []
    for (i, first), (j, second) in combinations(enumerate(models), 2):
        gaps = []
        for method, column in (("method_a", GINI_A), ("method_b", GINI_B)):
            gap = getattr(models[second], method).gini.value - getattr(models[first], method).gini.value
            again = None if draws is None else draws[:, j, column] - draws[:, i, column]
            gaps.append(Estimate(gap) if again is None else refitting.paired_difference(gap, again, plan))
        differences.append(GiniDifference(first, second, *gaps))
    merit = [(model.validated_gini or model.method_b.gini).value for model in models.values()]
    ranking = tuple(list(models)[i] for i in np.argsort(-np.array(merit), kind="stable"))
    return ModelComparison(models=models, differences=tuple(differences), ranking=ranking, notes=tuple(notes))
