"""Areas set against the whole: their ratios, the same shrunken, and the limits of a funnel plot."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np
import pandas as pd
from scipy.special import betainc, chdtrc, gammainc

from lorenz_core.checks import Column, Floats, check_share, whole
from lorenz_core.inference.intervals import gamma_quantile, poisson_limits
from lorenz_core.inputs.counts import count_rows, group_names
from lorenz_core.models.shrinkage import shrink_rates
from lorenz_core.results import DataError, Note, Result

FUNNEL_TAILS = {"95": 0.025, "998": 0.001}
FUNNEL_POINTS = 120
SAME_TOTAL = 0.001  # rounded expected cases add up to the observed to within this share
_FRACTIONAL = Note(
    "fractional-counts",
    "Some case counts are not whole numbers. The limits treat them as cases that were actually counted, so"
    " the limits may be wrong.",
    "warning",
)


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class AreaComparison(Result):
    """The result of `compare_areas`: each area against the whole table.

    Attributes
    ----------
    table : pandas.DataFrame
        One row an area, in the order given: ``group``, ``cases``, ``expected``, their ``ratio``, and the
        ``shrunken`` ratio, each ratio with ``_low`` and ``_high`` limits. ``outside_chance`` is 1 above the
        95% limits of chance and 2 above the 99.8% limits, -1 and -2 below them, and otherwise 0.
        ``outside_wide`` says the same of the limits that allow for overdispersion. For published estimates,
        ``estimate`` and ``precision`` (one over the standard error) replace ``cases`` and ``expected``, and
        the ratios are to the mean.
    dispersion : float
        The sum of (cases - expected)^2 / expected, over one less than the number of areas. Chance alone makes
        it about 1.
    overdispersed : bool
        Whether the dispersion is above 1 by more than chance would make it, at the 5% level.
    spread : float
        The standard deviation of the true ratios, by the method of moments.
    funnel : pandas.DataFrame
        Limits for the ratio at each ``size``, the expected cases or the precision: ``chance_low_95``,
        ``chance_high_95``, ``chance_low_998`` and ``chance_high_998`` for chance alone, and the
        same four with ``wide`` for ``chance``, which allow for overdispersion.
    %(notes)s

    Examples
    --------
    >>> import lorenz_core as lc
    >>> result = lc.compare_areas([20, 30, 70], [1000, 1000, 1000])
    >>> result.dispersion, result.overdispersed
    (17.5, True)
    """

    table: pd.DataFrame
    dispersion: float
    overdispersed: bool
    spread: float
    funnel: pd.DataFrame


def compare_areas(
    cases: Column, population: Column, *, labels: Column = None, rescale: bool = True, level: float = 0.95
) -> AreaComparison:
    """Compare each area's cases with those expected at the whole table's rate, or at outside rates.

    Parameters
    ----------
    cases : array_like
        The number of cases in each area.
    population : array_like
        Each area's people, person-time or expected cases.
    labels : array_like, optional
        Each area's name. By default it is the row's number.
    rescale : bool, default True
        Scale `population` so that the expected cases add up to the observed ones, unless they already do to
        within 0.1%, as rounded expected cases will. With False it holds expected cases from outside rates,
        and the ratios and the funnel are against those. The dispersion and the shrinking are still about the
        table's overall ratio, so that an excess which all areas share is not taken for variation.
    level : float, default 0.95
        The level of the table's intervals. The funnel's limits are always at 95% and 99.8%.

    Returns
    -------
    AreaComparison
        The ratios, as observed and shrunken, with the dispersion and the limits of a funnel plot [1]_.

    Raises
    ------
    DataError
        If a count is negative, there are no cases, or there is only one area.

    Notes
    -----
    A ratio has exact Poisson limits. A shrunken ratio is the posterior mean when true ratios are gamma
    distributed, so that an area with few cases is pulled towards 1. The wide limits are those of the negative
    binomial distribution that such true ratios give. Cases that are not whole numbers get a warning.

    References
    ----------
    .. [1] Spiegelhalter DJ. "Funnel plots for comparing institutional performance". Stat Med 2005; 24:
       1185-1202.

    Examples
    --------
    >>> import lorenz_core as lc
    >>> table = lc.compare_areas([20, 30, 70], [1000, 1000, 1000], labels=["a", "b", "c"]).table
    >>> table["ratio"].tolist(), table["outside_chance"].tolist()
    ([0.5, 0.75, 1.75], [-2, 0, 2])
    """
    tail = (1 - check_share(level, "the confidence level")) / 2
    rows = count_rows(cases, population, "person-time", {"labels": labels})
    if len(rows) < 2:
        raise DataError("there is only one area, so there is nothing to compare", "Give two areas or more.")
    observed = rows["cases"]
    scale = observed.sum() / rows["population"].sum()
    at_own_rate = rows["population"] * (1 if abs(scale - 1) < SAME_TOTAL else scale)
    expected = at_own_rate if rescale else rows["population"]
    dispersion, overdispersed, spread = scatter(observed / at_own_rate - 1, at_own_rate)
    chances = {"chance": partial(_at_least, spread=0), "wide": partial(_at_least, spread=spread)}
    fewest, most = poisson_limits(observed, tail)
    table = pd.DataFrame(
        {
            "group": group_names(rows),
            "cases": observed,
            "expected": expected,
            "ratio": observed / expected,
            "ratio_low": fewest / expected,
            "ratio_high": most / expected,
            **_shrunken(observed, expected, tail),
        }
    )
    sizes = np.geomspace(0.9 * expected.min(), 1.1 * expected.max(), FUNNEL_POINTS)
    funnel = {"size": sizes}
    for kind, at_least in chances.items():
        table[f"outside_{kind}"] = outside(at_least(observed, expected), 1 - at_least(observed + 1, expected))
        for name, beyond in FUNNEL_TAILS.items():
            lowest = np.maximum(_count_at(1 - beyond, at_least, sizes, spread) - 1, 0)
            funnel[f"{kind}_low_{name}"] = lowest / sizes
            funnel[f"{kind}_high_{name}"] = _count_at(beyond, at_least, sizes, spread) / sizes
    return AreaComparison(
        table=table,
        dispersion=dispersion,
        overdispersed=overdispersed,
        spread=spread,
        funnel=pd.DataFrame(funnel),
        notes=(*rows.notes, *([] if whole(observed) else [_FRACTIONAL])),
    )


def scatter(gaps: Floats, weights: Floats) -> tuple[float, bool, float]:
    """The dispersion, whether it is beyond chance, and DerSimonian and Laird's true spread.

    `gaps` are the ratios less their centre, and `weights` are one over their variances.
    """
    freedom, total, squares = len(gaps) - 1, weights.sum(), weights @ gaps**2
    variance = max(squares - freedom, 0) / max(total - weights @ weights / total, 1e-300)
    return float(squares / freedom), bool(chdtrc(freedom, squares) < 0.05), float(np.sqrt(variance))


def outside(so_high: Floats, so_low: Floats) -> Floats:
    """How many of the funnel's limits each area is beyond, from the chance of so high or so low a value."""
    tails = np.array(list(FUNNEL_TAILS.values()))[:, None]
    return (so_high < tails).sum(axis=0) - (so_low < tails).sum(axis=0)


def _at_least(count: Floats, expected: Floats, spread: float) -> Floats:
    """The chance of `count` cases or more. It runs smoothly between whole counts."""
    count = np.maximum(count, 1e-300)
    if spread < 1e-6:
        return gammainc(count, expected)
    shape = spread**-2
    return betainc(count, shape, expected / (expected + shape))


def _count_at(
    chance: float, at_least: Callable[[Floats, Floats], Floats], expected: Floats, spread: float
) -> Floats:
    """The count that is reached with this chance, by bisection."""
    low, high = np.zeros(len(expected)), expected + 40 * np.sqrt(expected + (spread * expected) ** 2) + 10
    for _ in range(40):
        middle = (low + high) / 2
        too_low = at_least(middle, expected) > chance
        low, high = np.where(too_low, middle, low), np.where(too_low, high, middle)
    return low


def _shrunken(observed: Floats, expected: Floats, tail: float) -> dict[str, Floats]:
    """Posterior means, with the limits of the gamma distribution that has the posterior's variance."""
    people = 1e6 * expected.sum() / expected.min()  # so many for each case that no rate comes near 1
    rates, variance, doubts = shrink_rates(observed, people * expected)
    mean, variance = people * rates, people**2 * (variance + (doubts**2).sum(axis=0))
    low, high = (gamma_quantile(p, mean, variance) for p in (tail, 1 - tail))
    return {"shrunken": mean, "shrunken_low": low, "shrunken_high": high}
