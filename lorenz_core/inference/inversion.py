"""How much of a grouped curve is noise: the Monte Carlo test, and limits by inverting it.

Sorting by observed rates bends the curve even when every risk is equal. So we simulate counts along a
path of true rates, from equal to extreme, and ask at which true Gini the observed one would be typical
(the estimate), unusually high (the lower limit) or unusually low (the upper limit). Pietra and each
height of the curve are treated alike.
"""

from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from scipy.special import expit, logit

from lorenz_core.checks import Floats
from lorenz_core.curve import GRID, Band, Curve, cumulative, heights, indices, sort_many
from lorenz_core.results import Estimate

from .intervals import estimate
from .patterns import RatePatterns
from .resampling import Resampling

METHOD = "test inversion"
_POWERS = np.array([0.3, 0.55, 0.78, 1.0, 1.25, 1.6, 2.2, 3.5, 7.0, 25.0])
_WORK = 450_000  # groups times draws at one power; many groups give a tight distribution, needing few draws


@dataclass(frozen=True, eq=False)
class Adjustment:
    """The estimated figures of the true rates; `chance` and `chance_gini` are what equal risk gives."""

    p_value: float
    gini: Estimate
    pietra: Estimate
    curve: Curve
    chance: Band
    chance_gini: float

    @property
    def fields(self) -> dict[str, Any]:
        """The figures under the names that every noise-adjusted result gives them."""
        return {
            "adjusted_gini": self.gini,
            "adjusted_pietra": self.pietra,
            "adjusted_curve": self.curve,
            "p_value": self.p_value,
        }


def _figures(cases: Floats, population: Floats, against_healthy: bool) -> Floats:
    """Gini, Pietra and the gap below the diagonal along GRID: one row a draw. All grow with inequality."""
    across = np.maximum(population - cases, 0) if against_healthy else population
    x, y = map(cumulative, sort_many(cases / np.maximum(population, 1e-300), across, cases))
    figures = np.column_stack([indices(x, y), (x - y).max(axis=1), GRID - heights(x, y)])
    figures[(y[:, -1] == 0) | (x[:, -1] == 0)] = 0
    return figures


def equal_risk_draws(
    cases: Floats, population: Floats, people: bool, resampling: Resampling, size: int
) -> Floats:
    """The same total of cases, shared out by chance alone."""
    total = int(cases.sum())
    if not people:
        return resampling.rng.multinomial(total, population / population.sum(), size)
    if population.sum() < 1e9 and np.all(population == np.rint(population)):
        return resampling.rng.multivariate_hypergeometric(population.astype(np.int64), total, size)
    return resampling.rng.binomial(_whole_people(population), total / population.sum(), (size, len(cases)))


def _whole_people(population: Floats) -> Floats:
    return np.maximum(np.rint(population), 1).astype(np.int64)


def _risks(log_odds: Floats, population: Floats, total: float) -> Floats:
    """Risks with these odds ratios that give `total` expected cases, by safeguarded Newton steps."""
    centre = logit(total / population.sum())
    low, high = centre - log_odds.max(axis=1), centre - log_odds.min(axis=1)
    shift = centre - log_odds @ population / population.sum()
    for _ in range(40):
        risks = expit(log_odds + shift[:, None])
        excess = risks @ population - total
        if np.abs(excess).max() < 1e-3 * min(total, population.sum() - total):
            break
        low, high = np.where(excess < 0, shift, low), np.where(excess > 0, shift, high)
        step = shift - excess / np.maximum((risks * (1 - risks)) @ population, 1e-12)
        shift = np.where((step >= low) & (step <= high), step, (low + high) / 2)
    return risks


def _share_out(counts: Floats, expected: Floats, resampling: Resampling) -> Floats:
    """The total of `counts`, drawn in proportion to each row of `expected`."""
    return resampling.rng.multinomial(round(counts.sum()), expected / expected.sum(axis=1, keepdims=True))


def _simulate(
    cases: Floats, population: Floats, people: bool, against_healthy: bool, resampling: Resampling
) -> tuple[Floats, Floats]:
    """True and observed figures, indexed by power, draw and figure."""
    patterns = RatePatterns(cases, population, people)
    draws = min(max(resampling.resamples // 4, 20), max(_WORK // len(cases), 60))
    true, seen = [], []
    for size in resampling.batches(len(cases) * 4, draws):
        pattern = patterns.draw(resampling.rng, size)
        pattern -= pattern.max(axis=1, keepdims=True)
        for power in _POWERS:
            rates = _risks(power * pattern, population, cases.sum()) if people else np.exp(power * pattern)
            expected = population * rates
            true.append(_figures(expected, population, against_healthy))
            if against_healthy:  # the two groups are sampled apart, so each result's total varies too
                ill = _share_out(cases, expected, resampling)
                well = _share_out(population - cases, population - expected, resampling)
                seen.append(_figures(ill, ill + well, True))
            elif people:
                ill = resampling.rng.binomial(_whole_people(population), np.minimum(expected / population, 1))
                seen.append(_figures(ill, population, False))
            else:
                seen.append(_figures(_share_out(cases, expected, resampling), population, False))
    steps = len(_POWERS)
    by_power = [np.array([np.vstack(found[i::steps]) for i in range(steps)]) for found in (true, seen)]
    return by_power[0], by_power[1]


def _crossing(levels: Floats, target: Floats, *, last: bool = False) -> Floats:
    """Where along the path (a fractional row) each rising column of `levels` meets its target."""
    levels = np.maximum.accumulate(levels, axis=0)
    passed = (levels <= target + 1e-9 if last else levels < target - 1e-9).sum(axis=0)
    end = np.clip(passed, 1, len(levels) - 1)
    before, after = (np.take_along_axis(levels, row[None], 0)[0] for row in (end - 1, end))
    inside = end - 1 + np.clip((target - before) / np.maximum(after - before, 1e-300), 0, 1)
    return np.where(passed == 0, 0, np.where(passed == len(levels), np.inf, inside))


def _figures_at(path: Floats, position: Floats) -> Floats:
    """Each figure (a column of `path`) at its own fractional row `position`."""
    steps = np.arange(len(path))
    return np.array([np.interp(at, steps, column) for at, column in zip(position, path.T, strict=True)])


def _most_unequal(share: float) -> Floats:
    """The largest attainable figures: every case in the smallest `share` that could hold them."""
    return np.concatenate([[1 - share] * 2, GRID - np.interp(GRID, [0, 1 - share, 1], [0, 0, 1])])


def _percentiles_along_path(null: Floats, true: Floats, seen: Floats, tail: float) -> tuple[Floats, Floats]:
    """The true figures at each step of the path, and the low, middle and high figures observed there.

    The first step is equal risk, whose draws are `null`; `true` and `seen` come from `_simulate`.
    """
    path = np.vstack([np.zeros(null.shape[1]), true.mean(axis=1)])
    typical = np.vstack([null.mean(axis=0), seen.mean(axis=1)])
    # Draws at one power differ in their true figure. Move each along the path to their common mean,
    # so that the spread which remains is the noise of counting and the doubt about the pattern.
    rise, run = np.gradient(typical, axis=0)[1:], np.gradient(path, axis=0)[1:]
    slope = np.clip(rise / np.maximum(run, 1e-12), 0, 1)
    seen -= slope[:, None] * (true - path[1:, None])
    levels = [tail, 0.5, 1 - tail]
    chance = np.quantile(null, levels, axis=0, method="weibull")
    spread = np.quantile(np.sort(seen, axis=1), levels, axis=1, method="weibull")
    return path, np.concatenate([chance[:, None], spread], axis=1)


def adjust(
    cases: Floats, population: Floats, people: bool, resampling: Resampling, *, against_healthy: bool = False
) -> Adjustment:
    """Test equal risk, and estimate the true curve, from whole counts in two groups or more.

    `against_healthy` plots the cases against the other people, as for a diagnostic test, not against
    everyone.
    """
    order = np.lexsort((cases, population))  # the draws must not depend on the order of rows
    cases, population = np.rint(cases[order]), population[order]
    figures = partial(_figures, population=population, against_healthy=against_healthy)
    observed = figures(cases[None])[0]
    null_draws = min(resampling.resamples, max(5 * _WORK // len(cases), 199))
    sizes = resampling.stage(0, 0.1).batches(len(cases), null_draws)
    null = np.vstack([figures(equal_risk_draws(cases, population, people, resampling, n)) for n in sizes])
    p_value = (1 + np.sum(null[:, 0] >= observed[0] - 1e-12)) / (1 + len(null))

    true, seen = _simulate(cases, population, people, against_healthy, resampling.stage(0.1, 1))
    path, (lowest, middle, highest) = _percentiles_along_path(null, true, seen, resampling.tail)

    low = _figures_at(path, _crossing(highest, observed))
    # Counts more even than chance allows would otherwise give an interval of no width.
    reach = _crossing(lowest, np.maximum(observed, np.quantile(null, 0.1, axis=0)), last=True)
    fewest = max(population.min(), cases.sum()) if people else population.min()  # who could hold every case
    smallest = 1e-12 if against_healthy else fewest / population.sum()
    high = np.where(np.isinf(reach), _most_unequal(smallest), _figures_at(path, reach))
    best = np.minimum(_figures_at(path, np.full(len(observed), _crossing(middle, observed)[0])), observed)
    if p_value > max(resampling.tail, 1 / (1 + len(null))):
        low[0] = 0

    curve = Curve(GRID, np.r_[0, (GRID - best[2:])[1:-1], 1])
    return Adjustment(
        p_value=float(p_value),
        gini=estimate(max(best[0], 0), low[0], high[0], METHOD),
        pietra=estimate(max(best[1], 0), low[1], high[1], METHOD),
        curve=curve.with_band(GRID - high[2:], GRID - low[2:], METHOD),
        chance=Band(GRID, GRID - highest[0, 2:], GRID - lowest[0, 2:], "Monte Carlo under equal risk"),
        chance_gini=float(null[:, 0].mean()),
    )
