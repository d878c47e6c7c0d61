"""The case-control bootstrap: resample cases and controls separately, refit, and undo the overfitting."""

from collections.abc import Sequence

import numpy as np
from scipy.special import chndtrinc, ndtr, ndtri

from lorenz_core.checks import Floats
from lorenz_core.curve import GRID, Curve
from lorenz_core.inference.intervals import estimate
from lorenz_core.inference.resampling import Resampling, usable
from lorenz_core.models.design import patterns
from lorenz_core.results import Estimate, Note

from .risk_score import GINI_B, GINI_B_IN_ORIGINAL, RiskScore

REFIT = "bias-corrected bootstrap, refitting each time"
FIXED = "bootstrap of cases and controls"


def resample_scores(
    scores: Sequence[RiskScore],
    kind: Floats,
    people: Floats,
    kinds_of_case: Sequence[Sequence[int]],
    resampling: Resampling,
    notes: list[Note],
) -> Floats | None:
    """Figures indexed by resample, score and figure. All the scores see the same resampled people.

    `kind` is 0 for a control, from 1 up for each kind of case, and negative for a row that is set aside.
    `people` is how many each row stands for.
    """
    if min(min(score.cases.sum(), score.controls.sum()) for score in scores) < 5:
        message = (
            "There are fewer than 5 cases or fewer than 5 controls, which is too few to measure the"
            " uncertainty. So there are no intervals, and the model is not validated."
        )
        notes.append(Note("too-few-to-resample", message, "warning"))
        return None
    cell, example = patterns(np.column_stack([kind, *(score.pattern for score in scores)]))
    count = np.bincount(cell, people)
    cells = {k: np.flatnonzero(kind[example] == k) for k in range(int(kind.max()) + 1)}
    figures, lost = [], 0
    longest = max(len(score.scores) for score in scores)
    # Each batch reads the whole design once, so a long one needs several resamples a batch to pay for that.
    for size in resampling.batches(max(min(longest, 8000), longest // 8)):
        drawn = {k: resampling.redraw(count[members], size) for k, members in cells.items()}
        batch, losing = [], np.zeros(size, dtype=bool)
        for score, kinds in zip(scores, kinds_of_case, strict=True):
            width = len(score.scores)
            controls, *cases = (
                gather(drawn[k], score.pattern[example[cells[k]]], width) for k in (0, *kinds)
            )
            ill = sum(cases[1:], cases[0])
            batch.append(score.resample(ill, controls))
            losing |= score.loses_a_level(ill + controls)
        figures.append(np.stack(batch, axis=1))
        lost += int(losing.sum())
    return usable_draws(np.concatenate(figures), lost, resampling, notes)


def usable_draws(draws: Floats, lost: int, resampling: Resampling, notes: list[Note]) -> Floats | None:
    """The resamples in which every score was refitted, or None. `lost` of them lacked a category's level."""
    draws[np.isnan(draws[:, :, 0]).any(axis=1)] = np.nan
    message = f"{lost:,} of {len(draws):,} resamples happened to have no one in a rare category"
    if lost > len(draws) / 2:
        message += ", so no interval is given. Merge rare categories."
        notes.append(Note("category-lost", message, "warning"))
        return None
    if lost:
        notes.append(Note("category-lost", f"{message}. The model was fitted to them without that category."))
    return usable(draws, resampling, notes)


def gather(counts: Floats, pattern: Floats, width: int) -> Floats:
    """Sum each resample's counts by pattern, of which there are `width`."""
    cell = pattern + np.arange(len(counts))[:, None] * width
    return np.bincount(cell.ravel(), counts.ravel(), len(counts) * width).reshape(-1, width)


# Each figure is moved to the scale on which it would be the distance between two normal distributions.
# There its spread is nearly constant, and a fitted model's excess is that of a noncentral chi-square.


def distance(gini: Floats | float) -> Floats:
    """How many standard deviations apart two normal distributions are when they give this Gini."""
    return np.sqrt(2) * ndtri(np.clip((1 + np.asarray(gini)) / 2, 1e-6, 1 - 1e-6))


def gini_at(apart: Floats) -> Floats:
    """The Gini of two normal distributions that are so many standard deviations apart."""
    return 2 * ndtr(apart / np.sqrt(2)) - 1


def distance_limits(value: Floats, draws: Floats, resampling: Resampling, *, fitted: bool) -> Floats:
    """Limits for the true distance, one column a figure."""
    centre, error = 2 * value - draws.mean(axis=0), draws.std(axis=0, ddof=1)
    limits = centre + np.array([[-resampling.z], [resampling.z]]) * error
    if not fitted:
        return limits
    # The square of a fitted distance exceeds the truth by a constant, the number of terms times a unit
    # variance; the resamples' mean and variance give both.
    excess = np.mean(draws**2, axis=0) - value**2
    unit = np.var(draws**2, axis=0, ddof=1) / np.maximum(2 * excess + 4 * value**2, 1e-12)
    applies = (value > 0) & (excess > unit) & (unit > 0) & (value**2 + excess < 1e4 * unit)
    unit, terms = unit[applies], excess[applies] / unit[applies]
    statistic = value[applies] ** 2 / unit
    limits[0, applies] = np.sqrt(unit * np.nan_to_num(chndtrinc(statistic, terms, 1 - resampling.tail)))
    # A fit worse than chance would give still leaves room for a small effect.
    statistic = np.maximum(statistic, 0.6 * terms)
    limits[1, applies] = np.sqrt(unit * np.nan_to_num(chndtrinc(statistic, terms, resampling.tail)))
    return limits


def gini_estimate(
    value: float, draws: Floats, resampling: Resampling, *, fitted: bool, signed: bool, tail: float = 0
) -> Estimate:
    """A Gini with its interval, which goes below 0 only if `signed`. `tail` widens the upper limit."""
    limits = distance_limits(distance(value)[None], distance(draws)[:, None], resampling, fitted=fitted)
    low, high = np.clip(np.round(gini_at(limits[:, 0]), 12), -1 if signed else 0, 1)
    return estimate(value, low, min(high + tail / 2, 1), REFIT if fitted else FIXED)


def k_squared_estimate(
    value: float, draws: Floats, resampling: Resampling, *, fitted: bool, tail: float = 0
) -> Estimate:
    """`tail` is added to the upper limit, for high risks that the sample may have missed."""
    observed, redrawn = np.sqrt(np.log1p([value])), np.sqrt(np.log1p(draws))
    limits = distance_limits(observed, redrawn[:, None], resampling, fitted=fitted)
    low, high = np.expm1(np.clip(limits[:, 0], 0, 20) ** 2)
    return estimate(value, low, high + tail, REFIT if fitted else FIXED)


def with_band(
    curve: Curve, tops: Floats, resampling: Resampling, *, fitted: bool, cases: float = np.inf
) -> Curve:
    """Add the band from resampled top shares, on the arcsine scale. Give `cases` if the curve counts them."""
    value, diagonal = curve.top_share(GRID), np.arcsin(np.sqrt(GRID))
    observed, redrawn = (np.arcsin(np.sqrt(np.clip(top, 0, 1))) - diagonal for top in (value, tops))
    angles = distance_limits(observed, redrawn, resampling, fitted=fitted) + diagonal
    low, high = np.sin(np.clip(angles, 0, np.pi / 2)) ** 2
    # Resampling cannot bring back cases that the sample lacks, so at the ends use the exact binomial limit.
    unseen = 1 - resampling.tail ** (1 / cases)
    low, high = np.minimum(low, np.maximum(1 - unseen, GRID)), np.maximum(high, np.minimum(unseen, GRID))
    return curve.with_band(1 - high[::-1], 1 - low[::-1], REFIT if fitted else FIXED)


def validated_gini(value: float, draws: Floats, resampling: Resampling) -> Estimate:
    """Method B's Gini less its optimism: how much better each refit does in its resample than in the data."""
    validated = value - np.mean(draws[:, GINI_B] - draws[:, GINI_B_IN_ORIGINAL])
    optimism = distance(draws[:, GINI_B]) - distance(draws[:, GINI_B_IN_ORIGINAL])
    low, high = gini_at(distance(validated) + np.array([-resampling.z, resampling.z]) * optimism.std(ddof=1))
    return estimate(validated, low, high, "bootstrap correction for optimism")


def paired_difference(value: float, draws: Floats, resampling: Resampling) -> Estimate:
    centre, margin = 2 * value - draws.mean(), resampling.z * draws.std(ddof=1)
    return estimate(value, centre - margin, centre + margin, "paired bootstrap, bias-corrected")
