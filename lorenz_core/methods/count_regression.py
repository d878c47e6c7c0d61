"""Poisson and negative binomial regression of counts, with the test for extra spread (Abdalla)."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from scipy.special import betaln, chdtrc, gammaln, xlogy

from lorenz_core.checks import FRACTIONAL, Floats, Rows, as_names, pick, whole
from lorenz_core.inference.intervals import estimate, student
from lorenz_core.inference.resampling import Progress, Resampling, Seed
from lorenz_core.inputs.counts import check_counts
from lorenz_core.models.design import build_design, predictor_columns, standardise
from lorenz_core.models.glm import Fit, run_glm, separation_notes, standard_errors
from lorenz_core.results import DataError, Estimate, Result

_LEAST_K, _MOST_K = 1e-9, 1e4


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class CountRegression(Result):
    """Rate ratios and the extra spread of counts: the result of `count_regression`.

    Attributes
    ----------
    model : str
        The model that `table` reports: "negative binomial", or "Poisson" where the dispersion is 0.
    dispersion : Estimate
        The extra spread k: a count with mean mu has variance mu + k mu^2.
    lr_statistic : float
        The likelihood-ratio statistic for k = 0. A large one rejects Poisson.
    p_value : float or None
        Its p-value, half the chi-square tail. It rejects too seldom, because fitting the predictors hides
        some spread. None for fractional counts.
    adjusted_p_value : float or None
        The same test with Cox and Reid's allowance for that, and the one to rely on.
    table : DataFrame
        One row a term: `predictor`, `level`, `reference`, `rate_ratio` with its limits `low` and `high`, and
        `coefficient`.
    ratios : DataFrame
        The same for each `model`: Poisson, scaled Poisson and negative binomial.
    fits : DataFrame
        For Poisson and the negative binomial: `log_likelihood`, `deviance`, `pearson` (chi-square),
        `degrees_of_freedom`, and `deviance_per_df` and `pearson_per_df`, which are near 1 in a good fit.
    %(notes)s

    References
    ----------
    %(abdalla)s

    Examples
    --------
    >>> import pandas as pd
    >>> import lorenz_core as lc
    >>> towns = pd.DataFrame({"area": ["rural"] * 4 + ["urban"] * 4, "people": 10_000})
    >>> towns["ill"] = [4, 16, 7, 13, 9, 35, 14, 22]
    >>> result = lc.count_regression(towns, cases="ill", predictors=["area"], population="people")
    >>> result.model, round(result.dispersion.value, 2)
    ('negative binomial', 0.17)
    """

    model: str
    dispersion: Estimate
    lr_statistic: float
    p_value: float | None
    adjusted_p_value: float | None
    table: pd.DataFrame
    ratios: pd.DataFrame
    fits: pd.DataFrame


def count_regression(
    data: pd.DataFrame,
    *,
    cases: str,
    predictors: Sequence[str],
    population: str | None = None,
    categorical: Collection[str] = (),
    references: Mapping[str, object] | None = None,
    level: float = 0.95,
    resamples: int = 0,
    rng: Seed = 0,
    progress: Progress = None,
) -> CountRegression:
    """Compare rates between groups, allowing for counts that vary more than Poisson counts would.

    Poisson, scaled Poisson and negative binomial models are fitted, and the extra spread is tested [1]_.

    Parameters
    ----------
    data : DataFrame
        One row a group, such as an age band in one place and year.
    cases : str
        The column of counts.
    predictors : sequence of str
        The columns that the rate may depend on.
    population : str, optional
        The column of people or person-years. Without it the ratios compare counts, not rates.
    %(categorical)s
    %(references)s
    %(level)s
    resamples : int, default 0
        Accepted as in the other methods. The intervals come from formulas, so it changes nothing.
    %(unused_rng)s
    %(progress)s

    Returns
    -------
    CountRegression
        The rate ratios, the dispersion with its test, and how well each model fits.

    Raises
    ------
    DataError
        If the model has as many terms as there are rows, or cannot be fitted.

    References
    ----------
    %(abdalla)s

    Examples
    --------
    >>> import pandas as pd
    >>> import lorenz_core as lc
    >>> towns = pd.DataFrame({"area": ["rural"] * 4 + ["urban"] * 4, "people": 10_000})
    >>> towns["ill"] = [4, 16, 7, 13, 9, 35, 14, 22]
    >>> result = lc.count_regression(towns, cases="ill", predictors=["area"], population="people")
    >>> result.table["rate_ratio"].round(2).tolist()  # 80 urban cases against 40 rural
    [2.0]
    """
    resampling = Resampling.checked(level, resamples, rng, progress)
    names = as_names(predictors)
    numbers, categories = predictor_columns(data, names, categorical, taken=[cases])
    size = None if population is None else pick(data, population)
    rows = Rows({"cases": pick(data, cases), "population": size, **numbers}, categories)
    check_counts(rows)
    design, counts = build_design(rows, names, references), rows["cases"]
    if (freedom := len(rows) - len(design.terms) - 1) < 1:
        raise DataError(
            f"the model has {len(design.terms) + 1} terms for {len(rows)} rows, which leaves too few rows to"
            " measure how much the counts vary",
            "Choose fewer predictors, or add rows (more years or places).",
        )
    scaled, centre, scale = standardise(design)
    matrix = np.column_stack([np.ones(len(rows)), scaled])
    offset = np.log(rows["population"]) if "population" in rows else np.zeros(len(rows))
    poisson = Fit(design, matrix, centre, scale, *run_glm(matrix, counts, "count", offset=offset))
    rows.notes += separation_notes(design, poisson.runaway, {"cases": counts})
    resampling.report(0.3)
    k, negative = _negative_binomial(poisson, counts, offset)
    gain = _log_likelihood(counts, negative.fitted, k) - _log_likelihood(counts, poisson.fitted, 0)
    statistic, counted = max(2 * gain, 0), whole(counts)
    _add_notes(rows, k, freedom)
    fits = pd.DataFrame(
        [_goodness("Poisson", counts, poisson, 0), _goodness("negative binomial", counts, negative, k)]
    )
    fits["degrees_of_freedom"] = freedom
    fits[["deviance_per_df", "pearson_per_df"]] = fits[["deviance", "pearson"]] / freedom
    z, t = (resampling.z, student(resampling, freedom)) if counted else (np.nan, np.nan)
    tables = {
        "Poisson": poisson.ratios("rate_ratio", z),
        "scaled Poisson": poisson.ratios("rate_ratio", t * np.sqrt(fits["pearson_per_df"][0])),
        "negative binomial": negative.ratios("rate_ratio", t * _widening(negative, k, freedom) if k else z),
    }
    model = "negative binomial" if k else "Poisson"
    dispersion, adjusted = _dispersion(counts, negative, k, resampling) if counted else (Estimate(k), None)
    resampling.report(1)
    return CountRegression(
        model=model,
        dispersion=dispersion,
        adjusted_p_value=adjusted,
        lr_statistic=float(statistic),
        p_value=float(chdtrc(1, statistic) / 2) if counted else None,
        table=tables[model],
        ratios=pd.concat(tables, names=["model"]).reset_index("model").reset_index(drop=True),
        fits=fits,
        notes=tuple(rows.notes),
    )


def _add_notes(rows: Rows, k: float, freedom: int) -> None:
    if not whole(rows["cases"]):
        rows.notes.append(replace(FRACTIONAL, columns=rows.columns(["cases"])))
    if k == 0:
        rows.note(
            "poisson-kept",
            "The counts vary no more than chance would make them, so the simpler (Poisson) model is used.",
        )
    if "population" not in rows:
        rows.note("no-population", "Without a population, the ratios compare counts, not rates.")
    if freedom < 30:
        consequence = (
            "the extra variation in the counts (dispersion) tends to be underestimated, and its test may"
            " miss it"
        )
        rows.note(
            "few-rows",
            f"The model has few rows for its size ({freedom} degrees of freedom), so {consequence}.",
            "warning",
        )


def _log_likelihood(counts: Floats, mean: Floats, k: float) -> float:
    if k == 0:
        return float(np.sum(xlogy(counts, mean) - mean - gammaln(counts + 1)))
    ways = -betaln(counts + 1, 1 / k) - np.log(counts + 1 / k)
    return float(np.sum(ways + xlogy(counts, k * mean) - (counts + 1 / k) * np.log1p(k * mean)))


def _negative_binomial(poisson: Fit, counts: Floats, offset: Floats) -> tuple[float, Fit]:
    """Alternate between k and the coefficients, which are nearly independent, until k settles.

    statsmodels fits the coefficients, but not k: on sparse counts its own `NegativeBinomial` can stop at
    k = 0 and report convergence, where the maximum is near 2.
    """
    from scipy.optimize import minimize_scalar

    def loss(log_k: float, mean: Floats) -> float:
        return -_log_likelihood(counts, mean, np.exp(log_k))

    k, fit = 0.0, poisson
    for _ in range(100):
        best = minimize_scalar(
            loss, bounds=np.log([_LEAST_K, _MOST_K]), args=(fit.fitted,), options={"xatol": 1e-7}
        )
        if -best.fun < _log_likelihood(counts, poisson.fitted, 0) + 1e-5:
            return 0.0, poisson
        previous, k = k, float(np.exp(best.x))
        coefficients, errors, fitted = run_glm(
            fit.matrix, counts, "count", dispersion=k, start=fit.coefficients, offset=offset
        )
        fit = replace(fit, coefficients=coefficients, errors=errors, fitted=fitted)
        if abs(k - previous) < 1e-4 * k:
            return k, fit
    raise DataError(
        "the negative binomial model could not be fitted (it did not converge)", "Choose fewer predictors."
    )


def _widening(fit: Fit, k: float, freedom: int) -> Floats:
    """How much each standard error grows once the bias of `k` is taken out."""
    # Maximum likelihood underestimates k by about the share of the rows that the terms use up.
    unbiased = k * len(fit.matrix) / freedom
    return (standard_errors(_information(fit, unbiased)) / standard_errors(_information(fit, k)))[1:]


def _information(fit: Fit, k: float) -> Floats:
    return fit.matrix.T @ (fit.matrix * (fit.fitted / (1 + k * fit.fitted))[:, None])


def _dispersion(counts: Floats, fit: Fit, k: float, resampling: Resampling) -> tuple[Estimate, float]:
    """Limits and a test from Cox and Reid's adjusted likelihood, which allows for the fitted coefficients."""
    from scipy.optimize import brentq, minimize_scalar

    def loss(log_k: float) -> float:
        sizes = np.maximum(np.linalg.eigvalsh(_information(fit, np.exp(log_k))), 1e-6)
        return float(np.log(sizes).sum() / 2 - _log_likelihood(counts, fit.fitted, np.exp(log_k)))

    least, most = np.log([_LEAST_K, _MOST_K])
    best = minimize_scalar(loss, bounds=(least, most))

    def excess(log_k: float) -> float:
        return float(2 * (loss(log_k) - best.fun) - resampling.z**2)

    low = np.exp(brentq(excess, least, best.x)) if excess(least) > 0 else 0.0
    high = np.exp(brentq(excess, best.x, most)) if excess(most) > 0 else np.inf
    statistic = max(2 * (loss(least) - best.fun), 0)
    return estimate(k, low, high, "adjusted profile likelihood"), float(chdtrc(1, statistic) / 2)


def _goodness(name: str, counts: Floats, fit: Fit, k: float) -> dict[str, object]:
    mean, reached = np.maximum(fit.fitted, 1e-100), _log_likelihood(counts, fit.fitted, k)
    return {
        "model": name,
        "log_likelihood": reached,
        "deviance": max(2 * (_log_likelihood(counts, counts, k) - reached), 0),
        "pearson": np.sum((counts - mean) ** 2 / (mean + k * mean**2)),
    }
