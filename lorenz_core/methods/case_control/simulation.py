"""Case-control studies drawn from a known truth: the two experiments of Mauguen and Begg (2016)."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from scipy.special import ndtr, ndtri

from lorenz_core.checks import Floats, as_names, check_choice, check_share
from lorenz_core.curve import rank
from lorenz_core.inference.resampling import Progress, Resampling, Seed
from lorenz_core.inputs.people import cases_and_controls
from lorenz_core.models.design import Design
from lorenz_core.models.glm import Fit
from lorenz_core.models.newton import LogisticRefitter
from lorenz_core.results import DataError, Estimate, Note, Result

from .comparisons import model_rows
from .refitting import gini_at
from .risk_score import GINI_B, GINI_B_IN_ORIGINAL, RiskScore
from .study import Layout


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Simulation(Result):
    """Many case-control studies drawn from a known truth, and how their estimates behave.

    Attributes
    ----------
    true_gini : float
        The population's Gini of risk.
    true_k_squared : float
        The variance of its risks over their squared mean.
    runs : DataFrame
        One row a study: `gini_a` and `gini_b` (Methods A and B), `k_squared`, and `gini_new`, which is what
        the study's fitted score really reaches in new people. With resamples there is also `gini_validated`,
        the study's own estimate of `gini_new`.
    summary : DataFrame
        One row for each of those figures: `figure`, `truth`, `mean`, `bias` and `standard_error`.
    %(notes)s

    References
    ----------
    %(mauguen_begg)s

    Examples
    --------
    >>> import lorenz_core as lc
    >>> studies = lc.simulate_lognormal_risks(100, 100, k_squared=1, runs=20)
    >>> studies.summary["figure"].tolist()
    ['gini_a', 'gini_b', 'k_squared', 'gini_new']
    """

    true_gini: float
    true_k_squared: float
    runs: pd.DataFrame
    summary: pd.DataFrame

    def bias_margin(self, figure: str) -> float:
        """How far a figure's bias may be off because only so many studies were simulated.

        Parameters
        ----------
        figure : str
            A column of `runs`, such as "gini_a".

        Returns
        -------
        float
            Half the width of a 95% interval for the figure's mean. Four times the runs halve it.

        Examples
        --------
        >>> import lorenz_core as lc
        >>> studies = lc.simulate_lognormal_risks(100, 100, k_squared=1, runs=50)
        >>> round(studies.bias_margin("gini_a"), 2)
        0.02
        """
        check_choice(figure, "the figure", tuple(self.runs))
        return float(ndtri(0.975) * self.runs[figure].sem())

    def spread(self, figure: str) -> Estimate:
        """A figure's mean over the studies, with the limits between which 95% of the studies fall.

        Parameters
        ----------
        figure : str
            A column of `runs`, such as "gini_a".

        Returns
        -------
        Estimate
            The mean, and the 2.5th and 97.5th percentiles of the studies.

        Examples
        --------
        >>> import lorenz_core as lc
        >>> spread = lc.simulate_lognormal_risks(100, 100, k_squared=1, runs=50).spread("gini_a")
        >>> spread.low < 0.444 < spread.high
        True
        """
        check_choice(figure, "the figure", tuple(self.runs))
        low, high = self.runs[figure].quantile([0.025, 0.975])
        return Estimate(float(self.runs[figure].mean()), float(low), float(high), "range of the studies")


@dataclass(frozen=True)
class _Truth:
    """A population with a known Gini and K squared.

    `draw(cases, controls)` gives the predictors of so many people, cases first. `reach(slopes, noise)` gives
    the Gini in new people of a score with these slopes, whose useless predictors add a spread of `noise`.
    """

    gini: float
    k_squared: float
    draw: Callable[[int, int], Floats]
    reach: Callable[[Floats, float], float]


def simulate_lognormal_risks(
    cases: int,
    controls: int,
    *,
    k_squared: float,
    prevalence: float = 0.01,
    noise_predictors: int = 0,
    runs: int = 1000,
    resamples: int = 0,
    rng: Seed = 0,
    progress: Progress = None,
) -> Simulation:
    """Simulate case-control studies from a population whose risks are lognormal.

    This is the experiment of Table 1 in [1]_. Each study fits its own slope to the log of the true risk.

    Parameters
    ----------
    cases, controls : int
        How many of each a simulated study has, from 10 to 100,000.
    k_squared : float
        The variance of the true risks over their squared mean, from 0 to 50.
    prevalence : float, default 0.01
        The mean of the true risks.
    noise_predictors : int, default 0
        How many useless predictors to add to each study's model, at most 100. They show overfitting.
    runs : int, default 1000
        How many studies to simulate, from 2 to 100,000.
    resamples : int, default 0
        How many bootstrap resamples give each study its validated Gini. 0 leaves that figure out.
    %(rng)s
    %(progress)s

    Returns
    -------
    Simulation
        Each study's figures, and their bias and standard error.

    References
    ----------
    %(mauguen_begg)s

    Examples
    --------
    >>> import lorenz_core as lc
    >>> studies = lc.simulate_lognormal_risks(250, 250, k_squared=0.25, runs=20)
    >>> round(studies.true_gini, 4), len(studies.runs)
    (0.2616, 20)
    """
    resampling = Resampling.checked(0.95, resamples, rng, progress)
    check_share(prevalence, "the prevalence")
    if not 0 <= k_squared <= 50:
        raise DataError(f"K squared must be from 0 to 50, but is {k_squared:g}", "Try 0.25 or 1.")
    sigma = np.sqrt(np.log1p(k_squared))
    mu = np.log(prevalence) - sigma**2 / 2

    def draw(ill: int, well: int) -> Floats:
        # Cases arise in proportion to risk, which shifts a normal by its variance; a risk stops at 1.
        found = np.empty(0)
        while len(found) < ill:
            z = resampling.rng.normal(sigma, 1, ill)
            found = np.append(found, z[resampling.rng.random(ill) < np.exp(-mu - sigma * z)])
        return np.append(found[:ill], resampling.rng.normal(size=well))[:, None]

    def reach(slopes: Floats, noise: float) -> float:
        return float(gini_at(sigma * slopes[0] / max(np.hypot(slopes[0], noise), 1e-300)))

    notes = []
    if (capped := ndtr(sigma + mu / max(sigma, 1e-9))) > 0.03:
        message = (
            f"About {capped:.0%} of cases would have a risk above 100%. Their risk is capped at 100%, which"
            " lowers the estimates."
        )
        notes.append(Note("risks-capped", message, "warning"))
    truth = _Truth(float(gini_at(sigma)), k_squared, draw, reach)
    return _simulate(truth, cases, controls, noise_predictors, runs, resampling, notes)


def simulate_from_study(
    data: pd.DataFrame,
    *,
    outcome: str,
    predictors: Sequence[str],
    cases: int,
    controls: int,
    categorical: Collection[str] = (),
    case: object = None,
    counts: str | None = None,
    prevalence: float = 0.01,
    noise_predictors: int = 0,
    runs: int = 1000,
    resamples: int = 0,
    rng: Seed = 0,
    progress: Progress = None,
) -> Simulation:
    """Simulate case-control studies from a real one, whose fitted model is taken as the truth.

    This is the experiment of Table 2 in [1]_. The real study's controls are the population.

    Parameters
    ----------
    data : DataFrame
        One row a person. Rows with a blank in a column that is used are left out, with a note.
    %(outcome_column)s
    predictors : sequence of str
        The columns to fit the true risk from. Each simulated study refits them.
    cases, controls : int
        How many of each a simulated study has, from 10 to 100,000.
    %(categorical)s
    %(case)s
    %(counts_column)s
    prevalence : float, default 0.01
        The mean of the true risks.
    noise_predictors : int, default 0
        How many useless predictors to add to each study's model, at most 100. They show overfitting.
    runs : int, default 1000
        How many studies to simulate, from 2 to 100,000.
    resamples : int, default 0
        How many bootstrap resamples give each study its validated Gini. 0 leaves that figure out.
    %(rng)s
    %(progress)s

    Returns
    -------
    Simulation
        Each study's figures, and their bias and standard error.

    References
    ----------
    %(mauguen_begg)s

    Examples
    --------
    %(example_study)s
    >>> sizes = {"cases": 50, "controls": 50, "runs": 20}
    >>> studies = lc.simulate_from_study(study, outcome="ill", predictors=["smokes"], **sizes)
    >>> round(studies.true_gini, 2)
    0.4
    """
    resampling = Resampling.checked(0.95, resamples, rng, progress)
    check_share(prevalence, "the prevalence")
    rows, design = model_rows(data, Layout(outcome, case, counts), as_names(predictors), categorical, {})
    model = RiskScore.fitted(design, *cases_and_controls(rows), None)
    assert model.fit
    matrix, share = model.fit.matrix[:, 1:], model.controls / model.controls.sum()
    risk = np.exp(model.scores - model.scores[share > 0].max())
    burden = share * np.minimum(risk * prevalence / (share @ risk), 1)
    burden /= burden.sum()
    curve, _, k_squared = model.curves()
    noise_values = ndtri((np.arange(15) + 0.5) / 15)
    noise_values /= noise_values.std()

    def draw(ill: int, well: int) -> Floats:
        drawn_cases = resampling.rng.choice(len(share), ill, p=burden)
        drawn_controls = resampling.rng.choice(len(share), well, p=share)
        return matrix[np.append(drawn_cases, drawn_controls)]

    def reach(slopes: Floats, noise: float) -> float:
        offsets = noise * noise_values if noise else np.zeros(1)
        scores = (matrix @ slopes + offsets[:, None]).ravel()
        return rank(scores, np.tile(share, len(offsets)), np.tile(burden, len(offsets))).curve.index

    truth = _Truth(curve.index, k_squared, draw, reach)
    return _simulate(truth, cases, controls, noise_predictors, runs, resampling, [])


def _simulate(
    truth: _Truth, cases: int, controls: int, noise: int, runs: int, resampling: Resampling, notes: list[Note]
) -> Simulation:
    _check_count(cases, "cases", 10, 100_000)
    _check_count(controls, "controls", 10, 100_000)
    _check_count(noise, "the number of useless predictors", 0, 100)
    _check_count(runs, "runs", 2, 100_000)
    records = []
    for run in range(runs):
        real = truth.draw(cases, controls)
        predictors = np.hstack([real, resampling.rng.normal(size=(cases + controls, noise))])
        if record := _study(truth, predictors, cases, noise, resampling):
            records.append(record)
        resampling.report((run + 1) / runs)
    if len(records) < max(2, runs / 2):
        raise DataError(
            "in most of the studies, the predictors tell cases from controls perfectly (separation), so no"
            " model can be fitted",
            "Use larger samples or fewer predictors.",
        )
    if len(records) < runs:
        message = (
            f"{runs - len(records)} of {runs} studies are left out. In them the predictors tell cases from"
            " controls perfectly (separation), so no model can be fitted."
        )
        notes.append(Note("runs-failed", message, "warning"))
    table = pd.DataFrame(records)
    summary = _summary(table, truth)
    return Simulation(
        true_gini=truth.gini, true_k_squared=truth.k_squared, runs=table, summary=summary, notes=tuple(notes)
    )


def _check_count(value: int, name: str, least: int, most: int) -> None:
    if not (isinstance(value, int | np.integer) and least <= value <= most):
        raise DataError(f"{name} must be a whole number from {least} to {most:,}", "Change it.")


def _summary(runs: pd.DataFrame, truth: _Truth) -> pd.DataFrame:
    targets = {"k_squared": truth.k_squared, "gini_validated": runs["gini_new"].mean()}
    table = pd.DataFrame({"figure": list(runs), "truth": [targets.get(name, truth.gini) for name in runs]})
    mean = runs.mean().to_numpy()
    return table.assign(mean=mean, bias=mean - table["truth"], standard_error=runs.std().to_numpy())


def _study(
    truth: _Truth, predictors: Floats, cases: int, noise: int, resampling: Resampling
) -> dict[str, float] | None:
    """Fit one simulated study, whose cases come first. None if its predictors separate the two groups."""
    matrix = np.column_stack([np.ones(len(predictors)), predictors])
    ill = (np.arange(len(matrix)) < cases).astype(float)
    start = np.append(np.log(cases / (len(ill) - cases)), np.zeros(predictors.shape[1]))
    (fitted,) = LogisticRefitter(matrix, once=True).fit(ill[None], 1 - ill[None], start)
    if np.isnan(fitted[0]):
        return None
    unused = np.empty(0)
    fit = Fit(Design(predictors, ()), matrix, unused, unused, fitted, unused, unused)
    score = RiskScore(np.arange(len(ill)), ill, 1 - ill, np.round(matrix @ fitted, 10), None, fit)
    a, b, k_squared = score.curves()
    if b.index > 1 - 1e-12:
        return None
    real = len(fitted) - noise
    new = truth.reach(fitted[1:real], float(np.linalg.norm(fitted[real:])))
    record = {"gini_a": a.index, "gini_b": b.index, "k_squared": k_squared, "gini_new": new}
    if resampling.resamples:
        sizes = replace(resampling, progress=None).batches(len(ill))
        resamples = ((resampling.redraw(ill, size), resampling.redraw(1 - ill, size)) for size in sizes)
        draws = np.vstack([score.resample(*counts) for counts in resamples])
        optimism = draws[:, GINI_B] - draws[:, GINI_B_IN_ORIGINAL]
        if np.isnan(optimism).all():
            return None
        record["gini_validated"] = b.index - float(np.nanmean(optimism))
    return record
