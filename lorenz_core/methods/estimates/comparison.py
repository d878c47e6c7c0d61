"""Published estimates set against their mean, as `compare_areas` sets counts."""

import numpy as np
import pandas as pd
from scipy.special import ndtr, ndtri, softmax

from lorenz_core.checks import Floats
from lorenz_core.methods.funnel import FUNNEL_POINTS, FUNNEL_TAILS, AreaComparison, outside, scatter

from .groups import Groups

_FEWEST = 3  # with fewer groups, nothing can be said of the spread of their true values


def compare_estimates(groups: Groups, names: Floats, z: float) -> AreaComparison | None:
    """None without errors. A group whose error is zero is given the smallest of the others'."""
    if groups.errors is None or len(names) < _FEWEST:
        return None
    mean, se = groups.mean, groups.errors.mean(axis=0)
    se = np.maximum(se, se[se > 0].min())
    ratios, noise = groups.estimates / mean, se / mean
    dispersion, overdispersed, spread = scatter(ratios - np.average(ratios, weights=noise**-2), noise**-2)
    shrunken, doubt = _shrink(ratios, noise)
    below, above = z * groups.errors / mean
    table = pd.DataFrame(
        {
            "group": names,
            "estimate": groups.estimates,
            "precision": 1 / se,
            "ratio": ratios,
            "ratio_low": ratios - below,
            "ratio_high": ratios + above,
            "shrunken": shrunken,
            "shrunken_low": np.maximum(shrunken - z * doubt, 0),
            "shrunken_high": shrunken + z * doubt,
        }
    )
    sizes = np.geomspace(0.9 / se.max(), 1.1 / se.min(), FUNNEL_POINTS)
    funnel = {"size": sizes}
    for kind, extra in (("chance", 0), ("wide", spread)):
        score = (ratios - 1) / np.hypot(noise, extra)
        table[f"outside_{kind}"] = outside(ndtr(-score), ndtr(score))
        for name, tail in FUNNEL_TAILS.items():
            reach = -ndtri(tail) * np.hypot(1 / (sizes * mean), extra)
            funnel |= {f"{kind}_low_{name}": np.maximum(1 - reach, 0), f"{kind}_high_{name}": 1 + reach}
    return AreaComparison(
        table=table,
        dispersion=dispersion,
        overdispersed=overdispersed,
        spread=spread,
        funnel=pd.DataFrame(funnel),
    )


def _shrink(values: Floats, noise: Floats) -> tuple[Floats, Floats]:
    """Posterior means and standard deviations for normal true values, whose spread has a flat prior."""
    spreads = np.geomspace(noise.min() / 20, 10 * (values.std() + noise.mean()), 60)[:, None]
    weights = 1 / (spreads**2 + noise**2)
    total = weights.sum(axis=1, keepdims=True)
    gaps = values - (weights @ values)[:, None] / total
    fit = (np.log(weights) - weights * gaps**2).sum(axis=1, keepdims=True) - np.log(total)
    posterior = softmax(fit / 2 + np.log(spreads)).ravel()
    pull = weights * noise**2
    means = values - pull * gaps
    best = posterior @ means
    return best, np.sqrt(posterior @ ((1 - pull) * noise**2 + pull**2 / total + (means - best) ** 2))
