"""The reported logistic, Poisson and negative binomial fits, made by statsmodels."""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np
import pandas as pd
from scipy.special import expit

from lorenz_core.checks import Floats
from lorenz_core.quiet import quietly
from lorenz_core.results import DataError, Note, first_few

from .design import Design, standardise
from .newton import LogisticRefitter
from .separation import separating_alone

_RUNAWAY_ERROR = 100.0
_MOST_GAIN = 1e-3  # in deviance: the estimates are then within 0.03 standard errors of the maximum


@dataclass(frozen=True, eq=False)
class Fit:
    """A fit on the standardised `matrix`, whose first column is the intercept."""

    design: Design
    matrix: Floats
    centre: Floats
    scale: Floats
    coefficients: Floats
    errors: Floats
    fitted: Floats
    notes: tuple[Note, ...] = ()

    @property
    def slopes(self) -> Floats:
        """Coefficients in the predictors' own units."""
        return self.coefficients[1:] / self.scale

    @property
    def intercept(self) -> float:
        return float(self.coefficients[0] - self.slopes @ self.centre)

    @cached_property
    def runaway(self) -> Floats:
        """Which terms have no finite estimate, the intercept apart."""
        return runaway_terms(self.errors, self.matrix)[1:]

    def ratios(self, name: str, critical: float | Floats) -> pd.DataFrame:
        """One row a term: exp(coefficient) with Wald limits; blank where it has no finite estimate."""
        slopes = np.where(self.runaway, np.nan, self.slopes)
        margin = critical * self.errors[1:] / self.scale
        table = pd.DataFrame(
            [vars(term) for term in self.design.terms], columns=["predictor", "level", "reference"]
        )
        with np.errstate(over="ignore"):
            limits = {name: np.exp(slopes), "low": np.exp(slopes - margin), "high": np.exp(slopes + margin)}
        return table.assign(**limits, coefficient=slopes)


def run_glm(
    matrix: Floats,
    response: Floats,
    family: Literal["logistic", "count"],
    *,
    dispersion: float = 0,
    start: Floats | None = None,
    offset: Floats | None = None,
    weights: Floats | None = None,
) -> tuple[Floats, Floats, Floats]:
    """Coefficients, standard errors and fitted means. Counts are Poisson when `dispersion` is 0."""
    # Imported here because statsmodels takes about a second to load.
    from statsmodels.genmod import families
    from statsmodels.genmod.generalized_linear_model import GLM

    if family == "logistic":
        distribution = families.Binomial()
    else:
        distribution = families.NegativeBinomial(alpha=dispersion) if dispersion else families.Poisson()
    # Separation and the like are found from the standard errors, and named by column.
    with quietly(), np.errstate(all="ignore"):
        try:
            model = GLM(response, matrix, distribution, offset=offset, var_weights=weights, hasconst=True)
            fit = model.fit(start, tol=1e-9)
        except (ValueError, np.linalg.LinAlgError) as error:
            raise DataError("the model cannot be fitted", "Choose fewer predictors.") from error
        mean = np.asarray(fit.fittedvalues)
    variance = mean * (1 - mean) if family == "logistic" else mean / (1 + dispersion * mean)
    information = matrix.T @ (matrix * (variance * model.var_weights)[:, None])
    residuals = model.var_weights * (response - mean) / (1 + dispersion * mean)
    _require_maximum(matrix.T @ residuals, information)
    return np.asarray(fit.params), standard_errors(information), mean


def _require_maximum(gradient: Floats, information: Floats) -> None:
    """Refuse a fit that one more Newton step would still improve.

    statsmodels' own `converged` says only that the deviance stood still, which rounding error can prevent
    with very large counts, and which can also happen far from the maximum.
    """
    if np.isfinite(information).all():
        sizes, directions = np.linalg.eigh(information)
        if (gradient @ directions) ** 2 @ (1 / np.maximum(sizes, 1e-6)) < _MOST_GAIN:
            return
    raise DataError(
        "the model could not be fitted (it did not converge)",
        "Choose fewer predictors, merge rare categories, or check for extreme values.",
    )


def standard_errors(information: Floats) -> Floats:
    """Standard errors that are huge, not missing, in directions that the data leave open."""
    sizes, directions = np.linalg.eigh(information)
    return np.sqrt(directions**2 @ (1 / np.maximum(sizes, 1e-12)))


def runaway_terms(errors: Floats, matrix: Floats) -> Floats:
    """Which coefficients head for infinity: their error is huge, even allowing for correlated columns."""
    return ~(errors < _RUNAWAY_ERROR * standard_errors(matrix.T @ matrix / len(matrix)))


def fit_logistic(design: Design, cases: Floats, controls: Floats) -> Fit:
    """Fit counts of cases and controls, one row a pattern of predictors."""
    totals = cases + controls
    scaled, centre, scale = standardise(design, totals)
    if culprits := separating_alone(design, cases, controls):
        raise separation_error(culprits)
    matrix = np.column_stack([np.ones(len(scaled)), scaled])
    seen = totals > 0
    start = None
    if matrix.size > 100_000:  # a start at the answer saves statsmodels most of its slow iterations
        flat = np.append(np.log(cases.sum() / controls.sum()), np.zeros(len(scale)))
        start = np.nan_to_num(LogisticRefitter(matrix, once=True).fit(cases[None], controls[None], flat)[0])
    response = cases[seen] / totals[seen]
    coefficients, errors, _ = run_glm(matrix[seen], response, "logistic", start=start, weights=totals[seen])
    fitted = expit(matrix @ coefficients)
    runaway = runaway_terms(errors, matrix)[1:]
    notes = separation_notes(design, runaway, {"cases": cases, "controls": controls})
    if np.all((fitted * (1 - fitted))[seen] < 1e-7):
        raise separation_error([term.predictor for term in design.terms])
    return Fit(design, matrix, centre, scale, coefficients, errors, fitted, tuple(notes))


def separation_error(predictors: list[str]) -> DataError:
    names = list(dict.fromkeys(predictors))
    return DataError(
        f"{first_few(names, quote=True)} can tell cases from the rest without error, in all or part of the"
        " data (separation), so the model cannot be fitted",
        "Leave out any predictor that is a result of the outcome, simplify the model, or add data.",
        column=names[0] if len(names) == 1 else None,
    )


def separation_notes(design: Design, runaway: Floats, counts: dict[str, Floats]) -> list[Note]:
    """Explain each runaway coefficient by a level that lacks cases or controls, or refuse the model.

    Such a level's fitted risk has a limit (0 or 1), so curves and other terms stand; only its ratio does not.
    """
    notes, unexplained = [], []
    for name in dict.fromkeys(term.predictor for term, far in zip(design.terms, runaway, strict=True) if far):
        levels = _levels(design.only([name]))
        lacking = [
            f'the level "{level}" has no {kind}'
            for level, member in levels.items()
            for kind, count in counts.items()
            if count[member].sum() == 0
        ]
        if lacking and len(lacking) >= len(levels):  # it alone gives the outcome away
            raise separation_error([name])
        if not lacking:
            unexplained.append(name)
        message = (
            f'In "{name}", {first_few(lacking)} (separation), so ratios that involve that level cannot be'
            " worked out."
        )
        remedy = "To get them, merge it with a similar level."
        notes.append(Note("separation", f"{message} {remedy}", "warning", (name,)))
    if unexplained:
        raise separation_error(unexplained)
    return notes


def _levels(design: Design) -> dict[str, Floats]:
    """The rows of each level of one predictor; a number with only two values has levels too."""
    first = design.terms[0]
    if first.reference is not None:
        members = {
            str(term.level): column == 1 for term, column in zip(design.terms, design.matrix.T, strict=True)
        }
        return {first.reference: design.matrix.sum(axis=1) == 0, **members}
    values = np.unique(design.matrix)
    return {f"{value:g}": design.matrix[:, 0] == value for value in values} if len(values) == 2 else {}
